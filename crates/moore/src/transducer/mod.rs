//! Automata whose weights are numbers that can be added and moved (Mohri, "Weighted automata
//! algorithms", 2009). A pair of labels counts as one letter, except in `sequential`.

mod carry;
mod determinize;
pub(crate) mod flags;
pub(crate) mod lattice;
mod merge;
mod potentials;
pub(crate) mod relation;
mod sequential;
mod strings;
pub(crate) mod sums;
pub(crate) mod walk;
pub(crate) mod wildcards;

use automata_core::message;
use automata_core::raw::{self, NONE};

pub(crate) use self::determinize::{Failure, Grouping, Patience, Request};
pub(crate) use self::merge::{Merged, Precision};
pub(crate) use self::potentials::Potentials;
pub(crate) use self::sequential::Delayed;
use self::sums::{NO_PATH, plus};
use crate::collections::lists::Lists;
use crate::collections::search::Search;
use crate::format::parts::{Label, NameId, Rebuilder, Seam, Weight};
use crate::format::{Document, Semiring, Setting};
use crate::nfa::graph::{Edge, Graph};
use crate::nfa::shrink::useful_states;
use crate::{Error, ErrorKind};

/// Weights this close are equal, unless a [`Minimizer`](crate::Minimizer) is told otherwise.
pub const DEFAULT_DELTA: f64 = 1.0 / 1024.0;

/// Without pushing, only weights this close are equal: they differ by the rounding of their sums.
pub(crate) const EXACT: f64 = 1e-9;

/// Passes over the states from last to first, before a search takes over. So many cost what it does.
const MOST_SWEEPS: usize = if cfg!(test) { 2 } else { 16 };

#[derive(Clone, Copy, Debug)]
pub(crate) struct WeightOptions {
    pub(crate) push: bool,
    pub(crate) sequential: bool,
    pub(crate) delta: f64,
    pub(crate) keep_epsilon: bool,
}

impl WeightOptions {
    /// The tolerance, unless it is no positive number.
    pub(crate) fn checked_delta(self) -> Result<f64, Error> {
        if self.delta > 0.0 && self.delta.is_finite() {
            return Ok(self.delta.max(EXACT));
        }
        let cause =
            message!(Setting::Delta, format!(" must be a positive number, not {}", self.delta));
        Err(Error::new(ErrorKind::Invalid, cause))
    }

    pub(crate) fn precision(self, document: &Document) -> Result<Precision, Error> {
        let is_single = document.conventions().has_single_weights;
        let rounding = if is_single { f32::EPSILON.into() } else { 16.0 * f64::EPSILON };
        Ok(Precision { delta: self.checked_delta()?, rounding })
    }
}

impl Default for WeightOptions {
    fn default() -> Self {
        Self { push: false, sequential: false, delta: DEFAULT_DELTA, keep_epsilon: false }
    }
}

/// What a transition reads and writes, as the numbers of names. 0 is the empty word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct LabelPair {
    pub(crate) input: u32,
    pub(crate) output: u32,
}

