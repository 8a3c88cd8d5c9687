//! A matrix's quotients by all partitions of its states.
//!
//! Twins can trade places, so a run of them is dealt out by how many go to each block, and the
//! quotient counts for all the partitions that do so.

use super::factorial;
use super::matrix::{MAX_STATES, Matrix};

/// Gets a quotient and the number of partitions that give it. `None` stops the walk.
type Visit<'a> = dyn FnMut(&Matrix, u64) -> Option<()> + 'a;

/// Visits the quotients by all partitions but the discrete one.
pub(super) fn for_each_quotient(matrix: &Matrix, visit: &mut Visit<'_>) -> Option<()> {
    let quotient = Matrix { size: 0, entries: Default::default() };
    Walk { matrix, visit, blocks: [0; MAX_STATES], sums: Default::default(), quotient }
        .next_run(0, 0, 1)
}

struct Walk<'a, 'v> {
    matrix: &'a Matrix,
    visit: &'a mut Visit<'v>,
    /// The block of each state that has been placed.
    blocks: [usize; MAX_STATES],
    /// For each block, each state's weight into it.
    sums: [[u64; MAX_STATES]; MAX_STATES],
    quotient: Matrix,
}

/// A run of twins that is being dealt out.
#[derive(Clone, Copy)]
struct Deal {
    /// Its states that are still to be placed.
    next: usize,
    end: usize,
    /// The blocks before the run, and the one to fill now.
    old_blocks: usize,
    block: usize,
    /// New blocks come by decreasing size. This is the last one's, and how many have had it.
    last_size: usize,
    repeats: u64,
    /// The partitions that the choices so far stand for.
    times: u64,
}

impl Walk<'_, '_> {
    fn next_run(&mut self, first: usize, blocks: usize, times: u64) -> Option<()> {
        let size = self.matrix.size;
        if first == size {
            return if blocks < size { self.finish(blocks, times) } else { Some(()) };
        }
        let end =
            (first + 1..size).find(|&state| !self.matrix.are_twins(first, state)).unwrap_or(size);
        let times = times * factorial(end - first);
        self.deal(Deal {
            next: first,
            end,
            old_blocks: blocks,
            block: 0,
            last_size: usize::MAX,
            repeats: 0,
            times,
        })
    }

    fn deal(&mut self, deal: Deal) -> Option<()> {
        let Deal { next, end, old_blocks, block, last_size, repeats, times } = deal;
        if next == end {
            return self.next_run(end, old_blocks.max(block), times);
        }
        let is_new = block >= old_blocks;
        let before = self.sums[block];
        let mut times = times;
        for count in 1..=(end - next).min(last_size) {
            let state = next + count - 1;
            self.blocks[state] = block;
            for p in 0..self.matrix.size {
                self.sums[block][p] += self.matrix.entries[p][state];
            }
            times /= count as u64;
            let (last_size, repeats) = if is_new {
                (count, if count == last_size { repeats + 1 } else { 1 })
            } else {
                (last_size, 1)
            };
            self.deal(Deal {
                next: state + 1,
                block: block + 1,
                last_size,
                repeats,
                times: times / repeats,
                ..deal
            })?;
        }
        self.sums[block] = before;
        if is_new { Some(()) } else { self.deal(Deal { block: block + 1, ..deal }) }
    }

    fn finish(&mut self, blocks: usize, times: u64) -> Option<()> {
        self.quotient.size = blocks;
        for row in self.quotient.entries[..blocks].iter_mut() {
            row[..blocks].fill(1);
        }
        for (state, &block) in self.blocks[..self.matrix.size].iter().enumerate() {
            for (entry, sums) in self.quotient.entries[block][..blocks].iter_mut().zip(&self.sums) {
                *entry *= sums[state];
            }
        }
        (self.visit)(&self.quotient, times)
    }
}
