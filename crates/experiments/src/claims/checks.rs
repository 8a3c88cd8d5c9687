//! Claims that several experiments test. Each holds only where the data could have said otherwise.

use crate::output::{Claim, Verdict};
use crate::statistics::{Estimate, Line};

/// A mean, and a bound that it should keep.
#[derive(Clone, Copy)]
pub(super) struct Bounded {
    pub(super) states: usize,
    pub(super) mean: Estimate,
    pub(super) bound: f64,
}

/// The main theorem's bound.
pub(super) fn mean_bound(rows: impl Iterator<Item = Bounded>) -> Claim {
    upper_bound("The mean number of iterations is at most the proof's O(log n) bound.", rows)
}

pub(super) fn upper_bound(statement: &str, rows: impl Iterator<Item = Bounded>) -> Claim {
    // M is below n, so a bound of n − 1 or more says nothing.
    let rows: Vec<_> = rows
        .filter(|row| row.bound < row.states as f64 - 1.0 || row.mean.exceeds(row.bound))
        .collect();
    let ratio = |row: &&Bounded| row.mean.mean / row.bound;
    let nearest = rows
        .iter()
        .filter(|row| row.mean.trusted_error().is_some())
        .max_by(|x, y| ratio(x).total_cmp(&ratio(y)));
    let Some(row) = rows.iter().find(|row| row.mean.exceeds(row.bound)).or(nearest) else {
        return Claim::new(
            statement,
            Verdict::Inconclusive,
            "It could not fail here: M is at most n − 1, which is within the bound, or there are \
             too few samples.",
        );
    };
    let evidence = format!(
        "Where the bound could fail, the mean comes to {:.0}% of it, at n = {}.",
        100.0 * ratio(&row),
        row.states
    );
    Claim::new(
        statement,
        Verdict::of(row.mean.stays_below(row.bound), row.mean.exceeds(row.bound)),
        evidence,
    )
}

/// The lemma that M ≤ n − 1, on rows of (states, largest count).
pub(super) fn below_states(rows: impl Iterator<Item = (usize, u64)> + Clone) -> Claim {
    let excess = rows.clone().find(|&(states, most)| most >= states as u64);
    let reached = rows.clone().filter(|&(states, most)| most + 1 == states as u64).count();
    let evidence = match excess {
        Some((states, most)) => format!("An automaton with {states} states needs {most}."),
        None => format!(
            "No automaton needs more, and n − 1 is reached at {reached} of {} sizes.",
            rows.clone().count()
        ),
    };
    let verdict = Verdict::of(rows.into_iter().any(|(_, most)| most > 0), excess.is_some());
    Claim::new("Moore's algorithm needs at most n − 1 iterations.", verdict, evidence)
}

/// A result beside its reference value.
pub(super) struct Compared {
    pub(super) letters: usize,
    pub(super) states: usize,
    pub(super) difference: Option<String>,
    /// Whether a difference that matters would have shown.
    pub(super) is_telling: bool,
}

/// Agreement with the reference values. None if there are no rows.
pub(super) fn reference(rows: impl Iterator<Item = Compared>, how: &str) -> Option<Claim> {
    agreement("The results agree with those of a separate implementation.", rows, how)
}

pub(super) fn agreement(
    statement: &str,
    rows: impl Iterator<Item = Compared>,
    how: &str,
) -> Option<Claim> {
    let rows: Vec<_> = rows.collect();
    let describe = |row: &Compared| {
        Some(format!("k = {}, n = {}: {}.", row.letters, row.states, row.difference.as_ref()?))
    };
    let differences: Vec<String> = rows.iter().filter_map(describe).collect();
    let is_telling = rows.iter().any(|row| row.is_telling);
    let evidence = match (differences.is_empty(), is_telling) {
        (false, _) => differences.join(" "),
        (_, true) => format!("Rows with a reference value: {}. All agree {how}.", rows.len()),
        _ => format!(
            "Rows with a reference value: {}. None has enough data to show a difference.",
            rows.len()
        ),
    };
    (!rows.is_empty())
        .then(|| Claim::new(statement, Verdict::of(is_telling, !differences.is_empty()), evidence))
}

/// The least-squares lines through some means.
#[derive(Clone, Copy)]
pub(super) struct Fits {
    /// Against log₂ n, and against log₂ log₂ n.
    pub(super) log: Line,
    pub(super) loglog: Line,
}

