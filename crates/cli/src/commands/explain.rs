//! `moore explain`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::console::Console;
use crate::input::InputOptions;
use crate::output::Destination;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  moore explain homework.jff
  moore explain homework.jff q1 q4")]
pub(crate) struct Options {
    /// The automaton: a file, - for standard input, or regex:PATTERN
    file: PathBuf,
    /// A state, by name
    #[arg(requires = "q")]
    p: Option<String>,
    /// Another state: show the shortest word that tells the two apart
    q: Option<String>,
    #[command(flatten)]
    input: InputOptions,
}

pub(crate) fn run(options: &Options, console: &Console) -> Result<()> {
    let input = options.input.read(&options.file, console)?;
    let mut out = Destination::standard();
    for (number, automaton) in (1..).zip(&input.automata) {
        if input.automata.len() > 1 {
            writeln!(out, "{}Automaton {number}", if number > 1 { "\n" } else { "" })?;
        }
        let text = match (&options.p, &options.q) {
            (Some(p), Some(q)) => automaton.explain_states(p, q),
            _ => console.watch(&input.name, options.input.minimizer(), |minimizer| {
                minimizer.explain_named(automaton)
            }),
        };
        out.write_all(text.with_context(|| input.name.clone())?.as_bytes())?;
    }
    out.finish()
}
