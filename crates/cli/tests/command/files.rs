//! The commands on automaton files.

use std::io::Read;

use serde_json::{Value, json};

use crate::workspace::Workspace;

const MINIMAL: &str = "0\t1\ta\ta\n0\t0\tb\tb\n1\t1\ta\ta\n1\t2\tb\tb\n2\t1\ta\ta\n2\t0\tb\tb\n2\n";

fn stats(messages: &str) -> Value {
    serde_json::from_str(messages.lines().last().unwrap()).unwrap()
}

#[test]
fn each_format_comes_back_minimal_in_its_own_format() {
    let workspace = Workspace::new();
    for (file, format, kind, states) in [
        ("ends-in-ab.att", "att", "acceptor", 3),
        ("ends-in-ab.jff", "jflap", "acceptor", 3),
        ("coffee.dot", "dot", "mealy", 3),
        ("thue-morse.txt", "walnut", "moore", 2),
        ("contains-aa.mata", "mata", "acceptor", 3),
        ("even-ones.json", "json", "acceptor", 2),
    ] {
        let stats = stats(&workspace.run(&format!("minimize {file} -o out --stats")).messages);
        assert_eq!((&stats["kind"], &stats["states"]), (&json!(kind), &json!(states)));
        let info: Value = serde_json::from_str(&workspace.run("info out --json").out).unwrap();
        assert_eq!((&info["format"], &info["minimal"]), (&json!(format), &json!(true)));
        assert_eq!(workspace.run(&format!("equiv {file} out")).out, "equivalent\n");
        assert_eq!(workspace.run("minimize out").out, workspace.read("out"));
        roxmltree::Document::parse(&workspace.run(&format!("draw {file}")).out).unwrap();
    }
}

#[test]
fn equal_languages_give_equal_bytes() {
    let workspace = Workspace::new();
    for (file, algorithm) in ["ends-in-ab.att", "ends-in-ab.jff"]
        .iter()
        .flat_map(|file| ["auto", "moore", "hopcroft", "valmari", "brzozowski"].map(|a| (file, a)))
    {
        assert_eq!(
            workspace.run(&format!("minimize {file} --to att --trim --algorithm {algorithm}")).out,
            MINIMAL
        );
    }
    workspace.run("generate --states 400000 --p-final 0.3 -o big.att");
    assert!(
        workspace.run("minimize big.att --threads 1").out
            == workspace.run("minimize big.att --threads 2").out
    );
}

#[test]
fn stats_and_forms() {
    let workspace = Workspace::new();
    let states = |input: &str, flag: &str| {
        stats(&workspace.run_with(&format!("minimize - --stats {flag}"), input, 0).messages)["states"].clone()
    };
    let partial = "0 1 a\n1\n";
    let complete = "0 1 a\n1 2 a\n2 2 a\n1\n";
    assert_eq!(
        [
            states(partial, ""),
            states(partial, "--complete"),
            states(complete, ""),
            states(complete, "--trim")
        ],
        [2, 3, 3, 2]
    );
    let stats = stats(&workspace.run("minimize ends-in-ab.att --stats --quiet").messages);
    let keys = [
        "kind",
        "input_states",
        "states",
        "transitions",
        "algorithm",
        "iterations",
        "read_seconds",
        "minimize_seconds",
        "strategy",
    ];
    assert_eq!(stats.as_object().unwrap().keys().collect::<Vec<_>>(), keys);
    assert_eq!([&stats["input_states"], &stats["transitions"], &stats["iterations"]], [5, 6, 2]);
}

#[test]
fn final_weights_that_meet_are_all_kept() {
    let workspace = Workspace::new();
    workspace.write("in.att", "0 1 a\n0 2 a\n0 1 b\n1 0.5\n2 2\n");
    for algorithm in ["auto", "brzozowski"] {
        workspace.run(&format!("minimize in.att -o out.att --algorithm {algorithm}"));
        assert_eq!(workspace.read("out.att"), "0\t1\ta\ta\n0\t2\tb\tb\n1\t2\n1\t0.5\n2\t0.5\n");
    }
    workspace.run("equiv in.att out.att");
}

