//! Reading and writing the automaton files of other tools.
//!
//! A [`Document`] is an automaton with the names of its states, letters and outputs.
//!
//! `moore::NamedAutomaton` loads, minimizes and saves one in three lines. This is the layer below.
//!
//! ```
//! use moore::format::{self, Format, ReadOptions};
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
mod builder;
mod detect;
mod dialect;
mod document;
mod dot;
mod draft;
mod draw;
#[doc(hidden)]
pub mod envelope;
mod error;
mod guess;
mod gzip;
mod jflap;
mod json;
mod mata;
mod names;
mod openfst;
mod options;
mod pieces;
mod read;
mod regex;
mod save;
mod symbol;
mod table;
mod target;
mod text;
mod view;
mod walnut;
mod weights;
mod words;

use std::io::Write;
use std::path::Path;

pub use align::align;
#[doc(hidden)]
pub use builder::DocumentBuilder;
pub use detect::Format;
#[doc(hidden)]
pub use dialect::Semantics;
pub use document::{Document, Machine};
pub use draw::Drawing;
pub use error::FormatError;
pub use options::{Labels, ReadOptions, Syntax};
pub use read::{read, read_pattern};
pub use save::SavedFile;
pub use symbol::Symbol;
pub use target::Target;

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
    /// The format that the file plainly has, if [`ReadOptions::format`] forced another.
    pub rival: Option<Format>,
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
    let views: Vec<View<'_>> = documents.iter().map(View::new).collect();
    let mut notes = Vec::new();
    match (format, &views[..]) {
        (Format::Words | Format::Regex, _) => {
            let what = if format == Format::Words { "a word list" } else { "a regular expression" };
            return Err(FormatError::new(format!(
                "{what} can only be read; choose another format with --to"
            )));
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
        (Format::OpenFst, [view]) => openfst::write(view, out, &mut notes)?,
        (Format::Table, [view]) => table::write(view, name, out, &mut notes)?,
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
