//! JFLAP's XML: finite automata, Moore machines and Mealy machines.

mod labels;
mod read;
mod write;

use super::{Codec, Holds, Rank, Reader, Sign, Writer};

pub(super) const CODEC: Codec = Codec {
    extensions: &["jff", "jflap"],
    state_prefix: "q",
    signs: &[Sign::Text(Rank::Opening, |_, rest| rest.starts_with('<'))],
    holds: Holds::OUTPUTS,
    reader: Reader::Text(read::read),
    writer: Writer::One(write::write),
};

/// The comment by which our files say that a label such as `coin` is one letter.
const WHOLE_LABELS: &str = "Each label is one letter.";
