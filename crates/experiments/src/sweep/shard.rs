//! One of several parts of a sweep.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// Units are dealt out in turn, since neighbouring units cost alike and distant ones may not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Shard {
    pub(crate) index: u32,
    pub(crate) count: u32,
}

/// A shard's units of one point.
#[derive(Clone, Copy, Debug)]
pub(super) struct Units {
    first: u64,
    step: u64,
    pub(super) len: u64,
}

impl Units {
    pub(super) fn at(self, position: u64) -> u64 {
        self.first + position * self.step
    }
}

impl Shard {
    pub(crate) const MAX: u32 = 100_000;
    pub(super) const WHOLE: Self = Self { index: 0, count: 1 };

    pub(super) fn is_valid(self) -> bool {
        self.index < self.count && self.count <= Self::MAX
    }

    /// The deal starts one shard further at each point, so that points with few units spread out.
    pub(super) fn units(self, point: usize, units: u64) -> Units {
        let step = u64::from(self.count);
        let first = (u64::from(self.index) + point as u64) % step;
        Units { first, step, len: units.saturating_sub(first).div_ceil(step) }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let shard = text.split_once('/').and_then(|(index, count)| {
            Some(Self { index: index.parse().ok()?, count: count.parse().ok()? })
        });
        shard.filter(|shard| shard.is_valid()).ok_or_else(|| {
            format!("expected I/N, with I from 0 to N - 1 and N at most {}", Self::MAX)
        })
    }
}
