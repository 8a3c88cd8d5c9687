//! A researcher's own sweep.

mod case;
mod command;
mod findings;
mod parameter;
mod reals;
mod row;
mod sample;
mod work;

use std::ffi::OsString;
use std::fmt::Display;
use std::process::ExitCode;
use std::str::FromStr;
use std::sync::Arc;

use automata_core::{Automaton, TransitionStructure};
use automata_gen::Family;
use rand::Rng;

pub use self::case::Case;
use self::case::Source;
use self::parameter::Parameter;
pub use self::row::StudyRow;
use self::sample::Declared;
pub use self::sample::{Sample, Statistic};
use crate::run::{Ending, Totals};
use crate::{Error, Law, Outcome};

/// What a study's own functions return. An error ends the run, whose checkpoint stays.
pub type Answer<T> = Result<T, Box<dyn std::error::Error>>;

type DrawSample = dyn Fn(&Case<'_>, &mut dyn Rng) -> Answer<Sample> + Send + Sync;

/// A question of your own, asked of random objects. Running it gives what the built-in experiments
/// have: threads, seeds, checkpoints, shards, intervals, CSV, JSON and plots.
///
/// [`Study::new`] takes one whole number from each random automaton. [`Study::sampling`] takes any
/// statistics of any object, under parameters of your own.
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
    sample: Arc<DrawSample>,
    /// Whether it is from [`Study::new`], whose one statistic has no name in the files.
    is_simple: bool,
    statistics: Vec<Declared>,
    parameters: Vec<Parameter>,
    source: Source,
    laws: Vec<Law>,
    letters: Vec<usize>,
    sizes: Vec<usize>,
    samples: u64,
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
        let study = Self::sampling(name, label, move |case, rng| {
            let automaton = case.automaton(rng)?;
            Ok(Sample::new().whole(label, statistic(&automaton, rng)?))
        });
        Self { is_simple: true, ..study.statistic(label, Statistic::Whole).laws([Law::UNIFORM]) }
    }

    /// A study whose function draws any object for a [`Case`], and gives a [`Sample`] of it. Its
    /// files start with `name`, and `label` says what it draws. The defaults are those of
    /// [`new`](Self::new), but that it has no law of final states until [`laws`](Self::laws) gives one.
    ///
    /// ```no_run
    /// use experiments::{Sample, Statistic, Study};
    /// use rand::RngExt;
    ///
    /// let rows = Study::sampling("coins", "tosses of a coin", |case, rng| {
    ///     let bias: f64 = case.parameter("bias")?;
    ///     let heads = (0..case.states()).filter(|_| rng.random_bool(bias)).count();
    ///     Ok(Sample::new().whole("heads", heads as u64).yes_no("none", heads == 0))
    /// })
    /// .parameter("bias", "The chance of heads", [0.01, 0.5])
    /// .statistic("heads", Statistic::Whole)
    /// .statistic("none", Statistic::YesNo)
    /// .results(["--sizes", "100"])?;
    /// assert_eq!(rows.len(), 4);
    /// # Ok::<(), experiments::Error>(())
    /// ```
    pub fn sampling(
        name: &'static str,
        label: &'static str,
        sample: impl Fn(&Case<'_>, &mut dyn Rng) -> Answer<Sample> + Send + Sync + 'static,
    ) -> Self {
        Self {
            name,
            label,
            sample: Arc::new(sample),
            is_simple: false,
            statistics: Vec::new(),
            parameters: Vec::new(),
            source: Source::Family(Family::Uniform),
            laws: Vec::new(),
            letters: vec![2],
            sizes: vec![10, 100, 1000],
            samples: 1000,
        }
    }

    /// Declares a statistic that samples may give. Each gets a row at every point, and a plot.
    pub fn statistic(mut self, name: &'static str, kind: Statistic) -> Self {
        self.statistics.push(Declared { name, kind });
        self
    }

    /// Adds the option `--NAME`, which takes a list. The sweep visits every combination of values,
    /// and [`Case::parameter`] gives one. Values are recorded, and checked on resuming and merging.
    pub fn parameter<T>(
        mut self,
        name: &'static str,
        help: &'static str,
        defaults: impl IntoIterator<Item = T>,
    ) -> Self
    where
        T: FromStr + Display,
        T::Err: Display,
    {
        self.parameters.push(Parameter::new(name, help, defaults));
        self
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
        let ending = self.check().and_then(|()| {
            let matches = self.parse(std::env::args_os()).unwrap_or_else(|error| error.exit());
            self.obey(&matches)
        });
        match ending {
            Ok(ending) => ending.outcome.exit_status().into(),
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
        Ok(self.run_to_end(arguments)?.outcome)
    }

    /// As [`run`](Self::run), and returns the rows too: by point, and then by statistic.
    ///
    /// # Errors
    /// As `run`, and if the run was stopped or was only a shard, and so has no rows.
    pub fn results(
        &self,
        arguments: impl IntoIterator<Item = impl Into<OsString>>,
    ) -> Result<Vec<StudyRow>, Error> {
        let Some(Totals { settings, tallies }) = self.run_to_end(arguments)?.totals else {
            return Err(Error::new(
                "this run was stopped or is only a shard, and so has no rows; its work is saved",
            ));
        };
        Ok(work::Sampling::new(self.clone(), &settings)?.rows(&tallies))
    }

    fn run_to_end(
        &self,
        arguments: impl IntoIterator<Item = impl Into<OsString>>,
    ) -> Result<Ending, Error> {
        self.check()?;
        let all = [self.name.into()].into_iter().chain(arguments.into_iter().map(Into::into));
        self.obey(&self.parse(all).map_err(Error::new)?)
    }

    fn has_laws(&self) -> bool {
        self.is_simple || !self.laws.is_empty()
    }
}
