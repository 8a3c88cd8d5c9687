//! Moore's rounds at Hopcroft's cost: O(m log n) for all of them together.
//!
//! If two states are i-equivalent but not (i + 1)-equivalent, some letter takes them into different
//! pieces of a class that round i split. One piece of each class keeps its number, so it is enough
//! to split by the renumbered pieces. Their ranges are noted when the round ends, and later splits
//! within a range do not change its contents. So no round sees the work of the next, and each
//! partition is exactly the textbook's.

use std::ops::Range;

use super::proof::StatePair;
use crate::refine::Classes;
use crate::refine::problem::Problem;
use crate::refine::splitter::Splitter;

#[derive(Clone, Debug)]
pub(super) struct Worklist {
    splitter: Splitter,
    /// The pieces that the last round renumbered.
    pieces: Vec<Range<u32>>,
}

impl Worklist {
    /// Takes over from a round that ended with these classes, and made those of `new_leaders`.
    pub(super) fn new(
        problem: &Problem<'_>,
        classes: &[u32],
        class_count: usize,
        new_leaders: Option<&[u32]>,
    ) -> Self {
        let (splitter, mut first) = Splitter::new(problem, class_count, |state| classes[state]);
        // Blocks are numbered as the classes are. The new ones are enough to split by, unless the
        // sink's is among them, whose incoming transitions are not stored.
        if let Some(leaders) = new_leaders {
            let new: Vec<u32> = leaders.iter().map(|&leader| classes[leader as usize]).collect();
            if problem.implicit_sink().is_none_or(|sink| !new.contains(&classes[sink as usize])) {
                first = new;
            }
        }
        let pieces = first.iter().map(|&block| splitter.blocks.range(block as usize)).collect();
        Self { splitter, pieces }
    }

    /// Two states that the last split told apart.
    pub(super) fn last_split(&self) -> StatePair {
        self.splitter.blocks.last_split()
    }

    /// Runs one round, and returns the number of classes.
    pub(super) fn round(&mut self) -> usize {
        let before = self.splitter.blocks.len();
        self.splitter.split_by_each(&self.pieces);
        self.pieces.clear();
        let blocks = &self.splitter.blocks;
        self.pieces.extend((before..blocks.len()).map(|block| blocks.range(block)));
        blocks.len()
    }

    pub(super) fn transitions_read(&self) -> u64 {
        self.splitter.transitions_read
    }

    pub(super) fn into_classes(self) -> Classes {
        self.splitter.blocks.into_classes()
    }
}
