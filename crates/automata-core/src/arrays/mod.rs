//! The arrays that the bare types are made of.

mod bucket;
mod labels;
mod memory;
mod rows;

pub use bucket::bucket;
pub use labels::Labels;
pub use memory::{filled, scratch, untouched, with_capacity, zeroed};
pub use rows::{Rows, SparseIndex, table_len};

/// Stands for "no state" in an array of states.
pub const NONE: u32 = u32::MAX;
#[cfg(any(feature = "serde", feature = "documents"))]
pub(crate) use rows::rows_increase;
