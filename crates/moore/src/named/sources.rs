//! Named automata from patterns, and from what a reader gives.

use super::{LazyDocument, NamedAutomaton};
use crate::format::{self, Contents, Format, Note, NoteKind, Notes, ReadOptions};
use crate::{Error, ErrorKind};

/// # Patterns
///
/// They need the feature `patterns` or `regex`, unless they are in the textbook's syntax.
impl NamedAutomaton {
    /// An NFA for a regular expression, in which the whole word must match and letters are characters.
    /// It means what it does to the `regex` crate, over all characters, and may have look-around.
    ///
    /// ```
    /// use moore::NamedAutomaton;
    ///
    /// let ends_in_abb = NamedAutomaton::from_regex("(a|b)*abb")?;
    /// assert_eq!(ends_in_abb.minimize()?.state_count(), 4);
    /// assert!(ends_in_abb.is_subset_of(&NamedAutomaton::from_regex("[ab]*b")?)?);
    /// # Ok::<(), moore::Error>(())
    /// ```
    ///
    /// # Errors
    /// If it is malformed, has back-references, or repeats past a limit.
    #[cfg(feature = "patterns")]
    pub fn from_regex(pattern: &str) -> Result<Self, Error> {
        Self::from_regex_with(pattern, &ReadOptions::new())
    }

    /// Reads a pattern with a syntax or an alphabet. The textbook syntax needs no feature for patterns.
    ///
    /// # Errors
    /// As [`format::read_pattern`].
    pub fn from_regex_with(pattern: &str, options: &ReadOptions) -> Result<Self, Error> {
        let parsed = format::parts::ParsedPattern::new(pattern, options)?;
        if !parsed.can_wait() {
            return Self::single(parsed.contents()?);
        }
        let notes = parsed.notes.clone();
        Ok(Self {
            document: LazyDocument::of_pattern(parsed),
            format: Format::Regex,
            notes,
            minimal: None,
        })
    }

    /// Each automaton of a file that may hold several.
    pub fn all_of(contents: Contents) -> Vec<Self> {
        let Contents { format, documents, notes: texts, typed_notes, .. } = contents;
        // A caller may have changed the texts, which count.
        let mut known: foldhash::HashMap<String, Note> =
            typed_notes.into_iter().map(|note| (note.to_string(), note)).collect();
        let mut notes = Notes::new();
        for text in texts {
            notes.push(known.remove(&text).unwrap_or_else(|| Note::new(NoteKind::Remark, text)));
        }
        documents
            .into_iter()
            .map(|document| Self {
                document: document.into(),
                format,
                notes: notes.clone(),
                minimal: None,
            })
            .collect()
    }

    pub(super) fn single(contents: Contents) -> Result<Self, Error> {
        let all = <[Self; 1]>::try_from(Self::all_of(contents));
        all.map(|[only]| only).map_err(|all| {
            Error::new(
                ErrorKind::Ambiguous,
                format!(
                    "expected one automaton, found {}; see `NamedAutomaton::all_of`",
                    all.len()
                ),
            )
        })
    }
}
