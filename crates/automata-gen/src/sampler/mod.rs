//! Exactly uniform accessible structures, in expected linear time.
//!
//! A canonical structure is a word: the initial state, then the table row by row. States are
//! numbered by first occurrence, and each must occur before its own row starts. So the structures
//! are the partitions of the word's k·n + 1 positions into n blocks that pass this test, which a
//! constant share of all partitions do (Bassino and Nicaud, 2007). We draw uniform partitions
//! until one passes.
//!
//! For possibly incomplete structures the word gets one more position at its front, and one more
//! block. The block of that front position stands for "no transition".

mod block_sizes;
mod shuffle;

use automata_core::raw::{self, NONE, Rows, SparseIndex};
use automata_core::{Automaton, TransitionStructure};
use rand::{Rng, RngExt};

use crate::{Error, FinalStates, check_size};
use block_sizes::BlockSizes;

/// Draws accessible structures uniformly, up to the renaming of states.
///
/// A draw takes O(n·k) expected time, and 4 bytes a state beside its result. Results are in
/// canonical numbering, and depend on the random stream alone, not on earlier draws.
#[derive(Clone, Debug)]
pub struct Sampler {
    states: usize,
    letters: usize,
    /// 1 if transitions may be missing, else 0: the number of extra positions and of extra blocks.
    extra: usize,
    /// Absent when a uniform word is likely to use every block, and so is a uniform partition.
    sizes: Option<BlockSizes>,
    per_block: Vec<u32>,
}

impl Sampler {
    /// A sampler of complete structures.
    ///
    /// # Errors
    /// If there are no states or no letters, or the table would be too large.
    pub fn complete(states: usize, letters: usize) -> Result<Self, Error> {
        Self::new(states, letters, 0)
    }

    /// A sampler of structures in which any transitions may be missing, complete ones included.
    ///
    /// # Errors
    /// If there are no states or no letters, or the table would be too large.
    pub fn possibly_incomplete(states: usize, letters: usize) -> Result<Self, Error> {
        Self::new(states, letters, 1)
    }

    fn new(states: usize, letters: usize, extra: usize) -> Result<Self, Error> {
        check_size(states, letters)?;
        let mut sampler = Self { states, letters, extra, sizes: None, per_block: Vec::new() };
        // A uniform word misses n·e^−k blocks on average, which is below 1 once k > log₂ n.
        if letters > 1 && letters <= states.ilog2() as usize {
            sampler.sizes = Some(BlockSizes::new(sampler.positions(), sampler.blocks()));
        }
        Ok(sampler)
    }

    fn positions(&self) -> usize {
        self.states * self.letters + 1 + self.extra
    }

    fn blocks(&self) -> usize {
        self.states + self.extra
    }

    /// Draws a structure, and then its final states.
    pub fn automaton(&mut self, finals: FinalStates, rng: &mut impl Rng) -> Automaton {
        let structure = self.structure(rng);
        finals.apply(structure, rng)
    }

    /// Draws the automaton that [`stream`](crate::stream()) gives for these arguments. Unlike the
    /// generic methods, this one is compiled here, and so is fast in a caller that is not optimized.
    #[inline(never)]
    pub fn numbered(
        &mut self,
        finals: FinalStates,
        seed: u64,
        point: &[u64],
        index: u64,
    ) -> Automaton {
        self.automaton(finals, &mut crate::stream(seed, point, index))
    }

    /// Draws a structure.
    pub fn structure(&mut self, rng: &mut impl Rng) -> TransitionStructure {
        let mut word = raw::zeroed(self.positions());
        if self.letters == 1 {
            // Accessibility forces a path; only the last transition is free.
            for (next, target) in (self.extra as u32 + 1..).zip(&mut word) {
                *target = next;
            }
            word[self.states - 1] = rng.random_range(0..self.blocks() as u32);
        } else {
            while !(self.draw_partition(&mut word, rng) && self.number_blocks(&mut word)) {}
        }
        word.truncate(self.states * self.letters);
        raw::canonical_structure(if self.extra == 0 {
            Rows {
                state_count: self.states,
                letter_count: self.letters,
                targets: word,
                sparse: None,
            }
        } else {
            without_block_zero(word, self.letters)
        })
    }

    /// Gives each position a block. Returns false if the word is already known to fail.
    fn draw_partition(&mut self, word: &mut [u32], rng: &mut impl Rng) -> bool {
        // Nearly all failures show in the last rows, which the shuffle settles first.
        const EARLY_ROWS: usize = 12;
        let blocks = self.blocks();
        let Some(sizes) = &mut self.sizes else {
            word.fill_with(|| rng.random_range(0..blocks as u32));
            return true;
        };
        let unplaced = raw::scratch(&mut self.per_block, blocks);
        sizes.draw(rng, word, unplaced);
        let mut end = word.len();
        let mut blocks_in_tail = 0;
        for tail_rows in 1..=EARLY_ROWS.min(self.states - 1) {
            for _ in 0..self.letters {
                let chosen = rng.random_range(0..end as u32);
                end -= 1;
                word.swap(chosen as usize, end);
                let left = &mut unplaced[word[end] as usize];
                *left -= 1;
                blocks_in_tail += usize::from(*left == 0);
            }
            // The state that owns the first of these rows must occur before them.
            if blocks_in_tail >= tail_rows {
                return false;
            }
        }
        shuffle::shuffle(&mut word[..end], rng);
        true
    }

    /// Numbers blocks by first occurrence and moves the table to the word's front. Returns whether
    /// each state occurs before its row.
    fn number_blocks(&mut self, word: &mut [u32]) -> bool {
        let blocks = self.blocks();
        let head = self.extra + 1;
        let numbers = raw::scratch(&mut self.per_block, blocks);
        numbers.fill(NONE);
        let mut found = 0;
        // No branch on whether a block is new: that is a coin toss.
        let mut number = |block: u32, found: &mut u32| {
            let old = numbers[block as usize];
            let number = old.min(*found);
            numbers[block as usize] = number;
            *found += u32::from(old == NONE);
            number
        };
        let (front, table) = word.split_at_mut(head);
        for &block in front.iter() {
            number(block, &mut found);
        }
        let mut number_row = |(row, owner): (&mut [u32], u32)| {
            let is_reached = found > owner;
            for block in row.iter_mut() {
                *block = number(*block, &mut found);
            }
            is_reached
        };
        let owners = self.extra as u32..;
        // A constant row length lets the compiler unroll the paper's case.
        let accessible = match self.letters {
            2 => table.chunks_exact_mut(2).zip(owners).all(&mut number_row),
            letters => table.chunks_exact_mut(letters).zip(owners).all(&mut number_row),
        };
        word.copy_within(head.., 0);
        accessible
    }
}

/// The rows of a table in which 0 is "no transition" and q + 1 is state q.
fn without_block_zero(mut table: Vec<u32>, letter_count: usize) -> Rows {
    let states = table.len() / letter_count;
    let mut starts = raw::with_capacity(states + 1);
    let mut letters = raw::with_capacity(table.len());
    for row in table.chunks_exact(letter_count) {
        starts.push(letters.len() as u32);
        letters.extend((0..).zip(row).filter(|&(_, &block)| block != 0).map(|(letter, _)| letter));
    }
    starts.push(letters.len() as u32);
    table.retain(|&block| block != 0);
    for block in table.iter_mut() {
        *block -= 1;
    }
    Rows::from_sparse(letter_count, SparseIndex { starts, letters }, table)
}

#[cfg(test)]
mod tests;
