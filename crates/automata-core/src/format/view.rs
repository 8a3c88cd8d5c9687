//! What every writer needs to know of a document, deterministic or not.

use std::borrow::Cow;
use std::collections::HashSet;
use std::ops::{Deref, Range};

use super::document::StateNames;
use super::draft::EPSILON;
use super::error::quoted;
use super::{Document, Format, FormatError, Machine};
use crate::raw::{self, Labels};
use crate::{Automaton, Kind, Output, StateId};

pub(super) struct View<'a> {
    document: &'a Document,
    /// An NFA's row starts, and its (letter, target) pairs in order.
    nfa_rows: (Vec<u32>, Vec<(u32, u32)>),
}

/// A transition. Its letter may be `EPSILON`, and its output matters in a Mealy machine alone.
#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub(super) letter: u32,
    pub(super) target: u32,
    pub(super) output: Output,
}

impl Deref for View<'_> {
    type Target = Document;

    fn deref(&self) -> &Document {
        self.document
    }
}

impl<'a> View<'a> {
    pub(super) fn new(document: &'a Document) -> Self {
        let Machine::Nondeterministic(nfa) = &document.machine else {
            return Self { document, nfa_rows: Default::default() };
        };
        let (starts, mut arcs) = raw::bucket(nfa.state_count(), || {
            nfa.transitions()
                .iter()
                .map(|(p, a, q)| (p.get(), (a.map_or(EPSILON, |a| a.get()), q.get())))
        });
        starts.windows(2).for_each(|row| arcs[row[0] as usize..row[1] as usize].sort_unstable());
        Self { document, nfa_rows: (starts, arcs) }
    }

    pub(super) fn kind(&self) -> Kind {
        self.machine.kind()
    }

    pub(super) fn states(&self) -> Range<u32> {
        0..self.machine.state_count() as u32
    }

    pub(super) fn initial(&self) -> Vec<u32> {
        self.machine.initial_states().iter().map(|state| state.get()).collect()
    }

    #[inline]
    pub(super) fn is_final(&self, state: u32) -> bool {
        self.kind() == Kind::Acceptor && self.output(state).get() != 0
    }

    #[inline]
    pub(super) fn output(&self, state: u32) -> Output {
        self.machine.output(StateId::new(state))
    }

    /// A state's transitions by increasing letter, empty-word moves last.
    #[inline]
    pub(super) fn arcs(&self, state: u32) -> impl ExactSizeIterator<Item = Arc> {
        let state = state as usize;
        let slots = match &self.machine {
            Machine::Deterministic(automaton) => automaton.structure.rows.slots(state),
            Machine::Nondeterministic(_) => {
                self.nfa_rows.0[state] as usize..self.nfa_rows.0[state + 1] as usize
            }
        };
        slots.enumerate().map(|(position, slot)| {
            let Machine::Deterministic(automaton) = &self.machine else {
                let (letter, target) = self.nfa_rows.1[slot];
                return Arc { letter, target, output: Output::new(0) };
            };
            let rows = &automaton.structure.rows;
            Arc {
                letter: rows.sparse.as_ref().map_or(position as u32, |index| index.letters[slot]),
                target: rows.targets[slot],
                output: Output::new(if let Labels::Mealy(outputs) = &automaton.labels {
                    outputs[slot]
                } else {
                    0
                }),
            }
        })
    }

    pub(super) fn all_arcs(&self) -> impl Iterator<Item = Arc> {
        self.states().flat_map(|state| self.arcs(state))
    }

