//! The coin and the sampler of structures, each against its exact law.

use std::collections::BTreeMap;

use automata_core::{Automaton, StateId};
use automata_gen::count_structures;
use rayon::prelude::*;

use super::report::Check;
use crate::Error;
use crate::claims::population::Population;
use crate::statistics::{chi_square, share_p_value};

/// Each structure of a small size is expected this many times, which makes the chi-square law good.
const DRAWS_PER_STRUCTURE: u64 = 50;

/// Possibly incomplete structures with two letters number this many: (states, structures).
const INCOMPLETE: (usize, u64) = (3, 816);

/// A test of the coin or of the targets draws about this many states in all.
const DRAWN_STATES: u64 = 4_000_000;

/// The uniform coin takes this many states from one random word.
const WORD: usize = 64;

#[derive(Clone, Copy)]
enum Probe {
    Coin,
    Structures(u64),
    Targets,
}

pub(super) fn checks(seed: u64) -> Result<Vec<Check>, Error> {
    let complete = |letters, states| Population { complete: true, letters, states, p_final: 0.5 };
    let mut probes = Vec::new();
    for p_final in [0.5, 0.1, 0.75] {
        probes.push((Probe::Coin, Population { p_final, ..complete(1, 3 * WORD + 5) }));
    }
    for (letters, states) in [(1, 9), (2, 2), (2, 3), (2, 4), (3, 2)] {
        let structures = count_structures(states, letters).unwrap_or(0);
        probes.push((Probe::Structures(structures), complete(letters, states)));
    }
    let incomplete = Population { complete: false, ..complete(2, INCOMPLETE.0) };
    probes.push((Probe::Structures(INCOMPLETE.1), incomplete));
    for (letters, states) in [(2, 16), (2, 40), (3, 20), (6, 10)] {
        probes.push((Probe::Targets, complete(letters, states)));
    }
    let check = |&(probe, population): &(Probe, Population)| match probe {
        Probe::Coin => coin(population, seed),
        Probe::Structures(count) => structures(population, count, seed),
        Probe::Targets => targets(population, seed),
    };
    probes.par_iter().map(check).collect()
}

fn exact_p_value(hits: u64, samples: u64, share: f64) -> f64 {
    share_p_value(hits, samples, share..=share)
}

/// Tests the share of final states in all, at each state, and in pairs of states.
fn coin(population: Population, seed: u64) -> Result<Check, Error> {
    let Population { states, p_final, .. } = population;
    let samples = DRAWN_STATES / states as u64;
    let mut draw = population.sampler(seed)?;
    let mut by_state = vec![0; states];
    let mut by_gap = [1, 8, WORD].map(|gap| (gap, 0));
    for index in 0..samples {
        let automaton = draw(index);
        let is_final = |state: usize| automaton.is_final(StateId::new(state as u32));
        for (state, hits) in by_state.iter_mut().enumerate() {
            *hits += u64::from(is_final(state));
        }
        for (gap, hits) in &mut by_gap {
            // These pairs share no state, so they are independent.
            let firsts = (0..2 * WORD).filter(|state| state & *gap == 0);
            *hits +=
                firsts.filter(|&state| is_final(state) && is_final(state + *gap)).count() as u64;
        }
    }
    let tosses = samples * states as u64;
    let hits: u64 = by_state.iter().sum();
    let mut p_values = vec![exact_p_value(hits, tosses, p_final)];
    p_values.extend(by_state.iter().map(|&hits| exact_p_value(hits, samples, p_final)));
    let pairs = samples * WORD as u64;
    p_values.extend(by_gap.map(|(_, hits)| exact_p_value(hits, pairs, p_final * p_final)));
    let detail = format!("{:.5} of {tosses} states are final", hits as f64 / tosses as f64);
    Ok(Check::by_chance(format!("coin p={p_final}"), detail, &p_values))
}

