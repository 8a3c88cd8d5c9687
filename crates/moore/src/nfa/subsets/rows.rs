//! The transitions of an automaton under construction.

use automata_core::raw::{Rows, SparseIndex};

use crate::work::meter::footprint;

/// Rows in order. Letters are stored only once a transition has been missing.
#[derive(Debug)]
pub(crate) struct RowWriter(Rows);

impl RowWriter {
    pub(crate) fn new(letter_count: usize) -> Self {
        Self(Rows { state_count: 0, letter_count, targets: Vec::new(), sparse: None })
    }

    /// The rows written.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.0.state_count
    }

    pub(crate) fn transition_count(&self) -> usize {
        self.0.targets.len()
    }

    /// Adds a row, from its letters in order and their targets.
    #[inline]
    pub(crate) fn push(&mut self, letters: &[u32], targets: &[u32]) {
        let Rows { state_count, letter_count, .. } = self.0;
        if letters.len() < letter_count && self.0.sparse.is_none() {
            self.0.sparse = Some(SparseIndex {
                starts: (0..=state_count).map(|state| (state * letter_count) as u32).collect(),
                letters: (0..state_count).flat_map(|_| 0..letter_count as u32).collect(),
            });
        }
        self.0.targets.extend_from_slice(targets);
        if let Some(index) = &mut self.0.sparse {
            index.letters.extend_from_slice(letters);
            index.starts.push(index.letters.len() as u32);
        }
        self.0.state_count += 1;
    }

    pub(crate) fn bytes(&self) -> usize {
        let index = self.0.sparse.as_ref();
        footprint(&self.0.targets)
            + index.map_or(0, |index| footprint(&index.starts) + footprint(&index.letters))
    }

    pub(crate) fn finish(self) -> Rows {
        self.0
    }
}
