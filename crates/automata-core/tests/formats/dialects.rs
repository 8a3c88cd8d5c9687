//! Each format as its tools and its users write it.

use automata_core::Kind;
use automata_core::format::{self, Format, Labels};

use crate::behaviour::{SAMPLES, check, check_with, document, read, refused, summary, write};

fn notes(text: &str) -> String {
    read(text, |_| {}).unwrap().notes.join("\n")
}

fn jflap(kind: &str, transitions: &[(u8, &str, u8)]) -> String {
    let transition = |&(p, read, q): &(u8, &str, u8)| {
        format!(
            "\n<transition><from>{p}</from><to>{q}</to><read>{read}</read><transout>o{q}</transout></transition>"
        )
    };
    format!(
        "<structure><type>{kind}</type><automaton><state id='0'><initial/><output>x</output></state>&#13;<state id='1'><final/></state>{}</automaton></structure>",
        transitions.iter().map(transition).collect::<String>()
    )
}

#[test]
fn att() {
    check(SAMPLES[0], "é:x/0.5.b=1.5 | é:x/0.5.ε: .b=1.5");
    check("0\tInfinity\n1\t0.0\n0 1 a a 0\n0 1 b b 1.\n", "a | b/1");
    check("0 1 <eps>\n1 2 @0@ <epsilon>\n2 3 @_SPACE_@\n3\n", " ");
    check("0\t1\t \t \n  1   2  b  \n2 \t\n", " .b");
    check("0 1 0\n1\n", "0");
    check("0\t1\tstate\n1\t2\t*\n2\n", "state.*");
    check("0 1\n0 2\n", "()=2");
    check("0 2\n0 1\n", "()=2 1");
    check("0\n0 Infinity\n", "");
    check_with("0 1 0\n1\n", |options| options.epsilon = vec!["0".into()], "()");
    check_with("0 1 a 0.5\n1\n", |options| options.acceptor = true, "a/0.5");
    check_with("0 1 a x\n", |options| options.kind = Some(Kind::Mealy), "a=x");
    check_with("0 1 a\n1\n", |options| options.initial = Some("1".into()), "()");
    assert!(
        notes("0 1 0\n").contains("::epsilon(\"0\")")
            && notes("0 1 a 0.5\n").contains("ReadOptions::acceptor")
    );
    assert!(notes("0 1 a a 2\n").contains("::semiring") && notes("0 1 a\n").is_empty());
    assert_eq!(
        read(SAMPLES[7], |_| {}).unwrap().documents.iter().map(summary).collect::<Vec<_>>(),
        ["a", "() | b | b.b | b.b.b"]
    );
    refused("0 1 a\n\n1 x b\n", Some(3), "expected a state number");
    refused("0 1 a\n1 -2 a\n", Some(2), "\"-2\"");
    refused("0 1 a\n1 99999999999999999999999 a\n", Some(2), "state number");
    refused("0 1 a\n1 b\n", Some(2), "expected a weight");
    refused("0 1 a b 1 2\n", Some(1), "at most 5 columns");
    refused("0\t1\t\tb\n", Some(1), "empty");
    refused("\n \n", None, "empty");
}

#[test]
fn att_is_written_back_in_its_own_spelling() {
    let written =
        |text: &str| String::from_utf8(write(&document(text), Format::Att).unwrap()).unwrap();
    assert_eq!(
        written("5 18446744073709551615 <eps> x\n18446744073709551615\n"),
        "0\t1\t<eps>\tx\n1\n"
    );
    assert_eq!(
        written("0 0 10\n0 0 9\n0 0 @_SPACE_@\n"),
        "0\t0\t9\t9\n0\t0\t10\t10\n0\t0\t@_SPACE_@\t@_SPACE_@\n"
    );
    for text in ["0\t0\t \ta b\n", "0\tInfinity\n", "0\t2\n0\t0\n0\t-1\n"] {
        assert_eq!(written(text), text);
    }
}

