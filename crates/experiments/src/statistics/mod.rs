//! Means, intervals, fits and tests.

use statrs::distribution::{ChiSquared, ContinuousCDF, Normal, StudentsT};

pub(crate) use self::significance::{Spread, least_of_p_values, share_p_value};

mod significance;

/// A difference of this many standard errors counts as real. By chance it happens 7 times in a million.
pub(crate) const SIGMAS: f64 = 4.5;

/// With fewer samples than this, a standard error says too little to confirm anything.
const FEWEST_SAMPLES: u64 = 10;

/// A sample's mean and its uncertainty.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Estimate {
    pub(crate) samples: u64,
    pub(crate) mean: f64,
    /// Unknown for a single sample.
    pub(crate) standard_error: Option<f64>,
    values: Values,
}

/// What values can be, which shapes the interval of their mean.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Values {
    Any,
    NotNegative,
    ZeroOrOne,
}

/// A 95% confidence interval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub(crate) low: f64,
    pub(crate) high: f64,
}

impl Estimate {
    pub(crate) fn new(samples: u64, mean: f64, standard_error: Option<f64>) -> Self {
        Self { samples, mean, standard_error, values: Values::Any }
    }

    /// From exact integer sums, so that the result is the same however they were added up.
    pub(crate) fn from_sums(samples: u64, sum: u128, squares: u128) -> Self {
        let count = samples as f64;
        // Centring on the mean's integer part keeps the subtraction exact.
        let whole = sum / u128::from(samples);
        let rest = sum % u128::from(samples);
        let deviations = (squares - whole * (sum + rest)) as f64 - (rest * rest) as f64 / count;
        let standard_error =
            (samples > 1).then(|| (deviations.max(0.0) / (count - 1.0) / count).sqrt());
        Self::new(samples, sum as f64 / count, standard_error)
    }

    /// The share of `hits` among `samples`.
    pub(crate) fn share(hits: u64, samples: u64) -> Self {
        Self { values: Values::ZeroOrOne, ..Self::from_sums(samples, hits.into(), hits.into()) }
    }

    /// Marks the values as ones that cannot be negative.
    pub(crate) fn of_counts(self) -> Self {
        Self { values: Values::NotNegative, ..self }
    }

    /// Wilson's interval for a share, and otherwise Student's, which needs two samples.
    pub(crate) fn interval(&self) -> Option<Interval> {
        if self.values == Values::ZeroOrOne {
            return Some(wilson(self.mean, self.samples));
        }
        let margin = self.margin()?;
        let floor = if self.values == Values::NotNegative { 0.0 } else { f64::NEG_INFINITY };
        Some(Interval { low: floor.max(self.mean - margin), high: self.mean + margin })
    }

    /// Widens the error for values that now and then fall far below their mean, by a part `depth`
    /// of it. A small sample may hold no such value, so the error counts one more than it holds.
    pub(crate) fn with_long_tail(self, depth: f64) -> Self {
        let unseen = depth * self.mean / self.samples as f64;
        Self { standard_error: self.standard_error.map(|error| error.hypot(unseen)), ..self }
    }

    /// The mean with the half-width of its interval, as in `1.98 ± 0.02`. An exact mean has none.
    /// It takes more decimals where the half-width would otherwise read as 0.
    pub(crate) fn in_words(&self, decimals: usize) -> String {
        let mean = self.mean;
        match self.margin() {
            Some(margin) if margin > 0.0 => {
                let decimals = decimals.max((-margin.log10()).ceil().max(0.0) as usize);
                format!("{mean:.decimals$} ± {margin:.decimals$}")
            }
            Some(_) if self.samples < u64::MAX => {
                format!("{mean:.decimals$} (in all {} samples)", self.samples)
            }
            _ => format!("{mean:.decimals$}"),
        }
    }

    /// Half the width of the 95% confidence interval, by Student's law.
    pub(crate) fn margin(&self) -> Option<f64> {
        Some(self.standard_error? * student_quantile(self.samples as f64 - 1.0)?)
    }

    /// A mean over all cases.
    pub(crate) fn exact(mean: f64) -> Self {
        Self::new(u64::MAX, mean, Some(0.0))
    }

