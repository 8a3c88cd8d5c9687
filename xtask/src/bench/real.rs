//! Real DFAs: the subset automata of real NFAs, and searches over bytes for real patterns.

use std::path::Path;

use anyhow::{Context, Result};
use moore::format::{self, Format, Machine, ReadOptions};
use moore::{Automaton, TransitionStructure};
use regex_automata::dfa::{Automaton as _, StartKind, dense};
use regex_automata::{Anchored, MatchKind};

use super::commands::{peak_megabytes, shell};
use super::measure::{self, Sample};
use super::peers::build_peers;
use super::{geometric_mean, header, in_turn, median, nfa, workloads};
use crate::project;

/// Smaller automata take a command about as long as starting does.
const FEWEST_TRANSITIONS: usize = 1_000_000;

/// Larger automata take the peers minutes.
const MOST_TRANSITIONS: usize = 12_000_000;
const MOST_SUBSETS: usize = 300_000;

/// Each search is for the next so many patterns of the list, until there are enough searches.
const PATTERNS_PER_SEARCH: usize = 20;
const SEARCHES: usize = 3;

pub(super) struct Settings<'a> {
    pub(super) scratch: &'a Path,
    pub(super) nfas: Option<&'a Path>,
    pub(super) patterns: Option<&'a Path>,
    /// Another `moore` command, such as an earlier release.
    pub(super) beside: Option<&'a Path>,
    pub(super) runs: usize,
}

fn has_suitable_size(automaton: &Automaton) -> bool {
    (FEWEST_TRANSITIONS..=MOST_TRANSITIONS).contains(&automaton.structure().transition_count())
}

pub(super) fn subset_automata(folder: &Path) -> Result<Vec<(String, Automaton)>> {
    let mut automata = Vec::new();
    for (name, _) in nfa::files(folder)? {
        let contents = format::read(&std::fs::read(folder.join(&name))?, &ReadOptions::new())?;
        let Machine::Nondeterministic(nfa) = contents.documents[0].machine() else { continue };
        let Ok(subsets) = moore::determinize(nfa, MOST_SUBSETS) else { continue };
        if has_suitable_size(subsets.automaton()) {
            let stem = name.file_stem().unwrap_or_default();
            automata.push((stem.to_string_lossy().into_owned(), subsets.into_automaton()));
        }
    }
    Ok(automata)
}

fn searches(list: &Path) -> Result<Vec<(String, Automaton)>> {
    let text = std::fs::read_to_string(list)?;
    let patterns: Vec<&str> = text.lines().collect();
    let named = |(index, patterns): (usize, &[&str])| {
        let automaton = search_for(patterns).ok().filter(has_suitable_size)?;
        Some((format!("search {}", index + 1), automaton))
    };
    Ok(patterns.chunks(PATTERNS_PER_SEARCH).enumerate().filter_map(named).take(SEARCHES).collect())
}

/// The DFA that regex-automata builds to find all matches of some patterns, over all 256 bytes.
fn search_for(patterns: &[&str]) -> Result<Automaton> {
    let config = dense::Config::new()
        .match_kind(MatchKind::All)
        .start_kind(StartKind::Unanchored)
        .determinize_size_limit(Some(2 * MOST_TRANSITIONS))
        .dfa_size_limit(Some(2 * MOST_TRANSITIONS));
    let syntax = regex_automata::util::syntax::Config::new().unicode(false).utf8(false);
    let dfa = dense::Builder::new().configure(config).syntax(syntax).build_many(patterns)?;
    let mut states =
        vec![dfa.start_state(&regex_automata::util::start::Config::new().anchored(Anchored::No))?];
    let mut numbers = std::collections::HashMap::from([(states[0], 0)]);
    let mut table = Vec::new();
    while let Some(&state) = states.get(table.len() / 256) {
        for target in (0..=u8::MAX).map(|byte| dfa.next_state(state, byte)) {
            table.push(*numbers.entry(target).or_insert_with(|| {
                states.push(target);
                states.len() as u32 - 1
            }));
        }
    }
    let finals = states.iter().map(|&state| dfa.is_match_state(state)).collect();
    Ok(Automaton::acceptor(TransitionStructure::from_table(states.len(), 256, table)?, finals)?)
}

