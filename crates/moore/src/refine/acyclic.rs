//! Acyclic automata in one bottom-up pass (after Revuz, 1992), in O(n + m).
//!
//! Once a state's targets have their final classes, the state is looked up among those seen so far.

use std::cell::LazyCell;

use automata_core::raw;

use super::Classes;
use crate::intern::{Hasher, Interner};
use crate::problem::Problem;

/// The label of the sink and of all that is equivalent to it.
const DEAD: u32 = 0;

/// The classes of a canonical automaton, unless it has a cycle.
pub(crate) fn refine(problem: &Problem<'_>) -> Option<Classes> {
    let states = problem.rows.state_count;
    let is_tree = problem.rows.targets.len() == states - 1;
    // Breadth-first numbers already put a tree in order, and are read sequentially.
    Some(if is_tree {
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
    let mut labels = raw::zeroed::<u32>(problem.size);
    let mut seen = Interner::default();
    // Each class's key, end to end, so that a comparison reads one place and not five arrays. A
    // key is a head of (initial class, length), then a (letter, label) for each transition.
    let mut keys: Vec<(u32, u32)> = vec![(0, 0)];
    let mut starts = vec![0];
    for state in order {
        let (start, class) = (keys.len(), problem.start_class(state as usize));
        keys.push((class, 0));
        let mut hasher = Hasher::new(class);
        for (letter, target) in problem.rows.row(state as usize) {
            let label = labels[target as usize];
            if label != DEAD {
                keys.push((letter, label));
                hasher = hasher.add_pair((letter, label));
            }
        }
        keys[start].1 = (keys.len() - start - 1) as u32;
        let key = &keys[start..];
        let same = |label: u32| keys[starts[label as usize]..].iter().zip(key).all(|(x, y)| x == y);
        let next = starts.len() as u32;
        let label = if key[0] == (0, 0) { DEAD } else { seen.intern(hasher.finish(), next, same) };
        if label == next {
            starts.push(start);
        } else {
            keys.truncate(start);
        }
        labels[state as usize] = label;
    }
    Classes::from_labels(labels, starts.len())
}

/// The states but traps, each after all its targets, by a depth-first search that stops at the first cycle.
fn targets_first(problem: &Problem<'_>) -> Option<Vec<u32>> {
    const NEW: u8 = 0;
    const OPEN: u8 = 1;
    const CLOSED: u8 = 2;
    let rows = &*problem.rows;
    // Small pages: on cyclic inputs the search soon ends, having touched little of this.
    let mut marks = vec![NEW; rows.state_count];
    let mut order = Vec::new();
    if is_trap(problem, 0) {
        return Some(order);
    }
    // If no path can end, all run into cycles. Once the path is long, this scan is the quicker test.
    let paths_can_end = LazyCell::new(|| {
        (0..rows.state_count).any(|state| rows.slots(state).is_empty() || is_trap(problem, state))
    });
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
            NEW if path.len() > rows.state_count / 32 && !*paths_can_end => return None,
            NEW => {
                marks[target] = OPEN;
                path.push((target as u32, rows.slots(target).start as u32));
            }
            _ => {}
        }
    }
    Some(order)
}
