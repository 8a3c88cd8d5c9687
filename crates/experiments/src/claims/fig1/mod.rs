//! Figure 1: the time and the work of Moore's and Hopcroft's algorithms, on the same uniform automata.

mod contenders;

use self::contenders::{Contender, DISAGREEMENTS, Race};
use super::checks;
use super::definition::{Definition, Experiment};
use super::population::Population;
use super::sampled::{Measured, by_letters, with_estimate};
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

/// On smaller automata, times are mostly the cost of a call.
const FEWEST_FOR_RACE: usize = 50;
const NANOSECONDS_IN_MICROSECOND: f64 = 1e3;

const METHOD: &str = "Times are the thread's processor time for the whole call, quotient \
                      included, and depend on the machine. Reads are the transitions that the \
                      refinement reads, and are the same everywhere.";
const UNCOUNTED: &str = "Some samples come from the checkpoint of a release that timed by the \
                         wall clock and counted no reads. Their sizes have no reads; --restart \
                         measures them anew.";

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
            populations: Population::all(settings)?,
        })
    }
}

impl Work for Timing {
    fn points(&self) -> Vec<Point> {
        let point = |population: &Population| {
            let point = population.point(self.samples);
            let bytes = population.states as u64 * (150 + 50 * population.letters as u64);
            Point { cost: 25.0 * point.cost, bytes, ..point }
        };
        self.populations.iter().map(point).collect()
    }

    fn worker(&self, point: usize) -> Result<Worker<'_>, Error> {
        let mut draw = self.populations[point].sampler(self.seed)?;
        let mut race = Race::new();
        Ok(Box::new(move |index, tally| race.run(&draw(index), index, tally)))
    }
}

impl Experiment for Timing {
    fn findings(&self, tallies: &[Tally]) -> Result<Findings, Error> {
        let measure = |(&population, tally)| Measured { population, tally };
        let results: Vec<Measured<'_>> =
            self.populations.iter().zip(tallies).map(measure).collect();
        let largest = &results[results.len() - 1];
        let mut notes = vec![METHOD.to_owned()];
        if tallies.iter().any(|tally| Contender::Hopcroft.work(tally).is_none()) {
            notes.push(UNCOUNTED.to_owned());
        }
        Ok(Findings {
            title: "time of Moore's and Hopcroft's algorithms",
            finding: finding(largest),
            table: results.iter().map(row).collect(),
            charts: charts(&results),
            claims: vec![moore_is_faster(largest), all_agree(tallies)],
            notes,
            ..Findings::default()
        })
    }
}

fn row(&Measured { population, tally }: &Measured<'_>) -> Row {
    let mut row = with_estimate(Row::sized(population.letters, population.states), tally);
    for contender in Contender::ALL {
        let time = contender.time(tally).divided_by(NANOSECONDS_IN_MICROSECOND);
        let columns = contender.columns();
        row = row.with(columns.time, time.mean).with(columns.time_error, time.standard_error);
    }
    for contender in Contender::ALL {
        row = row.with(contender.columns().work, contender.work(tally).map(|work| work.mean));
    }
    row
}

fn charts(results: &[Measured<'_>]) -> Vec<Chart> {
    let time = curves(results, |contender, result| {
        Some(contender.time(result.tally).divided_by(NANOSECONDS_IN_MICROSECOND))
    });
    let time_for_state = curves(results, |contender, result| {
        Some(contender.time(result.tally).divided_by(result.size()))
    });
    let work = curves(results, |contender, result| {
        let transitions = result.size() * result.population.letters as f64;
        Some(contender.work(result.tally)?.divided_by(transitions))
    });
    vec![
        Chart::by_size("Time to minimize one automaton", Axis::log("microseconds"), time),
        Chart::by_size("Time for each state", Axis::linear("nanoseconds a state"), time_for_state),
        Chart::by_size("Work, on any machine", Axis::linear("reads of each transition"), work),
    ]
}

fn curves(
    results: &[Measured<'_>],
    value: fn(Contender, &Measured<'_>) -> Option<Estimate>,
) -> Vec<Series> {
    let mut series = Vec::new();
    for (letters, group) in by_letters(results) {
        for contender in Contender::ALL {
            let name = format!("{}, k = {letters} (95% interval)", contender.name());
            let points =
                group.iter().filter_map(|result| Some((result.size(), value(contender, result)?)));
            series.push(Series::estimates(name, points));
        }
    }
    series
}

fn finding(largest: &Measured<'_>) -> String {
    let [plain, tuned, hopcroft] =
        Contender::ALL.map(|contender| contender.time(largest.tally).mean);
    let mut finding = format!(
        "At n = {} and on this machine, Hopcroft's algorithm takes {:.1} times as long as tuned \
         Moore, and {:.1} times as long as plain Moore.",
        largest.size(),
        hopcroft / tuned,
        hopcroft / plain
    );
    let work = Contender::ALL.map(|contender| contender.work(largest.tally));
    if let [Some(plain), Some(tuned), Some(hopcroft)] = work {
        let transitions = largest.size() * largest.population.letters as f64;
        let [plain, tuned, hopcroft] = [plain, tuned, hopcroft].map(|work| work.mean / transitions);
        finding += &format!(
            " On any machine it reads each transition {hopcroft:.2} times, tuned Moore {tuned:.2} \
             times, and plain Moore {plain:.2} times."
        );
    }
    finding
}

fn moore_is_faster(largest: &Measured<'_>) -> Claim {
    let moore = Contender::TunedMoore.time(largest.tally);
    let hopcroft = Contender::Hopcroft.time(largest.tally);
    let error = match (moore.trusted_error(), hopcroft.trusted_error()) {
        (Some(moore), Some(hopcroft)) => moore.hypot(hopcroft),
        _ => f64::INFINITY,
    };
    let lead = hopcroft.mean - moore.mean;
    let is_decided = lead.abs() > SIGMAS * error && largest.population.states >= FEWEST_FOR_RACE;
    let verdict = if is_decided { Verdict::from(lead > 0.0) } else { Verdict::Inconclusive };
    let evidence = format!(
        "At n = {}, tuned Hopcroft takes {:.1} times the processor time of tuned Moore on this \
         machine.",
        largest.size(),
        hopcroft.mean / moore.mean
    );
    Claim::new("On uniform automata, tuned Moore is faster than tuned Hopcroft.", verdict, evidence)
}

fn all_agree(tallies: &[Tally]) -> Claim {
    let wrong: u128 = tallies.iter().map(|tally| tally.sum(DISAGREEMENTS)).sum();
    let total: u64 = tallies.iter().map(|tally| tally.iterations.total()).sum();
    let evidence = format!("They differ on {wrong} of {total} automata.");
    checks::none_wrong("All three give the same minimal automaton.", wrong, total.into(), evidence)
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
                Contender::TunedMoore.add_time(&mut tally, moore + sample % 2);
                Contender::Hopcroft.add_time(&mut tally, 200);
            }
            let population = Population { complete: true, letters: 2, states: 100, p_final: 0.5 };
            moore_is_faster(&Measured { population, tally: &tally }).verdict
        };
        assert_eq!([(20, 100), (400, 100), (20, 3)].map(verdict), checks::ALL_VERDICTS);
    }
}
