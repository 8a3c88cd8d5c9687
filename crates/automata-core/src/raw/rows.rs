//! The transitions of a structure.

use std::ops::Range;

use super::filled;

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

    /// Every transition as (target, (letter, source)), ready for [`bucket`](super::bucket()) to group by target.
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

    /// Complete rows with one more state, which takes every missing transition.
    pub fn with_sink(&self) -> Self {
        let (sink, letter_count) = (self.state_count, self.letter_count);
        let mut targets = filled((sink + 1) * letter_count, sink as u32);
        for state in 0..sink {
            for (letter, target) in self.row(state) {
                targets[state * letter_count + letter as usize] = target;
            }
        }
        Self { state_count: sink + 1, letter_count, targets, sparse: None }
    }
}
