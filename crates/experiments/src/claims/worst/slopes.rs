//! What the sampled families gain for each doubling of n, beside the two candidates for the constant.

use super::families::Family;
use super::findings::{Measured, Status};
use crate::output::{Claim, Row, Verdict};
use crate::statistics::{Line, SIGMAS};
use crate::{Law, theory};

/// A slope counts as a candidate's if it is off by at most this part, which leaves room for terms
/// that fade with n.
const TOLERANCE: f64 = 0.125;
/// Or by at most this part of the gap between the candidates. Such terms grow as final states get rare.
const PART_OF_GAP: f64 = 0.25;
/// A size counts if it has this many of the rarer kind of state, on average. Below, M is near n.
const FEWEST_RARE: f64 = 10.0;

/// The fits for one law and one number of letters.
pub(super) struct Slopes {
    pub(super) law: Law,
    pub(super) letters: usize,
    lines: Vec<(Family, Line)>,
}

impl Slopes {
    pub(super) fn of(results: &[Measured]) -> Self {
        let (law, letters) = (results[0].counts.law, results[0].letters);
        let is_large = |result: &&Measured| {
            law.probability().is_some_and(|p| result.states as f64 * p.min(1.0 - p) >= FEWEST_RARE)
        };
        let line = |&family: &Family| {
            let own = results
                .iter()
                .filter(|result| result.status == Status::Sampled(family))
                .filter(is_large);
            let line = Line::fit(
                &own.map(|result| ((result.states as f64).log2(), result.counts.mean()))
                    .collect::<Vec<_>>(),
            )?;
            line.slope_error.is_finite().then_some((family, line))
        };
        Self { law, letters, lines: Family::all(letters).iter().filter_map(line).collect() }
    }

    pub(super) fn steepest(&self) -> Option<(Family, Line)> {
        self.lines.iter().copied().max_by(|x, y| x.1.slope.total_cmp(&y.1.slope))
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = Row> {
        self.lines.iter().map(|(family, line)| {
            let p = self.law.probability();
            let row = Row::default()
                .with("p_final", p)
                .with("letters", self.letters)
                .with("family", family.name());
            row.with("slope", line.slope)
                .with("slope_standard_error", line.slope_error)
                .with("rms_residual", line.residual)
                .with("cycle_slope", p.map(theory::cycle_slope))
                .with("pair_slope", p.map(theory::pair_slope))
        })
    }

    /// There is none for an exact number of final states.
    pub(super) fn claim(&self) -> Option<Claim> {
        let p = self.law.probability()?;
        let (letters, expected, rival) =
            (self.letters, theory::cycle_slope(p), theory::pair_slope(p));
        let statement = match self.law == Law::UNIFORM {
            true => format!(
                "With k = {letters}, the steepest family's mean grows by 2 for each doubling of n."
            ),
            false => format!(
                "With k = {letters} and p = {p}, the steepest family's mean grows by about {expected:.2} for each doubling of n, as repeated factors suggest, and not by the pair bound's {rival:.2}."
            ),
        };
        let Some((family, Line { slope, slope_error, .. })) = self.steepest() else {
            return Some(Claim::new(
                statement,
                Verdict::Inconclusive,
                "A slope needs two large sampled sizes, with enough samples at each.",
            ));
        };
        let (distance, chance) = ((slope - expected).abs(), SIGMAS * slope_error);
        let tolerance = (TOLERANCE * expected).max(PART_OF_GAP * (rival - expected));
        let can_tell = self.law == Law::UNIFORM || rival - expected > 2.0 * tolerance;
        let evidence = format!(
            "The steepest is {}, whose slope is {slope:.3} with standard error {slope_error:.3}; it must be within {tolerance:.2} of {expected:.2}.{}",
            family.title(),
            if can_tell { "" } else { " The two candidates are too close to tell apart." }
        );
        Some(Claim::new(
            statement,
            Verdict::of(can_tell && distance + chance < tolerance, distance - chance > tolerance),
            evidence,
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::claims::checks::ALL_VERDICTS;
    use crate::claims::counts::Counts;
    use crate::sweep::Tally;

    #[test]
    fn the_slope_can_fail_and_can_be_undecided() {
        let verdict = |(p, slope, sets): (f64, u64, u64)| {
            let measured = |bits: u64| {
                let mut tally = Tally::default();
                (0..sets).for_each(|set| tally.iterations.add(slope * bits + set % 2, 1));
                let counts = Counts::sampled(Law::Bernoulli(p), &tally);
                Measured {
                    letters: 2,
                    states: 1 << bits,
                    status: Status::Sampled(Family::Cycle),
                    counts,
                    cycle_mean: None,
                }
            };
            Slopes::of(&[10, 20].map(measured)).claim().unwrap().verdict
        };
        assert_eq!([(0.5, 2, 100), (0.5, 3, 100), (0.5, 2, 3)].map(verdict), ALL_VERDICTS);
        assert_eq!([(0.1, 7, 100), (0.1, 13, 100), (0.45, 2, 100)].map(verdict), ALL_VERDICTS);
    }
}
