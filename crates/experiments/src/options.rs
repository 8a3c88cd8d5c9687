//! The command line of the experiments.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser};

use crate::claims::{Definition, Parameters};
use crate::sweep::{Shard, memory};

/// The name that stands for every experiment.
pub(crate) const ALL: &str = "all";

fn names() -> PossibleValuesParser {
    let each = Definition::all()
        .into_iter()
        .map(|definition| PossibleValue::new(definition.name).help(definition.about));
    PossibleValuesParser::new(
        each.chain([PossibleValue::new(ALL).help("All of these, and report.html")]),
    )
}

/// The options of `experiment`.
#[derive(Clone, Debug, clap::Args)]
#[command(after_help = "\
Examples:
  moore experiment fig2
  moore experiment loglog --letters 2 --sizes 1e7,1e8
  moore experiment bound --exact --family cerny --sizes 24,28
  moore experiment worst --p-final 0.1,0.25 --finals 2 --sizes 5,12,1000
  moore experiment count --sizes 9,10
  moore experiment census --sizes 8 --slurm 64 --time 1:00:00

Running the same command again resumes it. The exit status is 1 if a claim fails.")]
pub struct ExperimentOptions {
    /// The experiment
    #[arg(value_parser = names())]
    pub(crate) name: String,
    #[command(flatten)]
    pub(crate) parameters: Parameters,
    #[command(flatten)]
    pub(crate) run: RunOptions,
    /// Submit N shards as a Slurm job array, and a job that merges them
    #[arg(long, value_name = "N", conflicts_with = "shard")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=i64::from(Shard::MAX)))]
    #[arg(help_heading = "Long runs")]
    pub(crate) slurm: Option<u32>,
    /// Slurm's partition
    #[arg(long, value_name = "NAME", requires = "slurm", help_heading = "Long runs")]
    pub(crate) partition: Option<String>,
    /// Slurm's time limit for each shard, such as 2:00:00
    #[arg(long, value_name = "TIME", requires = "slurm", help_heading = "Long runs")]
    pub(crate) time: Option<String>,
    /// Print the Slurm scripts and the sbatch commands, and submit nothing
    #[arg(long, requires = "slurm", help_heading = "Long runs")]
    pub(crate) dry_run: bool,
}

/// Where and how a sweep runs. No result depends on these.
#[derive(Clone, Debug, clap::Args)]
pub(crate) struct RunOptions {
    /// The folder for results and checkpoints [default: moore-results; under xtask, target/experiments]
    #[arg(long, short, value_name = "DIR")]
    pub(crate) out: Option<PathBuf>,
    /// Threads [default: all cores, or the Slurm allocation]
    #[arg(long, value_name = "N")]
    pub(crate) threads: Option<NonZeroUsize>,
    /// The memory that a sweep may use, such as 16G [default: what the machine or Slurm offers]
    #[arg(long, value_name = "SIZE", value_parser = memory::parse, help_heading = "Long runs")]
    pub(crate) memory: Option<u64>,
    /// Discard this run's checkpoint and start again
    #[arg(long, help_heading = "Long runs")]
    pub(crate) restart: bool,
    /// Do only part I of N, counted from 0, for `merge`
    #[arg(long, value_name = "I/N", help_heading = "Long runs")]
    pub(crate) shard: Option<Shard>,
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
    /// The shards' folders, or a folder that holds those at any depth
    #[arg(value_name = "DIR", required = true)]
    pub(crate) folders: Vec<PathBuf>,
    /// The folder for the results [default: moore-results; under xtask, target/experiments]
    #[arg(long, short, value_name = "DIR")]
    pub(crate) out: Option<PathBuf>,
    /// Merge only the shards of this run, as the script of --slurm names it
    #[arg(long, value_name = "ID")]
    pub(crate) run: Option<String>,
}
