//! Running an automaton on one word.

use automata_core::{Kind, Letter};

use super::relation::{Relation, Wanted};
use super::response::KEPT_TRANSLATIONS;
use super::{NamedAutomaton, Response, Word, deterministic, refusal};
use crate::Error;
use crate::format::Semiring;
use crate::format::parts::Inputs;
use crate::weighted::{divergence, sums::DIVERGES};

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
        let word: Vec<_> = word.into_iter().collect();
        let word: Vec<&str> = word.iter().map(AsRef::as_ref).collect();
        if let Some(response) = self.run_plainly(&word) {
            return response.is_accepted();
        }
        let image =
            Relation::new(&self.document, Semiring::Tropical, None).run(&word, Wanted::Weight);
        image.is_some_and(|image| image.weight.is_some())
    }

    /// What the automaton does with the word of these letters, in time linear in the word and, for
    /// an NFA, in the automaton too.
    ///
    /// # Errors
    /// If the word has too many paths to follow, or the sum of their weights diverges.
    pub fn run(&self, word: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Response, Error> {
        let word = Vec::from_iter(word);
        let document = self.document();
        let word: Vec<&str> = word.iter().map(AsRef::as_ref).collect();
        if let Some(response) = self.run_plainly(&word) {
            return Ok(response);
        }
        let relation =
            Relation::new(document, document.semiring().unwrap_or(Semiring::Tropical), None);
        let wanted = if document.letters().has_pairs() {
            Wanted::Outputs { most: KEPT_TRANSLATIONS }
        } else {
            Wanted::Weight
        };
        match relation.run(&word, wanted) {
            Some(image) if image.weight == Some(DIVERGES) => Err(divergence()),
            Some(image) => Ok(Response::of_image(document, &image)),
            None => Err(refusal(crate::ErrorKind::Limit, "the word has too many paths to follow")),
        }
    }

    /// Whether some letter reads this one: by its name, as a member of a set, or as a wildcard.
    pub fn has_letter(&self, letter: &str) -> bool {
        Inputs::new(self.document.letters()).letter(letter).is_some()
    }

    /// The response, if a word has just one path, with no weights and no label pairs on it.
    fn run_plainly(&self, word: &[&str]) -> Option<Response> {
        let document = self.document();
        let alphabet = document.letters();
        let is_plain = || {
            let has_plain_letters =
                alphabet.labels.iter().all(|label| label.is_plain()) && !alphabet.has_pairs();
            let adds_weights = deterministic::is_log(document) && document.has_final_weights();
            has_plain_letters && !adds_weights && !document.has_flags()
        };
        let automaton = deterministic::of(document)?;
        if self.kind() == Kind::Acceptor && !is_plain() {
            return None;
        }
        let inputs = Inputs::new(alphabet);
        let letters: Vec<_> =
            word.iter().map(|typed| inputs.letter(typed).map(Letter::new)).collect();
        Some(Response::of_run(document, automaton, automaton.structure().initial(), &letters))
    }
}
