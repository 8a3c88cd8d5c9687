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
    /// Where the pair {p, q} is in an array of lanes, at `p · states + q`. It counts bytes, which
    /// spares the rounds a shift.
    offsets: Vec<u16>,
    /// For each pair, the offset of the pair that each letter takes it to.
    successors: Vec<u16>,
    finals: Vec<L>,
    /// The lanes in which 0, 1, … of the low states are final.
    sizes: Vec<L>,
    apart: Box<[[L; SLOTS]; 2]>,
    open: Box<[u16; SLOTS]>,
}

impl<L: Lanes> Kernel<L> {
    pub(super) fn new(states: usize, letters: usize) -> Self {
        let number = |p: usize, q: usize| {
            if p == q { DIAGONAL } else { (p.max(q) * (p.max(q) - 1) / 2 + p.min(q)) as u16 }
        };
        const { assert!(SLOTS * size_of::<L>() <= u16::MAX as usize) };
        let low = L::LOG.min(states - 1);
        let mut sizes = vec![L::ZERO; low + 1];
        sizes[0] = !L::ZERO;
        for is_final in (0..low).map(L::with_bit) {
            let mut fewer = L::ZERO;
            for lanes in &mut sizes {
                (*lanes, fewer) = (*lanes & !is_final | fewer & is_final, *lanes);
            }
        }
        Self {
            states,
            letters,
            sizes,
            offsets: (0..states * states)
                .map(|i| number(i / states, i % states) * size_of::<L>() as u16)
                .collect(),
            successors: vec![0; states * (states - 1) / 2 * letters],
            // The last state is never final: a set and its complement behave alike.
            finals: (0..states).map(|q| if q < low { L::with_bit(q) } else { L::ZERO }).collect(),
            apart: Box::new([[L::ZERO; SLOTS]; 2]),
            open: Box::new([0; SLOTS]),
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
        self.load(letters, table);
        let states = self.states;
        let pairs = self.states * (self.states - 1) / 2;
        // Below seven states the sets repeat across the narrowest lanes. Each lane also stands for
        // its complement.
        let repeats = L::LOG.saturating_sub(states - 1);
        let sets = |lanes: L| (lanes.count() >> repeats) * 2 * weight;
        // With few states, the sets with almost no final state keep every pair open.
        let full_rounds = if states >= 14 { 2 } else { states };
        for batch in batches {
            let mixed = self.start(batch);
            let [old, new] = &mut *self.apart;
            let mut old = old;
            let mut new = new;
            let apart_by_size = |lanes: L, iterations: Option<usize>, counts: &mut Counts| {
                if !counts.by_size.is_empty() {
                    let sets = self.sizes.iter().map(|&size| sets(lanes & size) / 2);
                    add_by_size(&mut counts.by_size, batch.count_ones() as usize, sets, iterations);
                }
            };
            counts.histogram[0] += sets(!mixed);
            apart_by_size(!mixed, Some(0), counts);
            let mut running = sets(mixed);
            let mut running_lanes = mixed;
            let mut iterations = 1;
            let mut open = &mut [][..];
            while running != 0 {
                let changed = if iterations <= full_rounds {
                    (old, new) = (new, old);
                    full_round(letters, &self.successors, &new[..pairs], new, old)
                } else {
                    if iterations == full_rounds + 1 {
                        open = list_open(&old[..pairs], &mut self.open);
                    }
                    open_round(letters, &self.successors, &mut open, old, new)
                };
                counts.histogram[iterations] += running - sets(changed);
                apart_by_size(running_lanes & !changed, Some(iterations), counts);
                running = sets(changed);
                running_lanes = changed;
                iterations += 1;
            }
            let minimal = if iterations > full_rounds + 1 {
                open.iter().fold(!L::ZERO, |all, &pair| all & old[usize::from(pair) % SLOTS])
            } else {
                old[..pairs].iter().fold(!L::ZERO, |all, &apart| all & apart)
            };
            counts.minimal += sets(minimal);
            apart_by_size(minimal, None, counts);
        }
    }

    #[inline(always)]
    fn load(&mut self, letters: usize, table: &[u32]) {
        let mut successors = self.successors.chunks_exact_mut(letters.max(1));
        for p in 1..self.states {
            for (q, pair) in (0..p).zip(&mut successors) {
                for (letter, successor) in pair.iter_mut().enumerate() {
                    let x = table[p * letters + letter];
                    let y = table[q * letters + letter];
                    *successor = self.offsets[x as usize * self.states + y as usize];
                }
            }
        }
    }

    /// Sets the first array to 0-equivalence. Returns the lanes in which some state is final.
    #[inline(always)]
    fn start(&mut self, batch: u64) -> L {
        // The low states vary across the lanes, and the others with the batch.
        for (bit, lanes) in self.finals.iter_mut().skip(L::LOG).enumerate() {
            *lanes = L::from_words(|_| (batch >> bit & 1).wrapping_neg());
        }
        let mut first = 0;
        let mut mixed = L::ZERO;
        for (p, &lanes) in self.finals.iter().enumerate() {
            for (apart, &other) in self.apart[0][first..first + p].iter_mut().zip(&self.finals) {
                *apart = lanes ^ other;
            }
            first += p;
            mixed = mixed | lanes;
        }
        mixed
    }
}

/// Counts `sets` of the sizes from `least` on, and their complements, as needing some iterations or
/// else as minimal.
#[cold]
fn add_by_size(
    by_size: &mut [Counts],
    least: usize,
    sets: impl Iterator<Item = u64>,
    iterations: Option<usize>,
) {
    for (size, sets) in (least..).zip(sets) {
        for size in [size, by_size.len() - 1 - size] {
            let Counts { histogram, minimal, .. } = &mut by_size[size];
            *iterations.map_or(minimal, |iterations| &mut histogram[iterations]) += sets;
        }
    }
}

/// What a pair's vector becomes in the next round.
#[inline(always)]
fn next<L: Lanes>(mut apart: L, successors: &[u16], old: &[L; SLOTS]) -> L {
    for &successor in successors {
        apart = apart | old[usize::from(successor) / size_of::<L>() % SLOTS];
    }
    apart
}

/// One round over all pairs. Returns the lanes that changed.
#[inline(always)]
fn full_round<L: Lanes>(
    letters: usize,
    successors: &[u16],
    pairs: &[L],
    old: &[L; SLOTS],
    new: &mut [L; SLOTS],
) -> L {
    let mut changed = L::ZERO;
    for ((new, &before), row) in
        new.iter_mut().zip(pairs).zip(successors.chunks_exact(letters.max(1)))
    {
        *new = next(before, row, old);
        changed = changed | (*new ^ before);
    }
    changed
}

/// The *open* pairs: those that some lane has not told apart. After two rounds they are few.
#[inline(always)]
fn list_open<'a, L: Lanes>(apart: &[L], list: &'a mut [u16; SLOTS]) -> &'a mut [u16] {
    let mut len = 0;
    for (pair, &lanes) in apart.iter().enumerate() {
        list[len % SLOTS] = pair as u16;
        len += usize::from(!lanes.is_full());
    }
    &mut list[..len]
}

