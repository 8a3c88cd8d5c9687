//! Patterns without their documents: matching, comparing, and finding a pattern for an automaton.

mod matcher;
pub(crate) mod questions;
mod unravel;
pub(crate) mod write;

pub use self::matcher::Matcher;
