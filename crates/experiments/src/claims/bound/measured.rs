//! One row of `bound`: a structure's counts under one law.

use super::Subject;
use crate::claims::counts::Counts;
use crate::sweep::Best;
use crate::theory;

/// The tail is followed until its bound is down to this, or M can be no larger.
pub(super) const SMALLEST_TAIL: f64 = 1e-5;

pub(super) struct Measured {
    pub(super) subject: Subject,
    pub(super) counts: Counts,
    /// What a search found.
    pub(super) best: Option<Best>,
}

impl Measured {
    /// There is none for an exact number of final states.
    pub(super) fn bound(&self) -> Option<f64> {
        Some(theory::mean_bound(self.subject.states, self.subject.law.probability()?))
    }

    pub(super) fn tail_bound(&self, rounds: u64) -> Option<f64> {
        Some(theory::tail_bound(self.subject.states, self.subject.law.probability()?, rounds))
    }

    pub(super) fn observed_c(&self) -> Option<f64> {
        theory::observed_c(self.counts.mean().mean, self.subject.states)
    }

    /// Each ℓ up to the largest count, and on to where the bound is small.
    pub(super) fn tail(&self) -> impl Iterator<Item = u64> + use<> {
        let possible = 0..self.subject.states as u64 - 1;
        let last = possible.take_while(|&l| self.tail_bound(l) >= Some(SMALLEST_TAIL)).last();
        0..=self.counts.tally.iterations.max().max(last.unwrap_or(0))
    }
}

/// The structure with the largest observed C. There is at least one.
pub(super) fn worst(results: &[Measured]) -> &Measured {
    let c = |result: &Measured| result.observed_c().unwrap_or(0.0);
    results
        .iter()
        .fold(&results[0], |worst, result| if c(result) > c(worst) { result } else { worst })
}
