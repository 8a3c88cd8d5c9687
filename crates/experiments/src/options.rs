//! The command line of the experiments.

use std::fmt;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use automata_gen::Family;
use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use crate::sweep::{Shard, memory};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Name {
    /// Figure 1: the time of Moore's and Hopcroft's algorithms
    Fig1,
    /// Figure 2: the mean number of iterations on uniform automata
    Fig2,
    /// The main proposition: the mean over final sets, for fixed structures
    Bound,
    /// The sets, graphs and forests of the proof
    Lemmas,
    /// One letter, where the mean is Θ(log n)
    Unary,
    /// States that are final with probability p
    Bernoulli,
    /// Possibly incomplete automata
    Incomplete,
    /// The closing conjecture, O(log log n)
    Loglog,
    /// Every automaton of a size
    Census,
    /// All of these, and report.html
    All,
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_possible_value().map_or(Ok(()), |value| f.pad(value.get_name()))
    }
}

/// The options of `experiment`.
#[derive(Clone, Debug, clap::Args)]
#[command(after_help = "\
Examples:
  moore experiment fig2
  moore experiment loglog --letters 2 --sizes 1e7,1e8
  moore experiment bound --exact --family cerny --sizes 24,28
  moore experiment census --sizes 8 --slurm 64 --time 1:00:00

Running the same command again resumes it. The exit status is 1 if a claim fails.")]
pub struct ExperimentOptions {
    /// The experiment
    pub(crate) name: Name,
    /// Numbers of states, such as 10,100,1e6
    #[arg(long, value_name = "N,...", value_delimiter = ',', value_parser = parse_count::<usize>)]
    pub(crate) sizes: Vec<usize>,
    /// Numbers of letters
    #[arg(long, value_name = "K,...", value_delimiter = ',', value_parser = parse_count::<usize>)]
    pub(crate) letters: Vec<usize>,
    /// Automata for each size; in `bound`, final sets for each structure, or steps of each climb
    #[arg(long, value_name = "N", value_parser = parse_count::<u64>)]
    pub(crate) samples: Option<u64>,
    /// The seed of all random streams
    #[arg(long, value_name = "S", default_value_t = 2009)]
    pub(crate) seed: u64,
    /// Probabilities that a state is final (bernoulli)
    #[arg(long, value_name = "P,...", value_delimiter = ',')]
    pub(crate) p_final: Vec<f64>,
    /// The folder for results and checkpoints [default: moore-results; under xtask, target/experiments]
    #[arg(long, short, value_name = "DIR")]
    pub(crate) out: Option<PathBuf>,
    /// Threads [default: all cores, or the Slurm allocation]
    #[arg(long, value_name = "N")]
    pub(crate) threads: Option<NonZeroUsize>,

    /// Visit all 2^n final sets, for n up to 40
    #[arg(long, help_heading = "Options of bound")]
    pub(crate) exact: bool,
    /// uniform, cycle, chain, cerny or shift [default: uniform]
    #[arg(long, value_name = "NAME", help_heading = "Options of bound")]
    pub(crate) family: Option<Family>,
    /// Take the structure from an automaton file
    #[arg(long, value_name = "FILE", conflicts_with_all = ["family", "sizes", "letters"], help_heading = "Options of bound")]
    pub(crate) file: Option<PathBuf>,
    /// Uniform structures, or climbs, for each size [default: 8]
    #[arg(long, value_name = "N", value_parser = parse_count::<u64>, help_heading = "Options of bound")]
    pub(crate) structures: Option<u64>,
    /// Climb towards the structure with the largest exact mean
    #[arg(long, help_heading = "Options of bound")]
    pub(crate) search: bool,

    /// The memory that a sweep may use, such as 16G [default: what the machine or Slurm offers]
    #[arg(long, value_name = "SIZE", value_parser = memory::parse, help_heading = "Long runs")]
    pub(crate) memory: Option<u64>,
    /// Discard this run's checkpoint and start again
    #[arg(long, conflicts_with = "slurm", help_heading = "Long runs")]
    pub(crate) restart: bool,
    /// Do only part I of N, counted from 0, for `moore merge`
    #[arg(long, value_name = "I/N", help_heading = "Long runs")]
    pub(crate) shard: Option<Shard>,
    /// Submit N shards as a Slurm job array, and a job that merges them
    #[arg(long, value_name = "N", conflicts_with = "shard", value_parser = clap::value_parser!(u32).range(1..=i64::from(Shard::MAX)), help_heading = "Long runs")]
    pub(crate) slurm: Option<u32>,
    /// Slurm's partition
    #[arg(long, value_name = "NAME", requires = "slurm", help_heading = "Long runs")]
    pub(crate) partition: Option<String>,
    /// Slurm's time limit for each shard, such as 2:00:00
    #[arg(long, value_name = "TIME", requires = "slurm", help_heading = "Long runs")]
    pub(crate) time: Option<String>,
    /// Print the Slurm scripts and submit nothing
    #[arg(long, requires = "slurm", help_heading = "Long runs")]
    pub(crate) dry_run: bool,

    /// Show no progress and no notes
    #[arg(long, short)]
    pub(crate) quiet: bool,
}

/// The options of `merge`.
#[derive(Clone, Debug, clap::Args)]
#[command(after_help = "\
Example:
  moore experiment fig2 --shard 0/2 --out a
  moore experiment fig2 --shard 1/2 --out b
  moore merge a b --out results")]
pub struct MergeOptions {
    /// The shards' folders, or the folder that holds those
    #[arg(value_name = "DIR", required = true)]
    pub(crate) folders: Vec<PathBuf>,
    /// The folder for the results [default: moore-results; under xtask, target/experiments]
    #[arg(long, short, value_name = "DIR")]
    pub(crate) out: Option<PathBuf>,
}

/// A positive whole number, written `1000000`, `1_000_000`, `1e6` or `10^6`.
pub fn parse_count<T: TryFrom<u64>>(text: &str) -> Result<T, String> {
    let digits = text.trim().replace('_', "");
    let value = || match (digits.split_once(['e', 'E']), digits.split_once('^')) {
        (Some((factor, power)), _) => {
            factor.parse::<u64>().ok()?.checked_mul(10u64.checked_pow(power.parse().ok()?)?)
        }
        (_, Some((base, power))) => base.parse::<u64>().ok()?.checked_pow(power.parse().ok()?),
        _ => digits.parse().ok(),
    };
    match value() {
        Some(0) => Err("expected at least 1".to_owned()),
        value => value
            .and_then(|value| T::try_from(value).ok())
            .ok_or_else(|| "expected a whole number below 2^64, such as 5000 or 1e6".to_owned()),
    }
}
