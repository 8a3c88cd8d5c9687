//! What the runs of `bound` show.

use automata_core::TransitionStructure;

use super::settings::Source;
use super::{Bound, Mode, Subject};
use crate::claims::checks::{self, Bounded, Compared};
use crate::claims::sampled::{with_bound, with_estimate};
use crate::claims::{climb, exact};
use crate::output::{Axis, Chart, Claim, Findings, Row, Series, Verdict};
use crate::statistics::{Estimate, share_band};
use crate::sweep::{Best, Tally};
use crate::{Error, reference, theory};

/// The tail is followed until its bound is down to this, or M can be no larger.
const SMALLEST_TAIL: f64 = 1e-5;

/// The tail bound is put to a test if a share this far above it would have shown.
const TELLING_SLACK: f64 = 0.05;

/// One structure's counts.
struct Measured {
    subject: Subject,
    tally: Tally,
    exact: bool,
}

impl Measured {
    fn mean(&self) -> Estimate {
        let estimate = self.tally.iterations.estimate();
        if self.exact { Estimate::exact(estimate.mean) } else { estimate }
    }

    fn bound(&self) -> f64 {
        theory::mean_bound(self.subject.states, 0.5)
    }

    fn observed_c(&self) -> f64 {
        theory::observed_c(self.mean().mean, self.subject.states).unwrap_or(0.0)
    }

    /// (ℓ, P(M > ℓ), n⁴·2^−ℓ) for each ℓ up to the largest count, and on to where the bound is small.
    fn tail(&self) -> impl Iterator<Item = (u64, Estimate, f64)> {
        let histogram = &self.tally.iterations;
        let states = self.subject.states;
        let last = (0..states as u64 - 1)
            .take_while(|&l| theory::tail_bound(states, l) >= SMALLEST_TAIL)
            .last();
        (0..=histogram.max().max(last.unwrap_or(0))).map(|l| {
            (
                l,
                Estimate::share(histogram.count_in(l + 1..), histogram.total()),
                theory::tail_bound(self.subject.states, l),
            )
        })
    }

    fn row(&self, family: &str) -> Row {
        let Subject { letters, states, number } = self.subject;
        Row::default()
            .with("family", family)
            .with("letters", letters)
            .with("states", states)
            .with("structure", number)
    }

    fn series(&self, name: String, points: impl Iterator<Item = (f64, Estimate)>) -> Series {
        if self.exact {
            Series::exact(format!("{name} (exact)"), points.map(|(x, y)| (x, y.mean)))
        } else {
            Series::estimates(format!("{name} (95% interval)"), points)
        }
    }
}

pub(super) fn conclude(bound: &Bound, tallies: &[Tally]) -> Result<Findings, Error> {
    let exact = !matches!(bound.mode, Mode::Sampled { .. });
    let measure = |(&subject, tally): (&Subject, &Tally)| {
        let mut tally = tally.clone();
        if let Some(best) = &tally.best {
            tally.add(climb::evaluate(subject.states, &best.table)?);
        }
        Ok(Measured { subject, tally, exact })
    };
    let results: Vec<Measured> =
        bound.subjects.iter().zip(tallies).map(measure).collect::<Result<_, Error>>()?;
    let family = match (&bound.source, bound.mode) {
        (_, Mode::Search { .. }) => "search",
        (Source::Family(family), _) => family,
        (Source::Table(_), _) => "file",
    };
    let row = |result: &Measured| {
        let row = if exact { exact::with_counts } else { with_estimate }(
            result.row(family),
            &result.tally,
        );
        with_bound(row, &result.tally, result.subject.states, result.bound())
    };
    let tail_rows = results.iter().flat_map(|result| {
        result.tail().map(|(l, share, limit)| {
            result
                .row(family)
                .with("iterations", l)
                .with("share_above", share.mean)
                .with("tail_bound", limit)
        })
    });
    let mut claims = vec![
        checks::mean_bound(results.iter().map(|r| Bounded {
            states: r.subject.states,
            mean: r.mean(),
            bound: r.bound(),
        })),
        tail_claim(&results),
    ];
    let rows = reference::exact();
    let compared = results.iter().filter(|_| exact).filter_map(
        |Measured { subject: Subject { letters, states, .. }, tally, .. }| {
            let difference =
                rows.get(&(Some(family.to_owned()), *letters, *states))?.difference(tally);
            Some(Compared { letters: *letters, states: *states, difference, is_telling: true })
        },
    );
    claims.extend(checks::reference(compared, "exactly, histograms included"));

    let worst = worst(&results);
    let Subject { letters, states, number } = worst.subject;
    let structure = match &worst.tally.best {
        Some(Best { table, .. }) => {
            TransitionStructure::from_table(states, letters, table.clone())?
        }
        None => bound.structure(worst.subject)?,
    };
    let (c, mean) = (worst.observed_c(), worst.mean().mean);
    Ok(Findings {
        title: "the mean over final sets, for fixed structures",
        table: results.iter().map(row).collect(),
        more_tables: vec![("tail", tail_rows.collect())],
        charts: charts(&results),
        claims,
        notes: vec![format!(
            "The largest observed C = mean / log₂ n is {c:.4}, for structure {number} with {states} states, whose mean is {mean:.4}. It is saved as bound-worst.att."
        )],
        files: vec![("worst.att".to_owned(), exact::att_text(&exact::document(structure)?)?)],
    })
}

