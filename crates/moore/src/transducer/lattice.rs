//! The paths that read one word, as an acceptor of what they write. Only the first outputs are built.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, VecDeque};

use foldhash::HashMap;

use super::sums::{self, Link, NO_PATH, Reached, plus};
use crate::collections::components::Components;
use crate::collections::lists::Lists;
use crate::format::Semiring;

/// Outputs are counted on their subset construction, if that visits at most this many nodes beyond the lattice's own.
const MOST_COUNTED: usize = 1 << 20;

const UNREACHABLE: usize = usize::MAX;

#[derive(Clone, Copy, Default)]
pub(crate) struct Move<'a> {
    pub(crate) source: u32,
    pub(crate) output: Option<&'a str>,
    pub(crate) weight: f64,
    pub(crate) target: u32,
}

/// The first outputs with their weights: in the order of their letters, or shortest first if there is no end to them.
pub(crate) struct Outputs<'a> {
    pub(crate) first: Vec<(Vec<&'a str>, f64)>,
    /// How many others there are. `None` if they are endless, or too many to count.
    pub(crate) more: Option<u64>,
    pub(crate) is_endless: bool,
}

impl Outputs<'_> {
    pub(crate) fn none() -> Self {
        Self { first: Vec::new(), more: Some(0), is_endless: false }
    }
}

pub(crate) struct Lattice<'a> {
    semiring: Semiring,
    /// Only those that lead to an end.
    moves: Lists<Move<'a>>,
    /// The first so many nodes are initial.
    starts: usize,
    finals: HashMap<u32, f64>,
    /// For each node, the fewest letters that are written on the way to an end.
    distances: Vec<usize>,
}

/// A start of some outputs, as its last letter and the prefix before that.
struct Prefix<'a> {
    before: Option<(usize, &'a str)>,
    len: usize,
    /// The nodes that it leads to, with their weights.
    nodes: Vec<Link>,
}

