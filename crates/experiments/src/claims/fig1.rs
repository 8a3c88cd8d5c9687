//! Figure 1: the time of Moore's and Hopcroft's algorithms, on the same uniform automata.

use std::hint::black_box;
use std::time::Instant;

use moore::plain::PlainMoore;
use moore::{Algorithm, Minimizer};

use super::checks;
use super::definition::{Definition, Experiment};
use super::population::Population;
use super::sampled::with_estimate;
use super::settings::{Defaults, PAPER_SAMPLES, Settings};
use crate::Error;
use crate::output::{Axis, Chart, Claim, Findings, Row, Series, Verdict};
use crate::statistics::{Estimate, SIGMAS};
use crate::sweep::{Point, Tally, Work, Worker};

const DEFAULTS: Defaults<'_> = Defaults {
    letters: &[2],
    sizes: &[10, 20, 50, 100, 200, 500, 1000, 2000],
    samples: PAPER_SAMPLES,
};

inventory::submit!(Definition {
    unshardable: Some("times from different machines do not add up"),
    ..Definition::new(
        10,
        "fig1",
        "Figure 1: the time of Moore's and Hopcroft's algorithms",
        DEFAULTS,
        |settings| Ok(Box::new(Timing::new(settings)?))
    )
});

/// Each contender's name, and its columns. Contender i keeps its nanoseconds in the tally's sum 2i,
/// and their squares in 2i + 1.
const CONTENDERS: [(&str, &str, &str); 3] = [
    ("plain Moore", "plain_moore_microseconds", "plain_moore_standard_error"),
    ("tuned Moore", "tuned_moore_microseconds", "tuned_moore_standard_error"),
    ("Hopcroft", "hopcroft_microseconds", "hopcroft_standard_error"),
];

/// The sum that counts the automata on which the contenders differ.
const DISAGREEMENTS: u32 = 6;

struct Timing {
    seed: u64,
    samples: u64,
    populations: Vec<Population>,
}

impl Timing {
    fn new(settings: &Settings) -> Result<Self, Error> {
        Ok(Self {
            seed: settings.seed,
            samples: settings.samples.unwrap_or(1),
            populations: Population::all(settings, true)?,
        })
    }
}

/// A contender's mean time in nanoseconds, divided by `unit`.
fn time(tally: &Tally, contender: usize, unit: f64) -> Estimate {
    let key = 2 * contender as u32;
    Estimate::from_sums(tally.iterations.total(), tally.sum(key), tally.sum(key + 1))
        .divided_by(unit)
}

impl Work for Timing {
    fn points(&self) -> Vec<Point> {
        let point = |population: &Population| {
            let point = population.point(self.samples);
            Point {
                cost: 25.0 * point.cost,
                bytes: population.states as u64 * (150 + 50 * population.letters as u64),
                ..point
            }
        };
        self.populations.iter().map(point).collect()
    }

    fn worker(&self, point: usize) -> Result<Worker<'_>, Error> {
        let mut draw = self.populations[point].sampler(self.seed)?;
        let mut plain = PlainMoore::new();
        let mut tuned = [Algorithm::Moore, Algorithm::Hopcroft]
            .map(|algorithm| Minimizer::new().algorithm(algorithm).parallel(false));
        Ok(Box::new(move |index, tally| {
            let automaton = draw(index);
            let mut results = Vec::with_capacity(3);
            // The order turns, so that no contender always finds the caches warm.
            for contender in (0..3).map(|turn| (turn + index as usize) % 3) {
                let clock = Instant::now();
                let result = black_box(if contender == 0 {
                    plain.minimize(&automaton)?
                } else {
                    tuned[contender - 1].minimize(&automaton)?
                });
                let nanoseconds = clock.elapsed().as_nanos();
                tally.add_to(2 * contender as u32, nanoseconds);
                tally.add_to(2 * contender as u32 + 1, nanoseconds * nanoseconds);
                if let Some(rounds) = result.rounds().filter(|_| contender == 0) {
                    tally.count(rounds.iterations(), rounds.is_minimal());
                }
                results.push(result.into_automaton());
            }
            tally.add_to(
                DISAGREEMENTS,
                (results[0] != results[1] || results[1] != results[2]).into(),
            );
            Ok(())
        }))
    }
}

