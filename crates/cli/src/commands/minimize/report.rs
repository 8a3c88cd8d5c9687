//! What `moore minimize` says of its work.

use std::time::Duration;

use moore::{Minimization, NamedAutomaton};

use crate::words::count;

pub(super) struct Report {
    /// The line for a person, and the line for a program.
    pub(super) summary: String,
    pub(super) stats: serde_json::Value,
}

impl Report {
    pub(super) fn new(
        input: &NamedAutomaton,
        result: &Minimization,
        read_time: Duration,
        time: Duration,
    ) -> Self {
        let before = input.state_count();
        let machine = result.automaton().document().machine();
        let strategy = result.strategy().map(|strategy| strategy.to_string());
        let how = result
            .iterations()
            .map(|iterations| count(iterations, "round"))
            .or(strategy.clone())
            .unwrap_or(result.algorithm().to_string());
        let stats = serde_json::json!({
            "kind": machine.kind().to_string(),
            "input_states": before,
            "states": machine.state_count(),
            "transitions": machine.transition_count(),
            "algorithm": result.algorithm().to_string(),
            "iterations": result.iterations(),
            "read_seconds": read_time.as_secs_f64(),
            "minimize_seconds": time.as_secs_f64(),
            "strategy": strategy,
        });
        Self {
            summary: format!(
                "{} → {}, {how}, {time:.1?}",
                count(before, "state"),
                count(machine.state_count(), "state")
            ),
            stats,
        }
    }
}
