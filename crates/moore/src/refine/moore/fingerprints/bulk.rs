//! Rounds on fingerprints while nearly all states share one class, as with few final states.
//!
//! That class, the *bulk*, has the fingerprint 0, and keeps it. A state leaves it when one of its targets
//! has, so a round is a scan with one bit a state, and arithmetic on the few that have left.

use automata_core::raw::Rows;

use super::round;
use crate::collections::intern::scramble;
use crate::refine::moore::census::{self, FEW};
use crate::refine::moore::marks::Marks;
use crate::refine::moore::proof::StatePair;
use crate::refine::problem::Problem;
use crate::work::threads::Threads;

pub(super) struct Bulk {
    /// The states that have left, and their fingerprints.
    others: Vec<u32>,
    pub(super) fingerprints: Vec<u64>,
    has_left: Marks,
    /// The states that left their class in the last round.
    just_left: Marks,
}

impl Bulk {
    /// The label that nearly all states have. If there is a sink, it must be the sink's.
    pub(super) fn label(problem: &Problem<'_>, labels: &[u32]) -> Option<u32> {
        let label = census::commonest(labels.len(), |state| labels[state])?;
        let fits_sink = problem.implicit_sink().is_none_or(|sink| labels[sink as usize] == label);
        fits_sink.then_some(label)
    }

    /// Also writes the fingerprints of the other states to `all`, which must be zeroed.
    pub(super) fn new(labels: &[u32], label: u32, all: &mut [u64]) -> Self {
        let others: Vec<u32> =
            (0..).zip(labels).filter(|&(_, &own)| own != label).map(|(state, _)| state).collect();
        let mut has_left = Marks::default();
        has_left.reset(labels.len());
        for &state in &others {
            all[state as usize] = scramble((labels[state as usize] ^ label).into());
            has_left.insert(state);
        }
        Self { others, fingerprints: Vec::new(), just_left: has_left.clone(), has_left }
    }

    /// Runs a round on `all` if that pays, and returns two states that it tells apart.
    pub(super) fn round(
        &mut self,
        rows: &Rows,
        all: &mut [u64],
        threads: Threads,
    ) -> Option<StatePair> {
        // Once more than a few have left, a full round is as quick.
        if FEW * self.others.len() > all.len() {
            return None;
        }
        let before = self.others.len();
        let sources = self.just_left.sources(rows, threads);
        self.just_left.reset(all.len());
        for source in sources {
            if !self.has_left.contains(source) {
                self.has_left.insert(source);
                self.just_left.insert(source);
                self.others.push(source);
            }
        }
        let leaver = *self.others.get(before)?;
        let stayer = (0..all.len() as u32).rev().find(|&state| !self.has_left.contains(state))?;
        self.fingerprints.clear();
        self.fingerprints
            .extend(self.others.iter().map(|&state| round::fingerprint(rows, all, state as usize)));
        for (&state, &fingerprint) in self.others.iter().zip(&self.fingerprints) {
            all[state as usize] = fingerprint;
        }
        Some([leaver, stayer])
    }
}