#[test]
fn dot() {
    check(SAMPLES[1], "a | a.a.a | a.a.é | a.é.a | a.é.é | é | é.a.a | é.a.é | é.é.a | é.é.é");
    check(SAMPLES[2], "x=café | x.y=2 | x.y.x=café");
    let graph = |body: &str| format!("digraph \"g\" {{ i [style=invis]; i -> p\n{body} }}");
    check(&graph("p -> q [label=\"ACK(V,V,0)/RST(A/B)\"]"), "ACK(V,V,0)=RST(A/B)");
    check(&graph("p -> q [label=\"a/0\\nb/1\"]"), "a=0 | b=1");
    check(&graph("q [peripheries=2] p -> q [label=\"f(x,y), b\"]"), "b | f(x,y)");
    check(&graph("q [shape=doublecircle] edge [label=ε] p:n -> q:s:e"), "()");
    check(
        &graph("subgraph c { node [shape=doublecircle] q } r; p -> q, r [label=-1.5] // x\n"),
        "-1.5",
    );
    for (label, output) in
        [("p|1", "1"), ("s0|1", "s0|1"), ("{ A | 0 }", "0"), ("0 / a", "a"), ("N", "N")]
    {
        check(&graph(&format!("p [label=\"{label}\"]")), &format!("()={output}"));
    }
    check("digraph { start [shape=point]; start -> a; a [shape=doublecircle] }", "()");
    check_with(&graph("p -> p [label=a]"), |options| options.kind = Some(Kind::Acceptor), "");
    check_with(
        &graph("q [shape=doublecircle] p -> q [label=\"a,b\"]"),
        |options| options.labels = Labels::Whole,
        "a,b",
    );
    assert!(notes(SAMPLES[2]).contains("mealy"));
    refused("digraph { a -> b -> a [label=x] }", None, "ReadOptions::initial");
    refused(&graph("p -> q [label=\"a/0\"]\np -> q [label=\"a/1\"]"), Some(3), "not deterministic");
    refused(&graph("p -> q"), Some(2), "no label");
    refused("graph { a -- b }", Some(1), "digraph");
    refused("digraph {\na -> [", Some(2), "expected a node");
    refused(&format!("digraph {}", "{".repeat(100_000)), Some(1), "limit");
    let crowd: String = (0..5000).map(|i| format!("n{i} ")).collect();
    refused(&format!("digraph {{ {{{crowd}}} -> {{{crowd}}} [label=a] }}"), Some(1), "limit");
}

#[test]
fn jflap_files() {
    check(SAMPLES[3], "a | b | c");
    check(&jflap("fa", &[(0, "", 1)]), "()");
    check(&jflap("fa", &[(0, "a,b", 1), (0, "λ", 1), (0, " ", 1)]), "  | a.,.b | λ");
    let typed = jflap("fa", &[(0, "a, b", 1), (0, "λ", 1)]);
    check_with(
        &typed,
        |options| (options.labels, options.epsilon) = (Labels::Lists, vec!["λ".into()]),
        "() | a | b",
    );
    assert!(notes(&typed).contains("Labels::Lists") && notes(&typed).contains("::epsilon(\"λ\")"));
    check(&jflap("mealy", &[(0, "coin", 1)]), "coin=o1");
    check(&jflap("moore", &[(0, "a", 1)]), "()=x | a");
    check(
        "<structure type='editor_panel'><structure type='fsa'>\
         <structure type='state_set'><state><name>p</name><id>4</id></state><state><name>q</name><id>2</id></state></structure>\
         <structure type='start_state'><state><id>4</id></state></structure><structure type='final_states'><state><id>2</id></state></structure>\
         <structure type='transition_set'><fsa_trans><input>ab</input><from><id>4</id></from><to><id>2</id></to></fsa_trans></structure>\
         </structure></structure>",
        "a.b",
    );
    refused(&jflap("pda", &[]), Some(1), "pushdown");
    refused(&jflap("turing", &[]), Some(1), "Turing");
    refused(&jflap("fa", &[(0, "a", 1), (0, "a", 7)]), Some(3), "no state has the id \"7\"");
    refused(&jflap("mealy", &[(0, "a", 1), (0, "a", 0)]), Some(3), "not deterministic");
    refused(&jflap("fa", &[(0, "[!-\u{10fffd}]", 1); 30]), Some(19), "limit");
    refused("<structure>\n<type>fa</type>\n<state", Some(3), "malformed XML");
    refused(&"<a>".repeat(200_000), Some(1), "malformed XML");
}

#[test]
fn walnut() {
    assert_eq!(
        document(SAMPLES[4]).alphabet().iter().map(ToString::to_string).collect::<Vec<_>>(),
        ["0 -1", "0 1", "1 -1", "1 1"]
    );
    check("lsd_x9 # any base\n3 0\n5->8\n* -> 9 8\n8 1\n9 0\n", "5");
    check("msd_2\n0 2\n* -> 1\n1 0\n", "()=2 | 0=0 | 1=0");
    for (base, digits) in
        [("msd_fib", 2), ("lsd_neg_fib", 2), ("msd_pell", 3), ("kim", 3), ("msd_tib", 4), ("3", 3)]
    {
        assert_eq!(document(format!("{base}\n\n0 1\n* -> 0\n")).alphabet().len(), digits, "{base}");
    }
    assert!(notes("msd_own\n0 1\n1 -> 0\n* -> 0\n").contains("own"));
    check("true\n", "()");
    check("false", "");
    assert!(
        write(&document("msd_fib  { 0, 1 }\n0 1\n"), Format::Walnut)
            .unwrap()
            .starts_with(b"msd_fib {0,1}\n")
    );
    refused("{0, 1}\n\n0\n0 -> 0 / 1\n", Some(3), "transducer");
    refused("msd_2\n0 1\n2 -> 0\n", Some(3), "not a digit");
    refused("msd_2\n0 1\n0 -> 5\n", Some(3), "no block");
    refused("msd_2\n0 1\n0 1 -> 0\n", Some(3), "expected 1 digits");
    refused("msd_4000000000\n0 1\n", Some(1), "limit");
    refused("msd_999 msd_999 msd_999\n0 1\n* * * -> 0\n", Some(3), "limit");
}

