//! One automaton, for the words that end in `ab`, as different people might write it.

use moore::format::{ReadOptions, Role};
use moore::{Comparison, NamedAutomaton};

/// Its transitions, each in a notation in which `P`, `A` and `Q` stand for the parts.
fn moves(notation: &str, prefix: &str) -> String {
    let all = [(0, "a", 1), (0, "b", 0), (1, "a", 1), (1, "b", 2), (2, "a", 1), (2, "b", 0)];
    let write = |(source, letter, target)| {
        let line = notation.replace('A', letter).replace('P', &format!("{prefix}{source}"));
        line.replace('Q', &format!("{prefix}{target}"))
    };
    all.map(write).concat()
}

fn is_right(automaton: &NamedAutomaton) -> bool {
    let expected = NamedAutomaton::from_regex("(a|b)*ab").unwrap();
    automaton.compare(&expected) == Ok(Comparison::Equivalent)
}

#[test]
fn the_five_parts_are_read_as_people_type_them() {
    let arrows = moves("P, A -> Q\n", "q");
    let rows = "q0 q1 q0\nq1 q1 q2\nq2 q1 q0\n";
    let table = "| δ | a | b |\n|--|--|--|\n| q0 | q1 | q0 |\n| q1 | q1 | q2 |\n| q2 | q1 | q0 |\n";
    for text in [
        format!("start: q0 // the first\nfinal: q2 # not q1\n{arrows}"),
        format!("States: q0, q1, q2.\nStart state: q0.\nFinal states: q2.\nTransitions:\n{arrows}"),
        format!("```yaml\nstart: q0\nfinal: q2\ntransitions:\n{arrows}```\n"),
        format!("start q0\nfinal q2\n{}", moves("transition P A Q\n", "q")),
        format!("states q0 q1 q2\ninput_symbols a b\ninitial q0\nfinal q2\n{}", moves("P Q A\n", "q")),
        format!("DFA\nstates 3\ninitial 0\nfinal 2\n{}", moves("P A Q\n", "")),
        format!("alphabet: ab\nstates: ->q0 q1 *q2\ntransitions: {}\n", moves("P,A,Q; ", "q")),
        format!("states: 3\nsymbols: 2\nstart: 0\nfinal: 2\ntransitions: 6\n{}", moves("P A Q\n", "")),
        format!("Number of final states:\n1\nFinal states: 2\nStart: 0\n{}", moves("P A Q\n", "")),
        format!("alpha=[a,b]\ninit.st=[q0]\nfin.st=[q2]\ntrans=[{}]\n", moves("P>A>Q,", "q")),
        format!("Zustände: q0, q1, q2\nStartzustand: q0\nEndzustände: q2\nÜbergänge:\n{arrows}"),
        format!("alfabeto:a,b\ninicial:q0\nfinais:q2\ntransicoes\n{}", moves("P,Q,A\n", "q")),
        format!(":initial:\nq0\n:accept:\nq2\n:transitions:\n{}", moves("P, A > Q\n", "q")),
        format!("- Q = {{q0, q1, q2}}\n- start: q0\n- F = {{q2}}\n\n{table}"),
        format!("alphabet: a b\nstart: q0\nfinal: q2\ntransitions:\n{rows}"),
        format!("q0 q1 q2\na b\nq0\nq2\n{rows}"),
        format!("start: q0\nfinal: q2\ntransitions:\nfrom input to\n{}", moves("P A Q\n", "q")),
"start: p\nfinal: r\np, a -> p | q\np, b -> p\nq, a -> -\nq, b -> r\n".to_owned(),
format!("a,b\nq0,q1,q2\nq0\nq2\n{arrows}"),
        "Initial State: {1}\nFinal States: {3}\nTotal States: 3\nState a b\n1 {2} {1}\n2 {2} {3}\n3 {2} {1}\n".to_owned(),
        "State,Next state for a,Next state for b\n->q0,q1,q0\nq1,q1,q2\n*q2,q1,q0\n".to_owned(),
    ] {
        let read = NamedAutomaton::parse(&text).unwrap_or_else(|error| panic!("{error}\n{text}"));
        assert!(is_right(&read), "{text}");
    }
}

#[test]
fn headings_are_found_between_long_lists() {
    let count = 500;
    let states: String = (0..count).map(|state| format!("q{state}\n")).collect();
    let step = |state| format!("q{state},a,q{}\n", (state + 1) % count);
    let cycle: String = (0..count).map(step).collect();
    for [list, start, finals, moves] in [
        ["[states]", "[start]", "[final]", "[transitions]"],
        ["States:", "Start:", "Final:", "Transitions:"],
        ["#states", "#initial", "#accepting", "#transitions"],
    ] {
        let text = format!("{list}\n{states}{start}\nq0\n{finals}\nq0\n{moves}\n{cycle}");
        let read = NamedAutomaton::parse(&text).unwrap_or_else(|error| panic!("{list}: {error}"));
        let expected = NamedAutomaton::from_regex("(a{500})*").unwrap();
        assert_eq!(read.compare(&expected), Ok(Comparison::Equivalent), "{list}");
    }
}

