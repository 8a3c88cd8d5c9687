//! The block sizes of a uniform set partition.
//!
//! In a uniform partition of N positions into n blocks, the numbers c_j of blocks of size j are
//! independent Poisson variables of means proportional to ζ^j / j!, conditioned on Σ c_j = n and
//! Σ j·c_j = N. This holds for every ζ > 0; its choice only affects speed. We draw all counts but
//! the two likeliest, solve for those two, and accept in proportion to their probabilities. For a
//! fixed alphabet that takes a constant number of tries.
//!
//! The laws are tabulated in `f64` with +, −, × and ÷ alone, which round alike on every processor.
//! That rounding, and tails below `NEGLIGIBLE`, are the sampler's only departures from exactness.

use rand::{Rng, RngExt};
use rand_distr::weighted::WeightedAliasIndex;

/// Far below the 2⁻⁵³ that a random `f64` resolves.
const NEGLIGIBLE: f64 = 1e-30;

/// A Poisson law's probabilities, each divided by the greatest.
#[derive(Clone, Debug)]
struct Poisson {
    least: usize,
    weights: Vec<f64>,
    alias: WeightedAliasIndex<f64>,
}

impl Poisson {
    fn new(mean: f64) -> Self {
        let mode = mean as usize;
        let products = |weight: &mut f64, ratio: f64| {
            *weight *= ratio;
            (*weight > NEGLIGIBLE).then_some(*weight)
        };
        let mut weights: Vec<f64> =
            (1..=mode).rev().map(|c| c as f64 / mean).scan(1.0, products).collect();
        let least = mode - weights.len();
        weights.reverse();
        weights.push(1.0);
        weights.extend((mode + 1..).map(|c| mean / c as f64).scan(1.0, products));
        Self { least, alias: alias(weights.clone()), weights }
    }

    fn draw(&self, rng: &mut impl Rng) -> usize {
        self.least + rng.sample(&self.alias)
    }

    fn weight(&self, count: usize) -> f64 {
        count.checked_sub(self.least).and_then(|i| self.weights.get(i)).copied().unwrap_or(0.0)
    }
}

fn alias(weights: Vec<f64>) -> WeightedAliasIndex<f64> {
    WeightedAliasIndex::new(weights).expect("the weights are finite, and one is positive")
}

#[derive(Clone, Debug)]
pub(super) struct BlockSizes {
    /// The law of c_j at index j − 1, for the common sizes.
    common: Vec<Poisson>,
    /// Larger sizes are drawn together: how many such blocks there are, then the size of each.
    rare_count: Poisson,
    rare_size: WeightedAliasIndex<f64>,
    /// The counts at this index and the next are solved for.
    solved: usize,
    /// The current c_j, at index j − 1.
    counts: Vec<usize>,
}

/// ζ^j / j! for j = 1, 2, …, as long as it matters among 2³² blocks.
fn size_weights(zeta: f64) -> Vec<f64> {
    let terms = (1..).scan(1.0, |term, j| {
        *term *= zeta / f64::from(j);
        (*term > NEGLIGIBLE * 1e-10).then_some(*term)
    });
    terms.collect()
}

impl BlockSizes {
    /// Needs the mean block size, `positions / blocks`, to be from 1.5 to about 40.
    pub(super) fn new(positions: usize, blocks: usize) -> Self {
        // ζ solves ζ = mean · (1 − e^−ζ), so that the expected size is the required one.
        let mean_size = positions as f64 / blocks as f64;
        let zeta = (0..40).fold(mean_size, |zeta, _| {
            let sum: f64 = size_weights(zeta).iter().sum();
            mean_size * sum / (sum + 1.0)
        });
        let mut means = size_weights(zeta);
        let scale = blocks as f64 / means.iter().sum::<f64>();
        for mean in means.iter_mut() {
            *mean *= scale;
        }
        // The two likeliest sizes lie on either side of ζ − 1/2.
        let solved = ((zeta + 0.5) as usize).saturating_sub(2);
        let common =
            solved + 2 + means[solved + 2..].iter().take_while(|&&mean| mean > 1.0).count();
        Self {
            common: means[..common].iter().map(|&mean| Poisson::new(mean)).collect(),
            rare_count: Poisson::new(means[common..].iter().sum()),
            rare_size: alias(means[common..].to_vec()),
            solved,
            counts: vec![0; means.len()],
        }
    }

    /// Draws the size of each block, and writes each block into `word` as often as its size.
    pub(super) fn draw(&mut self, rng: &mut impl Rng, word: &mut [u32], sizes: &mut [u32]) {
        while self.try_counts(rng, word.len(), sizes.len()).is_none() {}
        // A shuffle follows, so any order will do. Layer j lists the blocks of size at least j,
        // which makes every write a run that the compiler vectorizes.
        let mut rest = word;
        let mut taller = 0;
        for (index, &count) in self.counts.iter().enumerate().rev() {
            sizes[taller..taller + count].fill(index as u32 + 1);
            taller += count;
            let layer;
            (layer, rest) = rest.split_at_mut(taller);
            for (block, position) in layer.iter_mut().enumerate() {
                *position = block as u32;
            }
        }
    }

    fn try_counts(
        &mut self,
        rng: &mut impl Rng,
        mut positions: usize,
        mut blocks: usize,
    ) -> Option<()> {
        let solved = self.solved;
        self.counts.fill(0);
        let mut take = |index: usize, count: usize| {
            self.counts[index] += count;
            blocks = blocks.checked_sub(count)?;
            positions = positions.checked_sub(count * (index + 1))?;
            Some(())
        };
        for (index, law) in self.common.iter().enumerate() {
            if index != solved && index != solved + 1 {
                take(index, law.draw(rng))?;
            }
        }
        for _ in 0..self.rare_count.draw(rng) {
            take(self.common.len() + rng.sample(&self.rare_size), 1)?;
        }
        let larger = positions.checked_sub(blocks * (solved + 1))?;
        let smaller = blocks.checked_sub(larger)?;
        self.counts[solved] = smaller;
        self.counts[solved + 1] = larger;
        let weight = self.common[solved].weight(smaller) * self.common[solved + 1].weight(larger);
        (rng.random::<f64>() < weight).then_some(())
    }
}
