//! One point of a study: a size, an alphabet, a law, and a value of each parameter.

use std::cell::RefCell;
use std::fmt::{self, Display};
use std::str::FromStr;
use std::sync::Arc;

use automata_core::{Automaton, TransitionStructure};
use automata_gen::{Family, Sampler};
use rand::Rng;

use super::Answer;
use crate::Law;

/// The first word of a stream's key, which no experiment has.
const STREAM: u64 = 8;

type Draw = dyn Fn(usize, usize, &mut dyn Rng) -> Answer<TransitionStructure> + Send + Sync;

/// Where [`Case::automaton`] gets its structures.
#[derive(Clone)]
pub(super) enum Source {
    Family(Family),
    Own(Arc<Draw>),
}

/// One parameter's value at a point.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Setting {
    pub(super) name: &'static str,
    pub(super) value: String,
}

/// Where in a sweep a point lies.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Place {
    pub(super) law: Law,
    pub(super) letters: usize,
    pub(super) states: usize,
    pub(super) settings: Vec<Setting>,
}

impl Place {
    /// Names its random streams, so that its samples do not depend on the other points.
    pub(super) fn key(&self) -> Vec<u64> {
        let mut key = self.law.key(&[STREAM, self.letters as u64, self.states as u64]);
        for Setting { value, .. } in &self.settings {
            key.push(value.len() as u64);
            key.extend(value.bytes().map(u64::from));
        }
        key
    }

    pub(super) fn parameter<T>(&self, name: &str) -> Answer<T>
    where
        T: FromStr,
        T::Err: Display,
    {
        let Some(Setting { value, .. }) = self.settings.iter().find(|own| own.name == name) else {
            return Err(format!("the study declares no parameter named {name:?}").into());
        };
        value.parse().map_err(|error| format!("--{name} is {value}: {error}").into())
    }
}

impl Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Setting { name, value } in &self.settings {
            write!(f, "{name} = {value}, ")?;
        }
        write!(f, "n = {}, k = {} and {}", self.states, self.letters, self.law)
    }
}

/// What a study's function is asked to sample: one point of the sweep.
pub struct Case<'a> {
    place: &'a Place,
    source: &'a Source,
    /// Made when it is first needed, since many studies draw other objects.
    sampler: RefCell<Option<Sampler>>,
}

impl<'a> Case<'a> {
    pub(super) fn new(place: &'a Place, source: &'a Source) -> Self {
        Self { place, source, sampler: RefCell::new(None) }
    }

    /// One of `--sizes`.
    pub fn states(&self) -> usize {
        self.place.states
    }

    /// One of `--letters`.
    pub fn letters(&self) -> usize {
        self.place.letters
    }

    /// One of the study's [laws](super::Study::laws), or else the paper's.
    pub fn law(&self) -> Law {
        self.place.law
    }

    /// One of the values of a [parameter](super::Study::parameter).
    ///
    /// # Errors
    /// If the study has no such parameter, or its value is no `T`.
    pub fn parameter<T>(&self, name: &str) -> Answer<T>
    where
        T: FromStr,
        T::Err: Display,
    {
        self.place.parameter(name)
    }

    /// Draws a structure of this size from the study's source, and its final states by the law.
    ///
    /// # Errors
    /// If the source has no such structure.
    pub fn automaton(&self, mut rng: &mut dyn Rng) -> Answer<Automaton> {
        let Place { law, letters, states, .. } = *self.place;
        let structure = match self.source {
            Source::Family(Family::Uniform) => {
                let mut slot = self.sampler.borrow_mut();
                let sampler = match &mut *slot {
                    Some(sampler) => sampler,
                    None => slot.insert(Sampler::complete(states, letters)?),
                };
                sampler.structure(&mut rng)
            }
            Source::Family(family) => {
                family.structure_for(states, letters, law.share(states), &mut rng)?
            }
            Source::Own(draw) => draw(states, letters, rng)?,
        };
        Ok(law.apply(structure, &mut rng)?)
    }
}
