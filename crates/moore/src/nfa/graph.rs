//! An NFA in the form that the strategies read.

use automata_core::raw::{self, NONE};
use automata_core::{Automaton, Letter, Nfa, StateId};

use crate::collections::lists::Lists;

/// The letter of an empty-word move in an [`Edge`].
pub(crate) const SILENT: u32 = NONE;

/// A transition, as its source holds it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Move {
    pub(crate) letter: u32,
    pub(crate) target: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub(crate) source: u32,
    pub(crate) letter: u32,
    pub(crate) target: u32,
}

/// Transitions by source, sorted and without repeats. There may be no states at all.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Graph {
    pub(crate) letter_count: usize,
    pub(crate) moves: Lists<Move>,
    /// The targets of empty-word moves. It has no lists if there are no such moves.
    silent: Lists<u32>,
    pub(crate) initial: Vec<u32>,
    /// Each state's token; 0 rejects.
    pub(crate) outputs: Vec<u32>,
}

/// The token of a word that reaches states with these two: the least that is not 0.
#[inline]
pub(crate) fn stronger(x: u32, y: u32) -> u32 {
    x.wrapping_sub(1).min(y.wrapping_sub(1)).wrapping_add(1)
}

impl Graph {
    pub(crate) fn new<I: Iterator<Item = Edge>>(
        letter_count: usize,
        mut initial: Vec<u32>,
        outputs: Vec<u32>,
        edges: impl Fn() -> I,
    ) -> Self {
        let reading = || {
            let edges = edges().filter(|edge| edge.letter != SILENT);
            edges.map(|Edge { source, letter, target }| (source, Move { letter, target }))
        };
        let silent = || edges().filter(|edge| edge.letter == SILENT).map(|e| (e.source, e.target));
        let silent = match silent().next() {
            Some(_) => Lists::grouped(outputs.len(), silent).normalized(),
            None => Lists::default(),
        };
        initial.sort_unstable();
        initial.dedup();
        let moves = Lists::grouped(outputs.len(), reading).normalized();
        Self { letter_count, moves, silent, initial, outputs }
    }

    pub(crate) fn of_nfa(nfa: &Nfa) -> Self {
        let outputs = (0..nfa.state_count() as u32).map(|q| nfa.output(StateId::new(q)).get());
        let initial = nfa.initial_states().iter().map(|state| state.get()).collect();
        Self::new(nfa.letter_count(), initial, outputs.collect(), || {
            nfa.transitions().iter().map(|&(source, letter, target)| Edge {
                source: source.get(),
                letter: letter.map_or(SILENT, Letter::get),
                target: target.get(),
            })
        })
    }

    #[cfg(feature = "named")]
    pub(crate) fn to_nfa(&self) -> Result<Nfa, automata_core::Error> {
        let mut nfa = Nfa::new(self.state_count(), self.letter_count)?;
        for &state in &self.initial {
            nfa.add_initial(state.into())?;
        }
        for (state, &output) in self.states().zip(&self.outputs) {
            nfa.set_output(state.into(), output.into())?;
        }
        for Edge { source, letter, target } in self.edges() {
            nfa.add_transition(
                source.into(),
                (letter != SILENT).then_some(letter.into()),
                target.into(),
            )?;
        }
        Ok(nfa)
    }

    pub(crate) fn of_automaton(automaton: &Automaton) -> Self {
        let structure = automaton.structure();
        let outputs = structure.states().map(|state| automaton.output(state).get()).collect();
        Self::of_rows(raw::rows(structure), vec![structure.initial().get()], outputs)
    }

    pub(crate) fn of_rows(rows: &raw::Rows, initial: Vec<u32>, outputs: Vec<u32>) -> Self {
        let mut moves = Lists::default();
        moves.items.reserve_exact(rows.targets.len());
        for state in 0..rows.state_count {
            moves.items.extend(rows.row(state).map(|(letter, target)| Move { letter, target }));
            moves.end_list();
        }
        Self::of_moves(rows.letter_count, moves, initial, outputs)
    }

