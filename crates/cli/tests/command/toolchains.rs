//! Our steps in the place of OpenFst's, in a pipeline that goes on in OpenFst.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use automata_gen::stream;
use rand::RngExt;

use crate::workspace::{Workspace, has_openfst};

const WORDS: usize = 40;
const PHONES: usize = 5;

/// Runs a pipeline of which every step must succeed.
#[track_caller]
fn run(workspace: &Workspace, line: &str) -> String {
    let output = workspace.shell(&format!("set -eo pipefail; {line}"));
    assert!(output.status.success(), "{line}: {output:?}");
    String::from_utf8(output.stdout).unwrap()
}

/// A row of `fstinfo`, such as the number of states.
fn count(workspace: &Workspace, file: &str, what: &str) -> usize {
    let info = run(workspace, &format!("fstinfo {file}"));
    let row = info.lines().find_map(|line| line.strip_prefix(&format!("# of {what} "))).unwrap();
    row.trim().parse().unwrap()
}

/// The farthest that the semiring's sum over a state's arcs and final weight is from 0.
fn distance_from_stochastic(workspace: &Workspace, file: &str, semiring: &str) -> f64 {
    let mut sums = BTreeMap::<String, f64>::new();
    for line in run(workspace, &format!("fstprint --numeric {file}")).lines() {
        let columns: Vec<&str> = line.split('\t').collect();
        let weight = columns.get(if columns.len() > 2 { 4 } else { 1 });
        let weight: f64 = weight.map_or(0.0, |text| text.parse().unwrap());
        let sum = sums.entry(columns[0].to_owned()).or_default();
        *sum = if semiring == "log" { *sum + (-weight).exp() } else { sum.max((-weight).exp()) };
    }
    sums.values().map(|sum| sum.ln().abs()).fold(0.0, f64::max)
}

/// Writes a lexicon, a stochastic bigram grammar whose back-off arcs read `#0`, and their symbol tables.
fn write_models(workspace: &Workspace, seed: u64) {
    let rng = &mut stream(seed, &[], 43);
    let table = |prefix: &str, count: usize| {
        let names = (0..count).map(|number| format!("{prefix}{number} {}\n", number + 3));
        format!("<eps> 0\n#0 1\n#1 2\n{}", String::from_iter(names))
    };
    workspace.write("phones.syms", table("p", PHONES));
    workspace.write("words.syms", table("w", WORDS));

    let mut spellings = BTreeSet::new();
    while spellings.len() < WORDS {
        let length = rng.random_range(1..5);
        spellings.insert(Vec::from_iter((0..length).map(|_| rng.random_range(0..PHONES))));
    }
    let mut lexicon = "0 0 #0 #0\n".to_owned();
    let mut last = 0;
    for (word, spelling) in spellings.iter().enumerate() {
        for (place, phone) in spelling.iter().enumerate() {
            let (source, output) =
                if place == 0 { (0, format!("w{word}")) } else { (last, "<eps>".to_owned()) };
            last += 1;
            writeln!(lexicon, "{source} {last} p{phone} {output}").unwrap();
        }
        writeln!(lexicon, "{last} 0 #1 <eps>").unwrap();
    }
    workspace.write("L.txt", lexicon + "0\n");

    // State 0 knows no history, and state w + 1 follows the word w.
    let mut grammar = String::new();
    for state in 0..=WORDS {
        let words: Vec<usize> = (0..WORDS).filter(|_| state == 0 || rng.random_bool(0.1)).collect();
        let mut lines = Vec::from_iter(
            words.iter().map(|word| format!("{state} {} w{word} w{word}", word + 1)),
        );
        lines.push(if state == 0 { "0".to_owned() } else { format!("{state} 0 #0 <eps>") });
        let shares: Vec<f64> = lines.iter().map(|_| rng.random_range(1.0..9.0)).collect();
        let total: f64 = shares.iter().sum();
        for (line, share) in lines.iter().zip(shares) {
            writeln!(grammar, "{line} {:.6}", (total / share).ln()).unwrap();
        }
    }
    workspace.write("G.txt", grammar);
}

