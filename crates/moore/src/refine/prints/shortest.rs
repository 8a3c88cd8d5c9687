//! A seed for automata in which few states stand out: a hash of each state's shortest word to those.
//!
//! The *marked* states are those whose label is neither the bulk's nor the sink's. A state's word
//! holds its distance to them, and a mix of the first letter that gets nearer and its target's word. That
//! depends only on its language. Marked states that look alike may differ in what comes after them,
//! so they then take their targets' words in, and the others are worked out again.

use automata_core::raw::{self, Rows};

use super::round::weight;
use crate::ablation::Part;
use crate::collections::intern::scramble;
use crate::refine::problem::Problem;
use crate::work::threads::Threads;

/// The distance of a state from which no marked one has been reached. Distances are in the high half.
const FAR: u32 = u32::MAX;

/// Sweeps settle a canonical automaton in a few passes, unless its shortest words keep turning back.
/// After this many, which cost what a search does, one takes over.
const MOST_SWEEPS: usize = if cfg!(test) { 3 } else { 8 };

/// A sweep that changes less than one state in this many has run against the grain.
const FEW: usize = 16;

/// So often may the marked states take their targets' words in, each time through this many of their own kind.
const MOST_RELAYS: usize = 2;
const RELAY_DEPTH: usize = 8;

#[inline]
fn word(distance: u32, hash: u32) -> u64 {
    u64::from(distance) << 32 | u64::from(hash)
}

#[inline]
fn distance(word: u64) -> u32 {
    (word >> 32) as u32
}

/// Writes a print for each state.
pub(super) fn seed(
    problem: &Problem<'_>,
    labels: &[u32],
    bulk: u32,
    prints: &mut [u64],
    threads: Threads,
) {
    let sink = problem.implicit_sink().map_or(bulk, |sink| labels[sink as usize]);
    threads.fill(prints, |offset, chunk| {
        for (print, &label) in chunk.iter_mut().zip(&labels[offset..]) {
            *print = if label == bulk || label == sink { word(FAR, 0) } else { word(0, label) };
        }
    });
    let rows = &*problem.rows;
    match (&rows.sparse, rows.letter_count) {
        (None, 2) => settle(rows, prints, in_table::<2>(rows)),
        (None, 3) => settle(rows, prints, in_table::<3>(rows)),
        (None, 4) => settle(rows, prints, in_table::<4>(rows)),
        _ => settle(rows, prints, |state, words| {
            rows.row(state).fold(Nearest::NONE, |nearest, (letter, target)| {
                nearest.with(weight(letter) as u32, words[target as usize])
            })
        }),
    }
    threads.fill(prints, |_, chunk| {
        for print in chunk {
            *print = scramble(*print);
        }
    });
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

fn settle(rows: &Rows, words: &mut [u64], nearest: impl Fn(usize, &[u64]) -> Nearest) {
    let marked: Vec<usize> =
        (0..rows.state_count).filter(|&state| distance(words[state]) == 0).collect();
    let mut order = None;
    for relays in 0..=MOST_RELAYS {
        if order.is_none() && !sweep(rows, words, &nearest) {
            order = Some(by_distance(rows, words));
        }
        if let Some(order) = &order {
            update(order.iter().map(|&state| state as usize), words, &nearest);
        }
        if relays == MOST_RELAYS || !relay(rows, &marked, words) {
            break;
        }
    }
}

/// Returns whether the sweeps have come to rest.
fn sweep(rows: &Rows, words: &mut [u64], nearest: &impl Fn(usize, &[u64]) -> Nearest) -> bool {
    let states = 0..rows.state_count;
    let alternates = often_leads_back(rows);
    let mut is_backwards = true;
    for _ in 0..if Part::Sweeps.is_on() { MOST_SWEEPS } else { 0 } {
        let changed = if is_backwards {
            update(states.clone().rev(), words, nearest)
        } else {
            update(states.clone(), words, nearest)
        };
        if changed == 0 {
            return true;
        }
        if alternates || FEW * changed < rows.state_count {
            is_backwards = !is_backwards;
        }
    }
    false
}

/// Mixes the marked states' targets into their words. Returns whether that has told enough of them
/// apart to be worth passing on. If not, the other states' words are still those of their language.
fn relay(rows: &Rows, marked: &[usize], words: &mut [u64]) -> bool {
    let kinds = |words: &[u64]| {
        let mut own: Vec<u64> = marked.iter().map(|&state| words[state]).collect();
        own.sort_unstable();
        own.dedup();
        own.len()
    };
    let before = kinds(words);
    if before == marked.len() || marked.len() > rows.state_count / (2 * RELAY_DEPTH) + RELAY_DEPTH {
        return false;
    }
    for _ in 0..RELAY_DEPTH {
        // A target that reaches no marked state is like a missing one.
        let term = |(letter, target): (u32, u32)| match words[target as usize] {
            word if distance(word) == FAR => 0,
            word => scramble(word).wrapping_mul(weight(letter)),
        };
        let mixed = |state: usize| rows.row(state).map(term).fold(words[state], u64::wrapping_add);
        let hashes: Vec<u32> =
            marked.iter().map(|&state| (scramble(mixed(state)) >> 32) as u32).collect();
        for (&state, hash) in marked.iter().zip(hashes) {
            words[state] = word(0, hash);
        }
    }
    let after = kinds(words);
    after > before && 4 * after >= marked.len()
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

/// The states that reach a marked one, nearest first.
fn by_distance(rows: &Rows, words: &[u64]) -> Vec<u32> {
    let (starts, sources) = raw::bucket(rows.state_count, || {
        rows.incoming().map(|(target, (_, source))| (target, source))
    });
    let mut is_reached: Vec<bool> =
        words[..rows.state_count].iter().map(|&word| distance(word) == 0).collect();
    let mut order = raw::with_capacity(rows.state_count);
    order.extend((0..rows.state_count as u32).filter(|&state| is_reached[state as usize]));
    let mut done = 0;
    while let Some(&state) = order.get(done) {
        for &source in
            &sources[starts[state as usize] as usize..starts[state as usize + 1] as usize]
        {
            if !std::mem::replace(&mut is_reached[source as usize], true) {
                order.push(source);
            }
        }
        done += 1;
    }
    order
}
