//! A file that holds one regular expression.

use super::{Codec, Holds, ReadOptions, Reader, Writer};
use crate::document::{Draft, Fault, Notes, Spot};
use crate::pattern::{self, Reading, Syntax};

pub(super) const CODEC: Codec = Codec {
    name: "regex",
    extensions: &[],
    state_prefix: "",
    signs: &[],
    holds: Holds { sets: true, ..Holds::ALPHABET },
    reader: Reader::Text(read),
    writer: Writer::One(|view, out, notes| {
        Ok(writeln!(out, "{}", pattern::spell(view, Reading::Forwards, Syntax::Standard, notes)?)?)
    }),
};

fn read(text: &str, options: &ReadOptions, notes: &mut Notes) -> Result<Vec<Draft>, Fault> {
    let pattern = text.trim_end_matches(['\n', '\r']);
    if let Some(end) = pattern.find('\n').filter(|_| !pattern.starts_with("(?x)")) {
        return Err(Fault::at(&pattern[end + 1..], "expected one pattern on one line"));
    }
    let draft = pattern::compile(pattern, options.for_pattern(), notes);
    Ok(vec![draft.map_err(|fault| fault.placed(Spot::of(text)))?])
}
