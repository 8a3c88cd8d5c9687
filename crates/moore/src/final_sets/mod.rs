//! Moore's iteration counts over all 2ⁿ sets of final states.

mod kernel;
mod lanes;

use std::ops::Range;

use crate::Error;
use crate::error::Cause;
use kernel::Kernel;
use lanes::Wide;

/// Adds up Moore's iteration counts over every set of final states of complete structures.
///
/// The sets come in *batches* of up to 512, which share vector instructions and can be counted on
/// different threads. A batch takes O(k·n²) time a round.
///
/// ```
/// let mut counter = moore::FinalSetCounter::new(5, 1)?;
/// counter.add(&[1, 2, 3, 4, 0], 0..counter.batch_count(), 1);
/// assert_eq!(counter.histogram(), [2, 0, 0, 10, 20]);
/// assert_eq!(counter.minimal_count(), 30);
/// # Ok::<(), moore::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct FinalSetCounter {
    states: usize,
    letters: usize,
    kernel: AnyKernel,
    counts: Counts,
}

#[derive(Clone, Debug, PartialEq)]
struct Counts {
    histogram: Vec<u64>,
    minimal: u64,
    /// The counts for the sets of each size, if those are asked for.
    by_size: Vec<Self>,
}

impl Counts {
    fn new(states: usize) -> Self {
        Self { histogram: vec![0; states], minimal: 0, by_size: Vec::new() }
    }
}

/// The kernel with the fewest lanes that hold the 2ⁿ⁻¹ sets, from a word's 64 to a vector register's 256.
#[derive(Clone, Debug)]
enum AnyKernel {
    Lanes64(Kernel<u64>),
    Lanes128(Kernel<Wide<2>>),
    Lanes256(Kernel<Wide<4>>),
}

impl FinalSetCounter {
    /// The most states allowed. Each further state would double the time.
    pub const MAX_STATES: usize = 40;

    /// A counter at zero, for structures of this size.
    ///
    /// # Errors
    /// If there are no states, or more than [`MAX_STATES`](Self::MAX_STATES).
    pub fn new(states: usize, letters: usize) -> Result<Self, Error> {
        automata_core::raw::table_len(states, letters)?;
        let kernel = match states {
            ..=7 => AnyKernel::Lanes64(Kernel::new(states, letters)),
            8 => AnyKernel::Lanes128(Kernel::new(states, letters)),
            9..=Self::MAX_STATES => AnyKernel::Lanes256(Kernel::new(states, letters)),
            _ => return Err(Error(Cause::TooManyFinalSets { states, limit: Self::MAX_STATES })),
        };
        Ok(Self { states, letters, kernel, counts: Counts::new(states) })
    }

    /// From now on, also counts the sets of each size apart, which gives the mean under any law
    /// that treats all states alike. That takes up to twice as long.
    ///
    /// ```
    /// let mut counter = moore::FinalSetCounter::new(5, 1)?.by_size();
    /// counter.add(&[1, 2, 3, 4, 0], 0..counter.batch_count(), 1);
    /// assert_eq!(counter.histogram_of_size(1), Some(&[0, 0, 0, 0, 5][..]));
    /// # Ok::<(), moore::Error>(())
    /// ```
    #[must_use]
    pub fn by_size(mut self) -> Self {
        self.counts.by_size.resize(self.states + 1, Counts::new(self.states));
        self
    }

    /// The [histogram](Self::histogram) of the sets with this many states, if they are counted
    /// [by size](Self::by_size).
    pub fn histogram_of_size(&self, size: usize) -> Option<&[u64]> {
        Some(&self.counts.by_size.get(size)?.histogram)
    }

    /// The [minimal automata](Self::minimal_count) among those.
    pub fn minimal_count_of_size(&self, size: usize) -> Option<u64> {
        Some(self.counts.by_size.get(size)?.minimal)
    }

    /// The number of batches that the 2ⁿ sets come in.
    pub fn batch_count(&self) -> u64 {
        1 << self.states.saturating_sub(9)
    }

    /// Counts the sets of some batches `weight` times each, on the structure with this table.
    ///
    /// The table is as [`TransitionStructure::from_table`](crate::TransitionStructure::from_table)
    /// takes it. All its states count, accessible or not.
    ///
    /// # Panics
    /// If the table is not one of this counter's size, or a batch does not exist.
    pub fn add(&mut self, table: &[u32], batches: Range<u64>, weight: u64) {
        let in_range = table.iter().fold(0, |max, &target| target.max(max)) < self.states as u32;
        assert!(
            table.len() == self.states * self.letters && in_range,
            "the table does not fit the counter"
        );
        assert!(batches.end <= self.batch_count(), "there are only {} batches", self.batch_count());
        let counts = &mut self.counts;
        match &mut self.kernel {
            AnyKernel::Lanes64(kernel) => kernel::count(kernel, table, batches, weight, counts),
            AnyKernel::Lanes128(kernel) => kernel::count(kernel, table, batches, weight, counts),
            AnyKernel::Lanes256(kernel) => kernel::count(kernel, table, batches, weight, counts),
        }
    }

    /// How many of the automata counted need 0, 1, …, n − 1 iterations.
    pub fn histogram(&self) -> &[u64] {
        &self.counts.histogram
    }

    /// How many of the automata counted have no two equivalent states.
    pub fn minimal_count(&self) -> u64 {
        self.counts.minimal
    }
}
