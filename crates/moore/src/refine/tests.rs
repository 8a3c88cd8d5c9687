//! Tests that need the engines' insides. In these builds chunks are tiny, so small automata reach
//! the code for huge ones. The suite that all engines share is in `tests/`.

use automata_gen::{FinalStates, Sampler, stream};
use rand::RngExt;

use crate::ablation::{Part, without};
use crate::collections::intern::HASH_MASK;
use crate::plain::PlainMoore;
use crate::{Algorithm, Automaton, Form, Minimizer, Output, TransitionStructure};

/// Uniform, redundant, partial and many-output automata of up to `max_states` states.
fn automata(max_states: usize) -> impl Iterator<Item = Automaton> {
    (0..240).map(move |index| {
        let rng = &mut stream(7, &[], index);
        let states = rng.random_range(1..=max_states);
        let letters = [1, 2, 2, 3, 9][index as usize % 5];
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

/// The shapes that reach the bottom-up pass, fingerprints, the bulk, quiet rounds and the lasso.
fn structured(max_states: usize) -> impl Iterator<Item = Automaton> {
    (0..420).map(move |index| {
        let rng = &mut stream(8, &[], index);
        let states = rng.random_range(9..=max_states.max(9)) as u32;
        let mut arcs: Vec<(u32, u32, u32)> = Vec::new();
        let mut finals: Vec<u32> =
            (0..rng.random_range(1..4)).map(|_| rng.random_range(0..states)).collect();
        let letters = match index % 7 {
            0 => {
                arcs.extend((0..2 * states).map(|slot| (slot / 2, slot % 2, slot % states)));
                2
            }
            1 => {
                let side = states.isqrt();
                let row = |q: u32| {
                    [(q, 0, (q + side) % (side * side)), (q, 1, q - q % side + (q + 1) % side)]
                };
                arcs.extend((0..states).flat_map(row).filter(|arc| arc.2 < states));
                2
            }
            2 => {
                let letters = rng.random_range(2..6);
                arcs.extend(
                    (0..letters * states)
                        .map(|slot| (slot / letters, slot % letters, rng.random_range(0..states))),
                );
                letters
            }
            3 | 4 => {
                let period = rng.random_range(1..12);
                let entry = rng.random_range(0..states);
                arcs.extend(
                    (0..states).map(|q| (q, 0, if q + 1 < states { q + 1 } else { entry })),
                );
                let is_in_word =
                    |&q: &u32| if period < 4 { q.count_ones() % 2 == 1 } else { q % period == 0 };
                finals.truncate(rng.random_range(0..2));
                finals.extend((0..states).filter(is_in_word));
                arcs.extend((0..states).filter(|_| index % 7 == 4).map(|q| (q, 1, q)));
                1 + u32::from(index % 7 == 4)
            }
            _ => {
                // A trie in the order of insertion, with loops and ways back to a hub or two.
                let mut children = vec![0; states as usize];
                for state in 1..states {
                    let mut parent =
                        state - 1 - rng.random_range(0..state) * u32::from(rng.random_ratio(1, 3));
                    parent = if children[parent as usize] < 9 { parent } else { state - 1 };
                    arcs.push((parent, children[parent as usize], state));
                    children[parent as usize] += 1;
                }
                finals.extend(
                    (0..states).filter(|&q| children[q as usize] == 0 && rng.random_ratio(9, 10)),
                );
                for &state in finals.iter().skip(3).filter(|_| index % 3 != 0) {
                    arcs.push((state, 9, [0, 0, 2, state][rng.random_range(0..4)]));
                }
                10
            }
        };
        // Some lose transitions, some are spread over many letters, and some are mostly final.
        arcs.retain(|_| index % 5 != 0 || rng.random_ratio(29, 30));
        let spread = if index % 4 == 0 { 7 } else { 1 };
        let arcs = arcs.into_iter().map(|(p, a, q)| (p, a * spread, q));
        let structure = TransitionStructure::from_transitions(
            states as usize,
            (letters * spread) as usize,
            arcs,
        );
        let flags = (0..states).map(|q| finals.contains(&q) != (index % 11 == 0)).collect();
        let automaton = Automaton::acceptor(structure.unwrap(), flags).unwrap();
        if index % 13 == 0 { automaton.completed().unwrap() } else { automaton }
    })
}

/// Automata that search for a few words. Some have a transition redirected, or are wider than a word of bits.
fn searchers(max_states: usize) -> impl Iterator<Item = Automaton> {
    (0..60).map(move |index| {
        let rng = &mut stream(10, &[], index);
        let (letters, used) = [(3, 3), (5, 5), (9, 4), (70, 70)][index as usize % 4];
        let words: Vec<Vec<usize>> = (0..=max_states / 40)
            .map(|_| (0..rng.random_range(3..14)).map(|_| rng.random_range(0..used)).collect())
            .collect();
        let prefixes = words.iter().flat_map(|word| (0..=word.len()).map(|len| &word[..len]));
        let prefixes = Vec::from_iter(prefixes.collect::<std::collections::BTreeSet<_>>());
        let longest_suffix = |text: Vec<usize>| {
            (0..).find_map(|start| prefixes.binary_search(&&text[start..]).ok()).unwrap() as u32
        };
        let mut table: Vec<u32> = prefixes
            .iter()
            .flat_map(|prefix| {
                (0..letters).map(|letter| longest_suffix([prefix, &[letter][..]].concat()))
            })
            .collect();
        for _ in 0..index % 3 {
            let slot = rng.random_range(0..table.len());
            table[slot] = rng.random_range(0..prefixes.len() as u32);
        }
        let finals =
            prefixes.iter().map(|prefix| words.iter().any(|word| prefix.ends_with(word))).collect();
        Automaton::acceptor(
            TransitionStructure::from_table(prefixes.len(), letters, table).unwrap(),
            finals,
        )
        .unwrap()
    })
}

/// The shapes that reach the seeds: long cycles whose words repeat, with other letters that go back or skip.
fn deep(max_states: usize) -> impl Iterator<Item = Automaton> {
    (0..144).map(move |index| {
        let rng = &mut stream(11, &[], index);
        let period = rng.random_range(5..=max_states.max(5)) as u32;
        let states = period * [1, 2][index as usize % 2];
        let slope = rng.random_range(0.1..0.9);
        let is_marked = |q: u32| match index % 3 {
            0 => {
                (f64::from(q % period + 1) * slope) as u32 > (f64::from(q % period) * slope) as u32
            }
            1 => q % period == period / 2,
            _ => !q.is_multiple_of(period),
        };
        let second =
            |q: u32| [0, q, (q + 3) % states, (q + states - 1) % states][index as usize / 2 % 4];
        let (first_letter, second_letter) = [(0, 1), (1, 0), (17, 3)][index as usize / 8 % 3];
        let mut arcs: Vec<_> = (0..states)
            .flat_map(|q| [(q, first_letter, (q + 1) % states), (q, second_letter, second(q))])
            .collect();
        // Rare letters keep the rows sparse.
        arcs.extend(
            (0..states)
                .filter(|q| first_letter > 1 && q % period < 12)
                .map(|q| (q, 4 + q % period, q)),
        );
        let letters = first_letter.max(second_letter) as usize + 1;
        let structure =
            TransitionStructure::from_transitions(states as usize, letters, arcs).unwrap();
        let output = |q: u32| Output::new(if is_marked(q) { 1 + q % period % 2 } else { 0 });
        match index / 24 % 3 {
            0 => Automaton::acceptor(structure, (0..states).map(is_marked).collect()),
            1 => Automaton::moore(structure, (0..states).map(output).collect()),
            _ => {
                let outputs =
                    structure.transitions().map(|step| output(step.target.get())).collect();
                Automaton::mealy(structure, outputs)
            }
        }
        .unwrap()
    })
}

#[test]
fn a_seed_gives_equivalent_states_equal_prints_and_tells_most_others_apart() {
    use super::moore::seeds::{self, SeedOutcome};
    for doubles in [false, true] {
        let mut settled = 0;
        for automaton in deep(300).chain(structured(100)) {
            let classes = Minimizer::new().partition_after(&automaton, usize::MAX - 1);
            let classes = automata_core::raw::classes(&classes);
            let problem = super::problem::Problem::new(&automaton);
            let labels: Vec<u32> =
                (0..problem.size).map(|state| problem.start_class(state)).collect();
            let threads = crate::work::threads::Threads::new(false, 0);
            let outcome = match doubles {
                true => seeds::by_doubling(&problem, &labels, threads),
                false => seeds::bulk(&problem)
                    .and_then(|bulk| seeds::by_shortest_words(&problem, bulk, threads))
                    .map(SeedOutcome::Groups),
            };
            let fingerprints = match outcome {
                None => continue,
                Some(SeedOutcome::Fingerprints(fingerprints)) => fingerprints,
                Some(SeedOutcome::Groups(groups)) if groups.leaders().is_empty() => {
                    (0..problem.size as u64).collect()
                }
                Some(SeedOutcome::Groups(groups)) => {
                    groups.leaders().iter().map(|&q| q.into()).collect()
                }
            };
            let distinct =
                |pairs: Vec<(u32, u64)>| std::collections::BTreeSet::from_iter(pairs).len();
            let both = || classes.iter().copied().zip(fingerprints.iter().copied());
            let class_count = distinct(both().map(|pair| (pair.0, 0)).collect());
            assert_eq!(distinct(both().collect()), class_count);
            settled += usize::from(
                class_count > 50
                    && distinct(both().map(|pair| (0, pair.1)).collect()) == class_count,
            );
        }
        assert!(settled > 40, "{settled}");
    }
}

#[test]
fn shortest_words_are_not_sought_among_many_like_states_if_transitions_lead_back() {
    use super::moore::seeds;
    const STATES: u32 = 1000;
    let is_sought = |steps_back: u32, finals: &[u32]| {
        let row = |state: u32| [(state + 1).min(STATES - 1), state.saturating_sub(steps_back)];
        let table = (0..STATES).flat_map(row).collect();
        let structure = TransitionStructure::from_table(STATES as usize, 2, table).unwrap();
        let finals = (0..STATES).map(|state| finals.contains(&state)).collect();
        let counter = Automaton::acceptor(structure, finals).unwrap();
        let problem = super::problem::Problem::new(&counter);
        let threads = crate::work::threads::Threads::new(false, 0);
        seeds::by_shortest_words(&problem, seeds::bulk(&problem).unwrap(), threads).is_some()
    };
    assert!(is_sought(1, &[100, 999]));
    assert!(is_sought(0, &[100, 450, 999]));
    assert!(!is_sought(1, &[100, 450, 999]));
}

fn check(minimizer: Minimizer, max_states: usize) {
    let mut minimizer = minimizer.form(Form::Complete);
    let mut counting = minimizer.clone().algorithm(Algorithm::Moore);
    let mut uncounted = counting.clone().count_iterations(false);
    for automaton in automata(max_states).chain(
        structured(max_states / 4)
            .chain(searchers(max_states))
            .chain(deep(max_states / 3))
            .filter(|_| max_states > 9),
    ) {
        let [trim, other] = [Algorithm::Auto, Algorithm::Valmari].map(|algorithm| {
            minimizer.clone().algorithm(algorithm).form(Form::Trim).minimize(&automaton).unwrap()
        });
        assert_eq!(trim.automaton(), other.automaton());
        assert!(automaton.structure().states().all(|q| trim.state_of(q) == other.state_of(q)));
        let quick = uncounted.clone().form(Form::Trim).minimize(&automaton).unwrap();
        assert_eq!(quick.automaton(), other.automaton());
        // A partial machine with outputs has no complete form, which the textbook needs.
        if automaton.kind() != crate::Kind::Acceptor && !automaton.structure().is_complete() {
            continue;
        }
        let expected = PlainMoore::new().minimize(&automaton).unwrap();
        let quick = uncounted.minimize(&automaton).unwrap();
        assert_eq!(quick.automaton(), expected.automaton());
        assert!(automaton.structure().states().all(|q| quick.state_of(q) == expected.state_of(q)));
        assert!(quick.rounds().is_none() || quick.rounds() == expected.rounds());
        for found in
            [minimizer.minimize(&automaton).unwrap(), counting.minimize(&automaton).unwrap()]
        {
            assert_eq!(found.automaton(), expected.automaton());
            assert!(
                automaton.structure().states().all(|q| found.state_of(q) == expected.state_of(q))
            );
            if found.algorithm() == Algorithm::Moore {
                assert_eq!(found.rounds(), expected.rounds());
            }
        }
    }
}

#[test]
fn each_part_only_adds_speed() {
    check(Minimizer::new().parallel(false), 1500);
    for &part in Part::DETERMINISTIC {
        without(Some(part), || check(Minimizer::new().parallel(false), 120));
    }
}

#[test]
fn colliding_hashes_change_no_result() {
    for mask in [0, 3, 0x3f, 0x3ff] {
        HASH_MASK.set(mask);
        check(Minimizer::new().parallel(false), if mask < 4 { 150 } else { 600 });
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
