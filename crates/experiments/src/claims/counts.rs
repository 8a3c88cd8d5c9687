//! One structure's iteration counts under one law of final sets: sampled, or over all sets.

use std::ops::Range;

use moore::FinalSetCounter;

use crate::output::{Cell, Row};
use crate::statistics::Estimate;
use crate::sweep::Tally;
use crate::theory::COMB_TAIL;
use crate::{Error, Law};

/// In a tally's sums, each size of set has this many keys: one for each count of iterations, and the
/// last for the minimal automata.
const KEYS_PER_SIZE: u32 = 64;
const _: () = assert!(FinalSetCounter::MAX_STATES < KEYS_PER_SIZE as usize);

/// One pass over some batches of final sets. `by_size` keeps what any other law than the paper's needs.
pub(crate) fn count(
    states: usize,
    table: &[u32],
    batches: Range<u64>,
    by_size: bool,
) -> Result<Tally, Error> {
    let counter = FinalSetCounter::new(states, table.len() / states)?;
    let mut counter = if by_size { counter.by_size() } else { counter };
    counter.add(table, batches.start..batches.end.min(counter.batch_count()), 1);
    let mut tally = Tally::from(&counter);
    for size in 0..=states {
        let minimal = counter.minimal_count_of_size(size).map(|count| (KEYS_PER_SIZE - 1, count));
        let histogram =
            (0..).zip(counter.histogram_of_size(size).unwrap_or_default().iter().copied());
        for (key, count) in histogram.chain(minimal).filter(|&(_, count)| count > 0) {
            tally.add_to(size as u32 * KEYS_PER_SIZE + key, count.into());
        }
    }
    Ok(tally)
}

/// The part of a pass that is about the sets of one size.
pub(super) fn of_size(all: &Tally, size: usize) -> Tally {
    let mut tally = Tally::default();
    let first = size as u32 * KEYS_PER_SIZE;
    for key in 0..KEYS_PER_SIZE - 1 {
        tally.iterations.add(key.into(), all.sum(first + key) as u64);
    }
    tally.minimal = all.sum(first + KEYS_PER_SIZE - 1) as u64;
    tally
}

/// Ranks structures by their exact means, in integers, so that ties fall alike everywhere.
pub(super) struct Scorer {
    counter: FinalSetCounter,
    /// For each size of set. Empty under the paper's law, where the score is the sum of the counts.
    weights: Vec<u128>,
    /// The score of all that the counter holds, which may have wrapped around.
    before: u128,
}

impl Scorer {
    pub(super) fn new(states: usize, letters: usize, law: Law) -> Result<Self, Error> {
        /// A probability of 1. Times the largest sum of counts for one size, it fits in 128 bits.
        const ONE: f64 = (1u128 << 80) as f64;
        let counter = FinalSetCounter::new(states, letters)?;
        if law == Law::UNIFORM {
            return Ok(Self { counter, weights: Vec::new(), before: 0 });
        }
        let weights =
            law.weights(states).into_iter().map(|weight| (weight * ONE) as u128).collect();
        Ok(Self { counter: counter.by_size(), weights, before: 0 })
    }

    pub(super) fn score(&mut self, table: &[u32]) -> u128 {
        self.counter.add(table, 0..self.counter.batch_count(), 1);
        let sum = |histogram: &[u64]| {
            (0..)
                .zip(histogram)
                .map(|(iterations, &count)| iterations * u128::from(count))
                .sum::<u128>()
        };
        let term = |(size, weight): (usize, &u128)| {
            weight.wrapping_mul(self.counter.histogram_of_size(size).map_or(0, sum))
        };
        let total = match self.weights.is_empty() {
            true => sum(self.counter.histogram()),
            false => self.weights.iter().enumerate().map(term).fold(0, u128::wrapping_add),
        };
        total.wrapping_sub(std::mem::replace(&mut self.before, total))
    }
}

#[derive(Clone)]
pub(crate) struct Counts {
    pub(super) law: Law,
    pub(super) is_exact: bool,
    /// Of the sets that have a chance.
    pub(super) tally: Tally,
    /// If those are not equally likely: the chance of each number of iterations.
    shares: Option<Vec<f64>>,
    /// Whether the structure is the comb, on which M has a long lower tail.
    is_comb: bool,
}

impl Counts {
    pub(super) fn sampled(law: Law, tally: &Tally) -> Self {
        Self { law, is_exact: false, tally: tally.clone(), shares: None, is_comb: false }
    }

    pub(super) fn of_comb(self, is_comb: bool) -> Self {
        Self { is_comb, ..self }
    }