impl LabelPair {
    const EPSILON: Self = Self { input: 0, output: 0 };
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Step {
    pub(crate) pair: LabelPair,
    pub(crate) weight: f64,
    pub(crate) target: u32,
}

/// It starts in state 0, and unless it accepts nothing, every state is on an accepting path.
#[derive(Clone, Debug)]
pub(crate) struct Weighted {
    pub(crate) semiring: Semiring,
    /// A state's steps with the same pair are side by side, and all states have their pairs in one order.
    pub(crate) steps: Lists<Step>,
    /// `NO_PATH` for a state that is not final.
    pub(crate) finals: Vec<f64>,
}

pub(crate) fn divergence() -> Error {
    let cause = "the sum of the weights diverges: a cycle that reads nothing makes it ever \
                 smaller, or a weight is -Infinity";
    Error::new(ErrorKind::Unsupported, cause)
}

pub(crate) fn overflow() -> Error {
    Error::new(ErrorKind::Limit, "a sum of weights is past the largest number")
}

impl Weighted {
    pub(crate) fn of(document: &Document, semiring: Semiring) -> Result<Self, Error> {
        /// States whose labels are fetched at once: few enough that their steps stay in cache.
        const BATCH: usize = 256;
        let machine = document.machine();
        let alphabet = document.letters();
        let final_weight = |state: u32| {
            let weights = document.final_weights(machine.output(state.into()));
            weights.iter().fold(NO_PATH, |sum, weight| plus(semiring, sum, weight.value()))
        };
        let step = |letter: u32, target: u32| {
            let Label { input, output, weight } = alphabet.label(letter);
            Step {
                pair: LabelPair { input: input.0, output: output.0 },
                weight: weight.value(),
                target,
            }
        };
        let mut all = Self::empty(semiring);
        all.steps.items = raw::with_capacity(machine.transition_count());
        // Labels are fetched in a loop of their own, so that their cache misses overlap.
        let mut arcs = Vec::new();
        let mut ends = Vec::new();
        let mut steps = Vec::new();
        while all.state_count() < machine.state_count() {
            for state in (all.state_count()..machine.state_count()).take(BATCH) {
                arcs.extend(document.moves(state as u32).map(|arc| (arc.letter, arc.target)));
                ends.push(arcs.len());
            }
            steps.clear();
            steps.extend(arcs.drain(..).map(|(letter, target)| step(letter, target)));
            let mut start = 0;
            for end in ends.drain(..) {
                let own = steps[std::mem::replace(&mut start, end)..end].iter().copied();
                all.add_state(
                    final_weight(all.state_count() as u32),
                    own.filter(|step| step.weight != NO_PATH),
                );
            }
        }
        let start = match machine.initial_states()[..] {
            [start] => start.get(),
            ref several => {
                all.add_state(
                    NO_PATH,
                    several.iter().map(|start| Step { target: start.get(), ..Step::default() }),
                );
                all.finals.len() as u32 - 1
            }
        };
        let this = all.trimmed(start);
        let mut weights =
            this.steps.items.iter().map(|step| step.weight).chain(this.finals.iter().copied());
        if weights.any(|weight| weight == f64::NEG_INFINITY) { Err(divergence()) } else { Ok(this) }
    }

    #[inline]
    fn add_state(&mut self, final_weight: f64, steps: impl Iterator<Item = Step>) {
        let first = self.steps.items.len();
        self.steps.items.extend(steps);
        let own = &mut self.steps.items[first..];
        // A document has the plain empty word last, and apart from the weighted ones.
        if own.len() > 1 && own.iter().any(|step| step.pair == LabelPair::EPSILON) {
            own.sort_by_key(|step| step.pair == LabelPair::EPSILON);
        }
        self.steps.end_list();
        self.finals.push(final_weight);
    }

    fn empty(semiring: Semiring) -> Self {
        Self { semiring, steps: Lists::default(), finals: Vec::new() }
    }

    /// Whether a few sweeps show that every state is on an accepting path from state 0. They do where
    /// states are numbered as a search met them, and cost far less than a search of our own.
    fn is_plainly_trim(&self) -> bool {
        let mut marks = vec![false; self.state_count()];
        marks[0] = true;
        let is_accessible = self.steps.iter().enumerate().all(|(state, steps)| {
            let is_reached = marks[state];
            for step in steps.iter() {
                marks[step.target as usize] = true;
            }
            is_reached
        });
        marks.fill(false);
        let mut open: Vec<u32> = (0..self.state_count() as u32).rev().collect();
        is_accessible
            && (0..MOST_SWEEPS).any(|_| {
                open.retain(|&state| {
                    let can_end = self.finals[state as usize] != NO_PATH
                        || self.steps.get(state).iter().any(|step| marks[step.target as usize]);
                    marks[state as usize] = can_end;
                    !can_end
                });
                open.is_empty()
            })
    }

    fn trimmed(self, start: u32) -> Self {
        if start == 0 && self.is_plainly_trim() {
            return self;
        }
        let mut moves = Lists::default();
        for steps in self.steps.iter() {
            moves.items.extend(
                steps.iter().map(|step| crate::nfa::graph::Move { letter: 0, target: step.target }),
            );
            moves.end_list();
        }
        let outputs = self.finals.iter().map(|&weight| u32::from(weight != NO_PATH)).collect();
        let numbers = useful_states(&Graph::of_moves(1, moves, vec![start], outputs));
        if start == 0 && !numbers.contains(&NONE) {
            return self;
        }
        let mut order: Vec<u32> =
            (0..numbers.len() as u32).filter(|&state| numbers[state as usize] != NONE).collect();
        order.sort_unstable_by_key(|&state| numbers[state as usize]);
        let mut kept = Self::empty(self.semiring);
        for state in order {
            let steps = self
                .steps
                .get(state)
                .iter()
                .map(|step| Step { target: numbers[step.target as usize], ..*step });
            kept.add_state(self.finals[state as usize], steps.filter(|step| step.target != NONE));
        }
        if kept.finals.is_empty() {
            kept.add_state(NO_PATH, [].into_iter());
        }
        kept
    }

