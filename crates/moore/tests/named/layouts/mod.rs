//! Random automata in random layouts, with awkward names, and under field names that no reader has
//! a list of. `MOORE_LAYOUTS` sets how many.

mod lookalikes;
mod machine;
mod samples;
mod styles;

use automata_gen::stream;
use moore::format::{Advice, Format, Labels, ReadOptions, Role, Setting};
use moore::{Comparison, NamedAutomaton};
use serde_json::{Value, json};

use self::machine::Machine;

/// The options with one more piece of advice, if that names a value.
fn following(options: ReadOptions, advice: &Advice) -> Option<ReadOptions> {
    let roles = [
        Role::States,
        Role::Alphabet,
        Role::Transitions,
        Role::Initial,
        Role::Final,
        Role::Source,
        Role::Letter,
        Role::Target,
        Role::Output,
        Role::Ignored,
    ];
    let is_chosen = |name: String| advice.choice() == Some(&name);
    Some(match advice.setting() {
        Setting::Initial => options.initial(advice.text()?),
        Setting::Epsilon => options.epsilon(advice.text()?),
        Setting::Field => {
            let role = roles.into_iter().find(|role| is_chosen(format!("{role:?}")))?;
            options.field(advice.text()?, role)
        }
        Setting::Labels if is_chosen("Whole".to_owned()) => options.labels(Labels::Whole),
        Setting::Labels => options.labels(Labels::Lists),
        Setting::Format => {
            options.format(Format::all().find(|format| is_chosen(format!("{format:?}")))?)
        }
        _ => return None,
    })
}

#[derive(Debug, PartialEq)]
enum Outcome {
    Right,
    Misread,
    Refused,
    /// It is refused, and an option that the refusal names gives the right reading.
    Helped,
    /// It is refused, and no option that the refusal names gives the right reading.
    Misled,
}

/// One option may leave another doubt, until the source, the target, the letter and the alphabet each have one.
const MOST_REFUSALS: usize = 5;

fn outcome(text: &str, machine: &Machine) -> Outcome {
    outcome_with(text, machine, &ReadOptions::new(), MOST_REFUSALS)
}

fn outcome_with(text: &str, machine: &Machine, options: &ReadOptions, turns: usize) -> Outcome {
    let message = match NamedAutomaton::parse_with(text, options) {
        Ok(read) if read.compare(&machine.plain()) == Ok(Comparison::Equivalent) => {
            return Outcome::Right;
        }
        Ok(_) => return Outcome::Misread,
        Err(error) => error.message(),
    };
    let choices: Vec<ReadOptions> =
        message.advice().filter_map(|advice| following(options.clone(), advice)).collect();
    let helps = |options| {
        matches!(outcome_with(text, machine, options, turns - 1), Outcome::Right | Outcome::Helped)
    };
    match () {
        () if choices.is_empty() || turns == 1 => Outcome::Refused,
        () if choices.iter().any(helps) => Outcome::Helped,
        // A reading that accepts nothing is never advised, since it has nearly always swapped two parts.
        () if machine.plain().is_empty() => Outcome::Refused,
        () => Outcome::Misled,
    }
}

#[test]
fn each_layout_is_read_rightly_or_refused_with_advice_that_works() {
    let cases: u64 = std::env::var("MOORE_LAYOUTS").map_or(6000, |count| count.parse().unwrap());
    let mut refusals = [0; 3];
    let mut faults = Vec::new();
    for seed in 0..cases {
        let rng = &mut stream(seed, &[], 21);
        let machine = Machine::random(rng);
        let style = seed as usize % 3;
        let text = [styles::json, styles::table, styles::text][style](&machine, rng);
        match outcome(&text, &machine) {
            Outcome::Right => {}
            Outcome::Refused | Outcome::Helped => refusals[style] += 1,
            fault => faults.push(format!("seed {seed}: {fault:?}\n{text}")),
        }
    }
    println!("of {cases} files, refused in JSON, tables and text: {refusals:?}");
    assert!(
        faults.is_empty(),
        "{} faults\n{}",
        faults.len(),
        faults[..faults.len().min(25)].join("\n")
    );
    for refused in refusals {
        assert!(8 * refused <= cases / 3, "{refusals:?}");
    }
}

#[test]
fn lines_of_numbers_with_counts_are_never_misread() {
    for seed in 0..2000 {
        let rng = &mut stream(seed, &[], 22);
        let machine = Machine::random(rng);
        // A line with just one number is then the alphabet, and the file a true one of five parts.
        if machine.letters == ["1"] || machine.letters == ["0"] {
            continue;
        }
        let text = styles::numbers(&machine, rng);
        assert_ne!(outcome(&text, &machine), Outcome::Misread, "{text}");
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
