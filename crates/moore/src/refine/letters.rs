//! Shrinking the alphabet before refinement.
//!
//! Letters that act alike on every state separate the same states in the same round, so one of
//! them does the work of all. Byte alphabets from regex engines often shrink tenfold.

use automata_core::raw::{self, Rows, SparseIndex};

use crate::collections::intern::{Hasher, Interner};

/// Rows over fewer letters that refine just as these do, if finding them pays.
pub(crate) fn reduce(rows: &Rows) -> Option<Rows> {
    match &rows.sparse {
        None if rows.letter_count >= 8 => merge_columns(rows),
        Some(index) if rows.letter_count > rows.targets.len() + rows.state_count => {
            Some(drop_unused(rows, index))
        }
        _ => None,
    }
}

/// Keeps one of each set of equal columns. Gives up once more than half are known to differ,
/// which on a random table is after the first row or two.
fn merge_columns(rows: &Rows) -> Option<Rows> {
    let letters = rows.letter_count;
    // The first letter whose column equals this one's so far.
    let mut leaders = vec![0u32; letters];
    let mut seen = Interner::default();
    for row in rows.targets.chunks_exact(letters) {
        if row.iter().zip(&leaders).all(|(&target, &leader)| target == row[leader as usize]) {
            continue;
        }
        seen.reset(letters);
        let key = |letter: u32| [leaders[letter as usize], row[letter as usize]];
        let split = (0..letters as u32).map(|letter| {
            seen.intern(Hasher::of(key(letter).into_iter()), letter, |other| {
                key(other) == key(letter)
            })
        });
        leaders = split.collect();
        if 2 * seen.len() > letters {
            return None;
        }
    }
    let kept: Vec<usize> =
        (0..letters).filter(|&letter| leaders[letter] as usize == letter).collect();
    let mut targets = raw::with_capacity(rows.state_count * kept.len());
    for row in rows.targets.chunks_exact(letters) {
        targets.extend(kept.iter().map(|&letter| row[letter]));
    }
    Some(Rows { state_count: rows.state_count, letter_count: kept.len(), targets, sparse: None })
}

/// Renumbers the letters that occur, so that arrays indexed by letter stay O(m).
fn drop_unused(rows: &Rows, index: &SparseIndex) -> Rows {
    let mut used = index.letters.clone();
    used.sort_unstable();
    used.dedup();
    let letters = index.letters.iter().map(|&letter| used.partition_point(|&a| a < letter) as u32);
    let index = SparseIndex { starts: index.starts.clone(), letters: letters.collect() };
    // One unused letter stays, since it is what makes the rows partial.
    Rows::from_sparse(used.len() + 1, index, rows.targets.clone())
}
