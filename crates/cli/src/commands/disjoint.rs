//! `moore disjoint`.

use std::process::ExitCode;

use anyhow::{Context, Result};

use crate::console::Console;
use crate::input::{Pair, SUFFIX_HELP};
use crate::output;

#[derive(clap::Args)]
#[command(after_help = format!("\
Examples:
  moore disjoint 'regex:/users/\\d+' 'regex:/users/[a-z]+'
  moore disjoint model.mata forbidden.mata

The exit status is 0 if no word is accepted by both, and otherwise 1, with a shortest one.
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
        minimizer.shared_word_named(a, b)
    });
    match word.context(both)? {
        None => output::answer("disjoint\n", true),
        Some(word) => output::answer(&format!("not disjoint, as both accept: {word}\n"), false),
    }
}
