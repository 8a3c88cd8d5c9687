//! The `moore` command.

mod allocator;
mod answers;
mod commands;
mod console;
mod deadline;
mod input;
mod output;
mod signals;
mod state_map;
mod threads;
mod weights;
mod wording;
mod words;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use moore::Operation;

use commands::{
    accepts, combine, complement, completions, convert, determinize, disjoint, draw, equiv,
    explain, generate, info, minimize, rules, subset,
};
use console::Console;

/// The commands under each heading of the help.
const GROUPS: [(&str, &[&str]); 2] = [
    (
        "Make an automaton (a file may be - or regex:PATTERN)",
        &[
            "minimize",
            "determinize",
            "intersect",
            "union",
            "difference",
            "complement",
            "convert",
            "generate",
        ],
    ),
    (
        "Ask, or experiment (moore COMMAND --help has options and examples)",
        &[
            "equiv",
            "subset",
            "disjoint",
            "rules",
            "accepts",
            "words",
            "info",
            "explain",
            "draw",
            "experiment",
            "merge",
            "regress",
            "completions",
        ],
    ),
];

/// Minimize, compare and explain finite automata
#[derive(Parser)]
#[command(name = "moore", version)]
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
    /// Write the subset construction
    Determinize(determinize::Options),
    /// The minimal automaton of the words of both
    Intersect(combine::Options),
    /// The minimal automaton of the words of either
    Union(combine::Options),
    /// The minimal automaton of the words of A that B lacks
    Difference(combine::Options),
    /// The minimal automaton of the words that A lacks
    Complement(complement::Options),
    /// Are two automata equivalent? If not, on which word?
    Equiv(equiv::Options),
    /// Does B accept all that A does? If not, which word?
    Subset(subset::Options),
    /// Is no word accepted by both? If one is, which?
    Disjoint(disjoint::Options),
    /// Which rules of an ordered list can never match?
    Rules(rules::Options),
    /// List, count or draw the accepted words
    Words(commands::words::Options),
    /// Run an automaton on some words
    Accepts(accepts::Options),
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

/// The command line, with a help that groups the commands and fits 24 lines.
fn command() -> clap::Command {
    let command = Cli::command();
    let mut help =
        "Usage: moore COMMAND [--quiet] …  Try: moore minimize 'regex:a(b|c)*' --to table\n"
            .to_owned();
    for (heading, names) in GROUPS {
        help += &format!("{heading}:\n");
        for name in names {
            let about = command.find_subcommand(name).and_then(clap::Command::get_about);
            help += &format!("  {name:12} {}\n", about.map_or(String::new(), ToString::to_string));
        }
    }
    command.help_template(help.trim_end().to_owned())
}

fn main() -> ExitCode {
    let cli = Cli::from_arg_matches(&command().get_matches()).unwrap_or_else(|error| error.exit());
    let console = Console::new(cli.quiet);
    let done = |()| ExitCode::SUCCESS;
    let result = match &cli.command {
        Command::Minimize(options) => minimize::run(options, &console).map(done),
        Command::Intersect(options) => {
            combine::run(Operation::Intersection, options, &console).map(done)
        }
        Command::Union(options) => combine::run(Operation::Union, options, &console).map(done),
        Command::Difference(options) => {
            combine::run(Operation::Difference, options, &console).map(done)
        }
        Command::Complement(options) => complement::run(options, &console).map(done),
        Command::Equiv(options) => equiv::run(options, &console),
        Command::Subset(options) => subset::run(options, &console),
        Command::Disjoint(options) => disjoint::run(options, &console),
        Command::Rules(options) => rules::run(options, &console),
        Command::Determinize(options) => determinize::run(options, &console).map(done),
        Command::Words(options) => commands::words::run(options, &console).map(done),
        Command::Accepts(options) => accepts::run(options, &console),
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
        Err(error) if output::is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            console.error(&error);
            ExitCode::from(2)
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_help_lists_every_command_on_one_screen() {
        let mut command = super::command();
        let names: Vec<String> =
            command.get_subcommands().map(|sub| format!("\n  {} ", sub.get_name())).collect();
        let help = command.render_help().to_string();
        assert!(names.iter().all(|name| help.contains(name)), "{help}");
        assert!(
            help.lines().count() <= 24 && help.lines().all(|line| line.chars().count() <= 80),
            "{help}"
        );
        command.debug_assert();
    }
}
