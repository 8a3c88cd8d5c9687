//! The transitions of a structure.

use std::ops::Range;

use super::filled;
use crate::error::{Error, check_counts, check_limit};

/// Checks that a complete structure of this size is within the limits, and returns its table's length.
#[inline]
pub fn table_len(states: usize, letters: usize) -> Result<usize, Error> {
    check_counts(states, letters)?;
    let len = states as u128 * letters as u128;
    check_limit("transitions", len, crate::MAX_TRANSITIONS)?;
    Ok(len as usize)
}

/// Transitions, sorted by source and then by letter. A transition's position is its *slot*.
#[doc(hidden)]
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
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SparseIndex {
    /// State q owns the slots `starts[q]..starts[q + 1]`.
    pub starts: Vec<u32>,
    /// The letter in each slot.
    pub letters: Vec<u32>,
}

impl Rows {
    /// Rows from a sparse index, which is dropped if no transition is missing.
    #[inline]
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
        self.incoming_from(0..self.state_count)
    }

    /// As [`incoming`](Self::incoming), for the transitions that leave some states.
    #[inline]
    pub fn incoming_from(
        &self,
        sources: impl Iterator<Item = usize>,
    ) -> impl Iterator<Item = (u32, (u32, u32))> {
        sources.flat_map(|p| self.row(p).map(move |(letter, q)| (q, (letter, p as u32))))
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

    /// Whether a breadth-first search from state 0 would meet all states, in their own order.
    #[inline]
    pub(crate) fn is_breadth_first(&self) -> bool {
        let mut last_seen = 0;
        (0..self.state_count).all(|state| {
            let mut in_order = state as u32 <= last_seen;
            for &target in &self.targets[self.slots(state)] {
                in_order &= target <= last_seen + 1;
                last_seen = last_seen.max(target);
            }
            in_order
        })
    }

    /// For each state, whether some path leads from it to one of the states that are `wanted`.
    pub fn coaccessible(&self, wanted: impl Fn(u32) -> bool) -> Vec<bool> {
        let (starts, entering) = super::bucket(self.state_count, || self.incoming());
        let mut is_reached = vec![false; self.state_count];
        let mut waiting: Vec<u32> =
            (0..self.state_count as u32).filter(|&state| wanted(state)).collect();
        while let Some(state) = waiting.pop() {
            let state = state as usize;
            if !std::mem::replace(&mut is_reached[state], true) {
                let slots = starts[state] as usize..starts[state + 1] as usize;
                waiting.extend(entering[slots].iter().map(|&(_, source)| source));
            }
        }
        is_reached
    }

    /// Complete rows with one more state, which takes every missing transition.
    #[inline]
    pub fn with_sink(&self) -> Self {
        let sink = self.state_count;
        let letter_count = self.letter_count;
        let mut targets = filled((sink + 1) * letter_count, sink as u32);
        for state in 0..sink {
            for (letter, target) in self.row(state) {
                targets[state * letter_count + letter as usize] = target;
            }
        }
        Self { state_count: sink + 1, letter_count, targets, sparse: None }
    }
}

/// Whether the letters fall only where a row starts. Counting spares a branch for each row.
#[cfg(any(feature = "serde", feature = "documents"))]
pub(crate) fn rows_increase(starts: &[u32], letters: &[u32]) -> bool {
    let falls = letters
        .iter()
        .zip(letters.iter().skip(1))
        .filter(|(before, letter)| before >= letter)
        .count();
    let falls_at_start = |row: &&[u32]| {
        let start = row[0] as usize;
        row[0] < row[1] && start > 0 && letters[start - 1] >= letters[start]
    };
    falls == starts.windows(2).filter(falls_at_start).count()
}
