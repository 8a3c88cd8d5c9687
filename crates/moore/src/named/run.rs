//! Running an automaton on one word.

use automata_core::{Kind, Letter};

use super::relation::Relation;
use super::{NamedAutomaton, Response, Word, deterministic, refusal};
use crate::Error;
use crate::format::Semiring;
use crate::format::parts::Inputs;
use crate::weighted::{divergence, sums::DIVERGES};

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
        let relation = || Relation::new(&self.document, Semiring::Tropical, false, false);
        self.run_plainly(&word).map_or_else(
            || relation().run(&word).is_some_and(|image| !image.is_empty()),
            |run| run.is_accepted(),
        )
    }

    /// What the automaton does with the word of these letters, in time linear in the word and, for
    /// an NFA, in the automaton too.
    ///
    /// # Errors
    /// If a transducer maps the word to too many others to list, or the sum of its weights diverges.
    pub fn run(&self, word: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Response, Error> {
        let (word, document) = (Vec::from_iter(word), &self.document);
        let word: Vec<&str> = word.iter().map(AsRef::as_ref).collect();
        if let Some(response) = self.run_plainly(&word) {
            return Ok(response);
        }
        let relation = Relation::new(
            document,
            document.semiring().unwrap_or(Semiring::Tropical),
            document.letters().has_pairs(),
            false,
        );
        match relation.run(&word) {
            Some(image) if image.values().any(|&weight| weight == DIVERGES) => Err(divergence()),
            Some(image) => Ok(Response::of_image(document, &image, relation.writes)),
            None => Err(refusal(
                crate::ErrorKind::Limit,
                "the word has too many outputs or weights to list",
            )),
        }
    }

    /// Whether some letter reads this one: by its name, as a member of a set, or as a wildcard.
    pub fn has_letter(&self, letter: &str) -> bool {
        Inputs::new(self.document.letters()).letter(letter).is_some()
    }

    /// The response, if a word has just one path, with no weights and no label pairs on it.
    fn run_plainly(&self, word: &[&str]) -> Option<Response> {
        let (document, alphabet) = (&self.document, self.document.letters());
        let is_plain = || {
            alphabet.labels.iter().all(|label| label.is_plain())
                && !(deterministic::is_log(document) && document.has_final_weights())
        };
        let automaton =
            deterministic::of(document).filter(|_| self.kind() != Kind::Acceptor || is_plain())?;
        let inputs = Inputs::new(alphabet);
        let letters: Vec<_> =
            word.iter().map(|typed| inputs.letter(typed).map(Letter::new)).collect();
        Some(Response::of_run(document, automaton, automaton.structure().initial(), &letters))
    }
}
