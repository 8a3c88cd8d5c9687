//! Turning off one of the parts that only add speed, to measure what it gains. For the workspace's
//! benchmarks and tests; not a stable interface.

use std::cell::Cell;

/// A gear, shortcut or strategy. `docs/architecture.md` says what each does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Part {
    BottomUp,
    Acyclic,

    Collapse,
    Packed,
    Fingerprints,
    Bulk,
    RowDeltas,
    Filter,
    Quiet,
    Frontier,
    Lasso,
    ShortestWords,
    Doubling,
    HopcroftOrder,

    Tiny,
    Letters,
    Direct,
    Shrink,
    BitSets,
    Reversal,
    Merging,
    Simulation,
}

thread_local!(static OFF: Cell<Option<Part>> = const { Cell::new(None) });

impl Part {
    /// The parts that work on deterministic automata.
    pub const DETERMINISTIC: &[Self] = &[
        Self::BottomUp,
        Self::Acyclic,
        Self::Collapse,
        Self::Packed,
        Self::Fingerprints,
        Self::Bulk,
        Self::RowDeltas,
        Self::Filter,
        Self::Quiet,
        Self::Frontier,
        Self::Lasso,
        Self::ShortestWords,
        Self::Doubling,
        Self::HopcroftOrder,
    ];
    /// The parts that work on NFAs.
    pub const NONDETERMINISTIC: &[Self] = &[
        Self::Tiny,
        Self::Letters,
        Self::Direct,
        Self::Shrink,
        Self::BitSets,
        Self::Reversal,
        Self::Merging,
        Self::Simulation,
    ];

    pub(crate) fn is_on(self) -> bool {
        OFF.get() != Some(self)
    }
}

/// Does some work, on this thread, without a part.
pub fn without<T>(part: Option<Part>, work: impl FnOnce() -> T) -> T {
    let before = OFF.replace(part);
    let result = work();
    OFF.set(before);
    result
}
