//! Comparing two transducers by one walk, wherever their weights and outputs sit.
//!
//! Weights are compared as if both had been pushed. For outputs, the walk keeps what one side is
//! ahead by: in equivalent deterministic transducers, each pair of states has one such lead. If the
//! moves of every pair match one for one, the two are equivalent, deterministic or not. Where they do
//! not, the walk proposes input words, of which one shows a difference if both are deterministic.

use std::collections::VecDeque;

use automata_core::raw::NONE;
use foldhash::HashMap;

use super::sums::NO_PATH;
use super::{Potentials, Weighted};
use crate::Error;
use crate::nfa::budget::Budget;

/// Weights of 32 bits are off by about this part of their size, after a few sums.
pub(crate) const ROUNDING: f64 = 1e-6;

/// With its entry in the hash table, and room to grow.
const BYTES_PER_PAIR: usize = 160;

/// The input of the move by which a word ends.
const END: u32 = NONE;

pub(crate) enum Outcome {
    Equivalent,
    /// Input words, as the numbers of their letters' names.
    Suspects(Vec<Vec<u32>>),
}

/// A step, together with those after it that read nothing and leave no choice.
struct Move {
    input: u32,
    outputs: Vec<u32>,
    /// Once pushed.
    weight: f64,
    /// `NONE` after the end.
    target: u32,
}

struct Side<'a> {
    automaton: &'a Weighted,
    potentials: Potentials,
}

impl Side<'_> {
    fn completed(&self, mut next: Move) -> Move {
        let Weighted { steps, finals, .. } = self.automaton;
        while let [step] = steps.get(next.target)
            && step.pair.input == 0
            && finals[next.target as usize] == NO_PATH
        {
            next.outputs.extend(Some(step.pair.output).filter(|&output| output != 0));
            (next.weight, next.target) =
                (next.weight + self.potentials.pushed(next.target, step), step.target);
        }
        next
    }

    fn ending(&self, state: u32) -> f64 {
        self.automaton.finals[state as usize] - self.potentials.0[state as usize]
    }

    /// A state's moves by input. A way to end that only writes is one with the input `END`.
    fn moves(&self, state: u32) -> Vec<Move> {
        let steps = self.automaton.steps.get(state).iter().map(|step| {
            let outputs = Vec::from_iter(Some(step.pair.output).filter(|&output| output != 0));
            let next = self.completed(Move {
                input: step.pair.input,
                outputs,
                weight: self.potentials.pushed(state, step),
                target: step.target,
            });
            match next.input == 0 && self.automaton.steps.get(next.target).is_empty() {
                true => Move {
                    input: END,
                    weight: next.weight + self.ending(next.target),
                    target: NONE,
                    ..next
                },
                false => next,
            }
        });
        let end =
            Move { input: END, outputs: Vec::new(), weight: self.ending(state), target: NONE };
        let mut moves: Vec<Move> =
            steps.chain(Some(end).filter(|end| end.weight != NO_PATH)).collect();
        moves.sort_by(|x, y| {
            (x.input, &x.outputs).cmp(&(y.input, &y.outputs)).then(x.weight.total_cmp(&y.weight))
        });
        moves
    }

    /// The inputs of a short way to the end, among those that weigh next to nothing once pushed.
    fn best_way(&self, state: u32, slack: f64) -> Vec<u32> {
        let (mut ways, mut waiting) =
            (HashMap::from_iter([(state, (NONE, 0))]), VecDeque::from([state]));
        while let Some(mut reached) = waiting.pop_front().filter(|&state| state != NONE) {
            if self.ending(reached).abs() <= slack {
                let mut word = Vec::new();
                while let (before, input) = ways[&reached]
                    && before != NONE
                {
                    word.push(input);
                    reached = before;
                }
                word.reverse();
                return word;
            }
            for step in self
                .automaton
                .steps
                .get(reached)
                .iter()
                .filter(|step| self.potentials.pushed(reached, step).abs() <= slack)
            {
                ways.entry(step.target).or_insert_with(|| {
                    waiting.push_back(step.target);
                    (reached, step.pair.input)
                });
            }
        }
        Vec::new()
    }
}

/// What each side has written that the other has not. At most one is not empty.
type Lead = [Vec<u32>; 2];

/// The lead after two moves, unless what they have written differs.
fn advanced(lead: &Lead, moves: [&Move; 2]) -> Option<Lead> {
    let [mut left, mut right] = [0, 1].map(|side| [&lead[side][..], &moves[side].outputs].concat());
    let shared = left.len().min(right.len());
    (left[..shared] == right[..shared]).then(|| [left.split_off(shared), right.split_off(shared)])
}

