//! The options of `moore minimize`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::ValueEnum;
use moore::{Algorithm, Minimizer};

use crate::input::InputOptions;
use crate::output::{FormOptions, OutputOptions};
use crate::weights::WeightOptions;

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
  moore minimize big.fst --trim --stats -o small.fst
  moore minimize graph.fst --push -o small.fst
  moore minimize 'regex:(a|b)*abb' -o abb.svg

A complete input gives the complete minimal automaton, and any other the trim one.")]
pub(crate) struct Options {
    /// The automaton: a file, - for standard input, or regex:PATTERN
    pub(super) file: PathBuf,
    #[command(flatten)]
    pub(super) output: OutputOptions,
    #[command(flatten)]
    form: FormOptions,
    /// Name each state after those that it merges, as in {A,C}
    #[arg(long)]
    pub(super) merged_names: bool,
    /// The algorithm; all give the same automaton
    #[arg(long, default_value = "auto")]
    algorithm: AlgorithmName,
    /// Threads for a large automaton [default: all cores]
    #[arg(long, value_name = "N")]
    pub(super) threads: Option<NonZeroUsize>,
    /// Write, as CSV, which input states became which output state
    #[arg(long, value_name = "FILE")]
    pub(super) map: Option<PathBuf>,
    /// End standard error with one line of JSON for each automaton
    #[arg(long)]
    pub(super) stats: bool,
    /// With --stats, do not count Moore's iterations, which is quicker on a deep automaton
    #[arg(long)]
    pub(super) no_iterations: bool,
    #[command(flatten)]
    pub(super) weights: WeightOptions,
    #[command(flatten)]
    pub(super) input: InputOptions,
}

impl Options {
    /// The map must not take the place of the input or of the result.
    pub(super) fn check_map_path(&self) -> Result<()> {
        let Some(map) = &self.map else { return Ok(()) };
        let resolve =
            |path: &PathBuf| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
        let out = self.output.out.clone().unwrap_or("-".into());
        let is_input = self.file.as_path() != Path::new("-") && resolve(map) == resolve(&self.file);
        ensure!(
            !is_input && resolve(map) != resolve(&out),
            "--map needs a file of its own, apart from the input and the output"
        );
        Ok(())
    }

    pub(super) fn minimizer(&self) -> Minimizer {
        let algorithm = match self.algorithm {
            AlgorithmName::Auto => Algorithm::Auto,
            AlgorithmName::Moore => Algorithm::Moore,
            AlgorithmName::Hopcroft => Algorithm::Hopcroft,
            AlgorithmName::Valmari => Algorithm::Valmari,
            AlgorithmName::Acyclic => Algorithm::Acyclic,
            AlgorithmName::Brzozowski => Algorithm::Brzozowski,
        };
        let counts = self.stats && !self.no_iterations;
        self.input.minimizer().algorithm(algorithm).form(self.form.form()).count_iterations(counts)
    }
}
