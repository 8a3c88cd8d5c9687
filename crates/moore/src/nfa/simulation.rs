//! The simulation preorder: p simulates q if it can answer each move of q, for ever. Then p accepts
//! all that q does, so a set that holds p can do without q.
//!
//! The relation is a bit matrix. It starts from what sample suffixes allow, which is nearly the
//! answer, and is refined until each row agrees with the rows of its state's targets.

use std::collections::VecDeque;

use automata_core::raw::NONE;

use super::graph::{Graph, Move};
use super::shrink::useful_states;
use super::step::keep;
use crate::collections::bits::{self, Mask, Matrix};
use crate::collections::lists::Lists;
use crate::work::meter::Meter;

/// A strict order on the states of a graph. List p holds the other states that p simulates.
pub(crate) struct Dominance(Lists<Mask>);

impl Dominance {
    #[inline]
    pub(crate) fn below(&self, state: u32) -> &[Mask] {
        self.0.get(state)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.items.is_empty()
    }

    pub(crate) fn bytes(&self) -> usize {
        self.0.bytes()
    }

    /// Drops the states that others in the set dominate, and sets `covered` to all that its
    /// states dominate. Returns the work done.
    #[inline]
    pub(crate) fn prune(&self, set: &mut Vec<u32>, covered: &mut [u64]) -> usize {
        covered.fill(0);
        let mut work = covered.len() / 8 + 5 * set.len();
        for &state in &*set {
            bits::scatter(self.below(state), covered);
            work += self.below(state).len();
        }
        keep(set, |state| !bits::contains(covered, state));
        work
    }
}

/// A graph in which no two states simulate each other, and no move is needless.
pub(crate) struct Simulated {
    pub(crate) graph: Graph,
    pub(crate) dominance: Dominance,
}

/// Reduces a graph that has neither tokens nor empty-word moves. `reversed` is its reversal, and
/// each of `samples` is the set of the states that accept some one word.
pub(crate) async fn reduce(
    graph: &Graph,
    reversed: &Graph,
    samples: &Lists<u32>,
    meter: &Meter,
) -> Simulated {
    let states = graph.state_count();
    let mut claim = meter.claim();
    let scratch = Matrix::bytes_for(graph.letter_count + samples.len(), states);
    claim.hold(2 * Matrix::bytes_for(states, states) + scratch + 2 * graph.bytes()).await;
    meter.spend(Matrix::bytes_for(states, states) / 2).await;
    let mut above = candidates(graph, samples, meter).await;
    refine(&mut above, reversed, meter).await;
    quotient(graph, &above, meter).await
}

/// Row q holds the states that accept all the samples that q does, and are final if q is.
async fn candidates(graph: &Graph, samples: &Lists<u32>, meter: &Meter) -> Matrix {
    let states = graph.state_count();
    let finals = graph.finals();
    let sets = || (0..).zip([&finals[..]].into_iter().chain(samples.iter()));
    let mut outside = Matrix::new(samples.len() + 1, states);
    for (index, set) in sets() {
        outside.row_mut(index).fill(u64::MAX);
        for &state in set.iter() {
            bits::remove(outside.row_mut(index), state);
        }
    }
    let within = Lists::grouped(states, || {
        sets().flat_map(|(index, set)| set.iter().map(move |&state| (state, index)))
    });
    let mut above = Matrix::new(states, states);
    let padding = 64 * above.width - states;
    for state in graph.states() {
        let row = above.row_mut(state);
        outside.unite(within.get(state), row);
        for word in row.iter_mut() {
            *word = !*word;
        }
        row[row.len() - 1] &= u64::MAX >> padding;
        meter.spend((4 + within.get(state).len()) * (2 + row.len() / 8)).await;
    }
    above
}

