//! `moore info`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use moore::format::{Document, Format, Machine};
use moore::{Automaton, Kind, Minimized, Minimizer, StateId};
use serde_json::{Value, json};

use crate::console::Console;
use crate::input::InputOptions;
use crate::output::Destination;
use crate::words;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  moore info model.dot
  moore info lexicon.att --json")]
pub(crate) struct Options {
    /// The automaton: a file, - for standard input, or regex:PATTERN
    file: PathBuf,
    /// Print one line of JSON for each automaton
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: InputOptions,
}

pub(crate) fn run(options: &Options, console: &Console) -> Result<()> {
    let input = options.input.read(&options.file, console)?;
    let mut out = Destination::standard();
    for (index, automaton) in input.automata.iter().enumerate() {
        let facts = facts(automaton.document(), input.format)?;
        if options.json {
            writeln!(out, "{facts}")?;
            continue;
        }
        if index > 0 {
            writeln!(out)?;
        }
        for (key, value) in
            facts.as_object().into_iter().flatten().filter(|(_, value)| !value.is_null())
        {
            writeln!(out, "{:18} {}", key.replace('_', " "), for_people(value))?;
        }
    }
    out.finish()
}

/// What is unknown without determinizing is null for an NFA.
fn facts(document: &Document, format: Format) -> Result<Value> {
    let machine = document.machine();
    let automaton =
        if let Machine::Deterministic(automaton) = machine { Some(automaton) } else { None };
    let result =
        automaton.map(|automaton| Minimizer::new().trace(true).minimize(automaton)).transpose()?;
    let minimal_states = result.as_ref().map(|result| result.automaton().state_count());
    let finals = (0..machine.state_count() as u32)
        .filter(|&state| machine.output(StateId::new(state)).get() != 0);
    let alphabet: Vec<_> = document.alphabet().iter().map(ToString::to_string).collect();
    let initial: Vec<_> =
        machine.initial_states().into_iter().map(|state| document.state_name(state)).collect();
    let structure = automaton.map(Automaton::structure);
    let rounds = result.as_ref().and_then(Minimized::rounds);
    let mut facts = json!({
        "format": format.to_string(),
        "kind": machine.kind().to_string(),
        "states": machine.state_count(),
        "transitions": machine.transition_count(),
        "letters": alphabet.len(),
        "alphabet": alphabet,
        "initial_states": initial,
        "final_states": (machine.kind() == Kind::Acceptor).then(|| finals.count()),
        "deterministic": automaton.is_some(),
        "complete": structure.map(|structure| structure.is_complete()),
        "reachable_states": structure.map(|structure| structure.accessible().state_count()),
        "minimal": minimal_states.map(|states| states == machine.state_count()),
        "minimal_states": minimal_states,
        "iterations": rounds.map(|rounds| rounds.iterations()),
    });
    if document.is_transducer() {
        facts["input_deterministic"] = json!(document.is_input_deterministic());
    }
    Ok(facts)
}

fn for_people(value: &Value) -> String {
    const SHOWN: usize = 20;
    match value {
        Value::Bool(flag) => if *flag { "yes" } else { "no" }.to_owned(),
        Value::String(text) => words::name(text),
        Value::Array(items) => {
            let mut shown: Vec<String> = items.iter().take(SHOWN).map(for_people).collect();
            if items.len() > SHOWN {
                shown.push(format!("and {} more", items.len() - SHOWN));
            }
            shown.join(" ")
        }
        other => other.to_string(),
    }
}
