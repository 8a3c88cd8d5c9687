//! The smallest alphabet of an acceptor whose letters stand for sets of symbols.

use std::collections::HashMap;

use automata_core::{Automaton, Letter, TransitionStructure, raw};

use crate::Error;

pub(crate) struct MergedLetters {
    pub(crate) automaton: Automaton,
    /// The new letter for each old one, unless no state reads it.
    pub(crate) images: Vec<Option<Letter>>,
}

/// Merges the letters that every state treats alike, and drops those that none reads.
pub(crate) fn merge(automaton: &Automaton) -> Result<MergedLetters, Error> {
    let mut columns = vec![Vec::new(); automaton.structure().letter_count()];
    for step in automaton.structure().transitions() {
        columns[step.letter.index()].push((step.source.get(), step.target.get()));
    }
    let mut numbers = HashMap::new();
    let mut images = Vec::new();
    let mut transitions = Vec::new();
    for column in &columns {
        let next = numbers.len() as u32;
        let letter = (!column.is_empty()).then(|| *numbers.entry(column).or_insert(next));
        if letter == Some(next) {
            transitions.extend(column.iter().map(|&(source, target)| (source, next, target)));
        }
        images.push(letter.map(Letter::new));
    }
    let structure =
        TransitionStructure::from_transitions(automaton.state_count(), numbers.len(), transitions)?;
    Ok(MergedLetters {
        automaton: raw::automaton(structure, raw::labels(automaton).clone()),
        images,
    })
}
