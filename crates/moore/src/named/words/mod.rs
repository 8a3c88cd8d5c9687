//! Words: spelling, reading, listing and counting them.

pub(crate) mod list;
mod speller;
pub(super) mod word;

pub use self::list::{Count, Words};
pub use self::speller::Speller;
pub use self::word::{Spelling, Word};
