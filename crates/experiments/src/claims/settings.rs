//! Everything that an experiment's results depend on, with the defaults filled in.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::parameters::Common;
use crate::Error;
use crate::error::require;
use crate::sorting;

/// More samples than this could not be counted in 64 bits, nor drawn in a lifetime.
const MAX_SAMPLES: u64 = 1 << 50;
pub(super) const MAX_STRUCTURES: u64 = 10_000;

/// The automata for each point of the paper's figures.
pub(super) const PAPER_SAMPLES: Option<u64> = Some(20_000);

/// The values that a run gives to one of a study's own parameters.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct ParameterValues {
    pub(crate) name: String,
    pub(crate) values: Vec<String>,
}

/// Marks the settings of a study, and holds its label.
const STUDY: &str = "study";
const PARAMETERS: &str = "parameters";

/// Checkpoints and results store these as JSON, so a new field needs a default.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Settings {
    pub(crate) experiment: String,
    pub(crate) seed: u64,
    pub(crate) letters: Vec<usize>,
    pub(crate) sizes: Vec<usize>,
    /// Absent where nothing is sampled, and where the experiment chooses for each size.
    pub(crate) samples: Option<u64>,
    /// What only this experiment knows.
    #[serde(flatten)]
    own: Map<String, Value>,
}

/// What an experiment does unless it is told otherwise.
#[derive(Clone, Copy)]
pub(crate) struct Defaults<'a> {
    pub(crate) letters: &'a [usize],
    pub(crate) sizes: &'a [usize],
    pub(crate) samples: Option<u64>,
}

/// The values that were given, or else the default ones, in order and without repeats.
pub(super) fn given_or<T: Clone + PartialOrd>(given: &[T], default: &[T]) -> Vec<T> {
    let mut values = if given.is_empty() { default } else { given }.to_vec();
    sorting::sort_by(&mut values, |x, y| x.partial_cmp(y).unwrap_or(std::cmp::Ordering::Equal));
    values.dedup();
    values
}

/// A flag with a list as its value, unless that is empty.
pub(super) fn flag(name: &str, values: &[impl ToString]) -> Vec<String> {
    let list = values.iter().map(ToString::to_string).collect::<Vec<_>>().join(",");
    if values.is_empty() { Vec::new() } else { vec![name.to_owned(), list] }
}

impl Settings {
    pub(crate) fn new(
        experiment: &str,
        given: &Common,
        defaults: Defaults<'_>,
    ) -> Result<Self, Error> {
        require!(
            given.samples.unwrap_or(0) <= MAX_SAMPLES,
            "--samples is past the limit of {MAX_SAMPLES}"
        );
        Ok(Self {
            experiment: experiment.to_owned(),
            seed: given.seed,
            letters: given_or(&given.letters, defaults.letters),
            sizes: given_or(&given.sizes, defaults.sizes),
            samples: given.samples.or(defaults.samples),
            own: Map::new(),
        })
    }

    /// Adds a setting of the experiment's own.
    pub(crate) fn with(mut self, key: &str, value: impl Serialize) -> Result<Self, Error> {
        self.own.insert(key.to_owned(), serde_json::to_value(value).map_err(Error::new)?);
        Ok(self)
    }

    /// Makes these the settings of a study.
    pub(crate) fn of_study(
        self,
        label: &str,
        parameters: &[ParameterValues],
    ) -> Result<Self, Error> {
        let settings = self.with(STUDY, label)?;
        if parameters.is_empty() { Ok(settings) } else { settings.with(PARAMETERS, parameters) }
    }

    pub(crate) fn is_study(&self) -> bool {
        self.own.contains_key(STUDY)
    }

    pub(crate) fn parameters(&self) -> Result<Vec<ParameterValues>, Error> {
        Ok(self.own::<Option<_>>(PARAMETERS)?.unwrap_or_default())
    }

    /// The arguments that give a study's parameters their values, quoted for a shell.
    pub(crate) fn parameter_arguments(&self) -> Result<Vec<String>, Error> {
        let mut arguments = Vec::new();
        for ParameterValues { name, values } in self.parameters()? {
            let quoted = values.iter().map(|value| shlex::try_quote(value).map_err(Error::new));
            arguments.extend(flag(&format!("--{name}"), &quoted.collect::<Result<Vec<_>, _>>()?));
        }
        Ok(arguments)
    }

    pub(crate) fn own<T: DeserializeOwned>(&self, key: &str) -> Result<T, Error> {
        let value = self.own.get(key).cloned().unwrap_or_default();
        serde_json::from_value(value)
            .map_err(|error| Error::new(format_args!("the setting {key} is damaged: {error}")))
    }

    /// Every (letters, states), by letters and then by states.
    pub(crate) fn grid(&self) -> impl Iterator<Item = (usize, usize)> {
        self.letters
            .iter()
            .flat_map(|&letters| self.sizes.iter().map(move |&states| (letters, states)))
    }

    /// The arguments for the letters, the sizes and the samples.
    pub(crate) fn shared_arguments(&self) -> Vec<String> {
        [
            flag("--letters", &self.letters),
            flag("--sizes", &self.sizes),
            flag("--samples", self.samples.as_slice()),
        ]
        .concat()
    }
}
