//! What every writer needs to know of a document, deterministic or not.

use std::borrow::Cow;
use std::ops::{Deref, Range, RangeInclusive};

use std::sync::OnceLock;

use super::{Document, EPSILON, Machine, StateNames};
use crate::raw::{self, Labels};
use crate::{Automaton, Kind, Output, StateId};

pub(crate) struct View<'a> {
    document: &'a Document,
    nfa_rows: &'a NfaRows,
}

/// An NFA's row starts, and its (letter, target) pairs in order.
type NfaRows = (Vec<u32>, Vec<(u32, u32)>);

/// What is worked out from a document when it is first needed.
#[derive(Clone, Debug, Default)]
pub(super) struct Index {
    nfa_rows: OnceLock<NfaRows>,
    /// The state of each name, and of each label that is no name.
    states: OnceLock<foldhash::HashMap<String, u32>>,
}

impl Document {
    pub(super) fn named_states(&self) -> &foldhash::HashMap<String, u32> {
        self.index.states.get_or_init(|| {
            let labels =
                self.listing.labels.iter().flat_map(|labels| labels.iter().cloned().zip(0..));
            let names = (0..self.machine.state_count() as u32)
                .map(|q| (self.states.name(q).into_owned(), q));
            labels.chain(names).collect()
        })
    }
}

/// A transition. Its letter may be `EPSILON`, and its output matters in a Mealy machine alone.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Outgoing {
    pub letter: u32,
    pub target: u32,
    pub output: Output,
}

impl Deref for View<'_> {
    type Target = Document;

    fn deref(&self) -> &Document {
        self.document
    }
}

impl<'a> View<'a> {
    #[inline]
    pub(crate) fn new(document: &'a Document) -> Self {
        Self {
            document,
            nfa_rows: document.index.nfa_rows.get_or_init(|| Self::nfa_rows(document)),
        }
    }

    fn nfa_rows(document: &Document) -> NfaRows {
        let Machine::Nondeterministic(nfa) = &document.machine else { return NfaRows::default() };
        let (starts, mut arcs) = raw::bucket(nfa.state_count(), || {
            nfa.transitions()
                .iter()
                .map(|(p, a, q)| (p.get(), (a.map_or(EPSILON, |a| a.get()), q.get())))
        });
        for row in starts.windows(2) {
            arcs[row[0] as usize..row[1] as usize].sort_unstable();
        }
        (starts, arcs)
    }

    pub(crate) fn kind(&self) -> Kind {
        self.machine.kind()
    }

    pub(crate) fn states(&self) -> Range<u32> {
        0..self.machine.state_count() as u32
    }

    /// How many states have about this many states and transitions together.
    pub(crate) fn states_per(&self, items: usize) -> usize {
        // In 64 bits, since the product can pass 32.
        let [items, states, transitions] =
            [items, self.machine.state_count(), self.machine.transition_count()].map(|n| n as u64);
        (items * states).div_ceil(states + transitions) as usize
    }

    pub(crate) fn initial(&self) -> Vec<u32> {
        self.machine.initial_states().iter().map(|state| state.get()).collect()
    }

    #[inline]
    pub(crate) fn is_final(&self, state: u32) -> bool {
        self.kind() == Kind::Acceptor && self.output(state).get() != 0
    }

    #[inline]
    pub(crate) fn output(&self, state: u32) -> Output {
        self.machine.output(StateId::new(state))
    }

