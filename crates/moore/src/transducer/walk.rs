//! Comparing two transducers by one walk, wherever their weights and outputs sit.
//!
//! The walk keeps the delay, the output by which one side is ahead: in equivalent sequential
//! transducers, each pair of states has one delay. Weights are compared as if both had been pushed, or
//! where that would lose digits, by a delay of their own. If the moves of every pair match one for one, the two
//! are equivalent, sequential or not. Where they do not, the walk proposes input words, of which one
//! shows a difference if both are sequential.

use std::cell::OnceCell;

use automata_core::raw::NONE;

use super::sums::NO_PATH;
use super::{Potentials, Step, Weighted};

use crate::Error;
use crate::collections::search::Search;
use crate::work::budget::Budget;
use crate::work::meter::footprint;

/// Weights of 32 bits are off by this part of their size, after a sum or two.
pub(crate) const ROUNDING: f64 = 2.0 * f32::EPSILON as f64;

/// Our own sums, in 64 bits, are off by this part of their size.
const OWN_ROUNDING: f64 = 4.0 * f64::EPSILON;

/// The input of the move by which a word ends.
const END: u32 = NONE;

pub(crate) enum Outcome {
    Equivalent,
    /// Input words, as the numbers of their letters' names.
    Suspects(Vec<Vec<u32>>),
}

/// A step, together with those after it that read nothing and leave no choice.
#[derive(Default)]
struct Move {
    input: u32,
    outputs: Vec<u32>,
    /// Once pushed.
    weight: f64,
    /// The sum of the sizes of its weights, as they are stored.
    size: f64,
    /// `NONE` after the end.
    target: u32,
}

struct Side<'a> {
    automaton: &'a Weighted,
    potentials: Potentials,
    /// Only large weights need them.
    least_sizes: OnceCell<Vec<f64>>,
}

impl Side<'_> {
    fn take(&self, next: &mut Move, step: &Step) {
        if step.pair.output != 0 {
            next.outputs.push(step.pair.output);
        }
        next.weight += self.potentials.pushed(next.target, step);
        next.size += step.weight.abs();
        next.target = step.target;
    }

    fn completed(&self, mut next: Move) -> Move {
        let Weighted { steps, finals, .. } = self.automaton;
        while let [step] = steps.get(next.target)
            && step.pair.input == 0
            && finals[next.target as usize] == NO_PATH
        {
            self.take(&mut next, step);
        }
        next
    }

    fn ending(&self, state: u32) -> f64 {
        self.automaton.finals[state as usize] - self.potentials.0[state as usize]
    }

    fn ended(&self, next: Move) -> Move {
        let size = next.size + self.automaton.finals[next.target as usize].abs();
        Move {
            input: END,
            weight: next.weight + self.ending(next.target),
            size,
            target: NONE,
            ..next
        }
    }

    /// A state's moves by input. A way to end that only writes is one with the input `END`.
    fn moves(&self, state: u32) -> Vec<Move> {
        let steps = self.automaton.steps.get(state);
        let mut moves = Vec::with_capacity(steps.len() + 1);
        for step in steps {
            let mut next = Move { input: step.pair.input, target: state, ..Move::default() };
            self.take(&mut next, step);
            let next = self.completed(next);
            let only_ends = next.input == 0 && self.automaton.steps.get(next.target).is_empty();
            moves.push(if only_ends { self.ended(next) } else { next });
        }
        if self.automaton.finals[state as usize] != NO_PATH {
            moves.push(self.ended(Move { target: state, ..Move::default() }));
        }
        moves.sort_by(|x, y| {
            (x.input, &x.outputs).cmp(&(y.input, &y.outputs)).then(x.weight.total_cmp(&y.weight))
        });
        moves
    }

    /// What every word has to round from a move on.
    fn size_from(&self, next: &Move) -> f64 {
        let sizes = self.least_sizes.get_or_init(|| self.automaton.least_sizes());
        next.size + sizes.get(next.target as usize).filter(|size| size.is_finite()).unwrap_or(&0.0)
    }

    /// The inputs of the shortest way to the end, and of one that weighs next to nothing once pushed.
    fn ways(&self, state: u32) -> [Vec<u32>; 2] {
        const SLACK: f64 = 1e-5;
        let is_best =
            |source: u32, step: &Step| self.potentials.pushed(source, step).abs() <= SLACK;
        let best =
            self.automaton.way_to_end(state, is_best, |state| self.ending(state).abs() <= SLACK);
        [best, self.automaton.way_to_end(state, |_, _| true, |_| true)]
    }
}

/// What each side has written that the other has not. At most one is not empty.
type Delay = [Vec<u32>; 2];

/// The delay after two moves, unless what they have written differs.
fn advanced(delay: &Delay, moves: [&Move; 2]) -> Option<Delay> {
    let [mut left, mut right] =
        [0, 1].map(|side| [&delay[side][..], &moves[side].outputs].concat());
    let shared = left.len().min(right.len());
    (left[..shared] == right[..shared]).then(|| [left.split_off(shared), right.split_off(shared)])
}

/// A pair of states, as the first word that reaches it does.
#[derive(Default)]
struct Visit {
    states: [u32; 2],
    delay: Delay,
    /// By how much the first side's weight is ahead.
    drift: f64,
}

struct Walk<'a> {
    sides: [Side<'a>; 2],
    /// If not, all potentials are 0.
    is_pushed: bool,
    delta: f64,
    /// An edge has the input that both sides read.
    search: Search<[u32; 2], u32>,
    /// One for each of the search's nodes.
    visits: Vec<Visit>,
}

