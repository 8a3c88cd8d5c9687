//! From a text to its documents, in a format that is known.

use crate::codec::guess::{confirm, numbers};
use crate::codec::{Format, ReadOptions, Reader};
use crate::contents::without_semiring;
use crate::document::{Document, Fault, Notes};

/// The formats that people type, in which a letter such as `e` may be meant as the empty word.
const TYPED: [Format; 5] = [Format::Dot, Format::Json, Format::Table, Format::Text, Format::Jflap];

pub(super) fn parse(
    format: Format,
    text: &str,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Vec<Document>, Fault> {
    let Reader::Text(read) = format.codec().reader else { unreachable!("{format} is not text") };
    let mut documents = Vec::new();
    for draft in read(text, options, notes)? {
        if format == Format::Att {
            numbers::confirm(&draft, text, options)?;
        }
        if TYPED.contains(&format) {
            confirm::note_silent_letter(&draft, notes);
        }
        if format == Format::Regex {
            documents.push(without_semiring(options).finish(draft)?);
        } else {
            documents.push(options.finish(draft)?);
        }
    }
    Ok(documents)
}

/// Whether a text can be read in a format, and is then more than some states.
pub(super) fn has_transitions(
    format: Format,
    text: &str,
    options: &ReadOptions,
    notes: &mut Notes,
) -> bool {
    let documents = parse(format, text, options, notes).unwrap_or_default();
    documents.iter().any(|document| document.machine.transition_count() > 0)
}
