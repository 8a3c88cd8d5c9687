//! Which units of a point are finished.

use std::ops::Range;

use serde::{Deserialize, Serialize};

/// Disjoint ranges in order, none touching the next. Threads finish nearly in order, so there are few.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Done(Vec<Range<u64>>);

impl Done {
    /// Adds units that were not finished before.
    pub(super) fn add(&mut self, mut range: Range<u64>) {
        let mut position = self.0.partition_point(|done| done.start < range.start);
        if self.0.get(position).is_some_and(|next| next.start == range.end) {
            range.end = self.0.remove(position).end;
        }
        if position > 0 && self.0[position - 1].end == range.start {
            position -= 1;
            range.start = self.0.remove(position).start;
        }
        self.0.insert(position, range);
    }

    pub(super) fn count(&self) -> u64 {
        self.0.iter().map(|range| range.end - range.start).sum()
    }

    /// Whether the ranges are in order and below `len`.
    pub(super) fn fits(&self, len: u64) -> bool {
        self.0.iter().flat_map(|range| [range.start, range.end]).chain([len]).is_sorted()
    }

    /// The units below `len` that are not finished.
    pub(super) fn missing(&self, len: u64) -> Vec<Range<u64>> {
        let starts = [0].into_iter().chain(self.0.iter().map(|done| done.end));
        let ends = self.0.iter().map(|done| done.start).chain([len]);
        starts.zip(ends).map(|(start, end)| start..end).filter(|range| !range.is_empty()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_join_in_any_order() {
        let mut done = Done::default();
        for range in [4..6, 0..2, 8..9].into_iter() {
            done.add(range);
        }
        assert_eq!(done.missing(10), [2..4, 6..8, 9..10]);
        for range in [2..4, 6..8].into_iter() {
            done.add(range);
        }
        assert_eq!((done.0.len(), done.count(), done.fits(9), done.fits(8)), (1, 9, true, false));
    }
}
