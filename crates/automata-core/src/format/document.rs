//! An automaton with its names.

use std::borrow::Cow;

use super::draft::Numbering;
use super::{Symbol, weights};
use crate::raw::Labels;
use crate::{Automaton, Kind, Nfa, Output, StateId};

/// An automaton as a file has it.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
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

    pub(super) fn letter_count(&self) -> usize {
        match self {
            Self::Deterministic(automaton) => automaton.structure().letter_count(),
            Self::Nondeterministic(nfa) => nfa.letter_count(),
        }
    }
}

/// A machine with the names of its letters, outputs and states.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Document {
    pub(super) machine: Machine,
    /// In increasing order.
    pub(super) alphabet: Vec<Symbol>,
    /// The name of each output; with none, outputs go by their numbers. In an acceptor these are
    /// final weights in increasing order from output 1 on, and "" is no weight.
    pub(super) outputs: Vec<String>,
    pub(super) states: StateNames,
    pub(super) dialect: Dialect,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum StateNames {
    /// Each state goes by its own number.
    Unnamed,
    Numbers(Vec<u64>),
    /// All distinct.
    Text(Vec<String>),
}

impl StateNames {
    pub(super) fn name(&self, state: u32) -> Cow<'_, str> {
        match self {
            Self::Unnamed => state.to_string().into(),
            Self::Numbers(numbers) => numbers[state as usize].to_string().into(),
            Self::Text(names) => names[state as usize].as_str().into(),
        }
    }

    pub(super) fn find(&self, name: &str, states: usize) -> Option<u32> {
        let position = match self {
            Self::Unnamed => name.parse().ok().filter(|&state| state < states),
            Self::Numbers(numbers) => {
                name.parse().ok().and_then(|n: u64| numbers.iter().position(|&x| x == n))
            }
            Self::Text(names) => names.iter().position(|other| other == name),
        };
        position.map(|state| state as u32)
    }
}

/// How the source spelled things, so that its own tool reads what we write back.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Dialect {
    /// AT&T's empty word.
    pub(super) epsilon: Option<String>,
    /// Whether AT&T labels hold real spaces, as foma's do, and not `@_SPACE_@`.
    pub(super) bare_spaces: bool,
    /// Walnut's header.
    pub(super) tracks: Option<String>,
    pub(super) habits: Habits,
}

/// The part of a dialect that version 1 of the binary format has no room for.
#[derive(Clone, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Habits {
    /// Whether letters are named by Boolean formulas, as in Mata's `@NFA-bits`.
    pub(super) formulas: bool,
}

impl From<Automaton> for Document {
    /// Names the letters 1 to k.
    fn from(automaton: Automaton) -> Self {
        Self {
            alphabet: (1..=automaton.structure().letter_count())
                .map(|a| Symbol::plain(a.to_string()))
                .collect(),
            machine: Machine::Deterministic(automaton),
            outputs: Vec::new(),
            states: StateNames::Unnamed,
            dialect: Dialect::default(),
        }
    }
}

impl Document {
    /// The machine.
    pub fn machine(&self) -> &Machine {
        &self.machine
    }

    /// The name of each letter, in order.
    pub fn alphabet(&self) -> &[Symbol] {
        &self.alphabet
    }

    /// A state's name.
    ///
    /// # Panics
    /// May panic if the state does not exist.
    pub fn state_name(&self, state: StateId) -> Cow<'_, str> {
        self.states.name(state.get())
    }

    /// The state with this name. O(n).
    pub fn find_state(&self, name: &str) -> Option<StateId> {
        self.states.find(name, self.machine.state_count()).map(StateId::new)
    }

    /// An output's name. In an acceptor it is the final weight, or several with spaces between, or empty.
    pub fn output_name(&self, output: Output) -> Cow<'_, str> {
        match self.outputs.get(output.index()) {
            Some(name) => name.into(),
            None if self.machine.kind() == Kind::Acceptor && output.get() <= 1 => "".into(),
            None => output.to_string().into(),
        }
    }

    /// Like [`derive`](Self::derive), for a subset construction whose states stand for `subset`s of
    /// this document's. A state's output is the set of its members' final weights.
    ///
    /// # Panics
    /// As `derive`, or if a member does not exist.
    pub fn derive_subsets<I: Iterator<Item = StateId>>(
        &self,
        automaton: &Automaton,
        subset: impl Fn(StateId) -> I,
    ) -> Self {
        let (mut names, mut known) = (Numbering::default(), foldhash::HashMap::default());
        let mut number = |state: StateId| {
            let mut outputs: Vec<Output> = subset(state)
                .map(|member| self.machine.output(member))
                .filter(|output| output.get() != 0)
                .collect();
            outputs.sort_unstable();
            outputs.dedup();
            (!outputs.is_empty()).then(|| {
                *known.entry(outputs).or_insert_with_key(|outputs| {
                    let members: Vec<_> =
                        outputs.iter().map(|&output| self.output_name(output)).collect();
                    names.number(weights::union(members.iter().map(AsRef::as_ref)))
                })
            })
        };
        let numbers: Vec<Option<u32>> = automaton.structure.states().map(&mut number).collect();
        let (mut outputs, ranks) = names.sorted(|x, y| weights::by_least(x, y));
        outputs.insert(0, String::new());
        let labels = Labels::tokens(
            numbers
                .iter()
                .map(|number| number.map_or(0, |number| ranks[number as usize] + 1))
                .collect(),
        );
        Self {
            outputs,
            ..self.derive(Automaton { structure: automaton.structure.clone(), labels })
        }
    }

    /// A document for an automaton made from this one, such as its minimal automaton. Letters and
    /// outputs keep their names, and states go by their numbers.
    ///
    /// # Panics
    /// If the automaton has another kind or another number of letters.
    pub fn derive(&self, automaton: Automaton) -> Self {
        assert_eq!(
            (automaton.kind(), automaton.structure().letter_count()),
            (self.machine.kind(), self.alphabet.len())
        );
        Self {
            machine: Machine::Deterministic(automaton),
            alphabet: self.alphabet.clone(),
            outputs: self.outputs.clone(),
            states: StateNames::Unnamed,
            dialect: self.dialect.clone(),
        }
    }
}
