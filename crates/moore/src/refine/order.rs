//! Whether an automaton's states can be visited bottom-up, and in what order.

use std::cell::LazyCell;

use automata_core::raw::Rows;

use super::problem::Problem;

/// The rows that are looked at for hubs.
const SAMPLE: usize = 64;

/// States are checked in blocks, so that a numbering of another kind is soon found out.
const BLOCK: usize = 1 << 10;

/// A start, a trap, and a few states such as "in a number".
const MOST_HUBS: usize = 6;

/// The states of an acyclic automaton.
#[derive(Default)]
pub(super) struct Order {
    pub(super) traps: Vec<u32>,
    /// Each comes after all its targets.
    pub(super) others: Vec<u32>,
}

/// The targets of transitions that lead to lower numbers.
pub(super) struct Hubs {
    /// The states that are traps.
    pub(super) traps: Vec<u32>,
}

/// The hubs, if a sample finds few. Then decreasing numbers are nearly a bottom-up order.
pub(super) fn few_hubs(problem: &Problem<'_>) -> Option<Hubs> {
    let rows = &*problem.rows;
    let mut hubs = Vec::new();
    for state in (0..rows.state_count).rev().step_by(rows.state_count.div_ceil(SAMPLE) | 1) {
        for &target in &rows.targets[rows.slots(state)] {
            if (target as usize) < state && !hubs.contains(&target) {
                if hubs.len() == MOST_HUBS {
                    return None;
                }
                hubs.push(target);
            }
        }
    }
    hubs.retain(|&hub| is_trap(problem, hub as usize));
    Some(Hubs { traps: hubs })
}

/// Whether every state but 0 is the target of a lower one, as in a trie built word by word. If 0
/// is initial, then all are accessible.
pub(crate) fn grows_from_zero(rows: &Rows) -> bool {
    // By slots and not by rows, so that no branch depends on a row's length.
    let Some(index) = &rows.sparse else { return false };
    let mut reached = vec![false; rows.state_count];
    let mut first = 0;
    for block in index.starts[..rows.state_count].chunks(BLOCK) {
        let end = first + block.len();
        for slot in block[0]..index.starts[end] {
            let target = rows.targets[slot as usize] as usize;
            reached[target] |= slot < index.starts[target];
        }
        if reached[first.max(1)..end].contains(&false) {
            return false;
        }
        first = end;
    }
    true
}

/// Whether a state is a sink written out: in the sink's class, and with loops alone.
#[inline(always)]
fn is_trap(problem: &Problem<'_>, state: usize) -> bool {
    problem.start_class(state) == 0
        && problem.rows.row(state).all(|(_, target)| target as usize == state)
}

/// Whether one of the last states loops or leads to the start. A search could go far to find that.
fn has_short_proof_of_cycle(problem: &Problem<'_>) -> bool {
    let rows = &*problem.rows;
    (0..rows.state_count).rev().take(SAMPLE).any(|state| {
        let targets = &rows.targets[rows.slots(state)];
        targets.contains(&0) || targets.contains(&(state as u32)) && !is_trap(problem, state)
    })
}

/// Sorts a canonical automaton's states by a depth-first search that stops at the first cycle.
pub(super) fn targets_first(problem: &Problem<'_>) -> Option<Order> {
    const NEW: u8 = 0;
    const OPEN: u8 = 1;
    const CLOSED: u8 = 2;
    let rows = &*problem.rows;
    // Small pages: on cyclic inputs the search soon ends, having touched little of this.
    let mut marks = vec![NEW; rows.state_count];
    let mut order = Order::default();
    if is_trap(problem, 0) {
        order.traps.push(0);
        return Some(order);
    }
    if has_short_proof_of_cycle(problem) {
        return None;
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
            order.others.push(*state);
            path.pop();
            continue;
        }
        let target = rows.targets[*slot as usize] as usize;
        *slot += 1;
        match marks[target] {
            OPEN => return None,
            NEW if is_trap(problem, target) => {
                marks[target] = CLOSED;
                order.traps.push(target as u32);
            }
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
