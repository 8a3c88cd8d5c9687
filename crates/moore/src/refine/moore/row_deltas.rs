//! Wide rows, each as a few changes to an earlier one.
//!
//! In an automaton that searches a text, a state does what the state of a shorter suffix does,
//! unless the letter goes on with its match. That state is its *model*. A round then costs the
//! changes and not the table. Models are only guessed, and the changes make any guess right.

use automata_core::raw::{self, Rows};

use super::marks::Marks;
use crate::ablation::Part;

/// Shorter rows are as quick to read in full.
const FEWEST_LETTERS: usize = if cfg!(test) { 3 } else { 8 };

/// At most one transition in this many may be a change.
const TRANSITIONS_PER_CHANGE: usize = if cfg!(test) { 2 } else { 6 };

/// One row in this many is enough to tell.
const GLANCE: usize = 8;

#[derive(Clone, Debug)]
pub(super) struct RowDeltas {
    /// Each is below its state, but for state 0, which has none.
    models: Vec<u32>,
    changes: Vec<Change>,
}

#[derive(Clone, Copy, Debug)]
struct Change {
    source: u32,
    letter: u32,
    target: u32,
    /// The target in the model's row.
    replaced: u32,
}

impl RowDeltas {
    /// `None` if the rows differ too much, which on most tables shows within the first few.
    pub(super) fn of(rows: &Rows) -> Option<Self> {
        Self::of_first(rows, rows.state_count)
    }

    /// Whether the first rows have few changes.
    pub(super) fn seem_few(rows: &Rows) -> bool {
        Part::RowDeltas.is_on() && Self::of_first(rows, rows.state_count / GLANCE).is_some()
    }

    fn of_first(rows: &Rows, states: usize) -> Option<Self> {
        let letters = rows.letter_count;
        if rows.sparse.is_some() || letters < FEWEST_LETTERS {
            return None;
        }
        let row = |state: usize| &rows.targets[state * letters..][..letters];
        let mut models = raw::zeroed::<u32>(rows.state_count);
        let mut changes = Vec::new();
        let mut last_met = row(0).iter().copied().max()?;
        // The first rows have most of the branches, so they get a head start.
        let head_start = states / 8;
        for state in 1..states {
            let own = row(state);
            let model = row(models[state] as usize);
            for (block, (own, model)) in own.chunks(64).zip(model.chunks(64)).enumerate() {
                let mut differences = differences(own, model);
                while differences != 0 {
                    let index = differences.trailing_zeros() as usize;
                    differences &= differences - 1;
                    let target = own[index];
                    let replaced = model[index];
                    // A state met for the first time is modelled on the one that it replaces.
                    if target > last_met.max(state as u32) {
                        models[target as usize] = replaced;
                        last_met = target;
                    }
                    let letter = (64 * block + index) as u32;
                    changes.push(Change { source: state as u32, letter, target, replaced });
                }
            }
            if TRANSITIONS_PER_CHANGE * changes.len() > (state + head_start) * letters {
                return None;
            }
        }
        Some(Self { models, changes })
    }

    /// For each state, the sum over its transitions of the letter's weight times the target's value.
    pub(super) fn weigh(&self, rows: &Rows, weights: &[u64], values: &[u64], sums: &mut [u64]) {
        let value = |state: u32| values[state as usize];
        sums.fill(0);
        let first = rows.row(0).map(|(letter, q)| value(q).wrapping_mul(weights[letter as usize]));
        sums[0] = first.fold(0, u64::wrapping_add);
        for &Change { source, letter, target, replaced } in &self.changes {
            let gain = value(target).wrapping_sub(value(replaced));
            let sum = &mut sums[source as usize];
            *sum = sum.wrapping_add(gain.wrapping_mul(weights[letter as usize]));
        }
        for (state, &model) in self.models.iter().enumerate().skip(1) {
            sums[state] = sums[state].wrapping_add(sums[model as usize]);
        }
    }

    /// The states with a transition into a set, and perhaps some others.
    pub(super) fn sources(&self, rows: &Rows, set: &Marks) -> Marks {
        let mut sources = Marks::default();
        sources.reset(self.models.len());
        sources.insert_if(0, rows.row(0).any(|(_, target)| set.contains(target)));
        for change in &self.changes {
            sources.insert_if(change.source, set.contains(change.target));
        }
        for (state, &model) in (0..).zip(&self.models) {
            sources.insert_if(state, sources.contains(model));
        }
        sources
    }
}

/// A bit for each of at most 64 places, set where two rows differ.
#[inline]
fn differences(own: &[u32], model: &[u32]) -> u64 {
    let mut flags = [0u8; 64];
    for (flag, (x, y)) in flags.iter_mut().zip(own.iter().zip(model)) {
        *flag = u8::from(x != y);
    }
    // The product gathers the lowest bit of each of eight bytes into the top byte.
    let gather =
        |bytes: &[u8; 8]| u64::from_le_bytes(*bytes).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    let groups = flags.as_chunks().0[..own.len().div_ceil(8)].iter().rev();
    groups.fold(0, |bits, bytes| bits << 8 | gather(bytes))
}