    /// From lists that are sorted and have no repeats.
    pub(crate) fn of_moves(
        letter_count: usize,
        moves: Lists<Move>,
        initial: Vec<u32>,
        outputs: Vec<u32>,
    ) -> Self {
        Self { letter_count, moves, silent: Lists::default(), initial, outputs }
    }

    #[inline]
    pub(crate) fn state_count(&self) -> usize {
        self.outputs.len()
    }

    pub(crate) fn states(&self) -> std::ops::Range<u32> {
        0..self.state_count() as u32
    }

    /// States and transitions together.
    pub(crate) fn size(&self) -> usize {
        self.state_count() + self.moves.items.len() + self.silent.items.len()
    }

    pub(crate) fn bytes(&self) -> usize {
        20 * self.state_count() + 8 * self.moves.items.len() + 4 * self.silent.items.len()
    }

    #[inline]
    pub(crate) fn has_silent_moves(&self) -> bool {
        !self.silent.items.is_empty()
    }

    #[inline]
    pub(crate) fn silent(&self, state: u32) -> &[u32] {
        if self.has_silent_moves() { self.silent.get(state) } else { &[] }
    }

    /// A state's transitions on one letter.
    #[inline]
    pub(crate) fn on(&self, state: u32, letter: u32) -> &[Move] {
        let moves = self.moves.get(state);
        let rest = &moves[moves.partition_point(|next| next.letter < letter)..];
        &rest[..rest.iter().take_while(|next| next.letter == letter).count()]
    }

    /// A state's transitions, with its empty-word moves last.
    #[inline]
    pub(crate) fn all_moves(&self, state: u32) -> impl Iterator<Item = Move> {
        let silent = self.silent(state).iter().map(|&target| Move { letter: SILENT, target });
        self.moves.get(state).iter().copied().chain(silent)
    }

    pub(crate) fn edges(&self) -> impl Iterator<Item = Edge> {
        self.states().flat_map(|source| {
            self.all_moves(source).map(move |Move { letter, target }| Edge {
                source,
                letter,
                target,
            })
        })
    }

    #[inline]
    pub(crate) fn is_final(&self, state: u32) -> bool {
        self.outputs[state as usize] != 0
    }

    pub(crate) fn finals(&self) -> Vec<u32> {
        self.states().filter(|&state| self.is_final(state)).collect()
    }

    pub(crate) fn has_tokens(&self) -> bool {
        self.outputs.iter().any(|&output| output > 1)
    }

    /// The token of a word that reaches these states.
    #[inline]
    pub(crate) fn output_of(&self, set: impl Iterator<Item = u32>) -> u32 {
        set.fold(0, |token, state| stronger(token, self.outputs[state as usize]))
    }

    /// The NFA of the mirrored words. Token kinds are lost.
    pub(crate) fn reversed(&self) -> Self {
        let mut outputs = vec![0; self.state_count()];
        for &state in self.initial.iter() {
            outputs[state as usize] = 1;
        }
        Self::new(self.letter_count, self.finals(), outputs, || {
            self.edges().map(|edge| Edge { source: edge.target, target: edge.source, ..edge })
        })
    }

    /// The NFA in which each state has become the one that `map` gives, or is gone if that is `NONE`.
    pub(crate) fn image(&self, map: &[u32]) -> Self {
        let kept = || self.states().filter(|&state| map[state as usize] != NONE);
        let count = kept().map(|state| map[state as usize] as usize + 1).max().unwrap_or(0);
        let mut outputs = vec![0; count];
        for state in kept() {
            let output = &mut outputs[map[state as usize] as usize];
            *output = stronger(*output, self.outputs[state as usize]);
        }
        let initial = self.initial.iter().map(|&state| map[state as usize]);
        Self::new(self.letter_count, initial.filter(|&q| q != NONE).collect(), outputs, || {
            let edges = self.edges().map(|edge| Edge {
                source: map[edge.source as usize],
                target: map[edge.target as usize],
                ..edge
            });
            edges.filter(|edge| edge.source != NONE && edge.target != NONE)
        })
    }
}
