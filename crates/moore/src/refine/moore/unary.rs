//! One letter: the automaton is a lasso, and Moore's rounds are a question about one word.
//!
//! The classes come from the shortest period of the loop, and from how far the tail repeats it. The
//! last round that splits is the length of the longest prefix that two classes have in common.

use automata_core::raw;

use super::filter::Filter;
use crate::collections::intern::{Hasher, Interner, scramble};
use crate::refine::Classes;
use crate::refine::problem::Problem;
use crate::work::threads::Threads;

/// The prime modulus of the polynomial hash. Modulo 2^64, the Thue-Morse word always collides.
const PRIME: u64 = (1 << 61) - 1;
const BASE: u64 = 0x0123_4567_89ab_cdef;

/// The minimal lasso.
#[derive(Clone, Debug)]
pub(super) struct Lasso {
    states: usize,
    tail: usize,
    period: usize,
}

impl Lasso {
    /// The minimal lasso of an automaton in which each state but the last leads to the next. O(n).
    pub(super) fn of(problem: &Problem<'_>) -> Option<Self> {
        let rows = &*problem.rows;
        let (&entry, path) = rows.targets.split_last()?;
        if rows.letter_count != 1
            || rows.sparse.is_some()
            || !path.iter().copied().eq(1..=path.len() as u32)
        {
            return None;
        }
        let states = problem.size;
        let mut tail = entry as usize;
        let repeats =
            |q: usize, shift: usize| problem.start_class(q) == problem.start_class(q + shift);
        // The periods of a cycle are the multiples of one, so prime factors can go one at a time.
        let mut period = states - tail;
        let mut rest = states - tail;
        let mut factor = 2;
        while rest > 1 {
            if factor * factor > rest {
                factor = rest;
            }
            if !rest.is_multiple_of(factor) {
                factor += 1;
                continue;
            }
            rest /= factor;
            let shorter = period / factor;
            if (tail..tail + period - shorter).all(|q| repeats(q, shorter)) {
                period = shorter;
            }
        }
        while tail > 0 && repeats(tail - 1, period) {
            tail -= 1;
        }
        Some(Self { states, tail, period })
    }

    pub(super) fn class_count(&self) -> usize {
        self.tail + self.period
    }

    /// The class of the state at each distance from the start.
    fn walk(&self) -> impl Iterator<Item = u32> {
        (0..self.tail as u32).chain((self.tail as u32..self.class_count() as u32).cycle())
    }

    pub(super) fn into_classes(self) -> Classes {
        if self.class_count() == self.states {
            return Classes::Discrete;
        }
        Classes::Numbered(self.walk().take(self.states).collect())
    }

    /// The first round after which no class splits. Expected O(n log n), and usually linear.
    ///
    /// Hashes only suggest pairs of classes that agree for longer than the best pair so far, and
    /// a comparison decides. Each step takes the best of a few, and leaves fewer classes to try.
    pub(super) fn last_round(&self, problem: &Problem<'_>) -> usize {
        const TRIES: usize = 8;
        let classes = self.class_count();
        // Two different classes differ within `classes` letters.
        let mut word = raw::with_capacity(2 * classes);
        word.extend(self.walk().take(2 * classes).map(|class| problem.start_class(class as usize)));
        let prefixes = prefix_hashes(&word);
        let mut candidates: Vec<u32> = (0..classes as u32).collect();
        let mut filter = Filter::default();
        let mut suspects = Vec::new();
        let mut seen = Interner::default();
        let mut best = 0;
        for step in 1.. {
            let length = best + 1;
            let power = power(best + 1);
            let fingerprint = |q: u32| {
                let before = prefixes[q as usize];
                let after = prefixes[q as usize + length];
                reduce(u128::from(after) + u128::from(PRIME - before) * u128::from(power))
            };
            let hash = |q: u32| Hasher::new(1).add_wide(fingerprint(q)).finish();
            // While many agree, a sample has such pairs, and the others need not be looked at.
            let mut longest = best;
            for is_sample in [true, false] {
                if !is_sample {
                    let hashes: Vec<u32> = candidates.iter().map(|&q| hash(q)).collect();
                    filter.suspects(&hashes, &mut suspects, Threads::new(false, 0));
                    candidates =
                        suspects.iter().map(|&position| candidates[position as usize]).collect();
                }
                let count = candidates.len();
                let tried = if is_sample { 8 * count.isqrt() } else { count };
                seen.reset(tried);
                let shuffled =
                    shuffled(count, step).take(tried).map(|position| candidates[position]);
                let agreements = shuffled.filter_map(|q| {
                    let mut common = 0;
                    seen.intern(hash(q), q, |other| {
                        if other != q && fingerprint(other) == fingerprint(q) {
                            common = common_prefix(&word[other as usize..], &word[q as usize..]);
                        }
                        common >= length
                    });
                    (common >= length).then_some(common)
                });
                longest = agreements.take(TRIES).fold(best, usize::max);
                if longest > best {
                    break;
                }
            }
            if longest == best {
                break;
            }
            best = longest;
        }
        best
    }
}

/// The numbers below `count`, each once, in an order that looks random and depends on `seed`.
fn shuffled(count: usize, seed: u64) -> impl Iterator<Item = usize> {
    let bits = count.next_power_of_two().ilog2();
    let mask = (1u64 << bits) - 1;
    let offset = scramble(seed);
    let stir = move |x: u64| {
        let product = x.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(offset) & mask;
        product ^ product >> (bits / 2 + 1)
    };
    (0..=mask).map(move |x| stir(stir(x)) as usize).filter(move |&x| x < count)
}

fn common_prefix(x: &[u32], y: &[u32]) -> usize {
    const BLOCK: usize = 64;
    let blocks = x.as_chunks::<BLOCK>().0.iter().zip(y.as_chunks::<BLOCK>().0);
    let done = BLOCK * blocks.take_while(|(x, y)| x == y).count();
    done + x[done..].iter().zip(&y[done..]).take_while(|(x, y)| x == y).count()
}

fn prefix_hashes(word: &[u32]) -> Vec<u64> {
    let mut hashes = raw::with_capacity(word.len() + 1);
    let mut hash = 0;
    hashes.push(hash);
    hashes.extend(word.iter().map(|&letter| {
        hash = reduce(u128::from(hash) * u128::from(BASE) + u128::from(letter));
        hash
    }));
    hashes
}

fn power(exponent: usize) -> u64 {
    let times = |x: u64, y: u64| reduce(u128::from(x) * u128::from(y));
    let bits = (0..usize::BITS).rev().map(|bit| exponent >> bit & 1 == 1);
    bits.fold(1, |power, is_set| times(times(power, power), if is_set { BASE } else { 1 }))
}

/// The remainder of a number below `PRIME`² + 2^62.
#[inline]
fn reduce(number: u128) -> u64 {
    let folded = (number as u64 & PRIME) + (number >> 61) as u64;
    let folded = (folded & PRIME) + (folded >> 61);
    if folded >= PRIME { folded - PRIME } else { folded }
}
