//! A study's result for one statistic at one point.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

use super::case::Place;
use super::sample::{Declared, Summary};
use super::{Answer, Statistic};
use crate::Law;

/// What a study found for one statistic at one point: a row of its CSV file, without the rounding.
#[derive(Clone, Debug)]
pub struct StudyRow {
    pub(super) place: Place,
    pub(super) statistic: Declared,
    pub(super) summary: Summary,
    pub(super) missing: u64,
}

impl StudyRow {
    /// The point's number of states.
    pub fn states(&self) -> usize {
        self.place.states
    }

    /// The point's number of letters.
    pub fn letters(&self) -> usize {
        self.place.letters
    }

    /// The point's law of final states.
    pub fn law(&self) -> Law {
        self.place.law
    }

    /// The point's value of a parameter.
    ///
    /// # Errors
    /// If the study has no such parameter, or its value is no `T`.
    pub fn parameter<T>(&self, name: &str) -> Answer<T>
    where
        T: FromStr,
        T::Err: Display,
    {
        self.place.parameter(name)
    }

    /// The statistic's name. That of [`Study::new`](super::Study::new) is its label.
    pub fn statistic(&self) -> &str {
        self.statistic.name
    }

    /// The samples that gave a value. All figures are about these.
    pub fn samples(&self) -> u64 {
        self.summary.values.total()
    }

    /// The samples that gave none.
    pub fn missing(&self) -> u64 {
        self.missing
    }

    /// The mean, or the share of yes, if any sample gave a value.
    pub fn mean(&self) -> Option<f64> {
        Some(self.summary.estimate?.mean)
    }

    /// The mean's standard error, which needs two values.
    pub fn standard_error(&self) -> Option<f64> {
        self.summary.estimate?.standard_error
    }

    /// The mean's 95% confidence interval: Wilson's for a share, and otherwise Student's.
    pub fn interval(&self) -> Option<RangeInclusive<f64>> {
        let interval = self.summary.estimate?.interval()?;
        Some(interval.low..=interval.high)
    }

    /// For whole numbers: the least value that this many hundredths of the values do not pass.
    /// So 0 gives the minimum, 50 the median and 100 the maximum.
    pub fn percentile(&self, percent: u8) -> Option<u64> {
        if self.statistic.kind != Statistic::Whole {
            return None;
        }
        self.summary.values.percentile(percent.into())
    }
}
