//! A pattern's NFA with one transition for each class, before any letters are chosen. It is far
//! smaller than the document, and enough to compare two patterns.

use super::expression::{Graph, Step};
use super::{Pattern, Spelled, look, reach};
use crate::document::{CharSet, Fault, MAX_EXPANSION, SHORT_RANGE};

#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct SymbolicNfa {
    pub(super) graph: Graph,
    pub(super) sets: Vec<CharSet>,
    /// How many transitions read each set.
    pub(super) uses: Vec<usize>,
    pub(super) spelled: Spelled,
    /// Whether a look-ahead could see past the end of a match, if there were more text.
    pub looks_past_end: bool,
}

impl SymbolicNfa {
    /// The initial state, and the only final one.
    pub const ENDS: [u32; 2] = [Graph::START, Graph::END];

    pub(super) fn new(
        Pattern { expression, mut parts, spelled }: Pattern,
        memory_limit: Option<usize>,
    ) -> Result<Self, Fault> {
        let mut graph = Graph::of(&expression, &parts)?;
        let looks_past_end = !parts.looks.is_empty() && reach::looks_past_end(&expression, &parts);
        if !parts.looks.is_empty() {
            graph = look::resolve(&graph, &mut parts, memory_limit)?;
        }
        let mut uses = vec![0; parts.sets.len()];
        for edge in &graph.edges {
            if let Step::Read(set) = edge.step {
                uses[set.index()] += 1;
            }
        }
        Ok(Self { graph, sets: parts.sets, uses, spelled, looks_past_end })
    }

    /// The transitions that there are with a letter for each character of these sets.
    pub(super) fn spelled_out(&self, sets: &[CharSet]) -> usize {
        sets.iter()
            .zip(&self.uses)
            .fold(0, |sum, (set, uses)| sum.saturating_add(uses.saturating_mul(set.len())))
    }

    /// Whether each of its characters is a letter, even with no alphabet.
    pub(super) fn lists_letters(&self) -> bool {
        let is_long = |&(first, last): &(char, char)| last as usize - first as usize >= SHORT_RANGE;
        !self.spelled.is_open
            && !self.spelled.ranges.iter().any(is_long)
            && self.spelled_out(&self.sets) <= MAX_EXPANSION
    }

    /// Whether its document is sure to be within all limits, if no alphabet is given.
    pub(crate) fn is_small(&self) -> bool {
        let stretches = 2 * self.sets.iter().map(|set| set.ranges().len()).sum::<usize>() + 1;
        stretches.saturating_mul(self.graph.edges.len() + self.sets.len()) <= MAX_EXPANSION
    }

    pub fn state_count(&self) -> usize {
        self.graph.state_count as usize
    }

    pub fn sets(&self) -> &[CharSet] {
        &self.sets
    }

    /// Each (source, position among the sets, target). A move on the empty word has no set.
    pub fn moves(&self) -> impl Iterator<Item = (u32, Option<usize>, u32)> {
        self.graph.edges.iter().map(|edge| match edge.step {
            Step::Read(set) => (edge.source, Some(set.index()), edge.target),
            _ => (edge.source, None, edge.target),
        })
    }

    /// Keeps only the words over some characters.
    pub fn narrow(&mut self, alphabet: &CharSet) {
        for set in &mut self.sets {
            *set = set.and(alphabet);
        }
    }

    /// Whether the two have the very same states and transitions.
    pub fn is_same(&self, other: &Self) -> bool {
        self.sets == other.sets && self.graph.edges == other.graph.edges
    }
}
