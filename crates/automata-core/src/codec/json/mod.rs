//! JSON. It is written with the argument names of automata-lib's `DFA` and `NFA`, and read by its structure.

mod fields;
mod moves;
mod read;
mod states;
mod value;
mod write;

use super::{Codec, Holds, Rank, Reader, Sign, Writer};

pub(super) const CODEC: Codec = Codec {
    name: "json",
    extensions: &["json"],
    state_prefix: "q",
    signs: &[
        Sign::Text(Rank::Token, |_, rest| {
            rest.strip_prefix('[').is_some_and(|list| list.trim_start().starts_with('{'))
        }),
        Sign::Text(Rank::Opening, |_, rest| rest.starts_with('{')),
    ],
    holds: Holds::ALPHABET,
    reader: Reader::Text(read::read),
    writer: Writer::One(write::write),
};

/// The hint that targets were lists, as in an NFA.
#[derive(Debug)]
struct TargetLists;
