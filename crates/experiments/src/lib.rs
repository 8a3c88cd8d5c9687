//! Experiments on the average cost of Moore's algorithm, after Bassino, David and Nicaud (STACS 2009).
//!
//! [`Study`] asks a question of your own, and [`Prediction`] is the law of the iteration count.
//! [`Command`] is the command line that `moore` and `cargo xtask` share. [`lemma`] builds the
//! objects of the paper's proof, and [`regress()`] compares iteration counts with reference values.

mod claims;
mod error;
mod files;
mod law;
pub mod lemma;
mod merge;
mod number;
mod options;
mod output;
mod plan;
mod prediction;
mod reference;
mod regress;
mod run;
mod slurm;
mod sorting;
mod statistics;
mod study;
mod sweep;
mod theory;
mod trial;

use std::path::Path;

pub use error::Error;

pub use law::Law;
pub use number::parse_count;
pub use options::{ExperimentOptions, MergeOptions};
pub use prediction::{Prediction, Step};
pub use regress::{RegressOptions, regress};
pub use study::{Answer, Case, Sample, Statistic, Study, StudyRow};
pub use sweep::memory::{available as available_memory, parse as parse_size};

/// The subcommands that run and merge experiments.
#[derive(Clone, Debug, clap::Subcommand)]
#[non_exhaustive]
pub enum Command {
    /// Check a claim of the paper, and write CSV, JSON and SVG
    Experiment(Box<ExperimentOptions>),
    /// Add up the shards of an experiment
    Merge(MergeOptions),
    /// Check iteration counts, or compare two folders of results
    Regress(RegressOptions),
}

/// How a command ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The work is done, and no claim failed.
    Passed,
    /// The data contradict a claim.
    Failed,
    /// This signal stopped the run, whose finished work is saved.
    Stopped(u8),
}

impl Outcome {
    /// The process's exit status: 0, 1, or 128 plus the signal.
    pub fn exit_status(self) -> u8 {
        match self {
            Self::Passed => 0,
            Self::Failed => 1,
            Self::Stopped(signal) => 128 + signal,
        }
    }
}

impl Command {
    /// Whether this build suits the command. With no file formats the crate is meant to be built
    /// unoptimized, which suits only the experiments whose loops are all in other crates.
    #[doc(hidden)]
    pub fn suits_this_build(&self) -> bool {
        const LIGHT: [&str; 5] = ["fig2", "law", "loglog", "bernoulli", "incomplete"];
        cfg!(feature = "formats")
            || match self {
                Self::Experiment(options) => LIGHT.contains(&options.name.as_str()),
                Self::Merge(_) => false,
                Self::Regress(options) => options.only_reads(),
            }
    }

    /// Runs the command. Results go to standard output and to files, by default in `default_out`.
    /// An experiment handles SIGINT and SIGTERM for the rest of the process.
    ///
    /// # Errors
    /// If the options are wrong, the folder is in use or cannot be written, or a checkpoint or a
    /// shard does not belong to this run.
    pub fn run(&self, default_out: &Path) -> Result<Outcome, Error> {
        match self {
            Self::Experiment(options) => run::run(options, default_out),
            Self::Merge(options) => {
                Ok(merge::merge(options, default_out, &plan::Plan::new)?.outcome)
            }
            Self::Regress(options) => regress::run(options),
        }
    }
}
