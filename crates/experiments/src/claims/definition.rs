//! What an experiment must say about itself.

use super::laws::Laws;
use super::parameters::Parameters;
use super::settings::{Defaults, MAX_STRUCTURES, Settings};
use crate::Error;
use crate::error::require;
use crate::output::Findings;
use crate::sorting;
use crate::sweep::{Tally, Work};

pub(crate) trait Experiment: Work {
    /// What the points' complete tallies show.
    fn findings(&self, tallies: &[Tally]) -> Result<Findings, Error>;
}

type Build = fn(&Settings) -> Result<Box<dyn Experiment>, Error>;

/// Each experiment's file submits one of these with `inventory::submit!`.
pub(crate) struct Definition {
    /// Its place in the help and in the report.
    pub(super) position: u32,
    pub(crate) name: &'static str,
    pub(crate) about: &'static str,
    pub(super) defaults: Defaults<'static>,
    /// The special options that it takes.
    pub(crate) flags: &'static [&'static str],
    /// Whether it visits every case, so that `--samples` means nothing to it.
    pub(crate) is_exhaustive: bool,
    /// Why it cannot be sharded, if it cannot.
    pub(crate) unshardable: Option<&'static str>,
    /// Adds its own settings to those from the defaults.
    pub(super) settle: fn(Settings, &Parameters) -> Result<Settings, Error>,
    /// The arguments, but for the seed, that give some settings. Files have the names that are passed.
    pub(super) arguments: fn(&Settings, &[String]) -> Vec<String>,
    /// Checks the settings, and does no long work.
    pub(crate) build: Build,
}

inventory::collect!(Definition);

impl Definition {
    /// An experiment with no options of its own.
    pub(super) const fn new(
        position: u32,
        name: &'static str,
        about: &'static str,
        defaults: Defaults<'static>,
        build: Build,
    ) -> Self {
        Self {
            position,
            name,
            about,
            defaults,
            flags: &[],
            is_exhaustive: false,
            unshardable: None,
            settle: |settings, _| Ok(settings),
            arguments: |settings, _| settings.shared_arguments(),
            build,
        }
    }

    pub(crate) fn all() -> Vec<&'static Self> {
        let mut all: Vec<&Self> = inventory::iter::<Self>().collect();
        sorting::sort_by_key(&mut all, |definition| definition.position);
        all
    }

    pub(crate) fn named(name: &str) -> Result<&'static Self, Error> {
        let found = inventory::iter::<Self>().find(|definition| definition.name == name);
        found.ok_or_else(|| {
            Error::new(format_args!("this release has no experiment named {name:?}"))
        })
    }

    pub(crate) fn settings(&self, given: &Parameters) -> Result<Settings, Error> {
        require!(
            given.structures.unwrap_or(0) <= MAX_STRUCTURES,
            "--structures is past the limit of {MAX_STRUCTURES}"
        );
        let mut settings = Settings::new(self.name, &given.common, self.defaults)?;
        settings.samples.take_if(|_| self.is_exhaustive);
        (self.settle)(settings, given)
    }

    /// The arguments after `moore` that give these settings. `files` are where their tables came from.
    pub(crate) fn arguments(&self, settings: &Settings, files: &[String]) -> Vec<String> {
        let start = ["experiment", self.name].map(String::from);
        let seed = ["--seed".to_owned(), settings.seed.to_string()];
        [start.into(), (self.arguments)(settings, files), Laws::arguments(settings), seed.into()]
            .concat()
    }
}
