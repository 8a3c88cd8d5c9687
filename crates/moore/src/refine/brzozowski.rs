//! Brzozowski's algorithm (1962): reverse and determinize, twice. Exponential at worst.

use automata_core::raw::{self, Labels};
use automata_core::{Automaton, Nfa, StateId};

use super::Classes;
use super::blocks::Blocks;
use crate::Error;
use crate::determinize::Moves;
use crate::problem::Problem;

/// The minimal automaton of an NFA, or `None` if it has token kinds, which reversal would lose.
pub(crate) fn reverse_twice(nfa: &Nfa, limit: usize) -> Result<Option<Automaton>, Error> {
    let outputs = || {
        (0..nfa.state_count() as u32).map(|state| (state, nfa.output(StateId::new(state)).get()))
    };
    if outputs().any(|(_, output)| output > 1) {
        return Ok(None);
    }
    let finals = outputs().filter(|&(_, output)| output == 1).map(|(state, _)| state).collect();
    let (backward, subsets) = Moves::of(nfa, true).explore([finals], limit)?;

    let mut is_initial = vec![false; nfa.state_count()];
    nfa.initial_states().iter().for_each(|state| is_initial[state.index()] = true);
    let accepting = (0..)
        .zip(subsets.iter())
        .filter(|(_, subset)| subset.iter().any(|&q| is_initial[q as usize]));
    let accepting = accepting.map(|(state, _)| state).collect();
    drop(subsets);

    let (forward, subsets) = reversed(&backward).explore([accepting], limit)?;
    let finals = subsets.iter().map(|subset| subset.first() == Some(&0)).collect();
    Ok(Some(raw::automaton(raw::canonical_structure(forward), Labels::Finals(finals))))
}

/// The classes of a deterministic automaton of any kind.
///
/// The first reversal starts from each initial class but the sink's. The second would take a
/// state's access word to the set of subsets that hold the state, so two states are equivalent when
/// they lie in the same subsets, and that is read off directly.
pub(crate) fn refine(problem: &Problem<'_>, limit: usize) -> Result<Classes, Error> {
    let states = || (0..problem.size).map(|state| (problem.start_class(state), state as u32));
    let (starts, members) = raw::bucket(problem.start_bound(), states);
    let roots = starts
        .windows(2)
        .skip(1)
        .map(|class| members[class[0] as usize..class[1] as usize].to_vec());
    let (_, subsets) = reversed(&problem.rows).explore(roots, limit)?;
    let mut blocks = Blocks::new(problem.size, 1, |_| 0);
    subsets.iter().for_each(|subset| blocks.split_off(subset.iter().copied()));
    Ok(blocks.into_classes())
}

fn reversed(rows: &raw::Rows) -> Moves {
    Moves::new(rows.state_count, rows.letter_count, || {
        rows.incoming().map(|(q, (a, p))| (q, Some(a), p))
    })
}
