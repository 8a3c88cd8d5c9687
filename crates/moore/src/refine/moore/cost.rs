//! Rough costs in nanoseconds, from `cargo xtask bench shapes`. Only their ratios matter, and only
//! for when to change gear.

/// A hashed round that compares rows of a table.
pub(super) fn dense_round(states: usize, transitions: usize) -> usize {
    12 * states + 3 * transitions
}

/// A hashed round that compares sparse rows.
pub(super) fn sparse_round(states: usize, transitions: usize) -> usize {
    25 * states + 12 * transitions
}

/// A hashed round that scans all transitions, and compares few.
pub(super) fn quiet_round(states: usize, scanned: usize) -> usize {
    4 * states + scanned / 3
}

/// The least that finishing on a worklist takes.
pub(super) fn worklist(states: usize, transitions: usize) -> usize {
    16 * states + 9 * transitions
}
