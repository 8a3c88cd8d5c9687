//! Tests whose p-values hold far into the tails, where a run with many rows needs them.

use std::ops::RangeInclusive;

/// The p-value of several tests together, by Bonferroni's rule.
pub(crate) fn least_of_p_values(p_values: &[f64]) -> f64 {
    let least = p_values.iter().copied().fold(1.0, f64::min);
    (least * p_values.len().max(1) as f64).min(1.0)
}

/// The two-sided p-value of `hits` among `samples`, if the true share lies anywhere in `shares`.
/// It is Chernoff's bound, which is never too small, whatever the counts.
pub(crate) fn share_p_value(hits: u64, samples: u64, shares: RangeInclusive<f64>) -> f64 {
    let seen = hits as f64 / samples as f64;
    let nearest = seen.clamp(*shares.start(), *shares.end()).clamp(0.0, 1.0);
    let term = |seen: f64, expected: f64| match seen {
        0.0 => 0.0,
        _ => seen * (seen / expected).ln(),
    };
    let divergence = term(seen, nearest) + term(1.0 - seen, 1.0 - nearest);
    (2.0 * (-(samples as f64) * divergence).exp()).min(1.0)
}

/// How a mean, or a difference of means, scatters by chance.
///
/// Iteration counts are nearly constant, with rare jumps, so a normal law would raise false alarms.
/// Bernstein's bound allows for the jumps.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Spread {
    variance: f64,
    /// The most that one sample is taken to move the mean.
    jump: f64,
}

impl Spread {
    /// The spread of a mean of whole numbers that have this standard deviation.
    pub(crate) fn of_counts(deviation: f64, samples: u64) -> Self {
        Self::new(deviation, deviation.max(1.0), samples)
    }

    /// The spread of a mean of values that have this standard deviation, and jumps of this size.
    pub(crate) fn new(deviation: f64, jump: f64, samples: u64) -> Self {
        let samples = samples as f64;
        Self { variance: deviation * deviation / samples, jump: jump / samples }
    }

    /// The spread of the difference between two independent means.
    pub(crate) fn beside(self, other: Self) -> Self {
        Self { variance: self.variance + other.variance, jump: self.jump.max(other.jump) }
    }

    /// The two-sided p-value of a shift, of which `slack` needs no explanation.
    pub(crate) fn p_value(self, shift: f64, slack: f64) -> f64 {
        let excess = shift.abs() - slack;
        if excess <= 0.0 {
            return 1.0;
        }
        let exponent = excess * excess / (2.0 * self.variance + self.jump * excess);
        (2.0 * (-exponent).exp()).min(1.0)
    }

    /// The true shift whose p-value falls below `level` in nine runs of ten.
    pub(crate) fn detectable(self, level: f64, slack: f64) -> f64 {
        /// Nine tenths of a normal law lie below this many standard deviations.
        const NINE_TENTHS: f64 = 1.2816;
        let exponent = (2.0 / level).ln();
        let half = self.jump * exponent / 2.0;
        let threshold = half + (half * half + 2.0 * self.variance * exponent).sqrt();
        slack + threshold + NINE_TENTHS * self.variance.sqrt()
    }
}

#[cfg(test)]
mod tests {
    use statrs::distribution::{Binomial, Discrete};

    use super::*;

    #[test]
    fn neither_test_raises_more_alarms_than_its_level() {
        const LEVEL: f64 = 1e-4;
        for (share, samples) in [(0.5, 30), (0.5, 4000), (0.015, 1), (0.015, 200), (1e-4, 4000)] {
            let law = Binomial::new(share, samples).unwrap();
            let spread = Spread::of_counts((share * (1.0 - share)).sqrt(), samples);
            let rate = |p_value: &dyn Fn(u64) -> f64| -> f64 {
                (0..=samples).filter(|&hits| p_value(hits) < LEVEL).map(|hits| law.pmf(hits)).sum()
            };
            assert!(rate(&|hits| share_p_value(hits, samples, share..=share)) < LEVEL);
            assert!(
                rate(&|hits| spread.p_value(hits as f64 / samples as f64 - share, 0.0)) < LEVEL
            );
        }
    }

    #[test]
    fn the_detectable_shift_is_caught_nine_times_in_ten() {
        let spread = Spread::of_counts(0.5, 10_000);
        let shifted = Binomial::new(0.5 + spread.detectable(1e-5, 0.0), 10_000).unwrap();
        let caught =
            (0..=10_000).filter(|&hits| spread.p_value(hits as f64 / 1e4 - 0.5, 0.0) < 1e-5);
        let power: f64 = caught.map(|hits| shifted.pmf(hits)).sum();
        assert!((0.88..0.92).contains(&power), "{power}");
    }
}
