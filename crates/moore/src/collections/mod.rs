//! Flat data structures over `u32`, which know nothing of automata.

pub(crate) mod bits;
pub(crate) mod components;
pub(crate) mod intern;
pub(crate) mod lists;
pub(crate) mod search;
