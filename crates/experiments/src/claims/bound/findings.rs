//! What the runs of `bound` show.

use automata_core::TransitionStructure;

use super::measured::{Measured, worst};
use super::settings::Source;
use super::{Bound, Mode, Subject, charts};
use crate::claims::checks::{self, Bounded, Compared};
use crate::claims::counts::{self, Counts};
use crate::claims::exact;
use crate::files;

use crate::output::{Attachment, Claim, Findings, Row, Verdict};
use crate::statistics::share_band;
use crate::sweep::{Best, Tally};
use crate::{Error, Law, reference};

/// The tail bound is put to a test if a share this far above it would have shown.
const TELLING_SLACK: f64 = 0.05;

fn measure(bound: &Bound, tallies: &[Tally]) -> Result<Vec<Measured>, Error> {
    let mut results = Vec::new();
    let points = || bound.subjects.iter().zip(tallies);
    if bound.has_one_pass() {
        for law in bound.laws.all() {
            for (&subject, tally) in points().filter(|(subject, _)| law.fits(subject.states)) {
                results.push(Measured {
                    subject: Subject { law, ..subject },
                    counts: Counts::exact(law, subject.states, tally),
                    best: None,
                });
            }
        }
        return Ok(results);
    }
    for (&subject, tally) in points() {
        let counts = match &tally.best {
            Some(best) => Counts::of_table(subject.law, subject.states, &best.table)?,
            None if bound.mode == Mode::Exact => Counts::exact(subject.law, subject.states, tally),
            None => Counts::sampled(subject.law, tally).of_comb(family(bound) == "comb"),
        };
        results.push(Measured { subject, counts, best: tally.best.clone() });
    }
    Ok(results)
}

pub(super) fn conclude(bound: &Bound, tallies: &[Tally]) -> Result<Findings, Error> {
    let results = measure(bound, tallies)?;
    let mut more_tables = vec![("tail", tail_rows(bound, &results).into_iter().collect())];
    if bound.has_one_pass() && bound.laws.are_named() {
        more_tables.push(("sizes", size_rows(bound, tallies).into_iter().collect()));
    }
    let worst = worst(&results);
    let Subject { letters, states, .. } = worst.subject;
    let structure = match &worst.best {
        Some(Best { table, .. }) => {
            TransitionStructure::from_table(states, letters, table.clone())?
        }
        None => bound.structure(worst.subject)?,
    };
    Ok(Findings {
        title: "the mean over final sets, for fixed structures",
        finding: finding(worst),
        last_words: None,
        main_chart: 0,
        table: results.iter().map(|result| main_row(bound, result)).collect(),
        more_tables,
        charts: charts::charts(&results),
        claims: claims(&results, family(bound)),
        notes: notes(bound, worst),
        files: vec![Attachment {
            key: "worst.att".to_owned(),
            text: files::att_text(&files::without_finals(structure)?)?,
            caption: None,
        }],
    })
}

fn family(bound: &Bound) -> &str {
    match (&bound.source, bound.mode) {
        (_, Mode::Search { .. }) => "search",
        (Source::Family(family), _) => family,
        _ => "file",
    }
}

/// A row, and then the columns that name a structure.
fn with_subject(row: Row, bound: &Bound, subject: Subject) -> Row {
    row.with("family", family(bound))
        .with("letters", subject.letters)
        .with("states", subject.states)
        .with("structure", subject.number)
}

fn row_start(bound: &Bound, result: &Measured) -> Row {
    with_subject(bound.laws.row(result.subject.law), bound, result.subject)
}

fn main_row(bound: &Bound, result: &Measured) -> Row {
    let counts = &result.counts;
    let start = row_start(bound, result);
    let row = if counts.is_exact {
        counts.with_sums(start)
    } else {
        let row = start.with_estimate("mean_iterations", counts.mean());
        row.with("minimal_share", counts.tally.minimal_share().mean)
    };
    row.with("max_iterations", counts.tally.iterations.max())
        .with("proved_bound", result.bound().map(|bound| bound as u128))
        .with("observed_c", result.observed_c())
        .with("histogram", counts.cell(&counts.tally.iterations))
}

fn tail_rows(bound: &Bound, results: &[Measured]) -> Vec<Row> {
    let mut rows = Vec::new();
    for result in results {
        for iterations in result.tail() {
            let row = row_start(bound, result)
                .with("iterations", iterations)
                .with("share_above", result.counts.share_above(iterations).mean)
                .with("tail_bound", result.tail_bound(iterations));
            rows.push(row);
        }
    }
    rows
}

/// The exact sums for each size of final set.
fn size_rows(bound: &Bound, tallies: &[Tally]) -> Vec<Row> {
    let mut rows = Vec::new();
    for (&subject, tally) in bound.subjects.iter().zip(tallies) {
        for size in 0..=subject.states {
            let start = with_subject(Row::default(), bound, subject).with("final_states", size);
            rows.push(exact::with_counts(start, &counts::of_size(tally, size)));
        }
    }
    rows
}