#[test]
fn the_map_goes_by_name_and_stays_text() {
    let workspace = Workspace::new();
    workspace.write("in.dot", "digraph { \"=A1\" [root=true]; lost; node [shape=doublecircle]; \"=A1\" -> {\"x,y\" z} [label=a] }");
    workspace.run("minimize in.dot --map map.csv");
    assert_eq!(
        workspace.read("map.csv"),
        "input_state,output_state\n'=A1,s0\nlost,\n\"x,y\",s1\nz,s1\n"
    );
    workspace.refuses("minimize in.dot --map in.dot", &["--map"]);
}

#[test]
fn differences_come_with_a_shortest_word() {
    let workspace = Workspace::new();
    let out = workspace.run_with("equiv - ends-in-ab.jff", &format!("{MINIMAL}2 2 c\n"), 1).out;
    assert_eq!(
        out,
        "different on: a b c\n  standard input accepts it\n  ends-in-ab.jff rejects it\n"
    );
    let out = workspace
        .run_with("equiv coffee.dot -", &workspace.read("coffee.dot").replace("café", "tea"), 1)
        .out;
    assert!(
        out.starts_with("different on: coin coin button\n") && out.contains("output tea"),
        "{out}"
    );
    assert!(workspace.run("explain coffee.dot two three").out.contains("equivalent"));
    workspace.refuses("equiv coffee.dot ends-in-ab.att", &["mealy", "acceptor"]);
    workspace.refuses("explain coffee.dot two four", &["coffee.dot", "\"four\""]);
}

#[test]
fn errors_name_the_file_and_leave_the_output_alone() {
    let workspace = Workspace::new();
    workspace.write("bad.att", "0 1 a\n1 two b\n");
    workspace.refuses("minimize bad.att -o bad.att", &["bad.att: line 2", "\"two\""]);
    workspace.refuses("convert coffee.dot -o even-ones.json", &["mealy"]);
    assert!(
        workspace.read("bad.att").starts_with("0 1 a")
            && workspace.read("even-ones.json").contains("odd")
    );
    workspace.refuses("minimize absent.att", &["absent.att"]);
    workspace.refuses("minimize coffee.dot -o absent/out.dot", &["cannot write absent/out.dot"]);
    workspace.refuses(
        "minimize contains-aa.mata --state-limit 2",
        &["limit of 2 states", "--state-limit"],
    );
    workspace.refuses("generate --states 0", &["at least 1"]);
    workspace.refuses("generate --states 1e15", &["memory"]);
    workspace.run("generate --states 101 -o large.att");
    workspace.refuses("draw large.att", &["too large to draw", "100"]);
    workspace.run("minimize ends-in-ab.att -o ends-in-ab.att");
    assert_eq!(workspace.read("ends-in-ab.att"), MINIMAL);
}

#[test]
fn merged_states_share_a_colour() {
    let svg = Workspace::new().run("draw ends-in-ab.att --layout builtin").out;
    assert_eq!((svg.matches("#9ecae1").count(), svg.matches("[1]").count()), (3, 3));
    let plain = Workspace::new().run("draw ends-in-ab.att --plain").out;
    assert!(!plain.contains("#9ecae1") && !plain.contains("[1]"));
}

#[test]
fn generated_automata_depend_on_the_seed_alone() {
    let workspace = Workspace::new();
    let generate = |seed: u8| {
        workspace.run(&format!("generate --states 12 --letters 11 --count 3 --seed {seed}")).out
    };
    assert!(generate(1) == generate(1) && generate(1) != generate(2));
    assert_eq!(workspace.run_with("minimize -", &generate(1), 0).out, generate(1));
    assert_eq!(
        workspace.run("generate --states 3 --family chain --p-final 0").out,
        "0\t1\t1\t1\n1\t2\t1\t1\n2\t2\t1\t1\n"
    );
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let workspace = Workspace::new();
    let mut child = workspace.command("generate --states 1e5").spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 8]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn every_subcommand_has_examples_and_completions() {
    let workspace = Workspace::new();
    let script = workspace.run("completions bash").out;
    for name in [
        "minimize",
        "equiv",
        "subset",
        "accepts",
        "intersect",
        "union",
        "difference",
        "complement",
        "explain",
        "info",
        "convert",
        "draw",
        "generate",
        "experiment",
        "merge",
        "completions",
    ] {
        assert!(
            workspace.run(&format!("{name} --help")).out.contains(&format!("moore {name} "))
                && script.contains(name)
        );
    }
    assert!(workspace.run("minimize contains-aa.mata").messages.contains("determinized"));
    assert_eq!(workspace.run("minimize contains-aa.mata --quiet").messages, "");
}