struct Visit {
    states: [u32; 2],
    lead: Lead,
    parent: usize,
    input: u32,
}

struct Walk<'a> {
    sides: [Side<'a>; 2],
    visits: Vec<Visit>,
}

pub(crate) fn walk(
    automata: [&Weighted; 2],
    delta: f64,
    budget: &Budget<'_>,
) -> Result<Outcome, Error> {
    let [left, right] = Potentials::of(automata);
    let sides = [
        Side { automaton: automata[0], potentials: left },
        Side { automaton: automata[1], potentials: right },
    ];
    let starts = sides.each_ref().map(|side| {
        side.completed(Move {
            input: 0,
            outputs: Vec::new(),
            weight: side.potentials.0[0],
            target: 0,
        })
    });
    let mut walk = Walk { sides, visits: Vec::new() };
    let are_close = |[x, y]: [&Move; 2], size: f64| {
        (x.weight - y.weight).abs() <= delta + ROUNDING * (size + x.weight.abs())
    };
    let (states, first) = (
        starts.each_ref().map(|start| start.target),
        advanced(&Lead::default(), starts.each_ref()),
    );
    let Some(lead) = first.filter(|_| are_close(starts.each_ref(), 0.0)) else {
        return Ok(Outcome::Suspects(walk.endings(Vec::new(), states)));
    };
    walk.visits.push(Visit { states, lead, parent: 0, input: 0 });
    let (mut known, mut parent, mut lead_bytes) = (HashMap::from_iter([(states, 0)]), 0, 0);
    while let Some(states) = walk.visits.get(parent).map(|visit| visit.states) {
        let moves = [0, 1].map(|side| walk.sides[side].moves(states[side]));
        let size = walk.sides[0].potentials.0[states[0] as usize].abs();
        for index in 0..moves[0].len().max(moves[1].len()) {
            let both = moves.each_ref().map(|moves| moves.get(index));
            let matched = both[0]
                .zip(both[1])
                .map(<[_; 2]>::from)
                .filter(|[x, y]| x.input == y.input && are_close([x, y], size));
            let lead = matched.and_then(|both| advanced(&walk.visits[parent].lead, both));
            let (Some([left, right]), Some(lead)) = (matched, lead) else {
                return Ok(walk.suspects(parent, both, None));
            };
            if left.input == END && lead == Lead::default() {
                continue;
            }
            let states = [left.target, right.target];
            match *known.entry(states).or_insert(walk.visits.len()) {
                _ if left.input == END => return Ok(walk.suspects(parent, both, None)),
                earlier if earlier == walk.visits.len() => {
                    lead_bytes += 4 * (lead[0].len() + lead[1].len());
                    walk.visits.push(Visit { states, lead, parent, input: left.input });
                }
                earlier if walk.visits[earlier].lead != lead => {
                    return Ok(walk.suspects(parent, both, Some(earlier)));
                }
                _ => {}
            }
        }
        parent += 1;
        budget.check(BYTES_PER_PAIR * walk.visits.len() + lead_bytes)?;
    }
    Ok(Outcome::Equivalent)
}

impl Walk<'_> {
    fn word(&self, mut visit: usize) -> Vec<u32> {
        let mut word = Vec::new();
        while visit != 0 {
            word.push(self.visits[visit].input);
            visit = self.visits[visit].parent;
        }
        word.reverse();
        word
    }

    /// A word, followed by each side's best way from its state.
    fn endings(&self, word: Vec<u32>, states: [u32; 2]) -> Vec<Vec<u32>> {
        const SLACK: f64 = 1e-5;
        let ways = self.sides.iter().zip(states).map(|(side, state)| side.best_way(state, SLACK));
        ways.map(|way| {
            word.iter().copied().chain(way).filter(|&input| input != 0 && input != END).collect()
        })
        .collect()
    }

    /// Words that take the moves that do not match, that take others, or that reach their targets as an `earlier` one did.
    fn suspects(&self, visit: usize, moves: [Option<&Move>; 2], earlier: Option<usize>) -> Outcome {
        let (word, mut words) = (self.word(visit), Vec::new());
        for input in moves.into_iter().flatten().map(|next| next.input) {
            let target = |next: Option<&Move>| {
                next.filter(|next| next.input == input).map_or(NONE, |next| next.target)
            };
            words.extend(self.endings([&word[..], &[input]].concat(), moves.map(target)));
        }
        for visit in [visit].into_iter().chain(earlier) {
            words.extend(self.endings(self.word(visit), self.visits[visit].states));
        }
        words.sort_by(|x, y| (x.len(), x).cmp(&(y.len(), y)));
        words.dedup();
        Outcome::Suspects(words)
    }
}
