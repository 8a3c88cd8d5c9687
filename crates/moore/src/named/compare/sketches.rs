//! Questions about two patterns, straight from their NFAs over sets.

use std::ops::Range;

use super::{NamedAutomaton, Word};
use crate::compare::nfas::{self, Question};
use crate::format::parts::{SharedAlphabet, Sketch};
use crate::nfa::graph::{Edge, Graph, SILENT};
use crate::{Error, MAX_STATES, Minimizer};

/// A word that shows that the answer is no, and whether the first pattern matches it.
pub(super) struct Witness {
    pub(super) word: Word,
    pub(super) first_accepts: bool,
}

/// The NFA of some of a shared_alphabet's sides together. The final state of each has a token, from 1 on.
pub(in crate::named) fn graph(
    shared_alphabet: &SharedAlphabet,
    sketches: &[&Sketch],
    sides: Range<usize>,
) -> Graph {
    let [start, end] = Sketch::ENDS;
    let mut offsets = Vec::new();
    let mut outputs = Vec::new();
    for (token, side) in (1..).zip(sides.clone()) {
        let offset = outputs.len();
        outputs.resize(offset + sketches[side].state_count(), 0);
        outputs[offset + end as usize] = token;
        offsets.push(offset as u32);
    }
    let edges_of = |(side, &offset): (usize, &u32)| {
        shared_alphabet.arcs(side, sketches[side]).flat_map(move |(source, letters, target)| {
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

impl Minimizer {
    /// `None` unless both are patterns that can be lined up.
    pub(super) fn ask_patterns(
        &mut self,
        question: Question,
        sides: [&NamedAutomaton; 2],
    ) -> Option<Result<Option<Witness>, Error>> {
        let sketches = [sides[0].document.sketch()?, sides[1].document.sketch()?];
        if question != Question::Disjointness && sketches[0].is_same(sketches[1]) {
            return Some(self.timed(|this| this.budget().stop.check().map(|()| None)));
        }
        let shared_alphabet = SharedAlphabet::of(&sketches)?;
        let graphs = [0, 1].map(|side| graph(&shared_alphabet, &sketches, side..side + 1));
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
        let limit = self.state_limit.unwrap_or(MAX_STATES);
        Some(
            self.timed(|this| nfas::over_classes(question, graphs, limit, &this.budget()))
                .map(|word| word.map(witness)),
        )
    }
}
