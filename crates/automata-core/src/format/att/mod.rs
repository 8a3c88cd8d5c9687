//! AT&T text: `source target input [output] [weight]` for arcs, `state [weight]` for final states.

pub(super) mod label;
mod line;
mod meaning;
mod numbers;
mod read;
mod scan;
mod spelling;
mod write;

pub(super) use meaning::{Interpreter, Meaning};
pub(super) use numbers::StateNumbers;
pub(super) use read::read;
pub(super) use write::write;
