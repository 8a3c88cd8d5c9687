//! Machines in the caller's own types, ranges and keys, against the textbook.

use std::time::Duration;

use automata_gen::stream;
use moore::{
    Automaton, ErrorKind, Letter, Minimizer, Nfa, Partition, RangeNfa, StateId,
    TransitionStructure, language_key,
};
use rand::{Rng, RngExt};

/// Each state's (target, output) on two letters.
fn table(rng: &mut impl Rng) -> Vec<[Option<(usize, u8)>; 2]> {
    let states = rng.random_range(1..40);
    let present = [1.0, 0.8][rng.random_range(0..2)];
    let mut step = |_| {
        rng.random_bool(present)
            .then(|| (rng.random_range(0..states), u8::from(rng.random_ratio(1, 8))))
    };
    (0..states).map(|_| [0, 1].map(&mut step)).collect()
}

/// Moore's algorithm, with as many rounds as there are states.
fn textbook(rows: &[[Option<(usize, u8)>; 2]], outputs: &[bool]) -> Partition {
    let mut partition = Partition::from_keys(outputs);
    for _ in rows {
        let class = |state: usize| partition.class_of(StateId::new(state as u32));
        let key = |state: usize| {
            (
                class(state),
                rows[state].map(|step| step.map(|(target, output)| (class(target), output))),
            )
        };
        partition = Partition::from_keys((0..rows.len()).map(key));
    }
    partition
}

#[test]
fn explored_machines_merge_as_the_textbook_does() {
    for seed in 0..600 {
        let rng = &mut stream(seed, &[], 0);
        let mealy = table(rng);
        let outputs: Vec<bool> = mealy.iter().map(|_| rng.random_ratio(1, 6)).collect();
        let starts = [0, mealy.len() / 2, 0];
        let silent: Vec<_> = mealy.iter().map(|row| row.map(|step| Some((step?.0, 0)))).collect();
        let mut is_live = outputs.clone();
        for state in (0..mealy.len()).cycle().take(mealy.len().pow(2)) {
            is_live[state] |= mealy[state].iter().flatten().any(|step| is_live[step.0]);
        }
        let trim: Vec<_> =
            silent.iter().map(|row| row.map(|step| step.filter(|step| is_live[step.0]))).collect();

        let whole =
            moore::explore(starts, 0..2usize, |&p, &a| Some(mealy[p][a]?.0), |&p| outputs[p])
                .unwrap();
        let trimmed = whole.clone().without_dead_states(|&accepts| accepts);
        let emitting = moore::explore_mealy(starts, 0..2usize, |&p, &a| mealy[p][a]).unwrap();
        let reached: Vec<usize> =
            whole.states().flat_map(|state| whole.members(state).copied()).collect();
        assert!(starts.iter().all(|start| reached.contains(start)));
        let expected = [
            textbook(&silent, &outputs),
            textbook(&trim, &outputs),
            textbook(&mealy, &vec![false; mealy.len()]),
        ];
        for &p in &reached {
            let images = |state| {
                [whole.state_of(&state), trimmed.state_of(&state), emitting.state_of(&state)]
            };
            let [own, kept, emits] = images(p);
            assert_eq!((whole.output(own.unwrap()), kept.is_some()), (&outputs[p], is_live[p]));
            assert!(kept.is_none_or(|kept| trimmed.members(kept).any(|&member| member == p)));
            for (a, step) in mealy[p].iter().enumerate() {
                let targets = step.map_or([None; 3], |step| images(step.0));
                assert_eq!(whole.next(own.unwrap(), &a), targets[0]);
                assert_eq!(kept.and_then(|kept| trimmed.next(kept, &a)), targets[1]);
                assert_eq!(emitting.next(emits.unwrap(), &a), targets[2]);
                assert_eq!(
                    emitting.transition_output(emits.unwrap(), &a).copied(),
                    step.map(|step| step.1)
                );
            }
            for (&q, (index, partition)) in
                reached.iter().flat_map(|q| std::iter::repeat(q).zip(expected.iter().enumerate()))
            {
                let [x, y] = [p, q].map(|state| partition.class_of(StateId::new(state as u32)));
                let is_dropped = index == 1 && !(is_live[p] && is_live[q]);
                assert!(
                    is_dropped || (x == y) == (images(p)[index] == images(q)[index]),
                    "seed {seed}"
                );
            }
        }
    }
}

