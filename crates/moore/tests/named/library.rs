//! Building, loading and saving by name, and what a file's format means to a comparison.

use moore::{Comparison, NamedAutomaton};

fn parsed(text: &str) -> NamedAutomaton {
    NamedAutomaton::parse(text).unwrap()
}

#[test]
fn machines_keep_their_names() {
    let light =
        NamedAutomaton::moore().initial("a").output("a", "on").output("b", "off").output("c", "on");
    let light = light
        .transition("a", "tick", "b")
        .transition("b", "tick", "c")
        .transition("c", "tick", "b");
    let small = light.build().unwrap().minimize_with_names().unwrap();
    assert_eq!(small.initial_states(), ["{a,c}"]);
    assert_eq!(small.output("b").unwrap(), "off");
    assert_eq!(small.run(["tick", "tick"]).unwrap().outputs(), ["on", "off", "on"]);

    let echo = NamedAutomaton::mealy()
        .initial("p")
        .transition_with_output("p", "x", "q", "y")
        .transition_with_output("q", "x", "p", "y");
    let small = echo.build().unwrap().minimize_with_names().unwrap();
    let all: Vec<_> = small
        .transitions()
        .map(|t| format!("{} {} {} {}", t.source, t.letter, t.target, t.output.unwrap()))
        .collect();
    assert_eq!(all, ["{p,q} x {p,q} y"]);
}

#[test]
fn a_builder_says_what_is_wrong() {
    for (builder, cause) in [
        (NamedAutomaton::acceptor().accepting("p"), "initial"),
        (NamedAutomaton::mealy().initial("p").accepting("p"), "`accepting`"),
        (NamedAutomaton::moore().initial("p"), "output"),
        (
            NamedAutomaton::mealy()
                .initial("p")
                .transition_with_output("p", "x", "p", "0")
                .transition_with_output("p", "x", "q", "0"),
            "not deterministic",
        ),
    ] {
        let error = builder.build().unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn saved_files_load_again() {
    let folder = tempfile::tempdir().unwrap();
    let original = NamedAutomaton::from_regex("(a|b)*abb").unwrap();
    for name in ["x.dot", "x.csv", "x.md", "x.jff", "x.ba", "x.json.gz", "x"] {
        let path = folder.path().join(name);
        original.minimize().unwrap().save(&path).unwrap();
        assert_eq!(
            NamedAutomaton::load(&path).unwrap().compare(&original).unwrap(),
            Comparison::Equivalent
        );
    }
    assert!(original.save(folder.path().join("x.png")).is_err());
    assert!(
        NamedAutomaton::load(folder.path().join("x.png"))
            .unwrap_err()
            .to_string()
            .contains("x.png")
    );
}

#[test]
fn transducers_differ_only_on_an_input_that_shows_it() {
    let compare = |x, y| parsed(x).compare(&parsed(y)).unwrap();
    let different = |x, y| match compare(x, y) {
        Comparison::Different(difference) => difference.word.letters().concat(),
        other => panic!("{other:?}"),
    };
    let early = "0 1 a x\n1 2 b @0@\n2\n";
    let late = "0 1 a @0@\n1 2 b x\n2\n";
    assert_eq!(compare(early, early), Comparison::Equivalent);
    assert_eq!(compare(early, late), Comparison::Equivalent);
    assert_eq!(different(early, "0 1 a @0@\n1 2 b y\n2\n"), "ab");
    assert_eq!(
        compare("0 1 a a 1\n1 2 b b\n2\n", "0 1 a a\n1 2 b b 1\n2\n"),
        Comparison::Equivalent
    );
    assert_eq!(different("0 1 a a 1\n1 2 b b\n2\n", "0 1 a a\n1 2 b b 2\n2\n"), "ab");
}

#[test]
fn a_walnut_file_stays_right_as_a_sequence() {
    let sequence = parsed("msd_2\n0 1\n0 -> 1\n1 0\n0 -> 2\n2 0\n0 -> 2\n");
    let trimmed = parsed("msd_2\n0 1\n");
    let small = sequence.minimize().unwrap();
    assert_eq!(
        (small.state_count(), small.compare(&sequence).unwrap()),
        (2, Comparison::Equivalent)
    );
    assert!(matches!(sequence.compare(&trimmed).unwrap(), Comparison::EquivalentAsAcceptors(_)));
}

#[test]
fn formulas_are_compared_by_their_valuations() {
    let bits = |labels: &[&str]| {
        parsed(&format!(
            "@NFA-bits\n%Initial q0\n%Final q1\n{}",
            String::from_iter(labels.iter().map(|label| format!("q0 {label} q1\n")))
        ))
    };
    let either = bits(&["(a1 | a2)"]);
    let split = bits(&["(a1 & a3)", "(a1 & !a3)", "a2"]);
    let both = bits(&["(a1 & a2)"]);
    assert_eq!(either.compare(&split).unwrap(), Comparison::Equivalent);
    assert!(both.is_subset_of(&split).unwrap() && !split.is_subset_of(&both).unwrap());
    // The complement has the valuations that no label mentions too.
    let others = either.complement().unwrap();
    assert!(
        bits(&["(!a1 & !a2)"]).is_subset_of(&others).unwrap()
            && !both.is_subset_of(&others).unwrap()
    );
    let text = split.minimize().unwrap().to_text(moore::format::Format::Mata).unwrap();
    assert!(text.starts_with("@NFA-bits"));
    assert_eq!(parsed(&text).compare(&either).unwrap(), Comparison::Equivalent);
}

#[test]
fn an_automaton_can_be_walked_and_determinized() {
    let nfa = NamedAutomaton::parse("state,a,b,ε\n->p,\"{p,q}\",p,\nq,,r,r\n*r,,,").unwrap();
    let leaving = nfa
        .transitions_from("q")
        .map(|transition| format!("{}>{}", transition.letter, transition.target));
    assert_eq!(Vec::from_iter(leaving), ["b>r", ">r"]);
    assert!(
        nfa.targets("p", "a") == ["p", "q"]
            && nfa.targets("q", "") == ["r"]
            && nfa.transitions_from("s").count() == 0
    );
    let subsets = nfa.determinize().unwrap();
    assert_eq!(Vec::from_iter(subsets.states()), ["{p}", "{p,q,r}", "{p,r}"]);
    assert!(subsets.is_final("{p,r}") && subsets.targets("{p,q,r}", "b") == ["{p,r}"]);
}
