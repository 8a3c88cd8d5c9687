//! The subset construction. It starts on lists, and moves to bit sets if the subsets turn out dense.

mod dense;
mod rows;
mod sparse;
mod successors;
mod table;

use automata_core::raw::{self, Labels, Rows};
use automata_core::{Automaton, MAX_STATES, MAX_TRANSITIONS};

use super::graph::Graph;
use super::simulation::Dominance;
use crate::Error;
use crate::ablation::Part;
use crate::collections::bits::{self, Matrix};
use crate::collections::lists::Lists;
use crate::error::Cause;
use crate::work::meter::Meter;
use dense::Dense;
pub(crate) use rows::RowWriter;
use sparse::Sparse;

/// Bit sets are considered once this much work has been done, and again each time it has doubled.
const FIRST_REVIEW: usize = if cfg!(test) { 500 } else { 100_000 };

/// Bit sets of at most this many words beat lists of any length.
const NARROW: usize = if cfg!(test) { 1 } else { 4 };

/// With dominance, lists are pruned and bit sets filled up, so bit sets pay only up to this width.
const SATURATED: usize = 16;

/// The most words in a row of successors, which is cleared and scanned for each subset.
const MAX_ROW: usize = 1 << 22;

/// The subsets that were found, by number.
#[derive(Clone, Debug)]
pub(crate) enum Sets {
    Lists(Lists<u32>),
    Bits(Matrix),
}

impl Sets {
    /// Replaces `members` by a subset's, in no particular order.
    pub(crate) fn read(&self, number: u32, members: &mut Vec<u32>) {
        members.clear();
        match self {
            Self::Lists(lists) => members.extend_from_slice(lists.get(number)),
            Self::Bits(matrix) => members.extend(bits::members(matrix.row(number))),
        }
    }

    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Lists(lists) => lists.len(),
            Self::Bits(matrix) => matrix.len(),
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        match self {
            Self::Lists(lists) => lists.bytes(),
            Self::Bits(matrix) => 8 * matrix.words.capacity(),
        }
    }

    fn tokens(&self, graph: &Graph) -> Vec<u32> {
        let matrix = match self {
            Self::Lists(lists) => {
                return lists.iter().map(|set| graph.output_of(set.iter().copied())).collect();
            }
            Self::Bits(matrix) => matrix,
        };
        let mut finals = vec![0; matrix.width];
        for state in graph.finals().into_iter() {
            bits::insert(&mut finals, state);
        }
        let has_tokens = graph.has_tokens();
        let token = |set: &[u64]| {
            let mut met = (0..).zip(set.iter().zip(&finals).map(|(word, finals)| word & finals));
            if !has_tokens {
                return u32::from(met.any(|(_, word)| word != 0));
            }
            graph.output_of(met.flat_map(|(i, word)| bits::ones(word).map(move |bit| 64 * i + bit)))
        };
        matrix.words.chunks_exact(matrix.width).map(token).collect()
    }
}

/// The subsets reachable from some roots, numbered breadth-first, with no move to the empty set.
pub(crate) struct Explored {
    rows: Rows,
    pub(crate) sets: Sets,
}

impl Explored {
    /// The automaton, if the one root was the set of initial states, and its states' subsets.
    pub(crate) fn into_automaton(self, graph: &Graph) -> (Automaton, Sets) {
        let labels = Labels::tokens(self.sets.tokens(graph));
        (raw::automaton(raw::canonical_structure(self.rows), labels), self.sets)
    }
}

/// The counts of a search when its growth was last reported.
#[derive(Default)]
struct Trend {
    done: usize,
    found: usize,
}

impl Trend {
    /// Growth is taken over the last eighth of the visits.
    #[inline]
    fn update(&mut self, done: usize, found: usize, meter: &Meter) {
        if done > self.done + self.done / 8 {
            meter.set_growth(found - self.found, done - self.done);
            *self = Self { done, found };
        }
    }
}

/// A subset construction to run.
#[derive(Clone, Copy)]
pub(crate) struct Construction<'a> {
    pub(crate) graph: &'a Graph,
    /// Sets that differ only in dominated states count as one.
    pub(crate) dominance: Option<&'a Dominance>,
    /// The most subsets.
    pub(crate) limit: usize,
}

impl<'a> Construction<'a> {
    pub(crate) fn new(graph: &'a Graph, limit: usize) -> Self {
        Self { graph, dominance: None, limit }
    }

