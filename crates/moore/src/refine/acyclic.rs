//! Acyclic automata in one bottom-up pass (after Revuz, 1992), in O(n + m).
//!
//! Once a state's targets have their final classes, the state is looked up among those seen so far.

use automata_core::raw;

use super::Classes;
use crate::intern::{Hasher, Interner};
use crate::problem::Problem;

/// The label of the sink and of all that is equivalent to it. Any other class is labelled by 1 more
/// than the first of its states to be seen.
const DEAD: u32 = 0;

/// The classes of an accessible automaton, unless it has a cycle.
pub(crate) fn refine(problem: &Problem<'_>) -> Option<Classes> {
    let states = problem.rows.state_count;
    let only_forwards = |state| problem.rows.row(state).all(|(_, target)| target as usize > state);
    // Breadth-first numbers already put a trie in order, and are read sequentially.
    Some(if (0..states).all(|state| only_forwards(state) || is_trap(problem, state)) {
        classify(problem, (0..states as u32).rev())
    } else {
        classify(problem, targets_first(problem)?.into_iter())
    })
}

/// Whether a state is a sink written out: in the sink's class, and with loops alone.
fn is_trap(problem: &Problem<'_>, state: usize) -> bool {
    problem.start_class(state) == 0
        && problem.rows.row(state).all(|(_, target)| target as usize == state)
}

fn classify(problem: &Problem<'_>, order: impl Iterator<Item = u32>) -> Classes {
    // A trap reads its own label before it has one, and rightly finds `DEAD`.
    let mut labels = raw::zeroed::<u32>(problem.size);
    let mut seen = Interner::default();
    for state in order {
        let class = problem.start_class(state as usize);
        let row = |state: u32| problem.labelled_row(state as usize, &labels, DEAD);
        if class != 0 || row(state).next().is_some() {
            let hash = row(state).fold(Hasher::new(class), Hasher::add_pair).finish();
            let same = |other: u32| {
                problem.start_class(other as usize) == class && row(other).eq(row(state))
            };
            labels[state as usize] = seen.intern(hash, state, same) + 1;
        }
    }
    Classes::from_labels(labels, problem.size + 1)
}

/// The states, each after all its targets, by a depth-first search that stops at the first cycle.
fn targets_first(problem: &Problem<'_>) -> Option<Vec<u32>> {
    const NEW: u8 = 0;
    const OPEN: u8 = 1;
    const CLOSED: u8 = 2;
    let rows = &*problem.rows;
    // Small pages: on cyclic inputs the search soon ends, having touched little of this.
    let mut marks = vec![NEW; rows.state_count];
    let mut order = Vec::new();
    let mut path = vec![(0, rows.slots(0).start as u32)];
    marks[0] = OPEN;
    while let Some((state, slot)) = path.last_mut() {
        if *slot as usize == rows.slots(*state as usize).end {
            marks[*state as usize] = CLOSED;
            order.push(*state);
            path.pop();
            continue;
        }
        let target = rows.targets[*slot as usize] as usize;
        *slot += 1;
        match marks[target] {
            OPEN => return None,
            NEW if is_trap(problem, target) => marks[target] = CLOSED,
            NEW => {
                marks[target] = OPEN;
                path.push((target as u32, rows.slots(target).start as u32));
            }
            _ => {}
        }
    }
    Some(order)
}
