//! A seed for automata in which few states stand out: a hash of each state's shortest word to those.
//!
//! The *marked* states are those whose label is neither the bulk's nor the sink's. A state's word
//! holds its distance to them, and a mix of the first letter that gets nearer and its target's word. That
//! depends only on its language. Marked states that look alike may differ in what comes after them,
//! so they then take in the words along some walks, and the others are worked out again.

use automata_core::raw::{self, Rows};

use super::doubling::commonest_letters;
use super::is_narrow;
use crate::collections::intern::scramble;
use crate::refine::moore::census::FEW;
use crate::refine::moore::fingerprints::weight;
use crate::refine::problem::Problem;
use crate::work::threads::Threads;

/// The distance of a state from which no marked one has been reached. Distances are in the high half.
pub(super) const FAR: u32 = u32::MAX;

/// Sweeps settle a canonical automaton in a few passes, unless its shortest words keep turning back.
/// They give up after the most, or after the usual number if the last still changed more than a few states.
/// A backward search would always end, but costs as much as the worklist that it is to spare.
const USUAL_SWEEPS: usize = 4;
const MOST_SWEEPS: usize = 2 * USUAL_SWEEPS;

/// Where a deep automaton's transitions lead back, a shortest word goes to the nearest marked state and
/// shows nothing of the others. With more than this many marked states for each label, the seed then
/// leaves Hopcroft's algorithm most of its work.
const MOST_ALIKE: usize = 2;

/// All walks together take one step for this many states, and each at least a few.
const STATES_PER_STEP: usize = 64;
const SHORTEST_WALK: usize = 8;

#[inline]
fn word(distance: u32, hash: u32) -> u64 {
    u64::from(distance) << 32 | u64::from(hash)
}

#[inline]
pub(super) fn distance(word: u64) -> u32 {
    (word >> 32) as u32
}

/// Each state's word, unless finding them would take long or tell little.
pub(super) fn seed(problem: &Problem<'_>, bulk: u32, threads: Threads) -> Option<Vec<u64>> {
    let sink = problem.implicit_sink().map_or(bulk, |sink| problem.start_class(sink as usize));
    let mut words = raw::zeroed(problem.size);
    let piece = if threads.is_parallel() { 4 * Threads::CHUNK } else { problem.size };
    let marked = threads.map(words.chunks_mut(piece).enumerate(), |(index, chunk)| {
        let mut marked = Vec::new();
        for (state, own) in (index * piece..).zip(chunk) {
            let class = problem.start_class(state);
            *own = word(FAR, 0);
            if class != bulk && class != sink {
                *own = word(0, class);
                marked.push(state as u32);
            }
        }
        marked
    });
    let marked = marked.concat();
    let rows = &*problem.rows;
    if is_narrow(rows) && often_leads_back(rows) && are_many_alike(&marked, &words) {
        return None;
    }
    let is_settled = match (&rows.sparse, rows.letter_count) {
        (None, 2) => settle(rows, &marked, &mut words, in_table::<2>(rows)),
        (None, 3) => settle(rows, &marked, &mut words, in_table::<3>(rows)),
        (None, 4) => settle(rows, &marked, &mut words, in_table::<4>(rows)),
        _ => settle(rows, &marked, &mut words, |state, words| {
            rows.row(state).fold(Nearest::NONE, |nearest, (letter, target)| {
                nearest.with(weight(letter) as u32, words[target as usize])
            })
        }),
    };
    is_settled.then_some(words)
}

fn are_many_alike(marked: &[u32], words: &[u64]) -> bool {
    marked.len() > MOST_ALIKE * distinct_count(hashes_of(marked, words))
}

fn hashes_of(states: &[u32], words: &[u64]) -> Vec<u32> {
    states.iter().map(|&state| words[state as usize] as u32).collect()
}

fn distinct_count(mut hashes: Vec<u32>) -> usize {
    hashes.sort_unstable();
    hashes.dedup();
    hashes.len()
}

/// The first of the nearest targets: its word, and the weight of its letter.
#[derive(Clone, Copy)]
struct Nearest {
    word: u64,
    weight: u32,
}

impl Nearest {
    const NONE: Self = Self { word: u64::MAX, weight: 0 };

    #[inline(always)]
    fn with(self, weight: u32, word: u64) -> Self {
        if distance(word) < distance(self.word) { Self { word, weight } } else { self }
    }
}

