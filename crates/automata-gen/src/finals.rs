//! Random sets of final states.

use automata_core::raw::{self, Labels};
use automata_core::{Automaton, TransitionStructure};
use rand::{Rng, RngExt};

use crate::Error;

/// A law on sets of final states: each state is final with one probability, independently.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FinalStates {
    probability: f64,
}

impl FinalStates {
    /// All 2ⁿ sets are equally likely.
    pub const UNIFORM: Self = Self { probability: 0.5 };

    /// Each state is final with this probability.
    ///
    /// # Errors
    /// Unless the probability is from 0 to 1.
    pub fn bernoulli(probability: f64) -> Result<Self, Error> {
        if (0.0..=1.0).contains(&probability) {
            Ok(Self { probability })
        } else {
            Err(Error::Probability(probability))
        }
    }

    /// The acceptor that a random set of final states makes of a structure. O(n).
    pub fn apply(self, structure: TransitionStructure, rng: &mut impl Rng) -> Automaton {
        let states = structure.state_count();
        let mut finals = raw::with_capacity(states + 63);
        if self == Self::UNIFORM {
            while finals.len() < states {
                for byte in rng.next_u64().to_le_bytes() {
                    finals.extend_from_slice(&BITS[usize::from(byte)]);
                }
            }
            finals.truncate(states);
        } else {
            finals.extend((0..states).map(|_| rng.random_bool(self.probability)));
        }
        raw::automaton(structure, Labels::Finals(finals))
    }
}

/// The bits of each byte, so that eight states cost one copy.
static BITS: [[bool; 8]; 256] = {
    let mut bits = [[false; 8]; 256];
    let mut i = 0;
    while i < 256 * 8 {
        bits[i / 8][i % 8] = (i / 8) >> (i % 8) & 1 == 1;
        i += 1;
    }
    bits
};
