//! The laws that a run was asked for.

use super::parameters::Common;
use super::settings::{Settings, flag, given_or};
use crate::error::require;
use crate::output::Row;
use crate::{Error, Law};

const KEY: &str = "laws";

pub(crate) struct Laws {
    /// If there are none, the paper's law holds, and results have no columns for it.
    named: Vec<Law>,
    fewest_states: usize,
}

impl Laws {
    /// Adds those that were given to some settings, or else the default ones.
    pub(crate) fn settle(
        settings: Settings,
        given: &Common,
        default: &[Law],
    ) -> Result<Settings, Error> {
        let probabilities = given_or(&given.p_final, &[]).into_iter().map(Law::Bernoulli);
        let named: Vec<Law> = probabilities
            .chain(given_or(&given.finals, &[]).into_iter().map(Law::Exactly))
            .collect();
        let laws = if named.is_empty() { default } else { &named };
        for law in laws.iter() {
            law.check()?;
        }
        if laws.is_empty() { Ok(settings) } else { settings.with(KEY, laws) }
    }

    pub(crate) fn of(settings: &Settings) -> Result<Self, Error> {
        let named = settings.own::<Option<Vec<Law>>>(KEY)?.unwrap_or_default();
        let laws = Self { named, fewest_states: settings.sizes.iter().copied().min().unwrap_or(0) };
        let most = settings.sizes.iter().copied().max().unwrap_or(0);
        for law in laws.all() {
            law.check()?;
            require!(
                law.fits(most),
                "--finals asks for {law}, and no structure has more than {most} states"
            );
        }
        Ok(laws)
    }

    pub(crate) fn are_named(&self) -> bool {
        !self.named.is_empty()
    }

    pub(crate) fn all(&self) -> Vec<Law> {
        if self.are_named() { self.named.clone() } else { vec![Law::UNIFORM] }
    }

    /// The start of a row.
    pub(crate) fn row(&self, law: Law) -> Row {
        if self.are_named() { law.row() } else { Row::default() }
    }

    /// Says what is left out, if anything is.
    pub(crate) fn note(&self) -> Option<String> {
        let note = "Sizes with fewer states than are to be final are left out.";
        self.named.iter().any(|law| !law.fits(self.fewest_states)).then(|| note.to_owned())
    }

    /// The arguments that name the laws of some settings.
    pub(crate) fn arguments(settings: &Settings) -> Vec<String> {
        let mut probabilities = Vec::new();
        let mut counts = Vec::new();
        for law in settings.own::<Vec<Law>>(KEY).unwrap_or_default() {
            match law {
                Law::Bernoulli(p) => probabilities.push(p),
                Law::Exactly(count) => counts.push(count),
            }
        }
        [flag("--p-final", &probabilities), flag("--finals", &counts)].concat()
    }
}
