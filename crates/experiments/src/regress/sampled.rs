//! Counts on drawn automata: each against the textbook algorithm, and all against what is expected.

use automata_core::Automaton;
use automata_gen::{Family, stream};
use moore::Minimizer;
use moore::plain::PlainMoore;
use rayon::prelude::*;

use super::counts::Expected;
use super::exact::total;
use super::report::{Check, Shift};
use crate::claims::population::Population;
use crate::reference::{self, CombRow};
use crate::statistics::Spread;
use crate::sweep::Tally;
use crate::theory::COMB_TAIL;
use crate::{Error, Law};

/// A row draws at most this many states in all, and at most this many automata.
const STATES_PER_ROW: u64 = 5_000_000;
const MOST_SAMPLES: u64 = 50_000;

/// Threads share a row's samples in this many parts.
const PARTS: u64 = 8;

/// Sizes that no sampled reference row has, where the census or the predicted law judges. The large
/// ones reach the filter, which starts past 2²¹ states, and lie on the law's steps: (letters, states).
const MORE_SIZES: [(usize, usize); 7] =
    [(2, 5), (3, 3), (4, 1636), (2, 34_000), (5, 54_000), (2, 300_000), (2, 2_200_000)];

/// Automata that the textbook algorithm counts too.
struct Comparison {
    letters: usize,
    states: usize,
    p_final: f64,
    samples: u64,
}

/// These take in each gear: packed and hashed rounds, the worklist, fingerprints, wide rows, one
/// letter, and threads, which start past 2¹⁸ states. A fault in one automaton of 500 escapes the
/// 10,000 small ones twice in a billion runs.
const COMPARISONS: [Comparison; 11] = [
    Comparison { letters: 2, states: 25, p_final: 0.5, samples: 5000 },
    Comparison { letters: 2, states: 120, p_final: 0.5, samples: 5000 },
    Comparison { letters: 2, states: 1000, p_final: 0.5, samples: 2000 },
    Comparison { letters: 3, states: 300, p_final: 0.05, samples: 500 },
    Comparison { letters: 1, states: 3000, p_final: 0.5, samples: 50 },
    Comparison { letters: 26, states: 3000, p_final: 0.002, samples: 10 },
    Comparison { letters: 2, states: 25_000, p_final: 0.001, samples: 4 },
    Comparison { letters: 5, states: 25_000, p_final: 0.5, samples: 4 },
    Comparison { letters: 1, states: 120_000, p_final: 0.5, samples: 2 },
    Comparison { letters: 2, states: 300_000, p_final: 0.5, samples: 2 },
    Comparison { letters: 3, states: 300_000, p_final: 0.1, samples: 2 },
];

pub(super) fn checks(seed: u64) -> Result<Vec<Check>, Error> {
    let mut checks = Vec::new();
    for comparison in &COMPARISONS {
        checks.push(beside_textbook(comparison, seed)?);
    }
    let rows = reference::sampled().into_iter().map(|row| Population {
        complete: row.model == "complete",
        letters: row.letters,
        states: row.states,
        p_final: row.p_final,
    });
    let more = MORE_SIZES.map(|(letters, states)| Population {
        complete: true,
        letters,
        states,
        p_final: 0.5,
    });
    let expected = Expected::new();
    for population in rows.chain(more) {
        let Population { letters, states, p_final, .. } = population;
        let name = format!("sampled {} k={letters} p={p_final} n={states}", population.model());
        let tally = sample(population, seed)?;
        checks.push(expected.check(name, population, &tally.iterations, Some(tally.minimal)));
    }
    for row in reference::combs() {
        checks.push(comb(&row, seed)?);
    }
    Ok(checks)
}

fn count(minimizer: &mut Minimizer, automaton: &Automaton, tally: &mut Tally) {
    let rounds = minimizer.rounds(automaton);
    tally.count(rounds.iterations(), rounds.is_minimal());
}

fn sample(population: Population, seed: u64) -> Result<Tally, Error> {
    let samples = (STATES_PER_ROW / population.states as u64).min(MOST_SAMPLES);
    total((0..PARTS.min(samples)).into_par_iter().map(|part| {
        let mut tally = Tally::default();
        let mut minimizer = Minimizer::new();
        let mut draw = population.sampler(seed)?;
        for index in (part..samples).step_by(PARTS as usize) {
            count(&mut minimizer, &draw(index), &mut tally);
        }
        Ok(tally)
    }))
}

fn beside_textbook(comparison: &Comparison, seed: u64) -> Result<Check, Error> {
    let &Comparison { letters, states, p_final, samples } = comparison;
    let population = Population { complete: true, letters, states, p_final };
    let first_difference = |part: u64| -> Result<Option<String>, Error> {
        let mut draw = population.sampler(seed)?;
        let mut plain = PlainMoore::new();
        let mut tuned = [false, true].map(|parallel| Minimizer::new().parallel(parallel));
        for index in (part..samples).step_by(PARTS as usize) {
            let automaton = draw(index);
            let expected = plain.rounds(&automaton)?;
            for found in tuned.iter_mut().map(|minimizer| minimizer.rounds(&automaton)) {
                if found != expected {
                    return Ok(Some(format!(
                        "in sample {index}, iterations {} → {} and classes {} → {}",
                        expected.iterations(),
                        found.iterations(),
                        expected.class_count(),
                        found.class_count()
                    )));
                }
            }
        }
        Ok(None)
    };
    let parts: Result<Vec<_>, _> = (0..PARTS).into_par_iter().map(first_difference).collect();
    let name = format!("textbook k={letters} p={p_final} n={states}, {samples} automata");
    Ok(Check::exact(name, parts?.into_iter().flatten().next()))
}

fn comb(row: &CombRow, seed: u64) -> Result<Check, Error> {
    let comb = Family::Comb.structure_for(row.states, 2, row.p_final, &mut stream(seed, &[], 0))?;
    let law = Law::Bernoulli(row.p_final);
    let key = law.key(&[row.states as u64]);
    let samples = row.samples.min(STATES_PER_ROW / 4 / row.states as u64);
    let tally = total((0..samples).into_par_iter().map(|index| {
        let mut tally = Tally::default();
        let automaton = law.apply(comb.clone(), &mut stream(seed, &key, index))?;
        count(&mut Minimizer::new(), &automaton, &mut tally);
        Ok(tally)
    }))?;
    let expected = row.mean_iterations;
    let found = tally.iterations.estimate().mean;
    let deviation = row.standard_error * (row.samples as f64).sqrt();
    let spread = |samples| Spread::new(deviation, COMB_TAIL * expected, samples);
    let spread = spread(samples).beside(spread(row.samples));
    Ok(Check::of_mean(
        format!("sampled comb k=2 p={} n={}", row.p_final, row.states),
        format!("mean {expected} → {found:.3}"),
        Shift { size: found - expected, spread, slack: 0.0 },
        &[],
    ))
}
