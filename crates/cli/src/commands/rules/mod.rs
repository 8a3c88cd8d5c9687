//! `moore rules`.

mod report;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use moore::{Spelling, Verdict};

use self::report::Report;
use crate::answers::AnswerOptions;
use crate::console::Console;
use crate::input::{self, InputOptions};
use crate::output::{self, Status};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  moore rules tokens.txt
  moore rules browsers.json --syntax python --search --json
  moore rules routes.txt --syntax route --overlaps
  moore equiv --from rules tokens.txt reordered.txt

A line holds a pattern, or a name, a tab and a pattern. The first rule that matches a word wins it.
The exit status is 1 if a rule is dead, and else 2 if one is undecided.")]
pub(crate) struct Options {
    /// The rules, a line each or as a list in JSON or YAML: a file, or - for standard input
    file: PathBuf,
    /// Also list the pairs of rules that match a common word
    #[arg(long)]
    overlaps: bool,
    /// Threads [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    answer: AnswerOptions,
    #[command(flatten)]
    input: InputOptions,
}

pub(crate) fn run(options: &Options, console: &Console) -> Result<ExitCode> {
    crate::threads::start(options.threads)?;
    options.answer.note_idle(console);
    let name = input::name_of(&options.file);
    let rules = options.input.read_rules(&options.file, console)?;
    let minimizer = || options.input.minimizer();
    let verdicts = console.watch(&name, minimizer(), |minimizer| minimizer.audit_rules(&rules));
    let verdicts = verdicts.with_context(|| name.clone())?;
    let overlaps = options.overlaps.then(|| {
        console.watch(&name, minimizer(), |minimizer| minimizer.overlaps_of_rules(&rules))
    });
    let overlaps = overlaps.transpose().with_context(|| name.clone())?;

    let spelling = options.answer.asked_spelling().unwrap_or(Spelling::Text);
    let may_be_lexer = !options.input.searches() && !options.input.syntax().is_for_paths();
    let overlaps = overlaps.as_deref();
    let report = Report { rules: &rules, verdicts: &verdicts, overlaps, spelling, may_be_lexer };
    let text = if options.answer.json { report.json() } else { report.plain() };
    let status = if verdicts.iter().any(|verdict| report::cover(verdict).is_some()) {
        Status::No
    } else if verdicts.iter().any(|verdict| matches!(verdict, Verdict::Undecided { .. })) {
        Status::Unknown
    } else {
        Status::Yes
    };
    output::answer(&text, status)
}