pub(crate) fn walk(
    automata: [&Weighted; 2],
    delta: f64,
    budget: &Budget<'_>,
) -> Result<Outcome, Error> {
    let mut potentials = Potentials::of(automata);
    let is_pushed = potentials.iter().all(|own| own.largest() * OWN_ROUNDING < delta / 16.0);
    if !is_pushed {
        for own in &mut potentials {
            own.0.fill(0.0);
        }
    }
    let [left, right] = potentials;
    let side = |automaton, potentials| Side { automaton, potentials, least_sizes: OnceCell::new() };
    Walk {
        sides: [side(automata[0], left), side(automata[1], right)],
        is_pushed,
        delta,
        search: Search::new([]),
        visits: Vec::new(),
    }
    .run(budget)
}

impl Walk<'_> {
    fn run(&mut self, budget: &Budget<'_>) -> Result<Outcome, Error> {
        let starts = self
            .sides
            .each_ref()
            .map(|side| side.completed(Move { weight: side.potentials.0[0], ..Move::default() }));
        let first = self.advance(&Visit::default(), starts.each_ref());
        let Some(first) = first
            .filter(|first| self.weighs_alike(&Visit::default(), starts.each_ref(), first, None))
        else {
            return Ok(Outcome::Suspects(self.endings(&[], starts.map(|start| start.target))));
        };
        self.search.reach(first.states, 0);
        self.visits.push(first);
        let mut delay_bytes = 0;
        while let Some(states) = self.search.visit() {
            let parent = self.search.current() as usize;
            let moves = [0, 1].map(|side| self.sides[side].moves(states[side]));
            for index in 0..moves[0].len().max(moves[1].len()) {
                let both = moves.each_ref().map(|moves| moves.get(index));
                let [Some(left), Some(right)] = both else {
                    return Ok(self.suspects(parent, both, None));
                };
                let Some(next) = self.advance(&self.visits[parent], [left, right]) else {
                    return Ok(self.suspects(parent, both, None));
                };
                let is_end = left.input == END;
                let number = (!is_end).then(|| self.search.reach(next.states, left.input) as usize);
                let earlier = number.filter(|&number| number < self.visits.len());
                let end = Visit::default();
                let expected =
                    if is_end { Some(&end) } else { earlier.map(|earlier| &self.visits[earlier]) };
                let has_same_delay = expected.is_none_or(|expected| expected.delay == next.delay);
                if !has_same_delay
                    || !self.weighs_alike(&self.visits[parent], [left, right], &next, expected)
                {
                    return Ok(self.suspects(parent, both, earlier));
                }
                if expected.is_none() {
                    delay_bytes += 4 * (next.delay[0].len() + next.delay[1].len());
                    self.visits.push(next);
                }
            }
            self.search.check(budget, footprint(&self.visits) + delay_bytes)?;
        }
        Ok(Outcome::Equivalent)
    }

    /// Where two moves delay, unless they read or write different things.
    fn advance(&self, from: &Visit, moves @ [left, right]: [&Move; 2]) -> Option<Visit> {
        if left.input != right.input {
            return None;
        }
        let delay = advanced(&from.delay, moves)?;
        let drift = from.drift + (left.weight - right.weight);

        Some(Visit { states: [left.target, right.target], delay, drift })
    }

    /// Whether two moves' weights are equal within the tolerance, and the rounding that every word
    /// through them has. `expected` is the visit that `next` repeats, or the end.
    fn weighs_alike(
        &self,
        from: &Visit,
        moves: [&Move; 2],
        next: &Visit,
        expected: Option<&Visit>,
    ) -> bool {
        let gap = match expected {
            _ if self.is_pushed => (moves[0].weight - moves[1].weight).abs(),
            Some(expected) => {
                (next.drift - expected.drift).abs()
                    + OWN_ROUNDING * (from.drift.abs() + expected.drift.abs())
            }
            None => return true,
        };
        if gap <= self.delta {
            return true;
        }
        let size = self.sides[0].size_from(moves[0]).max(self.sides[1].size_from(moves[1]));
        // Once pushed, the drift is the difference on the best word through these moves.
        let is_word_close = self.is_pushed && next.drift.abs() <= self.delta + ROUNDING * size;
        gap <= self.delta + ROUNDING * size || is_word_close
    }

    /// A word, followed by each side's ways from its state.
    fn endings(&self, word: &[u32], states: [u32; 2]) -> Vec<Vec<u32>> {
        let mut words = Vec::new();
        for (side, state) in self.sides.iter().zip(states) {
            let ways = if state == NONE { Default::default() } else { side.ways(state) };
            for way in ways {
                words.push(
                    word.iter()
                        .copied()
                        .chain(way)
                        .filter(|&input| input != 0 && input != END)
                        .collect(),
                );
            }
        }
        words
    }

    /// Words that take the moves that do not match, that take others, or that reach their targets as an `earlier` one did.
    fn suspects(&self, visit: usize, moves: [Option<&Move>; 2], earlier: Option<usize>) -> Outcome {
        let word = self.search.labels_to(visit as u32);
        let mut words = Vec::new();
        for input in moves.into_iter().flatten().map(|next| next.input) {
            let target = |next: Option<&Move>| {
                next.filter(|next| next.input == input).map_or(NONE, |next| next.target)
            };
            words.extend(self.endings(&[&word[..], &[input]].concat(), moves.map(target)));
        }
        for visit in [visit].into_iter().chain(earlier) {
            words.extend(
                self.endings(&self.search.labels_to(visit as u32), self.visits[visit].states),
            );
        }
        words.sort_by(|x, y| (x.len(), x).cmp(&(y.len(), y)));
        words.dedup();
        Outcome::Suspects(words)
    }
}
