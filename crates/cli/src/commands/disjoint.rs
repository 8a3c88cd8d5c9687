//! `moore disjoint`.

use std::process::ExitCode;

use anyhow::Result;
use moore::Minimizer;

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
    let inputs = options.pair.read(Default::default(), console)?;
    match options.pair.work(&inputs, console, Minimizer::shared_word_named)? {
        None => output::answer("disjoint\n", true),
        Some(word) => output::answer(&format!("not disjoint, as both accept: {word}\n"), false),
    }
}