pub(super) fn run(settings: &Settings<'_>) -> Result<()> {
    let mut automata = settings.nfas.map(subset_automata).transpose()?.unwrap_or_default();
    automata.extend(settings.patterns.map(searches).transpose()?.unwrap_or_default());
    if automata.is_empty() {
        eprintln!("the real automata are left out; give a folder of NFAs, or --patterns");
        return Ok(());
    }
    let foma = build_peers(settings.scratch, &["foma"]).pop().context("foma is needed")?.program;
    let mut columns = vec![
        "automaton",
        "transitions",
        "states left",
        "rounds",
        "in memory",
        "foma ÷ that",
        "text",
        "compiled",
        "binary",
        "`fstminimize` ÷ compiled",
    ];
    if settings.beside.is_some() {
        columns.extend(["other ÷ ours: in memory", "text", "compiled", "peak"]);
    }
    header(&columns);
    let mut all_ratios = Vec::new();
    for (name, automaton) in &automata {
        all_ratios.push(measure_one(name, automaton, &foma, settings)?);
    }
    let mean =
        |column: usize| geometric_mean(&Vec::from_iter(all_ratios.iter().map(|row| row[column])));
    let means: Vec<String> =
        (0..all_ratios[0].len()).map(|column| format!("{:.1}", mean(column))).collect();
    println!("| geometric mean | | | | | {} | | | | {} |", means[0], means[1..].join(" | "));
    Ok(())
}

/// Prints an automaton's row, and returns its ratios. Everything runs on one thread.
fn measure_one(
    name: &str,
    automaton: &Automaton,
    foma: &Path,
    settings: &Settings<'_>,
) -> Result<Vec<f64>> {
    let &Settings { scratch, runs, .. } = settings;
    let moore = &project::moore_binary()?;
    for (format, file) in
        [(Format::Att, "in.att"), (Format::OpenFst, "in.fst"), (Format::Binary, "in.moore")]
    {
        workloads::save(automaton.clone(), format, &scratch.join(file))?;
    }
    let mut samples = [Vec::new(), Vec::new()];
    for _ in 0..runs {
        let commands = [measure::command(&["minimize", "auto"])?, std::process::Command::new(foma)];
        for (mut command, samples) in commands.into_iter().zip(&mut samples) {
            samples.push(Sample::take(command.arg(scratch.join("in.att")))?.seconds);
        }
    }
    let [in_memory, in_foma] = samples.map(median);
    let job = |extension: &'static str| move || shell(scratch, moore, &line(extension, "ours"));
    let [text, compiled, binary, theirs] = in_turn(
        runs,
        [&mut job("att"), &mut job("fst"), &mut job("moore"), &mut || {
            shell(scratch, moore, "fstminimize in.fst theirs.fst")
        }],
    )?;
    shell(scratch, moore, r#""$0" equiv ours.fst theirs.fst"#)?;
    let mut ratios = vec![in_foma / in_memory, theirs / compiled];
    if let Some(other) = settings.beside {
        ratios.extend(beside([moore, &std::path::absolute(other)?], settings)?);
    }
    let rounds = moore::Minimizer::new().rounds(automaton);
    let [in_memory, text, compiled, binary] =
        [in_memory, text, compiled, binary].map(|seconds| format!("{:.0} ms", 1e3 * seconds));
    let cells: Vec<String> = ratios.iter().map(|ratio| format!("{ratio:.1}")).collect();
    println!(
        "| {name} | {:.1} million | {} | {} | {in_memory} | {} | {text} | {compiled} | {binary} | {} |",
        automaton.structure().transition_count() as f64 / 1e6,
        moore::minimize(automaton).state_count(),
        rounds.iterations(),
        cells[0],
        cells[1..].join(" | ")
    );
    Ok(ratios)
}

fn line(extension: &str, result: &str) -> String {
    format!(r#""$0" minimize -q --threads 1 in.{extension} -o {result}.{extension}"#)
}

/// The other command's time over ours: in memory, on text and on a compiled file; and its peak over ours.
fn beside(
    [ours, other]: [&Path; 2],
    &Settings { scratch, runs, .. }: &Settings<'_>,
) -> Result<Vec<f64>> {
    let mut seconds = [Vec::new(), Vec::new()];
    for _ in 0..3 * runs {
        for (command, seconds) in [ours, other].into_iter().zip(&mut seconds) {
            shell(scratch, command, &(line("fst", "ours") + " --stats --no-iterations 2>stats"))?;
            let stats: serde_json::Value =
                serde_json::from_slice(&std::fs::read(scratch.join("stats"))?)?;
            seconds.push(stats["minimize_seconds"].as_f64().context("no time")?);
        }
    }
    let [own, others] = seconds.map(median);
    let mut ratios = vec![others / own];
    for extension in ["att", "fst"] {
        let [own, others] = in_turn(
            3 * runs,
            [&mut || shell(scratch, ours, &line(extension, "ours")), &mut || {
                shell(scratch, other, &line(extension, "other"))
            }],
        )?;
        shell(scratch, ours, &format!("cmp ours.{extension} other.{extension}"))?;
        ratios.push(others / own);
    }
    let peak = |command| peak_megabytes(scratch, command, &line("att", "ours"));
    ratios.push(peak(other)? / peak(ours)?);
    Ok(ratios)
}
