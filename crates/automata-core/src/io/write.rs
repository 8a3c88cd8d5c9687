//! From documents to bytes.

use std::borrow::Cow;
use std::io::Write;
use std::path::Path;

use crate::codec::{Format, Writer};
use crate::document::{Document, FormatError, Semiring, View, quoted};

/// Writes automata, and returns notes on what the format could not keep.
///
/// Writes are small, so `out` should be buffered.
///
/// # Errors
/// If the format cannot express an automaton, in which case nothing has been written, or `out` fails.
pub fn write(
    documents: &[Document],
    format: Format,
    out: &mut dyn Write,
) -> Result<Vec<String>, FormatError> {
    write_for(documents, format, Path::new(""), out)
}

/// As [`write()`], for a file of this name: a table is CSV, TSV or Markdown by its extension.
///
/// # Errors
/// As `write`.
pub fn write_for(
    documents: &[Document],
    format: Format,
    name: &Path,
    out: &mut dyn Write,
) -> Result<Vec<String>, FormatError> {
    let mut notes = Vec::new();
    let fit = |document| match Document::has_sets(document) && !format.holds_sets() {
        true => narrowed(document, format, &mut notes).map(Cow::Owned),
        false if format.codec().holds.alphabet => Ok(Cow::Borrowed(document)),
        false => Document::with_wildcards_pinned(document),
    };
    let documents = documents.iter().map(fit).collect::<Result<Vec<_>, _>>()?;
    let views: Vec<_> = documents.iter().map(|document| View::new(document)).collect();
    if format.is_text() && views.iter().any(|view| view.traits.semiring == Some(Semiring::Log)) {
        notes.push(format!("{format} files do not name their semiring; `ReadOptions::semiring(Semiring::Log)` says it on reading"));
    }
    match (&format.codec().writer, &views[..]) {
        (Writer::None(what), _) => Err(FormatError::unsupported(format!(
            "{what} can only be read; choose another `Format`"
        ))),
        (_, []) => Err(FormatError::invalid("there is no automaton to write")),
        (Writer::Several(write), _) => write(&views, out, &mut notes),
        (Writer::One(write), [view]) => write(view, out, &mut notes),
        (Writer::Named(write), [view]) => write(view, name, out, &mut notes),
        _ => Err(FormatError::unsupported(format!(
            "a {format} file holds one automaton, not {}; {} files hold several",
            views.len(),
            Format::list(|codec| matches!(codec.writer, Writer::Several(_)))
        ))),
    }?;
    Ok(super::distinct(notes))
}

/// A document with sets as a format without them holds it, with a note on what that leaves out.
#[doc(hidden)]
pub fn narrowed(
    document: &Document,
    format: Format,
    notes: &mut Vec<String>,
) -> Result<Document, FormatError> {
    let (narrow, left_out) = document.without_sets()?;
    if !left_out.is_empty() {
        notes.push(format!(
            "{format} files cannot hold sets of characters, so classes keep only printable ASCII and the letters that are spelled out; that leaves out {} and {} more; {} files hold all, and `ReadOptions::alphabet` sets the letters",
            quoted(&left_out.example().to_string()),
            left_out.len() - 1,
            Format::list(|codec| codec.holds.sets)
        ));
    }
    Ok(narrow)
}
