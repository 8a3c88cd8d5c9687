//! Deterministic automata: acceptors, Moore machines and Mealy machines.

use std::fmt;

use crate::arrays::{self, Labels};
use crate::error::{Cause, check_length};
use crate::{Error, Letter, Output, StateId, TransitionStructure};

/// What an automaton computes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// It accepts or rejects a word. A missing transition rejects, just as a dead state does.
    Acceptor,
    /// Each state has an output. A missing transition differs from every present one.
    Moore,
    /// Each transition has an output. A missing transition differs from every present one.
    Mealy,
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Acceptor => "acceptor",
            Self::Moore => "moore",
            Self::Mealy => "mealy",
        })
    }
}

/// A deterministic automaton: a [`TransitionStructure`] with final states or outputs.
///
/// Equality compares numberings. For two minimal automata with the same number of letters, both trim or
/// both complete, it compares behaviour.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Automaton {
    pub(crate) structure: TransitionStructure,
    pub(crate) labels: Labels,
}

fn numbers(outputs: Vec<Output>) -> Vec<u32> {
    outputs.into_iter().map(Output::get).collect()
}

impl Automaton {
    /// An acceptor, from one flag for each state.
    ///
    /// # Errors
    /// If `finals` has the wrong length.
    #[inline]
    pub fn acceptor(structure: TransitionStructure, finals: Vec<bool>) -> Result<Self, Error> {
        Self::new(structure, Labels::Finals(finals))
    }

    /// An acceptor whose final states come in kinds, such as a lexer's tokens. Output 0 rejects.
    /// Minimization never merges states of different kinds.
    ///
    /// # Errors
    /// If there is not one token for each state.
    pub fn lexer(structure: TransitionStructure, tokens: Vec<Output>) -> Result<Self, Error> {
        Self::new(structure, Labels::tokens(numbers(tokens)))
    }

    /// A Moore machine, from one output for each state. The outputs can be any initial partition.
    ///
    /// # Errors
    /// If `outputs` has the wrong length.
    pub fn moore(structure: TransitionStructure, outputs: Vec<Output>) -> Result<Self, Error> {
        Self::new(structure, Labels::Moore(numbers(outputs)))
    }

    /// A Mealy machine, from one output for each of [`TransitionStructure::transitions`], in that order: by
    /// source and then by letter. For a list in any order, use [`mealy_from_transitions`](Self::mealy_from_transitions).
    ///
    /// # Errors
    /// If `outputs` has the wrong length.
    pub fn mealy(structure: TransitionStructure, outputs: Vec<Output>) -> Result<Self, Error> {
        Self::new(structure, Labels::Mealy(numbers(outputs)))
    }

    /// A Mealy machine from `(source, letter, output, target)` in any order. The initial state is 0, and a
    /// repeated transition counts once. Takes O(n + m log k) time.
    ///
    /// ```
    /// # use moore::{Automaton, Output};
    /// let machine = Automaton::mealy_from_transitions(2, 1, [(1, 0, 7, 0), (0, 0, 5, 1)])?;
    /// assert_eq!(machine.transition_output(1.into(), 0.into()), Some(Output::new(7)));
    /// # Ok::<(), moore::BuildError>(())
    /// ```
    ///
    /// # Errors
    /// As [`TransitionStructure::from_transitions`], and if a state has two outputs for one letter.
    pub fn mealy_from_transitions(
        states: usize,
        letters: usize,
        transitions: impl IntoIterator<Item = (u32, u32, u32, u32)>,
    ) -> Result<Self, Error> {
        let mut transitions = Vec::from_iter(transitions);
        transitions.sort_unstable();
        transitions.dedup();
        if let Some(&[(state, letter, ..), _]) =
            transitions.windows(2).find(|pair| (pair[0].0, pair[0].1) == (pair[1].0, pair[1].1))
        {
            return Err(Cause::NotDeterministic { state, letter }.into());
        }
        let arcs = transitions.iter().map(|&(source, letter, _, target)| (source, letter, target));
        let structure = TransitionStructure::from_transitions(states, letters, arcs)?;
        Self::new(
            structure,
            Labels::Mealy(transitions.iter().map(|&(_, _, output, _)| output).collect()),
        )
    }

