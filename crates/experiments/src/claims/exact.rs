//! What the experiments that visit every final set share.

use automata_gen::{Enumeration, count_structures};
use moore::FinalSetCounter;

use crate::Error;
use crate::error::require;
use crate::output::Row;
use crate::sweep::Tally;

/// A unit counts at most this many batches of final sets, for each structure of one part.
pub(super) const BATCHES_PER_UNIT: u64 = 1 << 10;

/// The rough time of one batch of final sets, in nanoseconds.
pub(super) fn batch_cost(states: usize, letters: usize) -> f64 {
    (2 * states * states * (letters + 1)) as f64
}

/// Adds the columns of an exact row.
pub(super) fn with_counts(row: Row, tally: &Tally) -> Row {
    row.with("automata", tally.iterations.total())
        .with("minimal_automata", tally.minimal)
        .with("iterations_sum", tally.iterations.sum())
        .with("mean_iterations", tally.iterations.estimate().mean)
}

/// Every accessible structure of a size.
pub(super) struct Size {
    pub(super) letters: usize,
    pub(super) states: usize,
    pub(super) structures: u64,
    pub(super) enumeration: Enumeration,
    pub(super) batches: u64,
}

impl Size {
    pub(super) fn new(letters: usize, states: usize) -> Result<Self, Error> {
        require!(
            Self::is_within(letters, states, 56),
            "a census with n = {states} and k = {letters} is past the limit of 2^56 automata"
        );
        let batches = FinalSetCounter::new(states, letters)?.batch_count();
        let structures = count_structures(states, letters).unwrap_or(0);
        Ok(Self {
            letters,
            states,
            structures,
            enumeration: Enumeration::new(states, letters)?,
            batches,
        })
    }

    /// Whether there are fewer than 2^`bits` automata.
    pub(super) fn is_within(letters: usize, states: usize, bits: usize) -> bool {
        states < bits
            && count_structures(states, letters)
                .is_some_and(|structures| structures < 1 << (bits - states))
    }

    /// The rough time of the whole census, in nanoseconds.
    pub(super) fn cost(&self) -> f64 {
        self.structures as f64 * self.batches as f64 * batch_cost(self.states, self.letters) / 3.0
    }

    /// Parts that are neighbours cost alike, and the first cost most. Striding mixes them, which
    /// keeps the time left honest.
    pub(super) fn part(&self, unit: u64) -> usize {
        /// A prime above any number of parts.
        const STRIDE: u64 = 2_654_435_761;
        let parts = self.enumeration.part_count() as u64;
        (unit % parts * STRIDE % parts) as usize
    }
}