impl Fits {
    /// From (states, mean). Either line passes through any two points, so this needs three.
    pub(super) fn of(means: &[(f64, Estimate)]) -> Option<Self> {
        let fit = |scale: fn(f64) -> f64| {
            Line::fit(
                &means.iter().map(|&(states, mean)| (scale(states), mean)).collect::<Vec<_>>(),
            )
        };
        if means.len() <= 2 {
            return None;
        }
        Some(Self { log: fit(f64::log2)?, loglog: fit(|n| n.log2().log2())? })
    }

    /// How much less one residual must be than the other, whichever wins: a twentieth of an
    /// iteration, half of what the better curve itself misses by, and twice the sampling noise.
    fn margin(&self) -> f64 {
        0.05 + 0.5 * self.log.residual.min(self.loglog.residual) + 2.0 * self.log.noise
    }
}

/// That log n fits better than log log n. A fit over some sizes cannot refute a rate of growth, so
/// this claim holds or is inconclusive.
pub(super) fn log_fits_better(statement: String, fits: Option<Fits>) -> Claim {
    let Some(fits) = fits.filter(|fits| fits.margin().is_finite()) else {
        return Claim::new(
            statement,
            Verdict::Inconclusive,
            "Comparing fits needs three sizes, with enough samples at each.",
        );
    };
    let log = fits.log.residual;
    let loglog = fits.loglog.residual;
    let margin = fits.margin();

    let evidence = format!(
        "The residuals are {loglog:.3} for log log n and {log:.3} for log n; log n must win by \
         {margin:.3}."
    );
    Claim::new(statement, Verdict::of(loglog - log > margin, false), evidence)
}

/// That no case of many was wrong.
pub(super) fn none_wrong(statement: &str, wrong: u128, cases: u128, evidence: String) -> Claim {
    const FEWEST_CASES: u128 = 10;
    Claim::new(statement, Verdict::of(cases >= FEWEST_CASES, wrong > 0), evidence)
}

/// The order in which tests feed a claim: data for it, data against it, and data too weak.
#[cfg(test)]
pub(super) const ALL_VERDICTS: [Verdict; 3] =
    [Verdict::Holds, Verdict::Fails, Verdict::Inconclusive];

/// The verdicts of a fit on the same three kinds of data, since a fit cannot fail.
#[cfg(test)]
pub(super) const FIT_VERDICTS: [Verdict; 3] =
    [Verdict::Holds, Verdict::Inconclusive, Verdict::Inconclusive];

/// An estimate from values that scatter by 1.
#[cfg(test)]
pub(super) fn estimate(mean: f64, samples: u64) -> Estimate {
    Estimate::new(samples, mean, (samples > 1).then(|| 1.0 / (samples as f64).sqrt()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_needs_room_to_fail_and_enough_samples() {
        let verdict = |(states, mean, samples)| {
            mean_bound([Bounded { states, mean: estimate(mean, samples), bound: 35.0 }].into_iter())
                .verdict
        };
        assert_eq!([(100, 5.0, 100), (100, 36.0, 100), (36, 5.0, 100)].map(verdict), ALL_VERDICTS);
        assert_eq!(
            [(100, 5.0, 1), (100, 5.0, 4), (100, 34.9, 100)].map(verdict),
            [Verdict::Inconclusive; 3]
        );
    }

    #[test]
    fn exact_checks_can_fail_and_can_be_empty() {
        assert_eq!(
            [(5, 4), (5, 5), (1, 0)].map(|row| below_states([row].into_iter()).verdict),
            ALL_VERDICTS
        );
        assert_eq!(
            [(0, 99), (1, 99), (0, 2)].map(|(wrong, cases)| none_wrong(
                "",
                wrong,
                cases,
                String::new()
            )
            .verdict),
            ALL_VERDICTS
        );
        let verdict = |(difference, is_telling): (Option<&str>, _)| {
            let row = Compared {
                letters: 2,
                states: 9,
                difference: difference.map(String::from),
                is_telling,
            };
            reference([row].into_iter(), "").unwrap().verdict
        };
        assert_eq!([(None, true), (Some("moved"), true), (None, false)].map(verdict), ALL_VERDICTS);
    }

    #[test]
    fn a_fit_holds_or_is_inconclusive() {
        let verdict = |growth: fn(f64) -> f64, samples| {
            let means = [1e1, 1e2, 1e3, 1e4, 1e5, 1e6].map(|n| (n, estimate(growth(n), samples)));
            log_fits_better(String::new(), Fits::of(&means)).verdict
        };
        assert_eq!(verdict(f64::log2, 1000), Verdict::Holds);
        assert_eq!(verdict(|n| 3.0 * n.log2().log2(), 1000), Verdict::Inconclusive);
        assert_eq!(verdict(f64::log2, 2), Verdict::Inconclusive);
    }
}
