//! Leaping over the rounds of a deep automaton, where nobody asks for their count.
//!
//! A *seed* gives each state a hash that depends only on its language, and sees further than rounds
//! soon would. Equivalent states have equal hashes, so a seed can only merge too much. Its classes are
//! final if one exact pass finds them stable, and otherwise exact rounds go on from them.

mod doubling;
mod groups;
mod shortest;

use automata_core::raw::Rows;

pub(super) use self::groups::Groups;
use super::census::{self, Census, WHOLE};
use super::problem::Problem;
use crate::ablation::Part;
use crate::collections::intern::Hasher;
use crate::work::threads::Threads;

/// A breadth-first search is narrow if its queue holds at most one state in this many.
const NARROW: usize = if cfg!(test) { 4 } else { 24 };

/// The queue is measured at so many places, each time over this many rows.
const PROBES: usize = 4;
const PROBED_ROWS: usize = 16;

/// With more transitions for each state, a few sweeps cost as much as the worklist.
const SHORT_ROW: usize = 8;

/// What a seed leaves.
pub(super) enum Sown {
    /// A hash for each state, of which few are shared.
    Prints(Vec<u64>),
    Groups(Groups),
}

/// Whether an automaton's shape shows that rounds would be many.
pub(super) fn looks_deep(rows: &Rows) -> bool {
    is_narrow(rows) && are_alike(rows)
}

/// Whether all but a few states have the same letters. If not, as in a decoding graph, the letters
/// that follow a state soon tell it from the rest.
fn are_alike(rows: &Rows) -> bool {
    // Where a table was made of sparse rows, its last state is the sink.
    let last = rows.state_count as u32 - 1;
    let letters = |state| {
        let present = rows.row(state).filter(|&(_, target)| target != last);
        Hasher::of(present.map(|(letter, _)| letter))
    };
    census::commonest(rows.state_count, letters).is_some()
}

/// Whether a canonical automaton has many levels, as a cycle, a grid or a counter has. Its rows show
/// that at once, since a row's highest target is the end of the search's queue.
fn is_narrow(rows: &Rows) -> bool {
    (1..=PROBES).all(|probe| {
        let first = rows.state_count / (2 * PROBES) * probe;
        let probed = first..rows.state_count.min(first + PROBED_ROWS);
        let last = probed.flat_map(|state| &rows.targets[rows.slots(state)]).max();
        let queue = last.map_or(0, |&last| (last as usize).saturating_sub(first + PROBED_ROWS));
        NARROW * queue <= rows.state_count
    })
}

/// Whether sweeps are worth a try on an automaton that does not look deep.
pub(super) fn may_sweep(rows: &Rows) -> bool {
    rows.targets.len() <= SHORT_ROW * rows.state_count && are_alike(rows)
}

/// The initial class of all but a few states, if there is one. Shortest words lead to those few.
pub(super) fn bulk(problem: &Problem<'_>) -> Option<u32> {
    let bulk = census::commonest(problem.size, |state| problem.start_class(state))?;
    Part::ShortestWords.is_on().then_some(bulk)
}

/// Groups the states by their shortest words, unless finding those would take long.
pub(super) fn by_shortest_words(
    problem: &Problem<'_>,
    bulk: u32,
    threads: Threads,
) -> Option<Groups> {
    let words = shortest::seed(problem, bulk, threads)?;
    Some(Groups::by_distance(problem, &words))
}

/// Hashes what each state sees on the powers of a letter, from labels that depend only on its language.
pub(super) fn by_doubling(problem: &Problem<'_>, labels: &[u32], threads: Threads) -> Option<Sown> {
    if !Part::Doubling.is_on() {
        return None;
    }
    let prints = doubling::seed(problem, labels, threads);
    let alone = Census::default().take(&prints, problem.size, WHOLE).alone;
    if 2 * alone >= problem.size {
        return Some(Sown::Prints(prints));
    }
    Some(Sown::Groups(Groups::by_hash(problem, &prints)))
}
