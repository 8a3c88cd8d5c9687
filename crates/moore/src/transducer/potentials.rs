//! Pushing weights towards the start.
//!
//! In a deterministic automaton a word has one path, so the least weight from a state depends only on
//! what the state does with each word. Taking that out makes states equal that differed by a constant,
//! in either semiring.

use super::sums::{DIVERGES, Link, NO_PATH, path_sums, plus};
use super::{MOST_SWEEPS, Step, Weighted};
use crate::collections::lists::Lists;
use crate::format::Semiring;

/// A weight for each state.
pub(crate) struct Potentials(pub(super) Vec<f64>);

impl Potentials {
    /// By one rule for all the automata: the least weight of a path to the end. If negative cycles
    /// leave none, only the paths that read least count, and if they read nothing, the shortest.
    pub(crate) fn of<const N: usize>(automata: [&Weighted; N]) -> [Self; N] {
        let converge = |all: &[Self; N]| all.iter().all(|own| !own.0.contains(&DIVERGES));
        let least = automata.map(|automaton| Self::least(automaton, |_, step| step.weight));
        if converge(&least) {
            return least;
        }
        let reading_least = automata.map(|automaton| Self::of_shortest(automaton, 0.0));
        if converge(&reading_least) {
            return reading_least;
        }
        automata.map(|automaton| Self::of_shortest(automaton, 1.0))
    }

    /// In the log semiring, the sum over all paths from each state to the end. If those sums do not
    /// settle soon, all are 0, which leaves the weights where they are.
    pub(super) fn totals(automaton: &Weighted) -> Self {
        /// The sums have settled once no sweep moves one by more than this.
        const SETTLED: f64 = 1e-6;
        /// The sweeps may visit about this many steps in all, and may always be this many.
        const MOST_STEPS: usize = 2_000_000;
        const FEWEST_SWEEPS: usize = 32;
        /// Larger sums would cost the weights their last digits.
        const LARGEST: f64 = 1e3;
        // The sums start at those of a stochastic automaton, which then takes one sweep.
        let mut sums = vec![0.0; automaton.state_count()];
        for _ in 0..FEWEST_SWEEPS.max(MOST_STEPS / automaton.size()) {
            let mut largest_change: f64 = 0.0;
            let mut largest_sum: f64 = 0.0;
            for state in (0..automaton.state_count()).rev() {
                let add = |sum, step: &Step| {
                    plus(Semiring::Log, sum, step.weight + sums[step.target as usize])
                };
                let sum =
                    automaton.steps.get(state as u32).iter().fold(automaton.finals[state], add);
                largest_change = largest_change.max((sum - sums[state]).abs());
                largest_sum = largest_sum.max(sum.abs());
                sums[state] = sum;
            }
            if largest_sum > LARGEST {
                break;
            }
            if largest_change <= SETTLED {
                return Self(sums);
            }
        }
        Self(vec![0.0; automaton.state_count()])
    }

    /// The largest of them, without its sign.
    pub(super) fn largest(&self) -> f64 {
        self.0.iter().fold(0.0, |most: f64, potential| most.max(potential.abs()))
    }

    fn least(automaton: &Weighted, weight: impl Fn(u32, &Step) -> f64) -> Self {
        let mut sums = automaton.least_sums(automaton.finals.clone(), weight);
        // Only the state of the empty language has no path.
        sums[0] = if sums[0] == NO_PATH { 0.0 } else { sums[0] };
        Self(sums)
    }

    /// A step has the length 1, or `silent` if it reads nothing.
    fn of_shortest(automaton: &Weighted, silent: f64) -> Self {
        let length = |step: &Step| if step.pair.input == 0 { silent } else { 1.0 };
        let ends =
            automaton.finals.iter().map(|&weight| if weight == NO_PATH { NO_PATH } else { 0.0 });
        let left = automaton.least_sums(ends.collect(), |_, step| length(step));
        Self::least(automaton, |source, step| {
            let is_direct = left[source as usize] == length(step) + left[step.target as usize];
            if is_direct { step.weight } else { NO_PATH }
        })
    }

    /// What a step from a state weighs once it is pushed.
    #[inline]
    pub(super) fn pushed(&self, source: u32, step: &Step) -> f64 {
        step.weight + self.0[step.target as usize] - self.0[source as usize]
    }
}

impl Weighted {
    /// For each state, the least sum of the weights' sizes on a way to the end. Every word from there has that much to round.
    pub(super) fn least_sizes(&self) -> Vec<f64> {
        self.least_sums(self.finals.iter().map(|last| last.abs()).collect(), |_, step| {
            step.weight.abs()
        })
    }

    /// For each state, the least sum along a path and then in `ends`.
    fn least_sums(&self, mut ends: Vec<f64>, weight: impl Fn(u32, &Step) -> f64) -> Vec<f64> {
        let weight = &weight;
        let mut sums = ends.clone();
        let mut sweep = || {
            (0..self.state_count() as u32).rev().fold(false, |has_changed, state| {
                let before = sums[state as usize];
                let ways = self
                    .steps
                    .get(state)
                    .iter()
                    .map(|step| weight(state, step) + sums[step.target as usize]);
                sums[state as usize] =
                    ways.fold(before, |least, way| if way < least { way } else { least });
                has_changed | (sums[state as usize] < before)
            })
        };
        if (0..MOST_SWEEPS).any(|_| !sweep()) {
            return sums;
        }
        let sources = Lists::grouped(self.state_count(), || {
            (0..).zip(self.steps.iter()).flat_map(|(source, steps)| {
                let link = move |step: &Step| {
                    (step.target, Link { weight: weight(source, step), target: source })
                };
                steps.iter().map(link).filter(|(_, link)| link.weight != NO_PATH)
            })
        });
        path_sums(Semiring::Tropical, &sources, &mut ends);
        ends
    }

    /// Takes each state's potential out of it. Every word loses the start's.
    pub(super) fn shift(&mut self, potentials: &Potentials) {
        for state in 0..self.state_count() as u32 {
            for step in self.steps.get_mut(state).iter_mut() {
                step.weight = potentials.pushed(state, step);
            }
            self.finals[state as usize] -= potentials.0[state as usize];
        }
    }
}
