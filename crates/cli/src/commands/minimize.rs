//! `moore minimize`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use moore::format::{Document, Machine};
use moore::{Algorithm, Form, Minimizer};

use crate::console::Console;
use crate::deterministic::Deterministic;
use crate::input::{Input, InputOptions};
use crate::output::{Destination, OutputOptions};
use crate::state_map::StateMap;
use crate::words::count;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum AlgorithmName {
    Auto,
    Moore,
    Hopcroft,
    Valmari,
    Acyclic,
    Brzozowski,
}

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  moore minimize lexicon.att -o small.att
  moore minimize model.dot --to jflap --map states.csv
  fstprint big.fst | moore minimize - --trim --stats | fstcompile > small.fst

A complete input gives the complete minimal automaton, and any other the trim one.")]
pub(crate) struct Options {
    /// The automaton file, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    output: OutputOptions,
    /// Leave out the dead state
    #[arg(long, conflicts_with = "complete")]
    trim: bool,
    /// Give every state a transition on every letter
    #[arg(long)]
    complete: bool,
    /// The algorithm; all give the same automaton
    #[arg(long, default_value = "auto")]
    algorithm: AlgorithmName,
    /// Threads for a large automaton [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Write, as CSV, which input states became which output state
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    /// End standard error with one line of JSON for each automaton
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    input: InputOptions,
}

/// One automaton's minimization.
struct Run {
    document: Document,
    algorithm: Algorithm,
    iterations: Option<usize>,
    time: Duration,
}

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
        let run = options.minimize(&input, index, map.as_mut(), console)?;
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

impl Options {
    /// The map must not take the place of the input or of the result.
    fn check_map_path(&self) -> Result<()> {
        let Some(map) = &self.map else { return Ok(()) };
        let resolve =
            |path: &PathBuf| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
        let out = self.output.out.clone().unwrap_or("-".into());
        let is_input = self.file.as_path() != "-" && resolve(map) == resolve(&self.file);
        ensure!(
            !is_input && resolve(map) != resolve(&out),
            "--map needs a file of its own, apart from the input and the output"
        );
        Ok(())
    }

    fn minimizer(&self, machine: &Machine) -> Minimizer {
        let algorithm = match self.algorithm {
            AlgorithmName::Auto => Algorithm::Auto,
            AlgorithmName::Moore => Algorithm::Moore,
            AlgorithmName::Hopcroft => Algorithm::Hopcroft,
            AlgorithmName::Valmari => Algorithm::Valmari,
            AlgorithmName::Acyclic => Algorithm::Acyclic,
            AlgorithmName::Brzozowski => Algorithm::Brzozowski,
        };
        let trim = self.trim || matches!(machine, Machine::Nondeterministic(_));
        let form = if self.complete {
            Form::Complete
        } else if trim {
            Form::Trim
        } else {
            Form::LikeInput
        };
        Minimizer::new().algorithm(algorithm).form(form).state_limit(self.input.state_limit)
    }

    fn minimize(
        &self,
        input: &Input,
        index: usize,
        map: Option<&mut StateMap>,
        console: &Console,
    ) -> Result<Run> {
        let (document, name) = (&input.documents[index], &input.name);
        let (mut minimizer, clock) = (self.minimizer(document.machine()), Instant::now());
        // Double reversal never builds the subsets that a map, or a set of weights, is made from.
        if let Machine::Nondeterministic(nfa) = document.machine()
            && self.algorithm == AlgorithmName::Brzozowski
            && map.is_none()
            && (0..nfa.state_count() as u32).all(|state| nfa.output(state.into()).get() <= 1)
        {
            let automaton = minimizer.minimize_nfa(nfa).with_context(|| name.clone())?;
            console.note(format_args!("{name}: not deterministic, so it was determinized"));
            return Ok(Run {
                document: document.derive(automaton),
                algorithm: Algorithm::Brzozowski,
                iterations: None,
                time: clock.elapsed(),
            });
        }
        let deterministic = Deterministic::new(document, name, self.input.state_limit, console)?;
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
            iterations,
            time,
        })
    }
}

/// The line for a person, and the line for a program.
fn report(input: &Document, run: &Run, read_time: Duration) -> (String, serde_json::Value) {
    let (before, after) = (input.machine().state_count(), run.document.machine().state_count());
    let how =
        run.iterations.map_or(run.algorithm.to_string(), |iterations| count(iterations, "round"));
    let stats = serde_json::json!({
        "kind": run.document.machine().kind().to_string(),
        "input_states": before,
        "states": after,
        "transitions": run.document.machine().transition_count(),
        "algorithm": run.algorithm.to_string(),
        "iterations": run.iterations,
        "read_seconds": read_time.as_secs_f64(),
        "minimize_seconds": run.time.as_secs_f64(),
    });
    (
        format!("{} → {}, {how}, {:.1?}", count(before, "state"), count(after, "state"), run.time),
        stats,
    )
}
