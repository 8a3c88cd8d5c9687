//! The easy half of a proof: that a guess accepts all that the NFA does.

use automata_core::raw::NONE;
use automata_core::{Automaton, MAX_STATES};

use super::fingerprints::target;
use crate::collections::bits::{self, Matrix};
use crate::nfa::graph::Graph;
use crate::nfa::inclusion::{Harvest, Link};
use crate::work::meter::{Meter, TOO_MUCH, footprint};

/// The pairs of a guess's state and an NFA's that one word reaches.
pub(super) struct Product {
    /// Words that the NFA accepts and the guess rejects.
    pub(super) rejected: Vec<Vec<u32>>,
    /// If there are none: row d holds the NFA's states that are paired with d.
    pub(super) beside: Matrix,
}

#[derive(Clone, Copy)]
struct StatePair {
    state: u32,
    guessed: u32,
    link: Link,
}

pub(super) async fn search(
    graph: &Graph,
    guess: &Automaton,
    harvest: Harvest,
    meter: &Meter,
) -> Product {
    // The last row is the dead state's.
    let dead = guess.state_count();
    let mut claim = meter.claim();
    let bytes = Matrix::bytes_for(dead + 1, graph.state_count());
    claim.hold(bytes).await;
    meter.spend(bytes / 8).await;
    let mut beside = Matrix::new(dead + 1, graph.state_count());
    let root = |&state: &u32| StatePair { state, guessed: 0, link: Link::ROOT };
    let mut pairs: Vec<StatePair> = graph.initial.iter().map(root).collect();
    for &state in graph.initial.iter() {
        bits::insert(beside.row_mut(0), state);
    }
    let start = meter.work();
    let mut deadline = u64::MAX;
    let mut rejected = Vec::new();
    let mut parent = 0;
    while rejected.len() < harvest.words
        && meter.work() < deadline
        && let Some(&StatePair { state, guessed, link }) = pairs.get(parent as usize)
    {
        let mut moves = graph.moves.get(state);
        let mut work = 20;
        if graph.is_final(state) && (guessed == NONE || !guess.is_final(guessed.into())) {
            let word = link.word(|pair| pairs[pair].link);
            moves = &[];
            work = 10 * word.len();
            rejected.push(word);
            deadline = deadline.min(harvest.deadline(start, meter.work()));
        }
        for next in moves {
            let guessed = target(guess, guessed, next.letter);
            let met = beside.row_mut(guessed.min(dead as u32));
            if !bits::contains(met, next.target) {
                bits::insert(met, next.target);
                pairs.push(StatePair {
                    state: next.target,
                    guessed,
                    link: Link { parent, letter: next.letter },
                });
            }
        }
        parent += 1;
        claim
            .hold(if pairs.len() > MAX_STATES { TOO_MUCH } else { bytes + footprint(&pairs) })
            .await;
        meter.spend(work + 10 * moves.len()).await;
    }
    Product { rejected, beside }
}
