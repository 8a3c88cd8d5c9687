//! AT&T text: `source target input [output] [weight]` for arcs, `state [weight]` for final states.

mod label;
mod line;
mod numbers;
mod read;
mod write;

pub(super) use numbers::StateNumbers;
pub(super) use read::read;
pub(super) use write::write;