    /// The standard error, if there are enough samples to trust it.
    pub(crate) fn trusted_error(&self) -> Option<f64> {
        if self.samples >= FEWEST_SAMPLES { self.standard_error } else { None }
    }

    /// Whether the mean lies above `limit` by more than chance allows.
    pub(crate) fn exceeds(&self, limit: f64) -> bool {
        self.trusted_error().is_some_and(|error| self.mean - SIGMAS * error > limit)
    }

    /// Whether the mean lies below `limit` by more than chance allows.
    pub(crate) fn stays_below(&self, limit: f64) -> bool {
        self.trusted_error().is_some_and(|error| self.mean + SIGMAS * error < limit)
    }

    /// The estimate of a multiple of the mean.
    pub(crate) fn divided_by(self, divisor: f64) -> Self {
        Self {
            mean: self.mean / divisor,
            standard_error: self.standard_error.map(|error| error / divisor),
            ..self
        }
    }
}

/// The shares that would leave the observed one within 1.96 of their own standard errors. It stays
/// within 0 and 1, and has a width even with no hit.
fn wilson(share: f64, samples: u64) -> Interval {
    let z = Normal::standard().inverse_cdf(0.975);
    let count = samples as f64;
    let weight = z * z / count;
    let centre = (share + weight / 2.0) / (1.0 + weight);
    let variance = share * (1.0 - share) / count + weight / (4.0 * count);
    let margin = z * variance.sqrt() / (1.0 + weight);
    // The ends are exact, where rounding would leave a trace.
    let low = if share == 0.0 { 0.0 } else { centre - margin };
    let high = if share == 1.0 { 1.0 } else { centre + margin };
    Interval { low, high }
}

/// The 97.5% point of Student's law.
fn student_quantile(freedom: f64) -> Option<f64> {
    if freedom <= 300.0 {
        return Some(StudentsT::new(0.0, 1.0, freedom).ok()?.inverse_cdf(0.975));
    }
    // statrs's inverse loses digits with many degrees of freedom. There, Fisher's expansion
    // around the normal law is right to seven.
    let z = Normal::standard().inverse_cdf(0.975);
    Some(
        z + (z.powi(3) + z) / (4.0 * freedom)
            + (5.0 * z.powi(5) + 16.0 * z.powi(3) + 3.0 * z) / (96.0 * freedom * freedom),
    )
}

/// How far a share of `samples` may lie by chance from its true value `share`. The second term
/// covers small counts, which are not normal.
pub(crate) fn share_band(share: f64, samples: u64) -> f64 {
    SIGMAS * (share * (1.0 - share) / samples as f64).sqrt() + SIGMAS / samples as f64
}

/// A least-squares line.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Line {
    pub(crate) intercept: f64,
    pub(crate) slope: f64,
    /// The slope's standard error, from those of the points.
    pub(crate) slope_error: f64,
    /// The root mean square of the residuals.
    pub(crate) residual: f64,
    /// The root mean square of the points' standard errors.
    pub(crate) noise: f64,
}

impl Line {
    /// The line through points with at least two distinct abscissas, all weighted alike.
    pub(crate) fn fit(points: &[(f64, Estimate)]) -> Option<Self> {
        let sum = |term: &dyn Fn(f64, &Estimate) -> f64| {
            points.iter().map(|(x, y)| term(*x, y)).sum::<f64>()
        };
        let count = points.len() as f64;
        let mean_x = sum(&|x, _| x) / count;
        let mean_y = sum(&|_, y| y.mean) / count;
        let spread = Some(sum(&|x, _| (x - mean_x).powi(2))).filter(|&spread| spread > 0.0)?;
        let slope = sum(&|x, y| (x - mean_x) * y.mean) / spread;
        let intercept = mean_y - slope * mean_x;
        Some(Self {
            intercept,
            slope,
            slope_error: sum(&|x, y| {
                ((x - mean_x) * y.trusted_error().unwrap_or(f64::INFINITY)).powi(2)
            })
            .sqrt()
                / spread,
            noise: (sum(&|_, y| y.trusted_error().unwrap_or(f64::INFINITY).powi(2)) / count).sqrt(),
            residual: (sum(&|x, y| (y.mean - intercept - slope * x).powi(2)) / count).sqrt(),
        })
    }

