//! What a minimization returns.

use automata_core::raw::NONE;
use automata_core::{Automaton, StateId};

use super::tiny;
use crate::{Algorithm, Strategy};

/// A minimal automaton, with the way from the input to it.
#[derive(Clone, Debug)]
pub struct Minimized {
    pub(crate) automaton: Automaton,
    pub(crate) input_states: usize,
    pub(crate) map: StateMap,
    pub(crate) algorithm: Algorithm,
    pub(crate) rounds: Option<Rounds>,
    pub(crate) transitions_read: Option<u64>,
}

/// The way from an input state to its output state.
#[derive(Clone, Debug)]
pub(crate) enum StateMap {
    /// Renumberings that are applied in turn, and may give `NONE`. They are not composed in advance,
    /// since most callers never ask.
    Steps(Vec<Vec<u32>>),
    Tiny([u8; tiny::ROOM]),
}

impl Minimized {
    /// The minimal automaton, in canonical numbering.
    pub fn automaton(&self) -> &Automaton {
        &self.automaton
    }

    /// The minimal automaton, by value.
    pub fn into_automaton(self) -> Automaton {
        self.automaton
    }

    /// The state that an input state became, unless it was unreachable or trimmed. O(1).
    pub fn state_of(&self, input: StateId) -> Option<StateId> {
        if input.index() >= self.input_states {
            return None;
        }
        let input = input.get();
        let step =
            |state: u32, map: &Vec<u32>| Some(map[state as usize]).filter(|&next| next != NONE);
        let image = match &self.map {
            StateMap::Steps(maps) => maps.iter().try_fold(input, step),
            StateMap::Tiny(map) => {
                Some(map[input as usize]).filter(|&image| image != tiny::DROPPED).map(u32::from)
            }
        };
        image.map(StateId::new)
    }

    /// The algorithm that ran, which is never [`Algorithm::Auto`].
    pub fn algorithm(&self) -> Algorithm {
        self.algorithm
    }

    /// How many transitions the refinement read, if the algorithm was Moore's or Hopcroft's.
    ///
    /// This measures work as a clock cannot: it is the same on every machine. A pass over some
    /// states counts their whole rows, and a later release may read fewer.
    pub fn transitions_read(&self) -> Option<u64> {
        self.transitions_read
    }

    /// The rounds, if the algorithm was Moore's and [counted them](crate::Minimizer::count_iterations).
    pub fn rounds(&self) -> Option<&Rounds> {
        self.rounds.as_ref()
    }
}

/// How an NFA was minimized. See [`Minimizer::last_nfa_run`](crate::Minimizer::last_nfa_run).
#[derive(Clone, Debug)]
pub struct NfaRun {
    pub(crate) strategy: Strategy,
    pub(crate) algorithm: Algorithm,
    pub(crate) rounds: Option<Rounds>,
}

impl NfaRun {
    /// The strategy that won.
    pub fn strategy(&self) -> Strategy {
        self.strategy
    }

    /// The algorithm that minimized the NFA's subset automaton. If that automaton was never built,
    /// this is [`Algorithm::Brzozowski`] after double reversal, and otherwise [`Algorithm::Auto`].
    pub fn algorithm(&self) -> Algorithm {
        self.algorithm
    }

    /// The rounds on the subset automaton, if the algorithm was Moore's.
    pub fn rounds(&self) -> Option<&Rounds> {
        self.rounds.as_ref()
    }
}

/// How Moore's algorithm runs on an automaton's accessible part, completed with a sink if partial.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rounds {
    pub(crate) iterations: usize,
    pub(crate) state_count: usize,
    pub(crate) class_count: usize,
    pub(crate) class_counts: Option<Vec<usize>>,
}

impl Rounds {
    /// The passes of the main loop, counting the last, which changes nothing.
    ///
    /// This is 0 if all states have the same output. Otherwise it is 1 more than the first round
    /// whose partition is stable.
    pub fn iterations(&self) -> usize {
        self.iterations
    }

    /// The number of classes at the end.
    pub fn class_count(&self) -> usize {
        self.class_count
    }

    /// Whether every class is a single state.
    pub fn is_minimal(&self) -> bool {
        self.class_count == self.state_count
    }

    /// If a trace was asked for: the number of classes at the start, and after each iteration.
    pub fn class_counts(&self) -> Option<&[usize]> {
        self.class_counts.as_deref()
    }
}
