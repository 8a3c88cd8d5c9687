//! Walnut's text: a header with one token for each track, then a block for each state.
//!
//! A letter is one digit from each track. Its name is those digits with spaces between them.

mod read;
mod tracks;
mod write;

use super::{Codec, Holds, Rank, Reader, Sign, Writer, detect};

pub(super) const CODEC: Codec = Codec {
    extensions: &["walnut"],
    state_prefix: "",
    signs: &[
        Sign::Text(Rank::Token, |_, rest| {
            rest.strip_prefix('{').is_some_and(|inside| detect::starts_number(inside.trim_start()))
        }),
        Sign::Text(Rank::Opening, |_, rest| ["msd", "lsd"].contains(&&*detect::first_word(rest))),
        Sign::Text(Rank::Shape, |_, rest| read::resembles(rest)),
    ],
    holds: Holds::ALPHABET,
    reader: Reader::Text(read::read),
    writer: Writer::One(write::write),
};
