//! What a [`Minimizer`] does with machines whose states or letters are the caller's own.

use std::hash::Hash;

use super::Minimizer;
use crate::{Error, Explored, RangeDfa, RangeNfa, ranges};

/// # Your own states and letters
///
/// A method fails as the one that it names does, and at any of the limits.
impl Minimizer {
    /// [`explore`](crate::explore()), with this minimizer's limits. The memory limit counts what a state owns on the
    /// heap by the bytes that it hashes.
    pub fn explore<S: Eq + Hash, L: Eq + Hash, O: Eq + Hash>(
        &mut self,
        starts: impl IntoIterator<Item = S>,
        letters: impl IntoIterator<Item = L>,
        step: impl FnMut(&S, &L) -> Option<S>,
        output: impl FnMut(&S) -> O,
    ) -> Result<Explored<S, L, O>, Error> {
        crate::explore::moore_machine(&mut self.context(), starts, letters, step, output)
    }

    /// [`explore_mealy`](crate::explore_mealy), with this minimizer's limits.
    pub fn explore_mealy<S: Eq + Hash, L: Eq + Hash, T: Eq + Hash>(
        &mut self,
        starts: impl IntoIterator<Item = S>,
        letters: impl IntoIterator<Item = L>,
        step: impl FnMut(&S, &L) -> Option<(S, T)>,
    ) -> Result<Explored<S, L, (), T>, Error> {
        crate::explore::mealy_machine(&mut self.context(), starts, letters, step)
    }

    /// [`RangeNfa::minimize`], with this minimizer's limits.
    pub fn minimize_ranges(&mut self, nfa: &RangeNfa) -> Result<RangeDfa, Error> {
        ranges::minimize(&mut self.context(), nfa)
    }
}
