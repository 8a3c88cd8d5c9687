//! Token kinds as words, for the strategies that know only acceptance.
//!
//! One more letter, the *tick*, leads from each final state into a chain, the further back the
//! stronger its token. A word's token is then told by the most ticks that may follow it.

use automata_core::raw::{self, Labels, NONE};
use automata_core::{Automaton, TransitionStructure};

use super::graph::{Edge, Graph};
use crate::Error;

/// A graph's tokens, from the weakest to the strongest.
pub(super) struct Tokens(Vec<u32>);

impl Tokens {
    /// A graph without tokens, whose language tells the given one's.
    pub(super) fn encode(graph: &Graph) -> (Graph, Self) {
        let mut tokens: Vec<u32> =
            graph.outputs.iter().copied().filter(|&token| token != 0).collect();
        tokens.sort_unstable_by(|x, y| y.cmp(x));
        tokens.dedup();
        let tick = graph.letter_count as u32;
        let chain = graph.state_count() as u32;
        let mut outputs = vec![0; graph.state_count()];
        outputs.resize(graph.state_count() + tokens.len(), 1);
        let encoded = Graph::new(graph.letter_count + 1, graph.initial.clone(), outputs, || {
            let entries = graph.finals().into_iter().map(|source| {
                let rank = tokens.partition_point(|&token| token > graph.outputs[source as usize]);
                Edge { source, letter: tick, target: chain + rank as u32 }
            });
            let links = (chain + 1..chain + tokens.len() as u32).map(|source| Edge {
                source,
                letter: tick,
                target: source - 1,
            });
            graph.edges().chain(entries).chain(links)
        });
        (encoded, Self(tokens))
    }

    /// The states that encoding adds to a minimal automaton, at most.
    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    /// The lexer that a trim automaton of the encoded language stands for.
    pub(super) fn decode(&self, encoded: &Automaton) -> Result<Automaton, Error> {
        let rows = raw::rows(encoded.structure());
        let tick = rows.letter_count as u32 - 1;
        let mut ticks = vec![NONE; rows.state_count];
        let mut path = Vec::new();
        for mut state in 0..rows.state_count {
            while ticks[state] == NONE
                && let Some(slot) = rows.slot(state, tick)
            {
                path.push(std::mem::replace(&mut state, rows.targets[slot] as usize));
            }
            if ticks[state] == NONE {
                ticks[state] = 0;
            }
            while let Some(before) = path.pop() {
                ticks[before] = ticks[state] + 1;
                state = before;
            }
        }
        let token = |&ticks: &u32| ticks.checked_sub(1).map_or(0, |rank| self.0[rank as usize]);
        let reading = rows.incoming().filter(|(_, (letter, _))| *letter != tick);
        let triples = reading.map(|(target, (letter, source))| (source, letter, target));
        let structure =
            TransitionStructure::from_transitions(rows.state_count, tick as usize, triples)?;
        Ok(raw::automaton(structure, Labels::tokens(ticks.iter().map(token).collect())))
    }
}
