//! Making guesses, and mending them.

use std::collections::HashSet;
use std::sync::{Arc, OnceLock};

use automata_core::raw::NONE;

use super::fingerprints::{Guess, Tests, target};
use super::{Board, Closer, Posting, WORDS, product};
use crate::Error;
use crate::collections::lists::Lists;
use crate::nfa::graph::Graph;
use crate::nfa::inclusion::Harvest;
use crate::nfa::step::Stepper;
use crate::nfa::subsets;
use crate::work::meter::Meter;

/// The tests to start with. One in unit tests, so that small NFAs need several guesses.
const FIRST_TESTS: usize = if cfg!(test) { 1 } else { 128 };

/// One fault of a guess hides others like it. So the tests near a new one are tried before the
/// next proof, which costs far less than a proof for each: at most this many,
const CANDIDATES: usize = if cfg!(test) { 3 } else { 2048 };
/// found in at most this many times the work of a guess.
const CANDIDATE_EFFORT: u64 = 6;

/// Works on a trim graph that has a state, and neither tokens nor empty-word moves.
#[derive(Clone, Copy)]
pub(in crate::nfa) struct Learner<'a> {
    pub(in crate::nfa) graph: &'a Graph,
    pub(in crate::nfa) reversed: &'a Graph,
    pub(in crate::nfa) board: &'a Board,
    /// The most states in the result.
    pub(in crate::nfa) limit: usize,
}

impl Learner<'_> {
    /// Posts guesses until it is dropped, or the minimal automaton is known to be too large.
    pub(in crate::nfa) async fn run(self, meter: &Meter) -> Error {
        let Self { graph, reversed, board, limit } = self;
        let _closer = Closer(self.board);
        let states = graph.state_count();
        let mut claim = meter.claim();
        let mut fresh = Lists::default();
        fresh.push(&reversed.initial);
        let first = subsets::nearest(reversed, &fresh, FIRST_TESTS, u64::MAX, meter).await;
        claim.hold(Tests::bytes_for(states, FIRST_TESTS) + first.bytes()).await;
        let mut tests = Tests::new(states, &first);
        drop(first);
        loop {
            let start = meter.work();
            let guess = match tests.guess(graph, limit, meter).await {
                Ok(guess) => guess,
                Err(error) => return error,
            };
            let effort = meter.work() - start + graph.size() as u64;
            let transitions = guess.automaton.structure().transition_count();
            let held = Tests::bytes_for(states, tests.len() + CANDIDATES) + guess.subsets.bytes();
            claim.hold(held + fresh.bytes() + 16 * transitions).await;
            fresh = self.nearby_tests(&guess, &fresh, CANDIDATE_EFFORT * effort, meter).await;
            if fresh.len() == 0 {
                let harvest = Harvest { words: WORDS, patience: effort };
                let mut words =
                    product::search(graph, &guess.automaton, harvest, meter).await.rejected;
                if words.is_empty() {
                    let automaton = guess.automaton.clone();
                    let posting =
                        Arc::new(Posting { automaton, harvest, refutation: OnceLock::new() });
                    *board.posting() = Some(posting.clone());
                    words = meter.wait_for(|| posting.refutation.get().cloned()).await;
                }
                fresh = self.exposing_tests(&guess, &words, CANDIDATE_EFFORT * effort, meter).await;
            }
            for test in fresh.iter() {
                tests.add(test);
            }
            meter.spend(5 * fresh.items.len() + 10 * states).await;
        }
    }

    /// Tests for slightly longer words than those of `roots`, which show the guess to be wrong.
    async fn nearby_tests(
        &self,
        guess: &Guess,
        roots: &Lists<u32>,
        effort: u64,
        meter: &Meter,
    ) -> Lists<u32> {
        let count = roots.len() + CANDIDATES;
        let candidates = subsets::nearest(self.reversed, roots, count, effort, meter).await;
        let mut claim = meter.claim();
        claim.hold(2 * candidates.bytes()).await;
        let tests = Tests::new(self.graph.state_count(), &candidates);
        meter.spend(5 * candidates.items.len()).await;
        let mut useful = Lists::default();
        for index in tests.sift(self.graph, guess, meter).await {
            useful.push(candidates.get(index));
        }
        useful
    }

    /// At least one test that shows the guess to be wrong, from words on which it is.
    async fn exposing_tests(
        &self,
        guess: &Guess,
        words: &[Vec<u32>],
        effort: u64,
        meter: &Meter,
    ) -> Lists<u32> {
        let mut stepper = Stepper::new(self.reversed);
        let mut claim = meter.claim();
        let mut tests = Lists::default();
        let mut mended = HashSet::new();
        let stop = meter.work() + effort;
        for word in words {
            // The states that accept each suffix, the empty one first.
            let mut suffixes = Lists::default();
            let mut set = self.reversed.initial.clone();
            suffixes.push(&set);
            for &letter in word.iter().rev() {
                let moves = set.iter().flat_map(|&state| self.reversed.on(state, letter));
                set = moves.map(|next| next.target).collect();
                let work = 50 + 15 * stepper.marks.close(self.reversed, &mut set);
                suffixes.push(&set);
                claim.hold(suffixes.bytes() + tests.bytes()).await;
                meter.spend(work).await;
            }
            let (transition, test) = wrong_step(guess, word, &suffixes, &mut stepper);
            if mended.insert(transition) {
                tests.push(test);
            }
            if meter.work() > stop {
                break;
            }
        }
        tests
    }
}

/// A transition of the guess, as (state, letter), that goes wrong on a word, and a test that shows
/// it (Rivest and Schapire, 1993).
///
/// After i letters, ask whether the guessed state's subset accepts the rest. At the start that is
/// the NFA's verdict and at the end the guess's, so the answer changes somewhere.
fn wrong_step<'a>(
    guess: &Guess,
    word: &[u32],
    suffixes: &'a Lists<u32>,
    stepper: &mut Stepper,
) -> ((u32, u32), &'a [u32]) {
    let mut path = vec![0];
    for &letter in word.iter() {
        path.push(target(&guess.automaton, path[path.len() - 1], letter));
    }
    let test = |read: usize| suffixes.get((word.len() - read) as u32);
    let mut accepts = |read: usize| {
        stepper.marks.clear();
        for &state in test(read).iter() {
            stepper.marks.insert(state);
        }
        path[read] != NONE
            && guess.subsets.get(path[read]).iter().any(|&q| stepper.marks.contains(q))
    };
    let verdict = accepts(0);
    let mut low = 0;
    let mut high = word.len();
    while low + 1 < high {
        let middle = low.midpoint(high);
        if accepts(middle) == verdict { low = middle } else { high = middle }
    }
    ((path[low], word[low]), test(high))
}
