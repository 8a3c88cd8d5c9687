//! Finite automata in flat arrays.
//!
//! A [`TransitionStructure`] holds states and transitions. An [`Automaton`] adds final states or
//! outputs, and an [`Nfa`] allows choices and empty-word moves. States and letters are numbers;
//! their names live in the `format` module, behind the `formats` feature.
//!
//! ```
//! use automata_core::{Automaton, Letter, TransitionStructure};
//!
//! // Words with an odd number of letter 1.
//! let structure = TransitionStructure::from_table(2, 2, vec![0, 1, 1, 0])?;
//! let odd = Automaton::acceptor(structure, vec![false, true])?;
//! assert!(odd.accepts([0, 1, 0].map(Letter::new)));
//! # Ok::<(), automata_core::Error>(())
//! ```

// Much of what documents and messages offer is for the readers and writers of files alone.
#![cfg_attr(not(feature = "formats"), allow(dead_code, unused_imports, unreachable_pub))]

mod arrays;
mod automaton;
mod available;
mod canonical;
mod error;
mod id;
mod nfa;
#[cfg(feature = "documents")]
mod ordered;
mod partition;
#[cfg(feature = "documents")]
mod pieces;
mod quotient;
#[doc(hidden)]
pub mod raw;
#[cfg(feature = "serde")]
mod serialize;
mod structure;

// Each of these uses only the bare types above, and those before it.
#[cfg(feature = "messages")]
mod messages;

#[cfg(feature = "storage")]
mod storage;

#[cfg(feature = "documents")]
mod document;

#[cfg(feature = "documents")]
mod pattern;

#[cfg(feature = "documents")]
mod codec;

#[cfg(feature = "documents")]
mod contents;

#[cfg(feature = "formats")]
mod draw;

#[cfg(feature = "formats")]
mod io;

#[cfg(feature = "messages")]
pub mod format;

pub use automaton::{Automaton, Kind};
pub use available::{address_space_left, available_memory};
pub use error::{Error, ErrorKind, FailureKind};
pub use id::{ClassId, Letter, Output, StateId};
pub use nfa::Nfa;
pub use partition::Partition;
pub use structure::{Transition, TransitionStructure};

/// The most states, and the most letters, that an automaton can have.
///
/// Ids leave their top bit to the minimizers, and one id to the sink that completion adds.
pub const MAX_STATES: usize = (1 << 31) - 2;

/// The most transitions that an automaton can have.
pub const MAX_TRANSITIONS: usize = u32::MAX as usize - 2;
