//! The subset construction, under a limit.

use automata_core::{Automaton, Nfa, StateId};

use super::alphabet::Alphabet;
use super::graph::Graph;
use super::subsets::{Construction, Sets};
use crate::Error;
use crate::work::budget::Budget;
use crate::work::meter::Meter;

/// The most states in the minimal automaton of an NFA, unless a [`Minimizer`](crate::Minimizer) is
/// told otherwise.
pub const DEFAULT_STATE_LIMIT: usize = 4_000_000;

/// A deterministic acceptor whose states are sets of an [`Nfa`]'s states.
#[derive(Clone, Debug)]
pub struct Determinized {
    automaton: Automaton,
    subsets: Sets,
}

impl Determinized {
    /// The acceptor. It is in canonical numbering, and has no transition to the empty set.
    pub fn automaton(&self) -> &Automaton {
        &self.automaton
    }

    /// The acceptor, by value.
    pub fn into_automaton(self) -> Automaton {
        self.automaton
    }

    /// The NFA's states that a state stands for, in order.
    ///
    /// # Panics
    /// If the state does not exist.
    pub fn subset(&self, state: StateId) -> impl ExactSizeIterator<Item = StateId> {
        let mut members = Vec::new();
        self.subsets.read(state.get(), &mut members);
        members.sort_unstable();
        members.into_iter().map(StateId::new)
    }
}

/// A deterministic acceptor for an NFA's language, from its reachable subsets.
///
/// # Errors
/// If it has more than `state_limit` states, or does not fit in the memory available.
/// [`Minimizer::determinize`](crate::Minimizer::determinize) has more options.
pub fn determinize(nfa: &Nfa, state_limit: usize) -> Result<Determinized, Error> {
    within(nfa, state_limit, &Budget::default())
}

pub(crate) fn within(nfa: &Nfa, limit: usize, budget: &Budget<'_>) -> Result<Determinized, Error> {
    let (graph, alphabet) = Alphabet::merge(Graph::of_nfa(nfa));
    let meter = Meter::default();
    let (automaton, subsets) =
        budget.run(&meter, Construction::new(&graph, limit).automaton(&meter))?;
    budget.check(8 * alphabet.expanded_len(&automaton) + subsets.bytes())?;
    Ok(Determinized { automaton: alphabet.expand(automaton)?, subsets })
}