#[test]
fn what_the_file_does_not_confirm_is_refused_with_its_cause() {
    let arrows = moves("P, A -> Q\n", "q");
    let matrix = r#""alphabet": ["a", "b"], "start": 0, "delta": [[1, 0], [1, 2], [1, 0]]"#;
    for (text, cause) in [
        (format!("start: q0\nnon-final: q0, q1\n{arrows}"), "nothing that marks the final states"),
        (format!(r#"{{{matrix}, "rejecting": [0, 1]}}"#), "nothing that marks the final states"),
        (format!(r#"{{{matrix}, "final": [0, 0, 1]}}"#), "a 0 or a 1 for each state"),
        (format!("start: q0\nfinal: q2\nnumber of final states: 2\n{arrows}"), "says 2, but 1"),
        (format!("start: q0\nfinal: q2\n{}", moves("P -<A>-> Q\n", "q")), "would be a letter"),
        (
            format!("start: q0\nfinal: q2\n{}", moves("P with A -> Q\n", "q")),
            "expected a transition",
        ),
        (format!("q0\nq2\n{}", moves("P A Q\n", "q")), "line 3: transitions start here"),
        (format!("q0\n{arrows}q2\n"), "seem to be source,letter->target"),
        (format!("{arrows}q2\n"), "seem to be source,letter->target"),
        (format!("0\n2\n{}", moves("P A Q\n", "")), "line 3: transitions start here"),
        (format!("0\n2\n{}", moves("P Q A\n", "")), "several lines stand before"),
        (format!("start: q0\nfinal: Q2\n{arrows}"), "no transition has it"),
        (format!("start: q0\nfinal: all but q0, q1\n{arrows}"), "no transition has it"),
        (format!("start: q0\nfinal: q2\n{}", moves("P, Q -> A\n", "q")), "seems to be a letter"),
        (format!("start: q0\nfinal: q2\n{arrows}q2, a|b -> q2\n"), "several letters"),
        (
            r#"{"start": "p", "final": ["q"], "delta": {"p": {"a": "p,q"}}}"#.to_owned(),
            "several targets",
        ),
        ("state,0,1\n->p,pq,p\nq,-,r\n*r,-,-\n".to_owned(), "has no row"),
        ("state,a\n->p,q\nq,p\nfinal,q\n".to_owned(), "no state is marked as final"),
        ("state,a\n->p,q*\nq,p\n".to_owned(), "no state is marked as final"),
        ("state,a\nq1,q0\n*q0,q1\n".to_owned(), "is not the first"),
        (format!("3 6 0\n{}2\n", moves("P Q A\n", "")), "seems to count"),
        ("3\n2\n1 0\n1 2\n1 0\n0\n2\n".to_owned(), "have no transition"),
        (
            "alphabet: 0 1\nstart: 0\nfinal: 2\ntransitions:\n0 1 0\n1 1 2\n2 1 0\n".to_owned(),
            "a transition, or a state's row",
        ),
        (
            "| | a | b |\n|-|-|-|\n| → p | q | p |\n| q | q | r |\n| **r** | q | p |\n".to_owned(),
            "no state is marked as final",
        ),
    ] {
        let message = NamedAutomaton::parse(&text).expect_err(&text).to_string();
        assert!(message.contains(cause) && message.contains("The plain form"), "{message}\n{text}");
    }
}

#[test]
fn an_option_settles_the_order_of_a_transitions_parts() {
    let numbers = moves("P Q A\n", "").replace('a', "0").replace('b', "1");
    let text = format!("start: 0\nfinal: 2\ntransitions:\n{numbers}");
    let message = NamedAutomaton::parse(&text).unwrap_err().to_string();
    assert!(message.contains(r#"field("3", Role::Letter)"#), "{message}");
    let read = NamedAutomaton::parse_with(&text, &ReadOptions::new().field("3", Role::Letter));
    let expected = NamedAutomaton::from_regex("(0|1)*01").unwrap();
    assert_eq!(read.unwrap().compare(&expected), Ok(Comparison::Equivalent));
}

#[test]
fn an_option_is_offered_only_if_the_file_is_then_read() {
    let offers = |text: &str| NamedAutomaton::parse(text).unwrap_err().message().advice().count();
    let head = "states: p q\nalphabet: a\nstart: p\nfinal: q\np, a -> q\n";
    assert_eq!(offers(&format!("{head}q, e -> p\n")), 1);
    assert_eq!(offers(&format!("{head}q, e -> p\nq, c -> q\n")), 0);
    // Every line of this is the name of a state, to the reader of BA files.
    assert_eq!(offers("start: p\nfinal: q\np: 0 -> q, 1 -> p\n"), 0);
}
