//! What a [`Minimizer`] does with two languages.

use automata_core::{Automaton, Letter, Nfa};

use super::Minimizer;
use crate::Error;
use crate::compare::nfas::{self, Question};
use crate::compare::product::{self, Operation};
use crate::nfa::graph::Graph;

/// # Combining and comparing
impl Minimizer {
    /// The minimal acceptor of two languages combined, in O(n₁·n₂·k) time at worst. Letters are
    /// matched by number. By default it is complete if both inputs are, and otherwise trim.
    /// A lexer counts as the set of the words that have a token: the result has no token kinds.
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
        let context = &mut self.context();
        let form =
            context.form_for(left.structure().is_complete() && right.structure().is_complete());
        product::combine(context, operation, [left, right], form)
    }

    /// The minimal acceptor of the words that an acceptor rejects. It has no token kinds. O(n·k log n).
    ///
    /// # Errors
    /// If it is not an acceptor, and as [`Automaton::completed`].
    pub fn complement(&mut self, automaton: &Automaton) -> Result<Automaton, Error> {
        let context = &mut self.context();
        let form = context.form_for(automaton.structure().is_complete());
        product::complement(context, automaton, form)
    }

    /// A shortest word that `left` accepts and `right` does not, or `None` if there is none.
    ///
    /// Letters are matched by number, and token kinds do not count. An antichain search takes turns with
    /// minimizing both, so this takes a small multiple of the quicker one's time, which is exponential at worst.
    ///
    /// # Errors
    /// If the search passes the memory limit, or a state limit that was set.
    pub fn word_outside(&mut self, left: &Nfa, right: &Nfa) -> Result<Option<Vec<Letter>>, Error> {
        nfas::answer(Question::Inclusion, [left, right].map(Graph::of_nfa), &self.context().budget)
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
        nfas::answer(
            Question::Equivalence,
            [left, right].map(Graph::of_nfa),
            &self.context().budget,
        )
    }
}
