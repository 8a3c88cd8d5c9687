//! Loading, and the short ways to save.

use std::path::Path;

use super::WriteOptions;
use crate::context::Context;
use crate::format::{self, Contents, Format, FormatError, ReadOptions};
use crate::named::NamedAutomaton;
use crate::{Error, ErrorKind};

/// Only a list of rules needs the context, to make its lexer.
#[cfg_attr(not(feature = "patterns"), allow(unused_variables))]
pub(crate) fn read(
    context: &mut Context<'_>,
    bytes: &[u8],
    options: &ReadOptions,
) -> Result<Contents, Error> {
    #[cfg(feature = "patterns")]
    if options.format == Some(Format::Rules) {
        return crate::rules::lexer::read(context, bytes, options);
    }
    Ok(format::read(bytes, options)?)
}

fn in_pieces(path: &Path, options: &ReadOptions) -> Option<Contents> {
    // What is read from a pipe could not be read again.
    let len = path.metadata().ok().filter(std::fs::Metadata::is_file)?.len();
    options.check_size(len).ok()?;
    format::read_in_pieces(&mut std::fs::File::open(path).ok()?, len, options)
}

/// Parses a file's bytes. An error names the file.
pub(crate) fn from_file<T>(
    path: &Path,
    options: &ReadOptions,
    parse: impl FnOnce(Vec<u8>, &ReadOptions) -> Result<T, Error>,
) -> Result<T, Error> {
    let load = || {
        options.check_size(path.metadata().map_err(FormatError::from)?.len())?;
        parse(std::fs::read(path).map_err(FormatError::from)?, &options.clone().for_path(path))
    };
    load().map_err(|error| error.within(&format!("{}: ", path.display())))
}

/// # Loading and saving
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
        match in_pieces(path, options) {
            Some(contents) => Self::single(contents),
            None => from_file(path, options, Self::parse_with),
        }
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
        Self::single(Context::with_defaults(|context| read(context, contents.as_ref(), options))?)
    }

    /// Writes a file that appears only once it is whole, and returns notes on what it could not keep.
    ///
    /// The format is that of the extension, or else the one that was read. `.svg` gives a drawing,
    /// and a last `.gz` packs the file. [`WriteOptions`] has the choices, and the notes as data.
    ///
    /// # Errors
    /// If the file cannot be written, or its format cannot hold this automaton.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Vec<String>, Error> {
        let options = WriteOptions::new().path(path.as_ref());
        let notes = options.prepare(std::slice::from_ref(self))?.save()?;
        Ok(notes.texts().to_vec())
    }

    /// The automaton in a text format.
    ///
    /// # Errors
    /// If the format is not text, or cannot hold this automaton.
    pub fn to_text(&self, format: Format) -> Result<String, Error> {
        let mut bytes = Vec::new();
        WriteOptions::new()
            .format(format)
            .prepare(std::slice::from_ref(self))?
            .write(&mut bytes)?;
        String::from_utf8(bytes)
            .map_err(|_| Error::new(ErrorKind::Invalid, format!("{format} files are not text")))
    }
}
