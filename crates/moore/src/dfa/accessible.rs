//! The accessible part in canonical numbering, on several threads.
//!
//! A breadth-first search only needs one thread to say which states are new, and that needs one bit
//! a state. Fetching rows and renumbering them, which is where the cache misses are, is shared.

use std::borrow::Cow;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use automata_core::Automaton;
use automata_core::raw::{self, Labels, NONE, Rows, SparseIndex};

use crate::work::threads::Threads;

/// The accessible part, and the renumbering if one was needed.
pub(crate) fn accessible(
    automaton: &Automaton,
    threads: Threads,
) -> (Cow<'_, Automaton>, Option<Vec<u32>>) {
    if automaton.structure().is_canonical() {
        return (Cow::Borrowed(automaton), None);
    }
    let (accessible, numbers) = if threads.is_parallel() {
        shared_search(automaton, threads)
    } else {
        raw::breadth_first(automaton)
    };
    (Cow::Owned(accessible), Some(numbers))
}

/// States are fetched in pieces of this many: enough to hide the cost of scheduling one.
const PIECE: usize = Threads::CHUNK / 16;

/// Up to this many pieces are fetched while the pieces before them are searched.
const PIECES_AT_ONCE: usize = 32;

fn shared_search(automaton: &Automaton, threads: Threads) -> (Automaton, Vec<u32>) {
    let old = raw::rows(automaton.structure());
    let mut search = Search { seen: vec![0; old.state_count.div_ceil(64)], found: 0 };
    // One spare entry, which a visit writes to whether or not its state is new.
    let mut queue = raw::zeroed(old.state_count + 1);
    search.visit(&[automaton.structure().initial().get()], &mut queue);
    let mut copy = RowCopy::new(old);
    // The states before `fetched` have their rows copied, and the slots before `visited` are done.
    let mut fetched = 0;
    let mut visited = 0;
    while fetched < search.found || visited < copy.slots {
        let (known, free) = queue.split_at_mut(search.found);
        let batch = &known[fetched..known.len().min(fetched + PIECE * PIECES_AT_ONCE)];
        let waiting = visited..copy.slots;
        fetched += batch.len();
        visited = copy.slots;
        let threads = threads.only_if(batch.len() > PIECE);
        copy.append(batch, threads, |targets| search.visit(&targets[waiting], free));
    }
    let order = &queue[..search.found];
    let numbers = invert(order, old.state_count, threads);
    let mut rows = copy.finish(order.len());
    threads.fill(&mut rows.targets, |_, chunk| {
        for q in chunk.iter_mut() {
            *q = numbers[*q as usize];
        }
    });
    let labels = match raw::labels(automaton) {
        Labels::Finals(finals) => Labels::Finals(threads.gather(finals, order)),
        Labels::Moore(outputs) => Labels::Moore(threads.gather(outputs, order)),
        labels => labels.select(old, order, |_| true),
    };
    (raw::automaton(raw::canonical_structure(rows), labels), numbers)
}

struct Search {
    seen: Vec<u64>,
    found: usize,
}

impl Search {
    /// Writes the new states among `targets` to `free`. Whether a state is new is a coin toss on
    /// random automata, so the loop has no branch on it.
    fn visit(&mut self, targets: &[u32], free: &mut [u32]) {
        let seen = &mut self.seen[..];
        let mut count = 0;
        for &target in targets {
            let word = &mut seen[target as usize / 64];
            let bit = 1 << (target % 64);
            free[count] = target;
            count += usize::from(*word & bit == 0);
            *word |= bit;
        }
        self.found += count;
    }
}

/// The rows in their new order, with their old targets.
struct RowCopy<'a> {
    old: &'a Rows,
    targets: Vec<u32>,
    index: Option<SparseIndex>,
    slots: usize,
}

impl<'a> RowCopy<'a> {
    fn new(old: &'a Rows) -> Self {
        let index = old.sparse.as_ref().map(|_| SparseIndex {
            starts: raw::with_capacity(old.state_count + 1),
            letters: raw::zeroed(old.targets.len()),
        });
        Self { old, targets: raw::zeroed(old.targets.len()), index, slots: 0 }
    }

    /// Copies the rows of `states`, while `meanwhile` reads the targets that were there before.
    fn append(&mut self, states: &[u32], threads: Threads, meanwhile: impl FnOnce(&[u32]) + Send) {
        let old = self.old;
        let first = self.slots;
        let (before, mut free) = self.targets.split_at_mut(first);
        let Some((old_index, index)) = old.sparse.as_ref().zip(self.index.as_mut()) else {
            let letters = old.letter_count;
            self.slots += states.len() * letters;
            let pieces = states.chunks(PIECE).zip(free.chunks_mut((PIECE * letters).max(1)));
            return threads.beside(
                || meanwhile(before),
                pieces,
                |(states, targets)| copy_table(old, states, targets),
            );
        };
        let first_state = index.starts.len();
        // Apart from the running sum, so that the cache misses overlap.
        index.starts.extend(states.iter().map(|&state| old.slots(state as usize).len() as u32));
        let mut free_letters = &mut index.letters[first..];
        let pieces = states.chunks(PIECE).zip(index.starts[first_state..].chunks_mut(PIECE)).map(
            |(states, starts)| {
                let start = self.slots;
                for entry in starts {
                    self.slots += std::mem::replace(entry, self.slots as u32) as usize;
                }
                let own = ..self.slots - start;
                (
                    states,
                    free.split_off_mut(own).unwrap_or_default(),
                    free_letters.split_off_mut(own).unwrap_or_default(),
                )
            },
        );
        threads.beside(
            || meanwhile(before),
            pieces,
            |(states, targets, letters)| {
                let slots = states.iter().flat_map(|&state| old.slots(state as usize));
                for (slot, (target, letter)) in slots.zip(targets.iter_mut().zip(letters)) {
                    *target = old.targets[slot];
                    *letter = old_index.letters[slot];
                }
            },
        );
    }

    fn finish(mut self, state_count: usize) -> Rows {
        let letter_count = self.old.letter_count;
        self.targets.truncate(self.slots);
        let Some(mut index) = self.index else {
            return Rows { state_count, letter_count, targets: self.targets, sparse: None };
        };
        index.starts.push(self.slots as u32);
        index.letters.truncate(self.slots);
        Rows::from_sparse(letter_count, index, self.targets)
    }
}

fn copy_table(old: &Rows, states: &[u32], targets: &mut [u32]) {
    if old.letter_count == 2 {
        let rows = targets.as_chunks_mut::<2>().0.iter_mut().zip(states);
        return rows
            .for_each(|(row, &state)| *row = old.targets.as_chunks::<2>().0[state as usize]);
    }
    for (row, &state) in targets.chunks_exact_mut(old.letter_count).zip(states) {
        row.copy_from_slice(&old.targets[old.slots(state as usize)]);
    }
}

/// Each state's position in `order`, or `NONE`.
fn invert(order: &[u32], states: usize, threads: Threads) -> Vec<u32> {
    let mut numbers = raw::zeroed(states);
    threads.fill(&mut numbers, |_, chunk| chunk.fill(NONE));
    // No two threads write one entry. The conversions reuse the array, and cost nothing.
    let numbers: Vec<AtomicU32> = numbers.into_iter().map(AtomicU32::new).collect();
    threads.map(order.chunks(Threads::CHUNK).enumerate(), |(i, chunk)| {
        for (&state, number) in chunk.iter().zip((i * Threads::CHUNK) as u32..) {
            numbers[state as usize].store(number, Relaxed);
        }
    });
    numbers.into_iter().map(AtomicU32::into_inner).collect()
}
