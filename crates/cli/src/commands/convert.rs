//! `moore convert`.

use std::path::PathBuf;

use anyhow::Result;

use crate::console::Console;
use crate::input::{InputOptions, Uses};
use crate::output::OutputOptions;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  moore convert homework.jff -o homework.dot
  moore convert words.txt --from words --to att
  moore convert homework.jff --to regex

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
    let output = options.output.open_for(&options.input)?;
    let uses = Uses { keeps_labels: output.keeps_att(), ..options.output.uses() };
    let input = options.input.read_for(&options.file, uses, console)?;
    output.like(input.format).save(&input.automata, &[&options.file], console)
}
