//! `moore complement`.

use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::console::Console;
use crate::input::InputOptions;
use crate::output::{FormOptions, OutputOptions};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  moore complement homework.jff -o others.jff
  moore complement 'regex:a*' --alphabet ab --to table

The result has the words over the automaton's letters, and those of --alphabet, that it rejects.")]
pub(crate) struct Options {
    /// The automaton: a file, - for standard input, or regex:PATTERN
    file: PathBuf,
    #[command(flatten)]
    output: OutputOptions,
    #[command(flatten)]
    form: FormOptions,
    #[command(flatten)]
    input: InputOptions,
}

pub(crate) fn run(options: &Options, console: &Console) -> Result<()> {
    let destination = options.output.open()?;
    let input = options.input.read(&options.file, console)?;
    let (automaton, alphabet) = (input.single()?, options.input.alphabet());
    let result = console.watch(
        &input.name,
        options.input.minimizer().form(options.form.form()),
        |minimizer| match &alphabet {
            Some(letters) => minimizer
                .complement_named(&automaton.with_letters(letters.iter().map(char::to_string))?),
            None => minimizer.complement_named(automaton),
        },
    );
    let result = result.with_context(|| input.name.clone())?;
    if alphabet.is_none() {
        console.notes(&input.name, result.notes());
    }
    options.output.save(destination, vec![result], input.format, &[&options.file], console)
}
