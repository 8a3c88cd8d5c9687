//! The file formats. Each is one file or folder with a [`Codec`], and one line of the table below.

#[cfg(feature = "formats")]
mod description;
#[cfg(feature = "formats")]
pub(crate) mod detect;
pub(crate) mod guess;
#[cfg(feature = "formats")]
mod lines;
#[cfg(feature = "formats")]
mod losses;
mod options;

use std::fmt;
use std::path::Path;
use std::str::FromStr;

#[cfg(feature = "formats")]
pub(crate) use self::description::{Codec, Holds, Rank, Reader, Sign, Writer};
#[cfg(feature = "formats")]
pub use self::openfst::Symbols;
pub use self::options::{Labels, ReadOptions, Role};
use crate::document::{FormatError, quoted};

macro_rules! formats {
    ($($variant:ident = $number:literal in $module:ident: $doc:literal,)*) => {
        $(#[cfg(feature = "formats")] pub(crate) mod $module;)*

        /// A file format.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Format {
            $(#[doc = $doc] $variant = $number,)*
        }

        impl Format {
            /// Every format.
            pub fn all() -> impl Iterator<Item = Self> {
                [$(Self::$variant),*].into_iter()
            }

            /// What options and messages call it.
            fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => stringify!($module),)*
                }
            }

            #[cfg(feature = "formats")]
            pub(crate) fn codec(self) -> &'static Codec {
                match self {
                    $(Self::$variant => &$module::CODEC,)*
                }
            }
        }
    };
}

// Messages list the formats in this order. A format keeps its number for good.
formats! {
    Att = 0 in att: "AT&T text, as OpenFst, foma and HFST print it.",
    Dot = 1 in dot: "Graphviz's DOT, as LearnLib and AALpy write it.",
    Jflap = 2 in jflap: "JFLAP's XML.",
    Walnut = 3 in walnut: "Walnut's text.",
    Mata = 4 in mata: "Mata's `@NFA-explicit` and `@NFA-bits`.",
    Ba = 8 in ba: "The BA format, as Walnut exports it.",
    Json = 5 in json: "JSON with the field names of Python's automata-lib.",
    Text = 12 in text: "Plain text with the five parts of the definition. It can only be read.",
    Table = 10 in table: "A transition table: letters across, and states down.",
    OpenFst = 9 in openfst: "OpenFst's compiled files.",
    Words = 6 in words: "One word a line. It can only be read, and is never guessed.",
    Regex = 11 in regex: "A regular expression. It is never guessed.",
    Rules = 13 in rules: "An ordered list of patterns, as a lexer. It can only be read, and is never guessed.",
    Binary = 7 in binary: "This project's versioned, checksummed binary format.",
}

#[cfg(feature = "formats")]
impl Format {
    /// What this format writes before the number of a state that has no name.
    pub fn state_prefix(self) -> &'static str {
        self.codec().state_prefix
    }

    /// Whether automata can be written in this format.
    pub fn is_writable(self) -> bool {
        !matches!(self.codec().writer, Writer::None(_))
    }

    /// Whether a letter may be a set of characters, such as `\d`.
    pub fn holds_sets(self) -> bool {
        self.codec().holds.sets
    }

    /// Whether its files are text.
    pub fn is_text(self) -> bool {
        matches!(self.codec().reader, Reader::Text(_))
    }

    /// The format for results from a file of this one: itself, a table for plain text or rules, or AT&T text for a
    /// word list or a pattern.
    #[must_use]
    pub fn for_writing(self) -> Self {
        match self {
            Self::Text | Self::Rules => Self::Table,
            _ if self.codec().signs.is_empty() => Self::Att,
            _ => self,
        }
    }

    /// The format that a path's extension asks for, if any. `.txt` and `.fst` ask for none, and a
    /// last `.gz` is passed over.
    pub fn from_extension(path: &Path) -> Option<Self> {
        let extension = extension(path)?;
        Self::all().find(|format| format.codec().extensions.contains(&extension.as_str()))
    }

    /// Some formats' names, as in `att, dot and mata`.
    pub(crate) fn list(wanted: impl Fn(&Codec) -> bool) -> String {
        let formats = Self::all().filter(|format| wanted(format.codec()));
        enumerate(formats.map(|format| format.name().to_owned()).collect(), "and")
    }
}

/// `a, b and c`.
pub(crate) fn enumerate(mut items: Vec<String>, conjunction: &str) -> String {
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} {conjunction} {last}", items.join(", ")) }
}

/// A path's extension in lower case, from before `.gz` if it ends so.
pub(crate) fn extension(path: &Path) -> Option<String> {
    let last = |path: &Path| Some(path.extension()?.to_str()?.to_ascii_lowercase());
    match last(path)? {
        gz if gz == "gz" => last(path.file_stem()?.as_ref()),
        other => Some(other),
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

#[cfg(feature = "formats")]
impl FromStr for Format {
    type Err = FormatError;

    /// Takes a format's name or one of its extensions.
    fn from_str(name: &str) -> Result<Self, FormatError> {
        let lower = name.to_ascii_lowercase();
        let is_meant =
            |own: &Self| own.name() == lower || own.codec().extensions.contains(&&*lower);
        Self::all().find(is_meant).ok_or_else(|| {
            let names = Vec::from_iter(Self::all().map(Self::name)).join(", ");
            FormatError::invalid(format!(
                "unknown format {}: expected one of {names}",
                quoted(name)
            ))
        })
    }
}
