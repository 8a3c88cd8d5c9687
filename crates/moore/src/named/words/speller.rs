//! Cutting typed text into an automaton's letters.

use automata_core::message;
use foldhash::HashSet;

use super::word::{EMPTY_WORD, take_quoted};
use super::{Spelling, Word};
use crate::format::parts::{Inputs, NameId, Seam, only_character};
use crate::format::{Notes, Setting};
use crate::{Error, ErrorKind, NamedAutomaton};

/// Reads and writes the words of one automaton. Making it takes time in proportion to the alphabet.
#[derive(Debug)]
pub struct Speller<'a> {
    inputs: Inputs<'a>,
    /// The letters that have a name: no set, and no wildcard.
    names: HashSet<&'a str>,
    /// The bytes of the longest name.
    longest: usize,
    are_characters: bool,
    has_sets: bool,
    /// Whether it has foma's wildcards or flags, so that text is cut as foma does it.
    is_fomas: bool,
    /// Whether every character of a word is a letter, even a space or a comma.
    is_text: bool,
}

/// # Reading and writing words
impl NamedAutomaton {
    /// Cuts typed text into this automaton's letters, as [`Speller::read`] does.
    ///
    /// # Errors
    /// If long letters are run together, and can be cut in several ways.
    pub fn word(&self, text: &str) -> Result<Word, Error> {
        self.speller().read(text, &mut Notes::new())
    }

    /// What reads and writes its words.
    pub fn speller(&self) -> Speller<'_> {
        let alphabet = self.document().letters();
        let is_name = |&name: &NameId| {
            alphabet.set(name).is_none() && !alphabet.is_wild(name) && alphabet.flag(name).is_none()
        };
        let is_fomas = alphabet.has_wildcard() || self.document().has_flags();
        let inputs = if is_fomas {
            alphabet.used_names()
        } else {
            alphabet.labels.iter().map(|label| label.input).collect()
        };
        let names: HashSet<&str> =
            inputs.into_iter().filter(is_name).map(|name| alphabet.name(name)).collect();
        let are_characters = names.iter().all(|name| name.chars().nth(1).is_none());
        let has_sets = self.document().has_sets();
        Speller {
            inputs: Inputs::new(alphabet),
            longest: names.iter().map(|name| name.len()).max().unwrap_or(0),
            is_text: are_characters && (has_sets || self.document().conventions().is_text),
            names,
            are_characters,
            has_sets,
            is_fomas,
        }
    }
}

