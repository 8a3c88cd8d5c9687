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
    let start = Partition::from_keys(&graph.outputs);
    let mut classes = raw::classes(&start).to_vec();
    let mut sizes = vec![0u32; start.class_count()];
    for &class in classes.iter() {
        sizes[class as usize] += 1;
    }
    let sources = Lists::grouped(states, || graph.edges().map(|edge| (edge.target, edge.source)));
    let mut visited: Vec<u32> = graph.states().collect();
    let mut next: Vec<u32> = Vec::new();
    let mut marks = Marks::new(states);
    let mut seen = Interner::default();
    let mut signatures = Lists::default();
    let mut groups = Vec::<Group>::new();
    let mut group_of = Vec::new();
    let mut signature = Vec::new();
    let mut largest = vec![NONE; states];
    let mut allowance = MAX_PASSES * graph.size();
    while !visited.is_empty() {
        visited.retain(|&state| sizes[classes[state as usize] as usize] > 1);
        seen.reset(visited.len());
        signatures.clear();
        for (index, &state) in visited.iter().enumerate() {
            if index % BETWEEN_CHECKS == 0 && stop.is_due() {
                return None;
            }
            let class = classes[state as usize];
            signature.clear();
            let moves = graph.all_moves(state);
            signature.extend(moves.map(|Move { letter, target }| {
                u64::from(letter) << 32 | u64::from(classes[target as usize])
            }));
            allowance = allowance.checked_sub(1 + signature.len())?;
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
            group_of.push(group);
        }
        for (index, group) in (0..).zip(&groups) {
            sizes[group.class as usize] -= group.size;
            let best = &mut largest[group.class as usize];
            if groups.get(*best as usize).is_none_or(|best| best.size < group.size) {
                *best = index;
            }
        }
        // If a whole class was visited, its largest group keeps its number.
        for (index, group) in (0..).zip(&mut groups) {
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
        marks.clear();
        for (state, group) in visited.drain(..).zip(group_of.drain(..)) {
            let class = groups[group as usize].class;
            if std::mem::replace(&mut classes[state as usize], class) != class {
                allowance = allowance.checked_sub(sources.get(state).len() / 4)?;
                next.extend(sources.get(state).iter().filter(|&&source| marks.insert(source)));
            }
        }
        groups.clear();
        std::mem::swap(&mut visited, &mut next);
    }
    let bound = sizes.len();
    (bound < states)
        .then(|| crate::refine::Classes::from_labels(classes, bound).into_numbers(states))
}
