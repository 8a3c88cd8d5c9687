//! An automaton by numbers, deterministic or not.

use crate::{Automaton, Kind, Nfa, Output, StateId};

/// An automaton as a file has it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Machine {
    /// One initial state, no empty-word move, and at most one target for each state and letter.
    Deterministic(Automaton),
    /// Any other acceptor.
    Nondeterministic(Nfa),
}

impl Machine {
    /// What the machine computes.
    pub fn kind(&self) -> Kind {
        match self {
            Self::Deterministic(automaton) => automaton.kind(),
            Self::Nondeterministic(_) => Kind::Acceptor,
        }
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        match self {
            Self::Deterministic(automaton) => automaton.state_count(),
            Self::Nondeterministic(nfa) => nfa.state_count(),
        }
    }

    /// The number of transitions.
    pub fn transition_count(&self) -> usize {
        match self {
            Self::Deterministic(automaton) => automaton.structure().transition_count(),
            Self::Nondeterministic(nfa) => nfa.transitions().len(),
        }
    }

    /// The initial states.
    pub fn initial_states(&self) -> Vec<StateId> {
        match self {
            Self::Deterministic(automaton) => vec![automaton.structure().initial()],
            Self::Nondeterministic(nfa) => nfa.initial_states().to_vec(),
        }
    }

    /// A state's output, as [`Automaton::output`] gives it.
    ///
    /// # Panics
    /// May panic if the state does not exist.
    #[inline]
    pub fn output(&self, state: StateId) -> Output {
        match self {
            Self::Deterministic(automaton) => automaton.output(state),
            Self::Nondeterministic(nfa) => nfa.output(state),
        }
    }

    pub(crate) fn letter_count(&self) -> usize {
        match self {
            Self::Deterministic(automaton) => automaton.structure().letter_count(),
            Self::Nondeterministic(nfa) => nfa.letter_count(),
        }
    }
}
