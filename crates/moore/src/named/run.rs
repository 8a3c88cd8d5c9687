//! Running an automaton on one word.

use automata_core::Letter;

use super::response::KEPT_TRANSLATIONS;
use super::{Meaning, NamedAutomaton, Response, Word, deterministic};
use crate::Error;
use crate::format::parts::{Inputs, Seam};
use crate::format::{Document, Semiring};
use crate::transducer::relation::{Relation, Wanted};
use crate::transducer::sums::{DIVERGES, NO_PATH};
use crate::transducer::{divergence, overflow};
use crate::work::budget::{Budget, Limits};

/// # Running a word
impl NamedAutomaton {
    /// Whether the word is accepted whose letters are the characters of a text.
    pub fn accepts_text(&self, text: &str) -> bool {
        self.accepts(Word::of_text(text).letters())
    }

    /// What the automaton does with the word whose letters are the characters of a text.
    ///
    /// # Errors
    /// As [`run`](Self::run).
    pub fn run_text(&self, text: &str) -> Result<Response, Error> {
        self.run(Word::of_text(text).letters())
    }

    /// Whether the word with these letters is accepted. An unknown letter rejects. A transducer
    /// accepts the input words that it has an output for.
    pub fn accepts(&self, word: impl IntoIterator<Item = impl AsRef<str>>) -> bool {
        let word = Vec::from_iter(word);
        let word: Vec<&str> = word.iter().map(AsRef::as_ref).collect();
        if let Some(response) = on_its_one_path(self, &word) {
            return response.is_accepted();
        }
        let relation = Relation::new(self.document(), Semiring::Tropical, None);
        if self.document().has_flags() {
            return relation.has_path(Some(&word), &unlimited()) == Ok(true);
        }
        relation.run(&word, Wanted::Weight, &unlimited()).is_ok_and(|image| image.weight.is_some())
    }

    /// Whether this acceptor or transducer accepts no word at all. A machine with outputs always
    /// reads the empty word. O(n + m), unless it has flag diacritics.
    pub fn is_empty(&self) -> bool {
        is_empty(self, &unlimited()) == Ok(true)
    }

    /// What the automaton does with the word of these letters, in time linear in the word and, for
    /// an NFA, in the automaton too. Only flag diacritics can make it exponential.
    ///
    /// # Errors
    /// If the word has too many paths to follow, or the sum of their weights diverges or overflows.
    pub fn run(&self, word: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Response, Error> {
        run(self, word, &Budget::default())
    }

    /// Whether some letter reads this one: by its name, as a member of a set, or as a wildcard.
    pub fn has_letter(&self, letter: &str) -> bool {
        Inputs::new(self.document().letters()).letter(letter).is_some()
    }
}

/// A call that has no way to report an error must not stop early with a wrong answer.
fn unlimited() -> Budget<'static> {
    Budget::start(&Limits { bytes: Some(usize::MAX), ..Limits::default() })
}

pub(crate) fn is_empty(input: &NamedAutomaton, budget: &Budget<'_>) -> Result<bool, Error> {
    match input.meaning() {
        Meaning::Lexer | Meaning::Machine => Ok(false),
        _ => Ok(!Relation::new(input.document(), Semiring::Tropical, None).has_path(None, budget)?),
    }
}

pub(crate) fn run(
    input: &NamedAutomaton,
    word: impl IntoIterator<Item = impl AsRef<str>>,
    budget: &Budget<'_>,
) -> Result<Response, Error> {
    let word = Vec::from_iter(word);
    let word: Vec<&str> = word.iter().map(AsRef::as_ref).collect();
    match on_its_one_path(input, &word) {
        Some(response) => Ok(response),
        None => through_relation(input.document(), &word, budget),
    }
}

/// The response of an acceptor in which a word may have many paths.
pub(super) fn through_relation(
    document: &Document,
    word: &[&str],
    budget: &Budget<'_>,
) -> Result<Response, Error> {
    let relation = Relation::new(document, document.semiring().unwrap_or(Semiring::Tropical), None);
    let has_pairs = document.letters().has_pairs();
    let wanted =
        if has_pairs { Wanted::Outputs { most: KEPT_TRANSLATIONS } } else { Wanted::Weight };
    let image = relation.run(word, wanted, budget)?;
    let mut weights = image.outputs.first.iter().map(|output| output.1).chain(image.weight);
    match image.weight {
        Some(DIVERGES) => Err(divergence()),
        _ if weights.any(|weight| weight == NO_PATH) => Err(overflow()),
        _ => Ok(Response::of_image(document, &image)),
    }
}

/// The response, if a word has just one path, with nothing on it to add up or to obey.
fn on_its_one_path(input: &NamedAutomaton, word: &[&str]) -> Option<Response> {
    let document = input.document();
    let automaton = deterministic::of(document)?;
    let alphabet = document.letters();
    let is_plain = match input.meaning() {
        Meaning::Transducer(_) | Meaning::Weighted(Semiring::Log) => false,
        Meaning::Weighted(_) => alphabet.labels.iter().all(|label| label.is_plain()),
        _ => true,
    };
    if !is_plain || document.has_flags() {
        return None;
    }
    let inputs = Inputs::new(alphabet);
    let letters: Vec<_> = word.iter().map(|typed| inputs.letter(typed).map(Letter::new)).collect();
    Some(Response::of_run(document, automaton, automaton.structure().initial(), &letters))
}