    /// A state's transitions by increasing letter, empty-word moves last.
    #[inline]
    pub(crate) fn arcs(&self, state: u32) -> impl ExactSizeIterator<Item = Outgoing> + use<'a> {
        self.arcs_from(state, 0)
    }

    /// A state's transitions on some letters.
    pub(super) fn arcs_on(
        &self,
        state: u32,
        letters: RangeInclusive<u32>,
    ) -> impl Iterator<Item = Outgoing> + use<'a> {
        let slots = self.slots(state);
        let first = *letters.start();
        let skipped = match &self.machine {
            Machine::Nondeterministic(_) => {
                self.nfa_rows.1[slots].partition_point(|arc| arc.0 < first)
            }
            Machine::Deterministic(automaton) => match &automaton.structure.rows.sparse {
                Some(index) => index.letters[slots].partition_point(|&letter| letter < first),
                None => slots.len().min(first as usize),
            },
        };
        self.arcs_from(state, skipped).take_while(move |arc| letters.contains(&arc.letter))
    }

    #[inline]
    fn slots(&self, state: u32) -> Range<usize> {
        let state = state as usize;
        let starts = &self.nfa_rows.0;
        match &self.machine {
            Machine::Deterministic(automaton) => automaton.structure.rows.slots(state),
            Machine::Nondeterministic(_) => starts[state] as usize..starts[state + 1] as usize,
        }
    }

    #[inline]
    fn arcs_from(
        &self,
        state: u32,
        skipped: usize,
    ) -> impl ExactSizeIterator<Item = Outgoing> + use<'a> {
        let machine = &self.document.machine;
        let nfa_rows = self.nfa_rows;
        let Range { start, end } = self.slots(state);
        (start + skipped..end).map(move |slot| {
            let Machine::Deterministic(automaton) = machine else {
                let (letter, target) = nfa_rows.1[slot];
                return Outgoing { letter, target, output: Output::new(0) };
            };
            let rows = &automaton.structure.rows;
            Outgoing {
                letter: rows
                    .sparse
                    .as_ref()
                    .map_or((slot - start) as u32, |index| index.letters[slot]),
                target: rows.targets[slot],
                output: Output::new(if let Labels::Mealy(outputs) = &automaton.labels {
                    outputs[slot]
                } else {
                    0
                }),
            }
        })
    }

    pub(crate) fn all_arcs(&self) -> impl Iterator<Item = Outgoing> {
        self.states().flat_map(|state| self.arcs(state))
    }

    /// The outputs that occur, without an acceptor's 0.
    pub(crate) fn used_outputs(&self) -> Vec<Output> {
        let mut outputs: Vec<Output> = match (&self.machine, self.kind()) {
            (Machine::Deterministic(Automaton { labels: Labels::Finals(finals), .. }), _) => {
                if finals.contains(&true) {
                    vec![Output::new(1)]
                } else {
                    Vec::new()
                }
            }
            (_, Kind::Mealy) => self.all_arcs().map(|arc| arc.output).collect(),
            (_, kind) => {
                let outputs = self.states().map(|state| self.output(state));
                outputs.filter(|output| kind == Kind::Moore || output.get() != 0).collect()
            }
        };
        outputs.sort_unstable();
        outputs.dedup();
        outputs
    }

    pub(crate) fn is_complete_table(&self) -> bool {
        match &self.machine {
            Machine::Deterministic(automaton) => automaton.structure.is_complete(),
            Machine::Nondeterministic(_) => false,
        }
    }

    pub(crate) fn has_epsilon_moves(&self) -> bool {
        self.nfa_rows.1.iter().any(|&(letter, _)| letter == EPSILON)
    }

    /// A state's name; if it has only a number, that number behind `prefix`.
    pub(crate) fn name(&self, state: u32, prefix: &str) -> Cow<'_, str> {
        match &self.states {
            StateNames::Text(_) => self.states.name(state),
            _ => format!("{prefix}{}", self.states.name(state)).into(),
        }
    }

    /// The letters that no transition reads.
    pub(crate) fn unused_letters(&self) -> Vec<usize> {
        if self.is_complete_table() {
            return Vec::new();
        }
        let mut used = vec![false; self.alphabet.labels.len()];
        match &self.machine {
            Machine::Deterministic(automaton) => {
                let letters =
                    automaton.structure.rows.sparse.iter().flat_map(|index| &index.letters);
                for &letter in letters {
                    used[letter as usize] = true;
                }
            }
            _ => self
                .nfa_rows
                .1
                .iter()
                .filter(|arc| arc.0 != EPSILON)
                .for_each(|arc| used[arc.0 as usize] = true),
        }
        (0..used.len()).filter(|&letter| !used[letter]).collect()
    }
}