    pub(crate) async fn automaton(self, meter: &Meter) -> Result<(Automaton, Sets), Error> {
        let explored = self.explore(vec![self.graph.initial.clone()], meter).await?;
        Ok(explored.into_automaton(self.graph))
    }

    pub(crate) async fn explore(
        self,
        roots: Vec<Vec<u32>>,
        meter: &Meter,
    ) -> Result<Explored, Error> {
        let mut rows = RowWriter::new(self.graph.letter_count);
        let mut claim = meter.claim();
        let mut sparse = Sparse::new(self.graph, self.dominance);
        for mut root in roots.into_iter() {
            sparse.number(&mut root);
        }
        let mut work = 0;
        let mut review = FIRST_REVIEW;
        let mut trend = Trend::default();
        loop {
            self.check(sparse.sets.len(), &rows)?;
            if rows.len() == sparse.sets.len() {
                return Ok(Explored { rows: rows.finish(), sets: Sets::Lists(sparse.sets) });
            }
            if work >= review {
                review = 2 * work;
                if self.suits_bits(&sparse.sets, work) && Part::BitSets.is_on() {
                    break;
                }
            }
            sparse.advance(&mut rows);
            work += sparse.work;
            meter.visit(1);
            trend.update(rows.len(), sparse.sets.len(), meter);
            claim.hold(sparse.bytes() + rows.bytes()).await;
            meter.spend(std::mem::take(&mut sparse.work)).await;
        }
        let mut dense = Dense::new(self.graph, self.dominance, &sparse.sets);
        drop(sparse);
        while rows.len() < dense.sets.len() {
            let before = rows.len();
            let work = dense.advance(&mut rows);
            self.check(dense.sets.len(), &rows)?;
            meter.visit(rows.len() - before);
            trend.update(rows.len(), dense.sets.len(), meter);
            claim.hold(dense.bytes() + rows.bytes()).await;
            meter.spend(work).await;
        }
        Ok(Explored { rows: rows.finish(), sets: Sets::Bits(dense.sets) })
    }

    fn check(&self, subsets: usize, rows: &RowWriter) -> Result<(), Error> {
        let limit = self.limit.min(MAX_STATES);
        if subsets > limit {
            Err(Error(Cause::TooManySubsets { limit }))
        } else if rows.transition_count() > MAX_TRANSITIONS {
            Err(Error(Cause::TooManyTransitions))
        } else {
            Ok(())
        }
    }

    /// Whether bit sets would be quicker, and setting them up costs no more than the `work` so far.
    fn suits_bits(&self, found: &Lists<u32>, work: usize) -> bool {
        let graph = self.graph;
        let width = graph.state_count().div_ceil(64);
        let mean_size = found.items.len() / found.len();
        let row = graph.letter_count * width;
        let closure = if graph.has_silent_moves() { 4 * mean_size } else { 0 };
        let fits = match self.dominance {
            Some(_) => width <= SATURATED,
            None => width <= NARROW.max(mean_size),
        };
        // A row is scanned whole, which must not dwarf the few transitions of a wide, sparse alphabet.
        let moves = (1 + mean_size) * graph.size() / graph.state_count().max(1);
        fits && (1..=MAX_ROW.min(32 * moves)).contains(&row)
            && graph.size().saturating_mul(8 + width / 2 + closure) <= 4 * work
    }
}

/// The roots and the subsets nearest to them, until there are `count` or they took `work`.
pub(crate) async fn nearest(
    graph: &Graph,
    roots: &Lists<u32>,
    count: usize,
    work: u64,
    meter: &Meter,
) -> Lists<u32> {
    let mut sparse = Sparse::new(graph, None);
    let mut rows = RowWriter::new(graph.letter_count);
    for root in roots.iter() {
        sparse.number(&mut root.to_vec());
    }
    let stop = meter.work().saturating_add(work);
    let mut claim = meter.claim();
    while rows.len() < sparse.sets.len() && sparse.sets.len() < count && meter.work() < stop {
        sparse.advance(&mut rows);
        claim.hold(sparse.bytes()).await;
        meter.spend(std::mem::take(&mut sparse.work)).await;
    }
    claim.hold(sparse.bytes() + sparse.sets.bytes()).await;
    let mut sets = Lists::default();
    for set in sparse.sets.iter().take(count) {
        sets.push(set);
    }
    sets
}
