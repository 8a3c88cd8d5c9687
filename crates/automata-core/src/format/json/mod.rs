//! JSON with the argument names of automata-lib's `DFA` and `NFA`, and its usual variants.

mod read;
mod value;
mod write;

pub(super) use read::read;
pub(super) use write::write;
