//! Loading and saving.

use std::fmt::Display;
use std::path::Path;

use super::{NamedAutomaton, refusal};
use crate::Error;
use crate::format::{self, Contents, Drawing, Format, ReadOptions, SavedFile};

impl NamedAutomaton {
    /// Reads a file, whose format is told by its content.
    ///
    /// # Errors
    /// If it cannot be read, is malformed, or holds several automata. The message names the file,
    /// the line and the cause.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load_with(path, &ReadOptions::new())
    }

    /// As [`load`](Self::load), with options that settle what the file leaves open.
    ///
    /// # Errors
    /// As `load`.
    pub fn load_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, Error> {
        let path = path.as_ref();
        let about = |error: &dyn Display| refusal(format!("{}: {error}", path.display()));
        options
            .check_size(path.metadata().map_err(|error| about(&error))?.len())
            .map_err(|error| about(&error))?;
        Self::parse_with(std::fs::read(path).map_err(|error| about(&error))?, options)
            .map_err(|error| about(&error))
    }

    /// Reads the contents of a file.
    ///
    /// ```
    /// let table = "state a b \n ->p q p \n *q q p";
    /// assert!(moore::NamedAutomaton::parse(table)?.accepts(["b", "a"]));
    /// # Ok::<(), moore::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`load`](Self::load).
    pub fn parse(contents: impl AsRef<[u8]>) -> Result<Self, Error> {
        Self::parse_with(contents, &ReadOptions::new())
    }

    /// As [`parse`](Self::parse), with options.
    ///
    /// # Errors
    /// As [`load`](Self::load).
    pub fn parse_with(contents: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Self, Error> {
        Self::single(format::read(contents.as_ref(), options)?)
    }

    /// An NFA for a regular expression, in which the whole word must match and letters are characters.
    ///
    /// ```
    /// use moore::NamedAutomaton;
    ///
    /// let ends_in_abb = NamedAutomaton::from_regex("(a|b)*abb")?;
    /// assert_eq!(ends_in_abb.minimize()?.state_count(), 4);
    /// assert!(ends_in_abb.is_subset_of(&NamedAutomaton::from_regex("[ab]*b")?)?);
    /// # Ok::<(), moore::Error>(())
    /// ```
    ///
    /// # Errors
    /// If it is malformed, has look-around or back-references, or repeats past a limit.
    #[cfg(feature = "regex")]
    pub fn from_regex(pattern: &str) -> Result<Self, Error> {
        Self::from_regex_with(pattern, &ReadOptions::new())
    }

    /// As `from_regex`, with a syntax or an alphabet. The textbook syntax needs no `regex` feature.
    ///
    /// # Errors
    /// As [`format::read_pattern`].
    pub fn from_regex_with(pattern: &str, options: &ReadOptions) -> Result<Self, Error> {
        Self::single(format::read_pattern(pattern, options)?)
    }

    /// Each automaton of a file that may hold several.
    pub fn all_of(contents: Contents) -> Vec<Self> {
        let Contents { format, documents, notes, .. } = contents;
        documents
            .into_iter()
            .map(|document| Self { document, format, notes: notes.clone() })
            .collect()
    }

    fn single(contents: Contents) -> Result<Self, Error> {
        let all = <[Self; 1]>::try_from(Self::all_of(contents));
        all.map(|[only]| only).map_err(|all| {
            refusal(format!(
                "expected one automaton, found {}; see `NamedAutomaton::all_of`",
                all.len()
            ))
        })
    }

    /// Writes a file that appears only once it is whole, and returns notes on what it could not keep.
    ///
    /// The format is that of the extension, or else the one that was read. `.svg` gives a drawing,
    /// and a last `.gz` packs the file.
    ///
    /// # Errors
    /// If the file cannot be written, or its format cannot hold this automaton.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Vec<String>, Error> {
        let path = path.as_ref();
        let write = || -> Result<_, Box<dyn std::error::Error>> {
            let target = format::Target::of(path)?;
            let mut file = SavedFile::create_by_name(path)?;
            let notes = match target {
                format::Target::Drawing => std::io::Write::write_all(
                    &mut file,
                    Drawing::new(&self.document).to_svg()?.as_bytes(),
                )
                .map(|()| Vec::new())?,
                format::Target::Format(format) => format::write_for(
                    std::slice::from_ref(&self.document),
                    format,
                    path,
                    &mut file,
                )?,
                _ => format::write_for(
                    std::slice::from_ref(&self.document),
                    self.format.for_writing(),
                    path,
                    &mut file,
                )?,
            };
            file.commit_synced()?;
            Ok(notes)
        };
        write().map_err(|error| refusal(format!("cannot write {}: {error}", path.display())))
    }

    /// The automaton in a text format.
    ///
    /// # Errors
    /// If the format is not text, or cannot hold this automaton.
    pub fn to_text(&self, format: Format) -> Result<String, Error> {
        let mut bytes = Vec::new();
        format::write(std::slice::from_ref(&self.document), format, &mut bytes)?;
        String::from_utf8(bytes).map_err(|_| refusal(format!("{format} files are not text")))
    }
}
