//! What settles an ambiguous file.

use super::Format;
use crate::Kind;

/// How to read a file. The default follows each format's own rules and guesses the rest.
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
    /// In AT&T text, a fourth column is a weight and not an output.
    pub acceptor: bool,
    /// How to split the labels of JFLAP and DOT files.
    pub labels: Labels,
    /// The text encoding, by its WHATWG label, such as `windows-1251`.
    pub encoding: Option<String>,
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

impl ReadOptions {
    pub(super) fn is_epsilon(&self, label: &str) -> bool {
        self.epsilon.iter().any(|epsilon| epsilon == label)
    }
}
