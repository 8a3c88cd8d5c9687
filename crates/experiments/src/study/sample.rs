//! What one sample of a study gives, and how a tally keeps it.

use serde::Serialize;

use super::{Answer, reals};
use crate::statistics::Estimate;
use crate::sweep::{Histogram, Tally};

/// A key of a tally's histogram is a statistic's number, above this many bits for its value. The
/// limit on values also keeps the sum of their squares within 128 bits.
const VALUE_BITS: u32 = 32;

/// The sort of values that a statistic has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Statistic {
    /// Whole numbers below 2³². They get a mean, quantiles and a histogram.
    Whole,
    /// Finite real numbers. They get a mean.
    Real,
    /// Yes or no. The mean is the share of yes, with Wilson's interval.
    YesNo,
}

impl Statistic {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Whole => "whole",
            Self::Real => "real",
            Self::YesNo => "yes-no",
        }
    }
}

/// A statistic that a study has declared.
#[derive(Clone, Copy, Debug, Serialize)]
pub(super) struct Declared {
    pub(super) name: &'static str,
    pub(super) kind: Statistic,
}

#[derive(Clone, Copy, Debug)]
enum Value {
    Whole(u64),
    Real(f64),
    YesNo(bool),
}

/// The values of one sample, by the names of their statistics.
///
/// A statistic that is left out counts as *missing* for this sample, as when a limit was met.
/// Results show how many are missing, and their means are over the others.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Sample {
    values: Vec<(&'static str, Value)>,
}

impl Sample {
    /// A sample with no value.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the value of a [`Statistic::Whole`].
    pub fn whole(self, name: &'static str, value: u64) -> Self {
        self.with(name, Value::Whole(value))
    }

    /// Adds the value of a [`Statistic::Real`].
    pub fn real(self, name: &'static str, value: f64) -> Self {
        self.with(name, Value::Real(value))
    }

    /// Adds the value of a [`Statistic::YesNo`].
    pub fn yes_no(self, name: &'static str, value: bool) -> Self {
        self.with(name, Value::YesNo(value))
    }

    fn with(mut self, name: &'static str, value: Value) -> Self {
        self.values.push((name, value));
        self
    }

    pub(super) fn add_to(&self, tally: &mut Tally, statistics: &[Declared]) -> Answer<()> {
        for (position, &(name, value)) in self.values.iter().enumerate() {
            let Some(number) = statistics.iter().position(|declared| declared.name == name) else {
                return Err(format!("the study declares no statistic named {name:?}").into());
            };
            if self.values[..position].iter().any(|&(earlier, _)| earlier == name) {
                return Err(format!("a sample gives {name:?} twice").into());
            }
            let counted = match (statistics[number].kind, value) {
                (Statistic::Whole, Value::Whole(whole)) if whole >> VALUE_BITS == 0 => whole,
                (Statistic::Whole, Value::Whole(whole)) => {
                    return Err(format!("{name:?} is {whole}, past the limit of 2^32 - 1").into());
                }
                (Statistic::YesNo, Value::YesNo(yes)) => yes.into(),
                (Statistic::Real, Value::Real(real)) if real.is_finite() => {
                    reals::add(tally, number as u32, real);
                    0
                }
                (Statistic::Real, Value::Real(real)) => {
                    return Err(format!(
                        "{name:?} is {real}; leave out a value that does not exist"
                    )
                    .into());
                }
                (kind, _) => {
                    return Err(format!(
                        "{name:?} is declared {}, and is given otherwise",
                        kind.name()
                    )
                    .into());
                }
            };
            tally.iterations.add((number as u64) << VALUE_BITS | counted, 1);
        }
        Ok(())
    }
}

/// What a tally holds of one statistic.
#[derive(Clone, Debug)]
pub(super) struct Summary {
    /// For a real statistic, this only counts the values.
    pub(super) values: Histogram,
    /// There is none without a value.
    pub(super) estimate: Option<Estimate>,
}

impl Summary {
    pub(super) fn of(tally: &Tally, number: usize, kind: Statistic) -> Self {
        let mut values = Histogram::default();
        for (key, count) in tally.iterations.iter() {
            if key >> VALUE_BITS == number as u64 {
                values.add(key % (1 << VALUE_BITS), count);
            }
        }
        let samples = values.total();
        let estimate = match kind {
            _ if samples == 0 => None,
            Statistic::Real => Some(reals::estimate(tally, number as u32, samples)),
            // Whole numbers that are all 0 or 1 are a share too.
            _ if values.max() <= 1 => Some(Estimate::share(values.count_in(1..), samples)),
            _ => Some(values.estimate().of_counts()),
        };
        Self { values, estimate }
    }
}
