//! The formats, and telling them apart.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use super::error::{Fault, FormatError, quoted};

/// A file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// AT&T text, as OpenFst, foma and HFST print it.
    Att,
    /// Graphviz's DOT, as LearnLib and AALpy write it.
    Dot,
    /// JFLAP's XML.
    Jflap,
    /// Walnut's text.
    Walnut,
    /// Mata's `@NFA-explicit` and `@NFA-bits`.
    Mata,
    /// JSON with the field names of Python's automata-lib.
    Json,
    /// One word a line. It can only be read, and is never guessed.
    Words,
    /// This project's versioned, checksummed binary format.
    Binary,
    /// The BA format, as Walnut exports it.
    Ba,
}

/// Each format's name, and the extensions that ask for it.
const FORMATS: [(Format, &str, &[&str]); 9] = [
    (Format::Att, "att", &["att"]),
    (Format::Dot, "dot", &["dot", "gv"]),
    (Format::Jflap, "jflap", &["jff", "jflap"]),
    (Format::Walnut, "walnut", &["walnut"]),
    (Format::Mata, "mata", &["mata"]),
    (Format::Ba, "ba", &["ba"]),
    (Format::Json, "json", &["json"]),
    (Format::Words, "words", &[]),
    (Format::Binary, "binary", &["moore", "bin"]),
];

impl Format {
    /// Every format, for the tests and benchmarks that must cover them all.
    #[doc(hidden)]
    pub fn all() -> impl Iterator<Item = Self> {
        FORMATS.into_iter().map(|format| format.0)
    }

    /// What this format writes before the number of a state that has no name.
    pub fn state_prefix(self) -> &'static str {
        match self {
            Self::Dot => "s",
            Self::Jflap | Self::Mata | Self::Json => "q",
            Self::Att | Self::Walnut | Self::Words | Self::Binary | Self::Ba => "",
        }
    }

    /// The format that a path's extension asks for, if any. `.txt` asks for none.
    pub fn from_extension(path: &Path) -> Option<Self> {
        let extension = path.extension()?.to_str()?.to_ascii_lowercase();
        FORMATS.iter().find(|format| format.2.contains(&extension.as_str())).map(|format| format.0)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(FORMATS.iter().find(|format| format.0 == *self).map_or("", |format| format.1))
    }
}

impl FromStr for Format {
    type Err = FormatError;

    /// Takes a format's name or one of its extensions.
    fn from_str(name: &str) -> Result<Self, FormatError> {
        let lower = name.to_ascii_lowercase();
        let found =
            FORMATS.iter().find(|format| format.1 == lower || format.2.contains(&lower.as_str()));
        found.map(|format| format.0).ok_or_else(|| {
            let names = FORMATS.map(|format| format.1).join(", ");
            FormatError::new(format!("unknown format {}: expected one of {names}", quoted(name)))
        })
    }
}

/// The format of a text, from its first line that is neither blank nor a `#` comment.
pub(super) fn by_content(text: &str) -> Result<Format, Fault> {
    let mut rest = text.trim_start();
    while rest.starts_with('#') {
        rest = rest.split_once('\n').map_or("", |(_, rest)| rest).trim_start();
    }
    let word =
        rest.split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or("").to_ascii_lowercase();
    let starts_number =
        |text: &str| text.starts_with(|c: char| c.is_ascii_digit() || c == '-' || c == '+');
    Ok(match (rest.chars().next(), word.as_str()) {
        (None, _) => {
            return Err(Fault::whole("the file is empty: an automaton needs at least one state"));
        }
        _ if super::ba::resembles(text) => Format::Ba,
        (Some('<'), _) => Format::Jflap,
        (Some('@'), _) => Format::Mata,
        (Some('{'), _) if starts_number(rest[1..].trim_start()) => Format::Walnut,
        (Some('{'), _) => Format::Json,
        (Some('/'), _) | (_, "digraph" | "strict" | "graph") => Format::Dot,
        (_, "msd" | "lsd" | "true" | "false") => Format::Walnut,
        _ if starts_number(rest) => Format::Att,
        _ => {
            let line = quoted(rest.lines().next().unwrap_or(""));
            let message = format!(
                "no known format starts with {line}; name one with --from, such as --from words for a word list"
            );
            return Err(Fault::at(rest, message));
        }
    })
}

/// Says what to do with the binary files of other tools.
pub(super) fn refuse_foreign_binary(bytes: &[u8]) -> Result<(), FormatError> {
    let advice = match bytes {
        [0xd6, 0xfd, 0xb2, 0x7e, ..] => {
            "this is a compiled OpenFst file; print it as text with fstprint"
        }
        [b'H', b'F', b'S', b'T', 0, ..] => {
            "this is a compiled HFST file; print it as text with hfst-fst2txt"
        }
        [0x1f, 0x8b, ..] => {
            "this is a gzip file; unpack it, or if foma saved it, use foma's `write att`"
        }
        _ => return Ok(()),
    };
    Err(FormatError::new(advice))
}