impl Experiment for Timing {
    fn findings(&self, tallies: &[Tally]) -> Result<Findings, Error> {
        let results: Vec<(&Population, &Tally)> = self.populations.iter().zip(tallies).collect();
        let row = |&(population, tally): &(&Population, &Tally)| {
            let mut row = with_estimate(Row::sized(population.letters, population.states), tally);
            for (contender, (_, mean, error)) in CONTENDERS.into_iter().enumerate() {
                row = row
                    .with(mean, time(tally, contender, 1e3).mean)
                    .with(error, time(tally, contender, 1e3).standard_error);
            }
            row
        };
        let chart = |title: &str, y: Axis, unit: fn(usize) -> f64| {
            let groups = results.chunk_by(|x, y| x.0.letters == y.0.letters);
            let series = groups.flat_map(|group| {
                CONTENDERS.iter().enumerate().map(move |(contender, (name, ..))| {
                    let points = group.iter().map(|(population, tally)| {
                        (population.states as f64, time(tally, contender, unit(population.states)))
                    });
                    Series::estimates(
                        format!("{name}, k = {} (95% interval)", group[0].0.letters),
                        points,
                    )
                })
            });
            Chart::by_size(title, y, series)
        };
        let disagreements: u128 = tallies.iter().map(|tally| tally.sum(DISAGREEMENTS)).sum();
        let total: u64 = tallies.iter().map(|tally| tally.iterations.total()).sum();
        let (largest, tally) = results[results.len() - 1];
        Ok(Findings {
            title: "time of Moore's and Hopcroft's algorithms",
            finding: format!("At n = {}, Hopcroft's algorithm takes {:.1} times as long as tuned Moore, and {:.1} times as long as plain Moore.", largest.states, time(tally, 2, 1.0).mean / time(tally, 1, 1.0).mean, time(tally, 2, 1.0).mean / time(tally, 0, 1.0).mean),
            table: results.iter().map(row).collect(),
            charts: vec![
                chart("Time to minimize one automaton", Axis::log("microseconds"), |_| 1e3),
                chart("Time for each state", Axis::linear("nanoseconds a state"), |states| {
                    states as f64
                }),
            ],
            claims: vec![
                moore_is_faster(largest, tally),
                checks::none_wrong("All three give the same minimal automaton.", disagreements, total.into(),
                    format!("They differ on {disagreements} of {total} automata."),
                ),
            ],
            notes: vec!["Times cover the whole call, quotient included, and depend on the machine and on the code.".to_owned()],
            ..Findings::default()
        })
    }
}

fn moore_is_faster(population: &Population, tally: &Tally) -> Claim {
    let [plain, moore, hopcroft] = [0, 1, 2].map(|contender| time(tally, contender, 1.0));
    let error = moore
        .trusted_error()
        .zip(hopcroft.trusted_error())
        .map_or(f64::INFINITY, |(x, y)| x.hypot(y));
    let lead = hopcroft.mean - moore.mean;
    // On tiny automata both times are mostly the cost of a call.
    let decided = lead.abs() > SIGMAS * error && population.states >= 50;
    let evidence = format!(
        "At n = {}, tuned Hopcroft takes {:.1} times as long as tuned Moore. Plain Moore is {} than Hopcroft: it takes {:.2} times as long.",
        population.states,
        hopcroft.mean / moore.mean,
        if plain.mean < hopcroft.mean { "faster" } else { "slower" },
        plain.mean / hopcroft.mean
    );
    let verdict = if decided { Verdict::from(lead > 0.0) } else { Verdict::Inconclusive };
    Claim::new("On uniform automata, tuned Moore is faster than tuned Hopcroft.", verdict, evidence)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_race_can_be_lost_and_can_be_undecided() {
        let verdict = |(moore, samples): (u128, u128)| {
            let mut tally = Tally::default();
            for sample in 0..samples {
                tally.count(5, true);
                for (contender, nanoseconds) in (0..).zip([300, moore + sample % 2, 200]) {
                    tally.add_to(2 * contender, nanoseconds);
                    tally.add_to(2 * contender + 1, nanoseconds * nanoseconds);
                }
            }
            moore_is_faster(
                &Population { complete: true, letters: 2, states: 100, p_final: 0.5 },
                &tally,
            )
            .verdict
        };
        assert_eq!([(20, 100), (400, 100), (20, 3)].map(verdict), checks::ALL_VERDICTS);
    }
}
