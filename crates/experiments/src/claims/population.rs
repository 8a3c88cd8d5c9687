//! The laws that automata are drawn from.

use automata_core::{Automaton, raw};
use automata_gen::{FinalStates, Sampler};

use super::settings::Settings;
use crate::sweep::Point;
use crate::{Error, Law};

/// Draws the sample with a given number.
pub(crate) type Draw<'a> = Box<dyn FnMut(u64) -> Automaton + 'a>;

/// Uniform accessible structures of one size, whose states are final independently.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Population {
    /// If not, transitions may be missing.
    pub(crate) complete: bool,
    pub(crate) letters: usize,
    pub(crate) states: usize,
    pub(crate) p_final: f64,
}

impl Population {
    /// One population of complete automata for each number of letters and size, with uniform final sets.
    pub(super) fn all(settings: &Settings) -> Result<Vec<Self>, Error> {
        Self::with_probabilities(settings, &[0.5])
    }

    /// One population for each number of letters and size, in which transitions may be missing.
    pub(super) fn all_incomplete(settings: &Settings) -> Result<Vec<Self>, Error> {
        Ok(Self::all(settings)?.into_iter().map(|own| Self { complete: false, ..own }).collect())
    }

    /// One population for each number of letters, probability and size, in that order.
    pub(super) fn with_probabilities(
        settings: &Settings,
        probabilities: &[f64],
    ) -> Result<Vec<Self>, Error> {
        let mut all = Vec::new();
        for (&letters, &p_final) in settings
            .letters
            .iter()
            .flat_map(|letters| probabilities.iter().map(move |p| (letters, p)))
        {
            Law::Bernoulli(p_final).check()?;
            for &states in &settings.sizes {
                raw::table_len(states, letters).map_err(|error| {
                    Error::new(format_args!(
                        "n = {states}, k = {letters} cannot fit in memory: {error}"
                    ))
                })?;
                all.push(Self { complete: true, letters, states, p_final });
            }
        }
        Ok(all)
    }

    pub(crate) fn model(&self) -> &'static str {
        if self.complete { "complete" } else { "incomplete" }
    }

    /// Streams are keyed by the population itself, so a size's samples do not depend on the other sizes.
    pub(crate) fn sampler(&self, seed: u64) -> Result<Draw<'_>, Error> {
        let make = if self.complete { Sampler::complete } else { Sampler::possibly_incomplete };
        let mut sampler = make(self.states, self.letters)?;
        let finals = FinalStates::bernoulli(self.p_final)?;
        let key =
            [self.complete.into(), self.letters as u64, self.states as u64, self.p_final.to_bits()];
        Ok(Box::new(move |index| sampler.numbered(finals, seed, &key, index)))
    }

    /// The work of drawing `samples` automata and counting their iterations.
    pub(super) fn point(&self, samples: u64) -> Point {
        let states = self.states as u64;
        let letters = self.letters as u64;
        // In the paper's own case nearly all states settle in the packed rounds. Otherwise any of
        // them may reach the hashed rounds and the worklist.
        let settles_early =
            self.complete && letters == 2 && self.p_final == 0.5 && states <= 200_000_000;
        let bytes = states * if settles_early { 32 } else { 116 + 16 * letters };
        let per_state = if settles_early { 15.0 } else { 30.0 + 5.0 * letters as f64 };
        let cache_factor = if states > 2_000_000 { 4.0 } else { 1.0 };
        Point {
            states: self.states,
            units: samples,
            cost: 2000.0 + per_state * cache_factor * states as f64,
            bytes,
        }
    }
}
