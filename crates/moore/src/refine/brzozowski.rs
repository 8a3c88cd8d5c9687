//! Brzozowski's algorithm (1962): reverse and determinize, twice. Exponential at worst.

use super::Classes;
use super::blocks::Blocks;
use super::problem::Problem;
use crate::Error;
use crate::collections::lists::Lists;
use crate::nfa::graph::Graph;
use crate::nfa::subsets::Construction;
use crate::work::budget::Budget;
use crate::work::meter::Meter;

/// The classes of a deterministic automaton of any kind.
///
/// The first reversal starts from each initial class but the sink's. The second would take a
/// state's access word to the set of subsets that hold the state, so two states are equivalent when
/// they lie in the same subsets, and that is read off directly.
pub(crate) fn refine(
    problem: &Problem<'_>,
    limit: usize,
    budget: &Budget<'_>,
) -> Result<Classes, Error> {
    let states = || (0..problem.size).map(|state| (problem.start_class(state), state as u32));
    let classes = Lists::grouped(problem.start_bound(), states);
    let roots = classes.iter().skip(1).map(<[u32]>::to_vec).collect();
    let reversed =
        Graph::of_rows(&problem.rows, Vec::new(), vec![0; problem.rows.state_count]).reversed();
    let meter = Meter::default();
    let subsets =
        budget.run(&meter, Construction::new(&reversed, limit).explore(roots, &meter))?.sets;
    let mut blocks = Blocks::new(problem.size, 1, |_| 0);
    let mut members = Vec::new();
    for number in 0..subsets.len() as u32 {
        subsets.read(number, &mut members);
        blocks.split_off(members.iter().copied());
    }
    Ok(blocks.into_classes())
}
