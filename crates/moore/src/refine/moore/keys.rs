//! A state's key in a round: its own label, and the labels of its targets.

use automata_core::raw::SparseIndex;

use crate::collections::intern::Hasher;

pub(super) trait Keys: Sync {
    fn hash(&self, state: usize) -> u32;

    /// Whether two states of one class have the same key.
    fn same_targets(&self, p: usize, q: usize) -> bool;
}

/// Keys from a full table. `row` has a constant length for small alphabets, so that loops unroll.
struct Dense<'a, F> {
    labels: &'a [u32],
    row: F,
}

pub(super) fn narrow<const K: usize>(table: &[u32], labels: &[u32]) -> impl Keys {
    let rows = table.as_chunks::<K>().0;
    Dense { labels, row: move |state: usize| &rows[state] }
}

pub(super) fn wide(table: &[u32], letters: usize, labels: &[u32]) -> impl Keys {
    Dense { labels, row: move |state: usize| &table[state * letters..][..letters] }
}

impl<R: AsRef<[u32]>, F: Fn(usize) -> R + Sync> Keys for Dense<'_, F> {
    #[inline]
    fn hash(&self, state: usize) -> u32 {
        let add = |hasher: Hasher, &target: &u32| hasher.add(self.labels[target as usize]);
        (self.row)(state).as_ref().iter().fold(Hasher::new(self.labels[state]), add).finish()
    }

    #[inline(always)]
    fn same_targets(&self, p: usize, q: usize) -> bool {
        let p = (self.row)(p);
        let q = (self.row)(q);
        let mut alike = p
            .as_ref()
            .iter()
            .zip(q.as_ref())
            .map(|(&x, &y)| self.labels[x as usize] == self.labels[y as usize]);
        // On short rows an early exit saves less than its mispredictions cost.
        if p.as_ref().len() <= 4 {
            alike.fold(true, |all, alike| all & alike)
        } else {
            alike.all(|alike| alike)
        }
    }
}

/// Keys from sparse rows. A transition into the sink's class counts as missing.
pub(super) struct Sparse<'a> {
    pub(super) index: &'a SparseIndex,
    pub(super) targets: &'a [u32],
    pub(super) labels: &'a [u32],
}

impl Sparse<'_> {
    /// Each transition as (letter, label), and whether it counts.
    #[inline]
    fn row(&self, state: usize) -> impl Iterator<Item = ((u32, u32), bool)> {
        // The sink comes after the last row, and has none of its own.
        let sink = self.labels[self.labels.len() - 1];
        let starts = &self.index.starts[state..];
        let slots = starts[0] as usize..*starts.get(1).unwrap_or(&starts[0]) as usize;
        let labels = self.targets[slots.clone()].iter().map(|&target| self.labels[target as usize]);
        self.index.letters[slots]
            .iter()
            .zip(labels)
            .map(move |(&letter, label)| ((letter, label), label != sink))
    }

    /// A sum, so that leaving a transition out takes no branch on a label that is still on its way
    /// from memory.
    #[inline]
    fn row_hash(&self, state: usize) -> u32 {
        let term = |(pair, counts)| {
            Hasher::new(1).add_pair(pair).add(0).finish() & u32::from(counts).wrapping_neg()
        };
        self.row(state).map(term).fold(0, u32::wrapping_add)
    }
}

impl Keys for Sparse<'_> {
    #[inline]
    fn hash(&self, state: usize) -> u32 {
        Hasher::new(self.labels[state]).add(self.row_hash(state)).finish()
    }

    #[inline]
    fn same_targets(&self, p: usize, q: usize) -> bool {
        let row = |state| self.row(state).filter(|&(_, counts)| counts);
        self.row_hash(p) == self.row_hash(q) && row(p).eq(row(q))
    }
}
