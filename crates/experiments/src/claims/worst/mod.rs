//! The largest mean over final sets that any structure of a size has, and so the true constant C.

mod charts;
mod families;
mod findings;
mod measured;
mod slopes;

use automata_core::TransitionStructure;
use automata_gen::{Sampler, stream};
use serde::{Deserialize, Serialize};

use self::families::Family;
use super::counts::Scorer;
use super::definition::{Definition, Experiment};
use super::exact::{Size, batch_cost};
use super::parameters::Parameters;
use super::population::Population;
use super::settings::{Defaults, Settings, flag};
use super::{Laws, climb};
use crate::error::require;
use crate::output::Findings;
use crate::sorting;
use crate::sweep::{Best, Point, Tally, Work, Worker};
use crate::trial::Trial;
use crate::{Error, Law};

const DEFAULTS: Defaults<'_> = Defaults {
    letters: &[2],
    sizes: &[2, 3, 4, 5, 6, 8, 10, 12, 14, 16, 32, 100, 1000, 10_000, 100_000, 1_000_000],
    samples: None,
};
const EXACT_SIZES: [usize; 5] = [2, 3, 4, 5, 6];
const SEARCH_SIZES: [usize; 6] = [6, 8, 10, 12, 14, 16];
const KEY: &str = "worst";

inventory::submit!(Definition {
    flags: &["--exact", "--search", "--structures", "--p-final", "--finals"],
    settle: |settings, given| settle(settings, given, &[]),
    arguments,
    ..Definition::new(
        35,
        "worst",
        "The largest mean of any structure, and its constant C",
        DEFAULTS,
        new
    )
});

const RARE_DEFAULTS: Defaults<'_> =
    Defaults { sizes: &[3, 4, 5, 8, 12, 1000, 3000, 10_000, 30_000, 100_000], ..DEFAULTS };
const RARE_LAWS: [Law; 3] = [Law::Bernoulli(0.05), Law::Bernoulli(0.1), Law::Bernoulli(0.25)];

inventory::submit!(Definition {
    flags: &["--structures", "--p-final"],
    settle: |settings, given| settle(settings, given, &RARE_LAWS),
    arguments,
    ..Definition::new(
        65,
        "rare-finals",
        "The same constant when final states are rare",
        RARE_DEFAULTS,
        new
    )
});

/// Unless it is asked for, a size is exact if it has under 2^35 automata, which take seconds.
const QUICK_CENSUS_BITS: usize = 35;

/// An exact unit counts all final sets of a structure, which beyond this takes too long between checkpoints.
const MAX_EXACT_STATES: usize = 30;

/// Unless it is asked for, a search goes up to this size.
const QUICK_SEARCH_STATES: usize = 20;

const CLIMBS: u64 = 4;
const STEPS: u64 = 1500;

/// The first words of the streams' keys, which no other experiment has.
const CLIMB_STREAM: u64 = 6;
const FINALS_STREAM: u64 = 7;

#[derive(Serialize, Deserialize)]
struct Own {
    exact: bool,
    search: bool,
    climbs: u64,
}

fn settle(mut settings: Settings, given: &Parameters, laws: &[Law]) -> Result<Settings, Error> {
    require!(!given.exact || !given.search, "`worst` takes --exact or --search, not both");
    require!(
        !given.exact || given.common.samples.or(given.structures).is_none(),
        "--samples and --structures do not apply: this run visits every case"
    );
    if given.common.sizes.is_empty() && (given.exact || given.search) {
        settings.sizes = if given.exact { EXACT_SIZES.into() } else { SEARCH_SIZES.into() };
    }
    Laws::settle(settings, &given.common, laws)?.with(
        KEY,
        Own {
            exact: given.exact,
            search: given.search,
            climbs: given.structures.unwrap_or(CLIMBS),
        },
    )
}

fn arguments(settings: &Settings, _: &[String]) -> Vec<String> {
    let own = match settings.own(KEY) {
        Ok(Own { exact: true, .. }) => vec!["--exact".to_owned()],
        Ok(Own { search, climbs, .. }) => [
            if search { vec!["--search".to_owned()] } else { Vec::new() },
            flag("--structures", &[climbs]),
        ]
        .concat(),
        Err(_) => Vec::new(),
    };
    [settings.shared_arguments(), own].concat()
}

enum Method {
    /// A unit is one part of all structures.
    Exact(Size),
    /// A unit is one climb, through all the smaller sizes.
    Search { climbs: u64, steps: u64 },
    /// A unit is one random final set.
    Sampled { family: Family, sets: u64 },
}

struct Case {
    law: Law,
    letters: usize,
    states: usize,
    method: Method,
}

impl Case {
    fn is_comb(&self) -> bool {
        matches!(self.method, Method::Sampled { family: Family::Comb, .. })
    }
}

struct Worst {
    name: String,
    seed: u64,
    laws: Laws,
    cases: Vec<Case>,
}

