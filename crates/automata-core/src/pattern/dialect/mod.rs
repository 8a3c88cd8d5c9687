//! The dialects of programming languages. Each has a grammar of its own, which applies the flags in
//! force as it reads, and all of them build the same kind of tree.

mod assertions;
mod ecmascript;
mod grammar;
mod halves;
mod lower;
mod members;
mod pairing;
mod parser;
mod python;
mod rust;
mod term;

use super::{Pattern, Settings, Syntax};
use crate::document::{Fault, Notes};

pub(super) fn parse(
    text: &str,
    settings: Settings<'_>,
    notes: &mut Notes,
) -> Result<Pattern, Fault> {
    let parsed = match settings.syntax {
        Syntax::EcmaScript => ecmascript::parse(text, settings)?,
        Syntax::Python => python::parse(text, settings)?,
        _ => rust::parse(text, settings)?,
    };
    notes.extend(parsed.notes);
    Ok(lower::pattern(&parsed.tree, parsed.spelled, settings.search))
}
