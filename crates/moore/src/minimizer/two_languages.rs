//! What a [`Minimizer`] does with two languages.

use automata_core::{Automaton, Letter, MAX_STATES, Nfa};

use super::Minimizer;
use crate::compare::nfas::{self, Question};
use crate::compare::product::{Extent, Operation, Product, require_acceptor};
use crate::nfa::graph::Graph;
use crate::{Error, Form};

/// # Combining and comparing
impl Minimizer {
    /// The minimal acceptor of two languages combined, in O(n₁·n₂·k) time at worst. Letters are
    /// matched by number. By default it is complete if both inputs are, and otherwise trim.
    ///
    /// ```
    /// use moore::{Automaton, Minimizer, Operation, TransitionStructure};
    ///
    /// let multiples = |n: usize| -> Result<_, moore::Error> {
    ///     let cycle = TransitionStructure::from_table(n, 1, (1..n as u32).chain([0]).collect())?;
    ///     Ok(Automaton::acceptor(cycle, (0..n).map(|q| q == 0).collect())?)
    /// };
    /// let both = Minimizer::new().combine(Operation::Intersection, &multiples(4)?, &multiples(6)?)?;
    /// assert_eq!(both, multiples(12)?);
    /// # Ok::<(), moore::Error>(())
    /// ```
    ///
    /// # Errors
    /// If one is not an acceptor, or the product passes the memory limit or a state limit that was set.
    pub fn combine(
        &mut self,
        operation: Operation,
        left: &Automaton,
        right: &Automaton,
    ) -> Result<Automaton, Error> {
        let product = self.timed(|this| {
            Product::explore(
                [left, right],
                operation,
                Extent::Whole,
                this.state_limit,
                &this.budget(),
            )
        })?;
        let form = self.form_for(left.structure().is_complete() && right.structure().is_complete());
        self.minimal(&product.into_automaton(), form)
    }

    /// The minimal acceptor of the words that an acceptor rejects. O(n·k log n).
    ///
    /// # Errors
    /// If it is not an acceptor, and as [`Automaton::completed`].
    pub fn complement(&mut self, automaton: &Automaton) -> Result<Automaton, Error> {
        require_acceptor(automaton.kind())?;
        if !automaton.structure().is_complete() {
            self.budget()
                .check_table(automaton.state_count(), automaton.structure().letter_count())?;
        }
        let structure = automaton.completed()?.structure().clone();
        let rejects = structure
            .states()
            .map(|state| state.index() >= automaton.state_count() || !automaton.is_final(state));
        let finals = rejects.collect();
        let form = self.form_for(automaton.structure().is_complete());
        self.minimal(&Automaton::acceptor(structure, finals)?, form)
    }

    /// A shortest word that `left` accepts and `right` does not, or `None` if there is none.
    ///
    /// Letters are matched by number, and token kinds do not count. An antichain search takes turns with
    /// minimizing both, so this takes a small multiple of the quicker one's time, which is exponential at worst.
    ///
    /// # Errors
    /// If the search passes the memory limit, or a state limit that was set.
    pub fn word_outside(&mut self, left: &Nfa, right: &Nfa) -> Result<Option<Vec<Letter>>, Error> {
        self.answer(Question::Inclusion, [left, right].map(Graph::of_nfa))
    }

    /// A shortest word that just one of two NFAs accepts. Otherwise as [`word_outside`](Self::word_outside).
    ///
    /// # Errors
    /// As `word_outside`.
    pub fn nfa_counterexample(
        &mut self,
        left: &Nfa,
        right: &Nfa,
    ) -> Result<Option<Vec<Letter>>, Error> {
        self.answer(Question::Equivalence, [left, right].map(Graph::of_nfa))
    }

    pub(crate) fn answer(
        &mut self,
        question: Question,
        graphs: [Graph; 2],
    ) -> Result<Option<Vec<Letter>>, Error> {
        self.timed(|this| {
            nfas::answer(question, graphs, this.state_limit.unwrap_or(MAX_STATES), &this.budget())
        })
    }

    /// The form of the result for an NFA, which is never complete.
    #[cfg(feature = "formats")]
    pub(crate) fn form_for_nfa(&self) -> Form {
        if self.form == Form::LikeInput { Form::Trim } else { self.form }
    }

    /// The form of the result, for inputs that are complete or not.
    pub(crate) fn form_for(&self, is_complete: bool) -> Form {
        match self.form {
            Form::LikeInput if is_complete => Form::Complete,
            Form::LikeInput => Form::Trim,
            form => form,
        }
    }
}
