//! Rounds that renumber nothing.
//!
//! A state's *fingerprint* at depth d is a 64-bit hash of its behaviour to that depth, so a round is a
//! gather and a mix. Equal behaviours have equal fingerprints: a collision can only merge too much. The
//! exact rounds that follow repair the classes, and [`proof`](super::proof) checks the count.

mod bulk;
mod round;

use std::mem::swap;

use automata_core::raw::{self, Rows};

use self::bulk::Bulk;
pub(crate) use self::round::weight;
use super::census::{Census, WHOLE, are_many, find_split};
use super::proof::StatePair;
use super::row_deltas::RowDeltas;
use crate::ablation::Part;
use crate::collections::intern::scramble;
use crate::refine::problem::Problem;
use crate::work::threads::Threads;

/// While classes are few, they must double within this many rounds. On a grid they do not.
const ROUNDS_TO_DOUBLE: usize = 2;

/// Once they are many, this many rounds may pass: about what a worklist costs to set up.
const ROUNDS_TO_FINISH: usize = 12;

/// How the rounds on fingerprints ended.
pub(super) enum Outcome {
    /// The first round seemed to split nothing.
    Idle,
    /// Classes are few and split slowly, which is work for the worklist.
    Slow,
    /// The fingerprints stand after this many rounds, the last of which told `last_split` apart.
    Advanced { rounds: usize, last_split: StatePair },
}

#[derive(Clone, Debug, Default)]
pub(super) struct Fingerprints {
    current: Vec<u64>,
    next: Vec<u64>,
    census: Census,
    /// How many rounds the last run began.
    pub(super) passes: usize,
}

impl Fingerprints {
    /// Runs rounds while they pay, from exact labels. An implicit sink's label must be 0.
    pub(super) fn run(
        &mut self,
        problem: &Problem<'_>,
        row_deltas: Option<&RowDeltas>,
        labels: &[u32],
        threads: Threads,
    ) -> Outcome {
        let states = labels.len();
        self.passes = 0;
        let weights = round::weights(&problem.rows);
        let bulk_label = if Part::Bulk.is_on() { Bulk::label(problem, labels) } else { None };
        if bulk_label.is_none() && seems_stable(&problem.rows, labels) {
            return Outcome::Idle;
        }
        let mut bulk = self.start(labels, bulk_label, threads);
        let mut outcome = Outcome::Idle;
        let mut classes = 0;
        let mut doubled_at = 0;
        let mut doubled_to = 0;
        for rounds in 1.. {
            self.passes = rounds;
            let rows = &*problem.rows;
            let all = &mut self.current[..states];
            let split = bulk.as_mut().and_then(|bulk| bulk.round(rows, all, threads));
            let (last_split, estimate) = if let Some((split, bulk)) = split.zip(bulk.as_ref()) {
                (split, self.census.take(&bulk.fingerprints, classes, WHOLE))
            } else {
                bulk = None;
                let old = &*all;
                let new = raw::scratch(&mut self.next, states);
                if let Some(row_deltas) = row_deltas {
                    row_deltas.weigh(rows, &weights, old, new);
                    for (sum, &own) in new.iter_mut().zip(old) {
                        *sum = scramble(sum.wrapping_add(own));
                    }
                } else {
                    threads
                        .fill(new, |first, chunk| round::deepen(rows, &weights, old, first, chunk));
                }
                let Some(split) = find_split(old, new, WHOLE) else { break };
                swap(&mut self.current, &mut self.next);
                (split, self.census.take(&self.current[..states], classes, WHOLE))
            };
            outcome = Outcome::Advanced { rounds, last_split };
            // The estimate is good to a few percent.
            let has_stalled = 16 * estimate.classes <= 17 * classes;
            classes = estimate.classes;
            // From here on, visiting only the states that share a class is cheaper.
            if 5 * estimate.alone >= 4 * states {
                break;
            }
            if classes >= 2 * doubled_to {
                doubled_at = rounds;
                doubled_to = classes;
            } else if has_stalled && (bulk.is_none() || are_many(classes, states))
                || rounds - doubled_at >= ROUNDS_TO_FINISH
            {
                break;
            } else if !are_many(classes, states) && rounds - doubled_at >= ROUNDS_TO_DOUBLE {
                return Outcome::Slow;
            }
        }
        outcome
    }

    fn start(&mut self, labels: &[u32], bulk_label: Option<u32>, threads: Threads) -> Option<Bulk> {
        if let Some(label) = bulk_label {
            self.current = raw::untouched(labels.len());
            return Some(Bulk::new(labels, label, &mut self.current));
        }
        threads.fill(raw::scratch(&mut self.current, labels.len()), |offset, chunk| {
            for (fingerprint, &label) in chunk.iter_mut().zip(&labels[offset..]) {
                *fingerprint = scramble(label.into());
            }
        });
        None
    }

    pub(super) fn current(&self) -> &[u64] {
        &self.current
    }
}

/// Whether, in a sample, all states that share a label would still do so after a round.
fn seems_stable(rows: &Rows, labels: &[u32]) -> bool {
    const SLOTS: usize = 1 << 10;
    const PAIRS: usize = 128;
    let next = |state: usize| {
        let terms = rows
            .row(state)
            .map(|(a, q)| scramble(labels[q as usize].into()).wrapping_mul(round::weight(a)));
        terms.fold(0, u64::wrapping_add)
    };
    let mut recent = [0u32; SLOTS];
    let sample = (0..rows.state_count).step_by(rows.state_count.div_ceil(8 * SLOTS));
    let pairs = sample.filter_map(|state| {
        let slot = &mut recent[(scramble(labels[state].into()) >> 40) as usize % SLOTS];
        let other = std::mem::replace(slot, state as u32) as usize;
        (labels[other] == labels[state]).then_some((other, state))
    });
    pairs.take(PAIRS).take_while(|&(p, q)| next(p) == next(q)).count() == PAIRS
}
