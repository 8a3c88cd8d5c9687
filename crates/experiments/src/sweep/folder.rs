//! The output folder, held by one run at a time.

use std::fs::{self, File, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use automata_core::format::SavedFile;

use crate::Error;

/// The operating system holds the lock, so it ends with the process however that ends.
#[derive(Debug)]
pub(crate) struct Folder {
    path: PathBuf,
    _lock: File,
}

impl Folder {
    /// Makes the folder if need be, and checks that it can be written.
    pub(crate) fn lock(path: &Path) -> Result<Self, Error> {
        let unwritable = |error: std::io::Error| {
            Error::at(path)(format!("cannot write to this output folder: {error}"))
        };
        fs::create_dir_all(path).map_err(unwritable)?;
        let lock = File::options()
            .create(true)
            .write(true)
            .truncate(false)
            .open(path.join(".lock"))
            .map_err(unwritable)?;
        match lock.try_lock() {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => {
                return Err(Error::at(path)(
                    "another run is using this output folder; wait for it, or choose another with --out",
                ));
            }
            // Some cluster file systems have no locks. That should not stop the work.
            Err(TryLockError::Error(error)) => {
                _ = writeln!(
                    std::io::stderr(),
                    "warning: {} cannot be locked ({error}); let no other run use it",
                    path.display()
                );
            }
        }
        SavedFile::check(&path.join(".lock")).map_err(unwritable)?;
        remove_abandoned_files(path);
        Ok(Self { path: path.to_owned(), _lock: lock })
    }

    pub(crate) fn file(&self, name: &str) -> PathBuf {
        self.path.join(name)
    }

    pub(crate) fn save(&self, name: &str, bytes: &[u8]) -> Result<(), Error> {
        save(&self.file(name), bytes)
    }
}

/// Replaces a file, and only once all of the new one is on the disk.
pub(super) fn save(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    let write = || {
        let mut file = SavedFile::create(path)?;
        file.write_all(bytes)?;
        file.sync()?;
        file.commit()
    };
    write().map_err(|error| {
        Error::at(path)(format!("cannot write: {error}; any earlier file of this name is whole"))
    })
}

/// Removes what a killed run was writing. A recent file may be another command's, and is left.
fn remove_abandoned_files(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let age = entry
            .metadata()
            .and_then(|metadata| metadata.modified())
            .ok()
            .and_then(|time| time.elapsed().ok());
        if entry.file_name().to_string_lossy().starts_with(SavedFile::TEMPORARY_PREFIX)
            && age > Some(Duration::from_secs(86_400))
        {
            _ = fs::remove_file(entry.path());
        }
    }
}