    pub(crate) fn state_count(&self) -> usize {
        self.finals.len()
    }

    /// States and steps together.
    pub(crate) fn size(&self) -> usize {
        self.state_count() + self.steps.items.len()
    }

    /// Whether no state has two steps with one pair, where the empty word counts as one.
    pub(crate) fn has_distinct_steps(&self) -> bool {
        self.steps.iter().all(|steps| steps.windows(2).all(|two| two[0].pair != two[1].pair))
    }

    pub(crate) fn is_deterministic(&self) -> bool {
        self.has_distinct_steps()
            && self.steps.items.iter().all(|step| step.pair != LabelPair::EPSILON)
    }

    /// The inputs of a shortest way from a state to an end, among the steps and ends that are allowed.
    pub(crate) fn way_to_end(
        &self,
        start: u32,
        may_take: impl Fn(u32, &Step) -> bool,
        may_end: impl Fn(u32) -> bool,
    ) -> Vec<u32> {
        let mut search = Search::new([start]);
        while let Some(state) = search.visit() {
            if self.finals[state as usize] != NO_PATH && may_end(state) {
                let mut word = search.labels_to(search.current());
                word.retain(|&input| input != 0);
                return word;
            }
            for step in self.steps.get(state).iter().filter(|step| may_take(state, step)) {
                search.reach(step.target, step.pair.input);
            }
        }
        Vec::new()
    }

    /// The acceptor of its input words, over the numbers of their names.
    pub(crate) fn domain(&self, names: usize, is_silent: impl Fn(u32) -> bool) -> Graph {
        let outputs = self.finals.iter().map(|&weight| u32::from(weight != NO_PATH)).collect();
        Graph::new(names, vec![0], outputs, || {
            (0..).zip(self.steps.iter()).flat_map(|(source, steps)| {
                let letter =
                    |input: u32| if is_silent(input) { crate::nfa::graph::SILENT } else { input };
                steps.iter().map(move |step| Edge {
                    source,
                    letter: letter(step.pair.input),
                    target: step.target,
                })
            })
        })
    }

    /// With the names of the document that it came from.
    pub(crate) fn into_document(self, source: &Document) -> Result<Document, Error> {
        /// Sums of decimal weights are rounded to this many parts of 1, so that 0.1 and 0.2 make 0.3.
        const PARTS: f64 = 1e9;
        let is_single = source.conventions().has_single_weights;
        let weight = |value: f64| match (is_single, (value * PARTS).round() / PARTS) {
            (true, rounded) if rounded != 0.0 => Weight::single(value as f32),
            (_, rounded) => Weight::new(if rounded.is_finite() { rounded } else { value }),
        };
        let mut weights = self
            .steps
            .items
            .iter()
            .map(|step| step.weight)
            .chain(self.finals.iter().copied().filter(|&x| x != NO_PATH));
        if weights.any(|value| !value.is_finite() || is_single && !(value as f32).is_finite()) {
            return Err(overflow());
        }
        let mut result = Rebuilder::new(source, self.steps.items.len());
        if source.letters().has_wildcard() {
            // A name that no step has any more must stay, or the wildcard would match it.
            let sides =
                self.steps.items.iter().flat_map(|step| [step.pair.input, step.pair.output]);
            let on_steps: foldhash::HashSet<u32> = sides.collect();
            let is_lost =
                |name: &NameId| !source.letters().is_wild(*name) && !on_steps.contains(&name.0);
            for name in source.letters().used_names().into_iter().filter(is_lost) {
                result.letter(Label::plain(name));
            }
        }
        for (steps, &last) in self.steps.iter().zip(&self.finals) {
            let label = |step: &Step| Label {
                input: NameId(step.pair.input),
                output: NameId(step.pair.output),
                weight: weight(step.weight),
            };
            let last = (last != NO_PATH).then(|| weight(last));
            result.state(last.as_slice(), steps.iter().map(|step| (label(step), step.target)));
        }
        Ok(result.finish()?)
    }
}
