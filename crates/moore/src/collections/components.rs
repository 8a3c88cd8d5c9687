//! Strongly connected components (Tarjan, 1972), without recursion.

use automata_core::raw::NONE;

use super::lists::Lists;

/// Components are numbered as the search finishes them, so no edge leads to a higher number.
pub(crate) struct Components {
    pub(crate) of_node: Vec<u32>,
    pub(crate) members: Lists<u32>,
}

impl Components {
    /// `successor(node, i)` is the target of a node's edge number i, if it has that many.
    pub(crate) fn new(nodes: usize, successor: impl Fn(u32, usize) -> Option<u32>) -> Self {
        let mut of_node = vec![NONE; nodes];
        let mut members = Lists::default();
        // Each open node's position among the open ones; `NONE` before it is met.
        let mut positions = vec![NONE; nodes];
        let mut open = Vec::new();
        let mut path: Vec<Visit> = Vec::new();
        for root in 0..nodes as u32 {
            let mut next = Some(root).filter(|&root| positions[root as usize] == NONE);
            loop {
                if let Some(node) = next.take() {
                    positions[node as usize] = open.len() as u32;
                    path.push(Visit { node, edge: 0, lowest: open.len() as u32 });
                    open.push(node);
                }
                let Some(visit) = path.last_mut() else { break };
                if let Some(target) = successor(visit.node, visit.edge) {
                    visit.edge += 1;
                    match positions[target as usize] {
                        NONE => next = Some(target),
                        position => visit.lowest = visit.lowest.min(position),
                    }
                    continue;
                }
                let Visit { node, lowest, .. } = *visit;
                path.pop();
                if lowest == positions[node as usize] {
                    for &member in &open[lowest as usize..] {
                        of_node[member as usize] = members.len() as u32;
                        positions[member as usize] = CLOSED;
                    }
                    members.push(&open[lowest as usize..]);
                    open.truncate(lowest as usize);
                } else if let Some(parent) = path.last_mut() {
                    parent.lowest = parent.lowest.min(lowest);
                }
            }
        }
        Self { of_node, members }
    }
}

/// The position of a node whose component is finished: higher than any open one.
const CLOSED: u32 = NONE - 1;

#[derive(Clone, Copy)]
struct Visit {
    node: u32,
    edge: usize,
    lowest: u32,
}
