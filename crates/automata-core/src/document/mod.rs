//! An automaton with names, and what its letters mean. Nothing here knows a file format.

mod align;
mod alphabet;
mod builder;
mod characters;
mod conventions;
mod draft;

mod flags;
mod lexer;
mod machine;

mod names;
mod notes;
mod output;
mod rebuild;
mod resolve;
mod seam;
mod sets;
mod symbol;
mod texts;
pub(crate) mod twins;
pub(crate) mod valuations;
mod view;
mod weight;
mod wildcards;

use std::borrow::Cow;
use std::sync::Arc;

pub use self::align::{align, align_if_needed};
pub use self::alphabet::{Alphabet, Label, NameId};
pub use self::builder::DocumentBuilder;
pub use self::characters::{CharSet, LETTER_ORDER, letter_rank, only_character, parse_alphabet};
#[cfg(feature = "patterns")]
pub(crate) use self::characters::{ECMASCRIPT_CLASSES, PYTHON_CLASSES, look_up};
pub(crate) use self::characters::{Notation, Refinement, parse_class};
pub use self::conventions::Conventions;
pub(crate) use self::conventions::{Hints, LabelNames, Listing};
pub(crate) use self::draft::{Draft, Expansion, Numbering};
pub use self::flags::FlagOperation;
pub use self::lexer::{NO_RULE, lexer_document};
pub use self::machine::Machine;
pub(crate) use self::names::{Names, StateNames};
pub use self::notes::{Note, NoteKind, Notes};
pub(crate) use self::output::OutputName;
pub use self::rebuild::{Epsilon, Rebuilder};
pub use self::resolve::Inputs;
pub use self::seam::{Letters, Seam};
pub use self::symbol::Symbol;
pub(crate) use self::symbol::by_name;
pub(crate) use self::texts::Texts;
use self::view::Index;
pub use self::view::Outgoing;
pub(crate) use self::view::View;
pub use self::weight::{Semiring, Weight};
pub(crate) use crate::messages::error::FormatError;
pub(crate) use crate::messages::error::{Fault, Spot};
pub(crate) use crate::messages::message::quoted;
pub(crate) use crate::messages::message::{Advice, Message, Setting};
use crate::raw::{Labels, NONE};
use crate::{Automaton, Kind, Letter, Output, StateId};

/// The letter of an empty-word move.
pub(crate) const EPSILON: u32 = NONE;

/// A range of up to this many characters counts as spelled out.
pub(crate) const SHORT_RANGE: usize = 256;

/// How deep subgraphs, formulas and patterns may nest.
pub(crate) const MAX_DEPTH: usize = 200;

/// How many transitions the wildcards, ranges and node sets of one file may stand for.
pub(crate) const MAX_EXPANSION: usize = 20_000_000;

/// A machine with the names of its letters, outputs and states.
///
/// Equality compares those, and the semiring. How the source spelled things does not count.
#[derive(Clone, Debug)]
pub struct Document {
    pub(crate) machine: Machine,
    /// In increasing order.
    pub(crate) alphabet: Arc<Alphabet>,
    /// With none, outputs go by their numbers. An acceptor's are in increasing order from 1 on.
    pub(crate) outputs: Arc<[OutputName]>,
    pub(crate) states: StateNames,
    pub(crate) conventions: Conventions,
    pub(crate) hints: Hints,
    pub(crate) listing: Listing,
    index: Index,
}

impl PartialEq for Document {
    fn eq(&self, other: &Self) -> bool {
        (&self.machine, &self.states, self.conventions.semiring)
            == (&other.machine, &other.states, other.conventions.semiring)
            && self.is_aligned_with(other)
    }
}

impl Eq for Document {}

impl From<Automaton> for Document {
    /// Names the letters 1 to k.
    fn from(automaton: Automaton) -> Self {
        let mut alphabet = Alphabet::default();
        let label =
            |letter: usize| Label::plain(alphabet.intern(itoa::Buffer::new().format(letter)));
        alphabet.labels = (1..=automaton.structure().letter_count()).map(label).collect();
        Self::new(Machine::Deterministic(automaton), alphabet, Vec::new())
    }
}

