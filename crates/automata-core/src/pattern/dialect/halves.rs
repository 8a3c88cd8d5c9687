//! Halves of surrogate pairs, as patterns that were written for UTF-16 have them.

use std::ops::RangeInclusive;

pub(super) const HIGH: RangeInclusive<u32> = 0xd800..=0xdbff;
pub(super) const LOW: RangeInclusive<u32> = 0xdc00..=0xdfff;

/// Some halves as (first, last) codes, and where the pattern has them.
pub(super) struct Halves {
    pub(super) ranges: Vec<(u32, u32)>,
    pub(super) offset: usize,
}

impl Halves {
    pub(super) fn are_within(&self, codes: RangeInclusive<u32>) -> bool {
        self.ranges.iter().all(|(first, last)| codes.contains(first) && codes.contains(last))
    }
}

/// The halves that have found no partner.
#[derive(Default)]
pub(super) struct Strays {
    pub(super) has_high: bool,
    pub(super) has_low: bool,
    /// The first that can have been meant only as a part of a pair.
    pub(super) alone: Option<usize>,
}

impl Strays {
    /// For halves in a class that has characters too.
    pub(super) fn add(&mut self, halves: &Halves) {
        self.has_high |= !halves.are_within(LOW);
        self.has_low |= !halves.are_within(HIGH);
    }

    pub(super) fn add_alone(&mut self, halves: &Halves) {
        self.add(halves);
        self.alone.get_or_insert(halves.offset);
    }
}

pub(super) fn joined(high: u32, low: u32) -> u32 {
    0x10000 + ((high - HIGH.start()) << 10) + (low - LOW.start())
}
