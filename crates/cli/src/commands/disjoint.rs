//! `moore disjoint`.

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
  moore disjoint 'regex:/users/\\d+' 'regex:/users/[a-z]+'
  moore disjoint model.mata forbidden.mata

The exit status is 0 if no word is accepted by both, and otherwise 1, with a shortest one.
{SUFFIX_HELP}"))]
pub(crate) struct Options {
    #[command(flatten)]
    answer: AnswerOptions,
    #[command(flatten)]
    pair: Operands,
}

pub(crate) fn run(options: &Options, console: &Console) -> Result<ExitCode> {
    let question = Question {
        ask: Minimizer::shared_word_named,
        yes: "disjoint",
        no: |word, _| format!("not disjoint, as both accept: {word}\n"),
    };
    question.run(&options.pair, &options.answer, console)
}
