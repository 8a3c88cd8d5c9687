//! AT&T text: `source target input [output] [weight]` for arcs, `state [weight]` for final states.

pub(super) mod label;
mod line;
mod meaning;
mod numbers;
mod read;
mod scan;
mod signs;
mod spelling;
mod write;

pub(super) use meaning::{Interpreter, Meaning};
pub(super) use numbers::StateNumbers;
pub(crate) use read::Reader as LineReader;

use super::{Codec, Holds, Rank, Reader, Sign, Writer, detect};

pub(super) const CODEC: Codec = Codec {
    extensions: &["att"],
    state_prefix: "",
    signs: &[Sign::Text(Rank::LastResort, |_, rest| detect::starts_number(rest))],
    holds: Holds::WEIGHTS,
    reader: Reader::Text(read::read),
    writer: Writer::Several(write::write),
};

/// How the source spelled things, so that its own tool reads what we write back.
#[derive(Clone, Debug, Default)]
pub(super) struct Dialect {
    pub(super) epsilon: Option<String>,
    /// Whether labels hold real spaces, as foma's do, and whether they hold `@_SPACE_@`.
    pub(super) bare_spaces: bool,
    escaped_spaces: bool,
    /// Whether arcs had one label and no weight.
    three_columns: bool,
    /// Whether there were spellings that only foma and HFST write.
    from_foma_or_hfst: bool,
}

impl Dialect {
    pub(super) fn new(epsilon: Option<&str>, bare_spaces: bool) -> Self {
        Self { epsilon: epsilon.map(String::from), bare_spaces, ..Self::default() }
    }

    pub(super) fn of(document: &crate::document::Document) -> Self {
        document.hints.get().cloned().unwrap_or_default()
    }
}

/// The hint that arcs are to be written with one label.
#[derive(Debug)]
pub(crate) struct AcceptorColumns;
