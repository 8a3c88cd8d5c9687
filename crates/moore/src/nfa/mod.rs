//! From NFAs to minimal automata. [`pipeline`] has the plan, and `docs/architecture.md` the reasons.

pub(crate) mod alphabet;
mod antichain;
mod bisimulation;
mod bits;
pub(crate) mod budget;
pub(crate) mod comparison;
pub(crate) mod graph;
mod guess;
mod inclusion;
pub(crate) mod lists;
pub(crate) mod meter;
pub(crate) mod pipeline;
mod race;
pub(crate) mod shrink;
mod side;
mod simulation;
mod step;
pub(crate) mod subsets;
#[cfg(test)]
mod tests;
mod tiny;
mod tokens;
