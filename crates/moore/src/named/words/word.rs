//! Words, and the two ways to write them.

use std::borrow::Cow;
use std::fmt;

use automata_core::Letter;

use crate::format::Document;
use crate::format::parts::{Seam, only_character};

/// How the empty word is written in letters.
pub(crate) const EMPTY_WORD: &str = "ε (the empty word)";

/// What a letter of a [`Word`] takes, with the allocation of its name.
pub(crate) const BYTES_PER_LETTER: usize = 64;

/// A way to write words. In each, no two words look alike, and [`Speller::read_as`](crate::Speller::read_as) reads them back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Spelling {
    /// Characters side by side, in quotes and with Rust's escapes: `"0..0"`. A word with a longer
    /// letter is written in letters.
    Text,
    /// Letters with spaces between them, and in quotes where they would be unclear: `0 . . 0`.
    Letters,
}

/// A word, as its letters' names. It is displayed with spaces between them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Word(pub(crate) Vec<String>);

impl Word {
    /// The word whose letters are the characters of a text.
    pub fn of_text(text: &str) -> Self {
        text.chars().collect()
    }

    /// The letters' names.
    pub fn letters(&self) -> &[String] {
        &self.0
    }

    /// The letters side by side, if each is one character.
    pub fn text(&self) -> Option<String> {
        self.0.iter().map(|letter| only_character(letter)).collect()
    }

    /// The word in a spelling.
    pub fn spelled(&self, spelling: Spelling) -> String {
        match (spelling, self.text(), self.to_string()) {
            (Spelling::Text, Some(text), _) => format!("{text:?}"),
            // On its own, a long letter in quotes would be taken for text.
            (Spelling::Text, None, letters) if self.0.len() == 1 && letters.starts_with('"') => {
                format!("{letters} ε")
            }
            (_, _, letters) => letters,
        }
    }

    pub(crate) fn of(document: &Document, letters: &[Letter]) -> Self {
        let alphabet = document.letters();
        let name = |letter: &Letter| match alphabet.labels[letter.index()] {
            label if label.is_plain() => alphabet.example(label.input).into_owned(),
            label => alphabet.text(label).into_owned(),
        };
        Self(letters.iter().map(name).collect())
    }
}

impl<L: Into<String>> FromIterator<L> for Word {
    fn from_iter<I: IntoIterator<Item = L>>(letters: I) -> Self {
        Self(letters.into_iter().map(Into::into).collect())
    }
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_empty() {
            return f.write_str(EMPTY_WORD);
        }
        let letters: Vec<String> = self.0.iter().map(|letter| shown(letter)).collect();
        f.write_str(&letters.join(" "))
    }
}

/// A name, in quotes if it could be taken for several or for none, or would disturb a terminal.
pub(crate) fn shown(text: &str) -> String {
    let is_invisible =
        |c: char| !c.is_ascii() && !c.is_alphanumeric() && c.escape_debug().len() > 1;
    let is_unclear = text.is_empty()
        || text == "ε"
        || only_character(text).is_some_and(is_invisible)
        || text.contains(|c: char| c.is_whitespace() || c.is_control() || c == '"');
    if is_unclear { format!("{text:?}") } else { text.to_owned() }
}

/// The text in the quotes with which `rest` starts, without Rust's escapes. Moves `rest` past them.
pub(crate) fn take_quoted(rest: &mut &str) -> Option<String> {
    let mut characters = rest.strip_prefix('"')?.chars();
    let mut text = String::new();
    loop {
        match characters.next()? {
            '"' => break,
            '\\' => text.push(take_escaped(&mut characters)?),
            plain => text.push(plain),
        }
    }
    *rest = characters.as_str();
    Some(text)
}

/// The character that is meant by what follows a backslash.
fn take_escaped(characters: &mut std::str::Chars<'_>) -> Option<char> {
    match characters.next()? {
        'n' => Some('\n'),
        't' => Some('\t'),
        'r' => Some('\r'),
        '0' => Some('\0'),
        own @ ('\\' | '"' | '\'') => Some(own),
        'u' => {
            let (code, after) = characters.as_str().strip_prefix('{')?.split_once('}')?;
            *characters = after.chars();
            char::from_u32(u32::from_str_radix(code, 16).ok()?)
        }
        _ => None,
    }
}

pub(crate) fn letter_name(document: &Document, letter: Letter) -> Cow<'_, str> {
    document.letters().text(document.letters().labels[letter.index()])
}