impl Document {
    pub(crate) fn new(machine: Machine, alphabet: Alphabet, outputs: Vec<OutputName>) -> Self {
        let (conventions, hints, listing, index) = Default::default();
        let alphabet = alphabet.into();
        let outputs = outputs.into();
        Self {
            machine,
            alphabet,
            outputs,
            states: StateNames::Unnamed,
            conventions,
            hints,
            listing,
            index,
        }
    }

    /// The machine.
    pub fn machine(&self) -> &Machine {
        &self.machine
    }

    /// The name of each letter, in order. The first call makes them.
    pub fn alphabet(&self) -> &[Symbol] {
        self.alphabet.symbols()
    }

    /// The semiring of its weights, if the file or [`ReadOptions`](crate::format::ReadOptions) named one.
    pub fn semiring(&self) -> Option<Semiring> {
        self.conventions.semiring
    }

    /// Whether [`align`] would have nothing to do.
    fn is_aligned_with(&self, other: &Self) -> bool {
        (self.machine.kind(), &self.alphabet, &self.outputs)
            == (other.machine.kind(), &other.alphabet, &other.outputs)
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
        let labels = self.listing.labels.as_ref();
        labels
            .map_or_else(|| self.state_name(state), |labels| labels[state.index()].as_str().into())
    }

    /// The state with this name, or else with this label. The first call makes an index.
    pub fn find_state(&self, name: &str) -> Option<StateId> {
        let named = match &self.states {
            StateNames::Unnamed => self.states.find(name, self.machine.state_count()),
            StateNames::Numbers(_) => self
                .named_states()
                .get(&name.parse::<u64>().map_or(name.into(), |n| n.to_string()))
                .copied(),
            StateNames::Text(_) => self.named_states().get(name).copied(),
        };
        named.map(StateId::new)
    }

    /// The states, in the order in which the file describes them.
    pub fn states_in_file_order(&self) -> Vec<StateId> {
        match &self.listing.order {
            Some(order) => order.iter().copied().map(StateId::new).collect(),
            None => (0..self.machine.state_count() as u32).map(StateId::new).collect(),
        }
    }

    /// Gives each state a name, in order.
    ///
    /// # Errors
    /// If there is not one name for each state, or two are the same.
    pub fn with_state_names(mut self, names: Vec<String>) -> Result<Self, FormatError> {
        let distinct: foldhash::HashSet<&String> = names.iter().collect();
        let states = self.machine.state_count();
        if [names.len(), distinct.len()] != [states; 2] {
            return Err(FormatError::invalid(format!(
                "expected {states} distinct state names, found {}",
                distinct.len()
            )));
        }
        self.states = StateNames::Text(names);
        self.listing.labels = None;
        self.index = Index::default();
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
                    quoted(&self.alphabet.text(self.alphabet.labels[letter.index()]))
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
    pub(crate) fn stranded_start(&self) -> Option<StateId> {
        let [state] = self.machine.initial_states()[..] else { return None };
        let can_leave = match &self.machine {
            Machine::Deterministic(automaton) => {
                automaton.structure().transitions_from(state).len() > 0
            }
            Machine::Nondeterministic(nfa) => nfa.transitions().iter().any(|arc| arc.0 == state),
        };
        (!can_leave && self.machine.transition_count() > 0).then_some(state)
    }

    /// Whether any transition or final state has a weight, or any transition two labels.
    pub fn is_transducer(&self) -> bool {
        self.machine.kind() == Kind::Acceptor
            && (self.alphabet.labels.iter().any(|label| !label.is_plain())
                || self.alphabet.has_pairs()
                || self.has_final_weights())
    }

    /// Whether it has one initial state, and no state has two transitions that read the same. As to
    /// OpenFst's `fstinfo`, the empty word counts as a letter here. O(n + m).
    pub fn is_input_deterministic(&self) -> bool {
        let mut last_reader = vec![NONE; self.alphabet.names().len()];
        let mut is_first = |state: u32, letter: u32| {
            let input = self.alphabet.label(letter).input;
            std::mem::replace(&mut last_reader[input.0 as usize], state) != state
        };
        let mut states = 0..self.machine.state_count() as u32;
        self.machine.initial_states().len() == 1
            && states.all(|state| self.moves(state).all(|arc| is_first(state, arc.letter)))
    }

    /// Whether this is an acceptor in which some state has a final weight.
    pub fn has_final_weights(&self) -> bool {
        let is_weighty =
            |output: u32| !matches!(*self.final_weights(output.into()), [] | [Weight::ZERO]);
        self.machine.kind() == Kind::Acceptor
            && (self.outputs.is_empty() || (0..self.outputs.len() as u32).any(is_weighty))
            && (0..self.machine.state_count() as u32)
                .any(|q| is_weighty(self.machine.output(q.into()).get()))
    }

    /// Whether some state may have several final weights, as one that stands for a subset can.
    pub fn has_several_final_weights(&self) -> bool {
        self.outputs
            .iter()
            .any(|output| matches!(output, OutputName::Weights(weights) if weights.len() > 1))
    }

    /// The weights behind an acceptor's output, in decreasing order. Output 0 has none.
    pub(crate) fn final_weights(&self, output: Output) -> Cow<'_, [Weight]> {
        match (self.outputs.get(output.index()), output.get()) {
            (Some(OutputName::Weights(weights)), _) => weights.into(),
            (_, flag @ (0 | 1)) => [Weight::ZERO][..flag as usize].into(),
            (_, token) => vec![Weight::new(token.into())].into(),
        }
    }

