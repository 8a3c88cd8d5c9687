//! The arrays behind the public types, for this workspace's other crates. Not a stable interface.
//!
//! The constructors here trust their caller. A broken invariant gives a wrong answer or a panic,
//! never undefined behaviour: no `unsafe` code relies on them.

pub use crate::arrays::*;
pub use crate::available::{SURELY_FREE, available_memory, default_memory_limit};
pub use crate::canonical::breadth_first;
pub use crate::error::check_range;
use crate::{Automaton, Partition, TransitionStructure};

/// A structure's arrays.
#[inline]
pub fn rows(structure: &TransitionStructure) -> &Rows {
    &structure.rows
}

/// An automaton's labels.
#[inline]
pub fn labels(automaton: &Automaton) -> &Labels {
    &automaton.labels
}

/// A structure from rows that are accessible and numbered breadth-first from state 0.
#[inline]
pub fn canonical_structure(rows: Rows) -> TransitionStructure {
    TransitionStructure::canonical(rows)
}

/// A structure from valid rows, with the initial state 0. O(n + m).
#[inline]
pub fn structure(rows: Rows) -> TransitionStructure {
    TransitionStructure::new(rows)
}

/// An automaton from labels that fit the structure.
#[inline]
pub fn automaton(structure: TransitionStructure, labels: Labels) -> Automaton {
    Automaton { structure, labels }
}

/// A partition from classes that are numbered by first occurrence.
#[inline]
pub fn partition(classes: Vec<u32>, class_count: usize) -> Partition {
    Partition { classes, class_count }
}

/// The class of each state.
#[inline]
pub fn classes(partition: &Partition) -> &[u32] {
    &partition.classes
}
