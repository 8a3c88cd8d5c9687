//! Mata's NFAs: `%Key` lines, then `source label target` lines.

mod formula;
mod read;
mod token;
mod write;

use super::{Codec, Holds, Rank, Reader, Sign, Writer};

pub(super) const CODEC: Codec = Codec {
    extensions: &["mata"],
    state_prefix: "q",
    signs: &[Sign::Text(Rank::Opening, |_, rest| rest.starts_with('@'))],
    holds: Holds::ALPHABET,
    reader: Reader::Text(read::read),
    writer: Writer::Several(write::write),
};

/// The hint that a file of formulas had `%Alphabet-auto`, without which Mata cannot read its variables.
#[derive(Debug)]
struct AutoAlphabet;