    /// From a whole pass.
    pub(super) fn exact(law: Law, states: usize, all: &Tally) -> Self {
        let counts = Self { is_exact: true, ..Self::sampled(law, all) };
        match law {
            _ if law == Law::UNIFORM => counts,
            Law::Exactly(size) => Self { tally: of_size(all, size), ..counts },
            Law::Bernoulli(_) => {
                let mut shares = vec![0.0; states];
                for (size, weight) in law.weights(states).into_iter().enumerate() {
                    for (iterations, count) in of_size(all, size).iterations.iter() {
                        shares[iterations as usize] += weight * count as f64;
                    }
                }
                Self { shares: Some(shares), ..counts }
            }
        }
    }

    pub(crate) fn of_table(law: Law, states: usize, table: &[u32]) -> Result<Self, Error> {
        Ok(Self::exact(law, states, &count(states, table, 0..u64::MAX, law != Law::UNIFORM)?))
    }

    pub(crate) fn mean(&self) -> Estimate {
        match &self.shares {
            Some(shares) => Estimate::exact(
                (0..).zip(shares).map(|(iterations, share)| f64::from(iterations) * share).sum(),
            ),
            None if self.is_exact => Estimate::exact(self.tally.iterations.estimate().mean),
            None if self.is_comb => self.tally.iterations.estimate().with_long_tail(COMB_TAIL),
            None => self.tally.iterations.estimate(),
        }
    }

    /// The chance of more than this many iterations.
    pub(crate) fn share_above(&self, iterations: u64) -> Estimate {
        let histogram = &self.tally.iterations;
        match &self.shares {
            Some(shares) => Estimate::exact(
                shares.iter().skip(iterations as usize + 1).fold(0.0, |sum, share| sum + share),
            ),
            None => Estimate::share(histogram.count_in(iterations + 1..), histogram.total()),
        }
    }

    /// A count over the sets, unless it would mislead because they are not equally likely.
    pub(super) fn cell(&self, count: impl Into<Cell>) -> Cell {
        if self.shares.is_some() { Cell::Empty } else { count.into() }
    }

    /// Adds the columns of an exact row.
    pub(super) fn with_sums(&self, row: Row) -> Row {
        row.with("automata", self.tally.iterations.total())
            .with("minimal_automata", self.cell(self.tally.minimal))
            .with("iterations_sum", self.cell(self.tally.iterations.sum()))
            .with("mean_iterations", self.mean().mean)
    }
}

#[cfg(test)]
mod tests {
    use automata_core::Automaton;
    use automata_gen::{Sampler, stream};
    use moore::plain::PlainMoore;

    use super::*;
    use crate::claims::climb;

    #[test]
    fn exact_means_are_plain_sums_over_all_sets() {
        for (states, letters) in
            (1..=11).flat_map(|states| [(states, 1), (states, 2)]).chain([(14, 1)])
        {
            let structure =
                Sampler::complete(states, letters).unwrap().structure(&mut stream(1, &[], 0));
            let plain = |set: u32| {
                let automaton = Automaton::acceptor(
                    structure.clone(),
                    (0..states).map(|q| set >> q & 1 == 1).collect(),
                );
                let found = PlainMoore::new().minimize(&automaton.unwrap()).unwrap();
                (
                    set.count_ones() as i32,
                    found.rounds().unwrap().iterations() as f64,
                    found.rounds().unwrap().is_minimal(),
                )
            };
            let sets: Vec<_> = (0..1 << states).map(plain).collect();
            let table = climb::table(&structure);
            for p in [0.1f64, 0.5, 0.75] {
                let expected: f64 = sets
                    .iter()
                    .map(|&(size, m, _)| m * p.powi(size) * (1.0 - p).powi(states as i32 - size))
                    .sum();
                let found = Counts::of_table(Law::Bernoulli(p), states, &table).unwrap();
                let score =
                    Scorer::new(states, letters, Law::Bernoulli(p)).unwrap().score(&table) as f64;
                let tail: f64 = (0..states as u64).map(|m| found.share_above(m).mean).sum();
                let scored = score / f64::from(if p == 0.5 { states as u32 } else { 80 }).exp2();
                assert!(
                    [found.mean().mean, tail, scored]
                        .iter()
                        .all(|mean| (mean - expected).abs() < 1e-9),
                    "{states} {p}"
                );
            }
            for size in 0..=states {
                let own: Vec<_> = sets.iter().filter(|set| set.0 == size as i32).collect();
                let found = Counts::of_table(Law::Exactly(size), states, &table).unwrap();
                assert_eq!(
                    found.mean().mean,
                    own.iter().map(|set| set.1).sum::<f64>() / own.len() as f64
                );
                assert_eq!(found.tally.minimal, own.iter().filter(|set| set.2).count() as u64);
            }
        }
    }
}
