//! `moore determinize`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use moore::Form;

use crate::console::Console;
use crate::input::InputOptions;
use crate::output::OutputOptions;
use crate::weights::DeltaOption;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  moore determinize homework.jff --to table
  moore determinize homework.jff --complete -o subsets.svg
  moore determinize lexicon.fst --sequential -o graph.fst

Each state is named by its subset, as in {p,q}, where the output's format holds names.")]
pub(crate) struct Options {
    /// The automaton: a file, - for standard input, or regex:PATTERN
    file: PathBuf,
    #[command(flatten)]
    output: OutputOptions,
    /// Keep the empty set as a state, so that no transition is missing
    #[arg(long)]
    complete: bool,
    /// Give a transducer at most one transition for each input letter, as fstdeterminize does
    #[arg(long)]
    sequential: bool,
    #[command(flatten)]
    delta: DeltaOption,
    #[command(flatten)]
    input: InputOptions,
}

pub(crate) fn run(options: &Options, console: &Console) -> Result<()> {
    let output = options.output.open_for(&options.input)?;
    let mut input = options.input.read_for(&options.file, options.output.uses(), console)?;
    let mut output = output.like(input.format);
    output.fit(&mut input.automata, console)?;
    let form = if options.complete { Form::Complete } else { Form::LikeInput };
    let mut results = Vec::new();
    for automaton in &input.automata {
        let minimizer = options.input.minimizer().form(form).sequential(options.sequential);
        let minimizer = options.delta.apply(minimizer, options.sequential, "--sequential", console);
        let result = console
            .watch(&input.name, minimizer, |minimizer| minimizer.determinize_named(automaton));
        let result = result.with_context(|| input.name.clone())?;
        console.notes(&input.name, result.typed_notes());
        results.push(result);
    }
    output.save(&results, &[&options.file], console)
}
