//! Random automata in random layouts, with awkward names, and under field names that no reader has
//! a list of. `MOORE_LAYOUTS` sets how many.

mod machine;
mod samples;
mod styles;

use automata_gen::stream;
use moore::format::{Format, ReadOptions};
use moore::{Comparison, NamedAutomaton};
use serde_json::{Value, json};

use self::machine::Machine;

#[test]
fn each_layout_is_read_rightly_or_refused() {
    let cases: u64 = std::env::var("MOORE_LAYOUTS").map_or(3000, |count| count.parse().unwrap());
    let mut refusals = Vec::new();
    let mut misreadings = Vec::new();
    for seed in 0..cases {
        let rng = &mut stream(seed, &[], 21);
        let machine = Machine::random(rng);
        let text = [styles::json, styles::table, styles::text][seed as usize % 3](&machine, rng);
        match NamedAutomaton::parse(&text) {
            Ok(read) if read.compare(&machine.plain()) == Ok(Comparison::Equivalent) => {}
            Ok(read) => misreadings.push(format!("seed {seed}:\n{text}\n{:?}", read.notes())),
            Err(error) => refusals.push(format!(
                "seed {seed}: {}\n{text}",
                error.to_string().lines().next().unwrap()
            )),
        }
    }
    let first = |all: &[String]| all[..all.len().min(25)].join("\n");
    println!(
        "of {cases}: {} misread, {} refused, such as\n{}",
        misreadings.len(),
        refusals.len(),
        first(&refusals)
    );
    assert!(misreadings.is_empty(), "{}", first(&misreadings));
    assert!(100 * refusals.len() as u64 <= 15 * cases);
}

#[test]
fn lines_of_numbers_with_counts_are_never_misread() {
    for seed in 0..2000 {
        let rng = &mut stream(seed, &[], 22);
        let machine = Machine::random(rng);
        // A line with just 1 is then the alphabet, and the file a true one of five parts.
        if machine.letters == ["1"] {
            continue;
        }
        let text = styles::numbers(&machine, rng);
        if let Ok(read) = NamedAutomaton::parse(&text) {
            assert_eq!(read.compare(&machine.plain()), Ok(Comparison::Equivalent), "{text}");
        }
    }
}

#[test]
fn a_refusal_names_what_is_missing_and_only_flags_that_work() {
    for (text, parts) in [
        (
            "DFA,x\nK0,K1\nK1,K0\n",
            &["\"K0\" and \"K1\"", "neither a start nor a final", "->p,q,p"][..],
        ),
        (
            "start: p\ntransitions:\np, a -> q\n",
            &["the start in \"start\"", "final states", "final: q"],
        ),
        ("start: p\nfinal: q\np, a -> q\nq b p\n", &["line 4", "like those above"]),
        ("start: p\nfinal: r\nq, a -> r\nr, a -> q\n", &["reaches next to none", "initial(\"p\")"]),
        (
            r#"{"start": "p", "final": ["q"], "delta": {"p": {"a": "q"}}, "more": [["q", "b", "p"]]}"#,
            &["\"more\"", "Role::Ignored"],
        ),
        ("7\n0 1 a\n1 2 b\n2\n", &["no transition leaves it"]),
    ] {
        let message = NamedAutomaton::parse(text).unwrap_err().to_string();
        assert!(parts.iter().all(|part| message.contains(part)), "{message}");
        assert!(!message.contains("`ReadOptions::format`"), "{message}");
    }
}

#[test]
fn what_we_wrote_opens_even_if_it_accepts_nothing() {
    let stranded = NamedAutomaton::acceptor()
        .initial("p")
        .transition("q", "to", "r")
        .transition("r", "from", "start");
    let stranded = stranded.transition("final", "to", "q").build().unwrap();
    for format in [
        Format::Att,
        Format::Table,
        Format::Json,
        Format::Dot,
        Format::Mata,
        Format::Jflap,
        Format::Ba,
    ] {
        for automaton in [stranded.clone(), stranded.minimize().unwrap()] {
            let text = automaton.to_text(format).unwrap();
            assert!(
                NamedAutomaton::parse(&text)
                    .unwrap_or_else(|error| panic!("{error}\n{text}"))
                    .is_empty()
            );
        }
    }
}

#[test]
fn a_wrapped_automaton_is_read_whole_or_refused() {
    let parse = |value: &Value| {
        NamedAutomaton::parse_with(value.to_string(), &ReadOptions::new().format(Format::Json))
    };
    let remark = (0..100).fold(json!(0), |inner, _| json!([inner]));
    let mut value = json!({
        "states": ["p", "q"], "input_symbols": ["a"], "transitions": {"p": {"a": ["q"]}},
        "initial_state": "p", "final_states": ["q"], "remark": remark,
    });
    let plain = parse(&value).unwrap();
    for wrappers in 1..30 {
        value = json!({"x": "u", "y": "v", "w": value});
        match parse(&value) {
            Ok(read) => assert_eq!(read.compare(&plain).unwrap(), Comparison::Equivalent),
            Err(error) => {
                assert!(wrappers > 12, "{wrappers}: {error}");
                assert!(error.to_string().contains("limit of 12"), "{error}");
            }
        }
    }
}
