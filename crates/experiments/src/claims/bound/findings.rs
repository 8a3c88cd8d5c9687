//! What the runs of `bound` show.

use automata_core::format::{self, Document, Format};
use automata_core::{Automaton, TransitionStructure};

use super::{Bound, Mode, Subject};
use crate::claims::census::with_counts;
use crate::claims::sampled::{with_bound, with_estimate};
use crate::claims::{checks, search};
use crate::output::{Axis, Chart, Claim, Findings, Row, Series, Verdict};
use crate::settings::Source;
use crate::statistics::{Estimate, share_band};
use crate::sweep::{Best, Tally};
use crate::{Error, reference, theory};

/// One structure's counts.
struct Measured {
    subject: Subject,
    tally: Tally,
    exact: bool,
}

impl Measured {
    fn mean(&self) -> Estimate {
        let estimate = self.tally.iterations.estimate();
        if self.exact { Estimate { standard_error: Some(0.0), ..estimate } } else { estimate }
    }

    fn bound(&self) -> f64 {
        theory::mean_bound(self.subject.states, 0.5)
    }

    fn observed_c(&self) -> f64 {
        theory::observed_c(self.mean().mean, self.subject.states).unwrap_or(0.0)
    }

    /// (ℓ, P(M > ℓ), n⁴·2^−ℓ) for each ℓ up to the largest count.
    fn tail(&self) -> impl Iterator<Item = (u64, Estimate, f64)> {
        let histogram = &self.tally.iterations;
        (0..=histogram.max()).map(|l| {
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
            tally.add(search::evaluate(subject.states, &best.table)?);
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
        let row =
            if exact { with_counts } else { with_estimate }(result.row(family), &result.tally);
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
        checks::mean_bound(results.iter().map(|r| (r.subject.states, r.mean(), r.bound()))),
        tail_claim(&results),
    ];
    let rows = reference::exact();
    let compared = results.iter().filter(|_| exact).filter_map(
        |Measured { subject: Subject { letters, states, .. }, tally, .. }| {
            Some((
                *letters,
                *states,
                rows.get(&(Some(family.to_owned()), *letters, *states))?.difference(tally),
            ))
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
    let mut file = Vec::new();
    format::write(
        &[Document::from(Automaton::acceptor(structure, vec![false; states])?)],
        Format::Att,
        &mut file,
    )?;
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
        files: vec![("worst.att", String::from_utf8_lossy(&file).into_owned())],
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
    for result in results {
        let slack = |limit: f64, share: Estimate| {
            if result.exact { 0.0 } else { share_band(limit.min(1.0), share.samples) }
        };
        if let Some((l, share, limit)) =
            result.tail().find(|&(_, share, limit)| share.mean > limit + slack(limit, share))
        {
            return Claim::new(
                statement,
                false,
                format!(
                    "At n = {}, ℓ = {l}, it is {:.2e} against {limit:.2e}.",
                    result.subject.states, share.mean
                ),
            );
        }
    }
    // The bound says something only once it is below 1, at an ℓ that M could pass.
    match results
        .iter()
        .filter(|result| {
            theory::tail_bound(
                result.subject.states,
                result.subject.states.saturating_sub(2) as u64,
            ) < 1.0
        })
        .count()
    {
        0 => Claim::new(
            statement,
            Verdict::Inconclusive,
            "It could not fail here: the bound is above 1 for every ℓ below n − 1.",
        ),
        telling => Claim::new(
            statement,
            true,
            format!("Structures on which it could fail: {telling}. It holds at every ℓ."),
        ),
    }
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
        let scaled = worst_of_size.map(|r| {
            let standard_error = r.mean().standard_error.map(|error| error / size(r).log2());
            (size(r), Estimate { mean: r.observed_c(), standard_error, ..r.mean() })
        });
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
            "proved bound, n⁴·2^−ℓ",
            largest.tail().map(|(l, _, limit)| (l as f64, limit)),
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
