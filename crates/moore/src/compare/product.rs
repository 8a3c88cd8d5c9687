//! Boolean operations on deterministic acceptors.

use automata_core::raw::{self, Labels, NONE, Rows, SparseIndex};
use automata_core::{Automaton, Kind, Letter, MAX_TRANSITIONS, StateId};

use crate::collections::search::Search;
use crate::context::Context;
use crate::error::Cause;
use crate::work::budget::Budget;
use crate::{Error, Form, dfa};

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

/// The minimal acceptor of two languages combined.
pub(crate) fn combine(
    context: &mut Context<'_>,
    operation: Operation,
    sides: [&Automaton; 2],
    form: Form,
) -> Result<Automaton, Error> {
    /// A transition's share of the product, and of what minimizing it will take.
    const BYTES_PER_TRANSITION: usize = 24;
    let mut product = Product::<()>::new(operation, sides)?;
    let mut index = SparseIndex { starts: vec![0], letters: Vec::new() };
    let mut targets = Vec::new();
    let mut finals = Vec::new();
    while let Some(pair) = product.search.visit() {
        finals.push(product.accepts(pair));
        product.follow(pair, |search, letter, next| {
            index.letters.push(letter);
            targets.push(search.reach(next, ()));
        });
        if targets.len() > MAX_TRANSITIONS {
            return Err(Error(Cause::TooManyTransitions));
        }
        index.starts.push(targets.len() as u32);
        product.search.check(&context.budget, BYTES_PER_TRANSITION * targets.len())?;
    }
    drop(product);
    let letters = sides.map(|side| side.structure().letter_count());
    // The search has numbered the pairs canonically.
    let rows = Rows::from_sparse(letters[0].max(letters[1]), index, targets);
    let automaton = raw::automaton(raw::canonical_structure(rows), Labels::Finals(finals));
    dfa::minimal(context, &automaton, form)
}

/// The minimal acceptor of the words that an acceptor rejects.
pub(crate) fn complement(
    context: &mut Context<'_>,
    automaton: &Automaton,
    form: Form,
) -> Result<Automaton, Error> {
    require_acceptor(automaton.kind())?;
    if !automaton.structure().is_complete() {
        context
            .budget
            .check_table(automaton.state_count(), automaton.structure().letter_count())?;
    }
    let structure = automaton.completed()?.structure().clone();
    let rejects =
        |state: StateId| state.index() >= automaton.state_count() || !automaton.is_final(state);
    let finals = structure.states().map(rejects).collect();
    dfa::minimal(context, &Automaton::acceptor(structure, finals)?, form)
}

/// The first word of two languages combined, by length and then in letter order.
pub(super) fn first_word(
    operation: Operation,
    sides: [&Automaton; 2],
    budget: &Budget<'_>,
) -> Result<Option<Vec<Letter>>, Error> {
    let mut product = Product::new(operation, sides)?;
    while let Some(pair) = product.search.visit() {
        if product.accepts(pair) {
            let letters = product.search.labels_to(product.search.current());
            return Ok(Some(letters.into_iter().map(Letter::new).collect()));
        }
        product.follow(pair, |search, letter, next| _ = search.reach(next, letter));
        product.search.check(budget, 0)?;
    }
    Ok(None)
}

/// A state of each side, where `NONE` is that side's sink.
type StatePair = [u32; 2];

struct Product<'a, L> {
    sides: [&'a Automaton; 2],
    operation: Operation,
    search: Search<StatePair, L>,
}

impl<'a, L: Copy + Default> Product<'a, L> {
    fn new(operation: Operation, sides: [&'a Automaton; 2]) -> Result<Self, Error> {
        for side in sides {
            require_acceptor(side.kind())?;
        }
        let search = Search::new([sides.map(|side| side.structure().initial().get())]);
        Ok(Self { sides, operation, search })
    }

    /// Merges the rows of a pair's two states, and reports each letter with the pair that it leads to.
    #[inline]
    fn follow(
        &mut self,
        pair: StatePair,
        mut report: impl FnMut(&mut Search<StatePair, L>, u32, StatePair),
    ) {
        let mut rows = [0, 1].map(|side| {
            let rows = raw::rows(self.sides[side].structure());
            let row = (pair[side] != NONE).then(|| rows.row(pair[side] as usize));
            row.into_iter().flatten().peekable()
        });
        while let Some(letter) = rows.iter_mut().filter_map(|row| Some(row.peek()?.0)).min() {
            let next = rows.each_mut().map(|row| {
                let step = row.next_if(|&(own, _)| own == letter);
                step.map_or(NONE, |(_, target)| target)
            });
            if self.operation.may_accept(next.map(|state| state != NONE)) {
                report(&mut self.search, letter, next);
            }
        }
    }

    fn accepts(&self, pair: StatePair) -> bool {
        let is_final =
            |side: usize| pair[side] != NONE && self.sides[side].is_final(pair[side].into());
        self.operation.accepts([0, 1].map(is_final))
    }
}
