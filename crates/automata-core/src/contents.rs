//! What reading gives, and the reading of a pattern, which needs no file format.

use crate::codec::{Format, ReadOptions};
use crate::document::{Document, FormatError, Notes, Setting, quoted};
use crate::{message, pattern};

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
    /// The notes as data.
    pub typed_notes: Notes,
    /// The format that the file plainly has, if [`ReadOptions::format`] forced another.
    pub rival: Option<Format>,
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
}

/// A pattern is a set of words, however many paths its NFA has for one.
pub(crate) fn without_semiring(options: &ReadOptions) -> ReadOptions {
    ReadOptions { semiring: None, ..options.clone() }
}

pub(crate) fn contents(
    format: Format,
    mut documents: Vec<Document>,
    mut notes: Notes,
    options: &ReadOptions,
) -> Contents {
    for document in &mut documents {
        // These two hold for whatever is later made from the document, in any format.
        document.conventions.may_be_sequence =
            document.conventions.tracks.is_some() && options.kind.is_none();
        #[cfg(feature = "formats")]
        if options.acceptor {
            document.hints.set(crate::codec::att::AcceptorColumns);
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

/// A rule as its file has it.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct RuleText {
    pub name: Option<String>,
    pub pattern: String,
    /// Counted from 1.
    pub line: usize,
    /// Its own flags, as the letters of `(?ims)`, or else what cannot be obeyed of them.
    pub flags: Result<String, String>,
}

impl RuleText {
    pub fn new(name: Option<String>, pattern: String, line: usize) -> Self {
        Self { name, pattern, line, flags: Ok(String::new()) }
    }
}
