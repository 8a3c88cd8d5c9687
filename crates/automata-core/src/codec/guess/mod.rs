//! All that is guessed about labels, fields, layouts and start states, apart from any format's grammar.
//!
//! A guesser proposes readings, checks each against the file, and then chooses one or refuses. What it
//! chooses comes with a note that names the option to undo it.

pub(crate) mod columns;
pub(crate) mod confirm;

pub(crate) mod labels;
pub(crate) mod numbers;
pub(crate) mod readings;
pub(crate) mod roles;
pub(crate) mod start;
pub(crate) mod strays;
pub(crate) mod tree;
