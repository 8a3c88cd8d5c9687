//! JFLAP's XML: finite automata, Moore machines and Mealy machines.

mod labels;
mod read;
mod write;

pub(super) use read::read;
pub(super) use write::write;

/// The comment by which our files say that a label such as `coin` is one letter.
const WHOLE_LABELS: &str = "Each label is one letter.";
