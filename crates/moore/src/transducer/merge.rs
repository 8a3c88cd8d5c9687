//! Minimizing with weights as letters, after pushing them or without.

use automata_core::Automaton;
use automata_core::raw::{self, Labels, Rows, SparseIndex};

use super::sums::plus;
use super::{Potentials, Step, Weighted};
use crate::collections::intern::{Hasher, Interner};
use crate::context::Context;
use crate::format::Semiring;
use crate::{Algorithm, Error, Form, Rounds, dfa};

/// A result, and how the engine found it.
pub(crate) struct Merged {
    pub(crate) automaton: Weighted,
    pub(crate) algorithm: Algorithm,
    pub(crate) iterations: Option<usize>,
    /// Whether pushing was asked for, and left out.
    pub(crate) would_lose_digits: bool,
    /// For each state that merging left, one of the states that it stands for.
    pub(super) leaders: Vec<u32>,
}

#[derive(Clone, Copy)]
pub(crate) struct Precision {
    /// Weights this close are equal.
    pub(crate) delta: f64,
    /// The part of its size by which a weight may move when it is stored.
    pub(crate) rounding: f64,
}

/// The weights that round to one multiple of a step.
#[derive(Clone, Copy, PartialEq)]
enum Bin {
    Multiple(i64),
    /// The bits of a weight so large that no other is within a step of it.
    Alone(u64),
}

impl Bin {
    #[inline]
    fn of(weight: f64, step: f64) -> Self {
        const WHOLE: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
        match weight / step {
            steps if steps.abs() < WHOLE => Self::Multiple((steps + 0.5f64.copysign(steps)) as i64),
            _ => Self::Alone(weight.to_bits()),
        }
    }

    #[inline]
    fn bits(self) -> u64 {
        match self {
            Self::Multiple(steps) => steps as u64,
            Self::Alone(bits) => bits,
        }
    }
}

/// One weight for some of the same bin: within half a step of each, and exact if they are all one.
#[inline]
fn common_weight(first: f64, others: impl Iterator<Item = f64>, step: f64) -> f64 {
    let (least, most) = others.fold((first, first), |(least, most), x| (least.min(x), most.max(x)));
    if 2.0 * first.abs() < step { 0.0 } else { least.midpoint(most) }
}

impl Weighted {
    /// Pushes the weights, and merges the states that are then alike within `delta`.
    pub(crate) fn pushed(
        mut self,
        precision: Precision,
        context: &mut Context<'_>,
    ) -> Result<Merged, Error> {
        let delta = precision.delta;
        let [potentials] = Potentials::of([&self]);
        if self.would_lose_digits(&potentials, precision) {
            return Ok(Merged { would_lose_digits: true, ..self.merged(delta, context)? });
        }
        let totals = (self.semiring == Semiring::Log).then(|| Potentials::totals(&self));
        self.shift(&potentials);
        let mut merged = self.merged(delta, context)?;
        // The start gets its weight back: on its way out, and less that on any way in.
        let mut back = vec![0.0; merged.automaton.state_count()];
        // Least weights are exact, and so find the states that merge. In the log semiring the result is
        // then pushed by the sums over all paths, which makes each state's weights add up to 1.
        if let Some(totals) = totals {
            for (shift, &leader) in back.iter_mut().zip(&merged.leaders) {
                *shift = totals.0[leader as usize] - potentials.0[leader as usize];
            }
        }
        back[0] = -potentials.0[0];
        merged.automaton.shift(&Potentials(back));
        Ok(merged)
    }

    /// Whether some word's small weights would be lost in a huge one, which is added and taken away again.
    fn would_lose_digits(
        &self,
        potentials: &Potentials,
        Precision { delta, rounding }: Precision,
    ) -> bool {
        /// A word may carry this many times its own weights, which costs it four bits.
        const HARMLESS: f64 = 16.0;
        let small = delta / rounding / 4.0;
        potentials.largest() > small
            && potentials
                .0
                .iter()
                .zip(self.least_sizes())
                .any(|(potential, size)| potential.abs() > small + HARMLESS * size)
    }

