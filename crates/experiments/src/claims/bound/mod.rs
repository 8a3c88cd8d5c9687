//! The main proposition: for any fixed structure, the mean over final sets is O(log n).

mod charts;
mod findings;
mod measured;
mod settings;

use automata_core::TransitionStructure;
use automata_gen::{Family, stream};
use moore::FinalSetCounter;

use self::settings::{BoundSettings, Source};
use super::definition::{Definition, Experiment};
use super::exact::{BATCHES_PER_UNIT, batch_cost};
use super::population::Population;
use super::settings::Settings;
use super::{Laws, climb, counts};
use crate::error::require;
use crate::output::Findings;
use crate::sorting;
use crate::sweep::{Point, Tally, Work, Worker};
use crate::trial::Trial;
use crate::{Error, Law};

inventory::submit!(Definition {
    flags: &["--exact", "--search", "--family", "--file", "--structures", "--p-final", "--finals"],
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
    /// A point is a law and a structure, and a unit is one random final set.
    Sampled { sets: u64 },
    /// A point is a structure, and a unit is a range of batches of final sets. See
    /// [`Bound::has_one_pass`].
    Exact,
    /// A point is a law and a size, and a unit is one climb.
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
    /// Which of the size's structures, or of the files.
    number: u64,
    law: Law,
}

struct Bound {
    seed: u64,
    source: Source,
    mode: Mode,
    laws: Laws,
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
        let laws = Laws::of(settings)?;
        let mut structures = Vec::new();
        let subject =
            |letters, states, number| Subject { letters, states, number, law: Law::UNIFORM };
        if let Source::Tables(tables) = &bound.source {
            structures.extend((0..).zip(tables).map(|(number, (letters, table))| {
                subject(*letters, table.len() / letters.max(&1), number)
            }));
            sorting::sort_by_key(&mut structures, |subject| (subject.letters, subject.states));
        } else {
            for Population { letters, states, .. } in Population::all(settings)? {
                structures.extend(
                    (0..if bound.search { 1 } else { bound.structures })
                        .map(|number| subject(letters, states, number)),
                );
            }
        }
        for &Subject { letters, states, .. } in &structures {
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
        }
        let mut bound =
            Self { seed: settings.seed, source: bound.source, mode, laws, subjects: structures };
        if !bound.has_one_pass() {
            bound.subjects = under_each(&bound.laws, &bound.subjects).collect();
        }
        Ok(bound)
    }

    /// Whether one pass over a structure's final sets serves all laws. Each law has its own comb.
    fn has_one_pass(&self) -> bool {
        self.mode == Mode::Exact && self.source != Source::Family(Family::Comb.to_string())
    }

    fn key(purpose: Purpose, subject: Subject) -> [u64; 4] {
        [purpose as u64, subject.letters as u64, subject.states as u64, subject.number]
    }

    fn structure(&self, subject: Subject) -> Result<TransitionStructure, Error> {
        let Subject { letters, states, .. } = subject;
        Ok(match &self.source {
            Source::Family(family) => family
                .parse::<Family>()?
                .structure_for(
                    states,
                    letters,
                    subject.law.share(states),
                    &mut stream(self.seed, &Self::key(Purpose::Structure, subject), 0),
                )?
                .accessible(),
            Source::Tables(tables) => TransitionStructure::from_table(
                states,
                letters,
                tables[subject.number as usize].1.clone(),
            )?,
            Source::Table(table) => {
                TransitionStructure::from_table(states, letters, table.clone())?
            }
        })
    }
}

/// Each structure under each law that it has enough states for, law by law.
fn under_each(laws: &Laws, structures: &[Subject]) -> impl Iterator<Item = Subject> {
    let under = move |law: Law| {
        structures
            .iter()
            .filter(move |subject| law.fits(subject.states))
            .map(move |&subject| Subject { law, ..subject })
    };
    laws.all().into_iter().flat_map(under)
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
                let structure = self.structure(subject)?;
                let key = subject.law.key(&Self::key(Purpose::FinalSets, subject));
                Trial { seed: self.seed, key, law: subject.law }
                    .iterations(move |_| Ok(structure.clone()))
            }
            Mode::Exact => {
                let table = climb::table(&self.structure(subject)?);
                Box::new(move |unit, tally| {
                    let batches = unit * BATCHES_PER_UNIT..(unit + 1) * BATCHES_PER_UNIT;
                    counts::count(subject.states, &table, batches, self.laws.are_named())
                        .map(|counts| tally.add(counts))
                })
            }
            Mode::Search { steps, .. } => Box::new(move |number, tally| {
                // A file is the start of every climb, and a family has a structure for each.
                let is_file = matches!(self.source, Source::Tables(_));
                let start =
                    self.structure(if is_file { subject } else { Subject { number, ..subject } })?;
                let key =
                    subject.law.key(&Self::key(Purpose::Climb, Subject { number, ..subject }));
                let best =
                    climb::climb(&start, subject.law, steps, &mut stream(self.seed, &key, 0))?;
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
