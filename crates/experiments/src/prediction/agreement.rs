//! How well samples agree with the predicted law, given that the law is an approximation.

use super::Prediction;
use crate::statistics::{least_of_p_values, share_p_value};
use crate::sweep::Histogram;

/// The law is claimed from this size on, for these alphabets, and for uniform final sets.
const FEWEST_STATES: usize = 30;
const MOST_LETTERS: usize = 12;

/// A predicted share may be off by this much, divided by n^(3/4). `docs/experiments.md` says on
/// which sizes that was fixed, and on which it is tested.
const ALLOWANCE: f64 = 0.6;
const ALLOWANCE_POWER: f64 = 0.75;

/// A sampled histogram beside the predicted one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Agreement {
    /// The largest difference between a sampled and a predicted share P(M > ℓ).
    pub(crate) distance: f64,
    /// The chance of so large a difference, if every true share is within the allowance.
    pub(crate) p_value: f64,
}

impl Agreement {
    /// Where the law is claimed, in words.
    pub(crate) fn range() -> String {
        format!("p = 0.5, 2 to {MOST_LETTERS} letters and {FEWEST_STATES} states or more")
    }

    /// How far any predicted share may be from the truth, if the law is claimed at this point.
    pub(crate) fn allowance(states: usize, letters: usize, p_final: f64) -> Option<f64> {
        let is_claimed =
            states >= FEWEST_STATES && (2..=MOST_LETTERS).contains(&letters) && p_final == 0.5;
        is_claimed.then(|| ALLOWANCE / (states as f64).powf(ALLOWANCE_POWER))
    }

    /// Compares each share P(M > ℓ), and the share of minimal automata if they were counted.
    pub(crate) fn of(
        law: &Prediction,
        allowance: f64,
        seen: &Histogram,
        minimal: Option<u64>,
    ) -> Self {
        let samples = seen.total();
        let test = |hits: u64, share: f64| {
            share_p_value(hits, samples, share - allowance..=share + allowance)
        };
        let mut distance: f64 = 0.0;
        let mut p_values = Vec::new();
        for depth in 0..=law.tail.len() {
            let hits = seen.count_in(depth as u64 + 1..);
            let share = law.share_above(depth);
            distance = distance.max((hits as f64 / samples as f64 - share).abs());
            p_values.push(test(hits, share));
        }
        p_values.extend(minimal.map(|hits| test(hits, law.minimal_share())));
        Self { distance, p_value: least_of_p_values(&p_values) }
    }
}
