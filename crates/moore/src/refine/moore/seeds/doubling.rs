//! A seed for automata whose depth lies along one letter: a hash of what each state sees on its powers.
//!
//! A state's word holds a hash and a *jump*, at first its label and its target on the letter. A pass
//! mixes in the hash of the jump, and takes the jump's jump, so that i passes see 2^i letters ahead.

use std::mem::swap;

use automata_core::raw::{self, Rows};

use crate::collections::intern::scramble;
use crate::refine::moore::census::{self, Census};
use crate::refine::problem::Problem;
use crate::work::threads::Threads;

/// The hash is the high half of a word.
const HASH: u64 = u64::MAX << 32;

/// So many letters take their turn, the commonest first.
const MOST_LETTERS: usize = 4;

/// So many states are searched for two that a pass told apart, before a census is taken.
const GLANCE: usize = 1 << 12;

/// Passes from one census to the next, which costs about as much as one of them.
const CENSUS_INTERVAL: u32 = 4;

/// So many states are followed along a letter, for so many steps, to see whether it leads far.
const WALKS: u64 = 16;
const FAR: usize = if cfg!(test) { 2 } else { 64 };

/// Whether some letter's powers take a sampled state to many others. If none does, they show no more
/// than a few rounds would.
pub(super) fn has_long_walk(rows: &Rows) -> bool {
    let leads_far = |start: u32, letter: u32| {
        let step = |&state: &u32| rows.slot(state as usize, letter).map(|slot| rows.targets[slot]);
        let walk: Vec<u32> = std::iter::successors(Some(start), step).take(FAR + 1).collect();
        walk.get(FAR).is_some_and(|last| !walk[..FAR].contains(last))
    };
    let starts = (1..=WALKS).map(|index| (scramble(index) % rows.state_count as u64) as u32);
    commonest_letters(rows)
        .into_iter()
        .any(|letter| starts.clone().any(|start| leads_far(start, letter)))
}

/// A fingerprint for each state.
pub(super) fn seed(problem: &Problem<'_>, labels: &[u32], threads: Threads) -> Vec<u64> {
    let mut doubling = Doubling {
        current: raw::zeroed(labels.len()),
        next: raw::zeroed(labels.len()),
        census: Census::default(),
        threads,
    };
    threads.fill(&mut doubling.current, |offset, chunk| {
        for (word, &label) in chunk.iter_mut().zip(&labels[offset..]) {
            *word = scramble(u64::from(label) + 1);
        }
    });
    threads.enter(|| {
        for letter in commonest_letters(&problem.rows) {
            doubling.aim(problem, letter);
            if doubling.double() {
                break;
            }
        }
    });
    threads.fill(&mut doubling.current, |_, chunk| {
        for word in chunk {
            *word = scramble(*word >> 32);
        }
    });
    doubling.current
}

struct Doubling {
    current: Vec<u64>,
    next: Vec<u64>,
    census: Census,
    threads: Threads,
}

impl Doubling {
    /// Sets each jump to the target on a letter. The sink comes after the last row.
    fn aim(&mut self, problem: &Problem<'_>, letter: u32) {
        let rows = &*problem.rows;
        self.threads.fill(&mut self.current, |offset, chunk| {
            if rows.sparse.is_none() {
                let targets =
                    rows.targets[offset * rows.letter_count..].chunks_exact(rows.letter_count);
                for (word, row) in chunk.iter_mut().zip(targets) {
                    *word = *word & HASH | u64::from(row[letter as usize]);
                }
                return;
            }
            for (word, state) in chunk.iter_mut().zip(offset..) {
                let target = rows
                    .slot(state, letter)
                    .map_or(rows.state_count as u32, |slot| rows.targets[slot]);
                *word = *word & HASH | u64::from(target);
            }
        });
    }

    /// Doubles while classes multiply. Returns whether hardly any state still shares one.
    fn double(&mut self) -> bool {
        let states = self.current.len();
        let last = states.next_power_of_two().ilog2();
        let mut classes = 0;
        let mut next_census = 0;
        for passes in 1..=last {
            let old = &self.current[..];
            self.threads.fill(&mut self.next, |offset, chunk| pass(old, &old[offset..], chunk));
            swap(&mut self.current, &mut self.next);
            if passes < last && (passes < next_census || classes == 0 && self.still_splits()) {
                continue;
            }
            let expected = (1 << passes).min(states);
            let estimate = self.census.take(&self.current, expected, HASH);
            if estimate.alone == estimate.classes && 4 * estimate.alone >= 3 * states {
                return true;
            }
            if 8 * estimate.classes <= 9 * classes && 2 * estimate.alone < states {
                break;
            }
            // A letter whose first passes split nothing nearby is likely to be idle.
            next_census = passes + if passes < CENSUS_INTERVAL { 1 } else { CENSUS_INTERVAL };
            classes = estimate.classes;
        }
        false
    }

    /// While classes are few, neighbours share them, and a glance shows that the last pass split some.
    fn still_splits(&self) -> bool {
        let len = self.current.len().min(GLANCE);
        census::find_split(&self.next[..len], &self.current[..len], HASH).is_some()
    }
}

fn pass(all: &[u64], own: &[u64], new: &mut [u64]) {
    /// Odd, so that a product loses nothing.
    const MIXER: u64 = 0x9e37_79b1;
    for (new, &own) in new.iter_mut().zip(own) {
        // The mixed hash has an empty low half, so one sum adds the other hash and takes its jump.
        let mixed = ((own ^ own >> 15) & HASH).wrapping_mul(MIXER);
        *new = mixed.wrapping_add(all[own as u32 as usize]);
    }
}

pub(super) fn commonest_letters(rows: &Rows) -> Vec<u32> {
    let Some(index) = &rows.sparse else {
        return (0..rows.letter_count.min(MOST_LETTERS) as u32).collect();
    };
    let mut counts = vec![0usize; rows.letter_count];
    for &letter in &index.letters {
        counts[letter as usize] += 1;
    }
    // A rare letter cannot lead most states far.
    let mut letters: Vec<u32> = (0..rows.letter_count as u32)
        .filter(|&letter| 4 * counts[letter as usize] >= rows.state_count)
        .collect();
    letters.sort_by_key(|&letter| std::cmp::Reverse(counts[letter as usize]));
    letters.truncate(MOST_LETTERS);
    letters
}
