//! Running a pattern on words, without its automaton.

use crate::format::{Notes, ReadOptions, Syntax, parts};
use crate::{Error, NamedAutomaton, Response, Speller, Word};

/// A pattern that is only to be run. Its look-around may make its automaton exponentially large,
/// but a word takes time in proportion to its length times the pattern's.
///
/// ```
/// # #[cfg(feature = "patterns")] {
/// let matcher = moore::Matcher::new("(?=.*a.{25}b).*", &Default::default())?;
/// assert!(matcher.is_match(&format!("a{}b", "-".repeat(25))));
/// # }
/// # Ok::<(), moore::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Matcher {
    pattern: parts::Matcher,
    notes: Notes,
    /// Accepts every text, and so has the pattern's letters.
    any_text: NamedAutomaton,
}

impl Matcher {
    /// Reads a pattern as [`NamedAutomaton::from_regex_with`] does.
    ///
    /// # Errors
    /// If it is malformed, has back-references, or repeats past a limit.
    pub fn new(pattern: &str, options: &ReadOptions) -> Result<Self, Error> {
        let mut notes = Notes::new();
        let pattern = parts::Matcher::of_pattern(pattern, options, &mut notes)?;
        Self::with(pattern, notes)
    }

    /// Reads the contents of a file that holds a pattern.
    ///
    /// # Errors
    /// As [`new`](Self::new), and if the file is empty or is no text.
    #[cfg(feature = "formats")]
    pub fn parse(contents: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Self, Error> {
        let mut notes = Notes::new();
        let pattern = parts::Matcher::of_file(contents.as_ref(), options, &mut notes)?;
        Self::with(pattern, notes)
    }

    fn with(pattern: parts::Matcher, notes: Notes) -> Result<Self, Error> {
        let any_text =
            NamedAutomaton::from_regex_with("Σ*", &ReadOptions::new().syntax(Syntax::Textbook))?;
        Ok(Self { pattern, notes, any_text })
    }

    /// What was guessed in reading the pattern.
    pub fn notes(&self) -> &Notes {
        &self.notes
    }

    /// Whether the pattern's automaton would accept a text.
    pub fn is_match(&self, text: &str) -> bool {
        self.pattern.is_match(text)
    }

    /// What the pattern's automaton would do with a word.
    pub fn run(&self, word: &Word) -> Response {
        Response::verdict(word.text().is_some_and(|text| self.is_match(&text)))
    }

    /// What reads and writes its words.
    pub fn speller(&self) -> Speller<'_> {
        self.any_text.speller()
    }
}
