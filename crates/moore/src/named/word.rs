//! Words, as a person reads and types them.

use std::borrow::Cow;
use std::collections::HashSet;
use std::fmt;

use automata_core::Letter;

use super::{NamedAutomaton, refusal};
use crate::Error;
use crate::format::Document;
use crate::format::parts::{NameId, only_character};

/// A word, as its letters' names. It is displayed with spaces between them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Word(pub(super) Vec<String>);

impl Word {
    /// The letters' names.
    pub fn letters(&self) -> &[String] {
        &self.0
    }

    pub(super) fn of(document: &Document, letters: &[Letter]) -> Self {
        let alphabet = document.letters();
        let name = |letter: &Letter| match alphabet.labels[letter.index()] {
            label if label.is_plain() => alphabet.example(label.input).into_owned(),
            label => alphabet.text(label).into_owned(),
        };
        Self(letters.iter().map(name).collect())
    }
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_empty() {
            return f.write_str("ε (the empty word)");
        }
        f.write_str(&self.0.iter().map(|letter| shown(letter)).collect::<Vec<_>>().join(" "))
    }
}

/// A name, in quotes if it could be taken for several or for none, or would disturb a terminal.
pub(super) fn shown(text: &str) -> String {
    let is_unclear = text.is_empty()
        || text == "ε"
        || only_character(text)
            .is_some_and(|c| !c.is_ascii() && !c.is_alphanumeric() && c.escape_debug().len() > 1)
        || text.contains(|c: char| c.is_whitespace() || c.is_control() || c == '"');
    if is_unclear { format!("{text:?}") } else { text.to_owned() }
}

pub(super) fn letter_name(document: &Document, letter: Letter) -> Cow<'_, str> {
    document.letters().text(document.letters().labels[letter.index()])
}

impl NamedAutomaton {
    /// Cuts typed text into this automaton's letters.
    ///
    /// `abb`, `a b b` and `a,b,b` are the same word, unless a space or a comma is a letter, as any
    /// character is where letters are sets. A long
    /// letter may stand in quotes, and a tuple of digits in brackets, as in `[0,1][1,0]`. The empty
    /// text and `ε` are the empty word. What is no letter stays as it was typed.
    ///
    /// # Errors
    /// If long letters are run together, and can be cut in several ways.
    pub fn word(&self, text: &str) -> Result<Word, Error> {
        let alphabet = self.document.letters();
        let is_name = |&name: &NameId| alphabet.set(name).is_none() && !alphabet.is_wild(name);
        let inputs = alphabet.labels.iter().map(|label| label.input).filter(is_name);
        let letters: HashSet<&str> = inputs.map(|name| alphabet.name(name)).collect();
        if ["", "ε", "λ"].contains(&text) && (text.is_empty() || !letters.contains(text)) {
            return Ok(Word::default());
        }
        let longest = letters.iter().map(|letter| letter.len()).max().unwrap_or(0);
        let are_characters = letters.iter().all(|letter| letter.chars().nth(1).is_none());
        if letters.contains(text) {
            return Ok(Word(vec![text.to_owned()]));
        }
        if self.document.has_sets() && are_characters {
            return Ok(Word(text.chars().map(String::from).collect()));
        }
        let separates =
            |c: char| (c == ' ' || c == ',') && !letters.contains(&*c.encode_utf8(&mut [0; 4]));
        let (mut word, mut rest) = (Vec::new(), text.trim_start_matches(separates));
        while !rest.is_empty() {
            let (token, after) = match enclosed(rest).filter(|(name, _)| {
                letters.contains(name.as_str()) && !letters.contains(&rest[..1])
            }) {
                Some((name, after)) => (vec![name], after),
                None => {
                    let (token, after) = rest.split_at(rest.find(separates).unwrap_or(rest.len()));
                    let pieces = match are_characters {
                        true => token.chars().map(String::from).collect(),
                        false if letters.contains(token) => vec![token.to_owned()],
                        false => match cut(token, &letters, longest)? {
                            // Sets and wildcards hold characters that no name does.
                            uncut if uncut == [token] && self.document.has_sets() => {
                                token.chars().map(String::from).collect()
                            }
                            pieces => pieces,
                        },
                    };
                    (pieces, after)
                }
            };
            word.extend(token);
            rest = after.trim_start_matches(separates);
        }
        Ok(Word(word))
    }
}

/// The name in the quotes or brackets at the start of a text, and what follows.
fn enclosed(text: &str) -> Option<(String, &str)> {
    if let Some((name, after)) = text.strip_prefix('"').and_then(|rest| rest.split_once('"')) {
        return Some((name.to_owned(), after));
    }
    let (digits, after) = text.strip_prefix('[')?.split_once(']')?;
    Some((digits.replace(',', " ").split_whitespace().collect::<Vec<_>>().join(" "), after))
}

/// The only way to cut a token into letters, or the token itself if there is none.
fn cut(token: &str, letters: &HashSet<&str>, longest: usize) -> Result<Vec<String>, Error> {
    // For each start: in how many ways the rest can be cut, up to 2, and where its first letter ends.
    let mut ways = vec![(0u8, 0); token.len() + 1];
    ways[token.len()].0 = 1;
    for start in (0..token.len()).rev() {
        for end in start + 1..=token.len().min(start + longest) {
            if ways[end].0 > 0
                && token.get(start..end).is_some_and(|letter| letters.contains(letter))
            {
                ways[start] = ((ways[start].0 + ways[end].0).min(2), end);
            }
        }
    }
    match ways[0].0 {
        0 => Ok(vec![token.to_owned()]),
        1 => {
            let starts = std::iter::successors(Some(0), |&start| {
                Some(ways[start].1).filter(|&end| end < token.len())
            });
            Ok(starts.map(|start| token[start..ways[start].1].to_owned()).collect())
        }
        _ => Err(refusal(
            crate::ErrorKind::Ambiguous,
            format!("{token:?} can be cut into letters in several ways; put spaces between them"),
        )),
    }
}
