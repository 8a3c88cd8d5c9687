//! The experiments. Each is one file or folder, which its `mod` line here adds to the command, to
//! `all` and to the report.

mod bernoulli;
mod bound;
mod census;
mod count;
mod few_finals;
mod fig1;
mod fig2;
mod law;
mod lemmas;
mod loglog;
mod unary;
mod worst;

// What they share.
mod checks;
mod climb;
pub(crate) mod counts;
mod definition;
mod exact;
mod laws;
mod parameters;
pub(crate) mod population;
mod predicted;
mod sampled;
mod settings;

pub(crate) use self::definition::{Definition, Experiment};
pub(crate) use self::laws::Laws;
pub(crate) use self::parameters::{Common, Parameters};
pub(crate) use self::settings::{Defaults, ParameterValues, Settings};
