//! Constructors and the basic operations.

use automata_core::{
    Automaton, ErrorKind, Letter, Nfa, Output, Partition, StateId, TransitionStructure,
};

fn partial() -> Automaton {
    let structure = TransitionStructure::from_transitions(4, 2, [(3, 1, 0), (3, 0, 2), (1, 0, 3)]);
    let structure = structure.unwrap().with_initial(StateId::new(3)).unwrap();
    Automaton::acceptor(structure, vec![true, true, false, false]).unwrap()
}

#[test]
fn constructors_name_what_is_wrong() {
    let table = |n, k, table| TransitionStructure::from_table(n, k, table).unwrap_err().kind();
    assert_eq!(table(0, 2, vec![]), ErrorKind::NoStates);
    assert_eq!(table(1, 2, vec![0]), ErrorKind::WrongLength);
    assert_eq!(table(1, 2, vec![0, 1]), ErrorKind::OutOfRange);
    assert_eq!(table(1 << 30, 1 << 30, vec![]), ErrorKind::TooLarge);
    let triples =
        |list: [_; 2]| TransitionStructure::from_transitions(2, 1, list).unwrap_err().kind();
    assert_eq!(triples([(0, 0, 0), (0, 0, 1)]), ErrorKind::NotDeterministic);
    assert_eq!(triples([(0, 0, 0), (1, 1, 1)]), ErrorKind::OutOfRange);
    let short = Automaton::acceptor(partial().structure().clone(), vec![true]).unwrap_err();
    assert_eq!(short.to_string(), "expected 4 final flags, found 1");
    assert!(Nfa::new(1, 1).unwrap().add_initial(StateId::new(1)).is_err());
}

#[test]
fn a_structure_has_one_representation() {
    let listed = TransitionStructure::from_transitions(2, 1, [(1, 0, 0), (0, 0, 1), (1, 0, 0)]);
    assert_eq!(listed, TransitionStructure::from_table(2, 1, vec![1, 0]));
}

#[test]
fn the_accessible_part_is_numbered_breadth_first() {
    let expected = TransitionStructure::from_transitions(3, 2, [(0, 0, 1), (0, 1, 2)]).unwrap();
    assert!(expected.is_canonical() && !partial().structure().is_canonical());
    assert_eq!(
        partial().accessible(),
        Automaton::acceptor(expected, vec![false, false, true]).unwrap()
    );
}

#[test]
fn completion_adds_one_rejecting_sink() {
    let complete = partial().completed().unwrap();
    assert_eq!(complete.structure().run([1, 1, 0].map(Letter::new)), Some(StateId::new(4)));
    assert!(complete.accepts([Letter::new(1)]) && !complete.is_final(StateId::new(4)));
    assert_eq!(complete.completed().unwrap(), complete);
    let machine = Automaton::moore(partial().structure().clone(), vec![Output::new(0); 4]).unwrap();
    assert_eq!(machine.completed().unwrap_err().kind(), ErrorKind::NoSink);
}

#[test]
fn a_quotient_needs_a_congruence() {
    let cycle = TransitionStructure::from_table(4, 1, vec![1, 2, 3, 0]).unwrap();
    let even = Automaton::acceptor(cycle, vec![true, false, true, false]).unwrap();
    assert_eq!(even.quotient(&Partition::from_keys([0, 1, 0, 1])).unwrap().state_count(), 2);
    for keys in [[0, 0, 0, 0], [0, 1, 0, 2]] {
        let error = even.quotient(&Partition::from_keys(keys)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::NotCongruence);
    }
}