/// Finds the nearest target in a table, whose constant width unrolls the loop.
fn in_table<const K: usize>(rows: &Rows) -> impl Fn(usize, &[u64]) -> Nearest {
    let table = rows.targets.as_chunks::<K>().0;
    let weights: [u32; K] = std::array::from_fn(|letter| weight(letter as u32) as u32);
    move |state, words| {
        let mut nearest = Nearest::NONE;
        for (&weight, &target) in weights.iter().zip(&table[state]) {
            nearest = nearest.with(weight, words[target as usize]);
        }
        nearest
    }
}

/// Returns whether the words have come to rest.
fn settle(
    rows: &Rows,
    marked: &[u32],
    words: &mut [u64],
    nearest: impl Fn(usize, &[u64]) -> Nearest,
) -> bool {
    sweep(rows, words, &nearest) && (!relay(rows, marked, words) || sweep(rows, words, &nearest))
}

/// Returns whether the sweeps have come to rest.
fn sweep(rows: &Rows, words: &mut [u64], nearest: &impl Fn(usize, &[u64]) -> Nearest) -> bool {
    let states = 0..rows.state_count;
    let alternates = often_leads_back(rows);
    let mut is_backwards = true;
    for sweeps in 1..=MOST_SWEEPS {
        let changed = if is_backwards {
            update(states.clone().rev(), words, nearest)
        } else {
            update(states.clone(), words, nearest)
        };
        if changed == 0 {
            return true;
        }
        let are_few = FEW * changed < rows.state_count;
        if sweeps >= USUAL_SWEEPS && !are_few {
            break;
        }
        // A sweep that changes few has run against the grain.
        if alternates || are_few {
            is_backwards = !is_backwards;
        }
    }
    false
}

/// Mixes what follows the marked states into their words, if that tells some of them apart.
fn relay(rows: &Rows, marked: &[u32], words: &mut [u64]) -> bool {
    if FEW * marked.len() > rows.state_count + FEW * FEW {
        return false;
    }
    let before = distinct_count(hashes_of(marked, words));
    if before == marked.len() {
        return false;
    }
    let letters = commonest_letters(rows);
    let steps = rows.state_count / STATES_PER_STEP / (marked.len() * letters.len()).max(1);
    let hash = |&state: &u32| outlook(rows, words, state, &letters, steps.max(SHORTEST_WALK));
    let hashes: Vec<u32> = marked.iter().map(hash).collect();
    let after = distinct_count(hashes.clone());
    if after <= before || 4 * after < marked.len() {
        return false;
    }
    for (&state, hash) in marked.iter().zip(hashes) {
        words[state as usize] = word(0, hash);
    }
    true
}

/// A hash of the words of a state, of its targets, and of those that it meets on a power of each of some letters.
fn outlook(rows: &Rows, words: &[u64], state: u32, letters: &[u32], steps: usize) -> u32 {
    // A target that reaches no marked state is like a missing one.
    let is_near = |&target: &u32| distance(words[target as usize]) != FAR;
    let mut hash = words[state as usize];
    for (letter, target) in rows.row(state as usize).filter(|(_, target)| is_near(target)) {
        hash = hash.wrapping_add(scramble(words[target as usize]).wrapping_mul(weight(letter)));
    }
    for &letter in letters {
        let step = |&state: &u32| {
            rows.slot(state as usize, letter).map(|slot| rows.targets[slot]).filter(is_near)
        };
        for met in std::iter::successors(Some(state), step).take(steps) {
            hash = scramble(hash.wrapping_add(words[met as usize]));
        }
    }
    (scramble(hash) >> 32) as u32
}

/// Whether most states of a sample have a transition to an earlier one.
fn often_leads_back(rows: &Rows) -> bool {
    const SAMPLE: u64 = 32;
    let sample = (1..=SAMPLE).map(|index| (scramble(index) % rows.state_count as u64) as usize);
    let back = sample.filter(|&state| rows.row(state).any(|(_, target)| (target as usize) < state));
    2 * back.count() as u64 > SAMPLE
}

/// Works some states out from their targets, and returns how many changed.
#[inline(never)]
fn update(
    states: impl Iterator<Item = usize>,
    words: &mut [u64],
    nearest: &impl Fn(usize, &[u64]) -> Nearest,
) -> usize {
    let mut changed = 0;
    for state in states {
        let next = nearest(state, words);
        let old = words[state];
        let hash = (next.word as u32).wrapping_add(1).wrapping_mul(next.weight).rotate_left(15);
        let new = word(distance(next.word).wrapping_add(1), hash);
        if distance(next.word) != FAR && distance(old) != 0 && new != old {
            words[state] = new;
            changed += 1;
        }
    }
    changed
}
