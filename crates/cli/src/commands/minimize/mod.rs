//! `moore minimize`.

mod options;
mod report;

use std::time::Instant;

use anyhow::{Context, Result, ensure};
use moore::format::Machine;
use moore::{Algorithm, Minimizer, NfaRun, Rounds, Strategy};

use crate::console::Console;
use crate::deterministic::Deterministic;
use crate::input::Input;
use crate::output::Destination;
use crate::state_map::StateMap;
use options::AlgorithmName;
pub(crate) use options::Options;
use report::{Run, report};

pub(crate) fn run(options: &Options, console: &Console) -> Result<()> {
    if let Some(threads) = options.threads {
        ensure!(threads.get() <= 4096, "--threads {threads} is past the limit of 4096");
        rayon::ThreadPoolBuilder::new().num_threads(threads.get()).build_global()?;
    }
    options.check_map_path()?;
    let destination = Destination::open(options.output.out.as_deref())?;
    let map_destination =
        options.map.as_deref().map(|path| Destination::open(Some(path))).transpose()?;
    let clock = Instant::now();
    let input = options.input.read(&options.file, console)?;
    let (read_time, format) = (clock.elapsed(), options.output.format(input.format));
    let mut map = map_destination
        .map(|out| StateMap::new(out, format, input.documents.len() > 1))
        .transpose()?;

    let (mut results, mut reports) = (Vec::new(), Vec::new());
    for (index, document) in input.documents.iter().enumerate() {
        let run = minimize(options, &input, index, map.as_mut(), console)?;
        reports.push(report(document, &run, read_time));
        results.push(run.document);
    }
    drop(input);
    destination.save(&results, format, console)?;
    map.map_or(Ok(()), StateMap::finish)?;
    reports.iter().for_each(|(summary, _)| console.summary(summary));
    reports.iter().filter(|_| options.stats).for_each(|(_, stats)| console.line(stats));
    Ok(())
}

fn minimize(
    options: &Options,
    input: &Input,
    index: usize,
    map: Option<&mut StateMap>,
    console: &Console,
) -> Result<Run> {
    let (document, name) = (&input.documents[index], &input.name);
    let (mut minimizer, clock) = (options.minimizer(document.machine()), Instant::now());
    // The race never builds the subsets that a map, or a set of weights, is made from.
    if let Machine::Nondeterministic(nfa) = document.machine()
        && matches!(options.algorithm, AlgorithmName::Auto | AlgorithmName::Brzozowski)
        && map.is_none()
        && (0..nfa.state_count() as u32).all(|state| nfa.output(state.into()).get() <= 1)
    {
        let race = |minimizer: &mut Minimizer| {
            Ok((minimizer.minimize_nfa(nfa)?, minimizer.last_nfa_run().cloned()))
        };
        let (automaton, run) =
            console.watch(name, minimizer, race).with_context(|| name.clone())?;
        console.note(format_args!("{name}: not deterministic, so it was determinized"));
        return Ok(Run {
            document: document.derive(automaton),
            algorithm: run.as_ref().map_or(Algorithm::Auto, NfaRun::algorithm),
            strategy: run.as_ref().map(NfaRun::strategy),
            iterations: run.as_ref().and_then(NfaRun::rounds).map(Rounds::iterations),
            time: clock.elapsed(),
        });
    }
    let deterministic = Deterministic::new(document, name, options.input.minimizer(), console)?;
    let progress =
        console.progress(input.bytes, format!("minimizing {name}")).with_position(input.bytes);
    let result = minimizer.minimize(deterministic.automaton()).with_context(|| name.clone())?;
    let time = clock.elapsed();
    drop(progress);
    map.map_or(Ok(()), |map| map.add(index, &deterministic, &result))?;
    let (algorithm, iterations) =
        (result.algorithm(), result.rounds().map(|rounds| rounds.iterations()));
    Ok(Run {
        document: deterministic.document.derive(result.into_automaton()),
        algorithm,
        strategy: deterministic.subsets.as_ref().map(|_| Strategy::Subsets),
        iterations,
        time,
    })
}
