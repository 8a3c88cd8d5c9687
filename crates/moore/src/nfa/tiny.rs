//! The subset construction for an NFA so small that preparing it would take longer. A subset is
//! one word, and a step looks at every transition, with no branch.

use automata_core::raw::{self, Labels, Rows, SparseIndex};
use automata_core::{Automaton, Nfa, StateId};

use super::graph::stronger;
use crate::collections::bits;
use crate::collections::intern::{Hasher, Interner};

const MAX_TRANSITIONS: usize = 256;
/// Few in unit tests, so that small NFAs reach the race too.
const MAX_SUBSETS: usize = if cfg!(test) { 8 } else { 1024 };

struct Move {
    letter: u32,
    source: u32,
    /// The target, and what empty-word moves reach from there.
    reached: u64,
}

/// `None` if the NFA is not tiny, or has more than a few subsets or than `limit`.
pub(super) fn determinize(nfa: &Nfa, limit: usize) -> Option<Automaton> {
    let states = nfa.state_count();
    let transitions = nfa.transitions();
    if states > 64 || transitions.len() > MAX_TRANSITIONS {
        return None;
    }
    let mut closures: [u64; 64] = std::array::from_fn(|state| 1 << state);
    for &(source, _, target) in transitions.iter().filter(|transition| transition.1.is_none()) {
        let reached = closures[target.index()];
        for set in closures[..states].iter_mut().filter(|set| **set >> source.get() & 1 != 0) {
            *set |= reached;
        }
    }
    let mut moves = Vec::with_capacity(transitions.len());
    moves.extend(transitions.iter().filter_map(|&(source, letter, target)| {
        Some(Move {
            letter: letter?.get(),
            source: source.get(),
            reached: closures[target.index()],
        })
    }));
    moves.sort_unstable_by_key(|next| next.letter);

    let mut sets = Vec::with_capacity(16);
    let mut seen = Interner::default();
    let mut number = |set: u64, sets: &mut Vec<u64>| {
        let number = seen.intern(Hasher::of_bits(&[set]), sets.len() as u32, |other| {
            sets[other as usize] == set
        });
        if number as usize == sets.len() {
            sets.push(set);
        }
        number
    };
    number(
        nfa.initial_states().iter().fold(0, |set, state| set | closures[state.index()]),
        &mut sets,
    );
    let mut index = SparseIndex { starts: Vec::with_capacity(17), letters: Vec::with_capacity(64) };
    let mut targets = Vec::with_capacity(64);
    index.starts.push(0);
    while let Some(&set) = sets.get(index.starts.len() - 1) {
        if sets.len() > limit.min(MAX_SUBSETS) {
            return None;
        }
        for same_letter in moves.chunk_by(|x, y| x.letter == y.letter) {
            let taken = |next: &Move| next.reached & (set >> next.source & 1).wrapping_neg();
            let reached = same_letter.iter().fold(0, |reached, next| reached | taken(next));
            if reached != 0 {
                index.letters.push(same_letter[0].letter);
                targets.push(number(reached, &mut sets));
            }
        }
        index.starts.push(targets.len() as u32);
    }
    let token =
        |&set: &u64| bits::ones(set).map(|q| nfa.output(StateId::new(q)).get()).fold(0, stronger);
    let structure = raw::canonical_structure(Rows::from_sparse(nfa.letter_count(), index, targets));
    Some(raw::automaton(structure, Labels::tokens(sets.iter().map(token).collect())))
}