#[test]
fn an_endless_space_is_stopped_at_each_limit() {
    let count = |mut minimizer: Minimizer| {
        minimizer.explore([0u64], [()], |n, ()| Some(n + 1), |_| ()).unwrap_err()
    };
    let errors = [
        count(Minimizer::new()),
        count(Minimizer::new().state_limit(100)),
        count(Minimizer::new().memory_limit(1 << 20)),
        count(Minimizer::new().state_limit(1 << 30).timeout(Duration::from_millis(5))),
        Minimizer::new()
            .memory_limit(1 << 20)
            .explore([String::new()], ["a"], |text, a| Some(format!("{text}{a}")), |_| ())
            .unwrap_err(),
    ];
    assert!(errors.iter().all(|error| error.kind() == ErrorKind::Stopped), "{errors:?}");
    assert_eq!((errors[1].state_limit(), errors[4].memory_limit()), (Some(100), Some(1 << 20)));
    let no_start = moore::explore([0u8; 0], [()], |_, ()| None, |_| ());
    assert_eq!(no_start.unwrap_err().kind(), ErrorKind::Invalid);
}

#[test]
fn ranges_mean_what_their_symbols_do() {
    for seed in 0..300 {
        let rng = &mut stream(seed, &[], 0);
        let mut ranged = RangeNfa::new();
        let mut plain = Nfa::new(1, 9).unwrap();
        let mut states = vec![ranged.add_state().unwrap()];
        for _ in 0..4 {
            states.push(ranged.add_state().unwrap());
            assert_eq!(Some(&plain.add_state().unwrap()), states.last());
        }
        ranged.add_initial(states[0]).unwrap();
        plain.add_initial(states[0]).unwrap();
        ranged.add_final(states[1]).unwrap();
        plain.add_final(states[1]).unwrap();
        ranged.add_epsilon(states[2], states[3]).unwrap();
        plain.add_transition(states[2], None, states[3]).unwrap();
        for _ in 0..14 {
            let [source, target] = [(); 2].map(|()| states[rng.random_range(0..5)]);
            let symbols = rng.random_range(0..9u32)..=rng.random_range(0..9);
            ranged.add_range(source, symbols.clone(), target).unwrap();
            for symbol in symbols {
                plain.add_transition(source, Some(Letter::new(symbol)), target).unwrap();
            }
        }
        let dfa = ranged.minimize().unwrap();
        assert_eq!(
            dfa.automaton().state_count(),
            Minimizer::new().minimize_nfa(&plain).unwrap().state_count()
        );
        for word in
            (0..200).map(|index| Vec::from_iter((0..index % 5).map(|_| rng.random_range(0..10u32))))
        {
            assert_eq!(
                dfa.accepts(word.clone()),
                plain.accepts(word.into_iter().map(Letter::new)),
                "seed {seed}"
            );
        }
        assert!(
            dfa.ranges().all(|(symbols, letter)| dfa.letter_of(*symbols.end()) == Some(letter))
        );
        assert!(ranged.add_final(StateId::new(5)).is_err());
    }
}

#[test]
fn keys_are_equal_exactly_when_languages_are_and_any_stable_partition_has_a_quotient() {
    let random = |seed: u64| {
        let rng = &mut stream(seed, &[], 0);
        let letters = rng.random_range(1..3);
        let arcs: Vec<_> = (0..3 * letters)
            .filter_map(|slot| {
                let target = rng.random_range(0..3);
                rng.random_ratio(3, 4).then_some((slot / letters, slot % letters, target))
            })
            .collect();
        let structure = TransitionStructure::from_transitions(3, letters as usize, arcs).unwrap();
        Automaton::acceptor(structure, (0..3).map(|_| rng.random_ratio(1, 3)).collect()).unwrap()
    };
    let automata: Vec<Automaton> = (0..150).map(random).collect();
    for left in &automata {
        let quotient = left.quotient(&Minimizer::new().partition_after(left, usize::MAX)).unwrap();
        assert_eq!(language_key(&quotient), language_key(left));
        for right in &automata {
            assert_eq!(
                language_key(left) == language_key(right),
                moore::counterexample(left, right).unwrap().is_none()
            );
        }
    }
    let structure =
        TransitionStructure::from_transitions(4, 2, [(0, 0, 2), (1, 0, 2), (1, 1, 3)]).unwrap();
    let partial = Automaton::acceptor(structure, vec![false, false, true, false]).unwrap();
    assert_eq!(
        partial.quotient(&Minimizer::new().partition_after(&partial, 9)).unwrap().state_count(),
        3
    );
    assert!(partial.quotient(&Partition::from_keys([0, 1, 2, 0])).is_err());
}

#[test]
fn a_mealy_machine_takes_its_edges_in_any_order() {
    let edges = [(1, 1, 9, 0), (0, 1, 8, 1), (0, 0, 7, 0), (0, 1, 8, 1)];
    let machine = Automaton::mealy_from_transitions(2, 2, edges).unwrap();
    for (source, letter, output, _) in edges {
        assert_eq!(
            machine.transition_output(source.into(), letter.into()).map(u32::from),
            Some(output)
        );
    }
    let twice = Automaton::mealy_from_transitions(1, 1, [(0, 0, 1, 0), (0, 0, 2, 0)]);
    assert_eq!(twice.unwrap_err().kind(), moore::BuildErrorKind::NotDeterministic);
}