/// If q goes to r on a letter, whatever is above q must go on that letter to something above r.
async fn refine(above: &mut Matrix, reversed: &Graph, meter: &Meter) {
    let mut answers = Matrix::new(reversed.letter_count + 1, reversed.state_count());
    // Letters that do not enter the state at hand all write to one spare row, with no branch.
    let spare = reversed.letter_count * answers.width;
    let mut offsets = vec![spare; reversed.letter_count];
    let mut queue: VecDeque<u32> = reversed.states().rev().collect();
    let mut waits = vec![true; reversed.state_count()];
    while let Some(state) = queue.pop_front() {
        waits[state as usize] = false;
        let entering = reversed.moves.get(state);
        let mut work = (1 + entering.len()) * (5 + above.width / 2);
        for same_letter in entering.chunk_by(|x, y| x.letter == y.letter) {
            let letter = same_letter[0].letter;
            answers.row_mut(letter).fill(0);
            offsets[letter as usize] = letter as usize * answers.width;
        }
        bits::members(above.row(state)).for_each(|larger| {
            let moves = reversed.moves.get(larger);
            work += 8 + 3 * moves.len() / 2;
            for &Move { letter, target } in moves {
                answers.words[offsets[letter as usize] + target as usize / 64] |=
                    1 << (target % 64);
            }
        });
        for &Move { letter, target: source } in entering {
            offsets[letter as usize] = spare;
            if bits::intersect(above.row_mut(source), answers.row(letter))
                && !std::mem::replace(&mut waits[source as usize], true)
            {
                queue.push_back(source);
            }
        }
        meter.spend(work).await;
    }
}

/// Keeps the least of the states that simulate each other, and of a letter's targets the undominated.
async fn quotient(graph: &Graph, above: &Matrix, meter: &Meter) -> Simulated {
    let simulates = |p: u32, q: u32| bits::contains(above.row(q), p);
    let mut leaders = Vec::with_capacity(graph.state_count());
    for q in graph.states() {
        let mut work = above.width;
        let larger = bits::members(above.row(q)).inspect(|_| work += 4);
        leaders.push(larger.take_while(|&p| p < q).find(|&p| simulates(q, p)).unwrap_or(q));
        meter.spend(work).await;
    }
    let maximal = |states: &mut dyn Iterator<Item = u32>| {
        let mut set: Vec<u32> = states.map(|state| leaders[state as usize]).collect();
        set.sort_unstable();
        set.dedup();
        let is_needed = |q: &u32| !set.iter().any(|&p| p != *q && simulates(p, *q));
        set.iter().copied().filter(is_needed).collect::<Vec<u32>>()
    };
    let mut moves = Lists::default();
    for state in graph.states() {
        let row = if leaders[state as usize] == state { graph.moves.get(state) } else { &[] };
        for same_letter in row.chunk_by(|x, y| x.letter == y.letter) {
            let targets = maximal(&mut same_letter.iter().map(|next| next.target));
            moves.items.extend(targets.into_iter().map(|target| Move { target, ..same_letter[0] }));
            meter.spend(50 + 2 * same_letter.len().pow(2)).await;
        }
        moves.end_list();
    }
    let initial = maximal(&mut graph.initial.iter().copied());
    let pruned = Graph::of_moves(graph.letter_count, moves, initial, graph.outputs.clone());
    let numbers = useful_states(&pruned);
    let graph = pruned.image(&numbers);
    let mut below = Matrix::new(graph.state_count(), graph.state_count());
    for (old, &new) in (0..).zip(&numbers).filter(|(_, new)| **new != NONE) {
        let mut work = above.width;
        for larger in bits::members(above.row(old)).map(|p| numbers[p as usize]) {
            if larger != NONE && larger != new {
                bits::insert(below.row_mut(larger), new);
            }
            work += 5;
        }
        meter.spend(work).await;
    }
    let mut masks = Lists::default();
    let mut claim = meter.claim();
    for state in graph.states() {
        let words = (0..).zip(below.row(state)).filter(|(_, bits)| **bits != 0);
        masks.items.extend(words.map(|(word, &bits)| Mask { word, bits }));
        masks.end_list();
        claim.hold(masks.bytes()).await;
        meter.spend(below.width).await;
    }
    Simulated { graph, dominance: Dominance(masks) }
}
