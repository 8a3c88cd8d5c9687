//! From documents to bytes.

use std::borrow::Cow;
use std::io::Write;
use std::path::Path;

use crate::codec::{Format, Writer};
use crate::document::{Document, FormatError, Notes, Semiring, Setting, View, quoted};
use crate::message;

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
    let documents: Vec<&Document> = documents.iter().collect();
    let mut notes = Notes::new();
    write_noting(&documents, format, name, out, &mut notes)?;
    Ok(notes.texts().to_vec())
}

/// As [`write_for`], with the notes as data.
pub fn write_noting(
    documents: &[&Document],
    format: Format,
    name: &Path,
    out: &mut dyn Write,
    notes: &mut Notes,
) -> Result<(), FormatError> {
    let mut fitted = Vec::new();
    for &document in documents {
        fitted.push(if document.has_sets() && !format.holds_sets() {
            Cow::Owned(narrowed(document, format, notes)?.or_refuse(format)?)
        } else if format.codec().holds.alphabet {
            Cow::Borrowed(document)
        } else {
            document.with_wildcards_pinned()?
        });
    }
    let views: Vec<_> = fitted.iter().map(|document| View::new(document)).collect();
    if format.is_text() && views.iter().any(|view| view.conventions.semiring == Some(Semiring::Log))
    {
        notes.remark(message!(
            format!("{format} files do not name their semiring; "),
            Setting::Semiring.with_choice(Semiring::Log),
            " says it on reading"
        ));
    }
    match (&format.codec().writer, &views[..]) {
        (Writer::None(what), _) => Err(FormatError::unsupported(message!(
            format!("{what} can only be read; choose "),
            Setting::OtherFormat
        ))),
        (_, []) => Err(FormatError::invalid("there is no automaton to write")),
        (Writer::Several(write), _) => write(&views, out, notes),
        (Writer::One(write), [view]) => write(view, out, notes),
        (Writer::Named(write), [view]) => write(view, name, out, notes),
        _ => Err(FormatError::unsupported(format!(
            "a {format} file holds one automaton, not {}; {} files hold several",
            views.len(),
            Format::list(|codec| matches!(codec.writer, Writer::Several(_)))
        ))),
    }
}

/// What becomes of a document with sets, in a format without them.
pub enum Narrowed {
    /// Every set keeps some of its characters.
    Held(Box<Document>),
    /// The set with this member would keep none.
    Emptied(char),
}

impl Narrowed {
    /// The document, unless a set would be lost whole.
    pub fn or_refuse(self, format: Format) -> Result<Document, FormatError> {
        match self {
            Self::Held(document) => Ok(*document),
            Self::Emptied(member) => Err(FormatError::unsupported(message!(
                format!(
                    "{format} files cannot hold sets of characters, and the set with {} has no \
                     printable ASCII to keep; ",
                    quoted(&member.to_string())
                ),
                Setting::Alphabet,
                format!(
                    " lists the letters, and {} files hold all",
                    Format::list(|codec| codec.holds.sets)
                )
            ))),
        }
    }
}

/// A document with sets as a format without them holds it, with a warning of what that leaves out.
pub fn narrowed(
    document: &Document,
    format: Format,
    notes: &mut Notes,
) -> Result<Narrowed, FormatError> {
    if let Some(set) = document.set_beyond_sample() {
        return Ok(Narrowed::Emptied(set.example()));
    }
    let (narrow, left_out) = document.without_sets()?;
    if !left_out.is_empty() {
        notes.warn(message!(
            format!(
                "{format} files cannot hold sets of characters, so classes keep only printable \
                 ASCII and the letters that are spelled out; that leaves out {} and {} more; {} \
                 files hold all, and ",
                quoted(&left_out.example().to_string()),
                left_out.len() - 1,
                Format::list(|codec| codec.holds.sets)
            ),
            Setting::Alphabet,
            " sets the letters"
        ));
    }
    Ok(Narrowed::Held(Box::new(narrow)))
}

/// Whether a table holds an acceptor's letters, and a format does not.
pub fn needs_table(document: &Document, format: Format) -> bool {
    if document.machine.kind() != crate::Kind::Acceptor || format.holds_sets() {
        return false;
    }
    if !document.has_sets() {
        return format == Format::Att && breaks_lines(document) && !document.is_transducer();
    }
    match narrowed(document, format, &mut Notes::new()) {
        Ok(Narrowed::Held(narrow)) => format == Format::Att && breaks_lines(&narrow),
        Ok(Narrowed::Emptied(_)) | Err(_) => true,
    }
}

fn breaks_lines(document: &Document) -> bool {
    let alphabet = &document.alphabet;
    let mut names = ["\n", "\r", "\0"].into_iter().filter_map(|name| alphabet.find(name));
    names.any(|name| alphabet.labels.iter().any(|label| label.input == name))
}
