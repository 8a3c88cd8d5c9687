//! The states with equal seeds, and the exact check of whether those are the final classes.

use std::hint::black_box;
use std::ops::Range;

use automata_core::raw;

use super::shortest::{FAR, distance};
use crate::collections::intern::scramble;
use crate::refine::Classes;
use crate::refine::moore::keys::{self, Keys, Sparse};
use crate::refine::problem::Problem;
use crate::work::threads::Threads;

/// The table has this many slots for each state, which keeps probing short.
const SLOTS_PER_STATE: usize = 2;

/// The slots of this many states are fetched together, so that their cache misses overlap.
const BATCH: usize = 128;

/// A slot holds a state's number plus one, so that fresh pages are empty.
const EMPTY: u32 = 0;

#[derive(Clone, Debug)]
pub(crate) struct Groups {
    /// For each state, the least one with its seed and its initial class. Empty if that is always itself.
    leaders: Vec<u32>,
    count: usize,
}

impl Groups {
    pub(in crate::refine) fn by_hash(problem: &Problem<'_>, fingerprints: &[u64]) -> Self {
        Self::of(problem, fingerprints, fingerprints.len(), |_| 0..fingerprints.len())
    }

    /// Each distance has its own part of the table. Neighbours are about as far, so the part in use
    /// stays in cache, and a state that is alone at its distance needs none.
    pub(in crate::refine) fn by_distance(problem: &Problem<'_>, words: &[u64]) -> Self {
        // With this offset, FAR comes first.
        let level = |word: u64| distance(word).wrapping_sub(FAR) as usize;
        let levels = words.iter().fold(0, |most, &word| most.max(level(word))) + 1;
        let mut starts: Vec<u32> = raw::zeroed(levels + 1);
        for run in words.chunk_by(|&x, &y| distance(x) == distance(y)) {
            starts[level(run[0])] += run.len() as u32;
        }
        let mut total = 0;
        for start in &mut starts {
            let count = std::mem::replace(start, total);
            total += if count > 1 { count } else { 0 };
        }
        if total == 0 {
            return Self { leaders: Vec::new(), count: words.len() };
        }
        let part = |word: u64| starts[level(word)] as usize..starts[level(word) + 1] as usize;
        Self::of(problem, words, total as usize, part)
    }

    /// `part` gives each seed a range within `room`, as long as the number of states that share that range.
    fn of(
        problem: &Problem<'_>,
        seeds: &[u64],
        room: usize,
        part: impl Fn(u64) -> Range<usize>,
    ) -> Self {
        let mut table: Vec<u32> = raw::untouched(SLOTS_PER_STATE * room + 1);
        let mut leaders: Vec<u32> = raw::zeroed(seeds.len());
        let mut count = 0;
        let mut slots = [0; BATCH];
        for first in (0..seeds.len()).step_by(BATCH) {
            let batch = &seeds[first..seeds.len().min(first + BATCH)];
            for (slot, &seed) in slots.iter_mut().zip(batch) {
                let part = part(seed);
                let len = (SLOTS_PER_STATE * part.len()) as u64;
                *slot =
                    SLOTS_PER_STATE * part.start + (((scramble(seed) >> 32) * len) >> 32) as usize;
            }
            let held = slots[..batch.len()].iter().map(|&slot| table[slot].saturating_sub(1));
            black_box(held.fold(0, |sum, state| sum ^ seeds[state as usize]));

            for (state, (&seed, &slot)) in (first..).zip(batch.iter().zip(&slots)) {
                // No collision may join two initial classes, since rounds only look at targets.
                let is_same = |other: usize| {
                    seeds[other] == seed && problem.start_class(other) == problem.start_class(state)
                };
                let leader = intern(&mut table, part(seed), slot, state, is_same);
                leaders[state] = leader as u32;
                count += usize::from(leader == state);
            }
        }
        Self { leaders, count }
    }

    pub(crate) fn count(&self) -> usize {
        self.count
    }

    fn is_discrete(&self) -> bool {
        self.count >= self.leaders.len()
    }

    /// There may be none if the groups [are stable](Self::is_stable).
    pub(crate) fn leaders(&self) -> &[u32] {
        &self.leaders
    }

    /// Whether each state's targets are in the groups of its leader's, so that a round would split none.
    pub(crate) fn is_stable(&self, problem: &Problem<'_>, threads: Threads) -> bool {
        let labels = &self.leaders[..];
        let table = &problem.rows.targets[..];
        match (&problem.rows.sparse, problem.rows.letter_count) {
            _ if self.is_discrete() => true,
            (Some(index), _) => self.all_follow(&Sparse { index, targets: table, labels }, threads),
            (None, 2) => self.all_follow(&keys::narrow::<2>(table, labels), threads),
            (None, 4) => self.all_follow(&keys::narrow::<4>(table, labels), threads),
            (None, letters) => self.all_follow(&keys::wide(table, letters, labels), threads),
        }
    }

    fn all_follow(&self, keys: &impl Keys, threads: Threads) -> bool {
        let piece = if threads.is_parallel() { Threads::CHUNK } else { self.leaders.len() };
        let verdicts = threads.map(self.leaders.chunks(piece).enumerate(), |(index, leaders)| {
            // A leader is compared with itself, which is cheaper than a branch that cannot be foreseen.
            let mut states = (index * piece..).zip(leaders);
            states.all(|(state, &leader)| keys.same_targets(state, leader as usize))
        });
        !verdicts.contains(&false)
    }

    pub(crate) fn into_classes(self) -> Classes {
        if self.is_discrete() {
            return Classes::Discrete;
        }
        // A leader comes before its followers, so it has its number by then.
        let mut classes = self.leaders;
        let mut next = 0;
        for state in 0..classes.len() {
            let leader = std::mem::replace(&mut classes[state], next) as usize;
            classes[state] = classes[leader];
            next += u32::from(leader == state);
        }
        Classes::Numbered(classes)
    }
}

/// The state in a part of the table that is the same, or else this one, which is then added.
#[inline(always)]
fn intern(
    table: &mut [u32],
    part: Range<usize>,
    mut slot: usize,
    state: usize,
    is_same: impl Fn(usize) -> bool,
) -> usize {
    if part.is_empty() {
        return state;
    }
    while table[slot] != EMPTY {
        let other = table[slot] as usize - 1;
        if is_same(other) {
            return other;
        }
        slot += 1;
        if slot == SLOTS_PER_STATE * part.end {
            slot = SLOTS_PER_STATE * part.start;
        }
    }
    table[slot] = state as u32 + 1;
    state
}
