//! Questions about two patterns, straight from their NFAs over sets.

use std::ops::Range;

use crate::compare::nfas::{self, Question};
use crate::format::parts::{SharedAlphabet, SymbolicNfa};
use crate::nfa::graph::{Edge, Graph, SILENT};
use crate::work::budget::Budget;
use crate::{Error, MAX_STATES, Word};

/// A word that shows that the answer is no, and whether the first pattern matches it.
pub(crate) struct Witness {
    pub(crate) word: Word,
    pub(crate) first_accepts: bool,
}

/// The NFA of some of an alphabet's sides together. The final state of each has a token, from 1 on.
pub(crate) fn graph(
    shared_alphabet: &SharedAlphabet,
    nfas: &[&SymbolicNfa],
    sides: Range<usize>,
) -> Graph {
    let [start, end] = SymbolicNfa::ENDS;
    let mut offsets = Vec::new();
    let mut outputs = Vec::new();
    for (token, side) in (1..).zip(sides.clone()) {
        let offset = outputs.len();
        outputs.resize(offset + nfas[side].state_count(), 0);
        outputs[offset + end as usize] = token;
        offsets.push(offset as u32);
    }
    let edges_of = |(side, &offset): (usize, &u32)| {
        shared_alphabet.arcs(side, nfas[side]).flat_map(move |(source, letters, target)| {
            let edge =
                move |&letter| Edge { source: offset + source, letter, target: offset + target };
            letters.unwrap_or(&[SILENT]).iter().map(edge)
        })
    };
    let initial = offsets.iter().map(|offset| offset + start).collect();
    Graph::new(shared_alphabet.examples.len(), initial, outputs, || {
        sides.clone().zip(&offsets).flat_map(edges_of)
    })
}

/// `None` unless the two can be lined up.
pub(crate) fn ask(
    question: Question,
    nfas: [&SymbolicNfa; 2],
    budget: &Budget<'_>,
) -> Option<Result<Option<Witness>, Error>> {
    if question != Question::Disjointness && nfas[0].is_same(nfas[1]) {
        return Some(budget.stop.check().map(|()| None));
    }
    let shared_alphabet = SharedAlphabet::of(&nfas)?;
    let graphs = [0, 1].map(|side| graph(&shared_alphabet, &nfas, side..side + 1));
    let first = (question == Question::Equivalence).then(|| graphs[0].clone());
    let witness = |letters: Vec<u32>| Witness {
        word: Word(
            letters
                .iter()
                .map(|&letter| shared_alphabet.examples[letter as usize].to_string())
                .collect(),
        ),
        first_accepts: first.is_none_or(|graph| graph.accepts(&letters)),
    };
    let word = nfas::over_classes(question, graphs, budget.states_or(MAX_STATES), budget);
    Some(word.map(|word| word.map(witness)))
}