/// One round over the open pairs, which drops those that it closes. Returns the lanes that changed.
#[inline(always)]
fn open_round<L: Lanes>(
    letters: usize,
    successors: &[u16],
    open: &mut &mut [u16],
    apart: &mut [L; SLOTS],
    spare: &mut [L; SLOTS],
) -> L {
    for (after, &pair) in spare.iter_mut().zip(&**open) {
        let pair = usize::from(pair) % SLOTS;
        *after = next(apart[pair], &successors[pair * letters..][..letters], apart);
    }
    let list = std::mem::take(open);
    let mut changed = L::ZERO;
    let mut len = 0;
    for (position, &after) in spare[..list.len()].iter().enumerate() {
        let pair = list[position];
        changed =
            changed | (after ^ std::mem::replace(&mut apart[usize::from(pair) % SLOTS], after));
        list[len] = pair;
        len += usize::from(!after.is_full());
    }
    *open = &mut list[..len];
    changed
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
        let table: Vec<u32> = (0..30).map(|slot| (slot * slot + 1) % 13).collect();
        let [mut portable, mut vector, mut narrow] = [(); 3].map(|()| Counts::new(15));
        Kernel::<Wide<4>>::new(15, 2).count(&table, 0..64, 1, &mut portable);
        count(&mut Kernel::<Wide<4>>::new(15, 2), &table, 0..64, 1, &mut vector);
        count(&mut Kernel::<u64>::new(15, 2), &table, 0..256, 1, &mut narrow);
        assert_eq!(portable.histogram.iter().sum::<u64>(), 1 << 15);
        assert_eq!([&portable, &portable], [&vector, &narrow]);
    }
}
