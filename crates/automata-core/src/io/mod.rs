//! Between files and documents: gzip, encodings, paths, and saving by rename.

mod gzip;
mod parse;
mod read;
mod refusal;

mod stream;
mod target;
mod text;
mod write;

pub use read::{read, read_rules};

pub use stream::read_in_pieces;
pub use target::Target;
pub use write::{Narrowed, narrowed, needs_table, write, write_for, write_noting};
