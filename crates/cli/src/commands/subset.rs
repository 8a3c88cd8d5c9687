//! `moore subset`.

use std::process::ExitCode;

use anyhow::Result;
use moore::Minimizer;

use super::question::Question;
use crate::answers::AnswerOptions;
use crate::console::Console;
use crate::input::{Operands, SUFFIX_HELP};

#[derive(clap::Args)]
#[command(after_help = format!("\
Examples:
  moore subset model.mata specification.mata
  moore subset 'regex:a*b' homework.jff

The exit status is 0 if B accepts all that A does, and otherwise 1, with a shortest word that shows it.
{SUFFIX_HELP}"))]
pub(crate) struct Options {
    #[command(flatten)]
    answer: AnswerOptions,
    #[command(flatten)]
    pair: Operands,
}

pub(crate) fn run(options: &Options, console: &Console) -> Result<ExitCode> {
    let question = Question {
        ask: Minimizer::word_outside_named,
        yes: "subset",
        no: |word, [a, b]| {
            format!("not a subset, as shown by: {word}\n  {a} accepts it\n  {b} rejects it\n")
        },
    };
    question.run(&options.pair, &options.answer, console)
}
