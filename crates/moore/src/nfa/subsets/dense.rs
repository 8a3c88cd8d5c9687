//! Subsets as bit sets. They are expanded in batches, so that the table's cache misses overlap.

use std::hint::black_box;

use super::rows::RowWriter;
use super::successors::{Successors, saturate};
use super::table::Table;
use crate::collections::bits::Matrix;
use crate::collections::intern::Hasher;
use crate::collections::lists::Lists;
use crate::nfa::graph::Graph;
use crate::nfa::simulation::Dominance;
use crate::work::meter::footprint;

/// Successors in a batch: enough to keep the memory busy, and few enough to stay in the cache.
const BATCH: usize = if cfg!(test) { 8 } else { 256 };

/// The work of looking a set up, apart from reading it.
const LOOKUP_WORK: usize = 25;

pub(super) struct Dense {
    letter_count: usize,
    successors: Successors,
    pub(super) sets: Matrix,
    table: Table,
    /// The batch's rows, and the (position there, hash) of their sets that are not empty.
    batch: Vec<u64>,
    hashes: Vec<(u32, u32)>,
    letters: Vec<u32>,
    targets: Vec<u32>,
}

impl Dense {
    /// Takes over the sets found so far, with their numbers.
    pub(super) fn new(graph: &Graph, dominance: Option<&Dominance>, found: &Lists<u32>) -> Self {
        let mut sets = Matrix::new(found.len(), graph.state_count());
        let mut table = Table::new();
        for (number, set) in (0..).zip(found.iter()) {
            saturate(set, dominance, sets.row_mut(number));
            table.intern(Hasher::of_bits(sets.row(number)), number, |_| false);
        }
        let members: usize = sets.words.iter().map(|word| word.count_ones() as usize).sum();
        let letter_count = graph.letter_count;
        Self {
            letter_count,
            successors: Successors::new(
                graph,
                dominance,
                sets.width,
                members.div_ceil(found.len()),
            ),
            batch: vec![0; BATCH.div_ceil(letter_count) * letter_count * sets.width],
            sets,
            table,
            hashes: Vec::new(),
            letters: Vec::new(),
            targets: Vec::new(),
        }
    }

    /// Writes the next rows, and returns the work done.
    pub(super) fn advance(&mut self, rows: &mut RowWriter) -> usize {
        // Constant widths turn hashing, comparing and copying into a few instructions.
        match self.sets.width {
            1 => self.advance_at(1, rows),
            2 => self.advance_at(2, rows),
            3 => self.advance_at(3, rows),
            4 => self.advance_at(4, rows),
            width => self.advance_at(width, rows),
        }
    }

    #[inline(always)]
    fn advance_at(&mut self, width: usize, rows: &mut RowWriter) -> usize {
        let letter_count = self.letter_count;
        let words = &mut self.sets.words;
        let waiting = words[rows.len() * width..].chunks_exact(width);
        let mut count = 0;
        let mut work = 0;
        for (set, row) in waiting.zip(self.batch.chunks_exact_mut(letter_count * width)) {
            work += self.successors.write(set, row) + row.len() / 2;
            count += 1;
        }
        let sets = (0..).zip(self.batch[..count * letter_count * width].chunks_exact(width));
        self.hashes.clear();
        for (position, set) in
            sets.filter(|(_, set)| set.iter().fold(0, |any, word| any | word) != 0)
        {
            self.hashes.push((position, Hasher::of_bits(set)));
        }
        // Each lookup waits for the last. These reads do not, and fetch the slots and then the sets.
        black_box(self.hashes.iter().fold(0, |sum, &(_, hash)| sum ^ self.table.touch(hash)));
        let likely = self.hashes.iter().map(|&(_, hash)| self.table.peek(hash).unwrap_or(0));
        black_box(likely.fold(0, |sum, number| sum ^ words[number as usize * width]));

        let mut hashes = self.hashes.iter().peekable();
        let mut next = (words.len() / width) as u32;
        for first in (0..count).map(|row| (row * letter_count) as u32) {
            self.letters.clear();
            self.targets.clear();
            while let Some(&(position, hash)) =
                hashes.next_if(|h| h.0 < first + letter_count as u32)
            {
                let set = &self.batch[position as usize * width..][..width];
                let same = |other: u32| {
                    set.iter()
                        .zip(&words[other as usize * width..][..width])
                        .fold(0, |any, (x, y)| any | x ^ y)
                        == 0
                };
                let number = self.table.intern(hash, next, same);
                if number == next {
                    words.extend_from_slice(set);
                    next += 1;
                }
                self.letters.push(position - first);
                self.targets.push(number);
            }
            rows.push(&self.letters, &self.targets);
        }
        work + self.hashes.len() * (LOOKUP_WORK + width)
    }

    pub(super) fn bytes(&self) -> usize {
        footprint(&self.sets.words)
            + self.table.bytes()
            + self.successors.bytes()
            + 8 * self.batch.len()
    }
}
