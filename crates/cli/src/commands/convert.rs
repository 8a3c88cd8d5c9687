//! `moore convert`.

use std::path::PathBuf;

use anyhow::Result;

use crate::console::Console;
use crate::input::InputOptions;
use crate::output::OutputOptions;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  moore convert homework.jff -o homework.dot
  moore convert words.txt --from words --to att

What the new format cannot hold gets a note, or is refused.")]
pub(crate) struct Options {
    /// The automaton: a file, - for standard input, or regex:PATTERN
    file: PathBuf,
    #[command(flatten)]
    output: OutputOptions,
    #[command(flatten)]
    input: InputOptions,
}

pub(crate) fn run(options: &Options, console: &Console) -> Result<()> {
    let destination = options.output.open()?;
    let input = options.input.read(&options.file, console)?;
    options.output.save(destination, input.automata, input.format, &[&options.file], console)
}
