//! Moore's rounds on many final sets at once.
//!
//! Each pair of states has a bit vector with one lane for each final set: "told apart by now".
//! A round is `new[p, q] = old[p, q] | old[p·a, q·a] | …`. A lane that a round leaves unchanged
//! never changes again, so counting the changed lanes of each round gives the histogram.

use std::ops::Range;

use multiversion::multiversion;

use super::lanes::Lanes;
use super::{Counts, FinalSetCounter};

/// Room for all pairs, and a power of two so that a mask replaces the bounds check. The last entry
/// stands for the pairs (q, q), and stays zero.
const SLOTS: usize = 1024;
const DIAGONAL: u16 = SLOTS as u16 - 1;
const _: () = assert!(FinalSetCounter::MAX_STATES * (FinalSetCounter::MAX_STATES - 1) / 2 < SLOTS);

#[derive(Clone, Debug)]
pub(super) struct Kernel<L> {
    states: usize,
    letters: usize,
    /// The number of the pair {p, q}, at `p · states + q`.
    numbers: Vec<u16>,
    /// For each pair, the pair that each letter takes it to.
    successors: Vec<u16>,
    finals: Vec<L>,
    apart: Box<[[L; SLOTS]; 2]>,
}

impl<L: Lanes> Kernel<L> {
    pub(super) fn new(states: usize, letters: usize) -> Self {
        let number = |p: usize, q: usize| {
            if p == q { DIAGONAL } else { (p.max(q) * (p.max(q) - 1) / 2 + p.min(q)) as u16 }
        };
        Self {
            states,
            letters,
            numbers: (0..states * states).map(|i| number(i / states, i % states)).collect(),
            successors: vec![0; states * (states - 1) / 2 * letters],
            // The last state is never final: a set and its complement behave alike.
            finals: (0..states)
                .map(|q| if q < L::LOG.min(states - 1) { L::with_bit(q) } else { L::ZERO })
                .collect(),
            apart: Box::new([[L::ZERO; SLOTS]; 2]),
        }
    }

    /// Always inlined, so that it is compiled with its caller's vector instructions.
    #[inline(always)]
    pub(super) fn count(
        &mut self,
        table: &[u32],
        batches: Range<u64>,
        weight: u64,
        counts: &mut Counts,
    ) {
        match self.letters {
            1 => self.count_with(1, table, batches, weight, counts),
            2 => self.count_with(2, table, batches, weight, counts),
            3 => self.count_with(3, table, batches, weight, counts),
            letters => self.count_with(letters, table, batches, weight, counts),
        }
    }

    #[inline(always)]
    fn count_with(
        &mut self,
        letters: usize,
        table: &[u32],
        batches: Range<u64>,
        weight: u64,
        counts: &mut Counts,
    ) {
        let (states, pairs) = (self.states, self.states * (self.states - 1) / 2);
        let mut successors = self.successors.chunks_exact_mut(letters.max(1));
        for p in 1..states {
            for (q, pair) in (0..p).zip(&mut successors) {
                for (letter, successor) in pair.iter_mut().enumerate() {
                    let (x, y) = (table[p * letters + letter], table[q * letters + letter]);
                    *successor = self.numbers[x as usize * states + y as usize];
                }
            }
        }
        // Below four states the sets repeat across the narrowest lanes. Each lane also stands for
        // its complement.
        let repeats = L::LOG.saturating_sub(states - 1);
        let sets = |lanes: L| (lanes.count() >> repeats) * 2 * weight;
        for batch in batches {
            for (bit, lanes) in self.finals.iter_mut().skip(L::LOG).enumerate() {
                *lanes = L::from_words(|_| (batch >> bit & 1).wrapping_neg());
            }
            let [old, new] = &mut *self.apart;
            let (mut old, mut new) = (old, new);
            let (mut first, mut mixed) = (0, L::ZERO);
            for (p, &lanes) in self.finals.iter().enumerate() {
                for (apart, &other) in old[first..first + p].iter_mut().zip(&self.finals) {
                    *apart = lanes ^ other;
                }
                (first, mixed) = (first + p, mixed | lanes);
            }
            counts.histogram[0] += sets(!mixed);
            let (mut running, mut iterations) = (sets(mixed), 1);
            while running != 0 {
                let mut changed = L::ZERO;
                let rows = self.successors.chunks_exact(letters.max(1));
                for ((new, &before), row) in new.iter_mut().zip(&old[..pairs]).zip(rows) {
                    let mut after = before;
                    for &successor in row {
                        after = after | old[usize::from(successor) % SLOTS];
                    }
                    changed = changed | (after ^ before);
                    *new = after;
                }
                counts.histogram[iterations] += running - sets(changed);
                (running, iterations) = (sets(changed), iterations + 1);
                (old, new) = (new, old);
            }
            let mut minimal = !L::ZERO;
            for &apart in &old[..pairs] {
                minimal = minimal & apart;
            }
            counts.minimal += sets(minimal);
        }
    }
}

/// [`Kernel::count`], with the best instructions that the processor has.
#[multiversion(targets("x86_64+avx2+popcnt+bmi1+bmi2"))]
pub(super) fn count<L: Lanes>(
    kernel: &mut Kernel<L>,
    table: &[u32],
    batches: Range<u64>,
    weight: u64,
    counts: &mut Counts,
) {
    kernel.count(table, batches, weight, counts);
}

#[cfg(test)]
mod tests {
    use super::super::lanes::Wide;
    use super::*;

    #[test]
    fn portable_and_vector_code_agree_at_any_width() {
        let table: Vec<u32> = (0..24).map(|slot| (slot * slot + 1) % 11).collect();
        let [mut portable, mut vector, mut narrow] = [(); 3].map(|()| Counts::new(12));
        Kernel::<Wide<4>>::new(12, 2).count(&table, 0..8, 1, &mut portable);
        count(&mut Kernel::<Wide<4>>::new(12, 2), &table, 0..8, 1, &mut vector);
        count(&mut Kernel::<u8>::new(12, 2), &table, 0..256, 1, &mut narrow);
        assert_eq!(portable.histogram.iter().sum::<u64>(), 1 << 12);
        assert_eq!([&portable, &portable], [&vector, &narrow]);
    }
}
