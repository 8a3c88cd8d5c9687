use automata_gen::{FinalStates, Sampler, stream};
use moore::{Automaton, Minimizer, Output, Partition, StateId, TransitionStructure};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::RngExt;

use crate::check::check;

pub(crate) fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1956),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// Any kind of automaton, with copies of states, gaps, unreachable states and any initial state.
pub(crate) fn any_automaton(max_core: u32, max_letters: u32) -> impl Strategy<Value = Automaton> {
    let shape = (1..=max_core, 1..4u32, prop_oneof![1..=3u32.min(max_letters), 1..=max_letters]);
    let density = prop::sample::select(vec![1.0, 1.0, 0.9, 0.5, 0.05]);
    (shape, density, 0..6u8, any::<[bool; 2]>(), any::<u64>()).prop_map(
        |((core, copies, k), density, kind, [acyclic, alike], seed)| {
            let rng = &mut stream(seed, &[], 0);
            let columns = if alike { k.min(3) } else { k };
            let cells: Vec<(bool, u32, u32)> = (0..core * columns)
                .map(|_| {
                    (
                        rng.random_bool(density),
                        rng.random_range(0..core),
                        rng.random_range(0..9) / 8,
                    )
                })
                .collect();
            let cell = |q: u32, a: u32| cells[(q % core * columns + a % columns) as usize];
            let n = core * copies;
            let copy: Vec<u32> = (0..n * columns).map(|_| rng.random_range(0..copies)).collect();
            let arcs = (0..n).flat_map(|q| (0..k).map(move |a| (q, a))).filter_map(|(q, a)| {
                let (present, target, _) = cell(q, a);
                let copy = copy[(q * columns + a % columns) as usize];
                (present && (!acyclic || target > q % core)).then_some((q, a, target + core * copy))
            });
            let initial = StateId::new(if acyclic { 0 } else { rng.random_range(0..n) });
            let structure = TransitionStructure::from_transitions(n as usize, k as usize, arcs)
                .unwrap()
                .with_initial(initial)
                .unwrap();
            let values: Vec<u32> = (0..core).map(|_| rng.random_range(0..20)).collect();
            let values = (0..n).map(|q| values[(q % core) as usize]);
            match kind {
                0..=2 => Automaton::acceptor(
                    structure,
                    values.map(|v| v < [1, 10, 19][kind as usize]).collect(),
                ),
                3 => Automaton::lexer(
                    structure,
                    values.map(|v| Output::new(v.saturating_sub(15) * 1000)).collect(),
                ),
                4 => Automaton::moore(structure, values.map(|v| Output::new(v / 7)).collect()),
                _ => {
                    let outputs = structure
                        .transitions()
                        .map(|t| Output::new(cell(t.source.get(), t.letter.get()).2))
                        .collect();
                    Automaton::mealy(structure, outputs)
                }
            }
            .unwrap()
        },
    )
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn small_automata_of_every_kind(input in any_automaton(7, 12)) {
        check(&input);
    }

    #[test]
    fn the_partition_after_a_round_is_separation_by_short_words(input in any_automaton(8, 9), round in 0..6usize) {
        let partition = Minimizer::new().partition_after(&input, round);
        let longest = round + usize::from(input.kind() == moore::Kind::Mealy);
        let states = || input.structure().states();
        let together = |p, q| moore::separating_word(&input, p, q).is_none_or(|word| word.len() > longest);
        prop_assert_eq!(partition, Partition::from_keys(states().map(|p| states().find(|&q| together(p, q)))));
    }
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn up_to_three_hundred_letters(input in any_automaton(50, 300)) {
        check(&input);
    }

    #[test]
    fn uniform_automata_with_skewed_final_sets(n in 1..1500usize, k in 1..5usize, p in 0..4usize, complete: bool, seed: u64) {
        let sampler = if complete { Sampler::complete(n, k) } else { Sampler::possibly_incomplete(n, k) };
        let finals = FinalStates::bernoulli([0.003, 0.1, 0.5, 0.98][p]).unwrap();
        check(&sampler.unwrap().automaton(finals, &mut stream(seed, &[], 0)));
    }

    /// Cycles with a Fibonacci word or one mark, which need up to n − 1 rounds and so the worklist.
    #[test]
    fn slow_automata(period in 2..200u32, laps in 1..3u32, k in prop::sample::select(vec![1u32, 2, 40]), fibonacci: bool, gaps: bool) {
        let n = period * laps;
        let arcs = (0..n).flat_map(|q| (0..k).map(move |a| (q, a, if a == 0 { (q + 1) % n } else { q })));
        let arcs = arcs.filter(|&(q, a, _)| !gaps || a == 0 || (a == 1 && q % period == 1));
        let structure = TransitionStructure::from_transitions(n as usize, k as usize, arcs).unwrap();
        let golden = |q: u32| (f64::from(q) * 0.381_966_011_25) as u32;
        let finals = (0..n).map(|q| q % period).map(|q| if fibonacci { golden(q + 2) > golden(q + 1) } else { q == 0 });
        check(&Automaton::acceptor(structure, finals.collect()).unwrap());
    }
}
