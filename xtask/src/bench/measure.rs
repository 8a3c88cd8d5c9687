//! Measurements that need a fresh process, so that peak memory is theirs alone.

use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result};
use automata_gen::stream;
use moore::format::{Machine, ReadOptions};
use moore::{Algorithm, Form, Minimizer};

use super::{peak, workloads};
use crate::project;

pub(super) const ALGORITHMS: [Algorithm; 5] = [
    Algorithm::Auto,
    Algorithm::Moore,
    Algorithm::Hopcroft,
    Algorithm::Valmari,
    Algorithm::Acyclic,
];

/// Each of ours prints a [`Sample`].
#[derive(clap::Subcommand)]
pub(crate) enum Measure {
    /// Minimize a file's automaton, on one thread
    Minimize { algorithm: String, file: PathBuf },
    /// Minimize a file's NFA
    Nfa { threads: usize, file: PathBuf },
    /// Draw a uniform automaton that is not minimal, and minimize it on one thread
    Uniform { states: usize },
    /// Have regex-automata minimize a file's pattern
    Pattern { file: PathBuf },
}

/// One timed call, as every contender prints it.
#[derive(Clone)]
pub(super) struct Sample {
    pub(super) seconds: f64,
    pub(super) states: usize,
    pub(super) peak_bytes: f64,
    /// For an NFA, the strategy that won.
    pub(super) remark: String,
}

impl Sample {
    pub(super) fn take(command: &mut Command) -> Result<Self> {
        let text = project::output(command)?;
        let line = text.lines().last().unwrap_or_default();
        let [seconds, states, kilobytes, ref remark @ ..] = line.split(' ').collect::<Vec<_>>()[..]
        else {
            anyhow::bail!("{command:?} printed {line:?}")
        };
        Ok(Self {
            seconds: seconds.parse()?,
            states: states.parse()?,
            peak_bytes: 1024.0 * kilobytes.parse::<f64>()?,
            remark: remark.join(" "),
        })
    }
}

/// The command that runs a [`Measure`].
pub(super) fn command(arguments: &[&str]) -> Result<Command> {
    let mut command = Command::new(std::env::current_exe()?);
    command.arg("measure").args(arguments);
    Ok(command)
}

impl Measure {
    pub(crate) fn run(&self) -> Result<()> {
        let minimizer = Minimizer::new().parallel(false).count_iterations(false);
        let (automaton, minimizer, calls) = match self {
            Self::Minimize { algorithm, file } => {
                let algorithm = ALGORITHMS
                    .into_iter()
                    .find(|known| known.to_string() == *algorithm)
                    .context("unknown algorithm")?;
                let automaton =
                    workloads::deterministic(&std::fs::read(file)?, &ReadOptions::default())?;
                peak::reset();
                // The peers trim.
                (automaton, minimizer.algorithm(algorithm).form(Form::Trim), 1)
            }
            Self::Nfa { threads, file } => return nfa(*threads, file),
            Self::Pattern { file } => return super::patterns::time_peer(file),
            &Self::Uniform { states } => (
                workloads::not_minimal(states, &mut stream(1, &[], 0))?,
                minimizer,
                (10_000_000 / states).max(1),
            ),
        };
        let clock = Instant::now();
        let mut states = 0;
        for _ in 0..calls {
            states = black_box(minimizer.clone().minimize(&automaton)?).automaton().state_count();
        }
        println!(
            "{:.9} {states} {}",
            clock.elapsed().as_secs_f64() / calls as f64,
            peak::kilobytes()
        );
        Ok(())
    }
}

fn nfa(threads: usize, file: &Path) -> Result<()> {
    // Reading a large file would start the pool.
    rayon::ThreadPoolBuilder::new().num_threads(threads).build_global()?;
    let contents = moore::format::read(&std::fs::read(file)?, &ReadOptions::default())?;
    let Machine::Nondeterministic(nfa) = contents.documents[0].machine() else {
        anyhow::bail!("expected an NFA")
    };
    peak::reset();
    let mut minimizer = Minimizer::new().parallel(threads > 1).count_iterations(false);
    let clock = Instant::now();
    let states = minimizer.minimize_nfa(nfa)?.state_count();
    let seconds = clock.elapsed().as_secs_f64();
    let strategy = minimizer.last_nfa_run().context("no strategy won")?.strategy();
    println!("{seconds:.9} {states} {} {strategy}", peak::kilobytes());
    Ok(())
}
