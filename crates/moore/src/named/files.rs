//! Loading and saving.

use std::io::Write;
use std::path::Path;

use super::{NamedAutomaton, Source, refusal};
use crate::format::{self, Contents, Drawing, Format, FormatError, ReadOptions, SavedFile};
use crate::{Error, ErrorKind};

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
        let load = || {
            options.check_size(path.metadata().map_err(FormatError::from)?.len())?;
            Self::parse_with(std::fs::read(path).map_err(FormatError::from)?, options)
        };
        load().map_err(|error| error.within(&format!("{}: ", path.display())))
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
    /// It means what it does to the `regex` crate, over all characters, and may have look-around.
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
    /// If it is malformed, has back-references, or repeats past a limit.
    #[cfg(feature = "regex")]
    pub fn from_regex(pattern: &str) -> Result<Self, Error> {
        Self::from_regex_with(pattern, &ReadOptions::new())
    }

    /// As `from_regex`, with a syntax or an alphabet. The textbook syntax needs no `regex` feature.
    ///
    /// # Errors
    /// As [`format::read_pattern`].
    pub fn from_regex_with(pattern: &str, options: &ReadOptions) -> Result<Self, Error> {
        let parsed = format::parts::ParsedPattern::new(pattern, options)?;
        if !parsed.can_wait() {
            return Self::single(parsed.contents()?);
        }
        let notes = parsed.notes.clone();
        Ok(Self {
            document: Source::of_pattern(parsed),
            format: Format::Regex,
            notes,
            minimal: None,
        })
    }

    /// Each automaton of a file that may hold several.
    pub fn all_of(contents: Contents) -> Vec<Self> {
        let Contents { format, documents, notes, .. } = contents;
        documents
            .into_iter()
            .map(|document| Self {
                document: document.into(),
                format,
                notes: notes.clone(),
                minimal: None,
            })
            .collect()
    }

    fn single(contents: Contents) -> Result<Self, Error> {
        let all = <[Self; 1]>::try_from(Self::all_of(contents));
        all.map(|[only]| only).map_err(|all| {
            refusal(
                ErrorKind::Ambiguous,
                format!(
                    "expected one automaton, found {}; see `NamedAutomaton::all_of`",
                    all.len()
                ),
            )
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
        let write = || -> Result<_, Error> {
            let target = format::Target::of(path)?;
            let mut file = SavedFile::create_by_name(path).map_err(FormatError::from)?;
            let notes = match target {
                format::Target::Drawing => {
                    let svg = Drawing::new(&self.document).to_svg()?;
                    file.write_all(svg.as_bytes()).map_err(FormatError::from)?;
                    Vec::new()
                }
                format::Target::Format(format) => self.write(Some(format), path, &mut file)?,
                _ => self.write(None, path, &mut file)?,
            };
            file.commit_synced().map_err(FormatError::from)?;
            Ok(notes)
        };
        write().map_err(|error| error.within(&format!("cannot write {}: ", path.display())))
    }

    fn write(
        &self,
        asked: Option<Format>,
        name: &Path,
        out: &mut dyn Write,
    ) -> Result<Vec<String>, Error> {
        let mut notes = Vec::new();
        if asked == Some(Format::Regex) {
            let pattern =
                crate::Minimizer::new().pattern_of(self, format::Syntax::Standard, &mut notes)?;
            writeln!(out, "{pattern}").map_err(FormatError::from)?;
            return Ok(notes);
        }
        let (format, fitted) =
            self.fitted(asked.unwrap_or(self.format.for_writing()), asked.is_none(), &mut notes)?;
        notes.extend(format::write_for(
            std::slice::from_ref(&fitted.as_ref().unwrap_or(self).document),
            format,
            name,
            out,
        )?);
        Ok(notes)
    }

    /// The automaton in a text format.
    ///
    /// # Errors
    /// If the format is not text, or cannot hold this automaton.
    pub fn to_text(&self, format: Format) -> Result<String, Error> {
        let mut bytes = Vec::new();
        self.write(Some(format), Path::new(""), &mut bytes)?;
        String::from_utf8(bytes)
            .map_err(|_| refusal(ErrorKind::Invalid, format!("{format} files are not text")))
    }
}
