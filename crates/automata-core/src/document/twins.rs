//! Transitions that a file repeats. Only the log semiring counts them, so elsewhere a machine keeps
//! one of each, and the document remembers the others in case it meets a file in that semiring.

use super::{Document, EPSILON, Machine, Semiring};
use crate::{Letter, Nfa, StateId, TransitionStructure};

/// A source, a letter or `EPSILON`, and a target.
pub(crate) type Twin = (u32, u32, u32);

/// The transitions of a list that repeat an earlier one. The structure has each of them once.
pub(super) fn of_structure(structure: &TransitionStructure, written: &[Twin]) -> Vec<Twin> {
    if structure.transition_count() >= written.len() {
        return Vec::new();
    }
    let mut is_seen = vec![false; structure.transition_count()];
    let is_repeat = |&(source, letter, _): &Twin| {
        let slot = structure.rows.slot(source as usize, letter);
        slot.is_some_and(|slot| std::mem::replace(&mut is_seen[slot], true))
    };
    written.iter().copied().filter(is_repeat).collect()
}

/// Puts an acceptor in the log semiring, with its repeated transitions back in its machine.
pub(crate) fn counted(mut document: Document) -> Document {
    document.conventions.semiring = Some(Semiring::Log);
    let twins = std::mem::take(&mut document.listing.twins);
    if twins.is_empty() {
        return document;
    }
    let mut nfa = match document.machine {
        Machine::Deterministic(automaton) => Nfa::from(&automaton),
        Machine::Nondeterministic(nfa) => nfa,
    };
    for &(source, letter, target) in twins.iter() {
        let letter = (letter != EPSILON).then_some(Letter::new(letter));
        nfa.transitions.push((StateId::new(source), letter, StateId::new(target)));
    }
    nfa.transitions.sort_unstable_by_key(|&(source, letter, target)| {
        (source, letter.map_or(EPSILON, Letter::get), target)
    });
    document.machine = Machine::Nondeterministic(nfa);
    document.conventions.lost_twins = false;
    document.index = Default::default();
    document
}
