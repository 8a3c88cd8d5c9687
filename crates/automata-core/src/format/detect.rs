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
    /// OpenFst's compiled files.
    OpenFst,
    /// A transition table: letters across, and states down.
    Table,
    /// A regular expression. It can only be read, and is never guessed.
    Regex,
}

/// Each format's name, and the extensions that ask for it.
const FORMATS: [(Format, &str, &[&str]); 12] = [
    (Format::Att, "att", &["att"]),
    (Format::Dot, "dot", &["dot", "gv"]),
    (Format::Jflap, "jflap", &["jff", "jflap"]),
    (Format::Walnut, "walnut", &["walnut"]),
    (Format::Mata, "mata", &["mata"]),
    (Format::Ba, "ba", &["ba"]),
    (Format::Json, "json", &["json"]),
    (Format::Table, "table", &["csv", "tsv", "md"]),
    (Format::OpenFst, "openfst", &[]),
    (Format::Words, "words", &[]),
    (Format::Regex, "regex", &[]),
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
            Self::Jflap | Self::Mata | Self::Json | Self::Table => "q",
            Self::Att
            | Self::Walnut
            | Self::Words
            | Self::Binary
            | Self::Ba
            | Self::OpenFst
            | Self::Regex => "",
        }
    }

    /// The format for results from a file of this one: itself, or AT&T text if it can only be read.
    #[must_use]
    pub fn for_writing(self) -> Self {
        if matches!(self, Self::Words | Self::Regex) { Self::Att } else { self }
    }

    /// The format that a path's extension asks for, if any. `.txt` and `.fst` ask for none, and a
    /// last `.gz` is passed over.
    pub fn from_extension(path: &Path) -> Option<Self> {
        let extension = extension(path)?;
        FORMATS.iter().find(|format| format.2.contains(&extension.as_str())).map(|format| format.0)
    }
}

/// A path's extension in lower case, from before `.gz` if it ends so.
pub(super) fn extension(path: &Path) -> Option<String> {
    let last = |path: &Path| Some(path.extension()?.to_str()?.to_ascii_lowercase());
    last(path)
        .filter(|last| last != "gz")
        .or_else(|| last(path.file_stem().filter(|_| path.extension().is_some())?.as_ref()))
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
        // A table's header is a transition of BA's too, if a letter has `->` in its name.
        _ if rest.starts_with("state,") && super::table::resembles(text) => Format::Table,
        _ if super::ba::resembles(text) => Format::Ba,
        (Some('<'), _) => Format::Jflap,
        (Some('@'), _) => Format::Mata,
        (Some('{'), _) if starts_number(rest[1..].trim_start()) => Format::Walnut,
        (Some('{'), _) => Format::Json,
        (Some('/'), _) => Format::Dot,
        (_, "digraph" | "strict" | "graph")
            if !super::table::resembles(text)
                || rest.contains(['[', ';']) && rest.trim_end().ends_with('}') =>
        {
            Format::Dot
        }
        (_, "msd" | "lsd") => Format::Walnut,
        _ if super::walnut::resembles(rest) => Format::Walnut,
        _ if super::table::resembles(text) => Format::Table,
        _ if starts_number(rest) => Format::Att,
        _ => {
            let line = quoted(rest.lines().next().unwrap_or(""));
            let example =
                if resembles_words(rest) { ", such as --from words for a word list" } else { "" };
            return Err(Fault::at(
                rest,
                format!("no known format starts with {line}; name one with --from{example}"),
            ));
        }
    })
}

/// Whether nearly all of the first lines are single words.
fn resembles_words(text: &str) -> bool {
    let lines: Vec<&str> =
        text.lines().map(str::trim).filter(|line| !line.is_empty()).take(100).collect();
    let is_word = |line: &&&str| {
        line.chars().all(|c| c.is_alphanumeric() || !c.is_ascii() || "'-._".contains(c))
    };
    10 * lines.iter().filter(is_word).count() >= 8 * lines.len()
}

/// Says what to do with a binary file that is about to be read as text.
pub(super) fn refuse_binary(bytes: &[u8]) -> Result<(), FormatError> {
    let advice = match bytes {
        _ if super::openfst::has_magic(bytes) => {
            "this is a compiled OpenFst file, which is read without --from"
        }
        [b'H', b'F', b'S', b'T', 0, ..] => {
            "this is a compiled HFST file; print it as text with hfst-fst2txt"
        }
        _ if bytes.starts_with(b"##foma-net") => {
            "this is a file that foma saved; use foma's `write att`"
        }
        [0x1f, 0x8b, ..] => "this file was gzipped twice; unpack it first",
        [b'P', b'K', 3, 4, ..] => {
            "this is a zip file or a workbook; unpack it, or save the sheet as CSV"
        }
        _ => return Ok(()),
    };
    Err(FormatError::new(advice))
}