    /// Merges the states whose steps are alike one for one, which keeps every path. So it is right
    /// in any semiring, even if the automaton is not deterministic.
    pub(crate) fn merged(mut self, delta: f64, context: &mut Context<'_>) -> Result<Merged, Error> {
        if !self.has_distinct_steps() {
            self = self.with_parallel_steps_added();
        }
        let minimized = dfa::minimize(context, &self.skeleton(delta), Form::Trim)?;
        let minimal = minimized.automaton().structure();
        let mut result = Self::empty(self.semiring);
        let images: Vec<_> =
            (0..self.state_count() as u32).map(|q| minimized.state_of(q.into())).collect();
        let (starts, members) = raw::bucket(minimal.state_count(), || {
            images.iter().zip(0..).filter_map(|(image, state)| Some((image.as_ref()?.get(), state)))
        });
        // Rows are copied in a loop of their own, so that their cache misses overlap.
        result.steps.items = raw::with_capacity(minimal.transition_count());
        let leaders: Vec<u32> =
            starts[..minimal.state_count()].iter().map(|&start| members[start as usize]).collect();
        for (row, last) in Vec::from_iter(
            leaders.iter().map(|&first| (self.steps.get(first), self.finals[first as usize])),
        ) {
            result.steps.items.extend(row.iter().copied());
            result.steps.end_list();
            result.finals.push(last);
        }
        for (state, ends) in (0..).zip(starts.windows(2)) {
            let others = members[ends[0] as usize + 1..ends[1] as usize].iter();
            let targets = raw::rows(minimal).row(state as usize);
            for (step, (place, target)) in result.steps.get_mut(state).iter_mut().zip(targets) {
                let weights =
                    others.clone().map(|&other| self.steps.get(other)[place as usize].weight);
                step.weight = common_weight(step.weight, weights, delta);
                step.target = target;
            }
            let last = &mut result.finals[state as usize];
            *last = common_weight(*last, others.map(|&other| self.finals[other as usize]), delta);
        }
        let algorithm = minimized.algorithm();
        let iterations = minimized.rounds().map(Rounds::iterations);
        Ok(Merged { automaton: result, algorithm, iterations, would_lose_digits: false, leaders })
    }

    /// What the engines minimize. States that can merge have the same pairs and bins in the same order,
    /// so those are a state's output, and a step's letter is its place in its row.
    fn skeleton(&self, delta: f64) -> Automaton {
        let last = |state: u32| Bin::of(self.finals[state as usize], delta);
        let row = |state: u32| {
            self.steps
                .get(state)
                .iter()
                .map(move |step: &Step| (step.pair, Bin::of(step.weight, delta)))
        };
        let mut tokens = raw::with_capacity(self.state_count());
        tokens.extend((0..self.state_count() as u32).map(|state| {
            let first = Hasher::new(1).add_wide(last(state).bits());
            let all = row(state).fold(first, |hasher, (pair, bin)| {
                hasher.add_pair((pair.input, pair.output)).add_wide(bin.bits())
            });
            all.add(0).finish()
        }));
        let mut seen = Interner::with_capacity(tokens.len() / 2);
        for (state, token) in (0..).zip(&mut tokens) {
            let same = |other| last(other) == last(state) && row(other).eq(row(state));
            *token = 1 + seen.intern(*token, state, same);
        }
        drop(seen);
        let [mut letters, mut targets] =
            [(); 2].map(|()| raw::with_capacity(self.steps.items.len()));
        targets.extend(self.steps.items.iter().map(|step| step.target));
        let mut starts = raw::with_capacity(self.state_count() + 1);
        let mut widest = 0;
        starts.push(0);
        for steps in self.steps.iter() {
            letters.extend(0..steps.len() as u32);
            starts.push(letters.len() as u32);
            widest = widest.max(steps.len());
        }
        let rows = Rows::from_sparse(widest, SparseIndex { starts, letters }, targets);
        raw::automaton(raw::structure(rows), Labels::tokens(tokens))
    }

    /// With one step for each pair and target. Those of one pair go by weight.
    fn with_parallel_steps_added(&self) -> Self {
        let mut result = Self::empty(self.semiring);
        for (steps, &last) in self.steps.iter().zip(&self.finals) {
            let mut steps = steps.to_vec();
            steps.sort_by_key(|step| (step.pair, step.target));
            steps.dedup_by(|next, kept| {
                let is_parallel = (next.pair, next.target) == (kept.pair, kept.target);
                kept.weight = if is_parallel {
                    plus(self.semiring, kept.weight, next.weight)
                } else {
                    kept.weight
                };
                is_parallel
            });
            steps.sort_by(|x, y| x.pair.cmp(&y.pair).then(x.weight.total_cmp(&y.weight)));
            result.add_state(last, steps.into_iter());
        }
        result
    }
}
