//! One row of `worst`: a mean, and what it is the mean of.

use super::families::Family;
use crate::claims::counts::Counts;
use crate::output::{Cell, Row};
use crate::statistics::Estimate;
use crate::theory;

/// Exact means that are this close differ by rounding alone.
pub(super) const ROUNDING: f64 = 1e-9;

/// What a row's mean is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Status {
    /// The true maximum.
    Exact,
    /// The exact mean of the best structure that a search found.
    LowerBound,
    /// An estimate for one family.
    Sampled(Family),
}

impl Status {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::LowerBound => "lower bound",
            Self::Sampled(_) => "sampled",
        }
    }
}

pub(super) struct Measured {
    pub(super) letters: usize,
    pub(super) states: usize,
    pub(super) status: Status,
    pub(super) counts: Counts,
    /// The cycle's exact mean, unless the row is sampled.
    pub(super) cycle_mean: Option<f64>,
}

impl Measured {
    pub(super) fn row(&self, start: Row) -> Row {
        let Counts { tally, is_exact, law, .. } = &self.counts;
        let mean = self.counts.mean();
        let exact = |count: u128| if *is_exact { self.counts.cell(count) } else { Cell::Empty };
        let family = match self.status {
            Status::Exact => "all",
            Status::LowerBound => "search",
            Status::Sampled(family) => family.name(),
        };
        let p = law.probability();
        start
            .with("letters", self.letters)
            .with("states", self.states)
            .with("status", self.status.name())
            .with("family", family)
            .with("final_sets", tally.iterations.total())
            .with("minimal_automata", exact(tally.minimal.into()))
            .with("iterations_sum", exact(tally.iterations.sum()))
            .with("mean_iterations", mean.mean)
            .with("standard_error", if *is_exact { None } else { mean.standard_error })
            .with("observed_c", theory::observed_c(mean.mean, self.states))
            .with("pair_bound", p.map(|p| theory::pair_mean_bound(self.states, p)))
            .with("proved_bound", p.map(|p| theory::mean_bound(self.states, p) as u128))
            .with("histogram", self.counts.cell(&tally.iterations))
    }

    /// The mean over log₂ n. There is none for one state.
    pub(super) fn constant(&self) -> Option<Estimate> {
        (self.states > 1).then(|| self.counts.mean().divided_by((self.states as f64).log2()))
    }

    /// By what part of its mean the cycle is beaten, if it is.
    pub(super) fn lead(&self) -> Option<f64> {
        let cycle = self.cycle_mean?;
        let mean = self.counts.mean().mean;
        (mean > cycle + ROUNDING).then(|| mean / cycle - 1.0)
    }
}