    /// An output's name. In an acceptor it is the final weight, or several with spaces between, or empty.
    pub fn output_name(&self, output: Output) -> Cow<'_, str> {
        match self.outputs.get(output.index()) {
            Some(name) => name.text(),
            None if self.machine.kind() == Kind::Acceptor && output.get() <= 1 => "".into(),
            None => output.to_string().into(),
        }
    }

    /// Like [`derive`](Self::derive), for a subset construction whose states stand for `subset`s of
    /// this document's. A state's output is the set of its members' final weights, or the least
    /// of them if the semiring is known to be tropical.
    ///
    /// # Panics
    /// As `derive`, or if a member does not exist.
    pub fn derive_subsets<I: Iterator<Item = StateId>>(
        &self,
        automaton: &Automaton,
        subset: impl Fn(StateId) -> I,
    ) -> Self {
        let mut names = Numbering::default();
        let mut known = foldhash::HashMap::default();
        let mut number = |state: StateId| {
            let mut outputs: Vec<Output> = subset(state)
                .map(|member| self.machine.output(member))
                .filter(|output| output.get() != 0)
                .collect();
            outputs.sort_unstable();
            outputs.dedup();
            (!outputs.is_empty()).then(|| {
                *known.entry(outputs).or_insert_with_key(|outputs| {
                    let weights =
                        outputs.iter().flat_map(|&output| self.final_weights(output).into_owned());
                    let is_tropical = self.conventions.semiring == Some(Semiring::Tropical);
                    let least = || weights.clone().min_by(|x, y| x.value().total_cmp(&y.value()));
                    names.number(if is_tropical {
                        OutputName::of_weights(least())
                    } else {
                        OutputName::of_weights(weights)
                    })
                })
            })
        };
        let numbers: Vec<Option<u32>> = automaton.structure.states().map(&mut number).collect();
        let (mut outputs, ranks) = names.sorted(OutputName::order);
        outputs.insert(0, OutputName::Weights(Vec::new()));
        let labels = Labels::tokens(
            numbers
                .iter()
                .map(|number| number.map_or(0, |number| ranks[number as usize] + 1))
                .collect(),
        );
        let automaton = Automaton { structure: automaton.structure.clone(), labels };
        Self { outputs: outputs.into(), ..self.derive(automaton) }
    }

    /// A document for an automaton made from this one, such as its minimal automaton. Letters and
    /// outputs keep their names, and states go by their numbers.
    ///
    /// # Panics
    /// If the automaton has another kind or another number of letters.
    pub fn derive(&self, automaton: Automaton) -> Self {
        self.with_machine(Machine::Deterministic(automaton))
    }

    fn with_machine(&self, machine: Machine) -> Self {
        assert_eq!(machine.kind(), self.machine.kind());
        assert_eq!(machine.letter_count(), self.alphabet.labels.len());
        Self {
            machine,
            alphabet: self.alphabet.clone(),
            outputs: self.outputs.clone(),
            states: StateNames::Unnamed,
            conventions: self.conventions.clone(),
            hints: self.hints.clone(),
            listing: Listing::default(),
            index: Index::default(),
        }
    }
}
