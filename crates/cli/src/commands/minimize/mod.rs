//! `moore minimize`.

mod options;
mod report;

use std::time::Instant;

use anyhow::{Context, Result};

use crate::console::Console;
use crate::output::Destination;
use crate::state_map::StateMap;
pub(crate) use options::Options;
use report::Report;

pub(crate) fn run(options: &Options, console: &Console) -> Result<()> {
    crate::threads::start(options.threads)?;
    options.check_map_path()?;
    let output = options.output.open_for(&options.input)?;
    let map_destination =
        options.map.as_deref().map(|path| Destination::open(Some(path))).transpose()?;
    let clock = Instant::now();
    let mut input = options.input.read_for(&options.file, options.output.uses(), console)?;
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

    let (mut results, mut reports) = (Vec::new(), Vec::new());
    for (index, automaton) in input.automata.into_iter().enumerate() {
        let is_deterministic =
            matches!(automaton.document().machine(), moore::format::Machine::Deterministic(_));
        let progress = console
            .progress(
                if is_deterministic { input.bytes } else { 0 },
                format!("minimizing {}", input.name),
            )
            .with_position(input.bytes);
        let job = |minimizer: &mut moore::Minimizer| match map.is_some() || options.merged_names {
            true => minimizer.minimize_named_tracking(&automaton, options.merged_names),
            false => minimizer.minimize_named(&automaton),
        };
        let clock = Instant::now();
        let result = if is_deterministic {
            job(&mut minimizer.clone())
        } else {
            console.watch(&input.name, minimizer.clone(), job)
        };
        let (result, time) = (result.with_context(|| input.name.clone())?, clock.elapsed());
        drop(progress);
        console.notes(&input.name, result.automaton().typed_notes());
        map.iter_mut().try_for_each(|map| map.add(index, &automaton, &result))?;
        reports.push(Report::new(&automaton, &result, read_time, time));
        results.push(result.into_automaton());
    }
    output.save(&results, &[&options.file], console)?;
    map.map_or(Ok(()), StateMap::finish)?;
    reports.iter().for_each(|report| console.summary(&report.summary));
    reports.iter().filter(|_| options.stats).for_each(|report| console.line(&report.stats));
    Ok(())
}
