//! Named families of transition structures.

use std::fmt;
use std::str::FromStr;

use automata_core::TransitionStructure;
use rand::Rng;

use crate::{Error, FinalStates, Sampler, check_size, comb};

/// A family of complete, accessible structures on the states `0..n`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Family {
    /// Uniformly random, as [`Sampler::complete`] draws them.
    Uniform,
    /// One letter: q → q + 1 mod n.
    Cycle,
    /// One letter: q → min(q + 1, n − 1).
    Chain,
    /// Černý's automaton. The first letter is the cycle; the second sends 0 to 1 and fixes the rest.
    Cerny,
    /// A shift register: letter x of k sends q to k·q + x mod n.
    Shift,
    /// A spine along the second letter, with a cycle of the first letter at each of its states. The
    /// cycles' lengths suit the law of the final set, so that Moore's algorithm is as slow as it can
    /// be on average. See [`Family::structure_for`].
    Comb,
}

impl Family {
    const ALL: [Self; 6] =
        [Self::Uniform, Self::Cycle, Self::Chain, Self::Cerny, Self::Shift, Self::Comb];

    /// The number of letters that the family has unless another is asked for.
    pub fn default_letters(self) -> usize {
        if matches!(self, Self::Cycle | Self::Chain) { 1 } else { 2 }
    }

    /// The family's member of this size. Only [`Family::Uniform`] uses `rng`. O(n·k).
    ///
    /// # Errors
    /// If the size is zero or too large, or the family is not defined over that many letters.
    pub fn structure(
        self,
        states: usize,
        letters: usize,
        rng: &mut impl Rng,
    ) -> Result<TransitionStructure, Error> {
        self.structure_for(states, letters, 0.5, rng)
    }

    /// As [`structure`](Self::structure), for states that will be final with the probability
    /// `p_final`. Only [`Family::Comb`] depends on it.
    ///
    /// # Errors
    /// As `structure`, and unless the probability is from 0 to 1.
    pub fn structure_for(
        self,
        states: usize,
        letters: usize,
        p_final: f64,
        rng: &mut impl Rng,
    ) -> Result<TransitionStructure, Error> {
        check_size(states, letters)?;
        FinalStates::bernoulli(p_final)?;
        let any_alphabet = match self {
            Self::Uniform => true,
            Self::Shift | Self::Comb => letters >= 2,
            Self::Cycle | Self::Chain | Self::Cerny => false,
        };
        if !any_alphabet && letters != self.default_letters() {
            return Err(Error::FamilyLetters(self, self.default_letters(), letters));
        }
        let target: fn(usize, usize) -> usize = match self {
            Self::Uniform => return Ok(Sampler::complete(states, letters)?.structure(rng)),
            Self::Comb => {
                let table = comb::table(states, letters, comb::cycle_len(states, p_final));
                return Ok(TransitionStructure::from_table(states, letters, table)?);
            }
            Self::Cycle => |slot, n| (slot + 1) % n,
            Self::Chain => |slot, n| (slot + 1).min(n - 1),
            Self::Cerny => |slot, n| (slot / 2 + usize::from(slot % 2 == 0 || slot == 1)) % n,
            Self::Shift => |slot, n| slot % n,
        };
        let table = (0..states * letters).map(|slot| target(slot, states) as u32).collect();
        Ok(TransitionStructure::from_table(states, letters, table)?)
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Uniform => "uniform",
            Self::Cycle => "cycle",
            Self::Chain => "chain",
            Self::Cerny => "cerny",
            Self::Shift => "shift",
            Self::Comb => "comb",
        })
    }
}

impl FromStr for Family {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let family = Self::ALL.into_iter().find(|family| family.to_string() == name);
        family.ok_or_else(|| Error::UnknownFamily(name.to_owned()))
    }
}