fn notes(bound: &Bound, worst: &Measured) -> Vec<String> {
    let Subject { states, number, law, .. } = worst.subject;
    let c = worst.observed_c().unwrap_or(0.0);
    let mean = worst.counts.mean().mean;
    let law = law.remark();
    let mut notes = vec![format!(
        "The largest observed C = mean / log₂ n is {c:.4}, for structure {number} with {states} \
         states{law}, whose mean is {mean:.4}. It is saved as bound-worst.att."
    )];
    notes.extend(bound.laws.note());
    if matches!(bound.source, Source::Tables(_)) {
        let order = "Structures are numbered from 0 in the order of their files, and a folder's \
                     files go by name.";
        notes.push(order.to_owned());
    }
    notes
}

fn finding(worst: &Measured) -> String {
    let states = worst.subject.states;
    let constant = worst.counts.mean().divided_by((states.max(2) as f64).log2());
    let mut finding = format!(
        "Of these fixed structures, the one with the largest C = mean / log₂ n has n = {states} \
         and C = {}.",
        constant.in_words(3)
    );
    if !worst.counts.is_exact {
        finding += " The largest of several sampled means tends to be too large.";
    }
    finding
}

fn claims(results: &[Measured], family: &str) -> Vec<Claim> {
    let covered: Vec<&Measured> =
        results.iter().filter(|result| result.bound().is_some()).collect();
    if covered.is_empty() {
        return Vec::new();
    }
    let bounded = covered.iter().filter_map(|r| {
        Some(Bounded { states: r.subject.states, mean: r.counts.mean(), bound: r.bound()? })
    });
    let rows = reference::exact();
    let compared = results
        .iter()
        .filter(|result| result.counts.is_exact && result.subject.law == Law::UNIFORM)
        .filter_map(|result| {
            let Subject { letters, states, .. } = result.subject;
            let difference = rows
                .get(&(Some(family.to_owned()), letters, states))?
                .difference(&result.counts.tally);
            Some(Compared { letters, states, difference, is_telling: true })
        });
    [checks::mean_bound(bounded), tail_claim(&covered)]
        .into_iter()
        .chain(checks::reference(compared, "exactly, histograms included"))
        .collect()
}

fn tail_claim(results: &[&Measured]) -> Claim {
    let statement = match results.iter().all(|result| result.subject.law == Law::UNIFORM) {
        true => "The probability of more than ℓ iterations is at most n⁴·2^−ℓ.",
        false => {
            "The probability of more than ℓ iterations is at most n⁴·r^ℓ, where r = max(p, 1 − p)."
        }
    };
    let limit = |result: &Measured, l: u64| result.tail_bound(l).unwrap_or(1.0);
    let slack = |result: &Measured, l: u64| {
        if result.counts.is_exact {
            0.0
        } else {
            share_band(limit(result, l).min(1.0), result.counts.tally.iterations.total())
        }
    };
    for result in results {
        let share = |l: u64| result.counts.share_above(l).mean;
        if let Some(l) = result.tail().find(|&l| share(l) > limit(result, l) + slack(result, l)) {
            let evidence = format!(
                "At n = {}, ℓ = {l}, it is {:.2e} against {:.2e}.",
                result.subject.states,
                share(l),
                limit(result, l)
            );
            return Claim::new(statement, false, evidence);
        }
    }
    // The bound says something only once it is below 1, at an ℓ that M could pass.
    let first_telling = |result: &Measured| {
        let could_fail =
            |l: u64| limit(result, l) + slack(result, l) < 1.0 && slack(result, l) < TELLING_SLACK;
        result.tail().find(|&l| l + 1 < result.subject.states as u64 && could_fail(l))
    };
    let gaps: Vec<i64> = results
        .iter()
        .filter_map(|result| {
            Some(first_telling(result)? as i64 - result.counts.tally.iterations.max() as i64)
        })
        .collect();
    let evidence = match gaps.iter().min() {
        None => "It could not fail here: the bound is above 1 for every ℓ below n − 1, or there \
                 are too few samples."
            .to_owned(),
        Some(gap @ 0..) => format!(
            "It could fail on {} structures. The test is weak: no count came within {gap} \
             iterations of an ℓ at which the bound is below 1.",
            gaps.len()
        ),
        Some(_) => format!("It could fail on {} structures, and holds at every ℓ.", gaps.len()),
    };
    Claim::new(statement, Verdict::of(!gaps.is_empty(), false), evidence)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tail_can_fail_and_can_be_undecided() {
        let verdict = |(states, iterations, samples)| {
            let mut tally = Tally::default();
            let law = Law::UNIFORM;
            tally.iterations.add(iterations, samples);
            let subject = Subject { letters: 2, states, number: 0, law };
            tail_claim(&[&Measured { subject, counts: Counts::sampled(law, &tally), best: None }])
                .verdict
        };
        assert_eq!([(64, 5, 1000), (64, 40, 1000), (64, 5, 4)].map(verdict), checks::ALL_VERDICTS);
        assert_eq!(verdict((16, 5, 1000)), Verdict::Inconclusive);
    }
}
