//! From NFAs to minimal automata. [`pipeline`] has the plan, and `docs/architecture.md` the reasons.

pub(crate) mod alphabet;
mod antichain;
pub(crate) mod bisimulation;
mod chains;
pub(crate) mod determinize;
pub(crate) mod graph;
mod guess;
pub(crate) mod inclusion;
pub(crate) mod pipeline;
pub(crate) mod shrink;
pub(crate) mod side;
pub(crate) mod simulation;
pub(crate) mod step;
pub(crate) mod subsets;
#[cfg(test)]
mod tests;
mod tiny;
mod tokens;
