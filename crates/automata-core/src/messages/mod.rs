//! Errors and their messages, which point to options as data.

pub(crate) mod error;
pub(crate) mod message;
