//! All that is guessed about labels, fields, layouts and start states, apart from any format's grammar.
//!
//! A guesser proposes readings, checks each against the file, and then chooses one or refuses. What it
//! chooses comes with a note that names the option to undo it.

#[cfg(feature = "formats")]
pub(crate) mod columns;
#[cfg(feature = "formats")]
pub(crate) mod confirm;

#[cfg(feature = "formats")]
pub(crate) mod labels;
#[cfg(feature = "formats")]
pub(crate) mod numbers;
#[cfg(feature = "formats")]
pub(crate) mod readings;
#[cfg(feature = "formats")]
pub(crate) mod roles;
pub(crate) mod start;
#[cfg(feature = "formats")]
pub(crate) mod strays;
#[cfg(feature = "formats")]
pub(crate) mod tree;
