//! The library's front door: tables over bytes beside regex-automata, and `explore` beside a search by hand.

use std::collections::HashMap;
use std::hint::black_box;

use anyhow::Result;
use automata_gen::stream;
use moore::{Algorithm, Automaton, Minimizer, RuleSet, TransitionStructure};
use regex_automata::MatchKind;
use regex_automata::dfa::{StartKind, dense};

use super::{header, in_turn, workloads};

const RUST_KEYWORDS: &str = "as async await break const continue crate dyn else enum extern false fn for if impl in let loop match \
    mod move mut pub ref return self Self static struct super trait true type unsafe use where while";

const RUST_TOKENS: [&str; 10] = [
    r"[\p{XID_Start}_]\p{XID_Continue}*",
    r"'[\p{XID_Start}_]\p{XID_Continue}*",
    r"(0x[0-9a-fA-F_]+|0o[0-7_]+|0b[01_]+|[0-9][0-9_]*)([iu](8|16|32|64|128|size))?",
    r"[0-9][0-9_]*(\.[0-9][0-9_]*)?([eE][+-]?[0-9_]+)?(f32|f64)?",
    r#"b?"([^"\\]|\\(?s:.))*""#,
    r"b?'([^'\\]|\\.|\\u\{[0-9a-fA-F]{1,6}\})'",
    r"//.*",
    r"/\*([^*]|\*+[^*/])*\*+/",
    r"\s+",
    r"[-+*/%^!&|=<>]=?|&&|\|\||<<=?|>>=?|\.\.[.=]?|::|->|=>|[@.,;:#$?(){}\[\]]",
];

/// So many small automata are minimized in one timing.
const SMALL_AUTOMATA: usize = 20_000;

pub(super) fn run(runs: usize) -> Result<()> {
    byte_tables(runs)?;
    println!();
    exploring(runs)?;
    println!();
    small_automata(runs)
}

fn byte_tables(runs: usize) -> Result<()> {
    let lexer: Vec<&str> = RUST_KEYWORDS.split_whitespace().chain(RUST_TOKENS).collect();
    header(&["patterns", "states", "`byte_dfa`", "regex-automata", "ratio"]);
    for (name, patterns) in
        [("a Rust lexer", lexer), (r"`\w{1,30}@\w{1,30}`", vec![r"\w{1,30}@\w{1,30}"])]
    {
        let mut states = 0;
        let mut ours = || {
            states = RuleSet::new(patterns.iter().copied(), &Default::default())
                .lexer()?
                .byte_dfa()?
                .state_count();
            Ok(())
        };
        let mut theirs = || {
            let config = dense::Config::new()
                .minimize(true)
                .start_kind(StartKind::Anchored)
                .match_kind(MatchKind::All)
                .accelerate(false);
            black_box(dense::Builder::new().configure(config).build_many(&patterns)?);
            Ok(())
        };
        let [ours, theirs] = in_turn(runs, [&mut ours, &mut theirs])?;
        println!(
            "| {name} | {states} | {:.1} ms | {:.0} ms | {:.0} |",
            1e3 * ours,
            1e3 * theirs,
            theirs / ours
        );
    }
    Ok(())
}

fn exploring(runs: usize) -> Result<()> {
    header(&["states of two counters", "`explore`", "a `HashMap` and `minimize`", "ratio"]);
    for side in [30u32, 1000] {
        let step = |&(x, y): &(u32, u32), &letter: &u32| {
            ((x + 1 + letter) % side, (y + letter * x) % side)
        };
        let output = |&(x, y): &(u32, u32)| (x + y) % 10 == 0;
        let mut ours = || {
            let mut minimizer = Minimizer::new().parallel(false);
            black_box(minimizer.explore(
                [(0, 0)],
                0..3,
                |state, letter| Some(step(state, letter)),
                output,
            )?);
            Ok(())
        };
        let mut by_hand = || {
            let mut states = vec![(0, 0)];
            let mut numbers = HashMap::from([(states[0], 0)]);
            let mut table = Vec::new();
            while let Some(&state) = states.get(table.len() / 3) {
                for target in (0..3).map(|letter| step(&state, &letter)) {
                    table.push(*numbers.entry(target).or_insert_with(|| {
                        states.push(target);
                        states.len() as u32 - 1
                    }));
                }
            }
            let structure = TransitionStructure::from_table(states.len(), 3, table)?;
            let automaton = Automaton::acceptor(structure, states.iter().map(output).collect())?;
            black_box(
                Minimizer::new().parallel(false).count_iterations(false).minimize(&automaton)?,
            );
            Ok(())
        };
        let [ours, by_hand] = in_turn(3 * runs, [&mut ours, &mut by_hand])?;
        println!(
            "| {} | {:.2} ms | {:.2} ms | {:.2} |",
            side * side,
            1e3 * ours,
            1e3 * by_hand,
            ours / by_hand
        );
    }
    Ok(())
}

fn small_automata(runs: usize) -> Result<()> {
    header(&["states", "`auto`", "`moore`, the general pipeline", "`hopcroft`"]);
    for states in [4, 12, 30] {
        let rng = &mut stream(1, &[], 0);
        let automata: Vec<Automaton> =
            (0..SMALL_AUTOMATA).map(|_| workloads::uniform(states, rng)).collect::<Result<_>>()?;
        let job = |algorithm| {
            let mut minimizer = Minimizer::new().algorithm(algorithm);
            let automata = &automata;
            move || {
                Ok(automata.iter().try_for_each(|automaton| {
                    minimizer.minimize(automaton).map(|result| drop(black_box(result)))
                })?)
            }
        };
        let times = in_turn(
            3 * runs,
            [&mut job(Algorithm::Auto), &mut job(Algorithm::Moore), &mut job(Algorithm::Hopcroft)],
        )?;
        let cells = times.map(|seconds| format!("{:.0} ns", 1e9 * seconds / SMALL_AUTOMATA as f64));
        println!("| {states} | {} |", cells.join(" | "));
    }
    Ok(())
}
