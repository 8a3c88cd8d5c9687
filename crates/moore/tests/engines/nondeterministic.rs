use std::collections::BTreeSet;

use moore::{Algorithm, Letter, Minimizer, Nfa, Output, StateId};
use proptest::prelude::*;

use crate::check::check;
use crate::properties::seeded;

/// The least token of the final states that a word reaches, by direct simulation.
fn simulate(nfa: &Nfa, word: &[Letter]) -> Output {
    let step = |set: &BTreeSet<StateId>, read: Option<Letter>| -> BTreeSet<StateId> {
        nfa.transitions()
            .iter()
            .filter(|(p, a, _)| set.contains(p) && *a == read)
            .map(|t| t.2)
            .collect()
    };
    let close = |set| (0..nfa.state_count()).fold(set, |set, _| &step(&set, None) | &set);
    let start = close(nfa.initial_states().iter().copied().collect());
    let end = word.iter().fold(start, |set, &letter| close(step(&set, Some(letter))));
    end.iter().map(|&q| nfa.output(q)).filter(|output| output.get() != 0).min().unwrap_or_default()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn determinization_keeps_the_language(
        arcs in prop::collection::vec((0..6u32, 0..3u32, 0..6u32), 0..16),
        initial in prop::collection::vec(0..6u32, 0..3),
        finals in prop::collection::vec((0..6u32, prop_oneof![4 => Just(1u32), 1 => 2..4u32]), 0..3),
    ) {
        let mut nfa = Nfa::new(6, 2).unwrap();
        for (p, a, q) in arcs {
            nfa.add_transition(p.into(), (a < 2).then_some(a.into()), q.into()).unwrap();
        }
        for q in initial.into_iter() {
nfa.add_initial(q.into()).unwrap();
}
        for (q, token) in finals.into_iter() {
nfa.set_output(q.into(), token.into()).unwrap();
}

        let small = check(moore::determinize(&nfa, 64).unwrap().automaton());
        for code in 1..64u32 {
            let word: Vec<Letter> = (0..code.ilog2()).map(|i| Letter::new(code >> i & 1)).collect();
            let found = small.structure().run(word.iter().copied()).map(|q| small.output(q));
            prop_assert_eq!(found.unwrap_or_default(), simulate(&nfa, &word));
        }
        for algorithm in [Algorithm::Auto, Algorithm::Brzozowski] {
            prop_assert_eq!(&Minimizer::new().algorithm(algorithm).minimize_nfa(&nfa).unwrap(), &small);
        }
    }
}

#[test]
fn the_state_limit_is_exact_and_can_be_raised() {
    // The 10th letter from the end is letter 0: 2¹⁰ states.
    let mut nfa = Nfa::new(11, 2).unwrap();
    let later = (1..10).flat_map(|q| [(q, 0, q + 1), (q, 1, q + 1)]);
    for (p, a, q) in [(0, 0, 0), (0, 1, 0), (0, 0, 1)].into_iter().chain(later) {
        nfa.add_transition(StateId::new(p), Some(Letter::new(a)), StateId::new(q)).unwrap();
    }
    nfa.add_initial(0.into()).unwrap();
    nfa.add_final(10.into()).unwrap();
    for algorithm in [Algorithm::Auto, Algorithm::Brzozowski] {
        let run =
            |limit| Minimizer::new().algorithm(algorithm).state_limit(limit).minimize_nfa(&nfa);
        let error = run(1023).unwrap_err();
        assert_eq!(error.state_limit(), Some(1023));
        assert!(error.to_string().contains("limit of 1023 states; raise it"));
        assert_eq!(run(1024).unwrap().state_count(), 1024);
    }
}