    #[inline]
    pub(crate) fn new(structure: TransitionStructure, labels: Labels) -> Result<Self, Error> {
        let states = structure.state_count();
        match &labels {
            Labels::Finals(finals) => check_length("final flags", states, finals.len())?,
            Labels::Tokens(outputs) | Labels::Moore(outputs) => {
                check_length("state outputs", states, outputs.len())?;
            }
            Labels::Mealy(outputs) => {
                check_length("transition outputs", structure.transition_count(), outputs.len())?;
            }
        }
        Ok(Self { structure, labels })
    }

    /// The states and transitions.
    #[inline]
    pub fn structure(&self) -> &TransitionStructure {
        &self.structure
    }

    /// The number of states.
    #[inline]
    pub fn state_count(&self) -> usize {
        self.structure.state_count()
    }

    /// Whether this is an acceptor, a Moore machine or a Mealy machine.
    #[inline]
    pub fn kind(&self) -> Kind {
        match self.labels {
            Labels::Finals(_) | Labels::Tokens(_) => Kind::Acceptor,
            Labels::Moore(_) => Kind::Moore,
            Labels::Mealy(_) => Kind::Mealy,
        }
    }

    /// A state's output: 0 or 1 in a plain acceptor, and always 0 in a Mealy machine.
    ///
    /// # Panics
    /// May panic if the state does not exist.
    #[inline]
    pub fn output(&self, state: StateId) -> Output {
        Output::new(match &self.labels {
            Labels::Finals(finals) => finals[state.index()].into(),
            Labels::Tokens(outputs) | Labels::Moore(outputs) => outputs[state.index()],
            Labels::Mealy(_) => 0,
        })
    }

    /// Whether this is an acceptor and the state is final.
    ///
    /// # Panics
    /// May panic if the state does not exist.
    #[inline]
    pub fn is_final(&self, state: StateId) -> bool {
        self.kind() == Kind::Acceptor && self.output(state).get() != 0
    }

    /// A transition's output, if this is a Mealy machine and the transition exists.
    #[inline]
    pub fn transition_output(&self, state: StateId, letter: Letter) -> Option<Output> {
        let Labels::Mealy(outputs) = &self.labels else { return None };
        Some(Output::new(outputs[self.structure.rows.slot(state.index(), letter.get())?]))
    }

    /// Whether the word leads from the initial state to a final one.
    pub fn accepts(&self, word: impl IntoIterator<Item = Letter>) -> bool {
        self.structure.run(word).is_some_and(|state| self.is_final(state))
    }

    /// Returns the automaton with every missing transition sent to a new, last, non-final state.
    /// A complete automaton is returned unchanged. O(n·k).
    ///
    /// # Errors
    /// If the table would be too large, or this is a partial Moore or Mealy machine.
    pub fn completed(&self) -> Result<Self, Error> {
        if self.structure.is_complete() {
            return Ok(self.clone());
        }
        let mut labels = self.labels.clone();
        match &mut labels {
            Labels::Finals(finals) => finals.push(false),
            Labels::Tokens(tokens) => tokens.push(0),
            Labels::Moore(_) | Labels::Mealy(_) => return Err(Cause::NoSink.into()),
        }
        let rows = &self.structure.rows;
        let len = arrays::table_len(rows.state_count + 1, rows.letter_count)?;
        // A small sparse input can ask for a huge table, so running out of memory is an error.
        if Vec::<u32>::new().try_reserve_exact(len).is_err() {
            return Err(Cause::OutOfMemory { bytes: 4 * len as u128 }.into());
        }
        let structure = TransitionStructure::new(rows.with_sink());
        Ok(Self { structure: structure.with_initial(self.structure.initial)?, labels })
    }
}
