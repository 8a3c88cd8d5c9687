//! One file for each subcommand. `experiment` and `merge` live in the `experiments` crate.

pub(crate) mod accepts;
pub(crate) mod combine;
pub(crate) mod complement;
pub(crate) mod completions;
pub(crate) mod convert;
pub(crate) mod determinize;
pub(crate) mod disjoint;
pub(crate) mod draw;
pub(crate) mod equiv;
pub(crate) mod explain;
pub(crate) mod generate;
pub(crate) mod info;
pub(crate) mod minimize;
mod question;
pub(crate) mod rules;
pub(crate) mod subset;
pub(crate) mod words;
