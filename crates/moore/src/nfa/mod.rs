//! From NFAs to minimal automata. [`pipeline`] has the plan, and `docs/architecture.md` the reasons.

pub(crate) mod alphabet;
mod antichain;
mod bisimulation;
pub(crate) mod bits;
pub(crate) mod budget;
mod chains;
pub(crate) mod comparison;
pub(crate) mod components;
mod glance;
pub(crate) mod graph;
mod guess;
mod inclusion;
mod intersection;
pub(crate) mod lists;
pub(crate) mod meter;
pub(crate) mod pipeline;
mod race;
mod refutation;
pub(crate) mod shrink;
mod side;
mod simulation;
pub(crate) mod step;
pub(crate) mod stop;
pub(crate) mod subsets;
#[cfg(test)]
mod tests;
mod tiny;
mod tokens;
