//! `moore complement`.

use std::path::PathBuf;

use anyhow::{Context, Result};

use moore::format::{Format, Syntax};

use crate::console::Console;
use crate::input::{InputOptions, Uses};
use crate::output::{FormOptions, OutputOptions};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  moore complement homework.jff -o others.jff
  moore complement 'regex:a*' --alphabet ab --to table

The result has the words over the automaton's letters, and those of --alphabet, that it rejects.
For a pattern with a class such as . or \\d, or with --to regex, it has those over all characters.")]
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
    let output = options.output.open_for(&options.input)?;
    let uses = options.output.uses();
    let input = options.input.read_for(&options.file, Uses { alphabet: true, ..uses }, console)?;
    let automaton = input.single()?;
    let alphabet = options.input.alphabet()?;
    // From pattern to pattern no letters are listed, so there is no reason to leave any out.
    let is_open =
        uses.syntax && input.format == Format::Regex && options.input.syntax() != Syntax::Textbook;
    let result = console.watch(
        &input.name,
        options.input.minimizer().form(options.form.form()),
        |minimizer| match &alphabet {
            Some(letters) => minimizer
                .complement_named(&automaton.with_letters(letters.iter().map(char::to_string))?),
            None if is_open => minimizer.complement_named(&automaton.over_all_characters()),
            None => minimizer.complement_named(automaton),
        },
    );
    let result = result.with_context(|| input.name.clone())?;
    if alphabet.is_none() {
        console.notes(&input.name, result.typed_notes());
    }
    output.like(input.format).save(&[result], &[&options.file], console)
}
