//! How work is spread over threads, measured, bounded and stopped.

pub(crate) mod budget;
pub(crate) mod meter;
pub(crate) mod race;
pub(crate) mod stop;
pub(crate) mod threads;