#[test]
fn a_decoding_graph_is_as_good_with_our_steps() {
    if !has_openfst() {
        return;
    }
    let workspace = Workspace::new();
    for (seed, arc_type, semiring) in
        [(1, "standard", "tropical"), (2, "log", "log"), (3, "log", "log")]
    {
        write_models(&workspace, seed);
        for (name, inputs) in [("L", "phones"), ("G", "words")] {
            let tables = format!("--isymbols={inputs}.syms --osymbols=words.syms");
            let sort = "fstarcsort --sort_type=olabel";
            run(
                &workspace,
                &format!(
                    "fstcompile --arc_type={arc_type} {tables} {name}.txt | {sort} > {name}.theirs"
                ),
            );
            run(
                &workspace,
                &format!(
                    "moore convert {name}.txt --semiring {semiring} {tables} --to openfst | {sort} > {name}.ours"
                ),
            );
        }
        run(
            &workspace,
            "fstcompose L.theirs G.theirs | fstdeterminize | tee det.theirs | fstminimize > min.theirs",
        );
        run(&workspace, "fstcompose L.ours G.ours > LG.ours");
        run(&workspace, "moore determinize --sequential LG.ours -o det.ours");
        run(&workspace, "moore minimize --sequential LG.ours -o min.ours");
        for step in ["det", "min"] {
            let [ours, theirs] = ["ours", "theirs"].map(|side| format!("{step}.{side}"));
            run(
                &workspace,
                &format!(
                    "fstequivalent --random --npath=200 --delta=0.05 --seed=1 {ours} {theirs}"
                ),
            );
            run(&workspace, &format!("moore equiv {ours} {theirs} --delta 0.01"));
            for what in ["states", "arcs"] {
                let sizes = [&ours, &theirs].map(|file| count(&workspace, file, what));
                assert!(sizes[0] <= sizes[1], "{semiring} {step} {what}: {sizes:?}");
            }
            let distances =
                [&ours, &theirs].map(|file| distance_from_stochastic(&workspace, file, semiring));
            assert!(distances[0] <= distances[1] + 0.01, "{semiring} {step}: {distances:?}");
        }
    }
}

#[test]
fn each_replaced_command_agrees_on_a_grammar_with_back_off_arcs() {
    if !has_openfst() {
        return;
    }
    let workspace = Workspace::new();
    write_models(&workspace, 4);
    let tables = "--isymbols=words.syms --osymbols=words.syms";
    run(&workspace, &format!("sed 's/#0/<eps>/' G.txt | fstcompile {tables} > G.fst"));
    let encoded = "fstencode --encode_labels --encode_weights - codes > encoded; \
                   fstminimize encoded | fstencode --decode - codes";
    for (theirs, ours) in [
        ("fstrmepsilon | fstdeterminize", "determinize --sequential"),
        ("fstrmepsilon | fstdeterminize | fstminimize", "minimize --sequential"),
        ("fstminimize", "minimize --push --keep-epsilon"),
        (encoded, "minimize --keep-epsilon"),
    ] {
        run(
            &workspace,
            &format!("cat G.fst | {theirs} > theirs.fst; moore {ours} G.fst -o ours.fst"),
        );
        run(
            &workspace,
            "fstequivalent --random --npath=50 --delta=0.05 --seed=1 ours.fst theirs.fst",
        );
        let arcs = ["ours.fst", "theirs.fst"].map(|file| count(&workspace, file, "arcs"));
        assert!(arcs[0] <= arcs[1], "{ours}: {arcs:?}");
    }
    // Each tool has its own status for "different".
    run(&workspace, "echo 0 | fstcompile > one.fst; echo 0 1 | fstcompile > other.fst");
    let status = |line: &str| workspace.shell(line).status.code();
    assert_eq!(status("fstequivalent one.fst other.fst"), Some(2));
    assert_eq!(status("moore equiv one.fst other.fst"), Some(1));
}

#[test]
fn long_outputs_take_no_more_states_than_in_openfst() {
    if !has_openfst() {
        return;
    }
    let workspace = Workspace::new();
    for seed in 0..3 {
        let rng = &mut stream(seed, &[], 44);
        let mut words = BTreeSet::new();
        while words.len() < 3000 {
            let length = rng.random_range(4..15);
            words.insert(Vec::from_iter((0..length).map(|_| rng.random_range(1..3))));
        }
        let mut text = String::new();
        let mut last = 0;
        for word in words {
            for (place, letter) in word.iter().enumerate() {
                let source = if place == 0 { 0 } else { last };
                last += 1;
                writeln!(text, "{source} {last} {letter} {}", rng.random_range(1..3)).unwrap();
            }
            writeln!(text, "{last}").unwrap();
        }
        workspace.write("words.txt", text);
        run(
            &workspace,
            "fstcompile words.txt | tee words.fst | fstdeterminize | fstminimize > theirs.fst",
        );
        run(
            &workspace,
            "moore minimize --sequential words.fst -o ours.fst; moore equiv ours.fst words.fst",
        );
        let states = ["ours.fst", "theirs.fst"].map(|file| count(&workspace, file, "states"));
        assert!(states[0] <= states[1], "{states:?}");
    }
}
