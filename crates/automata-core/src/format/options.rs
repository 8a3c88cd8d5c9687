//! What settles an ambiguous file.

use super::Format;
use crate::Kind;

/// How to read a file. The default follows each format's own rules and guesses the rest.
///
/// Each field has a builder method of its name, as in `ReadOptions::new().format(Format::Words)`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format, instead of the one that the content suggests.
    pub format: Option<Format>,
    /// The kind of automaton, where the file leaves it open.
    pub kind: Option<Kind>,
    /// The name of the initial state, instead of what the file says.
    pub initial: Option<String>,
    /// Labels that mean the empty word, beside the format's own.
    pub epsilon: Vec<String>,
    /// In AT&T text, a fourth column is a weight and not an output. AT&T text that is written
    /// from the document then has an acceptor's columns too.
    pub acceptor: bool,
    /// How to split the labels of JFLAP and DOT files.
    pub labels: Labels,
    /// The text encoding, by its WHATWG label, such as `windows-1251`.
    pub encoding: Option<String>,
    /// How a regular expression is written.
    pub syntax: Syntax,
    /// The letters of a regular expression. Without this they are those that it names, and if it
    /// has `.`, a negated class or one such as `\w`, printable ASCII and `more_letters` too.
    pub alphabet: Option<Vec<char>>,
    /// Letters of the automaton that a regular expression will be compared or combined with.
    pub more_letters: Vec<char>,
    /// The most bytes that gzipped input may unpack to; by default a quarter of the memory available.
    pub size_limit: Option<u64>,
}

/// What a label such as `a,b` stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Labels {
    /// What it usually does in its format: three characters in a row to JFLAP, and a choice of
    /// two letters on the edge of a DOT acceptor.
    #[default]
    Native,
    /// A choice between the parts that commas separate.
    Lists,
    /// One letter, whatever it holds.
    Whole,
}

/// How a regular expression is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// As for the `regex` crate: `|` is a choice, and `+` repeats.
    #[default]
    Standard,
    /// As in a course: `+` is a choice, `ε` the empty word and `∅` the empty language.
    Textbook,
}

impl ReadOptions {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the format.
    #[must_use]
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Sets the kind of automaton.
    #[must_use]
    pub fn kind(self, kind: Kind) -> Self {
        Self { kind: Some(kind), ..self }
    }

    /// Sets the initial state, by name.
    #[must_use]
    pub fn initial(self, name: impl Into<String>) -> Self {
        Self { initial: Some(name.into()), ..self }
    }

    /// Adds a label that means the empty word.
    #[must_use]
    pub fn epsilon(mut self, label: impl Into<String>) -> Self {
        self.epsilon.push(label.into());
        self
    }

    /// Says whether AT&T text has an acceptor's columns.
    #[must_use]
    pub fn acceptor(self, acceptor: bool) -> Self {
        Self { acceptor, ..self }
    }

    /// Sets how labels are split.
    #[must_use]
    pub fn labels(self, labels: Labels) -> Self {
        Self { labels, ..self }
    }

    /// Sets the text encoding.
    #[must_use]
    pub fn encoding(self, label: impl Into<String>) -> Self {
        Self { encoding: Some(label.into()), ..self }
    }

    /// Sets how a regular expression is written.
    #[must_use]
    pub fn syntax(self, syntax: Syntax) -> Self {
        Self { syntax, ..self }
    }

    /// Sets the letters of a regular expression.
    #[must_use]
    pub fn alphabet(self, letters: impl IntoIterator<Item = char>) -> Self {
        Self { alphabet: Some(letters.into_iter().collect()), ..self }
    }

    /// Adds to the letters that `.` ranges over.
    #[must_use]
    pub fn more_letters(mut self, letters: impl IntoIterator<Item = char>) -> Self {
        self.more_letters.extend(letters);
        self
    }

    /// Sets the most bytes that gzipped input may unpack to.
    #[must_use]
    pub fn size_limit(self, bytes: u64) -> Self {
        Self { size_limit: Some(bytes), ..self }
    }

    pub(super) fn is_epsilon(&self, label: &str) -> bool {
        self.epsilon.iter().any(|epsilon| epsilon == label)
    }
}
