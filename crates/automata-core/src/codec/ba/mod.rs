//! The BA format of Walnut and RABIT: initial states, `letter,source->target` lines, final states.

mod read;
mod write;

use super::{Codec, Holds, Rank, Reader, Sign, Writer};

pub(super) const CODEC: Codec = Codec {
    extensions: &["ba"],
    state_prefix: "",
    signs: &[Sign::Text(Rank::Lines, |text, _| read::resembles(text))],
    holds: Holds::NOTHING,
    reader: Reader::Text(read::read),
    writer: Writer::One(write::write),
};
