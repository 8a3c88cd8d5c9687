//! Files that are saved by rename, and the checksummed frame of the binary ones.

#[doc(hidden)]
pub mod envelope;
pub(crate) mod payload;
pub(crate) mod save;
