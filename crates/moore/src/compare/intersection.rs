//! A shortest word that two NFAs share. That needs no subsets: pairs of states are enough.

use crate::Error;
use crate::collections::intern::{Hasher, Interner};
use crate::nfa::graph::Graph;
use crate::nfa::inclusion::Link;
use crate::work::budget::Budget;

/// With its entry in the hash table, and room to grow.
const BYTES_PER_PAIR: usize = 64;

/// Pairs of states, in the order of the length of their words.
struct Search<'a> {
    graphs: [&'a Graph; 2],
    pairs: Vec<([u32; 2], Link)>,
    seen: Interner,
}

impl Search<'_> {
    fn add(&mut self, pair: [u32; 2], link: Link) {
        let pairs = &self.pairs;
        let next = self.pairs.len() as u32;
        if self
            .seen
            .intern(Hasher::of(pair.into_iter()), next, |other| pairs[other as usize].0 == pair)
            == next
        {
            self.pairs.push((pair, link));
        }
    }

    /// Adds a pair, and those that the same word reaches by empty-word moves.
    fn reach(&mut self, pair: [u32; 2], link: Link, budget: &Budget<'_>) -> Result<(), Error> {
        let [left, right] = self.graphs;
        let mut closed = self.pairs.len();
        self.add(pair, link);
        while let Some(&([p, q], _)) = self.pairs.get(closed) {
            for &p in left.silent(p).iter() {
                self.add([p, q], link);
            }
            for &q in right.silent(q).iter() {
                self.add([p, q], link);
            }
            closed += 1;
            budget.check(if self.pairs.len() > crate::MAX_STATES {
                usize::MAX
            } else {
                BYTES_PER_PAIR * self.pairs.len()
            })?;
        }
        Ok(())
    }
}

pub(super) fn shared_word(
    graphs: [&Graph; 2],
    budget: &Budget<'_>,
) -> Result<Option<Vec<u32>>, Error> {
    let [left, right] = graphs;
    let mut search = Search { graphs, pairs: Vec::new(), seen: Interner::default() };
    for &p in &left.initial {
        for &q in right.initial.iter() {
            search.reach([p, q], Link::ROOT, budget)?;
        }
    }
    let mut parent = 0;
    while let Some(&([p, q], link)) = search.pairs.get(parent as usize) {
        if left.is_final(p) && right.is_final(q) {
            return Ok(Some(link.word(|pair| search.pairs[pair].1)));
        }
        for next in left.moves.get(p) {
            let link = Link { parent, letter: next.letter };
            for other in right.on(q, next.letter).iter() {
                search.reach([next.target, other.target], link, budget)?;
            }
        }
        parent += 1;
        budget.stop.check()?;
    }
    Ok(None)
}
