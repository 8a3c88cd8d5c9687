//! Questions about two patterns, straight from their NFAs over sets.

use super::{NamedAutomaton, Word};
use crate::format::parts::{Lineup, Sketch};
use crate::nfa::comparison::{self, Question};
use crate::nfa::graph::{Edge, Graph, SILENT};
use crate::{Error, MAX_STATES, Minimizer};

/// A word that shows that the answer is no, and whether the first pattern matches it.
pub(super) struct Witness {
    pub(super) word: Word,
    pub(super) first_accepts: bool,
}

fn graph(lineup: &Lineup, side: usize, sketch: &Sketch) -> Graph {
    let ([start, end], mut outputs) = (Sketch::ENDS, vec![0; sketch.state_count()]);
    outputs[end as usize] = 1;
    Graph::new(lineup.examples.len(), vec![start], outputs, || {
        lineup.arcs(side, sketch).flat_map(|(source, letters, target)| {
            letters.unwrap_or(&[SILENT]).iter().map(move |&letter| Edge { source, letter, target })
        })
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
        let lineup = Lineup::of(sketches)?;
        let graphs = [0, 1].map(|side| graph(&lineup, side, sketches[side]));
        let first = (question == Question::Equivalence).then(|| graphs[0].clone());
        let witness = |letters: Vec<u32>| Witness {
            word: Word(
                letters
                    .iter()
                    .map(|&letter| lineup.examples[letter as usize].to_string())
                    .collect(),
            ),
            first_accepts: first.is_none_or(|graph| graph.accepts(&letters)),
        };
        let limit = self.state_limit.unwrap_or(MAX_STATES);
        Some(
            self.timed(|this| comparison::over_classes(question, graphs, limit, &this.budget()))
                .map(|word| word.map(witness)),
        )
    }
}
