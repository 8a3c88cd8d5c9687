//! Tests, and the guess that they lead to.

use automata_core::raw::{self, Labels, NONE};
use automata_core::{Automaton, MAX_TRANSITIONS};

use crate::Error;
use crate::collections::bits::{self, Matrix};
use crate::collections::intern::{Hasher, Interner};
use crate::collections::lists::Lists;
use crate::error::Cause;
use crate::nfa::graph::Graph;
use crate::nfa::step::Stepper;
use crate::nfa::subsets::RowWriter;
use crate::work::meter::Meter;

/// Rows widen by whole vectors.
const BLOCK: usize = 256;

/// Row q holds the tests that state q is in, so a fingerprint is a union of rows.
pub(super) struct Tests {
    rows: Matrix,
    count: usize,
}

pub(super) struct Guess {
    pub(super) automaton: Automaton,
    /// The subset that was visited for each state.
    pub(super) subsets: Lists<u32>,
}

/// The target of a transition, where `NONE` is the dead state.
#[inline]
pub(super) fn target(automaton: &Automaton, state: u32, letter: u32) -> u32 {
    let rows = raw::rows(automaton.structure());
    rows.slot(state as usize, letter).map_or(NONE, |slot| rows.targets[slot])
}

impl Tests {
    pub(super) fn new(states: usize, tests: &Lists<u32>) -> Self {
        let rows = Matrix::new(states, tests.len().max(1).next_multiple_of(BLOCK));
        let mut this = Self { rows, count: 0 };
        for test in tests.iter() {
            this.add(test);
        }
        this
    }

    /// Enough for this many tests, and for their rows to widen once.
    pub(super) fn bytes_for(states: usize, tests: usize) -> usize {
        3 * Matrix::bytes_for(states, tests + BLOCK)
    }

    pub(super) fn len(&self) -> usize {
        self.count
    }

    pub(super) fn add(&mut self, test: &[u32]) {
        if self.count == 64 * self.rows.width {
            let columns = self.count + (self.count / 4).next_multiple_of(BLOCK);
            let mut wider = Matrix::new(self.rows.len(), columns);
            for state in 0..self.rows.len() as u32 {
                wider.row_mut(state)[..self.rows.width].copy_from_slice(self.rows.row(state));
            }
            self.rows = wider;
        }
        for &state in test.iter() {
            bits::insert(self.rows.row_mut(state), self.count as u32);
        }
        self.count += 1;
    }

    /// The work of taking and using the fingerprint of a set of this size.
    fn work(&self, members: usize) -> usize {
        50 + 2 * self.rows.width + members * (2 + self.rows.width / 4)
    }

    /// The subset construction that visits the first subset with each fingerprint.
    pub(super) async fn guess(
        &self,
        graph: &Graph,
        limit: usize,
        meter: &Meter,
    ) -> Result<Guess, Error> {
        let width = self.rows.width;
        let mut claim = meter.claim();
        let mut stepper = Stepper::new(graph);
        let mut rows = RowWriter::new(graph.letter_count);
        let mut subsets = Lists::default();
        let mut seen = Interner::default();
        let mut prints = Matrix::new(0, 64 * width);
        let mut print = vec![0; width];
        let mut number = |set: &[u32], subsets: &mut Lists<u32>| {
            self.rows.unite(set, &mut print);
            let next = subsets.len() as u32;
            let number =
                seen.intern(Hasher::of_bits(&print), next, |other| prints.row(other) == print);
            if number == next {
                prints.words.extend_from_slice(&print);
                subsets.push(set);
            }
            number
        };
        number(&graph.initial, &mut subsets);
        let mut row = Vec::new();
        while rows.len() < subsets.len() {
            let mut work = stepper.deal(graph, subsets.get(rows.len() as u32));
            row.clear();
            for index in 0..stepper.letters.len() {
                let letter = stepper.letters[index];
                work += stepper.close(graph, letter);
                let set = &stepper.targets[letter as usize];
                work += self.work(set.len());
                row.push(number(set, &mut subsets));
            }
            rows.push(&stepper.letters, &row);
            if subsets.len() > limit {
                return Err(Error(Cause::ResultTooLarge { limit }));
            } else if rows.transition_count() > MAX_TRANSITIONS {
                return Err(Error(Cause::TooManyTransitions));
            }
            meter.visit(1);
            claim.hold(subsets.bytes() + rows.bytes() + subsets.len() * (16 * width + 32)).await;
            meter.spend(work).await;
        }
        let finals = subsets.iter().map(|set| set.iter().any(|&q| graph.is_final(q))).collect();
        let structure = raw::canonical_structure(rows.finish());
        Ok(Guess { automaton: raw::automaton(structure, Labels::Finals(finals)), subsets })
    }

    /// A few of these tests, which expose every wrong transition of a guess that any of them does.
    pub(super) async fn sift(&self, graph: &Graph, guess: &Guess, meter: &Meter) -> Vec<u32> {
        let states = guess.subsets.len();
        let width = self.rows.width;
        let mut claim = meter.claim();
        claim.hold(Matrix::bytes_for(states, 64 * width)).await;
        let mut prints = Matrix::new(states, 64 * width);
        for state in 0..states as u32 {
            self.rows.unite(guess.subsets.get(state), prints.row_mut(state));
            meter.spend(self.work(guess.subsets.get(state).len())).await;
        }
        let mut stepper = Stepper::new(graph);
        let mut difference = vec![0; width];
        let mut chosen = vec![0; width];
        for state in 0..states as u32 {
            let mut work = stepper.deal(graph, guess.subsets.get(state));
            for &letter in &stepper.letters {
                let set = &stepper.targets[letter as usize];
                self.rows.unite(set, &mut difference);
                let expected = prints.row(target(&guess.automaton, state, letter));
                for (found, expected) in difference.iter_mut().zip(expected) {
                    *found ^= expected;
                }
                if difference.iter().zip(&chosen).all(|(differs, chosen)| differs & chosen == 0)
                    && let Some(test) = bits::members(&difference).next()
                {
                    bits::insert(&mut chosen, test);
                }
                work += self.work(set.len());
            }
            meter.spend(work).await;
        }
        bits::members(&chosen).collect()
    }
}
