//! The `moore` command.

mod commands;
mod console;
mod deterministic;
mod input;
mod output;
mod state_map;
mod words;

use std::io::ErrorKind;
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use moore::format::FormatError;

use commands::{completions, convert, draw, equiv, explain, generate, info, minimize};
use console::Console;

/// Minimize, compare and explain finite automata
#[derive(Parser)]
#[command(
    name = "moore",
    version,
    after_help = "\
Examples:
  moore minimize lexicon.att -o small.att
  moore equiv homework.jff solution.dot
  moore experiment fig2

Files of OpenFst, foma, HFST, JFLAP, LearnLib, AALpy, Walnut, Mata and automata-lib are
recognised by their content. `-` is standard input. Errors exit with status 2."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Show no progress and no notes
    #[arg(long, short, global = true)]
    quiet: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Write the minimal automaton
    Minimize(minimize::Options),
    /// Tell whether two automata are equivalent, and if not, on which word they differ
    Equiv(equiv::Options),
    /// Show Moore's algorithm round by round, or why two states differ
    Explain(explain::Options),
    /// Describe an automaton
    Info(info::Options),
    /// Write an automaton in another format
    Convert(convert::Options),
    /// Draw an automaton as SVG
    Draw(draw::Options),
    /// Write uniformly random automata, or those of a named family
    Generate(generate::Options),
    #[command(flatten)]
    Laboratory(experiments::Command),
    /// Print a completion script for a shell
    Completions(completions::Options),
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    let console = Console::new(cli.quiet);
    let done = |()| ExitCode::SUCCESS;
    let result = match &cli.command {
        Command::Minimize(options) => minimize::run(options, &console).map(done),
        Command::Equiv(options) => equiv::run(options, &console),
        Command::Explain(options) => explain::run(options, &console).map(done),
        Command::Info(options) => info::run(options, &console).map(done),
        Command::Convert(options) => convert::run(options, &console).map(done),
        Command::Draw(options) => draw::run(options, &console).map(done),
        Command::Generate(options) => generate::run(options, &console).map(done),
        Command::Completions(options) => completions::run(options).map(done),
        Command::Laboratory(command) => command
            .run("moore-results".as_ref())
            .map(|outcome| outcome.exit_status().into())
            .map_err(Into::into),
    };
    match result {
        Ok(status) => status,
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            console.error(&error);
            ExitCode::from(2)
        }
    }
}

/// Whether the reader of our output has had enough, as `head` does.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let from_format = || error.downcast_ref::<FormatError>()?.io_kind();
    error.downcast_ref::<std::io::Error>().map(std::io::Error::kind).or_else(from_format)
        == Some(ErrorKind::BrokenPipe)
}
