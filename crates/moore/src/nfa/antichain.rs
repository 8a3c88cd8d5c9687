//! Families of sets that answer "is one of you within this set?" without a scan of them all.
//!
//! A family is a trie whose edges carry sets: a path's union is a member. States need no order in
//! it, so a new member follows whichever edge it shares most with.

use automata_core::raw::NONE;

use super::step::{Marks, keep};
use crate::collections::bits;
use crate::work::meter::footprint;

#[derive(Clone, Copy, Debug)]
struct Branch {
    /// The state of this edge that last turned a query away. It often does so again.
    blocker: u32,
    /// The node below, or `NONE` where a member ends.
    node: u32,
    /// The edge's states, as a range of `labels`.
    start: usize,
    len: u32,
}

pub(crate) struct Antichains {
    /// Family i has node i as its root.
    nodes: Vec<Vec<Branch>>,
    /// Whether each family holds the empty set.
    holds_empty: Vec<bool>,
    labels: Vec<u32>,
    branch_count: usize,
    remaining: Marks,
    rest: Vec<u32>,
    stack: Vec<u32>,
    /// The work not yet reported.
    pub(crate) work: usize,
}

impl Antichains {
    pub(crate) fn new(families: usize, states: usize) -> Self {
        Self {
            nodes: vec![Vec::new(); families],
            holds_empty: vec![false; families],
            labels: Vec::new(),
            branch_count: 0,
            remaining: Marks::new(states),
            rest: Vec::new(),
            stack: Vec::new(),
            work: 0,
        }
    }

    /// Whether some member of a family is within `set`.
    pub(crate) fn has_subset(&mut self, family: u32, set: &[u64]) -> bool {
        if self.holds_empty[family as usize] {
            return true;
        }
        self.stack.clear();
        self.stack.push(family);
        while let Some(node) = self.stack.pop() {
            let branches = &mut self.nodes[node as usize];
            self.work += 20 + 2 * branches.len();
            for branch in branches.iter_mut().filter(|branch| bits::contains(set, branch.blocker)) {
                let labels = &self.labels[branch.start..][..branch.len as usize];
                let missing = labels.iter().position(|&state| !bits::contains(set, state));
                self.work += 15 + missing.unwrap_or(labels.len());
                match missing {
                    Some(position) => branch.blocker = labels[position],
                    None if branch.node == NONE => return true,
                    None => self.stack.push(branch.node),
                }
            }
        }
        false
    }

    /// Adds a set that has no member within it. Members that hold it may be dropped.
    pub(crate) fn insert(&mut self, family: u32, set: &[u32]) {
        self.holds_empty[family as usize] |= set.is_empty();
        self.rest.clear();
        self.rest.extend_from_slice(set);
        let mut node = family as usize;
        while !self.rest.is_empty() {
            self.remaining.clear();
            for &state in self.rest.iter() {
                self.remaining.insert(state);
            }
            self.work += 30 + 2 * self.rest.len();
            let Some(index) = self.closest_branch(node) else { break };
            let branch = self.nodes[node][index];
            let labels = &mut self.labels[branch.start..][..branch.len as usize];
            let mut shared = 0;
            for position in 0..labels.len() {
                if self.remaining.contains(labels[position]) {
                    labels.swap(shared, position);
                    shared += 1;
                }
            }
            self.remaining.clear();
            for &state in labels[..shared].iter() {
                self.remaining.insert(state);
            }
            keep(&mut self.rest, |state| !self.remaining.contains(state));
            let mut upper = Branch { blocker: labels[0], len: shared as u32, ..branch };
            if self.rest.is_empty() {
                self.nodes[node][index] = Branch { node: NONE, ..upper };
                return;
            }
            if let Some(&blocker) = labels.get(shared) {
                let start = branch.start + shared;
                let len = branch.len - upper.len;
                upper.node = self.nodes.len() as u32;
                self.nodes.push(vec![Branch { blocker, start, len, node: branch.node }]);
                self.branch_count += 1;
            }
            self.nodes[node][index] = upper;
            node = upper.node as usize;
        }
        if let Some(&blocker) = self.rest.last() {
            let start = self.labels.len();
            let len = self.rest.len() as u32;
            self.labels.extend_from_slice(&self.rest);
            self.nodes[node].push(Branch { blocker, node: NONE, start, len });
            self.branch_count += 1;
        }
    }

    /// The branch that shares most with the remaining states, if one shares enough to be split.
    fn closest_branch(&mut self, node: usize) -> Option<usize> {
        let mut best = None;
        let mut most = 0;
        for (index, branch) in self.nodes[node].iter().enumerate() {
            let labels = &self.labels[branch.start..][..branch.len as usize];
            let shared = labels.iter().filter(|&&state| self.remaining.contains(state)).count();
            self.work += 10 + labels.len();
            if shared > most {
                best = Some(index);
                most = shared;
            }
        }
        best
    }

    pub(crate) fn bytes(&self) -> usize {
        footprint(&self.nodes)
            + footprint(&self.labels)
            + 3 * size_of::<Branch>() * self.branch_count
    }
}
