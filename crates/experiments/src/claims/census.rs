//! Every accessible automaton of a size.

use moore::FinalSetCounter;

use super::checks::{self, Compared};
use super::definition::{Definition, Experiment};
use super::exact::{BATCHES_PER_UNIT, Size, with_counts};
use super::sampled::{MEAN_AXIS, SHARE_AXIS, with_bound};
use super::settings::Defaults;
use crate::output::{Axis, Chart, Claim, Findings, Row, Series, Verdict};
use crate::sweep::{Point, Tally, Work, Worker};
use crate::{Error, reference, theory};

const DEFAULTS: Defaults<'_> =
    Defaults { letters: &[2], sizes: &[1, 2, 3, 4, 5, 6], samples: None };

inventory::submit!(Definition {
    is_exhaustive: true,
    ..Definition::new(100, "census", "Every automaton of a size", DEFAULTS, |settings| {
        Ok(Box::new(Census(
            settings
                .grid()
                .map(|(letters, states)| Size::new(letters, states))
                .collect::<Result<_, _>>()?,
        )))
    })
});

struct Census(Vec<Size>);

impl Work for Census {
    fn points(&self) -> Vec<Point> {
        let point = |size: &Size| {
            let units =
                size.enumeration.part_count() as u64 * size.batches.div_ceil(BATCHES_PER_UNIT);
            Point {
                states: size.states,
                units,
                cost: 1000.0 + size.cost() / units as f64,
                bytes: 1 << 20,
            }
        };
        self.0.iter().map(point).collect()
    }

    fn worker(&self, point: usize) -> Result<Worker<'_>, Error> {
        let size = &self.0[point];
        let parts = size.enumeration.part_count() as u64;
        Ok(Box::new(move |unit, tally| {
            let part = size.part(unit);
            let first = unit / parts * BATCHES_PER_UNIT;
            let batches = first..size.batches.min(first + BATCHES_PER_UNIT);
            let mut counter = FinalSetCounter::new(size.states, size.letters)?;
            let enumeration = &size.enumeration;
            // Each table of an orbit has the same counts over all sets, though not over each batch.
            enumeration
                .for_each_orbit(part, |table, weight| counter.add(table, batches.clone(), weight));
            tally.add(Tally::from(&counter));
            Ok(())
        }))
    }
}

impl Experiment for Census {
    fn findings(&self, tallies: &[Tally]) -> Result<Findings, Error> {
        let results: Vec<(&Size, &Tally)> = self.0.iter().zip(tallies).collect();
        let row = |&(size, tally): &(&Size, &Tally)| {
            let row = Row::sized(size.letters, size.states)
                .with("structures", tally.iterations.total() >> size.states);
            with_bound(
                with_counts(row, tally),
                tally,
                size.states,
                theory::mean_bound(size.states, 0.5),
            )
        };
        let chart = |title: &str, y: Axis, value: fn(&Tally) -> f64| {
            let series = results.chunk_by(|x, y| x.0.letters == y.0.letters).map(|group| {
                Series::exact(
                    format!("k = {} (exact)", group[0].0.letters),
                    group.iter().map(|(size, tally)| (size.states as f64, value(tally))),
                )
            });
            Chart {
                title: title.to_owned(),
                x: Axis::linear("states n"),
                y,
                series: series.collect(),
            }
        };
        let distributions = results.iter().rev().take(4).rev().map(|(size, tally)| {
            let shares = tally
                .iterations
                .iter()
                .map(|(m, count)| (m as f64, count as f64 / tally.iterations.total() as f64));
            Series::exact(format!("k = {}, n = {} (exact)", size.letters, size.states), shares)
        });
        let x = Axis::linear("iterations M");
        let y = Axis::linear("share of automata");
        let (size, last) = results[results.len() - 1];
        Ok(Findings {
            title: "every accessible automaton of a size",
            finding: format!(
                "The {} accessible automata with k = {} and n = {} need {:.4} iterations on \
                 average.",
                last.iterations.total(),
                size.letters,
                size.states,
                last.iterations.estimate().mean
            ),
            table: results.iter().map(row).collect(),
            charts: vec![
                chart("The exact mean", MEAN_AXIS, |tally| tally.iterations.estimate().mean),
                chart("Minimal automata", SHARE_AXIS, |tally| tally.minimal_share().mean),
                Chart {
                    title: "The distribution of M".to_owned(),
                    x,
                    y,
                    series: distributions.collect(),
                },
            ],
            claims: claims(&results),
            ..Findings::default()
        })
    }
}

fn claims(results: &[(&Size, &Tally)]) -> Vec<Claim> {
    let miscounted = results
        .iter()
        .filter(|(size, tally)| tally.iterations.total() != size.structures << size.states)
        .count();
    let evidence = format!(
        "The enumeration and the recurrence differ at {miscounted} of {} sizes.",
        results.len()
    );
    let mut claims = vec![
        Claim::new(
            "There are 2ⁿ automata for each structure, and as many structures as a recurrence \
             counts.",
            Verdict::of(results.iter().any(|(size, _)| size.states > 1), miscounted > 0),
            evidence,
        ),
        checks::below_states(
            results.iter().map(|(size, tally)| (size.states, tally.iterations.max())),
        ),
    ];
    let rows = reference::exact();
    let compared = results.iter().filter_map(|(size, tally)| {
        let difference = rows.get(&(None, size.letters, size.states))?.difference(tally);
        Some(Compared {
            letters: size.letters,
            states: size.states,
            difference,
            is_telling: size.states > 1,
        })
    });
    claims.extend(checks::reference(compared, "exactly, histograms included"));
    let (states, published) = reference::PUBLISHED_CENSUS;
    claims.extend(results.iter().find(|(size, _)| (size.letters, size.states) == (2, states)).map(
        |(_, tally)| {
            let statement = format!(
                "There are {published} minimal automata with 2 letters and {states} states, as \
                 published."
            );
            Claim::new(
                statement,
                tally.minimal == published,
                format!("The census found {}.", tally.minimal),
            )
        },
    ));
    claims
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_claim_can_fail_and_can_be_undecided() {
        let verdicts = |states, counts: &[(u64, u64)], minimal| {
            let mut tally = Tally::default();
            for &(iterations, times) in counts.iter() {
                tally.iterations.add(iterations, times);
            }
            tally.minimal = minimal;
            claims(&[(&Size::new(2, states).unwrap(), &tally)])
                .iter()
                .map(|claim| claim.verdict)
                .collect::<Vec<_>>()
        };
        assert_eq!(verdicts(2, &[(0, 24), (1, 24)], 24), [Verdict::Holds; 3]);
        assert_eq!(verdicts(2, &[(0, 24), (2, 23)], 24), [Verdict::Fails; 3]);
        assert_eq!(verdicts(1, &[(0, 2)], 2), [Verdict::Inconclusive; 3]);
        let published = |minimal| verdicts(7, &[(3, 9)], minimal).pop().unwrap();
        assert_eq!(
            [reference::PUBLISHED_CENSUS.1, 5].map(published),
            [Verdict::Holds, Verdict::Fails]
        );
    }
}
