//! Writing a file so that no one ever sees half of it.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

#[cfg(feature = "formats")]
use flate2::{Compression, write::GzEncoder};
use tempfile::TempPath;

/// The temporary files of this process.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// A file that is written under a temporary name, and takes its own on [`commit`](Self::commit).
///
/// Until then whatever is at the path stays whole, so the path may be the input's. Dropping the
/// value removes the temporary file. A device or a pipe is written directly.
#[derive(Debug)]
pub struct SavedFile {
    file: BufWriter<File>,
    /// What is written passes through here first, if it is to be gzipped.
    #[cfg(feature = "formats")]
    packer: Option<Box<GzEncoder<Vec<u8>>>>,
    /// The temporary name and the final one.
    names: Option<(TempPath, PathBuf)>,
    _listed: Option<Listed>,
}

/// An entry of `UNFINISHED`, for as long as this lives.
#[derive(Debug)]
struct Listed(PathBuf);

impl Listed {
    fn new(path: &Path) -> Self {
        let own = path.to_owned();
        let listed = path.to_owned();
        UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner).push(listed);
        Self(own)
    }
}

impl Drop for Listed {
    fn drop(&mut self) {
        UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner).retain(|path| *path != self.0);
    }
}

impl SavedFile {
    /// What the temporary names start with.
    pub const TEMPORARY_PREFIX: &str = ".moore-partial-";

    /// Starts the file. A file that is replaced keeps its permissions, and its owner and group where the system allows. A link stays a link, even
    /// if nothing is behind it yet.
    ///
    /// # Errors
    /// If the path is a folder or a file that may not be written, or its folder is missing or
    /// cannot be written.
    pub fn create(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        // Behind /dev/stdout and its like is a file that someone else holds open.
        let is_special = existing.as_ref().is_some_and(|metadata| {
            !metadata.is_file()
                || path.starts_with("/dev/fd")
                || path.parent() == Some("/dev".as_ref())
        });
        if is_special {
            let file = BufWriter::new(File::options().append(true).open(path)?);
            return Ok(Self::of(file));
        }
        // A rename would replace even a file that its owner has protected.
        if existing.is_some() {
            File::options().write(true).open(path)?;
        }
        let path = behind_links(path)?;
        let folder =
            path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        // Opening it ourselves gives the file ordinary permissions, and errors without the temporary name.
        let temporary =
            tempfile::Builder::new().prefix(Self::TEMPORARY_PREFIX).make_in(folder, |path| {
                let listed = Listed::new(path);
                Ok((File::create_new(path)?, listed))
            })?;
        let ((file, listed), name) = temporary.into_parts();
        if let Some(metadata) = existing {
            #[cfg(unix)]
            keep_owner(&file, &metadata);
            file.set_permissions(metadata.permissions())?;
        }
        let file = BufWriter::with_capacity(1 << 16, file);
        Ok(Self { names: Some((name, path)), _listed: Some(listed), ..Self::of(file) })
    }

    fn of(file: BufWriter<File>) -> Self {
        Self {
            file,
            #[cfg(feature = "formats")]
            packer: None,
            names: None,
            _listed: None,
        }
    }

    /// As [`create`](Self::create), but what is written is gzipped if the name ends in `.gz`.
    ///
    /// # Errors
    /// As `create`.
    #[cfg(feature = "formats")]
    pub fn create_by_name(path: &Path) -> io::Result<Self> {
        // At the usual level, 6, packing would take far longer than all else.
        let packer = || Box::new(GzEncoder::new(Vec::new(), Compression::new(2)));
        let is_gzip =
            path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
        Ok(Self { packer: is_gzip.then(packer), ..Self::create(path)? })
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
        self.flush()?;
        if self.names.is_some() { self.file.get_ref().sync_all() } else { Ok(()) }
    }

    /// Gives the file its name.
    ///
    /// # Errors
    /// If the last write or the rename fails. What was at the path is then unchanged.
    pub fn commit(mut self) -> io::Result<()> {
        self.end_packing()?;
        self.file.flush()?;
        drop(self.file);
        self.names.map_or(Ok(()), |(temporary, path)| Ok(temporary.persist(path)?))
    }

    /// Gives the file its name once all of it is on the disk, as it should be if it replaces the
    /// only copy of something.
    ///
    /// # Errors
    /// As [`sync`](Self::sync) and [`commit`](Self::commit).
    pub fn commit_synced(mut self) -> io::Result<()> {
        self.end_packing()?;
        self.sync()?;
        self.commit()
    }

    /// Removes every temporary file, for a process that must end without unwinding.
    pub fn abandon_all() {
        for path in UNFINISHED.try_lock().iter().flat_map(|paths| paths.iter()) {
            _ = fs::remove_file(path);
        }
    }

    fn end_packing(&mut self) -> io::Result<()> {
        #[cfg(feature = "formats")]
        if let Some(packer) = self.packer.take() {
            self.file.write_all(&packer.finish()?)?;
        }
        Ok(())
    }

    #[cfg(feature = "formats")]
    fn pass_on_packed(&mut self) -> io::Result<()> {
        let Some(packer) = &mut self.packer else { return Ok(()) };
        self.file.write_all(packer.get_ref())?;
        packer.get_mut().clear();
        Ok(())
    }
}

/// Only root may give a file away, but any member of a group may give a file to that group.
#[cfg(unix)]
fn keep_owner(file: &File, former: &fs::Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    if fchown(file, Some(former.uid()), Some(former.gid())).is_err() {
        _ = fchown(file, None, Some(former.gid()));
    }
}

/// Where a chain of links ends, whether or not a file is there.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    const MOST_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else { return std::path::absolute(path) };
        path.pop();
        path.push(target);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

impl Write for SavedFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        #[cfg(feature = "formats")]
        if let Some(packer) = &mut self.packer {
            let len = packer.write(bytes)?;
            return self.pass_on_packed().map(|()| len);
        }
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        #[cfg(feature = "formats")]
        if let Some(packer) = &mut self.packer {
            packer.flush()?;
            self.pass_on_packed()?;
        }
        self.file.flush()
    }
}
