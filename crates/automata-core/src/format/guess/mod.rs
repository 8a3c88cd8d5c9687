//! All that is guessed about labels and start states, apart from any format's grammar.
//!
//! A guess reads what the author plainly meant, and comes with a note that names the flag to undo it.

pub(super) mod labels;
pub(super) mod start;
