//! Mata's explicit NFAs: `%Key` lines, then `source letter target` lines.

mod formula;
mod read;
mod token;
mod write;

pub(super) use read::read;
pub(super) use write::write;
