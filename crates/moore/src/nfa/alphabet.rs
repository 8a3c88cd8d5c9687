//! Merging the letters that act alike. A byte alphabet often falls to a few dozen classes.

use automata_core::raw::{self, NONE, Rows, SparseIndex};
use automata_core::{Automaton, MAX_TRANSITIONS};

use super::graph::{Edge, Graph, SILENT};
use crate::Error;
use crate::collections::intern::{Hasher, Interner};
use crate::collections::lists::Lists;
use crate::error::Cause;

/// With fewer letters than this, looking for classes would cost more than it could save.
const FEW_LETTERS: usize = 5;

/// The way back from classes of letters to the letters.
///
/// Classes are in the order of their least letters, so a breadth-first numbering over the classes
/// is one over the letters too.
pub(crate) struct Alphabet {
    letter_count: usize,
    /// The letters of each class, or `None` if each letter is its own.
    classes: Option<Lists<u32>>,
}

impl Alphabet {
    /// The graph over classes of letters. If there are letters on no transition, a last, empty
    /// class stands for them, so that a partial automaton stays partial.
    pub(crate) fn merge(graph: Graph) -> (Graph, Self) {
        let letter_count = graph.letter_count;
        if letter_count < FEW_LETTERS || !crate::ablation::Part::Letters.is_on() {
            return (graph, Self { letter_count, classes: None });
        }
        // A huge alphabet is indexed by rank, so that memory stays in proportion to the graph.
        let mut letters: Vec<u32> = Vec::new();
        let is_huge = letter_count > graph.size();
        if is_huge {
            letters.extend(graph.moves.items.iter().map(|next| next.letter));
            letters.sort_unstable();
            letters.dedup();
        } else {
            letters.extend(0..letter_count as u32);
        }
        let rank = |letter: u32| match is_huge {
            true => letters.partition_point(|&other| other < letter) as u32,
            false => letter,
        };
        let columns = Lists::grouped(letters.len(), || {
            let edges = graph.edges().filter(|edge| edge.letter != SILENT);
            edges.map(|edge| (rank(edge.letter), (edge.source, edge.target)))
        });
        let mut seen = Interner::default();
        let mut class_of = vec![NONE; letters.len()];
        let mut leaders = Vec::new();
        for (index, column) in (0..).zip(columns.iter()).filter(|(_, column)| !column.is_empty()) {
            let hash = column.iter().copied().fold(Hasher::new(1), Hasher::add_pair).finish();
            let same = |class: u32| columns.get(leaders[class as usize]) == column;
            class_of[index as usize] = seen.intern(hash, leaders.len() as u32, same);
            if seen.len() > leaders.len() {
                leaders.push(index);
            }
        }
        if leaders.len() == letter_count {
            return (graph, Self { letter_count, classes: None });
        }
        let count =
            leaders.len() + usize::from(letters.len() < letter_count || class_of.contains(&NONE));
        let classes = Lists::grouped(count, || {
            class_of.iter().copied().zip(letters.iter().copied()).filter(|pair| pair.0 != NONE)
        });
        let merged = Graph::new(count, graph.initial.clone(), graph.outputs.clone(), || {
            let reading = (0..).zip(&leaders).flat_map(|(letter, &leader)| {
                columns.get(leader).iter().map(move |&(source, target)| Edge {
                    source,
                    letter,
                    target,
                })
            });
            reading.chain(graph.states().flat_map(|source| {
                graph.silent(source).iter().map(move |&target| Edge {
                    source,
                    letter: SILENT,
                    target,
                })
            }))
        });
        (merged, Self { letter_count, classes: Some(classes) })
    }

    /// The least letter of a class.
    pub(crate) fn letter(&self, class: u32) -> u32 {
        self.classes.as_ref().map_or(class, |classes| classes.get(class)[0])
    }

    /// The number of transitions that [`expand`](Self::expand) would make.
    pub(crate) fn expanded_len(&self, automaton: &Automaton) -> usize {
        let rows = raw::rows(automaton.structure());
        let Some(classes) = &self.classes else { return rows.targets.len() };
        match &rows.sparse {
            None => rows.state_count * classes.items.len(),
            Some(index) => index.letters.iter().map(|&class| classes.get(class).len()).sum(),
        }
    }

    /// A canonical automaton over the classes, as one over the letters.
    pub(crate) fn expand(&self, automaton: Automaton) -> Result<Automaton, Error> {
        let Some(classes) = &self.classes else { return Ok(automaton) };
        let len = self.expanded_len(&automaton);
        if len > MAX_TRANSITIONS {
            return Err(Error(Cause::TooManyTransitions));
        }
        let rows = raw::rows(automaton.structure());
        let mut order: Vec<(u32, u32)> = (0..)
            .zip(classes.iter())
            .flat_map(|(class, letters)| letters.iter().map(move |&letter| (letter, class)))
            .collect();
        order.sort_unstable();
        let is_complete = len == rows.state_count * self.letter_count;
        let letters = raw::with_capacity(if is_complete { 0 } else { len });
        let mut index = SparseIndex { starts: vec![0], letters };
        let mut targets = raw::with_capacity(len);
        let mut by_class = vec![NONE; classes.len()];
        let mut row = Vec::new();
        for state in 0..rows.state_count {
            row.clear();
            // A row with few of the letters is sorted. A fuller one is read off the alphabet.
            if 8 * rows.row(state).map(|(a, _)| classes.get(a).len()).sum::<usize>() < order.len() {
                for (class, target) in rows.row(state) {
                    row.extend(classes.get(class).iter().map(|&letter| (letter, target)));
                }
                row.sort_unstable();
            } else {
                by_class.fill(NONE);
                for (class, target) in rows.row(state) {
                    by_class[class as usize] = target;
                }
                let all = order.iter().map(|&(letter, class)| (letter, by_class[class as usize]));
                row.extend(all.filter(|&(_, target)| target != NONE));
            }
            if !is_complete {
                index.letters.extend(row.iter().map(|&(letter, _)| letter));
            }
            targets.extend(row.iter().map(|&(_, target)| target));
            index.starts.push(targets.len() as u32);
        }
        let rows = Rows::from_sparse(self.letter_count, index, targets);
        Ok(raw::automaton(raw::canonical_structure(rows), raw::labels(&automaton).clone()))
    }
}
