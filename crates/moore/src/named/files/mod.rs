//! Loading and saving.

pub(crate) mod load;
mod save;

pub use self::save::{Layout, Prepared, WriteOptions};
