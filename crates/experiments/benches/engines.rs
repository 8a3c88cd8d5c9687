//! Criterion benchmarks of the inner loops, on one thread: `cargo bench`.
//!
//! They are for tuning one loop against its former self. `cargo xtask bench` measures the ratios.
#![allow(missing_docs)]

use std::hint::black_box;

use automata_gen::{FinalStates, Sampler, stream};
use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use moore::plain::PlainMoore;
use moore::{Algorithm, FinalSetCounter, Minimizer};

fn uniform_automata(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("uniform");
    group.sample_size(10);
    for states in [1000, 5000, 1_000_000] {
        let mut sampler = Sampler::complete(states, 2).unwrap();
        let rng = &mut stream(1, &[], 0);
        // Many automata in turn, so that the branch predictor cannot learn one.
        let automata: Vec<_> = (0..(200_000 / states).max(2))
            .map(|_| sampler.automaton(FinalStates::UNIFORM, rng))
            .collect();
        let mut automata = automata.iter().cycle();
        let mut next = || automata.next().unwrap();
        let mut plain = PlainMoore::new();
        let mut tuned = Minimizer::new().parallel(false);
        let id = |name: &str| BenchmarkId::new(name, states);
        group.throughput(Throughput::Elements(states as u64));
        group.bench_function(id("draw"), |b| {
            b.iter(|| sampler.automaton(FinalStates::UNIFORM, rng))
        });
        group.bench_function(id("plain rounds"), |b| b.iter(|| plain.rounds(next())));
        group.bench_function(id("tuned rounds"), |b| b.iter(|| tuned.rounds(next())));
        for algorithm in [Algorithm::Moore, Algorithm::Hopcroft, Algorithm::Valmari] {
            let mut minimizer = Minimizer::new().algorithm(algorithm).parallel(false);
            group.bench_function(id(&format!("minimize {algorithm}")), |b| {
                b.iter(|| minimizer.minimize(next()))
            });
        }
    }
}

fn all_final_sets(criterion: &mut Criterion) {
    const STATES: usize = 24;
    let rng = &mut stream(1, &[], 0);
    let structure = Sampler::complete(STATES, 2).unwrap().structure(rng);
    let table: Vec<u32> =
        structure.transitions().map(|transition| transition.target.get()).collect();
    let automata: Vec<_> =
        (0..4096).map(|_| FinalStates::UNIFORM.apply(structure.clone(), rng)).collect();
    let mut plain = PlainMoore::new();
    let mut counter = FinalSetCounter::new(STATES, 2).unwrap();

    let mut group = criterion.benchmark_group("final sets");
    group.sample_size(10).throughput(Throughput::Elements(automata.len() as u64));
    group.bench_function("plain", |b| {
        b.iter(|| automata.iter().for_each(|automaton| _ = black_box(plain.rounds(automaton))))
    });
    group.throughput(Throughput::Elements(1 << STATES));
    group.bench_function("bit-sliced", |b| {
        b.iter(|| counter.add(black_box(&table), 0..counter.batch_count(), 1))
    });
}

criterion_group!(benches, uniform_automata, all_final_sets);
criterion_main!(benches);
