//! Removing long chains of empty-word moves, without a transition for every pair of their states.
//!
//! A state takes over the transitions of those that it reaches on the empty word. If one target
//! reaches another on the empty word, it accepts all that the other does, and the other is left out.

use super::graph::{Graph, Move, stronger};
use crate::collections::components::Components;
use crate::collections::lists::Lists;

/// What a state reaches is kept as this many intervals at most. Losing some only prunes less.
const MOST_INTERVALS: usize = 4;

/// A state that only passes on is replaced by those that it leads to, if they are at most this many.
const MOST_STAND_INS: usize = 4;

/// Targets are compared with this many of those that have been kept.
const MOST_RIVALS: usize = 16;

/// The first and the last of some consecutive components.
type Interval = (u32, u32);

/// `None` if that takes more than `allowance` steps.
pub(super) fn without_chains(graph: &Graph, mut allowance: usize) -> Option<Graph> {
    let Components { of_node, members } =
        Components::new(graph.state_count(), |state, i| graph.silent(state).get(i).copied());
    let followers = |component: u32| {
        let targets = members.get(component).iter().flat_map(|&state| graph.silent(state));
        targets.map(|&target| of_node[target as usize]).filter(move |&other| other != component)
    };
    let mut reach = Reach(Lists::default());
    let mut stand_ins = Lists::<u32>::default();
    let mut outputs = Vec::<u32>::new();
    for (component, states) in (0..).zip(members.iter()) {
        reach.add(component, followers(component));
        let own = graph.output_of(states.iter().copied());
        outputs.push(
            followers(component)
                .fold(own, |output, other| stronger(output, outputs[other as usize])),
        );
        let mut others: Vec<u32> =
            followers(component).flat_map(|other| stand_ins.get(other)).copied().collect();
        reach.prune(&mut others);
        let passes_on = own == 0 && states.iter().all(|&state| graph.moves.get(state).is_empty());
        stand_ins.push(if passes_on && others.len() <= MOST_STAND_INS {
            &others
        } else {
            std::slice::from_ref(&component)
        });
    }
    let mut moves = Lists::<Move>::default();
    let mut row = Vec::new();
    let mut targets = Vec::new();
    for (component, states) in (0..).zip(members.iter()) {
        for next in states.iter().flat_map(|&state| graph.moves.get(state)) {
            row.extend(
                stand_ins
                    .get(of_node[next.target as usize])
                    .iter()
                    .map(|&target| Move { target, ..*next }),
            );
        }
        for other in followers(component) {
            allowance = allowance.checked_sub(moves.get(other).len())?;
            row.extend(moves.get(other));
        }
        row.sort_unstable();
        for same_letter in row.chunk_by(|x, y| x.letter == y.letter) {
            targets.extend(same_letter.iter().map(|next| next.target));
            reach.prune(&mut targets);
            moves
                .items
                .extend(targets.drain(..).rev().map(|target| Move { target, ..same_letter[0] }));
        }
        moves.end_list();
        row.clear();
    }
    let mut initial: Vec<u32> =
        graph.initial.iter().map(|&state| of_node[state as usize]).collect();
    initial.sort_unstable();
    initial.dedup();
    Some(Graph::of_moves(graph.letter_count, moves, initial, outputs))
}

/// For each component, some that it reaches on the empty word. A search finishes what it reaches
/// one after another, so few intervals cover most of that.
struct Reach(Lists<Interval>);

impl Reach {
    fn add(&mut self, component: u32, followers: impl Iterator<Item = u32>) {
        let mut intervals: Vec<Interval> =
            followers.flat_map(|other| self.0.get(other)).copied().collect();
        intervals.push((component, component));
        intervals.sort_unstable();
        intervals.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1 + 1;
            kept.1 = if touches { kept.1.max(next.1) } else { kept.1 };
            touches
        });
        intervals.sort_by_key(|&(first, last)| std::cmp::Reverse(last - first));
        self.0.push(&intervals[..intervals.len().min(MOST_INTERVALS)]);
    }

    /// Drops repeats, and components that others reach. The rest end up in decreasing order.
    fn prune(&self, components: &mut Vec<u32>) {
        components.sort_unstable_by(|x, y| y.cmp(x));
        components.dedup();
        let mut kept = 0;
        for index in 0..components.len() {
            let component = components[index];
            let reaches = |&other: &u32| {
                self.0.get(other).iter().any(|&(first, last)| (first..=last).contains(&component))
            };
            if !components[..kept.min(MOST_RIVALS)].iter().any(reaches) {
                components[kept] = component;
                kept += 1;
            }
        }
        components.truncate(kept);
    }
}
