//! A researcher's own sweep.

mod work;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;

use automata_core::{Automaton, TransitionStructure};
use automata_gen::Family;
use clap::{CommandFactory, FromArgMatches};
use rand::Rng;

use crate::claims::{Common, Defaults, Definition, Laws, Settings};
use crate::error::require;
use crate::options::RunOptions;
use crate::plan::Plan;
use crate::{Error, Law, MergeOptions, Outcome, merge, run};

/// Marks the stored settings of a study, and holds the name of its statistic.
pub(crate) const KEY: &str = "study";

/// What a study's own functions return. An error ends the run, whose checkpoint stays.
pub type Answer<T> = Result<T, Box<dyn std::error::Error>>;

type Draw = dyn Fn(usize, usize, &mut dyn Rng) -> Answer<TransitionStructure> + Send + Sync;
type Statistic = dyn Fn(&Automaton, &mut dyn Rng) -> Answer<u64> + Send + Sync;

#[derive(Clone)]
enum Source {
    Family(Family),
    Own(Arc<Draw>),
}

/// A source of structures, some laws of final sets and an integer statistic. Running it gives what
/// the built-in experiments have: threads, seeds, checkpoints, shards, intervals, CSV, JSON and a plot.
///
/// Results are the same bytes however the work is split, if the functions take all their chance from
/// the generator that they are passed. A checkpoint cannot tell that a function has changed, so use
/// `--restart` then.
///
/// ```no_run
/// use experiments::{Law, Study};
///
/// fn main() -> std::process::ExitCode {
///     Study::new("merged", "states that merge", |dfa, _| {
///         Ok((dfa.state_count() - moore::minimize(dfa).state_count()) as u64)
///     })
///     .laws([Law::UNIFORM, Law::Exactly(2)])
///     .main()
/// }
/// ```
#[derive(Clone)]
#[must_use]
pub struct Study {
    name: &'static str,
    label: &'static str,
    statistic: Arc<Statistic>,
    source: Source,
    laws: Vec<Law>,
    letters: Vec<usize>,
    sizes: Vec<usize>,
    samples: u64,
}

#[derive(clap::Parser)]
#[command(args_conflicts_with_subcommands = true)]
struct Arguments {
    #[command(subcommand)]
    merge: Option<Merge>,
    #[command(flatten)]
    given: Common,
    #[command(flatten)]
    run: RunOptions,
}

#[derive(clap::Subcommand)]
enum Merge {
    /// Add up the shards of a run
    #[command(after_help = None::<&str>)]
    Merge(MergeOptions),
}

impl Study {
    /// A study of uniform structures and uniform final sets, with 2 letters and 10, 100 and 1,000
    /// states. Its files start with `name`, and `label` says what the statistic counts.
    ///
    /// The statistic must stay below 2³².
    pub fn new(
        name: &'static str,
        label: &'static str,
        statistic: impl Fn(&Automaton, &mut dyn Rng) -> Answer<u64> + Send + Sync + 'static,
    ) -> Self {
        Self {
            name,
            label,
            statistic: Arc::new(statistic),
            source: Source::Family(Family::Uniform),
            laws: vec![Law::UNIFORM],
            letters: vec![2],
            sizes: vec![10, 100, 1000],
            samples: 1000,
        }
    }

    /// Takes the structures from a named family, with its usual number of letters.
    pub fn family(self, family: Family) -> Self {
        Self { source: Source::Family(family), letters: vec![family.default_letters()], ..self }
    }

    /// Takes each sample's structure from a function of the numbers of states and of letters.
    pub fn structures(
        self,
        draw: impl Fn(usize, usize, &mut dyn Rng) -> Answer<TransitionStructure> + Send + Sync + 'static,
    ) -> Self {
        Self { source: Source::Own(Arc::new(draw)), ..self }
    }

    /// Sets the laws of the final set, unless `--p-final` or `--finals` is given.
    pub fn laws(self, laws: impl IntoIterator<Item = Law>) -> Self {
        Self { laws: laws.into_iter().collect(), ..self }
    }

    /// Sets the default of `--letters`.
    pub fn letters(self, letters: impl IntoIterator<Item = usize>) -> Self {
        Self { letters: letters.into_iter().collect(), ..self }
    }

    /// Sets the default of `--sizes`.
    pub fn sizes(self, sizes: impl IntoIterator<Item = usize>) -> Self {
        Self { sizes: sizes.into_iter().collect(), ..self }
    }

    /// Sets the default of `--samples`.
    pub fn samples(self, samples: u64) -> Self {
        Self { samples, ..self }
    }

    /// Is the program's `main`: runs with its arguments, and reports an error with the status 2.
    pub fn main(&self) -> ExitCode {
        let arguments = self.parse(std::env::args_os()).unwrap_or_else(|error| error.exit());
        match self.obey(&arguments) {
            Ok(outcome) => outcome.exit_status().into(),
            Err(error) => {
                eprintln!("error: {error}");
                2.into()
            }
        }
    }

    /// Runs with arguments such as `["--sizes", "10,20", "--out", "results"]`, or
    /// `["merge", "a", "b"]`. It handles SIGINT and SIGTERM for the rest of the process.
    ///
    /// # Errors
    /// As [`Command::run`](crate::Command::run), and if one of the study's functions fails.
    pub fn run(
        &self,
        arguments: impl IntoIterator<Item = impl Into<OsString>>,
    ) -> Result<Outcome, Error> {
        let all = [self.name.into()].into_iter().chain(arguments.into_iter().map(Into::into));
        self.obey(&self.parse(all).map_err(Error::new)?)
    }

    fn parse(&self, arguments: impl Iterator<Item = OsString>) -> Result<Arguments, clap::Error> {
        let command =
            Arguments::command().name(self.name).about(format!("Samples the {}", self.label));
        Arguments::from_arg_matches(&command.try_get_matches_from(arguments)?)
    }

    fn obey(&self, Arguments { merge, given, run }: &Arguments) -> Result<Outcome, Error> {
        let (name, default_out) = (self.name, Path::new("moore-results"));
        let is_plain =
            !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "-_".contains(c));
        require!(
            is_plain && Definition::named(name).is_err(),
            "a study cannot be named {name:?}: it needs a name of its own, of letters, digits, - and _"
        );
        if let Some(Merge::Merge(options)) = merge {
            return merge::merge(options, default_out, &|settings| self.plan(settings));
        }
        let defaults =
            Defaults { letters: &self.letters, sizes: &self.sizes, samples: Some(self.samples) };
        let settings = Laws::settle(Settings::new(name, given, defaults)?, given, &self.laws)?;
        run::execute(&[self.plan(settings.with(KEY, self.label)?)?], run, default_out, false)
    }

    fn plan(&self, settings: Settings) -> Result<Plan, Error> {
        require!(
            settings.experiment == self.name,
            "this is a shard of `{}`, not of `{}`",
            settings.experiment,
            self.name
        );
        Plan::with(Box::new(work::Sampling::new(self.clone(), &settings)?), settings)
    }
}
