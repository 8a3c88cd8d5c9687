//! `moore subset`.

use std::process::ExitCode;

use anyhow::Result;
use moore::Minimizer;

use crate::console::Console;
use crate::input::{Pair, SUFFIX_HELP};
use crate::output;

#[derive(clap::Args)]
#[command(after_help = format!("\
Examples:
  moore subset model.mata specification.mata
  moore subset 'regex:a*b' homework.jff

The exit status is 0 if B accepts all that A does, and otherwise 1, with a shortest word that shows it.
{SUFFIX_HELP}"))]
pub(crate) struct Options {
    #[command(flatten)]
    pair: Pair,
}

pub(crate) fn run(options: &Options, console: &Console) -> Result<ExitCode> {
    let inputs = options.pair.read(Default::default(), console)?;
    let [left, right] = &inputs;
    match options.pair.work(&inputs, console, Minimizer::word_outside_named)? {
        None => output::answer("subset\n", true),
        Some(word) => output::answer(
            &format!(
                "not a subset, as shown by: {word}\n  {} accepts it\n  {} rejects it\n",
                left.name, right.name
            ),
            false,
        ),
    }
}
