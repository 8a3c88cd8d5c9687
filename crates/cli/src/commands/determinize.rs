//! `moore determinize`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use moore::Form;

use crate::console::Console;
use crate::input::InputOptions;
use crate::output::{Origin, OutputOptions};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  moore determinize homework.jff --to table
  moore determinize homework.jff --complete -o subsets.svg

Each state is named by its subset, as in {p,q}, where the output's format holds names.")]
pub(crate) struct Options {
    /// The automaton: a file, - for standard input, or regex:PATTERN
    file: PathBuf,
    #[command(flatten)]
    output: OutputOptions,
    /// Keep the empty set as a state, so that no transition is missing
    #[arg(long)]
    complete: bool,
    #[command(flatten)]
    input: InputOptions,
}

pub(crate) fn run(options: &Options, console: &Console) -> Result<()> {
    let destination = options.output.open()?;
    let mut input = options.input.read_for(&options.file, options.output.uses(), console)?;
    let format = options.output.fit(&mut input.automata, input.format, console)?;
    let (form, mut results) =
        (if options.complete { Form::Complete } else { Form::LikeInput }, Vec::new());
    for automaton in &input.automata {
        let minimizer = options.input.minimizer().form(form);
        let result = console
            .watch(&input.name, minimizer, |minimizer| minimizer.determinize_named(automaton));
        results.push(result.with_context(|| input.name.clone())?);
    }
    results.iter().for_each(|result| console.notes(&input.name, result.notes()));
    let origin = Origin { format, paths: &[&options.file], options: &options.input };
    options.output.save(destination, results, origin, console)
}
