//! What units of work add up to. Adding is exact and commutative.

use std::collections::BTreeMap;
use std::fmt;

use moore::FinalSetCounter;
use serde::{Deserialize, Serialize};

use crate::statistics::Estimate;

/// How often each value occurred.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Histogram(BTreeMap<u64, u64>);

impl Histogram {
    pub(crate) fn add(&mut self, value: u64, times: u64) {
        if times > 0 {
            *self.0.entry(value).or_default() += times;
        }
    }

    /// Reads what `Display` writes.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let mut histogram = Self::default();
        let mut total: u64 = 0;
        for pair in text.split_whitespace() {
            let (value, count) = pair.split_once(':')?;
            let count = count.parse().ok()?;
            total = total.checked_add(count)?;
            histogram.add(value.parse().ok()?, count);
        }
        Some(histogram)
    }

    /// The standard deviation of the values.
    pub(crate) fn deviation(&self) -> f64 {
        self.estimate().standard_error.unwrap_or(0.0) * (self.total() as f64).sqrt()
    }

    /// Each value with its count, in order.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (u64, u64)> {
        self.0.iter().map(|(&value, &count)| (value, count))
    }

    pub(crate) fn count_in(&self, values: impl std::ops::RangeBounds<u64>) -> u64 {
        self.0.range(values).map(|(_, count)| count).sum()
    }

    pub(crate) fn total(&self) -> u64 {
        self.count_in(..)
    }

    pub(crate) fn sum(&self) -> u128 {
        self.moment(1)
    }

    pub(crate) fn max(&self) -> u64 {
        self.0.keys().last().copied().unwrap_or(0)
    }

    /// The least value that this many hundredths of the values do not pass. 0 gives the least of all.
    pub(crate) fn percentile(&self, percent: u64) -> Option<u64> {
        let rank = (self.total() * percent).div_ceil(100);
        let mut seen = 0;
        for (value, count) in self.iter() {
            seen += count;
            if seen >= rank {
                return Some(value);
            }
        }
        None
    }

    pub(crate) fn estimate(&self) -> Estimate {
        Estimate::from_sums(self.total(), self.sum(), self.moment(2))
    }

    fn moment(&self, power: u32) -> u128 {
        self.iter().map(|(value, count)| u128::from(value).pow(power) * u128::from(count)).sum()
    }
}

impl fmt::Display for Histogram {
    /// Writes `value:count` pairs, with spaces between.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(
            &self
                .iter()
                .map(|(value, count)| format!("{value}:{count}"))
                .collect::<Vec<_>>()
                .join(" "),
        )
    }
}

/// The highest-scoring structure met. Ties go to the greater table, whatever the order of meeting.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Best {
    pub(crate) score: u128,
    pub(crate) table: Vec<u32>,
}

/// Checkpoints store this shape: changing it needs a new checkpoint version.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Tally {
    pub(crate) iterations: Histogram,
    pub(crate) minimal: u64,
    /// Sums whose meaning each experiment gives to its own keys.
    sums: BTreeMap<u32, u128>,
    pub(crate) best: Option<Best>,
}

impl Tally {
    /// Counts one automaton.
    pub(crate) fn count(&mut self, iterations: usize, minimal: bool) {
        self.iterations.add(iterations as u64, 1);
        self.minimal += u64::from(minimal);
    }

    pub(crate) fn add_to(&mut self, key: u32, amount: u128) {
        *self.sums.entry(key).or_default() += amount;
    }

    pub(crate) fn sum(&self, key: u32) -> u128 {
        self.sums.get(&key).copied().unwrap_or(0)
    }

    pub(crate) fn sums(&self) -> impl Iterator<Item = (u32, u128)> {
        self.sums.iter().map(|(&key, &sum)| (key, sum))
    }

    pub(crate) fn add(&mut self, other: Self) {
        for (value, count) in other.iterations.iter() {
            self.iterations.add(value, count);
        }
        for (key, amount) in other.sums() {
            self.add_to(key, amount);
        }
        self.minimal += other.minimal;
        self.best = self.best.take().max(other.best);
    }

    pub(crate) fn minimal_share(&self) -> Estimate {
        Estimate::share(self.minimal, self.iterations.total())
    }
}

impl From<&FinalSetCounter> for Tally {
    fn from(counter: &FinalSetCounter) -> Self {
        let mut tally = Self { minimal: counter.minimal_count(), ..Self::default() };
        for (iterations, &count) in (0..).zip(counter.histogram()) {
            tally.iterations.add(iterations, count);
        }
        tally
    }
}
