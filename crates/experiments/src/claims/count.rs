//! The exact number of minimal automata, by a recurrence, and its checks.

use automata_gen::{Count, count_automata, count_minimal};
use moore::Minimizer;

use super::checks::{self, Compared};
use super::definition::{Definition, Experiment};
use super::population::Population;
use super::sampled::SHARE_AXIS;
use super::settings::{Defaults, Settings};
use crate::error::require;
use crate::output::{Axis, Cell, Chart, Findings, Meaning, Row, Series};
use crate::statistics::share_band;
use crate::sweep::{Point, Tally, Work, Worker};
use crate::{Error, reference, theory};

const DEFAULTS: Defaults<'_> =
    Defaults { letters: &[2], sizes: &[1, 2, 3, 4, 5, 6, 7, 8, 9], samples: Some(1_000_000) };

inventory::submit!(Definition::new(
    110,
    "count",
    "The exact number of minimal automata",
    DEFAULTS,
    new
));

/// Every count stays within the range of an `f64`.
const MAX_LETTERS: usize = 20;

/// A sampled share is a check if an error of this much would have shown.
const TELLING_BAND: f64 = 0.01;

/// What the recurrence takes for 9 states, and the factors for each further state.
const COST_AT_NINE: f64 = 9e9;
const BYTES_AT_NINE: f64 = 160e6;
const COST_GROWTH: f64 = 13.0;
const BYTES_GROWTH: f64 = 8.0;

/// Each size has two points: the recurrence, as one unit, and then its samples.
struct Counting {
    seed: u64,
    samples: u64,
    populations: Vec<Population>,
}

fn new(settings: &Settings) -> Result<Box<dyn Experiment>, Error> {
    require!(
        settings.sizes.iter().all(|&states| states <= Count::MAX_STATES),
        "`count` takes at most {} states",
        Count::MAX_STATES
    );
    require!(
        settings.letters.iter().all(|&letters| letters <= MAX_LETTERS),
        "`count` takes at most {MAX_LETTERS} letters"
    );
    Ok(Box::new(Counting {
        seed: settings.seed,
        samples: settings.samples.unwrap_or(1),
        populations: Population::all(settings)?,
    }))
}

impl Work for Counting {
    fn points(&self) -> Vec<Point> {
        let points = |population: &Population| {
            let states = population.states;
            let beyond = population.states as i32 - 9;
            let cost = COST_AT_NINE * COST_GROWTH.powi(beyond);
            let bytes = BYTES_AT_NINE * BYTES_GROWTH.powi(beyond);
            let has_census = reference::census_count(population.letters, states).is_some();
            [
                Point { states, units: 1, cost: cost + 1e4, bytes: bytes as u64 },
                population.point(if has_census { 0 } else { self.samples }),
            ]
        };
        self.populations.iter().flat_map(points).collect()
    }

    fn worker(&self, point: usize) -> Result<Worker<'_>, Error> {
        let population = &self.populations[point / 2];
        if point.is_multiple_of(2) {
            // The sums hold the count's decimal digits, so that it may have any size.
            return Ok(Box::new(|_, tally| {
                let digits = count_minimal(population.states, population.letters)?.to_string();
                for (position, digit) in (0..).zip(digits.bytes()) {
                    tally.add_to(position, (digit - b'0').into());
                }
                Ok(())
            }));
        }
        let mut draw = population.sampler(self.seed)?;
        let mut minimizer = Minimizer::new().parallel(false);
        Ok(Box::new(move |index, tally| {
            let rounds = minimizer.rounds(&draw(index));
            tally.count(rounds.iterations(), rounds.is_minimal());
            Ok(())
        }))
    }
}

/// One size's counts, in decimal, and its samples.
struct Counted<'a> {
    letters: usize,
    states: usize,
    automata: String,
    minimal: String,
    sampled: &'a Tally,
}

