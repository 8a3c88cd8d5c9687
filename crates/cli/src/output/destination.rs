//! Where results go.

use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use moore::format::{Format, SavedFile};

/// Standard output, or a file that appears only once it is finished.
pub(crate) enum Destination {
    Standard(BufWriter<StdoutLock<'static>>),
    /// The file starts with the first write, so that a run interrupted earlier leaves nothing.
    File(Option<SavedFile>, PathBuf),
}

impl Destination {
    pub(crate) fn standard() -> Self {
        Self::Standard(BufWriter::with_capacity(1 << 16, io::stdout().lock()))
    }

    /// Call this before long work, so that a path that cannot be written is found early.
    pub(crate) fn open(path: Option<&Path>) -> Result<Self> {
        let Some(path) = path.filter(|&path| path != Path::new("-")) else {
            return Ok(Self::standard());
        };
        crate::signals::guard_files();
        SavedFile::check(path).with_context(|| format!("cannot write {}", path.display()))?;
        Ok(Self::File(None, path.to_owned()))
    }

    fn context(&self) -> String {
        match self {
            Self::Standard(_) => "cannot write the output".to_owned(),
            Self::File(_, path) => format!("cannot write {}", path.display()),
        }
    }

    pub(super) fn check_format(&self, format: Format) -> Result<()> {
        let to_terminal = matches!(self, Self::Standard(_)) && io::stdout().is_terminal();
        ensure!(
            format.is_text() || !to_terminal,
            "the {format} format is not for a terminal; give -o or --to"
        );
        Ok(())
    }

    pub(crate) fn finish(self) -> Result<()> {
        self.finish_over(&[])
    }

    /// A file that takes the place of one of the `inputs` is on the disk before it does.
    pub(crate) fn finish_over(self, inputs: &[&Path]) -> Result<()> {
        crate::deadline::lift();
        let context = self.context();
        let finish = || match self {
            Self::Standard(mut out) => out.flush(),
            Self::File(file, path) => {
                let file = file.map_or_else(|| SavedFile::create_by_name(&path), Ok)?;
                // Standard input may have been redirected from the file.
                let is_input = |&input: &&Path| {
                    input == Path::new("-") || input.canonicalize().ok() == path.canonicalize().ok()
                };
                if path.exists() && inputs.iter().any(is_input) {
                    file.commit_synced()
                } else {
                    file.commit()
                }
            }
        };
        finish().context(context)
    }

    fn writer(&mut self) -> io::Result<&mut dyn Write> {
        Ok(match self {
            Self::Standard(out) => out,
            Self::File(Some(file), _) => file,
            Self::File(file, path) => file.insert(SavedFile::create_by_name(path)?),
        })
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer()?.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer()?.flush()
    }
}
