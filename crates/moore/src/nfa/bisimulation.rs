//! The coarsest bisimulation, by Moore's rounds on sets of moves. The empty word counts as a letter.
//!
//! A round visits only the predecessors of the states that the last one renumbered. Their
//! signatures hold a new number, so they all part from the states that are not visited.

use automata_core::Partition;
use automata_core::raw::{self, NONE};

use super::graph::{Graph, Move};
use super::step::Marks;
use crate::collections::intern::{Hasher, Interner};
use crate::collections::lists::Lists;
use crate::work::stop::Stop;

/// The search gives up after visiting this many times the graph's size, since it is quadratic at worst.
const MAX_PASSES: usize = 48;

/// States that are visited between two looks at the clock.
const BETWEEN_CHECKS: usize = 1 << 12;

/// Visited states of one class with one signature.
struct Group {
    class: u32,
    size: u32,
}

/// The class of each state, by first occurrence. `None` if no states merge, or the search gave up.
pub(crate) fn classes(graph: &Graph, stop: &Stop) -> Option<Vec<u32>> {
    let states = graph.state_count();
    let mut refiner = Refiner::new(graph);
    let sources = Lists::grouped(states, || graph.edges().map(|edge| (edge.target, edge.source)));
    let mut visited: Vec<u32> = graph.states().collect();
    let mut next: Vec<u32> = Vec::new();
    let mut marks = Marks::new(states);
    while !visited.is_empty() {
        visited.retain(|&state| refiner.sizes[refiner.classes[state as usize] as usize] > 1);
        refiner.group(&visited, stop)?;
        refiner.number_groups();
        // The sources of a state with a new class are visited next.
        marks.clear();
        for (state, group) in visited.drain(..).zip(refiner.group_of.drain(..)) {
            let class = refiner.groups[group as usize].class;
            if std::mem::replace(&mut refiner.classes[state as usize], class) != class {
                refiner.allowance = refiner.allowance.checked_sub(sources.get(state).len() / 4)?;
                next.extend(sources.get(state).iter().filter(|&&source| marks.insert(source)));
            }
        }
        std::mem::swap(&mut visited, &mut next);
    }
    let bound = refiner.sizes.len();
    if bound == states {
        return None;
    }
    Some(crate::refine::Classes::from_labels(refiner.classes, bound).into_numbers(states))
}

struct Refiner<'a> {
    graph: &'a Graph,
    classes: Vec<u32>,
    sizes: Vec<u32>,
    /// The work that is left before it gives up.
    allowance: usize,
    /// This round's groups, their signatures, and the group of each state that it visits.
    groups: Vec<Group>,
    signatures: Lists<u64>,
    group_of: Vec<u32>,
    seen: Interner,
    /// Each class's largest group, and `NONE` between rounds.
    largest: Vec<u32>,
}

impl<'a> Refiner<'a> {
    fn new(graph: &'a Graph) -> Self {
        let start = Partition::from_keys(&graph.outputs);
        let classes = raw::classes(&start).to_vec();
        let mut sizes = vec![0; start.class_count()];
        for &class in &classes {
            sizes[class as usize] += 1;
        }
        Self {
            graph,
            classes,
            sizes,
            allowance: MAX_PASSES * graph.size(),
            groups: Vec::new(),
            signatures: Lists::default(),
            group_of: Vec::new(),
            seen: Interner::default(),
            largest: vec![NONE; graph.state_count()],
        }
    }

    /// Groups states by their class and the set of their (letter, target's class), unless it must give up.
    fn group(&mut self, states: &[u32], stop: &Stop) -> Option<()> {
        let Self { graph, classes, groups, signatures, seen, .. } = self;
        seen.reset(states.len());
        signatures.clear();
        groups.clear();
        let mut signature = Vec::new();
        for (index, &state) in states.iter().enumerate() {
            if index % BETWEEN_CHECKS == 0 && stop.is_due() {
                return None;
            }
            let class = classes[state as usize];
            signature.clear();
            signature.extend(graph.all_moves(state).map(|Move { letter, target }| {
                u64::from(letter) << 32 | u64::from(classes[target as usize])
            }));
            self.allowance = self.allowance.checked_sub(1 + signature.len())?;
            signature.sort_unstable();
            signature.dedup();
            let hash =
                signature.iter().copied().fold(Hasher::new(class), Hasher::add_wide).finish();
            let same = |g: u32| groups[g as usize].class == class && signatures.get(g) == signature;
            let group = seen.intern(hash, groups.len() as u32, same);
            if group as usize == groups.len() {
                groups.push(Group { class, size: 0 });
                signatures.push(&signature);
            }
            groups[group as usize].size += 1;
            self.group_of.push(group);
        }
        Some(())
    }

    /// Gives each group a new class. But if a whole class was visited, its largest group keeps its number.
    fn number_groups(&mut self) {
        let Self { groups, sizes, largest, .. } = self;
        for (index, group) in (0..).zip(&*groups) {
            sizes[group.class as usize] -= group.size;
            let best = &mut largest[group.class as usize];
            if groups.get(*best as usize).is_none_or(|best| best.size < group.size) {
                *best = index;
            }
        }
        for (index, group) in (0..).zip(groups) {
            let class = group.class as usize;
            if largest[class] == index {
                largest[class] = NONE;
                if sizes[class] == 0 {
                    sizes[class] = group.size;
                    continue;
                }
            }
            group.class = sizes.len() as u32;
            sizes.push(group.size);
        }
    }
}
