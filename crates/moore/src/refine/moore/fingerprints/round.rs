//! The inner loop of a round on fingerprints: a weighted sum of the targets' fingerprints, scrambled.
//!
//! The sink's fingerprint is 0 at every depth, so a missing transition and one into the sink's class
//! both add nothing.

use automata_core::raw::{Rows, SparseIndex};

use crate::collections::intern::scramble;

/// Sparse rows are summed in blocks of this many states, whose sums stay in cache.
const BLOCK: usize = 512;

/// A letter's weight, which is odd.
#[inline]
pub(crate) fn weight(letter: u32) -> u64 {
    scramble(scramble(u64::from(letter) + 1)) | 1
}

/// The weights of a table's letters. Sparse rows may have too many letters for the cache.
pub(super) fn weights(rows: &Rows) -> Vec<u64> {
    (0..if rows.sparse.is_some() { 0 } else { rows.letter_count as u32 }).map(weight).collect()
}

/// Writes the next fingerprints of the states from `first` on.
pub(super) fn deepen(rows: &Rows, weights: &[u64], old: &[u64], first: usize, new: &mut [u64]) {
    if let Some(index) = &rows.sparse {
        return sparse(index, &rows.targets, old, first, new);
    }
    let table = &rows.targets[first * rows.letter_count..];
    // Constant row lengths unroll.
    match rows.letter_count {
        1 => dense(table.as_chunks::<1>().0.iter(), &weights[..1], old, first, new),
        2 => dense(table.as_chunks::<2>().0.iter(), &weights[..2], old, first, new),
        3 => dense(table.as_chunks::<3>().0.iter(), &weights[..3], old, first, new),
        4 => dense(table.as_chunks::<4>().0.iter(), &weights[..4], old, first, new),
        letters => dense(table.chunks_exact(letters), weights, old, first, new),
    }
}

#[inline(always)]
fn dense(
    rows: impl Iterator<Item = impl AsRef<[u32]>>,
    weights: &[u64],
    old: &[u64],
    first: usize,
    new: &mut [u64],
) {
    for ((fingerprint, row), &own) in new.iter_mut().zip(rows).zip(&old[first..]) {
        let terms = row
            .as_ref()
            .iter()
            .zip(weights)
            .map(|(&target, &weight)| old[target as usize].wrapping_mul(weight));
        *fingerprint = scramble(terms.fold(own, u64::wrapping_add));
    }
}

/// A row's sum is the difference of two running sums, so no branch depends on its length.
fn sparse(index: &SparseIndex, targets: &[u32], old: &[u64], first: usize, new: &mut [u64]) {
    let sink = index.starts.len() - 1;
    let (new, sinks) = new.split_at_mut(new.len().min(sink - first));
    sinks.fill(0);
    let mut sums = Vec::new();
    for (new, first) in new.chunks_mut(BLOCK).zip((first..).step_by(BLOCK)) {
        let starts = &index.starts[first..=first + new.len()];
        let slots = starts[0] as usize..starts[new.len()] as usize;
        let mut sum = 0u64;
        sums.clear();
        sums.push(sum);
        sums.extend(targets[slots.clone()].iter().zip(&index.letters[slots.clone()]).map(
            |(&target, &letter)| {
                sum = sum.wrapping_add(old[target as usize].wrapping_mul(weight(letter)));
                sum
            },
        ));
        let mut before = 0;
        for ((fingerprint, &end), &own) in new.iter_mut().zip(&starts[1..]).zip(&old[first..]) {
            let after = sums[end as usize - slots.start];
            *fingerprint = scramble(own.wrapping_add(after.wrapping_sub(before)));
            before = after;
        }
    }
}

/// The next fingerprint of one state.
#[inline]
pub(super) fn fingerprint(rows: &Rows, old: &[u64], state: usize) -> u64 {
    let terms =
        rows.row(state).map(|(letter, target)| old[target as usize].wrapping_mul(weight(letter)));
    scramble(terms.fold(old[state], u64::wrapping_add))
}
