//! Valmari's algorithm for partial automata (2012), in O(n + m log n).
//!
//! Transitions are partitioned too, into *cords* with one letter and one block of targets. Each new
//! cord splits the blocks by its sources, and each new block splits the cords by their targets.

use automata_core::raw;

use super::Classes;
use super::blocks::Blocks;
use super::problem::Problem;

pub(crate) fn refine(problem: &Problem<'_>) -> Classes {
    let rows = &*problem.rows;
    let transitions = || rows.incoming();
    // The algorithm tells a present transition from a missing one, so those into dead states must
    // go. Sorted by target, the transitions into a state are one range of numbers.
    let live = live_states(problem, &raw::bucket(problem.size, transitions));
    let (starts, kept) =
        raw::bucket(problem.size, || transitions().filter(|&(q, _)| live[q as usize]));

    let mut blocks = Blocks::new(problem.size, problem.start_bound(), |q| problem.start_class(q));
    let mut cords = Blocks::new(kept.len(), rows.letter_count, |transition| kept[transition].0);
    // The first cords hold all transitions, so one block need not split them.
    let mut next_block = 1;
    let mut next_cord = 0;
    while next_cord < cords.len() && !blocks.is_discrete() {
        blocks.split_off(
            cords
                .items(cords.range(next_cord))
                .iter()
                .map(|&transition| kept[transition as usize].1),
        );
        next_cord += 1;
        while next_block < blocks.len() {
            let states = blocks.items(blocks.range(next_block)).iter();
            cords.split_off(
                states.flat_map(|&state| starts[state as usize]..starts[state as usize + 1]),
            );
            next_block += 1;
        }
    }
    blocks.into_classes()
}

/// Whether each state can leave class 0. Those that cannot are all equivalent to the sink.
fn live_states(
    problem: &Problem<'_>,
    (starts, incoming): &(Vec<u32>, Vec<(u32, u32)>),
) -> Vec<bool> {
    let mut live: Vec<bool> =
        (0..problem.size).map(|state| problem.start_class(state) != 0).collect();
    let mut queue: Vec<u32> =
        (0..problem.size as u32).filter(|&state| live[state as usize]).collect();
    let mut done = 0;
    while let Some(&state) = queue.get(done) {
        for &(_, source) in
            &incoming[starts[state as usize] as usize..starts[state as usize + 1] as usize]
        {
            if !std::mem::replace(&mut live[source as usize], true) {
                queue.push(source);
            }
        }
        done += 1;
    }
    live
}
