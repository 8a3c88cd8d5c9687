//! Shortest words that tell states, or automata, apart.
//!
//! Hopcroft and Karp's search (1971): pairs of states are visited breadth-first, and a union-find
//! skips those already assumed equivalent. If a skipped pair differs within i letters, so does an
//! earlier pair, which is why the first difference found is a shortest one.

use automata_core::raw::{self, Labels, NONE};
use automata_core::{Automaton, Kind, Letter, Output, StateId};

use crate::Error;
use crate::error::Cause;

/// A shortest word on which two automata differ, or `None` if they are equivalent.
///
/// Letters and outputs are compared by number. A letter that only one alphabet has is a missing
/// transition in the other. Visits at most n₁ + n₂ + 1 pairs of states.
///
/// ```
/// use moore::{Automaton, TransitionStructure};
///
/// let multiples = |n: usize| -> Result<_, moore::Error> {
///     let cycle = TransitionStructure::from_table(n, 1, (1..n as u32).chain([0]).collect())?;
///     Ok(Automaton::acceptor(cycle, (0..n).map(|q| q == 0).collect())?)
/// };
/// let word = moore::counterexample(&multiples(3)?, &multiples(6)?)?;
/// assert_eq!(word.map(|word| word.len()), Some(3));
/// # Ok::<(), moore::Error>(())
/// ```
///
/// # Errors
/// If the automata are of different kinds.
pub fn counterexample(left: &Automaton, right: &Automaton) -> Result<Option<Vec<Letter>>, Error> {
    if left.kind() != right.kind() {
        return Err(Error(Cause::KindsDiffer(left.kind(), right.kind())));
    }
    let start = [left, right].map(|automaton| automaton.structure().initial().get());
    Ok(search([left, right], start, left.state_count()))
}

/// A shortest word on which two states differ, or `None` if they are equivalent.
///
/// Visits at most n pairs of states.
///
/// # Panics
/// If a state does not exist.
pub fn separating_word(automaton: &Automaton, p: StateId, q: StateId) -> Option<Vec<Letter>> {
    assert!(p.max(q).index() < automaton.state_count(), "state {} does not exist", p.max(q));
    search([automaton; 2], [p.get(), q.get()], 0)
}

/// A pair to visit. `NONE` is the sink behind missing transitions.
struct StatePair {
    states: [u32; 2],
    parent: usize,
    letter: u32,
}

/// The right automaton's states are the union-find's items from `offset` on.
fn search(automata: [&Automaton; 2], start: [u32; 2], offset: usize) -> Option<Vec<Letter>> {
    let sink = offset + automata[1].state_count();
    let mut assumed = UnionFind::new(sink + 1);
    let mut is_new = |[p, q]: [u32; 2]| {
        let item = |state, offset| if state == NONE { sink } else { state as usize + offset };
        assumed.union(item(p, 0), item(q, offset))
    };
    let differ = |[p, q]: [u32; 2]| output(automata[0], p) != output(automata[1], q);
    if differ(start) {
        return Some(Vec::new());
    }
    is_new(start);
    let mut pairs = vec![StatePair { states: start, parent: 0, letter: 0 }];
    let mut visited = 0;
    while let Some(&StatePair { states, .. }) = pairs.get(visited) {
        let mut rows = [0, 1].map(|side| moves(automata[side], states[side]).peekable());
        while let Some(letter) = rows.iter_mut().filter_map(|row| Some(row.peek()?.0)).min() {
            let [(p, left), (q, right)] = rows.each_mut().map(|row| {
                row.next_if(|next| next.0 == letter)
                    .map_or((NONE, 0), |(_, target, output)| (target, output))
            });
            if left != right || differ([p, q]) {
                return Some(word(&pairs, visited, letter));
            }
            if is_new([p, q]) {
                pairs.push(StatePair { states: [p, q], parent: visited, letter });
            }
        }
        visited += 1;
    }
    None
}

/// A state's output. The sink rejects in an acceptor, and is like no state in a machine.
fn output(automaton: &Automaton, state: u32) -> Option<Output> {
    match state {
        NONE => (automaton.kind() == Kind::Acceptor).then_some(Output::new(0)),
        _ => Some(automaton.output(StateId::new(state))),
    }
}

/// A state's transitions as (letter, target, Mealy output).
fn moves(automaton: &Automaton, state: u32) -> impl Iterator<Item = (u32, u32, u32)> {
    let rows = raw::rows(automaton.structure());
    let outputs =
        if let Labels::Mealy(outputs) = raw::labels(automaton) { &outputs[..] } else { &[] };
    let row = (state != NONE).then(|| rows.row(state as usize).zip(rows.slots(state as usize)));
    row.into_iter()
        .flatten()
        .map(|((letter, target), slot)| (letter, target, outputs.get(slot).copied().unwrap_or(0)))
}

fn word(pairs: &[StatePair], mut index: usize, last: u32) -> Vec<Letter> {
    let mut word = vec![Letter::new(last)];
    while index != 0 {
        word.push(Letter::new(pairs[index].letter));
        index = pairs[index].parent;
    }
    word.reverse();
    word
}

struct UnionFind {
    parents: Vec<u32>,
    ranks: Vec<u8>,
}

impl UnionFind {
    fn new(items: usize) -> Self {
        Self { parents: (0..items as u32).collect(), ranks: vec![0; items] }
    }

    fn find(&mut self, mut item: usize) -> usize {
        while self.parents[item] as usize != item {
            self.parents[item] = self.parents[self.parents[item] as usize];
            item = self.parents[item] as usize;
        }
        item
    }

    /// Joins two sets, and returns whether they were apart.
    fn union(&mut self, x: usize, y: usize) -> bool {
        let x = self.find(x);
        let y = self.find(y);
        if x != y {
            let (low, high) = if self.ranks[x] < self.ranks[y] { (x, y) } else { (y, x) };
            self.parents[low] = high as u32;
            self.ranks[high] += u8::from(self.ranks[low] == self.ranks[high]);
        }
        x != y
    }
}
