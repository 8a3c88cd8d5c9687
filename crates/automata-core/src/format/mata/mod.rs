//! Mata's NFAs: `%Key` lines, then `source label target` lines.

mod bits;
mod formula;
mod read;
mod token;
mod write;

pub(super) use bits::Classes;
pub(super) use read::read;
pub(super) use write::write;
