//! From bytes to documents: unpacking, decoding, choosing the reader, and saying what was guessed.

use super::draft::Draft;
use super::error::{Fault, quoted};
use super::{
    Contents, Document, Format, FormatError, ReadOptions, att, ba, binary, detect, distinct, dot,
    gzip, jflap, json, mata, openfst, regex, table, text, walnut, words,
};

/// Reads a file's bytes, in O(size + transitions) time and memory apart from sorting names.
/// Gzipped bytes are unpacked first.
///
/// # Errors
/// If the file is malformed, holds something other than a finite automaton, or is past a limit.
pub fn read(bytes: &[u8], options: &ReadOptions) -> Result<Contents, FormatError> {
    let (bytes, mut notes) = (&*gzip::unpack(bytes, options)?, Vec::new());
    let is =
        |format: Format, has_magic: bool| options.format.map_or(has_magic, |asked| asked == format);
    if is(Format::Binary, binary::has_magic(bytes)) {
        return Ok(contents(Format::Binary, binary::read(bytes, options)?, notes, options));
    }
    if is(Format::OpenFst, openfst::has_magic(bytes)) {
        let drafts = openfst::read(bytes, options, &mut notes);
        let documents =
            drafts.and_then(|drafts| finish(drafts, options)).map_err(|fault| fault.locate(""))?;
        return Ok(contents(Format::OpenFst, documents, notes, options));
    }
    detect::refuse_binary(bytes)?;
    let text = text::decode(bytes, options.encoding.as_deref(), &mut notes)?;
    let guess = detect::by_content(&text);
    let format = match (options.format, guess) {
        (Some(format), _) | (None, Ok(format)) => format,
        (None, Err(fault)) => return Err(fault.locate(&text)),
    };
    let other = options
        .format
        .and_then(|asked| detect::by_content(&text).ok().filter(|&guess| guess != asked));
    let documents =
        parse(format, &text, options, &mut notes).map_err(|fault| match (options.format, other) {
            (None, _) => {
                fault.adding(&format!("the format was taken to be {format}; --from names another"))
            }
            (_, Some(other)) => {
                fault.adding(&format!("the file looks like {other}, but --from says {format}"))
            }
            _ => fault,
        });
    let documents = documents.map_err(|fault| fault.locate(&text))?;
    let has_arcs = |documents: Vec<Document>| {
        documents.iter().any(|document| document.machine.transition_count() > 0)
    };
    let rival = other.filter(|&other| {
        parse(other, &text, &ReadOptions::default(), &mut Vec::new()).is_ok_and(has_arcs)
    });
    if let Some(rival) = rival {
        notes
            .push(format!("the file looks like {rival}, but was read as {format}, as --from says"));
    }
    Ok(Contents { rival, ..contents(format, documents, notes, options) })
}

/// Reads a regular expression, in which the whole word must match and letters are characters.
///
/// # Errors
/// If it is malformed, is past a limit, or needs the `regex` feature, as all but
/// [`Syntax::Textbook`](super::Syntax::Textbook) do.
pub fn read_pattern(pattern: &str, options: &ReadOptions) -> Result<Contents, FormatError> {
    let mut notes = Vec::new();
    let draft = regex::compile(pattern, options.syntax.into(), options, &mut notes);
    let documents =
        draft.and_then(|draft| finish(vec![draft], options)).map_err(|fault| fault.locate(""))?;
    Ok(contents(Format::Regex, documents, notes, options))
}

fn parse(
    format: Format,
    text: &str,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<Document>, Fault> {
    let reader = match format {
        Format::Att => att::read,
        Format::Dot => dot::read,
        Format::Jflap => jflap::read,
        Format::Walnut => walnut::read,
        Format::Mata => mata::read,
        Format::Ba => ba::read,
        Format::Json => json::read,
        Format::Table => table::read,
        Format::Words => words::read,
        Format::Regex => regex::read,
        Format::Binary | Format::OpenFst => unreachable!("these are not text"),
    };
    finish(reader(text, options, notes)?, options)
}

fn finish(drafts: Vec<Draft>, options: &ReadOptions) -> Result<Vec<Document>, Fault> {
    drafts.into_iter().map(|draft| draft.finish(options)).collect()
}

fn contents(
    format: Format,
    mut documents: Vec<Document>,
    mut notes: Vec<String>,
    options: &ReadOptions,
) -> Contents {
    for document in &mut documents {
        let hints = &mut document.dialect.hints;
        (hints.acceptor_columns, hints.kind_was_given) = (options.acceptor, options.kind.is_some());
        if let Some(state) = document.stranded_start().filter(|_| options.initial.is_none()) {
            let mut note = format!(
                "the initial state {} has no transitions, so the rest of the file cannot be reached",
                quoted(&document.state_label(state))
            );
            if format == Format::Att {
                note +=
                    "; the format was taken to be att, whose first line names the initial state";
            }
            notes.push(note + "; --initial chooses another");
        }
    }
    Contents { format, documents, notes: distinct(notes), rival: None }
}
