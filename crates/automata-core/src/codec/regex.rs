//! A file that holds one regular expression.

use super::{Codec, Holds, ReadOptions, Reader, Writer};
use crate::document::{Draft, Fault, Notes, Spot};
use crate::pattern::{self, Reading, Syntax};

pub(super) const CODEC: Codec = Codec {
    extensions: &[],
    state_prefix: "",
    signs: &[],
    holds: Holds { sets: true, ..Holds::ALPHABET },
    reader: Reader::Text(read),
    writer: Writer::One(|view, out, notes| {
        Ok(writeln!(out, "{}", pattern::spell(view, Reading::Forwards, Syntax::Standard, notes)?)?)
    }),
};

/// Whether a pattern starts by turning the flag `x` on, so that it may span lines.
fn is_verbose(mut pattern: &str) -> bool {
    while let Some(flags) = pattern.strip_prefix("(?") {
        let rest = flags.trim_start_matches(|c: char| c.is_ascii_alphabetic());
        if flags[..flags.len() - rest.len()].contains('x') && rest.starts_with([')', ':', '-']) {
            return true;
        }
        pattern = rest.strip_prefix(')').unwrap_or("");
    }
    false
}

/// The pattern that a file holds.
pub(crate) fn pattern_in(text: &str) -> Result<&str, Fault> {
    let pattern = text.trim_end_matches(['\n', '\r']);
    if pattern.is_empty() {
        return Err(Fault::whole("the file is empty; the pattern of the empty word is ()"));
    }
    match pattern.split_once('\n') {
        Some((_, more)) if !is_verbose(pattern) => {
            Err(Fault::at(more, "expected one pattern on one line, unless it starts with (?x)"))
        }
        _ => Ok(pattern),
    }
}

fn read(text: &str, options: &ReadOptions, notes: &mut Notes) -> Result<Vec<Draft>, Fault> {
    let draft = pattern::compile(pattern_in(text)?, options.for_pattern(), notes);
    Ok(vec![draft.map_err(|fault| fault.placed(Spot::of(text)))?])
}
