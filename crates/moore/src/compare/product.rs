//! Boolean operations on deterministic acceptors.

use automata_core::raw::{self, Labels, NONE, Rows, SparseIndex};
use automata_core::{Automaton, Kind, Letter, MAX_STATES, MAX_TRANSITIONS, StateId};

use crate::Error;
use crate::collections::intern::{Hasher, Interner};
use crate::error::Cause;
use crate::work::budget::Budget;

/// How two languages are combined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operation {
    /// The words of both.
    Intersection,
    /// The words of either.
    Union,
    /// The words of the first that the second lacks.
    Difference,
}

impl Operation {
    fn accepts(self, [left, right]: [bool; 2]) -> bool {
        match self {
            Self::Intersection => left && right,
            Self::Union => left || right,
            Self::Difference => left && !right,
        }
    }

    /// Whether a pair may still accept, if `alive` says which sides have not fallen into their sinks.
    fn may_accept(self, alive: [bool; 2]) -> bool {
        self.accepts(alive) || self.accepts([alive[0], false])
    }
}

pub(crate) fn require_acceptor(kind: Kind) -> Result<(), Error> {
    if kind == Kind::Acceptor { Ok(()) } else { Err(Error(Cause::NotAnAcceptor(kind))) }
}

/// How much of a product is explored.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Extent {
    Whole,
    UntilOneAccepts,
}

/// The reachable pairs of states, breadth-first, so that their numbers are canonical.
pub(crate) struct Product<'a> {
    sides: [&'a Automaton; 2],
    operation: Operation,
    /// `NONE` is a side's sink.
    pairs: Vec<[u32; 2]>,
    seen: Interner,
    index: SparseIndex,
    targets: Vec<u32>,
}

impl<'a> Product<'a> {
    pub(crate) fn explore(
        sides: [&'a Automaton; 2],
        operation: Operation,
        extent: Extent,
        limit: Option<usize>,
        budget: &Budget<'_>,
    ) -> Result<Self, Error> {
        /// With what minimizing the product will take.
        const BYTES_PER_STATE: usize = 64;
        const BYTES_PER_TRANSITION: usize = 24;
        for side in sides.iter() {
            require_acceptor(side.kind())?;
        }
        let index = SparseIndex { starts: vec![0], letters: Vec::new() };
        let mut this = Self {
            sides,
            operation,
            pairs: Vec::new(),
            seen: Interner::default(),
            index,
            targets: Vec::new(),
        };
        this.number(sides.map(|side| side.structure().initial().get()));
        let limit = limit.unwrap_or(MAX_STATES);
        while let Some(&pair) = this.pairs.get(this.visited()) {
            if extent == Extent::UntilOneAccepts && this.accepts(pair) {
                break;
            }
            this.add_transitions(pair);
            if this.pairs.len() > limit {
                return Err(Error(Cause::ProductTooLarge { limit }));
            }
            if this.targets.len() > MAX_TRANSITIONS {
                return Err(Error(Cause::TooManyTransitions));
            }
            this.index.starts.push(this.targets.len() as u32);
            budget.check(
                BYTES_PER_STATE * this.pairs.len() + BYTES_PER_TRANSITION * this.targets.len(),
            )?;
        }
        Ok(this)
    }

    /// Merges the rows of a pair's two states, by letter.
    fn add_transitions(&mut self, pair: [u32; 2]) {
        let sides = self.sides;
        let mut rows = [0, 1].map(|side| {
            let rows = raw::rows(sides[side].structure());
            let row = (pair[side] != NONE).then(|| rows.row(pair[side] as usize));
            row.into_iter().flatten().peekable()
        });
        while let Some(letter) = rows.iter_mut().filter_map(|row| Some(row.peek()?.0)).min() {
            let next = rows.each_mut().map(|row| {
                let step = row.next_if(|&(own, _)| own == letter);
                step.map_or(NONE, |(_, target)| target)
            });
            if self.operation.may_accept(next.map(|state| state != NONE)) {
                let target = self.number(next);
                self.index.letters.push(letter);
                self.targets.push(target);
            }
        }
    }

    fn visited(&self) -> usize {
        self.index.starts.len() - 1
    }

    fn number(&mut self, pair: [u32; 2]) -> u32 {
        let pairs = &self.pairs;
        let next = self.pairs.len() as u32;
        let number = self
            .seen
            .intern(Hasher::of(pair.into_iter()), next, |other| pairs[other as usize] == pair);
        if number == next {
            self.pairs.push(pair);
        }
        number
    }

    fn accepts(&self, pair: [u32; 2]) -> bool {
        self.operation.accepts(
            [0, 1].map(|side| {
                pair[side] != NONE && self.sides[side].is_final(StateId::new(pair[side]))
            }),
        )
    }

    /// The least word of the pair at which the search stopped, if it did.
    pub(crate) fn first_word(&self) -> Option<Vec<Letter>> {
        let mut state = self.visited();
        if state == self.pairs.len() {
            return None;
        }
        // New states turn up in order, each at the slot by which it was found.
        let mut found_at = vec![0];
        for (slot, &target) in self.targets.iter().enumerate() {
            if target as usize == found_at.len() {
                found_at.push(slot);
            }
        }
        let mut word = Vec::new();
        while state != 0 {
            word.push(Letter::new(self.index.letters[found_at[state]]));
            state =
                self.index.starts.partition_point(|&start| start as usize <= found_at[state]) - 1;
        }
        word.reverse();
        Some(word)
    }

    /// For a search that did not stop early.
    pub(crate) fn into_automaton(self) -> Automaton {
        let finals = self.pairs.iter().map(|&pair| self.accepts(pair)).collect();
        let letters = self.sides.map(|side| side.structure().letter_count());
        let rows = Rows::from_sparse(letters[0].max(letters[1]), self.index, self.targets);
        raw::automaton(raw::canonical_structure(rows), Labels::Finals(finals))
    }
}
