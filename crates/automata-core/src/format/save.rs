//! Writing a file so that no one ever sees half of it.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

/// A file that is written under a temporary name, and takes its own on [`commit`](Self::commit).
///
/// Until then whatever is at the path stays whole, so the path may be the input's. Dropping the
/// value removes the temporary file. A device or a pipe is written directly.
#[derive(Debug)]
pub struct SavedFile {
    file: BufWriter<File>,
    /// The temporary name and the final one.
    names: Option<(TempPath, PathBuf)>,
}

impl SavedFile {
    /// What the temporary names start with.
    pub const TEMPORARY_PREFIX: &str = ".moore-partial-";

    /// Starts the file. A file that is replaced keeps its permissions, and a link to one stays a link.
    ///
    /// # Errors
    /// If the path is a folder, or its folder is missing or cannot be written.
    pub fn create(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        // Behind /dev/stdout and its like is a file that someone else holds open.
        if existing.as_ref().is_some_and(|metadata| {
            !metadata.is_file()
                || path.starts_with("/dev/fd")
                || path.parent() == Some("/dev".as_ref())
        }) {
            return Ok(Self {
                file: BufWriter::new(File::options().append(true).open(path)?),
                names: None,
            });
        }
        let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let folder =
            path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        // Opening it ourselves gives the file ordinary permissions, and errors without the temporary name.
        let temporary = tempfile::Builder::new()
            .prefix(Self::TEMPORARY_PREFIX)
            .make_in(folder, |path| File::create_new(path))?;
        let (file, name) = temporary.into_parts();
        if let Some(metadata) = existing {
            file.set_permissions(metadata.permissions())?;
        }
        Ok(Self { file: BufWriter::with_capacity(1 << 16, file), names: Some((name, path)) })
    }

    /// Checks that [`create`](Self::create) would work, and leaves nothing behind.
    ///
    /// # Errors
    /// As `create`.
    pub fn check(path: &Path) -> io::Result<()> {
        // Opening and closing a pipe would end its reader's input.
        let is_special =
            fs::metadata(path).is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir());
        if is_special { Ok(()) } else { Self::create(path).map(drop) }
    }

    /// Waits until what was written is on the disk, so that it would outlast a power cut.
    ///
    /// # Errors
    /// If the disk is full or fails.
    pub fn sync(&mut self) -> io::Result<()> {
        self.file.flush()?;
        if self.names.is_some() { self.file.get_ref().sync_all() } else { Ok(()) }
    }

    /// Gives the file its name.
    ///
    /// # Errors
    /// If the last write or the rename fails. What was at the path is then unchanged.
    pub fn commit(mut self) -> io::Result<()> {
        self.file.flush()?;
        drop(self.file);
        self.names.map_or(Ok(()), |(temporary, path)| Ok(temporary.persist(path)?))
    }
}

impl Write for SavedFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
