//! `moore convert`.

use std::path::PathBuf;

use anyhow::Result;

use crate::console::Console;
use crate::input::InputOptions;
use crate::output::{Destination, OutputOptions};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  moore convert homework.jff -o homework.dot
  moore convert words.txt --from words --to att

What the new format cannot hold gets a note, or is refused.")]
pub(crate) struct Options {
    /// The automaton file, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    output: OutputOptions,
    #[command(flatten)]
    input: InputOptions,
}

pub(crate) fn run(options: &Options, console: &Console) -> Result<()> {
    let destination = Destination::open(options.output.out.as_deref())?;
    let input = options.input.read(&options.file, console)?;
    destination.save(&input.documents, options.output.format(input.format), console)
}