/// The structure with the largest observed C. There is at least one.
fn worst(results: &[Measured]) -> &Measured {
    results.iter().fold(&results[0], |worst, result| {
        if result.observed_c() > worst.observed_c() { result } else { worst }
    })
}

fn tail_claim(results: &[Measured]) -> Claim {
    let statement = "The probability of more than ℓ iterations is at most n⁴·2^−ℓ.";
    let slack = |result: &Measured, limit: f64| {
        if result.exact { 0.0 } else { share_band(limit.min(1.0), result.tally.iterations.total()) }
    };
    for result in results {
        if let Some((l, share, limit)) =
            result.tail().find(|&(_, share, limit)| share.mean > limit + slack(result, limit))
        {
            let evidence = format!(
                "At n = {}, ℓ = {l}, it is {:.2e} against {limit:.2e}.",
                result.subject.states, share.mean
            );
            return Claim::new(statement, false, evidence);
        }
    }
    // The bound says something only once it is below 1, at an ℓ that M could pass.
    let first_telling = |result: &Measured| {
        let could_fail =
            |limit: f64| limit + slack(result, limit) < 1.0 && slack(result, limit) < TELLING_SLACK;
        result
            .tail()
            .find(|&(l, _, limit)| l + 1 < result.subject.states as u64 && could_fail(limit))
            .map(|(l, ..)| l)
    };
    let gaps: Vec<i64> = results
        .iter()
        .filter_map(|result| {
            Some(first_telling(result)? as i64 - result.tally.iterations.max() as i64)
        })
        .collect();
    let evidence = match gaps.iter().min() {
        None => "It could not fail here: the bound is above 1 for every ℓ below n − 1, or there are too few samples.".to_owned(),
        Some(gap @ 0..) => format!(
            "It could fail on {} structures. The test is weak: no count came within {gap} iterations of an ℓ at which the bound is below 1.",
            gaps.len()
        ),
        Some(_) => format!("It could fail on {} structures, and holds at every ℓ.", gaps.len()),
    };
    Claim::new(statement, Verdict::of(!gaps.is_empty(), false), evidence)
}

fn charts(results: &[Measured]) -> Vec<Chart> {
    let (mut means, mut constants) = (Vec::new(), Vec::new());
    let size = |result: &Measured| result.subject.states as f64;
    for group in results.chunk_by(|x, y| x.subject.letters == y.subject.letters) {
        let letters = group[0].subject.letters;
        means.push(
            group[0]
                .series(
                    format!("mean of each structure, k = {letters}"),
                    group.iter().map(|r| (size(r), r.mean())),
                )
                .scattered(),
        );
        let worst_of_size = group
            .chunk_by(|x, y| x.subject.states == y.subject.states)
            .map(worst)
            .filter(|r| r.subject.states > 1);
        let scaled = worst_of_size.map(|r| (size(r), r.mean().divided_by(size(r).log2())));
        constants
            .push(group[0].series(format!("worst structure of each size, k = {letters}"), scaled));
    }
    let mut bounds: Vec<(f64, f64)> = results
        .iter()
        .take_while(|r| r.subject.letters == results[0].subject.letters)
        .map(|r| (size(r), r.bound()))
        .collect();
    bounds.dedup();
    means.push(Series::predicted("proved bound, ⌈5 log₂ n⌉ + 1", bounds.into_iter()));

    let largest = worst(
        results.chunk_by(|x, y| x.subject.states == y.subject.states).last().unwrap_or(results),
    );
    let tail = vec![
        largest
            .series("observed".to_owned(), largest.tail().map(|(l, share, _)| (l as f64, share))),
        Series::predicted(
            "the paper's bound, n⁴·2^−ℓ, up to 1",
            largest.tail().map(|(l, _, limit)| (l as f64, limit.min(1.0))),
        ),
        Series::predicted(
            "the pair bound, n(n − 1)/2 · 2^−ℓ, up to 1",
            largest
                .tail()
                .map(|(l, ..)| {
                    (l as f64, theory::pair_tail_bound(largest.subject.states, l).min(1.0))
                })
                .filter(|point| point.1 >= SMALLEST_TAIL),
        ),
    ];
    let title = format!("The tail of the worst structure with n = {}", largest.subject.states);
    vec![
        Chart::by_size("The mean over final sets", Axis::linear("mean iterations M"), means),
        Chart::by_size("The observed constant", Axis::linear("C = mean / log₂ n"), constants),
        Chart {
            title, x: Axis::linear("iterations ℓ"), y: Axis::log("P(M > ℓ)"), series: tail
        },
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tail_can_fail_and_can_be_undecided() {
        let verdict = |(states, iterations, samples)| {
            let mut tally = Tally::default();
            tally.iterations.add(iterations, samples);
            tail_claim(&[Measured {
                subject: Subject { letters: 2, states, number: 0 },
                tally,
                exact: false,
            }])
            .verdict
        };
        assert_eq!([(64, 5, 1000), (64, 40, 1000), (64, 5, 4)].map(verdict), checks::ALL_VERDICTS);
        assert_eq!(verdict((16, 5, 1000)), Verdict::Inconclusive);
    }
}
