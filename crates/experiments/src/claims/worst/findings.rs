//! What the runs of `worst` show.

use automata_core::TransitionStructure;
use automata_core::format::Drawing;

use super::{Case, Method};
use crate::claims::checks::{self, Bounded, Compared};
use crate::claims::{climb, exact};
use crate::output::{Axis, Chart, Claim, Findings, Row, Series, Verdict};
use crate::statistics::{Estimate, Line, SIGMAS};
use crate::sweep::Tally;
use crate::{Error, theory};

/// The largest `iterations_sum` with two letters, by a separate textbook program: (states, sum).
const REFERENCE: [(usize, u128); 3] = [(3, 12), (4, 40), (6, 246)];

/// A slope counts as 2 if it is this near, which leaves room for terms that fade with n.
const SLOPE_TOLERANCE: f64 = 0.25;

/// What a row's mean is: the true maximum, the exact mean of the best structure that a search
/// found, or an estimate for one family.
const STATUSES: [&str; 3] = ["exact", "lower bound", "sampled"];

struct Measured {
    letters: usize,
    states: usize,
    status: &'static str,
    family: &'static str,
    tally: Tally,
}

impl Measured {
    fn is_sampled(&self) -> bool {
        self.status == STATUSES[2]
    }

    fn mean(&self) -> Estimate {
        let estimate = self.tally.iterations.estimate();
        if self.is_sampled() { estimate } else { Estimate::exact(estimate.mean) }
    }

    fn row(&self) -> Row {
        let (histogram, mean) = (&self.tally.iterations, self.mean());
        let exact = |count: u128| (!self.is_sampled()).then_some(count);
        let row = Row::sized(self.letters, self.states)
            .with("status", self.status)
            .with("family", self.family)
            .with("final_sets", histogram.total());
        let row = row
            .with("minimal_automata", exact(self.tally.minimal.into()))
            .with("iterations_sum", exact(histogram.sum()));
        let row = row
            .with("mean_iterations", mean.mean)
            .with("standard_error", mean.standard_error.filter(|_| self.is_sampled()));
        let row = row
            .with("observed_c", theory::observed_c(mean.mean, self.states))
            .with("pair_bound", theory::pair_mean_bound(self.states));
        row.with("proved_bound", theory::mean_bound(self.states, 0.5) as u64)
            .with("histogram", histogram)
    }
}

pub(super) fn conclude(cases: &[Case], tallies: &[Tally]) -> Result<Findings, Error> {
    let (mut results, mut files) = (Vec::new(), Vec::new());
    for (&Case { letters, states, ref method }, tally) in cases.iter().zip(tallies) {
        let (status, family) = match method {
            Method::Exact(_) => (STATUSES[0], "all"),
            Method::Search { .. } => (STATUSES[1], "search"),
            Method::Sampled { family, .. } => (STATUSES[2], family.name()),
        };
        let mut tally = tally.clone();
        if let Some(best) = tally.best.take() {
            tally = climb::evaluate(states, &best.table)?;
            let document =
                exact::document(TransitionStructure::from_table(states, letters, best.table)?)?;
            files.push((format!("k{letters}-n{states}.att"), exact::att_text(&document)?));
            // With many letters there may be too many arrows to draw.
            files.extend(
                Drawing::new(&document)
                    .to_svg()
                    .ok()
                    .map(|svg| (format!("k{letters}-n{states}.svg"), svg)),
            );
        }
        results.push(Measured { letters, states, status, family, tally });
    }
    let bounded = |bound: fn(usize) -> f64| {
        results.iter().map(move |result| Bounded {
            states: result.states,
            mean: result.mean(),
            bound: bound(result.states),
        })
    };
    let mut claims = vec![
        checks::mean_bound(bounded(|states| theory::mean_bound(states, 0.5))),
        checks::upper_bound(
            "No mean passes the pair bound, which is below 2 log₂ n + 1.",
            bounded(theory::pair_mean_bound),
        ),
    ];
    claims.extend(results.chunk_by(|x, y| x.letters == y.letters).map(slope_claim));
    claims.extend(checks::reference(results.iter().filter_map(beside_reference), "exactly"));
    Ok(Findings {
        title: "the largest mean of any structure, and its constant C",
        table: results.iter().map(Measured::row).collect(),
        charts: vec![chart(&results)],
        claims,
        notes: vec![
            "An exact row is the maximum over all accessible structures. A lower bound is the exact mean of the best structure that a search \
             found. A sampled row estimates the mean of one family, and so a lower bound too. Each worst structure is saved and drawn as \
             worst-kK-nN.att and .svg."
                .to_owned(),
        ],
        files,
        ..Findings::default()
    })
}

