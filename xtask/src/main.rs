//! The project's tasks: `cargo xtask --help`.

#[cfg(feature = "bench")]
mod bench;
mod corpus;
mod expected;
mod faults;
mod nfas;
mod portability;
mod project;
mod slurm;

use std::path::PathBuf;
use std::process::{Command, ExitCode};

use anyhow::Result;
use clap::Parser;

#[derive(Parser)]
#[command(name = "xtask", bin_name = "cargo xtask", about = "The project's tasks")]
enum Task {
    #[command(flatten)]
    Laboratory(experiments::Command),
    /// Plant faults in a copy of the source, and check that `regress` fails on each
    PlantFaults,
    /// Measure speed and memory, beside foma, OpenFst and rustfst
    #[cfg(feature = "bench")]
    Bench(bench::Options),
    /// Measure speed and memory, beside foma, OpenFst and rustfst
    #[cfg(not(feature = "bench"))]
    #[command(disable_help_flag = true)]
    Bench {
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        arguments: Vec<std::ffi::OsString>,
    },
    /// Check `moore minimize` against a folder of files and its EXPECTED.tsv
    Corpus {
        /// The folder
        folder: PathBuf,
    },
    /// Check `moore minimize` against a folder of NFAs and its EXPECTED.tsv
    Nfas {
        /// The folder
        folder: PathBuf,
        /// Leave out the files whose published time is over ten seconds
        #[arg(long)]
        quick: bool,
    },
    /// Start a one-node Slurm cluster, run a sharded experiment on it, and stop it (needs root)
    SlurmTest,
    /// Check the workspace for Windows and macOS, and run code as WebAssembly and on ARM
    Portability(portability::Options),
    /// Run everything that CI runs
    Ci,
    /// One measurement of `bench`, in a process of its own
    #[cfg(feature = "bench")]
    #[command(hide = true, subcommand)]
    Measure(bench::Measure),
}

fn dispatch(task: Task) -> Result<u8> {
    match task {
        Task::Laboratory(command) if !command.suits_this_build() => project::laboratory(),
        Task::Laboratory(command) => {
            Ok(command.run(&project::target().join("experiments"))?.exit_status())
        }
        Task::PlantFaults => faults::run().map(|passed| u8::from(!passed)),
        #[cfg(not(feature = "bench"))]
        Task::Bench { arguments } => project::bench(&arguments),
        #[cfg(feature = "bench")]
        Task::Bench(options) => bench::run(&options).map(|()| 0),
        Task::Corpus { folder } => corpus::run(&folder).map(|passed| u8::from(!passed)),
        Task::Nfas { folder, quick } => nfas::run(&folder, quick).map(|passed| u8::from(!passed)),
        Task::SlurmTest => slurm::run().map(|()| 0),
        Task::Portability(options) => portability::run(&options).map(|()| 0),
        Task::Ci => {
            project::run(Command::new("bash").arg(project::root().join(".ci/run"))).map(|()| 0)
        }
        #[cfg(feature = "bench")]
        Task::Measure(measure) => measure.run().map(|()| 0),
    }
}

fn main() -> ExitCode {
    ExitCode::from(dispatch(Task::parse()).unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        2
    }))
}
