//! Reading and writing the automaton files of other tools.
//!
//! A [`Document`] is an automaton with the names of its states, letters and outputs.
//!
//! ```
//! use automata_core::format::{self, Format, ReadOptions};
//!
//! let file = format::read(b"0 1 a\n1\n", &ReadOptions::default())?;
//! assert_eq!(file.format, Format::Att);
//!
//! let mut dot = Vec::new();
//! format::write(&file.documents, Format::Dot, &mut dot)?;
//! assert!(dot.starts_with(b"digraph"));
//! # Ok::<(), format::FormatError>(())
//! ```

mod align;
mod att;
mod ba;
mod binary;
mod detect;
mod document;
mod dot;
mod draft;
mod draw;
#[doc(hidden)]
pub mod envelope;
mod error;
mod jflap;
mod json;
mod mata;
mod names;
mod options;
mod save;
mod symbol;
mod text;
mod view;
mod walnut;
mod weights;
mod words;

use std::io::Write;

pub use align::align;
pub use detect::Format;
pub use document::{Document, Machine};
pub use draw::Drawing;
pub use error::FormatError;
pub use options::{Labels, ReadOptions};
pub use save::SavedFile;
pub use symbol::Symbol;

use error::Fault;
use view::View;

/// How deep DOT subgraphs and Mata formulas may nest.
const MAX_DEPTH: usize = 200;

/// How many transitions the wildcards, ranges and node sets of one file may stand for.
const MAX_EXPANSION: usize = 20_000_000;

/// What a file holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Contents {
    /// The format that it was read as.
    pub format: Format,
    /// Its automata: at least one.
    pub documents: Vec<Document>,
    /// What was guessed or may surprise, for the user.
    pub notes: Vec<String>,
}

/// Reads a file's bytes, in O(size + transitions) time and memory apart from sorting names.
///
/// # Errors
/// If the file is malformed, holds something other than a finite automaton, or is past a limit.
pub fn read(bytes: &[u8], options: &ReadOptions) -> Result<Contents, FormatError> {
    let mut notes = Vec::new();
    if options.format.map_or_else(|| binary::has_magic(bytes), |format| format == Format::Binary) {
        let documents = binary::read(bytes, options)?;
        return Ok(Contents { format: Format::Binary, documents, notes });
    }
    detect::refuse_foreign_binary(bytes)?;
    let text = text::decode(bytes, options.encoding.as_deref(), &mut notes)?;
    let mut parse = || -> Result<_, Fault> {
        let format = options.format.map_or_else(|| detect::by_content(&text), Ok)?;
        let reader = match format {
            Format::Att => att::read,
            Format::Dot => dot::read,
            Format::Jflap => jflap::read,
            Format::Walnut => walnut::read,
            Format::Mata => mata::read,
            Format::Ba => ba::read,
            Format::Json => json::read,
            Format::Words => words::read,
            Format::Binary => unreachable!("binary files are read above"),
        };
        let drafts = reader(&text, options, &mut notes)?;
        Ok((
            format,
            drafts.into_iter().map(|draft| draft.finish(options)).collect::<Result<_, _>>()?,
        ))
    };
    let (format, documents) = parse().map_err(|fault| fault.locate(&text))?;
    Ok(Contents { format, documents, notes: distinct(notes) })
}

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
    let views: Vec<View<'_>> = documents.iter().map(View::new).collect();
    let mut notes = Vec::new();
    match (format, &views[..]) {
        (Format::Words, _) => {
            return Err(FormatError::new(
                "a word list can only be read; choose another format with --to",
            ));
        }
        (_, []) => return Err(FormatError::new("there is no automaton to write")),
        (Format::Binary, _) => binary::write(documents, out)?,
        (Format::Att, _) => att::write(&views, out, &mut notes)?,
        (Format::Dot, _) => dot::write(&views, out, &mut notes)?,
        (Format::Mata, _) => mata::write(&views, out, &mut notes)?,
        (Format::Jflap, [view]) => jflap::write(view, out, &mut notes)?,
        (Format::Walnut, [view]) => walnut::write(view, out, &mut notes)?,
        (Format::Ba, [view]) => ba::write(view, out, &mut notes)?,
        (Format::Json, [view]) => json::write(view, out, &mut notes)?,
        _ => {
            return Err(FormatError::new(format!(
                "a {format} file holds one automaton, not {}; att, dot, mata and binary files hold several",
                views.len()
            )));
        }
    }
    Ok(distinct(notes))
}

fn distinct(mut notes: Vec<String>) -> Vec<String> {
    let mut seen = std::collections::HashSet::new();
    notes.retain(|note| seen.insert(note.clone()));
    notes
}
