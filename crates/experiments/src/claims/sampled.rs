//! What all experiments that count iterations on random automata share.

use automata_core::Automaton;
use moore::Minimizer;

use super::checks::{self, Bounded, Compared};
use super::definition::Experiment;
use super::population::Population;
use super::predicted;
use super::settings::Settings;
use crate::output::{Axis, Claim, Findings, Meaning, Row, Series};
use crate::statistics::Estimate;
use crate::sweep::{Point, Tally, Work, Worker};
use crate::{Error, Prediction, reference, theory};

pub(super) const MEAN_AXIS: Axis = Axis::linear("mean iterations M");
pub(super) const SHARE_AXIS: Axis = Axis::linear("share of minimal automata");

/// Agreement with a reference mean says something if a quarter of an iteration would have shown.
const TELLING_BAND: f64 = 0.25;

pub(super) struct Sampled {
    seed: u64,
    /// Each population, with its number of samples.
    pub(super) populations: Vec<(Population, u64)>,
    /// Records more of each sample than its iterations.
    pub(super) observe: fn(&Automaton, &mut Tally),
    /// Whether rows have the column `predicted_mean`, and the law gets a verdict.
    predicts: bool,
    /// Adds a title, charts and claims of its own to the shared table and claims.
    conclude: fn(&[Measured<'_>], &mut Findings),
}

impl Sampled {
    pub(super) fn new(
        settings: &Settings,
        populations: Vec<Population>,
        conclude: fn(&[Measured<'_>], &mut Findings),
    ) -> Self {
        let samples = settings.samples.unwrap_or(1);
        let populations = populations.into_iter().map(|population| (population, samples)).collect();
        Self { seed: settings.seed, populations, observe: |_, _| {}, predicts: false, conclude }
    }

    /// Sets the predicted law beside the samples.
    pub(super) fn predicting(self) -> Self {
        Self { predicts: true, ..self }
    }
}

impl Work for Sampled {
    fn points(&self) -> Vec<Point> {
        self.populations.iter().map(|(population, samples)| population.point(*samples)).collect()
    }

    fn worker(&self, point: usize) -> Result<Worker<'_>, Error> {
        let mut draw = self.populations[point].0.sampler(self.seed)?;
        let mut minimizer = Minimizer::new().parallel(false);
        Ok(Box::new(move |index, tally| {
            let automaton = draw(index);
            let rounds = minimizer.rounds(&automaton);
            tally.count(rounds.iterations(), rounds.is_minimal());
            (self.observe)(&automaton, tally);
            Ok(())
        }))
    }
}

impl Experiment for Sampled {
    fn findings(&self, tallies: &[Tally]) -> Result<Findings, Error> {
        let measure = |(&(population, _), tally)| Measured { population, tally };
        let results: Vec<Measured<'_>> =
            self.populations.iter().zip(tallies).map(measure).collect();
        let row = |result: &Measured<'_>| match self.predicts {
            true => result.row().with("predicted_mean", result.law().map(|law| law.mean())),
            false => result.row(),
        };
        let mut findings =
            Findings { table: results.iter().map(row).collect(), ..Findings::default() };
        findings.claims.push(checks::mean_bound(results.iter().map(|result| Bounded {
            states: result.bound_states(),
            mean: result.mean(),
            bound: result.bound(),
        })));
        (self.conclude)(&results, &mut findings);
        findings.claims.extend(reference_claim(&results));
        if self.predicts {
            predicted::judge(&results, &mut findings);
        }
        if results.iter().any(|result| result.mean().standard_error == Some(0.0)) {
            findings.notes.push(
                "Where all s samples agree the interval has no width; other counts then have a \
                 share below about 3/s."
                    .to_owned(),
            );
        }
        Ok(findings)
    }
}

/// One population's results.
#[derive(Clone, Copy)]
pub(super) struct Measured<'a> {
    pub(super) population: Population,
    pub(super) tally: &'a Tally,
}

impl Measured<'_> {
    pub(super) fn size(&self) -> f64 {
        self.population.states as f64
    }

    pub(super) fn mean(&self) -> Estimate {
        self.tally.iterations.estimate()
    }

    /// The predicted law, which needs two letters.
    pub(super) fn law(&self) -> Option<Prediction> {
        Prediction::new(self.size(), self.population.letters, self.population.p_final).ok()
    }

    /// The states that the proof counts, which include a sink.
    fn bound_states(&self) -> usize {
        self.population.states + usize::from(!self.population.complete)
    }

    pub(super) fn bound(&self) -> f64 {
        theory::mean_bound(self.bound_states(), self.population.p_final)
    }

    pub(super) fn pair_bound(&self) -> f64 {
        theory::pair_mean_bound(self.bound_states(), self.population.p_final)
    }

    fn row(&self) -> Row {
        let Population { letters, states, p_final, .. } = self.population;
        let row = with_estimate(Row::sized(letters, states).with("p_final", p_final), self.tally);
        with_bound(row, self.tally, states, self.bound())
    }
}

