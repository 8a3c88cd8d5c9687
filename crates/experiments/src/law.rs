//! The laws of the set of final states.

use std::fmt;

use automata_core::{Automaton, TransitionStructure};
use automata_gen::FinalStates;
use rand::{Rng, RngExt};
use serde::{Deserialize, Serialize};

use crate::Error;
use crate::error::require;
use crate::output::Row;

/// How the final states of a structure are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Law {
    /// Each state is final with this probability, independently.
    Bernoulli(f64),
    /// This many states are final, and all such sets are equally likely.
    Exactly(usize),
}

impl Law {
    /// All 2ⁿ sets are equally likely, as in the paper.
    pub const UNIFORM: Self = Self::Bernoulli(0.5);

    pub(crate) fn check(self) -> Result<(), Error> {
        let p = self.probability().unwrap_or(0.5);
        require!(
            (1e-9..=1.0 - 1e-9).contains(&p),
            "--p-final must lie strictly between 0 and 1, and {p} does not"
        );
        Ok(())
    }

    pub(crate) fn probability(self) -> Option<f64> {
        if let Self::Bernoulli(p) = self { Some(p) } else { None }
    }

    /// The chance that one given state is final.
    pub(crate) fn share(self, states: usize) -> f64 {
        match self {
            Self::Bernoulli(p) => p,
            Self::Exactly(count) => count as f64 / states as f64,
        }
    }

    /// Whether some set of this many states has a chance.
    pub(crate) fn fits(self, states: usize) -> bool {
        !matches!(self, Self::Exactly(count) if count > states)
    }

    /// The chance of one set of each size, up to a common factor.
    pub(crate) fn weights(self, states: usize) -> Vec<f64> {
        let weight = |size: usize| match self {
            // A plain product gives the same bits on every machine, which `powi` does not.
            Self::Bernoulli(p) => {
                (0..states).map(|state| if state < size { p } else { 1.0 - p }).product()
            }
            Self::Exactly(count) => f64::from(size == count),
        };
        (0..=states).map(weight).collect()
    }

    /// A random stream's key, made this law's own.
    pub(crate) fn key(self, start: &[u64]) -> Vec<u64> {
        let own: &[u64] = match self {
            _ if self == Self::UNIFORM => &[],
            Self::Bernoulli(p) => &[0, p.to_bits()],
            Self::Exactly(count) => &[1, count as u64],
        };
        [start, own].concat()
    }

    pub(crate) fn apply(
        self,
        structure: TransitionStructure,
        rng: &mut impl Rng,
    ) -> Result<Automaton, Error> {
        let count = match self {
            Self::Bernoulli(p) => return Ok(FinalStates::bernoulli(p)?.apply(structure, rng)),
            Self::Exactly(count) => count,
        };
        let states = structure.state_count();
        require!(count <= states, "a structure with {states} states cannot have {self}");
        let mut finals = vec![false; states];
        // Floyd's method draws each set of this size equally often.
        for last in states - count..states {
            let state = rng.random_range(0..=last as u32) as usize;
            let fresh = if finals[state] { last } else { state };
            finals[fresh] = true;
        }
        Ok(Automaton::acceptor(structure, finals)?)
    }

    /// The columns that name it, one of which is empty.
    pub(crate) fn row(self) -> Row {
        let count = if let Self::Exactly(count) = self { Some(count as u128) } else { None };
        Row::default().with("p_final", self.probability()).with("final_states", count)
    }

    /// A part of a file's name, which is empty for the paper's law.
    pub(crate) fn suffix(self) -> String {
        match self {
            _ if self == Self::UNIFORM => String::new(),
            Self::Bernoulli(p) => format!("-p{p}"),
            Self::Exactly(count) => format!("-f{count}"),
        }
    }

    /// What follows the number of letters in a legend, which is nothing for the paper's law.
    pub(crate) fn remark(self) -> String {
        if self == Self::UNIFORM { String::new() } else { format!(", {self}") }
    }
}

impl fmt::Display for Law {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bernoulli(p) => write!(f, "p = {p}"),
            Self::Exactly(1) => write!(f, "1 final state"),
            Self::Exactly(count) => write!(f, "{count} final states"),
        }
    }
}
