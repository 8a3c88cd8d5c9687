//! JSON. It is written with the argument names of automata-lib's `DFA` and `NFA`, and read by its structure.

mod plain;
mod write;

use super::guess::tree::{self, Value};
use super::{Codec, Holds, Rank, ReadOptions, Reader, Sign, Writer};
use crate::document::{Draft, Fault, Notes};

const PLAIN_FORM: &str = r#"{"states": ["p", "q"], "input_symbols": ["a"],
 "transitions": {"p": {"a": "q"}},
 "initial_state": "p", "final_states": ["q"]}"#;

pub(super) const CODEC: Codec = Codec {
    extensions: &["json"],
    state_prefix: "q",
    signs: &[
        Sign::Text(Rank::Token, |_, rest| {
            rest.strip_prefix('[').is_some_and(|list| list.trim_start().starts_with('{'))
        }),
        Sign::Text(Rank::Opening, |_, rest| rest.starts_with('{')),
    ],
    holds: Holds::ALPHABET,
    reader: Reader::Text(read),
    writer: Writer::One(write::write),
};

fn read(text: &str, options: &ReadOptions, notes: &mut Notes) -> Result<Vec<Draft>, Fault> {
    if options.fields.is_empty()
        && options.epsilon.is_empty()
        && let Some(draft) = plain::read(text)
    {
        return Ok(vec![draft]);
    }
    let root = Value::parse(text)?;
    let found = tree::read(&root, options, notes).map_err(|fault| fault.showing(PLAIN_FORM))?;
    let mut draft = found.draft;
    if found.has_target_lists {
        draft.listing.hints.set(TargetLists);
    }
    Ok(vec![draft])
}

/// The hint that targets were lists, as in an NFA.
#[derive(Debug)]
struct TargetLists;
