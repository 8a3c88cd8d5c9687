//! A study's points, and what their totals show.

use automata_gen::{Family, Sampler};

use super::{Source, Study};
use crate::claims::{Experiment, Laws, Settings};
use crate::error::require;
use crate::output::{Axis, Chart, Findings, Series};
use crate::sweep::{Point, Tally, Work, Worker};
use crate::trial::Trial;
use crate::{Error, Law};

/// The first word of a stream's key, which no experiment has.
const STREAM: u64 = 8;
/// The statistic's cost is unknown. A high guess keeps chunks short, and so checkpoints frequent.
const NANOSECONDS_PER_STATE: f64 = 5000.0;
const BYTES_PER_TRANSITION: u64 = 64;
/// Means that are this many times apart are plotted on a logarithmic scale.
const WIDE_RANGE: f64 = 20.0;

#[derive(Clone, Copy)]
struct Case {
    law: Law,
    letters: usize,
    states: usize,
}

pub(super) struct Sampling {
    study: Study,
    seed: u64,
    samples: u64,
    cases: Vec<Case>,
    note: Option<String>,
}

impl Sampling {
    pub(super) fn new(study: Study, settings: &Settings) -> Result<Self, Error> {
        let (laws, samples, mut cases) =
            (Laws::of(settings)?, settings.samples.unwrap_or(0), Vec::new());
        for law in laws.all() {
            for (letters, states) in settings.grid().filter(|&(_, states)| law.fits(states)) {
                automata_core::raw::table_len(states, letters)?;
                cases.push(Case { law, letters, states });
            }
        }
        require!(samples > 0 && !cases.is_empty(), "a study needs some letters, sizes and samples");
        Ok(Self { study, seed: settings.seed, samples, cases, note: laws.note() })
    }
}

impl Work for Sampling {
    fn points(&self) -> Vec<Point> {
        let point = |&Case { letters, states, .. }: &Case| Point {
            states,
            units: self.samples,
            cost: NANOSECONDS_PER_STATE * states as f64,
            bytes: BYTES_PER_TRANSITION * states as u64 * letters as u64,
        };
        self.cases.iter().map(point).collect()
    }

    fn worker(&self, point: usize) -> Result<Worker<'_>, Error> {
        let (Case { law, letters, states }, study) = (self.cases[point], &self.study);
        let failed = move |error| {
            Error::new(format_args!("at n = {states}, k = {letters} and {law}: {error}"))
        };
        let is_uniform = matches!(study.source, Source::Family(Family::Uniform));
        let mut sampler = is_uniform.then(|| Sampler::complete(states, letters)).transpose()?;
        Ok(Trial { seed: self.seed, key: law.key(&[STREAM, letters as u64, states as u64]), law }
            .worker(
                move |mut rng| match (&mut sampler, &study.source) {
                    (Some(sampler), _) => Ok(sampler.structure(&mut rng)),
                    (_, Source::Family(family)) => Ok(family.structure(states, letters, &mut rng)?),
                    (_, Source::Own(draw)) => draw(states, letters, rng).map_err(failed),
                },
                move |automaton, rng, tally| {
                    let value = (study.statistic)(automaton, rng).map_err(failed)?;
                    // The sum of the squares must fit in 128 bits.
                    let value = u32::try_from(value).map_err(|_| {
                        failed(
                            format!("the statistic is {value}, past the limit of 2^32 - 1").into(),
                        )
                    })?;
                    tally.iterations.add(value.into(), 1);
                    Ok(())
                },
            ))
    }
}

impl Experiment for Sampling {
    fn findings(&self, tallies: &[Tally]) -> Result<Findings, Error> {
        let results: Vec<(&Case, &Tally)> = self.cases.iter().zip(tallies).collect();
        let row = |&(case, Tally { iterations: values, .. }): &(&Case, &Tally)| {
            let row = case.law.row().with("letters", case.letters).with("states", case.states);
            row.with_estimate("mean", values.estimate())
                .with("max", values.max())
                .with("histogram", values)
        };
        let series = results.chunk_by(|x, y| (x.0.law, x.0.letters) == (y.0.law, y.0.letters)).map(
            |group| {
                let Case { law, letters, .. } = group[0].0;
                let points = group
                    .iter()
                    .map(|(case, tally)| (case.states as f64, tally.iterations.estimate()));
                Series::estimates(format!("k = {letters}, {law} (95% interval)"), points)
            },
        );
        let means = || tallies.iter().map(|tally| tally.iterations.estimate().mean);
        let (least, most) = (means().fold(f64::INFINITY, f64::min), means().fold(0.0, f64::max));
        let axis = if least > 0.0 && most > WIDE_RANGE * least { Axis::log } else { Axis::linear };
        Ok(Findings {
            title: self.study.label,
            table: results.iter().map(row).collect(),
            charts: vec![Chart::by_size(self.study.label, axis("mean"), series)],
            notes: self.note.iter().cloned().collect(),
            ..Findings::default()
        })
    }
}
