//! Walnut's text: a header with one token for each track, then a block for each state.
//!
//! A letter is one digit from each track. Its name is those digits with spaces between them.

mod read;
mod tracks;
mod write;

pub(super) use read::{read, resembles};
pub(super) use write::write;