    /// The outputs that occur, without an acceptor's 0.
    pub(super) fn used_outputs(&self) -> Vec<Output> {
        let mut outputs: Vec<Output> = match (&self.machine, self.kind()) {
            (Machine::Deterministic(Automaton { labels: Labels::Finals(finals), .. }), _) => {
                finals.contains(&true).then_some(Output::new(1)).into_iter().collect()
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

    pub(super) fn has_epsilon_moves(&self) -> bool {
        self.nfa_rows.1.iter().any(|&(letter, _)| letter == EPSILON)
    }

    /// A state's name; if it has only a number, that number behind `prefix`.
    pub(super) fn name(&self, state: u32, prefix: &str) -> Cow<'_, str> {
        match &self.states {
            StateNames::Text(_) => self.states.name(state),
            _ => format!("{prefix}{}", self.states.name(state)).into(),
        }
    }

    /// A name that no state has, for the one initial state that some formats insist on. `None` if
    /// there is exactly one already.
    pub(super) fn added_start(&self, format: Format, notes: &mut Vec<String>) -> Option<String> {
        if self.initial().len() == 1 {
            return None;
        }
        notes.push(format!("{format} files have one initial state, so a new one leads to the former ones on the empty word"));
        let names: HashSet<_> = self.states().map(|state| self.name(state, "")).collect();
        (0..).map(|i| format!("start{i}")).find(|name| !names.contains(name.as_str()))
    }

    /// Each letter's name, for a format that has neither pairs nor weights.
    pub(super) fn plain_letters(
        &self,
        format: Format,
        notes: &mut Vec<String>,
    ) -> Result<Vec<String>, FormatError> {
        if self.kind() == Kind::Acceptor
            && self.used_outputs().iter().any(|&output| !self.output_name(output).is_empty())
        {
            return Err(FormatError::new(format!(
                "{format} files cannot hold final weights; att, openfst and binary files can"
            )));
        }
        let names: Vec<String> = self.alphabet.iter().map(ToString::to_string).collect();
        if let Some(pair) = self.alphabet.iter().find(|symbol| !symbol.is_plain()) {
            let mut seen = HashSet::new();
            if let Some(name) = names.iter().find(|name| !seen.insert(*name)) {
                return Err(FormatError::new(format!(
                    "two letters would both be written {} in a {format} file",
                    quoted(name)
                )));
            }
            let example = quoted(&pair.to_string());
            notes.push(format!("{format} files have no label pairs or weights, so those become part of a letter's name, as in {example}"));
        }
        Ok(names)
    }

    pub(super) fn require_acceptor(&self, format: Format) -> Result<(), FormatError> {
        match self.kind() {
            Kind::Acceptor => Ok(()),
            kind => Err(FormatError::new(format!(
                "{format} files cannot hold a {kind} machine's outputs; dot, jflap, table and binary files can"
            ))),
        }
    }

    /// The letters that no transition reads.
    pub(super) fn unused_letters(&self) -> Vec<usize> {
        if matches!(&self.machine, Machine::Deterministic(automaton) if automaton.structure.is_complete())
        {
            return Vec::new();
        }
        let mut used = vec![false; self.alphabet.len()];
        self.all_arcs()
            .filter(|arc| arc.letter != EPSILON)
            .for_each(|arc| used[arc.letter as usize] = true);
        (0..used.len()).filter(|&letter| !used[letter]).collect()
    }

    /// Says which letters are lost in a format that knows its alphabet only from its transitions.
    pub(super) fn note_lost_letters(&self, format: Format, notes: &mut Vec<String>) {
        let unused = self.unused_letters();
        let Some(&first) = unused.first() else { return };
        let mut note = format!(
            "{format} files list no alphabet, so letters on no transition are lost: {}",
            quoted(&self.alphabet[first].to_string())
        );
        if unused.len() > 1 {
            note += &format!(" and {} more", unused.len() - 1);
        }
        if self.alphabet.iter().any(|symbol| symbol.is_wildcard()) {
            note += "; @_IDENTITY_SYMBOL_@ and @_UNKNOWN_SYMBOL_@ will now match them, which --complete avoids";
        }
        notes.push(note);
    }

    /// Each state's number in a format that numbers states and starts at 0: `initial` and 0 swap.
    pub(super) fn numbering(
        &self,
        initial: u32,
        format: Format,
        notes: &mut Vec<String>,
    ) -> impl Fn(u32) -> u32 + use<> {
        if initial != 0 || self.states != StateNames::Unnamed {
            notes.push(format!(
                "states are numbered from 0 in {format} files, so their names are lost"
            ));
        }
        move |state| match state {
            0 => initial,
            _ if state == initial => 0,
            _ => state,
        }
    }
}