impl Counted<'_> {
    fn share(&self) -> f64 {
        let [minimal, automata] =
            [&self.minimal, &self.automata].map(|digits| digits.parse().unwrap_or(f64::NAN));
        minimal / automata
    }

    fn row(&self) -> Row {
        let number =
            |digits: &str| digits.parse::<u128>().map_or_else(|_| Cell::from(digits), Cell::from);
        let samples = self.sampled.iterations.total();
        let census = reference::census_count(self.letters, self.states);
        let row = Row::sized(self.letters, self.states)
            .with("automata", number(&self.automata))
            .with("minimal_automata", number(&self.minimal));
        let row = row
            .with("minimal_share", self.share())
            .with("checked_by", if census.is_some() { "census" } else { "sampling" });
        row.with("samples", samples)
            .with("sampled_share", (samples > 0).then(|| self.sampled.minimal_share().mean))
    }

    fn beside_census(&self) -> Option<Compared> {
        let census = reference::census_count(self.letters, self.states)?.to_string();
        let difference = (census != self.minimal)
            .then(|| format!("the recurrence gives {}, and the census {census}", self.minimal));
        Some(Compared {
            letters: self.letters,
            states: self.states,
            difference,
            is_telling: self.states > 1,
        })
    }

    fn beside_samples(&self) -> Option<Compared> {
        let samples = Some(self.sampled.iterations.total()).filter(|&samples| samples > 0)?;
        let exact = self.share();
        let sampled = self.sampled.minimal_share().mean;
        let band = share_band(self.share().min(1.0), samples);
        let difference = ((exact - sampled).abs() > band).then(|| {
            format!(
                "the share is {exact:.5}, and the sampled {sampled:.5} is more than {band:.5} away"
            )
        });
        Some(Compared {
            letters: self.letters,
            states: self.states,
            difference,
            is_telling: band < TELLING_BAND,
        })
    }
}

/// The exact and the sampled shares for one number of letters, and their limit if it is known.
fn share_series(group: &[Counted<'_>]) -> Vec<Series> {
    let letters = group[0].letters;
    let size = |result: &Counted<'_>| result.states as f64;
    let exact = group.iter().map(|result| (size(result), result.share()));
    let mut series = vec![Series::exact(format!("k = {letters} (exact)"), exact)];
    let with_samples = || group.iter().filter(|result| result.sampled.iterations.total() > 0);
    if with_samples().next().is_some() {
        let sampled = with_samples().map(|result| (size(result), result.sampled.minimal_share()));
        let name = format!("k = {letters}, sampled (95% interval)");
        series.push(Series::estimates(name, sampled).scattered());
    }
    if letters == 2 {
        let limit = group.iter().map(|result| (size(result), theory::MINIMAL_SHARE));
        series.push(Series::predicted(Meaning::Limit, "the limit for k = 2, 0.8532", limit));
    }
    series
}

impl Experiment for Counting {
    fn findings(&self, tallies: &[Tally]) -> Result<Findings, Error> {
        let mut results = Vec::new();
        for (&Population { letters, states, .. }, [digits, sampled]) in
            self.populations.iter().zip(tallies.as_chunks().0)
        {
            let minimal = digits.sums().map(|(_, digit)| digit.to_string()).collect();
            results.push(Counted {
                letters,
                states,
                automata: count_automata(states, letters).to_string(),
                minimal,
                sampled,
            });
        }
        let by_letters = results.chunk_by(|x, y| x.letters == y.letters);
        let series = by_letters.flat_map(share_series).collect();
        let claims = [
            checks::agreement(
                "The recurrence gives the census's counts.",
                results.iter().filter_map(Counted::beside_census),
                "exactly",
            ),
            checks::agreement(
                "Where there is no census, the count gives the sampled share of minimal automata.",
                results.iter().filter_map(Counted::beside_samples),
                "within 4.5 standard errors, which checks only the first two or three digits",
            ),
        ];
        let last = &results[results.len() - 1];
        Ok(Findings {
            title: "the exact number of minimal automata",
            finding: format!(
                "With k = {} and n = {}, exactly {} accessible automata are minimal, which is \
                 {:.1}% of them.",
                last.letters,
                last.states,
                last.minimal,
                100.0 * last.share()
            ),
            table: results.iter().map(Counted::row).collect(),
            charts: vec![Chart {
                title: "Minimal automata".to_owned(),
                x: Axis::linear("states n"),
                y: SHARE_AXIS,
                series,
            }],
            claims: claims.into_iter().flatten().collect(),
            ..Findings::default()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_checks_can_fail_and_can_be_undecided() {
        let verdict = |(states, minimal, samples): (usize, &str, u64),
                       check: fn(&Counted<'_>) -> Option<Compared>| {
            let mut sampled = Tally::default();
            for sample in 0..samples {
                sampled.count(2, sample % 2 == 0);
            }
            let counted = Counted {
                letters: 2,
                states,
                automata: "48".into(),
                minimal: minimal.into(),
                sampled: &sampled,
            };
            checks::agreement("", check(&counted).into_iter(), "").unwrap().verdict
        };
        assert_eq!(
            [(2, "24", 0), (2, "25", 0), (1, "2", 0)]
                .map(|case| verdict(case, |counted| counted.beside_census())),
            checks::ALL_VERDICTS
        );
        let sampled = [(9, "24", 100_000), (9, "25", 100_000), (9, "24", 50)];
        assert_eq!(
            sampled.map(|case| verdict(case, |counted| counted.beside_samples())),
            checks::ALL_VERDICTS
        );
    }
}
