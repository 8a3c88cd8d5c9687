use automata_gen::{Enumeration, FinalStates, stream};
use moore::plain::PlainMoore;
use moore::{Algorithm, Automaton, FinalSetCounter, Form, Minimizer, TransitionStructure};
use rand::RngExt;

use crate::check::check;

fn acceptor(letters: usize, finals: &[u8], transitions: &[(u32, u32, u32)]) -> Automaton {
    let structure =
        TransitionStructure::from_transitions(finals.len(), letters, transitions.iter().copied());
    Automaton::acceptor(structure.unwrap(), finals.iter().map(|&flag| flag == 1).collect()).unwrap()
}

fn size(automaton: &Automaton) -> (usize, usize) {
    (automaton.state_count(), automaton.structure().transition_count())
}

#[test]
fn degenerate_automata() {
    let swap = [(0, 0, 1), (1, 0, 0)];
    for (name, input, expected) in [
        ("empty language", acceptor(1, &[0, 0], &swap), (1, 0)),
        ("full language", acceptor(1, &[1, 1], &swap), (1, 1)),
        ("one state", acceptor(1, &[1], &[(0, 0, 0)]), (1, 1)),
        ("no letters", acceptor(0, &[1, 0], &[]), (1, 0)),
        ("no letters, rejecting", acceptor(0, &[0], &[]), (1, 0)),
        ("no transitions", acceptor(3, &[1, 0], &[]), (1, 0)),
        ("unreachable final", acceptor(1, &[0, 0, 1], &swap), (1, 0)),
        ("partial only where unreachable", acceptor(1, &[1, 0, 0], &swap), (2, 2)),
        ("dead cycle", acceptor(1, &[1, 0, 0], &[(0, 0, 1), (1, 0, 2), (2, 0, 1)]), (1, 0)),
        ("mostly unused letters", acceptor(900, &[0, 1, 1], &[(0, 5, 1), (0, 899, 2)]), (2, 2)),
    ] {
        assert_eq!(size(&check(&input)), expected, "{name}");
    }
}

#[test]
fn every_two_letter_automaton_of_up_to_four_states() {
    let mut plain = PlainMoore::new();
    let mut tuned = Minimizer::new();
    let census: [(&[u64], u64); 4] = [
        (&[2], 2),
        (&[24, 24], 24),
        (&[432, 268, 1028], 1028),
        (&[10496, 4636, 40918, 27918], 56014),
    ];
    for (n, (expected, expected_minimal)) in (1..).zip(census) {
        let all = Enumeration::new(n, 2).unwrap();
        let mut counter = FinalSetCounter::new(n, 2).unwrap();
        let mut histogram = vec![0; n];
        for part in 0..all.part_count() {
            all.for_each(part, |table| {
                counter.add(table, 0..1, 1);
                let structure = TransitionStructure::from_table(n, 2, table.to_vec()).unwrap();
                for set in 0..1 << n {
                    let input = Automaton::acceptor(
                        structure.clone(),
                        (0..n).map(|q| set >> q & 1 == 1).collect(),
                    )
                    .unwrap();
                    let slow = plain.minimize(&input).unwrap();
                    let fast = tuned.minimize(&input).unwrap();
                    assert_eq!(
                        (slow.automaton(), slow.rounds()),
                        (fast.automaton(), fast.rounds())
                    );
                    assert!(structure.states().all(|q| slow.state_of(q) == fast.state_of(q)));
                    histogram[fast.rounds().unwrap().iterations()] += 1;
                }
            });
        }
        assert_eq!(
            (&histogram[..], counter.histogram(), counter.minimal_count()),
            (expected, expected, expected_minimal)
        );
    }
}

