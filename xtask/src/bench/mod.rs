//! Benchmarks whose results are ratios. Whatever is compared runs in turn, several times over, so
//! that a busy machine slows all alike. Tables are printed as Markdown.

mod ablation;
mod commands;
mod kernels;
mod library;
mod measure;
mod nfa;
mod pairs;
mod patterns;
mod peak;
mod peers;
mod questions;
mod real;
mod rules;
mod scaling;
mod shapes;
mod weighted;
mod workloads;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::Result;
use clap::ValueEnum;

pub(crate) use measure::Measure;
use workloads::Workload;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Section {
    /// The whole minimize call, beside foma, OpenFst and rustfst
    Peers,
    /// Real DFAs beside foma and fstminimize: the subset automata of a folder of NFAs given next, and searches for `--patterns`
    Real,
    /// Variations of every workload: `auto` beside our best engine
    Shapes,
    /// What each gear gains on those shapes, and each NFA strategy; a folder of NFAs may follow
    Ablation,
    /// The whole process, beside OpenFst's command-line tools
    Pipeline,
    /// The tuned loops, beside plain Moore
    Kernels,
    /// Two threads beside one
    Threads,
    /// Time and memory for each state, from 10^3 to 10^8 states
    Scaling,
    /// Each reader, at one size and at ten times that
    Readers,
    /// Each writer of text, beside that of AT&T text
    Writers,
    /// NFAs beside foma and OpenFst: those of a folder given next, or else generated ones
    Nfa,
    /// Regular expressions, beside regex-automata
    Patterns,
    /// Tables over bytes beside regex-automata, `explore` beside a search by hand, and tiny automata
    Library,
    /// Questions about the patterns of a JSON list given next, beside regexsolver
    Questions,
    /// Auditing generated lists of rules, and that of a file given next, beside asking about all pairs
    Rules,
    /// A weighted lexicon and the `.fst.gz` files of a folder given next, beside fstminimize
    Weighted,
    /// Comparing NFAs beside minimizing them: generated ones, and those of a folder given next
    Pairs,
}

/// The sections behind the README's figures that need no files.
const HEADLINES: [Section; 3] = [Section::Peers, Section::Weighted, Section::Library];

#[derive(clap::Args)]
pub(crate) struct Options {
    /// What to measure: peers, shapes, pipeline, kernels, threads, scaling, readers, writers, patterns, library; or real, ablation, nfa, questions, rules, weighted or pairs, which a path may follow; or all, which takes hours [default: the README's figures, beside foma alone]
    sections: Vec<String>,
    /// The patterns that `real` searches for, one on each line
    #[arg(long, value_name = "FILE")]
    patterns: Option<PathBuf>,
    /// Another moore command, such as an earlier release, that `real` is timed beside
    #[arg(long, value_name = "COMMAND")]
    beside: Option<PathBuf>,
    /// Seconds after which a peer is stopped on an NFA or a pattern
    #[arg(long, default_value = "60")]
    timeout: u32,
    /// Runs of each contender, of which the median counts
    #[arg(long, default_value = "3")]
    runs: NonZeroUsize,
    /// The workloads of `peers` and `shapes` [default: all]
    #[arg(long, value_delimiter = ',')]
    workloads: Vec<Workload>,
    /// The other minimizers of `peers` and `nfa` [default: all, or foma if nothing is named to measure]
    #[arg(long, value_delimiter = ',')]
    #[arg(value_parser = ["foma", "OpenFst", "rustfst"])]
    peers: Vec<String>,
    /// The variations of `shapes` [default: all]
    #[arg(long, value_delimiter = ',')]
    variations: Vec<shapes::Variation>,
    /// The sizes of `shapes`; at 1000000 the workloads are those of `peers`
    #[arg(long, value_delimiter = ',', default_value = "1000,10000,100000,1000000")]
    #[arg(value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(100..=100_000_000))]
    sizes: Vec<usize>,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let folder: PathBuf = std::path::absolute(crate::project::target().join("bench"))?;
    std::fs::create_dir_all(&folder)?;
    let runs = options.runs.get();
    let workloads = or_all(&options.workloads);
    let variations = or_all(&options.variations);
    let peers: Vec<&str> = match (&options.peers[..], &options.sections[..]) {
        ([], []) => vec!["foma"],
        ([], _) => vec!["foma", "OpenFst", "rustfst"],
        (named, _) => named.iter().map(String::as_str).collect(),
    };
    let search = shapes::Search { workloads, variations, sizes: &options.sizes };
    for (section, path) in sections(&options.sections)? {
        match section {
            Section::Peers => peers::run(&folder, workloads, &peers, runs)?,
            Section::Real => real::run(&real::Settings {
                scratch: &folder,
                nfas: path,
                patterns: options.patterns.as_deref(),
                beside: options.beside.as_deref(),
                runs,
            })?,
            Section::Shapes => shapes::run(&search)?,
            Section::Ablation => ablation::run(&search, path, runs)?,
            Section::Pipeline => commands::pipeline(&folder, runs)?,
            Section::Library => library::run(runs)?,
            Section::Kernels => kernels::run(runs)?,
            Section::Threads => commands::threads(&folder, runs)?,
            Section::Patterns => patterns::run(&folder, runs, options.timeout)?,
            Section::Questions => questions::run(&folder, path, runs)?,
            Section::Rules => rules::run(path, runs)?,
            Section::Weighted => weighted::run(&folder, path, runs)?,
            Section::Pairs => pairs::run(path, runs)?,
            Section::Scaling => scaling::run()?,
            Section::Writers => commands::writers(runs)?,
            Section::Readers => commands::readers(&folder, runs)?,
            Section::Nfa => nfa::run(
                path,
                &nfa::Settings { scratch: &folder, runs, peers: &peers, timeout: options.timeout },
            )?,
        }
        println!();
    }
    Ok(())
}

fn or_all<T: ValueEnum>(chosen: &[T]) -> &[T] {
    if chosen.is_empty() { T::value_variants() } else { chosen }
}

/// The sections that some words name, each with the path that may follow it.
fn sections(words: &[String]) -> Result<Vec<(Section, Option<&Path>)>> {
    let mut sections: Vec<(Section, Option<&Path>)> = Vec::new();
    let without_paths = |all: &[Section]| all.iter().map(|&section| (section, None)).collect();
    match words {
        [] => return Ok(without_paths(&HEADLINES)),
        [word] if word == "all" => return Ok(without_paths(Section::value_variants())),
        _ => {}
    }
    for word in words {
        match (Section::from_str(word, true), sections.last_mut()) {
            (Ok(section), _) => sections.push((section, None)),
            (
                _,
                Some((
                    Section::Real
                    | Section::Ablation
                    | Section::Nfa
                    | Section::Questions
                    | Section::Rules
                    | Section::Weighted
                    | Section::Pairs,
                    folder @ None,
                )),
            ) => *folder = Some(word.as_ref()),
            _ => anyhow::bail!("there is no benchmark named {word:?}; see --help"),
        }
    }
    Ok(sections)
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

/// Each contender's median seconds, over `runs` turns.
fn in_turn<const N: usize>(
    runs: usize,
    mut contenders: [&mut dyn FnMut() -> Result<()>; N],
) -> Result<[f64; N]> {
    let mut times = [(); N].map(|()| Vec::new());
    for _ in 0..runs {
        for (contender, times) in contenders.iter_mut().zip(&mut times) {
            let clock = Instant::now();
            contender()?;
            times.push(clock.elapsed().as_secs_f64());
        }
    }
    Ok(times.map(median))
}

fn header(columns: &[&str]) {
    println!("| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}
