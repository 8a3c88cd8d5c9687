//! Tests that need the engines' insides. In these builds chunks are tiny, so small automata reach
//! the code for huge ones. The suite that all engines share is in `tests/`.

use automata_gen::{FinalStates, Sampler, stream};
use rand::RngExt;

use crate::intern::HASH_MASK;
use crate::plain::PlainMoore;
use crate::{Algorithm, Automaton, Form, Minimizer, Output, TransitionStructure};

/// Uniform, redundant, partial and many-output automata of up to `max_states` states.
fn automata(max_states: usize) -> impl Iterator<Item = Automaton> {
    (0..240).map(move |index| {
        let rng = &mut stream(7, &[], index);
        let (states, letters) =
            (rng.random_range(1..=max_states), [1, 2, 2, 3, 9][index as usize % 5]);
        let finals = FinalStates::bernoulli([0.5, 0.5, 0.02][index as usize % 3]).unwrap();
        match index % 4 {
            0 => Sampler::complete(states, letters).unwrap().automaton(finals, rng),
            1 => {
                let core = states.div_ceil(7);
                let table: Vec<usize> =
                    (0..core * letters).map(|_| rng.random_range(0..core)).collect();
                let copies = (0..7 * table.len())
                    .map(|slot| table[slot % table.len()] + core * rng.random_range(0..7));
                let structure = TransitionStructure::from_table(
                    7 * core,
                    letters,
                    copies.map(|q| q as u32).collect(),
                );
                Automaton::acceptor(
                    structure.unwrap(),
                    (0..7 * core).map(|q| q % core % 3 == 0).collect(),
                )
                .unwrap()
            }
            2 => {
                let arcs =
                    (1..states as u32).map(|q| (q / 2, q % 2 * 20 + rng.random_range(0..2), q));
                let tree =
                    TransitionStructure::from_transitions(states, 40, arcs.collect::<Vec<_>>());
                finals.apply(tree.unwrap(), rng)
            }
            _ => {
                let kinds = [3, 100, 1000][index as usize % 3];
                let structure = Sampler::complete(states, letters).unwrap().structure(rng);
                let outputs =
                    (0..states).map(|_| Output::new(rng.random_range(0..kinds))).collect();
                Automaton::moore(structure, outputs).unwrap()
            }
        }
    })
}

fn check(minimizer: Minimizer, max_states: usize) {
    let mut minimizer = minimizer.form(Form::Complete);
    for automaton in automata(max_states) {
        let expected = PlainMoore::new().minimize(&automaton).unwrap();
        let found = minimizer.minimize(&automaton).unwrap();
        assert_eq!(found.automaton(), expected.automaton());
        if found.algorithm() == Algorithm::Moore {
            assert_eq!(found.rounds(), expected.rounds());
        }
    }
}

#[test]
fn portable_and_vector_code_both_match_plain_moore() {
    for portable in [true, false] {
        let minimizer = Minimizer::new().parallel(false).portable(portable);
        check(minimizer, 1500);
    }
}

#[test]
fn colliding_hashes_change_no_result() {
    for mask in [0, 3] {
        HASH_MASK.set(mask);
        check(Minimizer::new().parallel(false), 150);
        check(Minimizer::new().algorithm(Algorithm::Brzozowski), 6);
        for tree in automata(150).skip(2).step_by(4) {
            let found =
                Minimizer::new().algorithm(Algorithm::Acyclic).form(Form::Complete).minimize(&tree);
            assert_eq!(
                found.unwrap().automaton(),
                PlainMoore::new().minimize(&tree).unwrap().automaton()
            );
        }
    }
}

#[cfg(feature = "rayon")]
#[test]
fn threads_change_no_result() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    pool.install(|| check(Minimizer::new(), 1500));
}
