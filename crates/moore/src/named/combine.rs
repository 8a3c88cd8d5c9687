//! Boolean operations by name.

use automata_core::Automaton;

use super::compare::aligned;
use super::{NamedAutomaton, deterministic};
use crate::format::{Document, Machine};
use crate::{Algorithm, Error, Form, Minimizer, Operation};

impl NamedAutomaton {
    /// The minimal acceptor of the words that both accept. Letters are matched by name.
    ///
    /// # Errors
    /// If one is not a plain acceptor, and as [`minimize`](Self::minimize) and [`Minimizer::combine`].
    pub fn intersection(&self, other: &Self) -> Result<Self, Error> {
        Minimizer::new().combine_named(Operation::Intersection, self, other)
    }

    /// The minimal acceptor of the words that either accepts.
    ///
    /// # Errors
    /// As [`intersection`](Self::intersection).
    pub fn union(&self, other: &Self) -> Result<Self, Error> {
        Minimizer::new().combine_named(Operation::Union, self, other)
    }

    /// The minimal acceptor of the words that this one accepts and the other does not.
    ///
    /// # Errors
    /// As [`intersection`](Self::intersection).
    pub fn difference(&self, other: &Self) -> Result<Self, Error> {
        Minimizer::new().combine_named(Operation::Difference, self, other)
    }

    /// The minimal acceptor of the words over its [`letters`](Self::letters) that this one rejects.
    ///
    /// # Errors
    /// As [`intersection`](Self::intersection).
    pub fn complement(&self) -> Result<Self, Error> {
        Minimizer::new().complement_named(self)
    }

    /// The same automaton with more letters, which are on no transition. O(n + m log k).
    ///
    /// # Errors
    /// As [`format::align`](crate::format::align).
    pub fn with_letters(
        &self,
        letters: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self, Error> {
        self.require_plain_acceptor()?;
        let holder = letters
            .into_iter()
            .fold(Self::acceptor().initial(""), |builder, letter| builder.letter(letter))
            .build()?;
        let [wider, _] = aligned([&self.document, &holder.document])?;
        Ok(self.derived(wider.into_owned(), Vec::new()))
    }
}

fn is_complete(document: &Document) -> bool {
    deterministic::of(document).is_some_and(|automaton| automaton.structure().is_complete())
}

impl Minimizer {
    /// [`NamedAutomaton::intersection`] and its like, with this minimizer's options.
    ///
    /// # Errors
    /// As those.
    pub fn combine_named(
        &mut self,
        operation: Operation,
        left: &NamedAutomaton,
        right: &NamedAutomaton,
    ) -> Result<NamedAutomaton, Error> {
        [left, right].into_iter().try_for_each(NamedAutomaton::require_plain_acceptor)?;
        let documents = aligned([&left.document, &right.document])?;
        let [first, second] = [self.operand(&documents[0])?, self.operand(&documents[1])?];
        let mut last = self
            .clone()
            .form(self.form_for(documents.iter().all(|document| is_complete(document))));
        Ok(left.derived(
            documents[0].derive_acceptor(last.combine(operation, &first, &second)?),
            Vec::new(),
        ))
    }

    /// [`NamedAutomaton::complement`], with this minimizer's options.
    ///
    /// # Errors
    /// As that.
    pub fn complement_named(&mut self, input: &NamedAutomaton) -> Result<NamedAutomaton, Error> {
        input.require_plain_acceptor()?;
        let (document, mut notes) = (&*input.document.with_all_valuations()?, Vec::new());
        let operand = self.operand(document)?;
        let complement =
            self.clone().form(self.form_for(is_complete(document))).complement(&operand)?;
        if !is_complete(document) {
            notes.push(format!(
                "the complement is over the automaton's own {} letters; --alphabet adds others",
                document.alphabet().len()
            ));
        }
        Ok(input.derived(document.derive_acceptor(complement), notes))
    }

    /// A small deterministic acceptor for a document's language.
    fn operand(&self, document: &Document) -> Result<Automaton, Error> {
        let mut minimizer = self.clone().algorithm(Algorithm::Auto).form(Form::Trim);
        Ok(match document.machine() {
            Machine::Deterministic(automaton) => minimizer.minimize(automaton)?.automaton,
            Machine::Nondeterministic(nfa) => minimizer.minimize_nfa(nfa)?,
        })
    }
}
