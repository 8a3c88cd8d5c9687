//! The arrays behind the public types, for this workspace's other crates. Not a stable interface.
//!
//! The constructors here trust their caller. A broken invariant gives a wrong answer or a panic,
//! never undefined behaviour: no `unsafe` code relies on them.

use std::ops::Range;

pub use crate::canonical::breadth_first;
pub use crate::memory::{filled, scratch, with_capacity, zeroed};
use crate::{Automaton, Error, Partition, StateId, TransitionStructure};

/// Stands for "no state" in an array of states.
pub const NONE: u32 = u32::MAX;

/// Transitions, sorted by source and then by letter. A transition's position is its *slot*.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rows {
    pub state_count: usize,
    pub letter_count: usize,
    /// The target in each slot.
    pub targets: Vec<u32>,
    /// Absent exactly when the structure is complete; the slot of (q, a) is then `q·k + a`.
    pub sparse: Option<SparseIndex>,
}

/// Where the rows of a partial structure start, and which letters they hold.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SparseIndex {
    /// State q owns the slots `starts[q]..starts[q + 1]`.
    pub starts: Vec<u32>,
    /// The letter in each slot.
    pub letters: Vec<u32>,
}

impl Rows {
    /// Rows from a sparse index, which is dropped if no transition is missing.
    pub fn from_sparse(letter_count: usize, index: SparseIndex, targets: Vec<u32>) -> Self {
        let state_count = index.starts.len() - 1;
        let complete = state_count.checked_mul(letter_count) == Some(targets.len());
        Self { state_count, letter_count, targets, sparse: (!complete).then_some(index) }
    }

    /// The slots of a state's transitions.
    #[inline]
    pub fn slots(&self, state: usize) -> Range<usize> {
        match &self.sparse {
            None => state * self.letter_count..(state + 1) * self.letter_count,
            Some(index) => index.starts[state] as usize..index.starts[state + 1] as usize,
        }
    }

    /// A state's transitions as (letter, target), by increasing letter.
    #[inline]
    pub fn row(&self, state: usize) -> impl ExactSizeIterator<Item = (u32, u32)> + Clone {
        let slots = self.slots(state);
        let letters = self.sparse.as_ref().map(|index| &index.letters[slots.clone()]);
        let targets = self.targets[slots].iter().enumerate();
        targets.map(move |(i, &target)| (letters.map_or(i as u32, |letters| letters[i]), target))
    }

    /// Every transition as (target, (letter, source)), ready for [`bucket`] to group by target.
    #[inline]
    pub fn incoming(&self) -> impl Iterator<Item = (u32, (u32, u32))> {
        (0..self.state_count)
            .flat_map(|p| self.row(p).map(move |(letter, q)| (q, (letter, p as u32))))
    }

    /// The slot of a transition, if it exists.
    #[inline]
    pub fn slot(&self, state: usize, letter: u32) -> Option<usize> {
        if state >= self.state_count || letter as usize >= self.letter_count {
            return None;
        }
        let slots = self.slots(state);
        let offset = match &self.sparse {
            None => letter as usize,
            Some(index) => index.letters[slots.clone()].binary_search(&letter).ok()?,
        };
        Some(slots.start + offset)
    }
}

/// What an automaton adds to its structure.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Labels {
    /// Whether each state is final.
    Finals(Vec<bool>),
    /// An acceptor's output in each state, 0 if it rejects. At least one is above 1.
    Tokens(Vec<u32>),
    /// The output of each state.
    Moore(Vec<u32>),
    /// The output in each slot.
    Mealy(Vec<u32>),
}

impl Labels {
    /// An acceptor's labels, in the narrowest form that holds them.
    pub fn tokens(tokens: Vec<u32>) -> Self {
        if tokens.iter().all(|&token| token <= 1) {
            Self::Finals(tokens.iter().map(|&token| token == 1).collect())
        } else {
            Self::Tokens(tokens)
        }
    }

    /// The labels of the listed states, and of their slots whose target is `kept`.
    pub fn select(&self, rows: &Rows, states: &[u32], kept: impl Fn(u32) -> bool) -> Self {
        fn pick<T: Copy>(values: &[T], states: &[u32]) -> Vec<T> {
            states.iter().map(|&state| values[state as usize]).collect()
        }
        match self {
            Self::Finals(finals) => Self::Finals(pick(finals, states)),
            Self::Tokens(tokens) => Self::tokens(pick(tokens, states)),
            Self::Moore(outputs) => Self::Moore(pick(outputs, states)),
            Self::Mealy(outputs) => {
                let slots = states.iter().flat_map(|&state| rows.slots(state as usize));
                let slots = slots.filter(|&slot| kept(rows.targets[slot]));
                Self::Mealy(slots.map(|slot| outputs[slot]).collect())
            }
        }
    }
}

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

/// Sorts items by a key below `keys`, keeping ties in order, in O(items + keys).
///
/// The items with key x end up at `starts[x]..starts[x + 1]`. Returns `(starts, items)`.
pub fn bucket<T: Copy + Default, I: Iterator<Item = (u32, T)>>(
    keys: usize,
    items: impl Fn() -> I,
) -> (Vec<u32>, Vec<T>) {
    // Counts sit two places up, so that after the fill each cursor has become the next start.
    let mut starts = zeroed::<u32>(keys + 2);
    items().for_each(|(key, _)| starts[key as usize + 2] += 1);
    let mut total = 0;
    for start in &mut starts {
        total += *start;
        *start = total;
    }
    let mut sorted = zeroed(total as usize);
    items().for_each(|(key, item)| {
        let cursor = &mut starts[key as usize + 1];
        sorted[*cursor as usize] = item;
        *cursor += 1;
    });
    starts.pop();
    (starts, sorted)
}
