//! An experiment with its settings: what ties the sweep and the output to it.

use serde_json::Value;

use crate::Error;
use crate::claims::{Definition, Experiment, Laws, Settings};
use crate::error::require;
use crate::output::{Findings, Origin, Verdict};
use crate::sweep::Tally;
use crate::sweep::checkpoint::Identity;

pub(crate) struct Plan {
    pub(crate) settings: Settings,
    pub(crate) experiment: Box<dyn Experiment>,
    /// The settings as they are stored.
    json: Value,
}

impl Plan {
    pub(crate) fn new(settings: Settings) -> Result<Self, Error> {
        let name = &settings.experiment;
        require!(
            !settings.is_study(),
            "this is a shard of the study `{name}`, whose own program has a `merge`"
        );
        Self::with((Definition::named(name)?.build)(&settings)?, settings)
    }

    pub(crate) fn with(experiment: Box<dyn Experiment>, settings: Settings) -> Result<Self, Error> {
        Ok(Self {
            json: serde_json::to_value(&settings).map_err(Error::new)?,
            experiment,
            settings,
        })
    }

    pub(crate) fn name(&self) -> &str {
        &self.settings.experiment
    }

    pub(crate) fn identity(&self) -> Identity<'_> {
        Identity {
            name: self.name(),
            settings: &self.json,
            describe: command,
            added_points: self.experiment.added_points(),
        }
    }

    pub(crate) fn origin(&self) -> Origin {
        Origin {
            name: self.name().to_owned(),
            seed: self.settings.seed,
            settings: self.json.clone(),
            command: command(&self.json),
        }
    }

    pub(crate) fn findings(&self, tallies: &[Tally]) -> Result<Findings, Error> {
        let mut findings = self.experiment.findings(tallies)?;
        for claim in findings
            .claims
            .iter_mut()
            .filter(|claim| claim.verdict == Verdict::Holds && self.settings.samples == Some(1))
        {
            claim.verdict = Verdict::Inconclusive;
            claim.evidence += " One sample confirms nothing.";
        }
        Ok(findings)
    }
}

pub(crate) fn parse(json: &Value) -> Result<Settings, Error> {
    serde_json::from_value(json.clone())
        .map_err(|error| Error::new(format_args!("the settings are unknown: {error}")))
}

/// The command that gives some stored settings.
pub(crate) fn command(json: &Value) -> String {
    let arguments = parse(json).and_then(|settings| {
        if settings.is_study() {
            let mut arguments = vec![settings.experiment.clone()];
            arguments.extend(settings.shared_arguments());
            arguments.extend(Laws::arguments(&settings));
            arguments.extend(settings.parameter_arguments()?);
            arguments.push(format!("--seed {}", settings.seed));
            return Ok(arguments);
        }
        let own =
            Definition::named(&settings.experiment)?.arguments(&settings, &["FILE".to_owned()]);
        Ok([vec!["moore".to_owned()], own].concat())
    });
    arguments.map_or_else(|_| json.to_string(), |arguments| arguments.join(" "))
}

/// A short name for a run in some number of shards: the FNV-1a hash of its settings.
pub(crate) fn run_id(json: &Value, shards: u32) -> String {
    let hash = format!("{json}/{shards}").bytes().fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    });
    format!("{hash:016x}")
}
