//! `moore equiv`.

mod report;
mod verdict;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use experiments::parse_count;

use self::report::Report;
use crate::answers::AnswerOptions;
use crate::console::Console;
use crate::input::{Operands, SUFFIX_HELP, Uses};
use crate::weights::DeltaOption;

#[derive(clap::Args)]
#[command(after_help = format!("\
Examples:
  moore equiv homework.jff 'regex:(a|b)*abb'
  moore equiv solution.jff submissions/*.jff
  moore equiv old.dot new.dot --shared-letters --differences 20
  moore minimize big.att | moore equiv big.att -

The exit status is 0 if the automata are equivalent, 1 if some are not, and 2 if some could not be compared.
{SUFFIX_HELP}"))]
pub(crate) struct Options {
    /// Compare on the letters that both have
    #[arg(long)]
    shared_letters: bool,
    /// Show up to N differences: for each distinct letter and pair of outputs, a shortest word that ends so
    #[arg(long, value_name = "N", value_parser = parse_count::<usize>)]
    differences: Option<usize>,
    #[command(flatten)]
    answer: AnswerOptions,
    #[command(flatten)]
    pair: Operands,
    /// More automata to compare with A, which are read as B is; each gets a line
    #[arg(value_name = "C", help_heading = None::<&str>)]
    more: Vec<PathBuf>,
    #[command(flatten)]
    delta: DeltaOption,
}

pub(crate) fn run(options: &Options, console: &Console) -> Result<ExitCode> {
    let Options { pair, more, .. } = options;
    options.answer.note_idle(console);
    let mut report = Report::new(options, console);
    let first = pair.open_first(more, console).and_then(|first| {
        if !more.is_empty() {
            pair.check_first(&first, console)?;
        }
        Ok(first)
    });
    let first = match first {
        Ok(first) => first,
        Err(error) => return report.abandon(error),
    };
    for path in [&pair.b].into_iter().chain(more) {
        let inputs = pair.read_beside(&first, path, Uses::default(), console);
        match inputs.and_then(|inputs| verdict::of_files(&inputs, options, console)) {
            Ok(verdicts) => report.add(path, &verdicts),
            Err(error) if more.is_empty() => return report.abandon(error),
            Err(error) => report.add_failure(path, &error),
        }
    }
    report.print()
}
