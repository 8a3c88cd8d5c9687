//! The bounds beside exact and sampled counts.

use automata_core::TransitionStructure;
use automata_gen::{Family, stream};
use moore::Minimizer;
use rand::RngExt;

use crate::Law;
use crate::claims::counts::Counts;
use crate::statistics::{Estimate, share_band};
use crate::sweep::Histogram;

use super::*;

#[test]
fn the_bound_cannot_fail_up_to_26_states() {
    assert!((1..=26).all(|n| mean_bound(n, 0.5) >= n as f64 - 1.0) && mean_bound(27, 0.5) < 26.0);
    assert_eq!([mean_bound(1024, 0.5), mean_bound(100, 0.1)], [51.0, 220.0]);
}

#[test]
fn the_pair_bound_has_slope_two() {
    assert!(
        (2..5000)
            .chain([1_000_000])
            .all(|n| pair_mean_bound(n, 0.5) < 2.0 * (n as f64).log2() + 1.0)
    );
    for (n, p) in [(1, 0.5), (2, 0.5), (100, 0.5), (3, 0.1), (1000, 0.9)] {
        let sum: f64 = (0..2000).map(|rounds| pair_tail_bound(n, p, rounds).min(1.0)).sum();
        assert!((pair_mean_bound(n, p) - sum).abs() < 1e-9, "{n} {p}");
    }
    assert_eq!(
        [pair_slope(0.1), cycle_slope(0.1)].map(|slope| (100.0 * slope).round()),
        [1316.0, 699.0]
    );
}

#[test]
fn the_recurrence_counts_words() {
    for (len, run) in (0..12).flat_map(|len| (0..14).map(move |run| (len, run))) {
        let has_run = |word: u32| (0..run).fold(u32::MAX, |rest, i| rest & word >> i) != 0;
        let count = (0..1u32 << len).filter(|&word| !has_run(word)).count();
        assert_eq!(no_run(len, run), count as f64 / f64::from(1 << len), "{len} {run}");
    }
}

fn lasso(states: usize, entry: usize) -> Vec<u32> {
    (1..states as u32).chain([entry as u32]).collect()
}

fn sample(structure: &TransitionStructure, p: f64, samples: u64) -> Vec<u64> {
    let mut minimizer = Minimizer::new();
    let count = |index| {
        let drawn = Law::Bernoulli(p).apply(structure.clone(), &mut stream(5, &[], index));
        minimizer.rounds(&drawn.unwrap()).iterations() as u64
    };
    (0..samples).map(count).collect()
}

#[test]
fn every_small_lasso_keeps_its_tail_bound() {
    let mut could_fail = 0;
    for (states, entry) in (1..=21).flat_map(|states| (0..states).map(move |entry| (states, entry)))
    {
        for p in [0.5, 0.4] {
            let counts =
                Counts::of_table(Law::Bernoulli(p), states, &lasso(states, entry)).unwrap();
            for rounds in 0..states as u64 - 1 {
                let bound = lasso_tail_bound(states, p, rounds);
                could_fail += usize::from(bound < 1.0);
                assert!(counts.share_above(rounds).mean <= bound, "{states} {entry} {p} {rounds}");
            }
        }
    }
    assert!(could_fail > 20, "{could_fail}");
}

/// The whole bound is above 1 on most small lassos, so its three steps are checked one by one.
#[test]
fn each_step_of_the_lassos_bound_holds_on_small_lassos() {
    let p: f64 = 0.2;
    let lambda = p * p + (1.0 - p) * (1.0 - p);
    for (states, entry) in (2..=8).flat_map(|states| (0..states).map(move |entry| (states, entry)))
    {
        let table = lasso(states, entry);
        let walk = |start: usize, len: usize| -> Vec<usize> {
            std::iter::successors(Some(start), |&q| Some(table[q] as usize)).take(len).collect()
        };
        for rounds in 1..states {
            let mut overlapping = 0;
            for (x, y) in (0..states).flat_map(|x| (0..x).map(move |y| (x, y))) {
                let pairs: Vec<_> =
                    walk(x, rounds + 1).into_iter().zip(walk(y, rounds + 1)).collect();
                let first_differs = |set: &u32| {
                    pairs.iter().position(|&(x, y)| set >> x & 1 != set >> y & 1) == Some(rounds)
                };
                let weight = |set: u32| {
                    p.powi(set.count_ones() as i32)
                        * (1.0 - p).powi(states as i32 - set.count_ones() as i32)
                };
                let chance: f64 = (0..1 << states).filter(first_differs).map(weight).sum();
                let read: std::collections::BTreeSet<_> =
                    walk(x, rounds).into_iter().chain(walk(y, rounds)).collect();
                let is_apart = read.len() == 2 * rounds;
                overlapping += usize::from(!is_apart);
                let power = if is_apart { rounds as f64 } else { (rounds as f64 + 1.0) / 2.0 };
                assert!(chance <= lambda.powf(power) + 1e-12, "{states} {entry} {x} {y}");
            }
            assert!(overlapping <= 2 * rounds * states);
        }
    }
}

#[test]
fn large_lassos_keep_their_tail_bound_wherever_the_loop_starts() {
    const STATES: usize = 1000;
    const SAMPLES: u64 = 2000;
    for (entry, p) in
        [0, 10, 500, 990, 999].into_iter().flat_map(|entry| [(entry, 0.5), (entry, 0.1)])
    {
        let structure = TransitionStructure::from_table(STATES, 1, lasso(STATES, entry)).unwrap();
        let counts = sample(&structure, p, SAMPLES);
        let last_rounds = (0..).find(|&rounds| lasso_tail_bound(STATES, p, rounds) < 1e-3).unwrap();
        for rounds in 0..=last_rounds {
            let bound = lasso_tail_bound(STATES, p, rounds).min(1.0);
            let above = counts.iter().filter(|&&count| count > rounds).count();
            assert!(above as f64 / SAMPLES as f64 <= bound + share_band(bound, SAMPLES));
        }
    }
}

#[test]
fn the_combs_interval_covers_its_mean_where_students_does_not() {
    const RUNS: u32 = 4000;
    for (states, p) in [(3000, 0.1), (3000, 0.25)] {
        let rng = &mut stream(7, &[], 0);
        let pool = sample(&Family::Comb.structure_for(states, 2, p, rng).unwrap(), p, 2000);
        let mean = pool.iter().sum::<u64>() as f64 / pool.len() as f64;
        let covers = |estimate: Estimate| {
            let interval = estimate.interval().unwrap();
            u32::from((interval.low..=interval.high).contains(&mean))
        };
        let mut by_student = 0;
        let mut by_ours = 0;
        for _ in 0..RUNS {
            let mut seen = Histogram::default();
            (0..64).for_each(|_| seen.add(pool[rng.random_range(0..pool.len())], 1));
            by_student += covers(seen.estimate());
            by_ours += covers(seen.estimate().with_long_tail(COMB_TAIL));
        }
        assert!(
            by_ours >= RUNS * 95 / 100 && by_student < RUNS * 94 / 100,
            "{by_ours} {by_student}"
        );
    }
}