/// Adds the columns of a sampled row.
pub(super) fn with_estimate(row: Row, tally: &Tally) -> Row {
    row.with_estimate("mean_iterations", tally.iterations.estimate())
        .with("minimal_share", tally.minimal_share().mean)
}

/// Adds the columns that end every row of iteration counts.
pub(super) fn with_bound(row: Row, tally: &Tally, states: usize, bound: f64) -> Row {
    row.with("max_iterations", tally.iterations.max())
        .with("proved_bound", bound as u64)
        .with("observed_c", theory::observed_c(tally.iterations.estimate().mean, states))
        .with("histogram", &tally.iterations)
}

/// How the mean changes from the first size to the last, for the last number of letters.
pub(super) fn growth_in_words(results: &[Measured<'_>]) -> String {
    let (letters, group) = by_letters(results).last().unwrap_or((0, results));
    let [first, last] = [&group[0], &group[group.len() - 1]]
        .map(|result| format!("{} at n = {}", result.mean().in_words(2), result.size()));
    let means = if group.len() == 1 {
        format!("is {last}")
    } else {
        format!("goes from {first} to {last}")
    };
    format!("the mean number of iterations for k = {letters} {means}")
}

/// The results for each number of letters.
pub(super) fn by_letters<'a, 'b>(
    results: &'a [Measured<'b>],
) -> impl Iterator<Item = (usize, &'a [Measured<'b>])> {
    results
        .chunk_by(|x, y| x.population.letters == y.population.letters)
        .map(|group| (group[0].population.letters, group))
}

/// The results for each number of letters and each probability.
pub(super) fn by_probability<'a, 'b>(
    results: &'a [Measured<'b>],
) -> impl Iterator<Item = &'a [Measured<'b>]> {
    let key = |result: &Measured<'_>| (result.population.letters, result.population.p_final);
    results.chunk_by(move |x, y| key(x) == key(y))
}

/// For each number of letters, one estimate against the size.
pub(super) fn curves(
    results: &[Measured<'_>],
    what: &str,
    estimate: fn(&Measured<'_>) -> Estimate,
) -> Vec<Series> {
    let curve = |(letters, group): (usize, &[Measured<'_>])| {
        Series::estimates(
            format!("{what}, k = {letters} (95% interval)"),
            group.iter().map(|result| (result.size(), estimate(result))),
        )
    };
    by_letters(results).map(curve).collect()
}

/// A function of the number of states, at the sizes that were run.
pub(super) fn prediction(
    results: &[Measured<'_>],
    meaning: Meaning,
    name: &str,
    value: impl Fn(&Measured<'_>) -> f64,
) -> Series {
    let first = by_letters(results).next().map_or(&[][..], |(_, group)| group);
    Series::predicted(meaning, name, first.iter().map(|result| (result.size(), value(result))))
}

fn reference_claim(results: &[Measured<'_>]) -> Option<Claim> {
    let rows = reference::sampled();
    let compare = |result: &Measured<'_>| {
        let Population { letters, states, p_final, .. } = result.population;
        let key = (result.population.model(), letters, states, p_final);
        let row =
            rows.iter().find(|row| (&*row.model, row.letters, row.states, row.p_final) == key)?;
        Some(Compared {
            letters,
            states,
            difference: row.difference(result.tally),
            is_telling: row.band(&result.mean()) < TELLING_BAND,
        })
    };
    checks::reference(results.iter().filter_map(compare), "within 4.5 standard errors")
}

/// Made-up results for tests: in each, half of the samples need one iteration more than `iterations`.
#[cfg(test)]
pub(super) fn made_up<T>(
    letters: usize,
    rows: &[(usize, u64)],
    samples: u64,
    minimal_share: f64,
    judge: impl Fn(&[Measured<'_>]) -> T,
) -> T {
    let tally = |&(_, iterations): &(usize, u64)| {
        let mut tally = Tally::default();
        for i in 0..samples {
            tally.count((iterations + i % 2) as usize, (i as f64) < minimal_share * samples as f64);
        }
        tally
    };
    let tallies: Vec<Tally> = rows.iter().map(tally).collect();
    let measure = |(&(states, _), tally)| Measured {
        population: Population { complete: true, letters, states, p_final: 0.5 },
        tally,
    };
    judge(&rows.iter().zip(&tallies).map(measure).collect::<Vec<_>>())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::output::Verdict;

    #[test]
    fn a_reference_value_needs_a_narrow_band() {
        let verdict = |(iterations, samples)| {
            made_up(2, &[(100, iterations)], samples, 0.85, |results| {
                reference_claim(results).unwrap().verdict
            })
        };
        assert_eq!([(4, 200), (5, 200), (4, 20)].map(verdict), checks::ALL_VERDICTS);
        assert_eq!(verdict((4, 1)), Verdict::Inconclusive);
    }
}
