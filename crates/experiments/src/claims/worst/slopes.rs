//! What the sampled families gain for each doubling of n, beside the two candidates for the constant.

use super::families::Family;
use super::measured::{Measured, Status};
use crate::output::{Claim, Row, Verdict};
use crate::statistics::{Line, SIGMAS};
use crate::{Law, theory};

/// A slope counts as a candidate's if it is off by at most this part, which leaves room for terms
/// that fade with n. It is a quarter of an iteration under the paper's law.
const TOLERANCE: f64 = 0.125;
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
        let law = results[0].counts.law;
        let letters = results[0].letters;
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

    pub(super) fn line(&self, family: Family) -> Option<Line> {
        self.lines.iter().find(|(own, _)| *own == family).map(|&(_, line)| line)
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

    /// One for the comb, which needs two letters, and one for the cycle. The families are named
    /// beforehand: the steepest of several noisy lines would be too steep.
    pub(super) fn claims(&self) -> Vec<Claim> {
        let Some(p) = self.law.probability() else { return Vec::new() };
        let pair = Candidate { slope: theory::pair_slope(p), source: "the pair bound" };
        let factors = Candidate { slope: theory::cycle_slope(p), source: "repeated factors" };
        let mut claims = Vec::new();
        if self.letters > 1 {
            claims.push(self.claim(Family::Comb, pair, factors));
        }
        claims.push(self.claim(Family::Cycle, factors, pair));
        claims
    }

    fn claim(&self, family: Family, expected: Candidate, rival: Candidate) -> Claim {
        let mut statement = format!(
            "With k = {}{}, the {}'s mean grows by {:.2} for each doubling of n",
            self.letters,
            self.law.remark(),
            family.name(),
            expected.slope
        );
        // Under the paper's law, the two candidates are the same.
        let has_rival = self.law != Law::UNIFORM;
        if has_rival {
            statement += &format!(
                ", the slope of {}, and not by the {:.2} of {}",
                expected.source, rival.slope, rival.source
            );
        }
        statement.push('.');
        let Some(Line { slope, slope_error, .. }) = self.line(family) else {
            let evidence = "A slope needs two large sampled sizes, with enough samples at each.";
            return Claim::new(statement, Verdict::Inconclusive, evidence);
        };

        let distance = (slope - expected.slope).abs();
        let chance = SIGMAS * slope_error;
        let tolerance = TOLERANCE * expected.slope;
        let can_tell = !has_rival || (rival.slope - expected.slope).abs() > 2.0 * tolerance;
        let mut evidence = format!(
            "Its slope is {slope:.3}, with standard error {slope_error:.3}. It must be within \
             {tolerance:.2} of {:.2}, with {SIGMAS} standard errors to spare.",
            expected.slope
        );
        if !can_tell {
            evidence += " The two candidates are too close to tell apart.";
        }
        let supports = can_tell && distance + chance < tolerance;
        // The slope is a limit, which a fit over some sizes cannot refute.
        Claim::new(statement, Verdict::of(supports, false), evidence)
    }
}

/// A slope that theory suggests.
#[derive(Clone, Copy)]
struct Candidate {
    slope: f64,
    source: &'static str,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::claims::checks::FIT_VERDICTS;
    use crate::claims::counts::Counts;
    use crate::sweep::Tally;

    #[test]
    fn a_slope_holds_or_is_undecided() {
        let verdict = |family: Family, (p, slope, sets): (f64, u64, u64)| {
            let measured = |bits: u64| {
                let mut tally = Tally::default();
                for set in 0..sets {
                    tally.iterations.add(slope * bits + set % 2, 1);
                }
                let counts = Counts::sampled(Law::Bernoulli(p), &tally);
                Measured {
                    letters: 2,
                    states: 1 << bits,
                    status: Status::Sampled(family),
                    counts,
                    cycle_mean: None,
                }
            };
            let claims = Slopes::of(&[10, 20].map(measured)).claims();
            claims[usize::from(family == Family::Cycle)].verdict
        };
        let cycle = |case| verdict(Family::Cycle, case);
        let comb = |case| verdict(Family::Comb, case);
        assert_eq!([(0.5, 2, 100), (0.5, 3, 100), (0.5, 2, 3)].map(cycle), FIT_VERDICTS);
        assert_eq!([(0.1, 7, 100), (0.1, 13, 100), (0.45, 2, 100)].map(cycle), FIT_VERDICTS);
        assert_eq!([(0.1, 13, 100), (0.1, 7, 100), (0.1, 13, 3)].map(comb), FIT_VERDICTS);
        // An eighth is the only tolerance, however far away the rival is.
        assert_eq!(cycle((0.1, 8, 100)), Verdict::Inconclusive);
    }
}