#[test]
fn the_kernel_matches_plain_moore_at_every_lane_width() {
    for (n, k) in (1..=10).chain([14, 15]).flat_map(|n| [1, 2, 3, 5].map(|k| (n, k))) {
        let structure =
            automata_gen::Family::Uniform.structure(n, k, &mut stream(5, &[], n as u64)).unwrap();
        let table: Vec<u32> = structure.transitions().map(|t| t.target.get()).collect();
        let mut histogram = vec![0; n];
        let mut minimal = 0;
        let mut plain = PlainMoore::new();
        for set in 0..1 << n {
            let input =
                Automaton::acceptor(structure.clone(), (0..n).map(|q| set >> q & 1 == 1).collect());
            let rounds = plain.rounds(&input.unwrap()).unwrap();
            histogram[rounds.iterations()] += 3;
            minimal += 3 * u64::from(rounds.is_minimal());
        }
        let mut counter = FinalSetCounter::new(n, k).unwrap();
        for batch in 0..counter.batch_count() {
            counter.add(&table, batch..batch + 1, 3);
        }
        assert_eq!(
            (counter.histogram(), counter.minimal_count()),
            (&histogram[..], minimal),
            "{n} {k}"
        );
    }
}

#[test]
fn a_chain_of_ten_million_states() {
    let n = 10_000_000;
    let chain =
        TransitionStructure::from_transitions(n, 1, (1..n as u32).map(|q| (q - 1, 0, q))).unwrap();
    let word = Automaton::acceptor(chain, (0..n).map(|q| q == n - 1).collect()).unwrap();
    for algorithm in [Algorithm::Auto, Algorithm::Moore, Algorithm::Hopcroft, Algorithm::Valmari] {
        let result = Minimizer::new().algorithm(algorithm).minimize(&word).unwrap();
        assert!(result.automaton() == &word, "{algorithm}");
        assert_eq!(
            result.rounds().map(|rounds| rounds.iterations()),
            (algorithm == Algorithm::Moore).then_some(n)
        );
    }
    let complete = word.completed().unwrap();
    assert!(Minimizer::new().form(Form::Trim).minimize(&complete).unwrap().automaton() == &word);
    assert_eq!(moore::separating_word(&word, 0.into(), 1.into()).unwrap().len(), n - 2);
}

#[test]
fn a_million_states_over_fifty_thousand_letters() {
    let n = 1_000_000;
    let rng = &mut stream(6, &[], 0);
    let arcs = (0..3 * n)
        .map(|i| (i / 3, rng.random_range(0..16_666) * 3 + i % 3, rng.random_range(0..n)));
    let structure = TransitionStructure::from_transitions(n as usize, 50_000, arcs).unwrap();
    let input = FinalStates::UNIFORM.apply(structure, rng);
    let small = moore::minimize(&input);
    assert_eq!(moore::counterexample(&input, &small), Ok(None));
    assert!(
        Minimizer::new().algorithm(Algorithm::Valmari).minimize(&input).unwrap().automaton()
            == &small
    );
    assert!(
        Minimizer::new()
            .form(Form::Complete)
            .minimize(&input)
            .unwrap_err()
            .to_string()
            .contains("limit")
    );
}

/// Each shape takes its own gear, at the thresholds that users get.
#[test]
fn structured_shapes_match_plain_moore() {
    let table = |letters: u32,
                 states: u32,
                 target: &dyn Fn(u32, u32) -> u32,
                 is_final: &dyn Fn(u32) -> bool| {
        let table =
            (0..states * letters).map(|slot| target(slot / letters, slot % letters)).collect();
        let structure = TransitionStructure::from_table(states as usize, letters as usize, table);
        Automaton::acceptor(structure.unwrap(), (0..states).map(is_final).collect()).unwrap()
    };
    let divisible = table(2, 3001, &|q, a| (2 * q + a) % 3001, &|q| q == 0);
    assert_eq!(check(&divisible).state_count(), 3001);
    let grid =
        table(2, 1600, &|q, a| [(q + 40) % 1600, q - q % 40 + (q + 1) % 40][a as usize], &|q| {
            q == 0 || q == 20
        });
    assert_eq!(check(&grid).state_count(), 800);
    let thue_morse = table(1, 2048, &|q, _| (q + 1) % 2048, &|q| q.count_ones() % 2 == 1);
    assert_eq!(check(&thue_morse).state_count(), 2048);
    // All words of 10 letters, any number of times.
    let repeated = table(2, 2047, &|q, a| if q < 1023 { 2 * q + 1 + a } else { 0 }, &|q| q >= 1023);
    assert_eq!(check(&repeated).state_count(), 11);
}
