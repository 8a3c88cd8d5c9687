//! Serde support for lexers and verdicts. Reading a lexer checks it, and builds its table anew.

use std::borrow::Cow;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::Lexer;
use crate::format::parts::CharSet;
use crate::{Automaton, Kind, Letter};

#[derive(Serialize, Deserialize)]
struct StoredLexer<'a> {
    automaton: Cow<'a, Automaton>,
    /// Each letter's characters, as (first, last) pairs.
    letters: Vec<Vec<(char, char)>>,
}

impl Serialize for Lexer {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let ranges = |letter| self.characters(letter).map(|range| range.into_inner()).collect();
        let letters = (0..self.automaton().structure().letter_count() as u32).map(Letter::new);
        let stored = StoredLexer {
            automaton: Cow::Borrowed(self.automaton()),
            letters: letters.map(ranges).collect(),
        };
        stored.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Lexer {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let StoredLexer { automaton, letters } = StoredLexer::deserialize(deserializer)?;
        let mut ranges = letters.concat();
        ranges.sort_unstable();
        let are_apart = ranges.iter().all(|(first, last)| first <= last)
            && ranges.windows(2).all(|pair| pair[0].1 < pair[1].0);
        let structure = automaton.structure();
        if !are_apart
            || automaton.kind() != Kind::Acceptor
            || !structure.is_canonical()
            || structure.letter_count() != letters.len()
        {
            return Err(de::Error::custom("this lexer's characters do not fit its automaton"));
        }
        let letters = letters.into_iter().map(CharSet::of_ranges).collect();
        Self::new(automaton.into_owned(), letters, &Default::default()).map_err(de::Error::custom)
    }
}

/// An error as its kind and its text.
pub(super) mod error {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use crate::{Error, ErrorKind};

    #[derive(Serialize, Deserialize)]
    struct StoredError {
        kind: ErrorKind,
        message: String,
    }

    pub(in crate::rules) fn serialize<S: Serializer>(
        error: &Error,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        StoredError { kind: error.kind(), message: error.to_string() }.serialize(serializer)
    }

    pub(in crate::rules) fn deserialize<'de, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Error, D::Error> {
        let StoredError { kind, message } = StoredError::deserialize(deserializer)?;
        Ok(Error::new(kind, message))
    }
}