#[test]
fn mata() {
    check(SAMPLES[5], "b | é");
    let finals = |formula: &str| {
        format!("@NFA\n%Initial s\n%Final {formula}\ns a p # comment\ns b q\ns c r\n")
    };
    for (formula, expected) in [
        ("p q", "a | b"),
        ("!s&!p", "b | c"),
        ("\\true", "() | a | b | c"),
        ("", ""),
        ("!(s | q) & !r | q", "a | b"),
        // No state is both, so logic leaves none; Mata takes both.
        ("p & q", "a | b"),
    ] {
        check(&finals(formula), expected);
    }
    refused(&finals("p & | q"), Some(3), "malformed");
    refused(&finals(&"(".repeat(100_000)), Some(3), "limit");
    refused("@AFA-bits\n", Some(1), "@AFA-bits");
    refused("@NFA\n%Initial q\nq a\n", Some(3), "source letter target");
}

#[test]
fn ba() {
    check("[0]\na,[0]->[1]\nb,[1]->[0]\n[1]\n", "a | a.b.a");
    check("0\n1\n7,0->2\n8,1->2\n2\n", "7 | 8");
    check("a,p->q\n", "() | a");
    refused("0\na,0->1\n1\nb,1->0\n", Some(3), "between transitions");
    refused("0\na,0->1\nb,1", Some(3), "letter,source->target");
}

#[test]
fn formulas_are_not_expanded() {
    let file = |labels: Vec<String>| {
        let lines = labels.iter().enumerate().map(|(i, label)| format!("q0 {label} q{i}\n"));
        format!("@NFA-bits\n%Initial q0\n%Final q1\n{}", lines.collect::<String>())
    };
    let atoms: Vec<String> = (0..200).map(|i| format!("a{i}")).collect();
    assert_eq!(
        document(file(vec![atoms.join(" & "), format!("({})", atoms.join(" | "))]))
            .alphabet()
            .len(),
        3
    );
    assert!(read(file(atoms), |_| {}).unwrap_err().to_string().contains("limit"));
    refused(&file(vec!["(a1 & )".into()]), Some(4), "");
}

#[test]
fn json_and_words() {
    check(SAMPLES[6], "() | é | é.é | é.é.é");
    for transitions in [r#"[["p", "x", "q"]]"#, r#"[{"from": "p", "symbol": "x", "to": "q"}]"#] {
        check(
            &format!(
                r#"{{"start_state": "p", "accepting_states": ["q"], "transitions": {transitions}}}"#
            ),
            "x",
        );
    }
    for text in [
        r#"{"alphabet": ["x", "y"], "start": 0, "accept": [1], "table": [[1, 2], [2, 2], [2, 2]]}"#,
        r#"{"states": 2, "t_func": [[0, "x", [1]]], "start": 0, "final": [1]}"#,
        r#"{"dfa": {"transitions": {"p": {"x": "q"}}, "startState": "p", "acceptStates": ["q"]}, "states": {"p": {}}}"#,
    ] {
        check(text, "x");
    }
    refused(
        r#"{"Q": ["p"], "q0": "p", "F": ["p"], "delta": {"p,x": "p"}}"#,
        Some(1),
        "only one state",
    );
    refused(r#"{"nodes": [], "links": []}"#, Some(1), "initial_state");
    refused(&SAMPLES[6].replace("[1]}\n", "[2]}\n"), Some(5), "\"2\" is not in the list of states");
    refused(&SAMPLES[6].replace("[\"é\"],", "[\"e\"],"), Some(3), "\"é\"");
    refused(&SAMPLES[6].replace("[1]}}", "[true]}}"), Some(3), "expected a state");
    refused(&format!("{{\"states\":\n{}", "[".repeat(100_000)), Some(2), "malformed JSON");
    check_with("été \r\n\nés\nété", |options| options.format = Some(Format::Words), "é.s | é.t.é");
    refused("hello\n", Some(1), "Format::Words");
}

#[test]
fn a_conversion_says_what_it_loses() {
    let convert = |text: &str, to| {
        format::write(&[document(text)], to, &mut Vec::new())
            .map_or_else(|error| format!("refused: {error}"), |notes| notes.join("\n"))
    };
    for (text, to, expected) in [
        ("0 1 a\n1 2\n", Format::Json, "refused: json files cannot hold final weights"),
        ("0 1 a-b\n1\n", Format::Ba, "refused: ba files cannot hold the letter"),
        ("0 1 a b\n0 1 a:b\n", Format::Json, "refused: two letters"),
        (SAMPLES[2], Format::Mata, "refused: mata files cannot hold a mealy"),
        ("0 1 a\n", Format::Walnut, "refused: walnut files need one whole number"),
        ("0 1 a b\n", Format::Dot, "part of a letter's name"),
        ("0 1 coin\n", Format::Jflap, "one character at a time"),
        ("msd_2\n0 1\n0 -> 0\n", Format::Att, "letters on no transition are lost: \"1\""),
        (SAMPLES[2], Format::Att, "Kind::Mealy"),
        (SAMPLES[5], Format::Att, "one initial state"),
    ] {
        assert!(convert(text, to).contains(expected), "{}", convert(text, to));
    }
}
