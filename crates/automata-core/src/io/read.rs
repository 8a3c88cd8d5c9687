//! From bytes to documents: unpacking, decoding, choosing the reader, and saying what was guessed.

use super::parse::{has_transitions, parse, without_semiring};
use super::{gzip, refusal, text};
use crate::codec::rules::{self, RuleText};
use crate::codec::{Format, ReadOptions, Reader, att, detect, regex};
use crate::document::{Document, FormatError, Notes, Setting, quoted};
use crate::message;
use crate::pattern;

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
    /// The same notes as data.
    pub typed_notes: Notes,
    /// The format that the file plainly has, if [`ReadOptions::format`] forced another.
    pub rival: Option<Format>,
}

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

/// Reads a regular expression, in which the whole word must match and letters are characters.
///
/// # Errors
/// If it is malformed, is past a limit, or needs the `regex` feature, as all but
/// [`Syntax::Textbook`](pattern::Syntax::Textbook) do.
pub fn read_pattern(pattern: &str, options: &ReadOptions) -> Result<Contents, FormatError> {
    ParsedPattern::new(pattern, options)?.contents()
}

/// A pattern whose document has not been made yet.
#[doc(hidden)]
#[derive(Debug)]
pub struct ParsedPattern {
    pub symbolic_nfa: pattern::SymbolicNfa,
    pub notes: Notes,
    options: ReadOptions,
}

impl ParsedPattern {
    pub fn new(pattern: &str, options: &ReadOptions) -> Result<Self, FormatError> {
        let mut notes = Notes::new();
        let symbolic_nfa = pattern::symbolic_nfa(pattern, options.for_pattern(), &mut notes)
            .map_err(|fault| fault.locate(""))?;
        Ok(Self { symbolic_nfa, notes, options: without_semiring(options) })
    }

    /// Whether the symbolic NFA has the document's language, and making that cannot fail.
    pub fn can_wait(&self) -> bool {
        let ReadOptions { alphabet, kind, initial, .. } = &self.options;
        alphabet.is_none() && kind.is_none() && initial.is_none() && self.symbolic_nfa.is_small()
    }

    pub fn contents(&self) -> Result<Contents, FormatError> {
        let draft = pattern::letters::draft(&self.symbolic_nfa, self.options.for_pattern());
        let document =
            draft.and_then(|draft| self.options.finish(draft)).map_err(|fault| fault.locate(""))?;
        Ok(contents(Format::Regex, vec![document], self.notes.clone(), &self.options))
    }
}

impl pattern::Matcher {
    pub fn of_pattern(
        pattern: &str,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Self, FormatError> {
        Self::new(pattern, options.for_pattern(), notes).map_err(|fault| fault.locate(""))
    }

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

impl Contents {
    /// For the lexer that was made of a file of rules.
    #[doc(hidden)]
    pub fn of_lexer(lexer: Document, notes: Notes) -> Self {
        Self {
            format: Format::Rules,
            documents: vec![lexer],
            notes: notes.texts().to_vec(),
            typed_notes: notes,
            rival: None,
        }
    }
}

/// A text file's text.
fn decoded(bytes: &[u8], options: &ReadOptions, notes: &mut Notes) -> Result<String, FormatError> {
    let bytes = gzip::unpack(bytes, options)?;
    detect::refuse_binary(&bytes)?;
    Ok(text::decode(&bytes, options.encoding.as_deref(), notes)?.into_owned())
}

pub(super) fn contents(
    format: Format,
    mut documents: Vec<Document>,
    mut notes: Notes,
    options: &ReadOptions,
) -> Contents {
    for document in &mut documents {
        // These two hold for whatever is later made from the document, in any format.
        document.conventions.may_be_sequence =
            document.conventions.tracks.is_some() && options.kind.is_none();
        if options.acceptor {
            document.hints.set(att::AcceptorColumns);
        }
        document.note_disputed_flags(&mut notes);
        if let Some(state) = document.stranded_start()
            && options.initial.is_none()
            && format != Format::Regex
        {
            let mut note = format!(
                "the initial state {} has no transitions, so the rest of the file cannot be \
                 reached",
                quoted(&document.state_label(state))
            );
            if format == Format::Att {
                note +=
                    "; the format was taken to be att, whose first line names the initial state";
            }
            notes.remark(message!(note, "; ", Setting::Initial, " chooses another"));
        }
    }
    Contents { format, documents, notes: notes.texts().to_vec(), typed_notes: notes, rival: None }
}
