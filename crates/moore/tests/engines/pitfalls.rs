//! One file for each kind of fault that has been reported against other minimizers.

use automata_core::format::{self, Machine, ReadOptions};

use crate::check::check;

#[test]
fn known_pitfalls() {
    for (name, states, transitions) in [
        ("finite-partial", 5, 4),
        ("all-final-partial", 3, 3),
        ("all-final-loop", 1, 1),
        ("no-final", 1, 0),
        ("dead-versus-missing", 3, 3),
        ("unreachable-final", 1, 0),
        ("start-not-zero", 2, 2),
        ("nfa-two-ways", 3, 3),
    ] {
        let bytes =
            std::fs::read(format!("{}/tests/pitfalls/{name}.att", env!("CARGO_MANIFEST_DIR")))
                .unwrap();
        let small =
            match format::read(&bytes, &ReadOptions::default()).unwrap().documents[0].machine() {
                Machine::Deterministic(automaton) => check(automaton),
                Machine::Nondeterministic(nfa) => {
                    check(moore::determinize(nfa, 100).unwrap().automaton())
                }
            };
        assert_eq!(
            (small.state_count(), small.structure().transition_count()),
            (states, transitions),
            "{name}"
        );
    }
}
