use std::collections::HashSet;

use moore::{Automaton, Kind, Letter, Output, StateId};
use proptest::prelude::*;

use crate::properties::{any_automaton, seeded};

type Position = (Option<StateId>, Option<Output>);

fn step(automaton: &Automaton, (state, _): Position, letter: Letter) -> Position {
    let target = state.and_then(|state| automaton.structure().target(state, letter));
    (target, state.and_then(|state| automaton.transition_output(state, letter)))
}

fn observe(automaton: &Automaton, (state, emitted): Position) -> Option<Output> {
    match automaton.kind() {
        Kind::Acceptor => Some(state.map_or(Output::new(0), |state| automaton.output(state))),
        Kind::Moore => state.map(|state| automaton.output(state)),
        _ => emitted,
    }
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn a_counterexample_is_real_and_shortest(left in any_automaton(6, 2), right in any_automaton(6, 2), other_start in 0..18u32) {
        // A machine that is started from another state differs later than an unrelated one does.
        let restarted = left.structure().clone().with_initial(StateId::new(other_start % left.state_count() as u32)).unwrap();
        let finals = restarted.states().map(|q| left.is_final(q)).collect();
        let right = if other_start % 2 == 0 { Automaton::acceptor(restarted, finals).unwrap() } else { right };
        let found = moore::counterexample(&left, &right);
        prop_assert_eq!(found.is_ok(), left.kind() == right.kind());
        let Ok(found) = found else { return Ok(()) };

        let start = ((Some(left.structure().initial()), None), (Some(right.structure().initial()), None));
        let differ = |&(p, q): &(Position, Position)| observe(&left, p) != observe(&right, q);
        let advance = |(p, q), letter| (step(&left, p, letter), step(&right, q, letter));
let mut level = vec![start];
let mut seen = HashSet::from([start]);
let mut length = 0;
        while !level.is_empty() && !level.iter().any(differ) {
            let next = level.iter().flat_map(|&pair| [0, 1].map(|a| advance(pair, Letter::new(a))));
            level = next.filter(|&pair| seen.insert(pair)).collect();
            length += 1;
        }
        prop_assert_eq!(found.as_ref().map(Vec::len), (!level.is_empty()).then_some(length));
        prop_assert!(found.is_none_or(|word| differ(&word.into_iter().fold(start, advance))));
    }
}
