//! Where results go.

use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use moore::format::{self, Document, Format, SavedFile};

use crate::console::Console;

#[derive(clap::Args)]
pub(crate) struct OutputOptions {
    /// The file to write, which may be the input [default: standard output]
    #[arg(long, short, value_name = "OUT")]
    pub(crate) out: Option<PathBuf>,
    /// The output's format: att, dot, jflap, walnut, mata, ba, json or binary [default: by OUT's extension, else the input's]
    #[arg(long, value_name = "FORMAT")]
    to: Option<Format>,
}

impl OutputOptions {
    /// The format to write, for an input of this format.
    pub(crate) fn format(&self, input: Format) -> Format {
        let by_extension = || Format::from_extension(self.out.as_deref()?);
        self.to.or_else(by_extension).unwrap_or(if input == Format::Words {
            Format::Att
        } else {
            input
        })
    }
}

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
        let Some(path) = path.filter(|&path| path != "-") else { return Ok(Self::standard()) };
        SavedFile::check(path).with_context(|| format!("cannot write {}", path.display()))?;
        Ok(Self::File(None, path.to_owned()))
    }

    fn context(&self) -> String {
        match self {
            Self::Standard(_) => "cannot write the output".to_owned(),
            Self::File(_, path) => format!("cannot write {}", path.display()),
        }
    }

    pub(crate) fn write_documents(
        &mut self,
        documents: &[Document],
        format: Format,
    ) -> Result<Vec<String>> {
        let to_terminal = matches!(self, Self::Standard(_)) && io::stdout().is_terminal();
        ensure!(
            format != Format::Binary || !to_terminal,
            "the binary format is not for a terminal; give -o or --to"
        );
        format::write(documents, format, self).with_context(|| self.context())
    }

    /// Writes automata, passes on the writer's notes, and finishes.
    pub(crate) fn save(
        mut self,
        documents: &[Document],
        format: Format,
        console: &Console,
    ) -> Result<()> {
        let notes = self.write_documents(documents, format)?;
        self.finish()?;
        notes.iter().for_each(|note| console.note(note));
        Ok(())
    }

    pub(crate) fn finish(self) -> Result<()> {
        let context = self.context();
        match self {
            Self::Standard(mut out) => out.flush(),
            Self::File(file, path) => {
                file.map_or_else(|| SavedFile::create(&path), Ok).and_then(SavedFile::commit)
            }
        }
        .context(context)
    }

    fn writer(&mut self) -> io::Result<&mut dyn Write> {
        Ok(match self {
            Self::Standard(out) => out,
            Self::File(Some(file), _) => file,
            Self::File(file, path) => file.insert(SavedFile::create(path)?),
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
