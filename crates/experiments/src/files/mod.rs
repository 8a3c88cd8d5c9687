//! Reading, writing and drawing automata, which only some experiments need.

#[cfg(not(feature = "formats"))]
mod absent;
#[cfg(feature = "formats")]
mod present;

use automata_core::{Automaton, TransitionStructure};

#[cfg(not(feature = "formats"))]
pub(crate) use self::absent::{att_text, drawing, read_structure};
#[cfg(feature = "formats")]
pub(crate) use self::present::{att_text, drawing, read_structure};
use crate::Error;

/// A structure as an automaton with no final state.
pub(crate) fn without_finals(structure: TransitionStructure) -> Result<Automaton, Error> {
    let finals = vec![false; structure.state_count()];
    Ok(Automaton::acceptor(structure, finals)?)
}
