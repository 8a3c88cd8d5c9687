//! Shrinking the alphabet before refinement.
//!
//! Letters that act alike on every state separate the same states in the same round, so one of
//! them does the work of all. Byte alphabets from regex engines often shrink tenfold.

use automata_core::raw::{self, Rows, SparseIndex};

use crate::collections::intern::{Hasher, Interner};

/// With fewer letters, merging gains too little.
const FEWEST_LETTERS: usize = 8;

/// Rows over fewer letters that refine just as these do, if finding them pays.
pub(crate) fn reduce(rows: &Rows) -> Option<Rows> {
    match &rows.sparse {
        None => merge_columns(rows),
        Some(index) if rows.letter_count > rows.targets.len() + rows.state_count => {
            Some(drop_unused(rows, index))
        }
        _ => None,
    }
}

/// A table with one of each set of equal columns, in which sparse rows get their sink. Gives up once
/// more than half are known to differ, which on a random table is after the first row or two.
pub(super) fn merge_columns(rows: &Rows) -> Option<Rows> {
    let letters = rows.letter_count;
    if letters < FEWEST_LETTERS {
        return None;
    }
    let state_count = rows.state_count + usize::from(rows.sparse.is_some());
    let mut full_rows = FullRows { rows, buffer: vec![0; letters] };
    let mut columns = Columns::of(vec![0; letters]);
    // Each row is copied while it is in the cache. Those before `first` were copied for fewer columns.
    let mut targets = Vec::new();
    let mut first = 0;
    for state in 0..state_count {
        let row = full_rows.get(state);
        if !columns.are_alike_in(row) {
            columns = columns.split_by(row);
            if 2 * columns.kept.len() > letters {
                return None;
            }
            targets = Vec::new();
        }
        if targets.is_empty() {
            targets = raw::untouched(state_count * columns.kept.len());
            first = state;
        }
        columns.copy(row, state, &mut targets);
    }
    for state in 0..first {
        columns.copy(full_rows.get(state), state, &mut targets);
    }
    Some(Rows { state_count, letter_count: columns.kept.len(), targets, sparse: None })
}

/// Rows with a target for every letter. The sink comes after the last state.
struct FullRows<'a> {
    rows: &'a Rows,
    buffer: Vec<u32>,
}

impl FullRows<'_> {
    #[inline]
    fn get(&mut self, state: usize) -> &[u32] {
        let sink = self.rows.state_count;
        let slots = if state == sink { 0..0 } else { self.rows.slots(state) };
        let targets = &self.rows.targets[slots.clone()];
        let Some(index) = self.rows.sparse.as_ref().filter(|_| targets.len() < self.buffer.len())
        else {
            return targets;
        };
        self.buffer.fill(sink as u32);
        for (&letter, &target) in index.letters[slots].iter().zip(targets) {
            self.buffer[letter as usize] = target;
        }
        &self.buffer
    }
}

/// The letters whose columns are equal so far. Most lie one stride apart, and vector instructions compare those.
pub(crate) struct Columns {
    /// For each letter, the first with its column.
    leaders: Vec<u32>,
    /// The letters that lead.
    pub(crate) kept: Vec<usize>,
    /// The commonest distance from a letter to the last one before it with the same column.
    stride: usize,
    /// For each letter from the stride on, all ones if its column is that of the letter one stride before.
    repeats: Vec<u32>,
    /// The other letters that do not lead.
    scattered: Vec<usize>,
}

impl Columns {
    pub(crate) fn of(leaders: Vec<u32>) -> Self {
        let (kept, mut scattered): (Vec<usize>, Vec<usize>) =
            (0..leaders.len()).partition(|&letter| leaders[letter] as usize == letter);
        let mut latest = Vec::from_iter(0..leaders.len());
        let mut gaps = vec![0usize; leaders.len()];
        for &letter in &scattered {
            let before = std::mem::replace(&mut latest[leaders[letter] as usize], letter);
            gaps[letter - before] += 1;
        }
        let stride = (1..leaders.len()).max_by_key(|&gap| gaps[gap]).unwrap_or(leaders.len());
        scattered.retain(|&letter| letter < stride || leaders[letter] != leaders[letter - stride]);
        let pairs = leaders.iter().zip(&leaders[stride..]);
        let repeats = pairs.map(|(x, y)| if x == y { u32::MAX } else { 0 }).collect();
        Self { leaders, kept, stride, repeats, scattered }
    }

    #[inline]
    pub(crate) fn are_alike_in(&self, row: &[u32]) -> bool {
        let neighbours = row.iter().zip(&row[self.stride..]).zip(&self.repeats);
        let near =
            neighbours.fold(0, |differences, ((x, y), repeats)| differences | (x ^ y) & repeats);
        let far = |differences, &letter: &usize| {
            differences | (row[letter] ^ row[self.leaders[letter] as usize])
        };
        self.scattered.iter().fold(near, far) == 0
    }

    /// The position of a letter's column among those that are kept.
    #[cfg(feature = "patterns")]
    pub(crate) fn class_of(&self, letter: usize) -> usize {
        self.kept.partition_point(|&kept| kept < self.leaders[letter] as usize)
    }

    pub(crate) fn split_by(&self, row: &[u32]) -> Self {
        let mut seen = Interner::default();
        let key = |letter: u32| [self.leaders[letter as usize], row[letter as usize]];
        let leader = |letter: u32| {
            seen.intern(Hasher::of_key(&key(letter)), letter, |other| key(other) == key(letter))
        };
        Self::of((0..row.len() as u32).map(leader).collect())
    }

    #[inline]
    pub(crate) fn copy(&self, row: &[u32], state: usize, table: &mut [u32]) {
        for (target, &letter) in table[state * self.kept.len()..].iter_mut().zip(&self.kept) {
            *target = row[letter];
        }
    }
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
