//! Hopcroft's algorithm (1971), in O(m log n).
//!
//! A split gives a new number to its smaller half, and that half waits its turn as a splitter. If
//! the old block was waiting too it still is, so no flag for "is waiting" is needed.

use super::Classes;
use super::problem::Problem;
use super::splitter::Splitter;

pub(crate) struct Found {
    pub(crate) classes: Classes,
    pub(crate) transitions_read: u64,
}

pub(crate) fn refine(problem: &Problem<'_>) -> Found {
    refine_from(problem, problem.start_bound(), |state| problem.start_class(state))
}

/// Goes on from classes below `class_bound`, which must keep no equivalent states apart.
pub(super) fn refine_from(
    problem: &Problem<'_>,
    class_bound: usize,
    class: impl Fn(usize) -> u32,
) -> Found {
    let (mut splitter, mut waiting) = Splitter::new(problem, class_bound, class);
    waiting.sort_by_key(|&block| std::cmp::Reverse(splitter.blocks.range(block as usize).len()));
    // The smallest come first, and then the newest: small splitters cut the older ones down before those are read.
    while let Some(block) = waiting.pop()
        && !splitter.blocks.is_discrete()
    {
        let before = splitter.blocks.len() as u32;
        splitter.split_by(splitter.blocks.range(block as usize));
        waiting.extend(before..splitter.blocks.len() as u32);
    }
    Found { transitions_read: splitter.transitions_read, classes: splitter.blocks.into_classes() }
}