/// Tests that all structures of a small size are drawn equally often.
fn structures(population: Population, count: u64, seed: u64) -> Result<Check, Error> {
    /// Even the smallest size gets this many draws.
    const FEWEST_DRAWS: u64 = 100_000;
    let Population { letters, states, .. } = population;
    let name = format!("sampler {} k={letters} n={states}", population.model());
    let samples = FEWEST_DRAWS.max(DRAWS_PER_STRUCTURE * count);
    let mut draw = population.sampler(seed)?;
    let mut seen = BTreeMap::<u64, u64>::new();
    for index in 0..samples {
        *seen.entry(code(&draw(index))).or_default() += 1;
    }
    if seen.len() as u64 != count {
        return Ok(Check::exact(name, Some(format!("structures {count} → {}", seen.len()))));
    }
    let expected = samples as f64 / count as f64;
    let p_value = chi_square(seen.values().map(|&hits| (hits as f64, expected))).unwrap_or(1.0);
    let detail = format!("{samples} draws of all {count} structures, p-value {p_value:.2e}");
    Ok(Check::by_chance(name, detail, &[p_value]))
}

/// A small table as one number, with a digit for each state and letter. The digit 0 is no transition.
fn code(automaton: &Automaton) -> u64 {
    let structure = automaton.structure();
    let base = structure.state_count() as u64 + 1;
    let letters = structure.letter_count() as u32;
    let mut code = 0;
    for step in structure.transitions() {
        let place = step.source.get() * letters + step.letter.get();
        code += (u64::from(step.target.get()) + 1) * base.pow(place);
    }
    code
}

/// Tests the law of each transition's target, at a size with too many structures to list.
fn targets(population: Population, seed: u64) -> Result<Check, Error> {
    let Population { letters, states, .. } = population;
    let samples = DRAWN_STATES / (states * letters) as u64;
    let mut draw = population.sampler(seed)?;
    let mut seen = vec![0; states * letters * states];
    for index in 0..samples {
        for (slot, step) in draw(index).structure().transitions().enumerate() {
            seen[slot * states + step.target.index()] += 1;
        }
    }
    let shares = target_shares(states, letters);
    let cells = || seen.iter().zip(&shares);
    let p_values: Vec<f64> =
        cells().map(|(&hits, &share)| exact_p_value(hits, samples, share.min(1.0))).collect();
    let distances = cells().map(|(&hits, share)| (hits as f64 / samples as f64 - share).abs());
    let detail = format!("each target's share is within {:.4}", distances.fold(0.0, f64::max));
    Ok(Check::by_chance(format!("sampler complete k={letters} n={states}"), detail, &p_values))
}

/// For each transition of a uniform canonical table and each state, the chance that it leads there.
///
/// When `found` states have been numbered, a transition leads to one of them or to the next, and its
/// source must be among them.
fn target_shares(states: usize, letters: usize) -> Vec<f64> {
    let slots = states * letters;
    let mut endings = vec![vec![0.0; states + 2]; slots + 1];
    endings[slots][states] = 1.0;
    for slot in (0..slots).rev() {
        for found in slot / letters + 1..=states {
            let later = &endings[slot + 1];
            endings[slot][found] = found as f64 * later[found] + later[found + 1];
        }
    }
    let mut shares = vec![0.0; slots * states];
    let mut chances = vec![0.0; states + 2];
    chances[1] = 1.0;
    for (slot, row) in shares.chunks_mut(states).enumerate() {
        let mut next = vec![0.0; states + 2];
        for found in (1..=states).filter(|&found| endings[slot][found] > 0.0) {
            for (target, share) in row.iter_mut().enumerate().take(found + 1) {
                let after = found.max(target + 1);
                let chance = chances[found] * endings[slot + 1][after] / endings[slot][found];
                *share += chance;
                next[after] += chance;
            }
        }
        chances = next;
    }
    shares
}

#[cfg(test)]
mod tests {
    use automata_gen::Enumeration;

    use super::*;

    #[test]
    fn the_law_of_the_targets_is_that_of_the_census() {
        let all = Enumeration::new(4, 2).unwrap();
        let mut seen = [0u32; 32];
        for part in 0..all.part_count() {
            all.for_each(part, |table| {
                (0..8).for_each(|slot| seen[4 * slot + table[slot] as usize] += 1);
            });
        }
        for (hits, share) in seen.into_iter().zip(target_shares(4, 2)) {
            assert!((f64::from(hits) / 5248.0 - share).abs() < 1e-12);
        }
    }
}
