use std::collections::HashMap;
use std::hash::Hash;

use statrs::distribution::{ChiSquared, ContinuousCDF};

use super::*;
use crate::{count_structures, stream};

/// The p-value of the hypothesis that `draw` is uniform over `outcomes` values.
fn uniformity<T: Hash + Eq>(outcomes: usize, draw: impl FnMut(u64) -> T) -> f64 {
    let samples = (40 * outcomes).max(100_000);
    let mut seen = HashMap::new();
    for value in (0..samples as u64).map(draw) {
        *seen.entry(value).or_insert(0.0) += 1.0;
    }
    assert!(seen.len() <= outcomes);
    let expected = samples as f64 / outcomes as f64;
    let unseen = (outcomes - seen.len()) as f64 * expected;
    let statistic: f64 = seen.values().map(|n: &f64| (n - expected).powi(2) / expected).sum();
    ChiSquared::new(outcomes as f64 - 1.0).unwrap().sf(statistic + unseen)
}

/// Tests both ways of drawing a partition, whichever of them this size would use.
fn check(sampler: Sampler, outcomes: usize) {
    let sizes =
        (sampler.letters > 1).then(|| BlockSizes::new(sampler.positions(), sampler.blocks()));
    for sizes in [None, sizes] {
        let mut sampler = Sampler { sizes, ..sampler.clone() };
        let p = uniformity(outcomes, |index| sampler.structure(&mut stream(1, &[], index)));
        assert!(p > 0.001, "p = {p} for {sampler:?}");
    }
}

#[test]
fn complete_structures_are_uniform() {
    for (states, letters, outcomes) in
        [(3, 2, 216), (4, 2, 5248), (3, 3, 7965), (2, 4, 240), (9, 1, 9)]
    {
        assert_eq!(count_structures(states, letters), Some(outcomes));
        check(Sampler::complete(states, letters).unwrap(), outcomes as usize);
    }
}

#[test]
fn possibly_incomplete_structures_are_uniform() {
    for (states, letters, outcomes) in [(1, 2, 4), (2, 2, 45), (3, 2, 816), (2, 3, 513), (5, 1, 6)]
    {
        check(Sampler::possibly_incomplete(states, letters).unwrap(), outcomes);
    }
}

#[test]
fn the_test_rejects_a_filled_spanning_tree() {
    for (states, letters, outcomes) in [(3, 2, 216), (4, 2, 5248), (3, 3, 7965)] {
        let p = uniformity(outcomes, |index| {
            let mut rng = stream(1, &[], index);
            let mut table: Vec<u32> =
                (0..states * letters).map(|_| rng.random_range(0..states as u32)).collect();
            let mut free = Vec::new();
            for state in 1..states {
                free.extend((state - 1) * letters..state * letters);
                table[free.swap_remove(rng.random_range(0..free.len()))] = state as u32;
            }
            TransitionStructure::from_table(states, letters, table).unwrap().accessible()
        });
        assert!(p < 1e-9, "p = {p}");
    }
}

#[test]
fn the_shuffle_is_uniform() {
    let p = uniformity(5040, |index| {
        let mut items = [0, 1, 2, 3, 4, 5, 6];
        shuffle::shuffle(&mut items, &mut stream(2, &[], index));
        items
    });
    assert!(p > 0.001, "p = {p}");
}

#[test]
fn draws_are_accessible_and_independent_of_earlier_ones() {
    for (states, letters) in
        [(1, 1), (1, 2), (2, 300), (50, 5), (3000, 2), (70_000, 16), (600_000, 2)]
    {
        for make in [Sampler::complete, Sampler::possibly_incomplete] {
            let mut sampler = make(states, letters).unwrap();
            let first = sampler.structure(&mut stream(3, &[], 0));
            assert_eq!(first.accessible().state_count(), states);
            assert_eq!(sampler.structure(&mut stream(3, &[], 0)), first);
        }
    }
}
