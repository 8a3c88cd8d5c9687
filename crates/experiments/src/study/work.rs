//! A study's points, and the work at each.

use automata_gen::stream;

use super::case::{Case, Place, Setting};
use super::sample::Summary;
use super::{Study, StudyRow, findings};
use crate::Error;
use crate::claims::{Experiment, Laws, Settings};
use crate::error::require;
use crate::output::Findings;
use crate::sweep::{Point, Tally, Work, Worker};

/// A sample's cost is unknown. A high guess keeps chunks short, and so checkpoints frequent.
const NANOSECONDS_PER_STATE: f64 = 5000.0;
const BYTES_PER_TRANSITION: u64 = 64;
/// Lists multiply, and every checkpoint holds every point.
const MAX_COMBINATIONS: usize = 100_000;

pub(super) struct Sampling {
    study: Study,
    seed: u64,
    samples: u64,
    places: Vec<Place>,
    note: Option<String>,
}

impl Sampling {
    pub(super) fn new(study: Study, settings: &Settings) -> Result<Self, Error> {
        let laws = Laws::of(settings)?;
        let samples = settings.samples.unwrap_or(0);
        let combinations = combinations(&study, settings)?;
        let mut places = Vec::new();
        for law in laws.all() {
            for combination in &combinations {
                for (letters, states) in settings.grid().filter(|&(_, states)| law.fits(states)) {
                    automata_core::raw::table_len(states, letters)?;
                    places.push(Place { law, letters, states, settings: combination.clone() });
                }
            }
        }
        require!(
            samples > 0 && !places.is_empty(),
            "a study needs some letters, sizes and samples"
        );
        Ok(Self { study, seed: settings.seed, samples, places, note: laws.note() })
    }

    /// By point, and then by statistic.
    pub(super) fn rows(&self, tallies: &[Tally]) -> Vec<StudyRow> {
        let mut rows = Vec::new();
        for (place, tally) in self.places.iter().zip(tallies) {
            for (number, &statistic) in self.study.statistics.iter().enumerate() {
                let summary = Summary::of(tally, number, statistic.kind);
                let missing = self.samples.saturating_sub(summary.values.total());
                rows.push(StudyRow { place: place.clone(), statistic, summary, missing });
            }
        }
        rows
    }
}

/// Every way to give each parameter one of its values. The last parameter changes fastest.
fn combinations(study: &Study, settings: &Settings) -> Result<Vec<Vec<Setting>>, Error> {
    let mut all = vec![Vec::new()];
    for (parameter, given) in study.parameters.iter().zip(settings.parameters()?) {
        require!(
            all.len() * given.values.len() <= MAX_COMBINATIONS,
            "the parameters' lists make more than {MAX_COMBINATIONS} combinations"
        );
        let mut longer = Vec::new();
        for start in &all {
            for value in &given.values {
                let mut combination = start.clone();
                combination.push(Setting { name: parameter.name, value: value.clone() });
                longer.push(combination);
            }
        }
        all = longer;
    }
    Ok(all)
}

impl Work for Sampling {
    fn points(&self) -> Vec<Point> {
        let point = |&Place { letters, states, .. }: &Place| Point {
            states,
            units: self.samples,
            cost: NANOSECONDS_PER_STATE * states as f64,
            bytes: BYTES_PER_TRANSITION * states as u64 * letters as u64,
        };
        self.places.iter().map(point).collect()
    }

    fn worker(&self, point: usize) -> Result<Worker<'_>, Error> {
        let place = &self.places[point];
        let case = Case::new(place, &self.study.source);
        let key = place.key();
        Ok(Box::new(move |index, tally| {
            let failed = |error| Error::new(format_args!("at {place}: {error}"));
            let rng = &mut stream(self.seed, &key, index);
            let sample = (self.study.sample)(&case, rng).map_err(failed)?;
            sample.add_to(tally, &self.study.statistics).map_err(failed)
        }))
    }
}

impl Experiment for Sampling {
    fn findings(&self, tallies: &[Tally]) -> Result<Findings, Error> {
        let mut findings = findings::conclude(&self.study, &self.rows(tallies));
        findings.notes.extend(self.note.clone());
        Ok(findings)
    }
}