fn new(settings: &Settings) -> Result<Box<dyn Experiment>, Error> {
    let Own { exact, search, climbs } = settings.own(KEY)?;
    let mut cases = Vec::new();
    let laws = Laws::of(settings)?;
    let populations = Population::all(settings)?;
    let all = laws
        .all()
        .into_iter()
        .flat_map(|law| populations.iter().map(move |population| (law, population)));
    for (law, &Population { letters, states, .. }) in
        all.filter(|(law, population)| law.fits(population.states))
    {
        require!(letters <= 64, "`worst` takes at most 64 letters");
        let mut add = |method| cases.push(Case { law, letters, states, method });
        if exact
            || !search
                && states <= climb::MAX_STATES
                && Size::is_within(letters, states, QUICK_CENSUS_BITS)
        {
            require!(
                states <= MAX_EXACT_STATES,
                "--exact takes at most {MAX_EXACT_STATES} states here, not {states}"
            );
            add(Method::Exact(Size::new(letters, states)?));
        } else if search || states <= QUICK_SEARCH_STATES {
            require!(
                states <= climb::MAX_STATES,
                "--search takes at most {} states, not {states}",
                climb::MAX_STATES
            );
            add(Method::Search { climbs, steps: settings.samples.unwrap_or(STEPS) });
        } else {
            let sets = settings.samples.unwrap_or((4_000_000 / states as u64).clamp(64, 20_000));
            for &family in Family::all(letters).iter() {
                add(Method::Sampled { family, sets });
            }
        }
    }
    // A checkpoint from before the comb holds the other points, in this order.
    sorting::sort_by_key(&mut cases, Case::is_comb);
    Ok(Box::new(Worst { name: settings.experiment.clone(), seed: settings.seed, laws, cases }))
}

impl Worst {
    /// Climbs at each size in turn. One climb starts from the best way to add a state to the last
    /// winner, and one from a uniform structure.
    fn climb(
        &self,
        &Case { law, letters, states, .. }: &Case,
        number: u64,
        steps: u64,
    ) -> Result<Best, Error> {
        let mut best = Best { score: 0, table: vec![0; letters] };
        for size in 2..=states {
            let mut scorer = Scorer::new(size, letters, law)?;
            // Winners of small sizes can be a dead end, so the plain cycle is always a candidate.
            let seeds = climb::grown(&best.table, letters)
                .chain([climb::cycle(size, letters)])
                .map(|table| Best { score: scorer.score(&table), table });
            let start = TransitionStructure::from_table(
                size,
                letters,
                seeds.max().map_or(Vec::new(), |seed| seed.table),
            )?;
            let rng = &mut stream(
                self.seed,
                &law.key(&[CLIMB_STREAM, letters as u64, size as u64]),
                number,
            );
            let fresh = Sampler::complete(size, letters)?.structure(rng);
            best = climb::climb(&start.accessible(), law, steps, rng)?
                .max(climb::climb(&fresh, law, steps, rng)?);
        }
        Ok(best)
    }
}

impl Work for Worst {
    fn points(&self) -> Vec<Point> {
        let point = |&Case { letters, states, ref method, .. }: &Case| match *method {
            Method::Exact(ref size) => {
                let units = size.enumeration.part_count() as u64;
                Point { states, units, cost: 1000.0 + size.cost() / units as f64, bytes: 1 << 20 }
            }
            Method::Search { climbs, steps } => {
                let batches = (1u64 << states.saturating_sub(8)) + 10 * states as u64;
                Point {
                    states,
                    units: climbs,
                    cost: 2.0 * batches as f64 * steps as f64 * batch_cost(states, letters),
                    bytes: 1 << 20,
                }
            }
            Method::Sampled { sets, .. } => Point {
                states,
                units: sets,
                cost: 2000.0 + 50.0 * states as f64,
                bytes: 156 * states as u64,
            },
        };
        self.cases.iter().map(point).collect()
    }

    fn added_points(&self) -> usize {
        self.cases.iter().filter(|case| case.is_comb()).count()
    }

    fn worker(&self, point: usize) -> Result<Worker<'_>, Error> {
        let case @ &Case { law, letters, states, ref method } = &self.cases[point];
        Ok(match *method {
            Method::Exact(ref size) => Box::new(move |unit, tally| {
                let mut scorer = Scorer::new(states, letters, law)?;
                size.enumeration.for_each_orbit(size.part(unit), |table, _| {
                    let score = scorer.score(table);
                    if tally
                        .best
                        .as_ref()
                        .is_none_or(|best| (score, table) > (best.score, &best.table))
                    {
                        tally.best = Some(Best { score, table: table.to_vec() });
                    }
                });
                Ok(())
            }),
            Method::Search { steps, .. } => Box::new(move |number, tally| {
                tally.best = tally.best.take().max(Some(self.climb(case, number, steps)?));
                Ok(())
            }),
            Method::Sampled { family, .. } => {
                let structure = family.structure(states, law)?.accessible();
                let key = law.key(&[FINALS_STREAM, family as u64, states as u64]);
                Trial { seed: self.seed, key, law }.iterations(move |_| Ok(structure.clone()))
            }
        })
    }
}

impl Experiment for Worst {
    fn findings(&self, tallies: &[Tally]) -> Result<Findings, Error> {
        findings::conclude(self, tallies)
    }
}
