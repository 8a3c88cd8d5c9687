//! Subsets as unsorted lists. Their hash is a sum, and marks compare them, so none is ever sorted.

use automata_core::raw::{self, NONE};

use super::rows::RowWriter;
use super::table::Table;
use crate::collections::intern::Hasher;
use crate::collections::lists::Lists;
use crate::nfa::graph::Graph;
use crate::nfa::simulation::Dominance;
use crate::nfa::step::Stepper;

/// The work of looking a set up, apart from reading it: mostly cache misses.
const LOOKUP_WORK: usize = 60;

/// From this many letters on, a row is searched for repeats.
const WIDE_ROW: usize = if cfg!(test) { 4 } else { 16 };

/// In a graph of more states than this, which no near cache holds, the queue is read ahead in batches.
const LARGE_GRAPH: usize = if cfg!(test) { 4 } else { 1 << 16 };
const BATCH: usize = 128;

pub(super) struct Sparse<'a> {
    graph: &'a Graph,
    dominance: Option<&'a Dominance>,
    covered: Vec<u64>,
    stepper: Stepper,
    pub(super) sets: Lists<u32>,
    table: Table,
    /// The number of each set of one state, which in a lexicon most are. They need no hashing.
    singletons: Vec<u32>,
    row: Vec<u32>,
    /// How many of the sets' members, end to end, have been dealt and have been read ahead.
    dealt: usize,
    fetched: usize,
    /// Room to close a list of targets that must stay as it is.
    copy: Vec<u32>,
    /// The work not yet reported.
    pub(super) work: usize,
}

impl<'a> Sparse<'a> {
    pub(super) fn new(graph: &'a Graph, dominance: Option<&'a Dominance>) -> Self {
        Self {
            graph,
            dominance,
            covered: vec![0; dominance.map_or(0, |_| graph.state_count().div_ceil(64))],
            stepper: Stepper::new(graph),
            sets: Lists::default(),
            table: Table::new(),
            singletons: raw::filled(graph.state_count(), NONE),
            row: Vec::new(),
            dealt: 0,
            fetched: 0,
            copy: Vec::new(),
            work: 0,
        }
    }

    /// The number of the closure of a list of states, which is added if it is new.
    #[inline]
    pub(super) fn number(&mut self, set: &mut Vec<u32>) -> u32 {
        let marks = &mut self.stepper.marks;
        let next = self.sets.len() as u32;
        self.work += marks.close(self.graph, set);
        if let Some(dominance) = self.dominance
            && set.len() > 1
        {
            self.work += dominance.prune(set, &mut self.covered) + marks.close(self.graph, set);
        }
        let number = if let [state] = set[..] {
            self.work += LOOKUP_WORK / 4;
            let number = &mut self.singletons[state as usize];
            *number = next.min(*number);
            *number
        } else {
            self.work += LOOKUP_WORK + 2 * set.len();
            self.table.intern(Hasher::of_set(set), next, |other| {
                let other = self.sets.get(other);
                other.len() == set.len() && other.iter().all(|&state| marks.contains(state))
            })
        };
        if number == next {
            self.sets.push(set);
        }
        number
    }

    /// Writes the next row.
    pub(super) fn advance(&mut self, rows: &mut RowWriter) {
        self.dealt += self.sets.get(rows.len() as u32).len();
        if self.dealt > self.fetched && self.graph.state_count() > LARGE_GRAPH {
            self.fetch();
        }
        self.work += self.stepper.deal(self.graph, self.sets.get(rows.len() as u32));
        self.row.clear();
        if self.stepper.letters.len() >= WIDE_ROW {
            self.number_wide_row();
        } else {
            self.number_narrow_row();
        }
        rows.push(&self.stepper.letters, &self.row);
    }

    /// Reads what the next steps will need, in loops whose cache misses overlap.
    fn fetch(&mut self) {
        let graph = self.graph;
        let end = self.sets.items.len().min(self.dealt + BATCH);
        for batch in self.sets.items[std::mem::replace(&mut self.fetched, end)..end].chunks(BATCH) {
            let mut targets = [0; BATCH];
            for (target, &state) in targets.iter_mut().zip(batch) {
                *target = graph.moves.get(state).first().map_or(state, |next| next.target);
            }
            let touch = |&state: &u32| {
                self.singletons[state as usize] as usize
                    + graph.silent(state).len()
                    + usize::from(self.stepper.marks.contains(state))
            };
            std::hint::black_box(
                targets[..batch.len()].iter().map(touch).fold(0, usize::wrapping_add),
            );
        }
    }

    fn number_narrow_row(&mut self) {
        for index in 0..self.stepper.letters.len() {
            let letter = self.stepper.letters[index] as usize;
            let mut set = std::mem::take(&mut self.stepper.targets[letter]);
            let number = self.number(&mut set);
            self.row.push(number);
            self.stepper.targets[letter] = set;
        }
    }

    /// In a wide row many letters have the very same targets, which are then looked up only once.
    fn number_wide_row(&mut self) {
        let mut earlier = [NONE; 256];
        let mut set = std::mem::take(&mut self.copy);
        for index in 0..self.stepper.letters.len() {
            let Stepper { letters, targets, .. } = &self.stepper;
            let own = &targets[letters[index] as usize];
            let sum = own.iter().fold(0u32, |sum, &state| sum.wrapping_add(state));
            let slot = &mut earlier[(sum.wrapping_mul(0x9e37_79b1) >> 24) as usize];
            let other = std::mem::replace(slot, index as u32) as usize;
            self.work += 8 + own.len() / 4;
            let number =
                if letters.get(other).is_some_and(|&letter| targets[letter as usize] == *own) {
                    self.row[other]
                } else {
                    set.clone_from(own);
                    self.number(&mut set)
                };
            self.row.push(number);
        }
        self.copy = set;
    }

    pub(super) fn bytes(&self) -> usize {
        self.sets.bytes() + self.table.bytes() + 8 * self.singletons.len()
    }
}
