//! Every accessible automaton of a size.

use automata_gen::{Enumeration, count_structures};
use moore::FinalSetCounter;

use super::sampled::{MEAN_AXIS, SHARE_AXIS, with_bound};
use super::{Experiment, Worker, checks};
use crate::error::require;
use crate::output::{Axis, Chart, Claim, Findings, Row, Series};
use crate::settings::Settings;
use crate::sweep::{Point, Tally};
use crate::{Error, reference, theory};

/// A unit counts at most this many batches of final sets, for each structure of one part.
pub(super) const BATCHES_PER_UNIT: u64 = 1 << 10;

struct Size {
    letters: usize,
    states: usize,
    structures: u64,
    enumeration: Enumeration,
    batches: u64,
}

pub(super) struct Census(Vec<Size>);

impl Census {
    pub(super) fn new(settings: &Settings) -> Result<Self, Error> {
        let size = |(letters, states): (usize, usize)| {
            let structures = count_structures(states, letters).unwrap_or(u64::MAX);
            let countable = states < 56 && structures < 1 << (56 - states);
            require!(
                countable,
                "a census with n = {states} and k = {letters} is past the limit of 2^56 automata"
            );
            let batches = FinalSetCounter::new(states, letters)?.batch_count();
            Ok(Size {
                letters,
                states,
                structures,
                enumeration: Enumeration::new(states, letters)?,
                batches,
            })
        };
        settings.grid().map(size).collect::<Result<_, _>>().map(Self)
    }
}

/// The rough time of one batch of final sets, in nanoseconds.
pub(super) fn batch_cost(states: usize, letters: usize) -> f64 {
    (2 * states * states * (letters + 1)) as f64
}

/// Adds the columns of an exact row.
pub(super) fn with_counts(row: Row, tally: &Tally) -> Row {
    row.with("automata", tally.iterations.total())
        .with("minimal_automata", tally.minimal)
        .with("iterations_sum", tally.iterations.sum())
        .with("mean_iterations", tally.iterations.estimate().mean)
}

impl Experiment for Census {
    fn points(&self) -> Vec<Point> {
        let point = |size: &Size| {
            let units =
                size.enumeration.part_count() as u64 * size.batches.div_ceil(BATCHES_PER_UNIT);
            let cost = size.structures as f64
                * size.batches as f64
                * batch_cost(size.states, size.letters)
                / 3.0;
            Point { states: size.states, units, cost: 1000.0 + cost / units as f64, bytes: 1 << 20 }
        };
        self.0.iter().map(point).collect()
    }

    fn worker(&self, point: usize) -> Result<Worker<'_>, Error> {
        let size = &self.0[point];
        let parts = size.enumeration.part_count() as u64;
        // Parts that are neighbours cost alike, and the first cost most. Striding mixes them, which
        // keeps the time left honest. The stride is prime and above any number of parts.
        const STRIDE: u64 = 2_654_435_761;
        Ok(Box::new(move |unit, tally| {
            let (part, first) = (unit % parts * STRIDE % parts, unit / parts * BATCHES_PER_UNIT);
            let batches = first..size.batches.min(first + BATCHES_PER_UNIT);
            let mut counter = FinalSetCounter::new(size.states, size.letters)?;
            let enumeration = &size.enumeration;
            // Each table of an orbit has the same counts over all sets, though not over each batch.
            enumeration.for_each_orbit(part as usize, |table, weight| {
                counter.add(table, batches.clone(), weight)
            });
            tally.add(Tally::from(&counter));
            Ok(())
        }))
    }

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
        let (x, y) = (Axis::linear("iterations M"), Axis::linear("share of automata"));
        Ok(Findings {
            title: "every accessible automaton of a size",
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
            "There are 2ⁿ automata for each structure, and as many structures as a recurrence counts.",
            miscounted == 0,
            evidence,
        ),
        checks::below_states(
            results.iter().map(|(size, tally)| (size.states, tally.iterations.max())),
        ),
    ];
    let rows = reference::exact();
    let compared = results.iter().filter_map(|(size, tally)| {
        Some((
            size.letters,
            size.states,
            rows.get(&(None, size.letters, size.states))?.difference(tally),
        ))
    });
    claims.extend(checks::reference(compared, "exactly, histograms included"));
    let (states, published) = reference::PUBLISHED_CENSUS;
    claims.extend(results.iter().find(|(size, _)| (size.letters, size.states) == (2, states)).map(|(_, tally)| {
        let statement = format!("There are {published} minimal automata with 2 letters and {states} states, as published.");
        Claim::new(statement, tally.minimal == published, format!("The census found {}.", tally.minimal))
    }));
    claims
}
