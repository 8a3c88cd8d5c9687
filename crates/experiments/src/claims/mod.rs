//! The experiments. Each is one file or folder, which its `mod` line here adds to the command, to
//! `all` and to the report.

mod bernoulli;
mod bound;
mod census;
mod count;
mod few_finals;
mod fig1;
mod fig2;
mod lemmas;
mod loglog;
mod unary;
mod worst;

// What they share.
mod checks;
mod climb;
mod definition;
mod exact;
mod parameters;
pub(crate) mod population;
mod sampled;
mod settings;

pub(crate) use self::definition::{Definition, Experiment};
pub(crate) use self::parameters::Parameters;
pub(crate) use self::settings::Settings;
