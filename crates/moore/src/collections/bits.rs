//! Sets of states as bits.

use automata_core::raw;
use multiversion::multiversion;

#[inline]
pub(crate) fn contains(set: &[u64], member: u32) -> bool {
    set[member as usize / 64] >> (member % 64) & 1 != 0
}

#[inline]
pub(crate) fn insert(set: &mut [u64], member: u32) {
    set[member as usize / 64] |= 1 << (member % 64);
}

#[inline]
pub(crate) fn remove(set: &mut [u64], member: u32) {
    set[member as usize / 64] &= !(1 << (member % 64));
}

/// The positions of a word's ones, from the lowest.
#[inline]
pub(crate) fn ones(mut word: u64) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros())?;
        word &= word - 1;
        Some(bit)
    })
}

#[inline]
pub(crate) fn members(set: &[u64]) -> impl Iterator<Item = u32> {
    (0..).zip(set).flat_map(|(index, &word)| ones(word).map(move |bit| 64 * index + bit))
}

/// One word of a set that has few words other than zero.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Mask {
    pub(crate) word: u32,
    pub(crate) bits: u64,
}

#[inline]
pub(crate) fn scatter(masks: &[Mask], set: &mut [u64]) {
    for mask in masks.iter() {
        set[mask.word as usize] |= mask.bits;
    }
}

/// Rows of bits, all of one width.
#[derive(Clone, Debug, Default)]
pub(crate) struct Matrix {
    /// Words in a row.
    pub(crate) width: usize,
    pub(crate) words: Vec<u64>,
}

impl Matrix {
    pub(crate) fn new(rows: usize, columns: usize) -> Self {
        let width = columns.div_ceil(64).max(1);
        Self { width, words: raw::untouched(rows * width) }
    }

    /// What [`new`](Self::new) would take.
    pub(crate) fn bytes_for(rows: usize, columns: usize) -> usize {
        rows.saturating_mul(8 * columns.div_ceil(64))
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.words.len() / self.width
    }

    #[inline]
    pub(crate) fn row(&self, row: u32) -> &[u64] {
        &self.words[row as usize * self.width..][..self.width]
    }

    #[inline]
    pub(crate) fn row_mut(&mut self, row: u32) -> &mut [u64] {
        &mut self.words[row as usize * self.width..][..self.width]
    }

    /// Sets `union` to the union of some rows.
    pub(crate) fn unite(&self, rows: &[u32], union: &mut [u64]) {
        unite(&self.words, rows, union);
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn unite(words: &[u64], rows: &[u32], union: &mut [u64]) {
    let width = union.len();
    let row = |row: u32| &words[row as usize * width..][..width];
    union.fill(0);
    // Four rows at a time spare three of four stores, and their cache misses overlap.
    let (groups, rest) = rows.as_chunks::<4>();
    for group in groups {
        let [a, b, c, d] = [row(group[0]), row(group[1]), row(group[2]), row(group[3])];
        for i in 0..width {
            union[i] |= a[i] | b[i] | c[i] | d[i];
        }
    }
    for &index in rest {
        union.iter_mut().zip(row(index)).for_each(|(word, &more)| *word |= more);
    }
}

/// Removes from `set` what `other` lacks, and returns whether that was anything.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub(crate) fn intersect(set: &mut [u64], other: &[u64]) -> bool {
    let mut lost = 0;
    for (word, &kept) in set.iter_mut().zip(other) {
        lost |= *word & !kept;
        *word &= kept;
    }
    lost != 0
}
