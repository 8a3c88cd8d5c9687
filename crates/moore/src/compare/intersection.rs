//! A shortest word that two NFAs share. That needs no subsets: pairs of states are enough.

use crate::Error;
use crate::collections::search::Search;
use crate::nfa::graph::Graph;
use crate::work::budget::Budget;

pub(super) fn shared_word(
    [left, right]: [&Graph; 2],
    budget: &Budget<'_>,
) -> Result<Option<Vec<u32>>, Error> {
    // The pairs that empty-word moves lead to have the same word, and so are reached by the same edge.
    let reach = |search: &mut Search<[u32; 2], u32>, pair: [u32; 2], letter: u32| {
        let mut closed = search.nodes().len();
        search.reach(pair, letter);
        while let Some(&[p, q]) = search.nodes().get(closed) {
            for &p in left.silent(p) {
                search.reach([p, q], letter);
            }
            for &q in right.silent(q) {
                search.reach([p, q], letter);
            }
            closed += 1;
            search.check(budget, 0)?;
        }
        Ok::<(), Error>(())
    };
    let mut search = Search::new([]);
    for &p in &left.initial {
        for &q in &right.initial {
            reach(&mut search, [p, q], 0)?;
        }
    }
    while let Some([p, q]) = search.visit() {
        if left.is_final(p) && right.is_final(q) {
            return Ok(Some(search.labels_to(search.current())));
        }
        for next in left.moves.get(p) {
            for other in right.on(q, next.letter) {
                reach(&mut search, [next.target, other.target], next.letter)?;
            }
        }
        budget.stop.check()?;
    }
    Ok(None)
}
