//! `moore subset`.

use std::process::ExitCode;

use anyhow::{Context, Result};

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
    let [left, right] = options.pair.read(Default::default(), console)?;
    let (both, (a, b)) =
        (format!("{} and {}", left.name, right.name), (left.single()?, right.single()?));
    let word = console.watch(&both, options.pair.input.minimizer(), |minimizer| {
        minimizer.word_outside_named(a, b)
    });
    match word.context(both)? {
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
