//! `moore explain`.

mod rounds;

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use moore::format::{Document, Machine};

use crate::console::Console;
use crate::deterministic::Deterministic;
use crate::input::InputOptions;
use crate::output::Destination;
use crate::words;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  moore explain homework.jff
  moore explain homework.jff q1 q4")]
pub(crate) struct Options {
    /// The automaton file, or - for standard input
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
    for (number, document) in (1..).zip(&input.documents) {
        if input.documents.len() > 1 {
            writeln!(out, "{}Automaton {number}", if number > 1 { "\n" } else { "" })?;
        }
        match (&options.p, &options.q) {
            (Some(p), Some(q)) => {
                write!(out, "{}", separate(document, [p, q]).with_context(|| input.name.clone())?)?
            }
            _ => rounds::write(
                &Deterministic::new(document, &input.name, options.input.minimizer(), console)?,
                &mut out,
            )?,
        }
    }
    out.finish()
}

fn separate(document: &Document, names: [&str; 2]) -> Result<String> {
    let Machine::Deterministic(automaton) = document.machine() else {
        bail!(
            "the automaton is not deterministic; to compare what two states accept, write it twice with `moore convert --initial` and use `moore equiv`"
        );
    };
    let find = |name: &str| {
        document.find_state(name).with_context(|| format!("no state is named {name:?}"))
    };
    let (states, names) = ([find(names[0])?, find(names[1])?], names.map(words::name));
    let Some(word) = moore::separating_word(automaton, states[0], states[1]) else {
        return Ok(format!(
            "{} and {} are equivalent: no word tells them apart.\n",
            names[0], names[1]
        ));
    };
    let mut text = format!(
        "{} and {} are told apart by: {}\n",
        names[0],
        names[1],
        words::word(document, &word)
    );
    for (start, name) in states.into_iter().zip(names) {
        let path = word.iter().scan(start, |state, &letter| {
            *state = automaton.structure().target(*state, letter)?;
            Some(format!(
                " -{}-> {}",
                words::letter(document, letter),
                words::name(&document.state_name(*state))
            ))
        });
        text += &format!(
            "  {name}{}: {}\n",
            path.collect::<String>(),
            words::behaviour(document, automaton, start, &word)
        );
    }
    Ok(text)
}