fn beside_reference(result: &Measured) -> Option<Compared> {
    let &Measured { letters, states, status, .. } = result;
    let &(_, expected) =
        REFERENCE.iter().find(|row| (2, row.0, STATUSES[0]) == (letters, states, status))?;
    let found = result.tally.iterations.sum();
    Some(Compared {
        letters,
        states,
        difference: (found != expected).then(|| format!("iterations_sum {expected} → {found}")),
        is_telling: true,
    })
}

/// For the results with one number of letters.
fn slope_claim(results: &[Measured]) -> Claim {
    let statement = format!(
        "With k = {}, the steepest family's mean grows by 2 for each doubling of n.",
        results[0].letters
    );
    let line = |family: &Measured| {
        let own = results.iter().filter(|result| result.family == family.family);
        Some((
            family.family,
            Line::fit(
                &own.map(|result| ((result.states as f64).log2(), result.mean()))
                    .collect::<Vec<_>>(),
            )?,
        ))
    };
    let lines = results.iter().filter(|result| result.is_sampled()).filter_map(line);
    match lines
        .max_by(|x, y| x.1.slope.total_cmp(&y.1.slope))
        .filter(|(_, line)| line.slope_error.is_finite())
    {
        None => Claim::new(
            statement,
            Verdict::Inconclusive,
            "A slope needs two sampled sizes, with enough samples at each.",
        ),
        Some((family, Line { slope, slope_error, .. })) => {
            let (distance, chance) = ((slope - 2.0).abs(), SIGMAS * slope_error);
            let evidence = format!(
                "The slope of the {family} is {slope:.3}, with standard error {slope_error:.3}; it must be within {SLOPE_TOLERANCE} of 2."
            );
            Claim::new(
                statement,
                Verdict::of(
                    distance + chance < SLOPE_TOLERANCE,
                    distance - chance > SLOPE_TOLERANCE,
                ),
                evidence,
            )
        }
    }
}

fn chart(results: &[Measured]) -> Chart {
    /// The trivial bound is left out where it is far above the proof's.
    const HIGHEST_C: f64 = 7.0;
    let mut series = Vec::new();
    for (group, status) in results
        .chunk_by(|x, y| x.letters == y.letters)
        .flat_map(|group| STATUSES.map(|status| (group, status)))
    {
        let sizes = group
            .chunk_by(|x, y| x.states == y.states)
            .filter(|size| size[0].status == status && size[0].states > 1);
        let hardest = sizes
            .filter_map(|size| size.iter().max_by(|x, y| x.mean().mean.total_cmp(&y.mean().mean)));
        let points: Vec<_> = hardest
            .map(|result| {
                (result.states as f64, result.mean().divided_by((result.states as f64).log2()))
            })
            .collect();
        let name = format!("{status}, k = {}", group[0].letters);
        series.extend((!points.is_empty()).then(|| match status == STATUSES[2] {
            true => {
                Series::estimates(name + ", the hardest family (95% interval)", points.into_iter())
            }
            false => Series::exact(name, points.into_iter().map(|(states, c)| (states, c.mean))),
        }));
    }
    let mut sizes: Vec<usize> =
        results.iter().map(|result| result.states).filter(|&states| states > 1).collect();
    sizes.sort_unstable();
    sizes.dedup();
    let curve = |name: &str, bound: fn(usize) -> f64| {
        let points =
            sizes.iter().map(|&states| (states as f64, bound(states) / (states as f64).log2()));
        Series::predicted(name, points.filter(|point| point.1 <= HIGHEST_C))
    };
    series.extend([
        curve("the proof's bound, ⌈5 log₂ n⌉ + 1", |states| theory::mean_bound(states, 0.5)),
        curve("the trivial bound, n − 1", |states| states as f64 - 1.0),
        curve("the pair bound", theory::pair_mean_bound),
    ]);
    Chart::by_size("The constant of the worst structure", Axis::linear("C = mean / log₂ n"), series)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn measured(states: usize, status: &'static str, iterations: u64, sets: u64) -> Measured {
        let mut tally = Tally::default();
        (0..sets).for_each(|set| tally.iterations.add(iterations + set % 2, 1));
        Measured { letters: 2, states, status, family: "cycle", tally }
    }

    #[test]
    fn the_slope_can_fail_and_can_be_undecided() {
        let verdict = |(slope, sets): (u64, u64)| {
            slope_claim(&[10, 20].map(|bits| measured(1 << bits, STATUSES[2], slope * bits, sets)))
                .verdict
        };
        assert_eq!([(2, 100), (3, 100), (2, 3)].map(verdict), checks::ALL_VERDICTS);
    }

    #[test]
    fn only_an_exact_row_meets_the_reference() {
        let difference = |(status, iterations)| {
            beside_reference(&measured(3, status, iterations, 8))
                .map(|row| row.difference.is_some())
        };
        assert_eq!(
            [(STATUSES[0], 1), (STATUSES[0], 0), (STATUSES[1], 0)].map(difference),
            [Some(false), Some(true), None]
        );
    }
}
