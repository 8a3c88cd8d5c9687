//! All that is guessed about labels, fields and start states, apart from any format's grammar.
//!
//! A guess reads what the author plainly meant, and comes with a note that names the option to undo it.

pub(crate) mod labels;
pub(crate) mod roles;
pub(crate) mod start;