impl<'a> Lattice<'a> {
    /// Each of the `ends` is a node with a final weight.
    pub(crate) fn new(
        semiring: Semiring,
        nodes: usize,
        starts: usize,
        moves: &[Move<'a>],
        ends: &[Link],
    ) -> Self {
        let mut finals = HashMap::default();
        for end in ends {
            let sum = finals.entry(end.target).or_insert(NO_PATH);
            *sum = plus(semiring, *sum, end.weight);
        }
        let entering = Lists::grouped(nodes, || {
            moves.iter().map(|step| (step.target, (step.source, step.output.is_some())))
        });
        let mut distances = vec![UNREACHABLE; nodes];
        let mut waiting: VecDeque<(u32, usize)> = ends.iter().map(|end| (end.target, 0)).collect();
        while let Some((node, distance)) = waiting.pop_front() {
            if distances[node as usize] != UNREACHABLE {
                continue;
            }
            distances[node as usize] = distance;
            for &(source, writes) in entering.get(node) {
                if writes {
                    waiting.push_back((source, distance + 1))
                } else {
                    waiting.push_front((source, distance))
                }
            }
        }
        let useful = || moves.iter().filter(|step| distances[step.target as usize] != UNREACHABLE);
        let moves = Lists::grouped(nodes, || useful().map(|&step| (step.source, step)));
        Self { semiring, moves, starts, finals, distances }
    }

    /// Whether a cycle writes.
    fn is_endless(&self) -> bool {
        let components = Components::new(self.moves.len(), |node, index| {
            Some(self.moves.get(node).get(index)?.target)
        });
        let of = |node: u32| components.of_node[node as usize];
        self.moves
            .items
            .iter()
            .any(|step| step.output.is_some() && of(step.source) == of(step.target))
    }

    fn start(&self) -> Vec<Link> {
        let useful =
            (0..self.starts as u32).filter(|&node| self.distances[node as usize] != UNREACHABLE);
        self.closed(useful.map(|target| Link { weight: 0.0, target }))
    }

    /// Some nodes, with all that they reach without writing. Each stands once, in order.
    fn closed(&self, entries: impl Iterator<Item = Link>) -> Vec<Link> {
        let mut reached = Reached::new();
        for entry in entries {
            reached.add(self.semiring, entry.target, entry.weight);
        }
        let Reached { mut search, mut sums } = reached;
        let Ok(()) = sums::close(self.semiring, &mut sums, |number, links| {
            let node = search.nodes()[number as usize];
            for step in self.moves.get(node).iter().filter(|step| step.output.is_none()) {
                links.push(Link { weight: step.weight, target: search.reach(step.target, ()) });
            }
            Ok::<(), std::convert::Infallible>(())
        });
        let link = |(weight, &target)| Link { weight, target };
        let mut closed: Vec<Link> = sums.into_iter().zip(search.nodes()).map(link).collect();
        closed.sort_unstable_by_key(|link| link.target);
        closed
    }

    /// Where each letter leads from some nodes.
    fn successors(
        &self,
        nodes: &[Link],
    ) -> impl DoubleEndedIterator<Item = (&'a str, Vec<Link>)> + use<'_, 'a> {
        let mut by_letter = BTreeMap::<&'a str, Vec<Link>>::new();
        for node in nodes {
            for step in self.moves.get(node.target) {
                if let Some(letter) = step.output {
                    by_letter
                        .entry(letter)
                        .or_default()
                        .push(Link { weight: node.weight + step.weight, target: step.target });
                }
            }
        }
        by_letter.into_iter().map(|(letter, entries)| (letter, self.closed(entries.into_iter())))
    }

    /// The weight of ending at some nodes, if one is an end.
    fn ending(&self, nodes: &[Link]) -> Option<f64> {
        let weights =
            nodes.iter().filter_map(|node| Some(node.weight + self.finals.get(&node.target)?));
        weights.reduce(|sum, weight| plus(self.semiring, sum, weight))
    }

    /// A depth-first search of the prefixes, which all lead to an output.
    pub(crate) fn outputs(&self, most: usize) -> Outputs<'a> {
        let is_endless = self.is_endless();
        let shortest = |prefix: &Prefix<'_>| {
            let distances = prefix.nodes.iter().map(|node| self.distances[node.target as usize]);
            if is_endless { prefix.len + distances.min().unwrap_or(0) } else { 0 }
        };
        let mut prefixes = vec![Prefix { before: None, len: 0, nodes: self.start() }];
        let mut waiting = BinaryHeap::from([(Reverse(0), 0)]);
        let mut first = Vec::new();
        while first.len() < most
            && let Some((_, index)) = waiting.pop()
        {
            let nodes = std::mem::take(&mut prefixes[index].nodes);
            if let Some(weight) = self.ending(&nodes) {
                let letters = std::iter::successors(prefixes[index].before, |&(before, _)| {
                    prefixes[before].before
                });
                let mut word: Vec<&str> = letters.map(|(_, letter)| letter).collect();
                word.reverse();
                first.push((word, weight));
            }
            for (letter, nodes) in self.successors(&nodes).rev() {
                let prefix =
                    Prefix { before: Some((index, letter)), len: prefixes[index].len + 1, nodes };
                waiting.push((Reverse(shortest(&prefix)), prefixes.len()));
                prefixes.push(prefix);
            }
        }
        let more = match (waiting.is_empty(), is_endless) {
            (true, _) => Some(0),
            (false, true) => None,
            (false, false) => self.count().map(|count| count - first.len() as u64),
        };
        Outputs { first, more, is_endless }
    }

    /// The number of outputs, where no cycle writes. It is counted for one length after another.
    fn count(&self) -> Option<u64> {
        let key = |nodes: Vec<Link>| -> Vec<u32> { nodes.iter().map(|node| node.target).collect() };
        let mut layer: HashMap<Vec<u32>, u64> = HashMap::from_iter([(key(self.start()), 1)]);
        let mut total = 0u64;
        let mut visits_left = MOST_COUNTED + self.moves.len();
        while !layer.is_empty() {
            for (nodes, count) in std::mem::take(&mut layer) {
                visits_left = visits_left.checked_sub(nodes.len())?;
                let nodes: Vec<Link> =
                    nodes.into_iter().map(|target| Link { weight: 0.0, target }).collect();
                if self.ending(&nodes).is_some() {
                    total = total.checked_add(count)?;
                }
                for (_, next) in self.successors(&nodes) {
                    let sum = layer.entry(key(next)).or_default();
                    *sum = sum.checked_add(count)?;
                }
            }
        }
        Some(total)
    }
}
