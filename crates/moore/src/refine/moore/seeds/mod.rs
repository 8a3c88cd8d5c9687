//! Leaping over the rounds of a deep automaton, where nobody asks for their count.
//!
//! A *seed* gives each state a hash that depends only on its language, and sees further than rounds
//! soon would. Equivalent states have equal hashes, so a seed can only merge too much. Its classes are
//! final if one exact pass finds them stable, and otherwise exact rounds go on from them.

mod doubling;
mod groups;
mod shortest;

use automata_core::raw::Rows;

pub(in crate::refine) use self::groups::Groups;
use super::census::{self, Census, WHOLE};
use crate::ablation::Part;
use crate::collections::intern::Hasher;
use crate::refine::problem::Problem;
use crate::work::threads::Threads;

/// A breadth-first search is narrow if its queue holds at most one state in this many.
const NARROW: usize = if cfg!(test) { 4 } else { 24 };

/// The queue is measured at so many places, each time over this many rows.
const PROBES: usize = 4;
const PROBED_ROWS: usize = 16;

/// With more transitions for each state, a few sweeps cost as much as the worklist.
const SHORT_ROW: usize = 8;

/// What a seed leaves.
pub(in crate::refine) enum SeedOutcome {
    /// A hash for each state, of which few are shared.
    Fingerprints(Vec<u64>),
    Groups(Groups),
}

#[derive(Clone, Copy)]
pub(super) enum Seed {
    /// Each state's shortest word to the few states outside the initial class `bulk`.
    ShortestWords { bulk: u32 },
    /// What each state sees on the powers of a letter.
    Doubling,
}

/// Which seed is tried, and when.
#[derive(Clone, Copy)]
pub(super) enum SeedPlan {
    /// Before the rounds, since the automaton's shape shows that those would be many.
    Early(Seed),
    /// Once the rounds have slowed, if the classes are still few.
    Late(Seed),
    Never,
}

impl SeedPlan {
    pub(super) fn of(problem: &Problem<'_>) -> Self {
        let rows = &problem.rows;
        let seed = bulk(problem).map_or(Seed::Doubling, |bulk| Seed::ShortestWords { bulk });
        match seed {
            _ if is_narrow(rows) && are_alike(rows) => Self::Early(seed),
            Seed::ShortestWords { .. } if !may_sweep(rows) => Self::Never,
            _ => Self::Late(seed),
        }
    }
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
pub(super) fn is_narrow(rows: &Rows) -> bool {
    (1..=PROBES).all(|probe| {
        let first = rows.state_count / (2 * PROBES) * probe;
        let probed = first..rows.state_count.min(first + PROBED_ROWS);
        let last = probed.flat_map(|state| &rows.targets[rows.slots(state)]).max();
        let queue = last.map_or(0, |&last| (last as usize).saturating_sub(first + PROBED_ROWS));
        NARROW * queue <= rows.state_count
    })
}

/// Whether sweeps are worth a try on an automaton that does not look deep.
fn may_sweep(rows: &Rows) -> bool {
    rows.targets.len() <= SHORT_ROW * rows.state_count && are_alike(rows)
}

/// The initial class of all but a few states, if there is one. Shortest words lead to those few.
pub(in crate::refine) fn bulk(problem: &Problem<'_>) -> Option<u32> {
    let bulk = census::commonest(problem.size, |state| problem.start_class(state))?;
    Part::ShortestWords.is_on().then_some(bulk)
}

/// Groups the states by their shortest words, unless finding those would take long.
pub(in crate::refine) fn by_shortest_words(
    problem: &Problem<'_>,
    bulk: u32,
    threads: Threads,
) -> Option<Groups> {
    let words = shortest::seed(problem, bulk, threads)?;
    Some(Groups::by_distance(problem, &words))
}

/// Hashes what each state sees on the powers of a letter, from labels that depend only on its language.
pub(in crate::refine) fn by_doubling(
    problem: &Problem<'_>,
    labels: &[u32],
    threads: Threads,
) -> Option<SeedOutcome> {
    if !Part::Doubling.is_on() || !doubling::has_long_walk(&problem.rows) {
        return None;
    }
    let fingerprints = doubling::seed(problem, labels, threads);
    let alone = Census::default().take(&fingerprints, problem.size, WHOLE).alone;
    if 2 * alone >= problem.size {
        return Some(SeedOutcome::Fingerprints(fingerprints));
    }
    Some(SeedOutcome::Groups(Groups::by_hash(problem, &fingerprints)))
}
