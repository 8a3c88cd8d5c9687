//! `moore minimize`.

mod options;
mod report;

use std::time::Instant;

use anyhow::{Context, Result};
use moore::format::Machine;
use moore::{Minimization, Minimizer, NamedAutomaton};

pub(crate) use self::options::Options;
use self::report::Report;
use crate::console::Console;
use crate::input::Input;
use crate::input::Uses;
use crate::output::{Destination, is_closed_pipe};
use crate::state_map::StateMap;

pub(crate) fn run(options: &Options, console: &Console) -> Result<()> {
    crate::threads::start(options.threads)?;
    options.check_map_path()?;
    if options.no_iterations && !options.stats {
        console
            .no_effect("--no-iterations has no effect without --stats, as nothing is counted then");
    }
    let output = options.output.open_for(&options.input)?;
    let map_destination =
        options.map.as_deref().map(|path| Destination::open(Some(path))).transpose()?;

    let clock = Instant::now();
    let keeps_labels = output.keeps_att() && !options.weights.moves_anything();
    let uses = Uses { keeps_labels, ..options.output.uses() };
    let mut input = options.input.read_for(&options.file, uses, console)?;
    let read_time = clock.elapsed();
    let mut output = output.like(input.format);
    // Before minimizing, so that the map and the counts are those of what is written.
    output.fit(&mut input.automata, console)?;

    let minimizer = options.weights.apply(options.minimizer(), console);
    let prefix = match output.format()? {
        Some(format) if !options.merged_names => format.state_prefix(),
        _ => "",
    };
    let mut map = map_destination
        .map(|out| StateMap::new(out, prefix, input.automata.len() > 1))
        .transpose()?;
    let mut results = Vec::new();
    let mut reports = Vec::new();
    for (index, automaton) in std::mem::take(&mut input.automata).into_iter().enumerate() {
        let clock = Instant::now();
        let result = minimize(&automaton, minimizer.clone(), &input, options, console)?;
        let mut report = Report::new(&automaton, &result, read_time, clock.elapsed());
        if options.no_iterations {
            report.stats["iterations"] = serde_json::Value::Null;
        }
        console.notes(&input.name, result.automaton().typed_notes());
        if let Some(map) = &mut map {
            map.add(index, &automaton, &result)?;
        }
        reports.push(report);
        results.push(result.into_automaton());
    }

    // The reader of one output may have had enough, and the others are still wanted.
    unless_closed(output.save(&results, &[&options.file], console))?;
    if let Some(map) = map {
        unless_closed(map.finish())?;
    }
    for report in &reports {
        console.summary(&report.summary);
    }
    if options.stats {
        for report in &reports {
            console.line(&report.stats);
        }
    }
    Ok(())
}

fn unless_closed(written: Result<()>) -> Result<()> {
    written.or_else(|error| if is_closed_pipe(&error) { Ok(()) } else { Err(error) })
}

/// Minimizes one of the input's automata, and shows the progress.
fn minimize(
    automaton: &NamedAutomaton,
    mut minimizer: Minimizer,
    input: &Input,
    options: &Options,
    console: &Console,
) -> Result<Minimization> {
    let job = |minimizer: &mut Minimizer| {
        if options.map.is_some() || options.merged_names {
            minimizer.minimize_named_tracking(automaton, options.merged_names)
        } else {
            minimizer.minimize_named(automaton)
        }
    };
    let result = if let Machine::Deterministic(_) = automaton.document().machine() {
        let _progress = console
            .progress(input.bytes, format!("minimizing {}", input.name))
            .with_position(input.bytes);
        job(&mut minimizer)
    } else {
        console.watch(&input.name, minimizer, job)
    };
    result.with_context(|| input.name.clone())
}
