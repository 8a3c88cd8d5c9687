//! An automaton with its names.

use std::borrow::Cow;

use super::dialect::{Dialect, Semantics};
use super::draft::{EPSILON, Numbering};
use super::error::quoted;
use super::view::View;
use super::{FormatError, Symbol, weights};
use crate::raw::Labels;
use crate::{Automaton, Kind, Letter, Nfa, Output, StateId};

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

    /// What a reader of the file would call a state: a DOT node's label, or else its name.
    ///
    /// # Panics
    /// May panic if the state does not exist.
    pub fn state_label(&self, state: StateId) -> Cow<'_, str> {
        let labels = self.dialect.hints.state_labels.as_ref();
        labels
            .map_or_else(|| self.state_name(state), |labels| labels[state.index()].as_str().into())
    }

    /// The state with this name, or else with this label. O(n).
    pub fn find_state(&self, name: &str) -> Option<StateId> {
        let named = self.states.find(name, self.machine.state_count());
        named.or_else(|| self.dialect.find_label(name)).map(StateId::new)
    }

    /// The states, in the order in which the file describes them.
    pub fn states_in_file_order(&self) -> Vec<StateId> {
        match &self.dialect.hints.file_order {
            Some(order) => order.iter().copied().map(StateId::new).collect(),
            None => (0..self.machine.state_count() as u32).map(StateId::new).collect(),
        }
    }

    /// The same document with a name for each state, in order.
    ///
    /// # Errors
    /// If there is not one name for each state, or two are the same.
    pub fn with_state_names(mut self, names: Vec<String>) -> Result<Self, FormatError> {
        let distinct: foldhash::HashSet<&String> = names.iter().collect();
        let states = self.machine.state_count();
        if [names.len(), distinct.len()] != [states; 2] {
            return Err(FormatError::new(format!(
                "expected {states} distinct state names, found {}",
                distinct.len()
            )));
        }
        (self.states, self.dialect.hints.state_labels) = (StateNames::Text(names), None);
        Ok(self)
    }

    /// Why the machine is not deterministic, with a state and a letter, if it is not. O(n + m log k).
    pub fn nondeterminism(&self) -> Option<String> {
        let Machine::Nondeterministic(nfa) = &self.machine else { return None };
        let name = |state: StateId| quoted(&self.state_label(state));
        // Readers list transitions in order, and only an unusual file needs them sorted.
        let mut arcs = Cow::Borrowed(nfa.transitions());
        if !arcs
            .is_sorted_by_key(|&(source, letter, _)| (source, letter.map_or(EPSILON, Letter::get)))
        {
            arcs.to_mut().sort_unstable();
        }
        let choice = arcs
            .chunk_by(|x, y| (x.0, x.1) == (y.0, y.1))
            .find(|arcs| arcs.len() > 1 || arcs[0].1.is_none());
        Some(match (choice.map(|arcs| arcs[0]), nfa.initial_states()) {
            (Some((state, Some(letter), _)), _) => {
                format!(
                    "state {} has several transitions on {}",
                    name(state),
                    quoted(&self.alphabet[letter.index()].to_string())
                )
            }
            (Some((state, None, _)), _) => {
                format!("state {} has a move on the empty word", name(state))
            }
            (None, &[first, second, ..]) => {
                format!("states {} and {} are both initial", name(first), name(second))
            }
            (None, _) => "it is stored as an NFA".to_owned(),
        })
    }

    /// The only initial state, if no transition leaves it although the machine has some.
    pub(super) fn stranded_start(&self) -> Option<StateId> {
        let [state] = self.machine.initial_states()[..] else { return None };
        let can_leave = match &self.machine {
            Machine::Deterministic(automaton) => {
                automaton.structure().transitions_from(state).len() > 0
            }
            Machine::Nondeterministic(nfa) => nfa.transitions().iter().any(|arc| arc.0 == state),
        };
        (!can_leave && self.machine.transition_count() > 0).then_some(state)
    }

    /// What the file leaves open about the machine's meaning.
    #[doc(hidden)]
    pub fn semantics(&self) -> Semantics {
        let Dialect { tracks, habits, hints, .. } = &self.dialect;
        let is_partial_acceptor = matches!(&self.machine, Machine::Deterministic(automaton)
            if automaton.kind() == Kind::Acceptor && !automaton.structure().is_complete());
        Semantics {
            may_be_sequence: tracks.is_some() && !hints.kind_was_given && is_partial_acceptor,
            has_tracks: tracks.is_some(),
            is_log: habits.compiled.as_ref().map(|compiled| compiled.is_log),
            zero_may_be_epsilon: hints.zero_may_be_epsilon,
        }
    }

    /// Whether any transition or final state has a weight, or any transition two labels.
    pub fn is_transducer(&self) -> bool {
        let has_weight = |&output: &Output| !self.output_name(output).is_empty();
        let may_have_weights =
            self.outputs.is_empty() || self.outputs.iter().any(|name| !name.is_empty());
        self.machine.kind() == Kind::Acceptor
            && (self.alphabet.iter().any(|symbol| !symbol.is_plain())
                || may_have_weights && View::new(self).used_outputs().iter().any(has_weight))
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

    /// As [`derive`](Self::derive), for an acceptor with no final weights, whatever this one has.
    #[doc(hidden)]
    pub fn derive_acceptor(&self, automaton: Automaton) -> Self {
        Self { outputs: Vec::new(), ..self.derive(automaton) }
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
            dialect: self.dialect.for_new_states(),
        }
    }
}
