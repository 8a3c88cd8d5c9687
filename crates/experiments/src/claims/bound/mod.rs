//! The main proposition: for any fixed structure, the mean over final sets is O(log n).

mod findings;
mod settings;

use automata_core::TransitionStructure;
use automata_gen::{Family, FinalStates, stream};
use moore::{FinalSetCounter, Minimizer};

use self::settings::{BoundSettings, Source};
use super::climb;
use super::definition::{Definition, Experiment};
use super::exact::{BATCHES_PER_UNIT, batch_cost};
use super::population::Population;
use super::settings::Settings;
use crate::Error;
use crate::error::require;
use crate::output::Findings;
use crate::sweep::{Point, Tally, Work, Worker};

inventory::submit!(Definition {
    flags: &["--exact", "--search", "--family", "--file", "--structures"],
    settle: settings::settle,
    arguments: settings::arguments,
    ..Definition::new(
        30,
        "bound",
        "The main proposition: the mean over final sets, for fixed structures",
        settings::SAMPLED,
        |settings| Ok(Box::new(Bound::new(settings)?))
    )
});

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    /// A point is a structure, and a unit is one random final set.
    Sampled { sets: u64 },
    /// A point is a structure, and a unit is a range of batches of final sets.
    Exact,
    /// A point is a size, and a unit is one climb.
    Search { climbs: u64, steps: u64 },
}

/// The first word of a stream's key. Those of populations are 0 and 1.
#[derive(Clone, Copy)]
enum Purpose {
    Structure = 2,
    FinalSets,
    Climb,
}

#[derive(Clone, Copy)]
struct Subject {
    letters: usize,
    states: usize,
    /// Which of the size's structures.
    number: u64,
}

struct Bound {
    seed: u64,
    source: Source,
    mode: Mode,
    subjects: Vec<Subject>,
}

impl Bound {
    fn new(settings: &Settings) -> Result<Self, Error> {
        let bound: BoundSettings = settings.own(settings::KEY)?;
        let samples = settings.samples.unwrap_or(1);
        let mode = match (bound.search, bound.exact) {
            (true, _) => Mode::Search { climbs: bound.structures, steps: samples },
            (_, true) => Mode::Exact,
            _ => Mode::Sampled { sets: samples },
        };
        let mut subjects = Vec::new();
        for Population { letters, states, .. } in Population::all(settings, true)? {
            if let Source::Family(family) = &bound.source {
                family.parse::<Family>()?.structure(1, letters, &mut stream(0, &[], 0))?;
            }
            require!(letters > 0, "the structure has no letters");
            require!(
                !bound.search || states <= climb::MAX_STATES,
                "--search takes at most {} states, not {states}",
                climb::MAX_STATES
            );
            if bound.exact {
                require!(
                    letters <= 10_000,
                    "--exact and --search take at most 10000 letters, not {letters}"
                );
                FinalSetCounter::new(states, letters)?;
            }
            subjects.extend(
                (0..if bound.search { 1 } else { bound.structures }).map(|number| Subject {
                    letters,
                    states,
                    number,
                }),
            );
        }
        Ok(Self { seed: settings.seed, source: bound.source.clone(), mode, subjects })
    }

    fn stream(&self, purpose: Purpose, subject: Subject, index: u64) -> impl rand::Rng + use<> {
        stream(
            self.seed,
            &[purpose as u64, subject.letters as u64, subject.states as u64, subject.number],
            index,
        )
    }

    fn structure(&self, subject: Subject) -> Result<TransitionStructure, Error> {
        let Subject { letters, states, .. } = subject;
        Ok(match &self.source {
            Source::Family(family) => family
                .parse::<Family>()?
                .structure(states, letters, &mut self.stream(Purpose::Structure, subject, 0))?
                .accessible(),
            Source::Table(table) => {
                TransitionStructure::from_table(states, letters, table.clone())?
            }
        })
    }
}

fn batch_count(subject: Subject) -> u64 {
    FinalSetCounter::new(subject.states, subject.letters).map_or(0, |counter| counter.batch_count())
}

impl Work for Bound {
    fn points(&self) -> Vec<Point> {
        let point = |&subject: &Subject| {
            let Subject { letters, states, .. } = subject;
            let (units, batches) = match self.mode {
                Mode::Sampled { sets } => {
                    let point =
                        Population { complete: true, letters, states, p_final: 0.5 }.point(sets);
                    return Point { bytes: states as u64 * (116 + 20 * letters as u64), ..point };
                }
                Mode::Exact => (
                    batch_count(subject).div_ceil(BATCHES_PER_UNIT),
                    batch_count(subject).min(BATCHES_PER_UNIT) as f64,
                ),
                Mode::Search { climbs, steps } => {
                    (climbs, (batch_count(subject) + 20) as f64 * steps as f64)
                }
            };
            Point { states, units, cost: batches * batch_cost(states, letters), bytes: 1 << 20 }
        };
        self.subjects.iter().map(point).collect()
    }

    fn worker(&self, point: usize) -> Result<Worker<'_>, Error> {
        let subject = self.subjects[point];
        Ok(match self.mode {
            Mode::Sampled { .. } => {
                let (structure, mut minimizer) =
                    (self.structure(subject)?, Minimizer::new().parallel(false));
                Box::new(move |index, tally| {
                    let automaton = FinalStates::UNIFORM.apply(
                        structure.clone(),
                        &mut self.stream(Purpose::FinalSets, subject, index),
                    );
                    let rounds = minimizer.rounds(&automaton);
                    tally.count(rounds.iterations(), rounds.is_minimal());
                    Ok(())
                })
            }
            Mode::Exact => {
                let table = climb::table(&self.structure(subject)?);
                Box::new(move |unit, tally| {
                    let mut counter = FinalSetCounter::new(subject.states, subject.letters)?;
                    counter.add(
                        &table,
                        unit * BATCHES_PER_UNIT
                            ..counter.batch_count().min((unit + 1) * BATCHES_PER_UNIT),
                        1,
                    );
                    tally.add(Tally::from(&counter));
                    Ok(())
                })
            }
            Mode::Search { steps, .. } => Box::new(move |number, tally| {
                let subject = Subject { number, ..subject };
                let best = climb::climb(
                    &self.structure(subject)?,
                    steps,
                    &mut self.stream(Purpose::Climb, subject, 0),
                )?;
                tally.best = tally.best.take().max(Some(best));
                Ok(())
            }),
        })
    }
}

impl Experiment for Bound {
    fn findings(&self, tallies: &[Tally]) -> Result<Findings, Error> {
        findings::conclude(self, tallies)
    }
}
