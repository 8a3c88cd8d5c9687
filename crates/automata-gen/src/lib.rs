//! Automata to experiment on: exactly uniform random ones, named families, and all of a size.
//!
//! ```
//! use automata_gen::{FinalStates, Sampler, stream};
//!
//! let mut sampler = Sampler::complete(1000, 2)?;
//! let automaton = sampler.automaton(FinalStates::UNIFORM, &mut stream(42, &[], 0));
//! assert_eq!(automaton.accessible().state_count(), 1000);
//! # Ok::<(), automata_gen::Error>(())
//! ```

mod comb;
mod count;
mod enumerate;
mod family;
mod finals;
mod sampler;
mod stream;
mod symmetry;

pub use count::{Count, count_automata, count_minimal};
pub use enumerate::{Enumeration, count_structures};
pub use family::Family;
pub use finals::FinalStates;
pub use sampler::Sampler;
pub use stream::{STREAM_VERSION, stream};

/// Why automata cannot be generated as asked.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There are no states, or the size is past a limit.
    #[error(transparent)]
    Size(#[from] automata_core::Error),
    /// The alphabet is empty.
    #[error("an alphabet needs at least one letter")]
    NoLetters,
    /// The number is not a probability.
    #[error("{0} is not a probability: expected a number from 0 to 1")]
    Probability(f64),
    /// No family has this name.
    #[error("unknown family {0:?}: expected uniform, cycle, chain, cerny, shift or comb")]
    UnknownFamily(String),
    /// The family is not defined over this many letters.
    #[error("the {0} family has an alphabet of size {1}, not {2}")]
    FamilyLetters(Family, usize, usize),
    /// No machine could visit all the structures of this size.
    #[error("there are too many structures with {0} states and {1} letters to enumerate")]
    TooMany(usize, usize),
}

fn check_size(states: usize, letters: usize) -> Result<(), Error> {
    automata_core::raw::table_len(states, letters)?;
    if letters == 0 { Err(Error::NoLetters) } else { Ok(()) }
}
