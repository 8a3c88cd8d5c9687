//! The arrays behind the public types, for this workspace's other crates. Not a stable interface.
//!
//! The constructors here trust their caller. A broken invariant gives a wrong answer or a panic,
//! never undefined behaviour: no `unsafe` code relies on them.

mod bucket;
mod labels;
mod rows;

pub use bucket::bucket;
pub use labels::Labels;
pub use rows::{Rows, SparseIndex};

pub use crate::available::{address_space_left, available_memory};
pub use crate::canonical::breadth_first;
pub use crate::memory::{filled, scratch, with_capacity, zeroed};
use crate::{Automaton, Error, Partition, StateId, TransitionStructure};

/// Stands for "no state" in an array of states.
pub const NONE: u32 = u32::MAX;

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
pub fn canonical_structure(rows: Rows) -> TransitionStructure {
    debug_assert!(crate::canonical::is_breadth_first(&rows));
    TransitionStructure { rows, initial: StateId::new(0), canonical: true }
}

/// A structure from valid rows, with the initial state 0. O(n + m).
pub fn structure(rows: Rows) -> TransitionStructure {
    TransitionStructure::new(rows)
}

/// An automaton from labels that fit the structure.
pub fn automaton(structure: TransitionStructure, labels: Labels) -> Automaton {
    Automaton { structure, labels }
}

/// A partition from classes that are numbered by first occurrence.
pub fn partition(classes: Vec<u32>, class_count: usize) -> Partition {
    Partition { classes, class_count }
}

/// The class of each state.
pub fn classes(partition: &Partition) -> &[u32] {
    &partition.classes
}

/// Checks that a complete structure of this size is within the limits, and returns its table's length.
pub fn table_len(states: usize, letters: usize) -> Result<usize, Error> {
    crate::error::check_counts(states, letters)?;
    let len = states as u128 * letters as u128;
    crate::error::check_limit("transitions", len, crate::MAX_TRANSITIONS)?;
    Ok(len as usize)
}
