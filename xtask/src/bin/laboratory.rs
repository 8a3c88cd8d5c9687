//! The experiments with their file formats, which `xtask` builds when one of them is first asked for.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
struct Arguments {
    #[command(subcommand)]
    command: experiments::Command,
}

fn main() -> ExitCode {
    // The program stands in the target folder's own folder for its profile.
    let program = std::env::current_exe().unwrap_or_default();
    let target = program.ancestors().nth(2).map(PathBuf::from).unwrap_or_default();
    match Arguments::parse().command.run(&target.join("experiments")) {
        Ok(outcome) => outcome.exit_status().into(),
        Err(error) => {
            eprintln!("error: {error}");
            2.into()
        }
    }
}
