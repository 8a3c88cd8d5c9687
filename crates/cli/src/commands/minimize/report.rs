//! What `moore minimize` says of its work.

use std::time::Duration;

use moore::format::Document;
use moore::{Algorithm, Strategy};

use crate::words::count;

/// One automaton's minimization.
pub(super) struct Run {
    pub(super) document: Document,
    pub(super) algorithm: Algorithm,
    /// For an NFA.
    pub(super) strategy: Option<Strategy>,
    pub(super) iterations: Option<usize>,
    pub(super) time: Duration,
}

/// The line for a person, and the line for a program.
pub(super) fn report(
    input: &Document,
    run: &Run,
    read_time: Duration,
) -> (String, serde_json::Value) {
    let (before, after) = (input.machine().state_count(), run.document.machine().state_count());
    let how = run.iterations.map_or(
        run.strategy.map_or(run.algorithm.to_string(), |strategy| strategy.to_string()),
        |iterations| count(iterations, "round"),
    );
    let stats = serde_json::json!({
        "kind": run.document.machine().kind().to_string(),
        "input_states": before,
        "states": after,
        "transitions": run.document.machine().transition_count(),
        "algorithm": run.algorithm.to_string(),
        "iterations": run.iterations,
        "read_seconds": read_time.as_secs_f64(),
        "minimize_seconds": run.time.as_secs_f64(),
        "strategy": run.strategy.map(|strategy| strategy.to_string()),
    });
    (
        format!("{} → {}, {how}, {:.1?}", count(before, "state"), count(after, "state"), run.time),
        stats,
    )
}
