//! The accessible part, in its canonical numbering.
//!
//! Breadth-first search from the initial state, letters in order, numbers each state by its least
//! access word (shortest, then lexicographic). Isomorphic automata therefore become equal.

use crate::arrays::{self, NONE, Rows, SparseIndex};
use crate::{Automaton, TransitionStructure};

/// The canonical form, and the new number of each old state (`NONE` if it is unreachable).
#[inline]
pub fn breadth_first(automaton: &Automaton) -> (Automaton, Vec<u32>) {
    let (structure, search) = renumber(&automaton.structure);
    let order = &search.queue[..search.found];
    let labels = automaton.labels.select(&automaton.structure.rows, order, |_| true);
    (Automaton { structure, labels }, search.numbers)
}

struct Search {
    /// The old states in their new order, and one spare entry.
    queue: Vec<u32>,
    found: usize,
    numbers: Vec<u32>,
}

impl Search {
    /// Replaces old states by their new numbers. Whether a state is new is a coin toss on random
    /// automata, so the loop has no branch on it, and cache misses overlap.
    #[inline]
    fn visit(&mut self, targets: &mut [u32]) {
        let queue = &mut self.queue[..];
        let numbers = &mut self.numbers[..];
        let mut found = self.found;
        // Each step below depends on the last. These loads do not, and fetch what it will need.
        std::hint::black_box(targets.iter().fold(0, |sum, &target| sum ^ numbers[target as usize]));
        for target in targets {
            let old = numbers[*target as usize];
            let number = old.min(found as u32);
            numbers[*target as usize] = number;
            queue[found] = *target;
            found += usize::from(old == NONE);
            *target = number;
        }
        self.found = found;
    }
}

#[inline]
fn renumber(structure: &TransitionStructure) -> (TransitionStructure, Search) {
    // Rows are fetched a batch at a time, apart from their visit, so that those misses overlap too.
    const BATCH: usize = 256;
    let rows = &structure.rows;
    let mut search = Search {
        queue: arrays::zeroed(rows.state_count + 1),
        found: 0,
        numbers: arrays::filled(rows.state_count, NONE),
    };
    search.visit(&mut [structure.initial.get()]);
    let mut targets = arrays::with_capacity(rows.targets.len());
    let mut index = rows.sparse.as_ref().map(|_| SparseIndex {
        starts: arrays::with_capacity(rows.state_count + 1),
        letters: arrays::with_capacity(rows.targets.len()),
    });
    let mut done = 0;
    while done < search.found {
        let batch = &search.queue[done..search.found.min(done + BATCH)];
        done += batch.len();
        let first_slot = targets.len();
        match (rows.sparse.as_ref().zip(index.as_mut()), rows.letter_count) {
            (Some((old, new)), _) => {
                // The loop below branches on each row's length, so the rows are fetched before it.
                let first = |array: &[u32], state: u32| {
                    array.get(old.starts[state as usize] as usize).copied().unwrap_or(0)
                };
                std::hint::black_box(
                    batch
                        .iter()
                        .fold(0, |sum, &q| sum ^ first(&old.letters, q) ^ first(&rows.targets, q)),
                );
                for &state in batch {
                    new.starts.push(targets.len() as u32);
                    // Sparse rows are short: a call to copy each would cost more than the loop.
                    for slot in rows.slots(state as usize) {
                        new.letters.push(old.letters[slot]);
                        targets.push(rows.targets[slot]);
                    }
                }
            }
            (None, 1) => copy_rows::<1>(rows, batch, &mut targets),
            (None, 2) => copy_rows::<2>(rows, batch, &mut targets),
            (None, 3) => copy_rows::<3>(rows, batch, &mut targets),
            (None, 4) => copy_rows::<4>(rows, batch, &mut targets),
            (None, _) => {
                for &state in batch {
                    targets.extend_from_slice(&rows.targets[rows.slots(state as usize)]);
                }
            }
        }
        search.visit(&mut targets[first_slot..]);
    }
    let letter_count = rows.letter_count;
    let rows = match index {
        None => Rows { state_count: search.found, letter_count, targets, sparse: None },
        Some(mut index) => {
            index.starts.push(targets.len() as u32);
            Rows::from_sparse(letter_count, index, targets)
        }
    };
    (TransitionStructure::canonical(rows), search)
}

fn copy_rows<const K: usize>(rows: &Rows, states: &[u32], targets: &mut Vec<u32>) {
    let table = rows.targets.as_chunks::<K>().0;
    targets.extend(states.iter().flat_map(|&state| table[state as usize]));
}

impl TransitionStructure {
    /// The accessible part, numbered breadth-first with letters in order. O(n + m).
    #[inline]
    pub fn accessible(&self) -> Self {
        renumber(self).0
    }
}

impl Automaton {
    /// The accessible part, numbered breadth-first with letters in order. O(n + m).
    ///
    /// This is the canonical numbering: automata that differ only in the numbers of their states,
    /// or in unreachable states, give equal results.
    #[inline]
    pub fn accessible(&self) -> Self {
        breadth_first(self).0
    }
}