    /// The slope, with an error that is taken as known.
    pub(crate) fn slope_estimate(&self) -> Estimate {
        Estimate::new(
            u64::MAX,
            self.slope,
            Some(self.slope_error).filter(|error| error.is_finite()),
        )
    }

    pub(crate) fn at(&self, x: f64) -> f64 {
        self.intercept + self.slope * x
    }
}

/// The chi-square test's p-value for (observed, expected) counts. Neighbours are pooled until each
/// bin expects 20; if fewer than two bins are left, there is no test.
pub(crate) fn chi_square(cells: impl Iterator<Item = (f64, f64)>) -> Option<f64> {
    let mut bins: Vec<(f64, f64)> = Vec::new();
    let mut open = (0.0, 0.0);
    for (observed, expected) in cells {
        open = (open.0 + observed, open.1 + expected);
        if open.1 >= 20.0 {
            bins.push(std::mem::take(&mut open));
        }
    }
    let last = bins.last_mut()?;
    *last = (last.0 + open.0, last.1 + open.1);
    let statistic =
        bins.iter().map(|(observed, expected)| (observed - expected).powi(2) / expected).sum();
    Some(ChiSquared::new(bins.len() as f64 - 1.0).ok()?.sf(statistic))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_estimate_matches_the_textbook() {
        // 2, 4, 4, 4, 5, 5, 7, 10 has variance 40.875 / 7, and t(7) is 2.3646 at 97.5%.
        let estimate = Estimate::from_sums(8, 41, 251);
        assert_eq!(estimate.mean, 5.125);
        assert!((estimate.standard_error.unwrap() - (40.875f64 / 56.0).sqrt()).abs() < 1e-12);
        assert!(
            (estimate.margin().unwrap() / estimate.standard_error.unwrap() - 2.3646).abs() < 1e-4
        );
        assert_eq!(Estimate::from_sums(1, 5, 25).margin(), None);
    }

    #[test]
    fn no_half_width_reads_as_zero() {
        let words = |error| Estimate::new(20_000, 5.0678, Some(error)).in_words(2);
        assert_eq!(
            [0.02, 0.0018, 0.0].map(words),
            ["5.07 ± 0.04", "5.068 ± 0.004", "5.07 (in all 20000 samples)"]
        );
    }

    #[test]
    fn a_share_has_wilsons_interval() {
        // The roots of (hits/n − p)² = 1.96² · p(1 − p)/n.
        for (hits, samples, low, high) in [
            (0, 10_000, 0.0, 0.000384),
            (3, 10_000, 0.000102, 0.000882),
            (81, 263, 0.255289, 0.366210),
            (1, 1, 0.206549, 1.0),
        ] {
            let interval = Estimate::share(hits, samples).interval().unwrap();
            assert!(
                (interval.low - low).abs() + (interval.high - high).abs() < 2e-6,
                "{interval:?}"
            );
        }
    }

    #[test]
    fn quantiles_match_the_tables() {
        for (freedom, expected) in [
            (1.0, 12.706205),
            (30.0, 2.042272),
            (100.0, 1.983972),
            (300.0, 1.967903),
            (1000.0, 1.962339),
            (1e12, 1.959964),
        ] {
            assert!((student_quantile(freedom).unwrap() - expected).abs() < 1e-6, "{freedom}");
        }
    }

    #[test]
    fn a_line_is_recovered() {
        let line = Line::fit(
            &[1, 2, 4].map(|x| (x as f64, Estimate::from_sums(1, 3 * x + 1, (3 * x + 1).pow(2)))),
        )
        .unwrap();
        assert!((line.slope - 3.0).abs() + (line.intercept - 1.0).abs() + line.residual < 1e-9);
    }

    #[test]
    fn chi_square_matches_the_tables() {
        // A statistic of 4 with one degree of freedom.
        assert!(
            (chi_square([(60.0, 50.0), (40.0, 50.0)].into_iter()).unwrap() - 0.0455).abs() < 1e-4
        );
        assert_eq!(chi_square([(3.0, 5.0), (7.0, 5.0)].into_iter()), None);
    }
}
