//! Between files and documents: gzip, encodings, paths, and saving by rename.

mod gzip;
mod read;
mod save;
mod target;
mod text;
mod write;

pub use read::{Contents, ParsedPattern, read, read_pattern};
pub use save::SavedFile;
pub use target::Target;
pub use write::{narrowed, write, write_for};

fn distinct(mut notes: Vec<String>) -> Vec<String> {
    let mut seen = std::collections::HashSet::new();
    notes.retain(|note| seen.insert(note.clone()));
    notes
}
