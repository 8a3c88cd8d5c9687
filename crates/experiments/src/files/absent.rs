//! The refusals of a build with no file formats.

use std::path::Path;

use automata_core::{Automaton, Letter, StateId, TransitionStructure};

use crate::Error;

fn refusal() -> Error {
    Error::new("this experiment needs the feature `formats` of the crate `experiments`")
}

pub(crate) fn read_structure(_: &Path) -> Result<TransitionStructure, Error> {
    Err(refusal())
}

pub(crate) fn att_text(_: &Automaton) -> Result<String, Error> {
    Err(refusal())
}

pub(crate) fn drawing(_: &Automaton, _: &[(StateId, Letter)]) -> Result<String, Error> {
    Err(refusal())
}
