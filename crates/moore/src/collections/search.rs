//! A breadth-first search that numbers what it finds, knows the way back, and obeys the limits.

use std::hash::Hash;

use automata_core::raw::NONE;

use super::intern::{Hasher, Interner};
use crate::Error;
use crate::work::budget::Budget;

/// A node's entry in the hash table, while that table doubles.
const BYTES_PER_ENTRY: usize = 32;

/// Nodes are numbered as they are found, and visited in that order. An edge has a label `L`.
#[derive(Clone, Debug)]
pub(crate) struct Search<N, L = ()> {
    nodes: Vec<N>,
    /// For each node, the node from which it was first reached, or `NONE`, and that edge's label.
    edges: Vec<(u32, L)>,
    seen: Interner,
    /// The node that is being visited, or `NONE` before the first visit.
    current: u32,
}

impl<N: Eq + Hash, L: Copy + Default> Search<N, L> {
    /// A search that starts from some nodes, as it does from any that are reached before the first visit.
    pub(crate) fn new(roots: impl IntoIterator<Item = N>) -> Self {
        let mut search =
            Self { nodes: Vec::new(), edges: Vec::new(), seen: Interner::default(), current: NONE };
        for root in roots {
            search.reach(root, L::default());
        }
        search
    }

    /// The number of a node to which an edge leads from the one that is being visited.
    #[inline]
    pub(crate) fn reach(&mut self, node: N, label: L) -> u32 {
        let next = self.nodes.len() as u32;
        let is_same = |other: u32| self.nodes[other as usize] == node;
        let number = self.seen.intern(Hasher::of_key(&node), next, is_same);
        if number == next {
            self.nodes.push(node);
            self.edges.push((self.current, label));
        }
        number
    }

    /// Moves on to the next node, if one is waiting.
    #[inline]
    pub(crate) fn visit(&mut self) -> Option<N>
    where
        N: Clone,
    {
        let next = self.current.wrapping_add(1);
        let node = self.nodes.get(next as usize)?.clone();
        self.current = next;
        Some(node)
    }

    /// A node's number, if it has been found.
    pub(crate) fn find(&self, node: &N) -> Option<u32> {
        self.seen.find(Hasher::of_key(node), |other| self.nodes[other as usize] == *node)
    }

    /// The nodes that have been found, by number.
    pub(crate) fn nodes(&self) -> &[N] {
        &self.nodes
    }

    /// The number of the node that is being visited.
    pub(crate) fn current(&self) -> u32 {
        self.current
    }

    /// The labels on a shortest way from a root to a node.
    pub(crate) fn labels_to(&self, mut number: u32) -> Vec<L> {
        let mut labels = Vec::new();
        while let (parent, label) = self.edges[number as usize]
            && parent != NONE
        {
            labels.push(label);
            number = parent;
        }
        labels.reverse();
        labels
    }

    /// Fails if the nodes are too many, if they take too much memory together with the caller's
    /// `other_bytes`, or if the time is up.
    #[inline]
    pub(crate) fn check(&self, budget: &Budget<'_>, other_bytes: usize) -> Result<(), Error> {
        budget.check_states(self.nodes.len())?;
        budget.check(self.bytes() + other_bytes)
    }

    /// What the search holds, with room for its arrays to double.
    pub(crate) fn bytes(&self) -> usize {
        self.nodes.len() * (2 * (size_of::<N>() + size_of::<(u32, L)>()) + BYTES_PER_ENTRY)
    }
}
