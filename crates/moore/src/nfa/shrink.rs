//! Reductions that take about linear time. Each keeps every word's token.

use automata_core::raw::NONE;

use super::graph::{Graph, Move};
use super::step::Marks;
use super::{bisimulation, chains};
use crate::collections::lists::Lists;
use crate::work::stop::Stop;

/// Empty-word moves stay if removing them would visit more than this many times the graph's size,
const SILENT_GROWTH: usize = 12;
/// unless that is less than this, which takes milliseconds.
const SILENT_FLOOR: usize = if cfg!(test) { 20 } else { 4 << 20 };

/// Passes of merging stop once one removes less than this share of the states.
const WORTHWHILE_SHARE: usize = 16;

/// All the reductions in turn. Once it is time to stop, they give up.
pub(crate) fn shrink(graph: &Graph, stop: &Stop) -> Graph {
    let mut graph = trim(graph);
    let direct = |graph: &Graph| without_silent_moves(graph).or_else(|| without_chains(graph));
    if graph.has_silent_moves() && !stop.is_due() {
        // Merging first can turn a union of words into a trie, whose closures are small.
        graph = direct(&graph).unwrap_or_else(|| {
            let merged = merge_both_ways(graph, stop);
            if stop.is_due() { merged } else { direct(&merged).unwrap_or(merged) }
        });
    }
    merge_both_ways(graph, stop)
}

fn merge_both_ways(mut graph: Graph, stop: &Stop) -> Graph {
    while !stop.is_due() {
        graph = merge_futures(graph, stop);
        let before = graph.state_count();
        graph = merge_pasts(graph, stop);
        if (before - graph.state_count()) * WORTHWHILE_SHARE <= before {
            break;
        }
    }
    graph
}

/// Merges bisimilar states.
pub(crate) fn merge_futures(graph: Graph, stop: &Stop) -> Graph {
    bisimulation::classes(&graph, stop).map(|classes| graph.image(&classes)).unwrap_or(graph)
}

/// Merges states that are bisimilar backwards. The same words reach them, so their least token counts.
pub(crate) fn merge_pasts(graph: Graph, stop: &Stop) -> Graph {
    if stop.is_due() {
        return graph;
    }
    bisimulation::classes(&graph.reversed(), stop)
        .map(|classes| graph.image(&classes))
        .unwrap_or(graph)
}

fn allowance(graph: &Graph) -> usize {
    (SILENT_GROWTH * graph.size()).clamp(SILENT_FLOOR, crate::MAX_STATES)
}

/// For closures that are too large to list. Its subsets can be more than the graph's own, so it comes second.
pub(crate) fn without_chains(graph: &Graph) -> Option<Graph> {
    chains::without_chains(graph, allowance(graph)).map(|graph| trim(&graph))
}

/// Without the states that no accepted word passes through.
pub(crate) fn trim(graph: &Graph) -> Graph {
    graph.image(&useful_states(graph))
}

/// The new number of each useful state, breadth-first so that neighbours share cache lines, or `NONE`.
pub(crate) fn useful_states(graph: &Graph) -> Vec<u32> {
    let sources =
        Lists::grouped(graph.state_count(), || graph.edges().map(|e| (e.target, e.source)));
    let mut live = Marks::new(graph.state_count());
    let mut queue = graph.finals();
    queue.retain(|&state| live.insert(state));
    while let Some(state) = queue.pop() {
        queue.extend(sources.get(state).iter().filter(|&&source| live.insert(source)));
    }
    let mut numbers = vec![NONE; graph.state_count()];
    let mut meet = |state: u32, queue: &mut Vec<u32>| {
        if numbers[state as usize] == NONE && live.contains(state) {
            numbers[state as usize] = queue.len() as u32;
            queue.push(state);
        }
    };
    for &state in graph.initial.iter() {
        meet(state, &mut queue);
    }
    let mut done = 0;
    while let Some(&state) = queue.get(done) {
        graph.all_moves(state).for_each(|next| meet(next.target, &mut queue));
        done += 1;
    }
    numbers
}

/// Leads each transition to all that its target reaches on the empty word, unless that is too much.
pub(crate) fn without_silent_moves(graph: &Graph) -> Option<Graph> {
    let mut allowance = allowance(graph);
    let mut marks = Marks::new(graph.state_count());
    let mut close = |set: &mut Vec<u32>| {
        allowance = allowance.checked_sub(marks.close(graph, set))?;
        set.retain(|&state| graph.is_final(state) || !graph.moves.get(state).is_empty());
        set.sort_unstable();
        Some(())
    };
    let mut moves = Lists::default();
    let mut initial = graph.initial.clone();
    let mut set = Vec::new();
    close(&mut initial)?;
    for row in graph.moves.iter() {
        for same_letter in row.chunk_by(|x, y| x.letter == y.letter) {
            set.clear();
            set.extend(same_letter.iter().map(|next| next.target));
            close(&mut set)?;
            moves.items.extend(set.iter().map(|&target| Move { target, ..same_letter[0] }));
        }
        moves.end_list();
    }
    Some(trim(&Graph::of_moves(graph.letter_count, moves, initial, graph.outputs.clone())))
}