impl Speller<'_> {
    /// Whether every letter is one character, or a set of them.
    pub fn has_only_characters(&self) -> bool {
        self.are_characters
    }

    /// Whether some letter reads this one: by its name, as a member of a set, or as a wildcard.
    pub fn has_letter(&self, letter: &str) -> bool {
        self.inputs.letter(letter).is_some()
    }

    /// The plainest text that [`read`](Self::read) takes for this word: characters side by side,
    /// in quotes only if they must be, and longer letters with spaces between them.
    pub fn write(&self, word: &Word) -> String {
        match word.text() {
            _ if word.letters().is_empty() && !self.names.contains("ε") => "ε".to_owned(),
            Some(text) if self.are_characters && !text.is_empty() => {
                if self.needs_quotes(&text) {
                    word.spelled(Spelling::Text)
                } else {
                    text
                }
            }
            _ => word.to_string(),
        }
    }

    fn needs_quotes(&self, text: &str) -> bool {
        let breaks_line = |c: char| c.is_control() || c == '\u{2028}' || c == '\u{2029}';
        let word = Word::of_text(text);
        let is_misread = || self.read(text, &mut Notes::new()).ok().as_ref() != Some(&word);
        let is_word = word.letters().iter().all(|letter| self.has_letter(letter));
        text == "ε" || text.contains(breaks_line) || is_word && !text.is_empty() && is_misread()
    }

    /// Reads a word in one spelling, and guesses nothing. In [`Spelling::Text`], the quotes may be
    /// left out of a word that needs no escape and does not itself stand in quotes.
    ///
    /// # Errors
    /// If a letter's quotes are not closed, or hold an unknown escape.
    pub fn read_as(&self, text: &str, spelling: Spelling) -> Result<Word, Error> {
        if spelling == Spelling::Text {
            if let Some(inside) = unquoted(text) {
                return Ok(Word::of_text(&inside));
            }
            if self.are_characters {
                return Ok(Word::of_text(text));
            }
            // A shell takes the quotes away.
            if text != "ε" && !self.names.contains(text) && !text.contains(' ') {
                return self.read(text, &mut Notes::new());
            }
        }
        in_letters(text).ok_or_else(|| {
            let cause = format!(
                "in {text:?}, a letter's quotes are not closed, hold an unknown escape, or have \
                 no space after them"
            );
            Error::new(ErrorKind::Syntax, cause)
        })
    }

    /// Reads a word as a person would type it.
    ///
    /// `abb`, `a b b` and `a,b,b` are the same word, unless a space or a comma is a letter, as any
    /// character is to a pattern. A long letter may stand in quotes, and a tuple of digits in
    /// brackets, as in `[0,1][1,0]`. The empty text and `ε` are the empty word. What is no letter
    /// stays as it was typed. A word that has both separators and runs of letters gets a note.
    ///
    /// # Errors
    /// If long letters are run together, and can be cut in several ways.
    pub fn read(&self, text: &str, notes: &mut Notes) -> Result<Word, Error> {
        if self.is_empty_word(text) {
            return Ok(Word::default());
        }
        if let Some(word) = self.as_written(text) {
            return Ok(word);
        }
        if self.names.contains(text) {
            return Ok(Word::from_iter([text]));
        }
        if self.is_text {
            return Ok(Word::of_text(text));
        }
        let tokens = self.tokens(text)?;
        let has_separator = text.contains(|c| self.separates(c));
        let is_dropped_letter =
            |c: char| self.separates(c) && self.has_letter(c.encode_utf8(&mut [0; 4]));
        if self.is_fomas && text.contains(is_dropped_letter) {
            let fact = format!(
                "the spaces and commas of {text:?} were taken to stand between letters, although a wildcard \
                 matches them; with "
            );
            notes.guess(message!(
                fact,
                Setting::TextSpelling,
                format!(" and in quotes, as '{text:?}', they are letters")
            ));
        } else if has_separator && tokens.iter().any(|letters| letters.len() > 1) {
            notes.guess(format!(
                "{text:?} has both separators and runs of letters; its spaces and commas were \
                 dropped, since they are no letters"
            ));
        }
        Ok(Word(tokens.concat()))
    }

    fn is_empty_word(&self, text: &str) -> bool {
        match text {
            "" | EMPTY_WORD => true,
            "ε" => !self.names.contains(text),
            "λ" => !self.names.contains(text) && !self.is_text,
            _ => false,
        }
    }

    /// The word of which a text is just what we write, in quotes or in letters.
    fn as_written(&self, text: &str) -> Option<Word> {
        if self.are_characters {
            let is_ours =
                |inside: &String| format!("{inside:?}") == text && self.needs_quotes(inside);
            if let Some(inside) = unquoted(text).filter(is_ours) {
                return Some(Word::of_text(&inside));
            }
            if self.is_text || self.names.contains(" ") && !text.contains("\" \"") {
                return None;
            }
        }
        let word = in_letters(text)?;
        let is_known = word.letters().iter().all(|letter| self.names.contains(letter.as_str()));
        (is_known && word.to_string() == text).then_some(word)
    }

    fn separates(&self, c: char) -> bool {
        (c == ' ' || c == ',') && !self.names.contains(&*c.encode_utf8(&mut [0; 4]))
    }

    /// The letters of each stretch between separators.
    fn tokens(&self, text: &str) -> Result<Vec<Vec<String>>, Error> {
        let mut tokens = Vec::new();
        let mut rest = text.trim_start_matches(|c| self.separates(c));
        while !rest.is_empty() {
            if let Some(name) = self.take_enclosed(&mut rest) {
                tokens.push(vec![name]);
            } else {
                let end = rest.find(|c| self.separates(c)).unwrap_or(rest.len());
                tokens.push(self.letters_of(&rest[..end])?);
                rest = &rest[end..];
            }
            rest = rest.trim_start_matches(|c| self.separates(c));
        }
        Ok(tokens)
    }

    /// The letter in the quotes or brackets with which `rest` starts. Moves `rest` past them.
    fn take_enclosed(&self, rest: &mut &str) -> Option<String> {
        let (name, after) = if let Some(inside) = rest.strip_prefix('"') {
            let (name, after) = inside.split_once('"')?;
            (name.to_owned(), after)
        } else {
            let (digits, after) = rest.strip_prefix('[')?.split_once(']')?;
            let digits: Vec<&str> =
                digits.split([',', ' ']).filter(|digit| !digit.is_empty()).collect();
            (digits.join(" "), after)
        };
        if !self.names.contains(name.as_str()) || self.names.contains(&rest[..1]) {
            return None;
        }
        *rest = after;
        Some(name)
    }

    fn letters_of(&self, token: &str) -> Result<Vec<String>, Error> {
        if self.are_characters {
            return Ok(Word::of_text(token).0);
        }
        if self.names.contains(token) {
            return Ok(vec![token.to_owned()]);
        }
        if self.is_fomas {
            return Ok(self.longest_first(token));
        }
        Ok(match self.cut(token)? {
            Some(letters) => letters,
            // Sets hold characters that no name does.
            None if self.has_sets && only_character(token).is_none() => Word::of_text(token).0,
            None => vec![token.to_owned()],
        })
    }

    /// At each place the longest letter, or else one character.
    fn longest_first(&self, mut rest: &str) -> Vec<String> {
        let mut letters = Vec::new();
        while let Some(first) = rest.chars().next() {
            let is_letter =
                |&len: &usize| rest.get(..len).is_some_and(|start| self.names.contains(start));
            let len = (1..=self.longest).rev().find(is_letter).unwrap_or(first.len_utf8());
            letters.push(rest[..len].to_owned());
            rest = &rest[len..];
        }
        letters
    }

    /// The only way to cut a token into letters, if there is one.
    fn cut(&self, token: &str) -> Result<Option<Vec<String>>, Error> {
        // For each start: in how many ways the rest can be cut, up to 2, and where its first letter ends.
        let mut ways = vec![0u8; token.len() + 1];
        let mut ends = vec![0; token.len()];
        ways[token.len()] = 1;
        for start in (0..token.len()).rev() {
            for end in start + 1..=token.len().min(start + self.longest) {
                if ways[end] > 0
                    && token.get(start..end).is_some_and(|letter| self.names.contains(letter))
                {
                    ways[start] = (ways[start] + ways[end]).min(2);
                    ends[start] = end;
                }
            }
        }
        if ways[0] == 0 {
            return Ok(None);
        }
        if ways[0] > 1 {
            let cause = format!(
                "{token:?} can be cut into letters in several ways; put spaces between them"
            );
            return Err(Error::new(ErrorKind::Ambiguous, cause));
        }
        let mut letters = Vec::new();
        let mut start = 0;
        while start < token.len() {
            letters.push(token[start..ends[start]].to_owned());
            start = ends[start];
        }
        Ok(Some(letters))
    }
}

/// What a text holds, if all of it stands in quotes.
fn unquoted(mut text: &str) -> Option<String> {
    let inside = take_quoted(&mut text)?;
    text.is_empty().then_some(inside)
}

/// A word in [`Spelling::Letters`], where a bare `ε` adds nothing.
fn in_letters(text: &str) -> Option<Word> {
    let mut letters = Vec::new();
    let mut rest = if text == EMPTY_WORD { "" } else { text.trim_start_matches(' ') };
    while !rest.is_empty() {
        if rest.starts_with('"') {
            letters.push(take_quoted(&mut rest)?);
            if !rest.is_empty() && !rest.starts_with(' ') {
                return None;
            }
        } else {
            let (letter, after) = rest.split_once(' ').unwrap_or((rest, ""));
            if letter != "ε" {
                letters.push(letter.to_owned());
            }
            rest = after;
        }
        rest = rest.trim_start_matches(' ');
    }
    Some(Word(letters))
}
