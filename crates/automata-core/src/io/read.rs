//! From bytes to documents: unpacking, decoding, choosing the reader, and saying what was guessed.

use super::parse::{has_transitions, parse};
use super::{gzip, refusal, text};
use crate::codec::rules;
use crate::codec::{Format, ReadOptions, Reader, detect, regex};
use crate::contents::{Contents, RuleText, contents};
use crate::document::{FormatError, Notes, Setting};
use crate::message;
use crate::pattern;

/// Reads a file's bytes, in O(size + transitions) time and memory apart from sorting names.
/// Gzipped bytes are unpacked first.
///
/// # Errors
/// If the file is malformed, holds something other than a finite automaton, or is past a limit.
pub fn read(bytes: &[u8], options: &ReadOptions) -> Result<Contents, FormatError> {
    let bytes = &*gzip::unpack(bytes, options)?;
    let mut notes = Notes::new();
    if let Some(format) = options.format.or_else(|| detect::by_magic(bytes))
        && let Reader::Bytes(read) = format.codec().reader
    {
        let documents = read(bytes, options, &mut notes).map_err(|fault| fault.locate(""))?;
        return Ok(contents(format, documents, notes, options));
    }
    detect::refuse_binary(bytes)?;
    let text = text::decode(bytes, options.encoding.as_deref(), &mut notes)?;
    let mut detected = detect::by_content(&text);
    let is_json = || serde_json::from_str::<serde::de::IgnoredAny>(&text).is_ok();
    if options.is_named_yaml && options.format.is_none() && !is_json() {
        detected = Some(Format::Text);
    }
    let Some(format) = options.format.or(detected) else {
        return Err(refusal::of_unknown(&text, options).locate(&text));
    };
    let other = detected.filter(|&other| other != format);
    let documents = parse(format, &text, options, &mut notes)
        .map_err(|fault| refusal::of_format(fault, format, &text, options).locate(&text))?;
    options.note_missing_fields(&text, &mut notes);
    let rival = other
        .filter(|&other| has_transitions(other, &text, &ReadOptions::default(), &mut Notes::new()));
    if let Some(rival) = rival {
        notes.guess(message!(
            format!("the file looks like {rival}, but was read as {format}, as "),
            Setting::Format,
            " says"
        ));
    }
    Ok(Contents { rival, ..contents(format, documents, notes, options) })
}

impl pattern::Matcher {
    pub fn of_file(
        bytes: &[u8],
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Self, FormatError> {
        let text = decoded(bytes, options, notes)?;
        let pattern = regex::pattern_in(&text).map_err(|fault| fault.locate(&text))?;
        Self::of_pattern(pattern, options, notes)
    }
}

/// The rules of a file.
#[doc(hidden)]
pub fn read_rules(
    bytes: &[u8],
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Vec<RuleText>, FormatError> {
    let text = decoded(bytes, options, notes)?;
    rules::rules(&text, options, notes).map_err(|fault| fault.locate(&text))
}

/// A text file's text.
fn decoded(bytes: &[u8], options: &ReadOptions, notes: &mut Notes) -> Result<String, FormatError> {
    let bytes = gzip::unpack(bytes, options)?;
    detect::refuse_binary(&bytes)?;
    Ok(text::decode(&bytes, options.encoding.as_deref(), notes)?.into_owned())
}
