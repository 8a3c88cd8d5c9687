//! Bringing a file or a pipe into memory.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use anyhow::Result;
use moore::format::ReadOptions;

use crate::console::Console;

/// A pipe has no length, so its size is checked each time that this many bytes have come.
const STEP: usize = 16 << 20;

/// What one thread reads at a time: milliseconds of work, which pays for waking it.
const PIECE: usize = 4 << 20;

pub(super) fn read(
    path: &Path,
    name: &str,
    options: &ReadOptions,
    console: &Console,
) -> Result<Vec<u8>> {
    let file = if path == Path::new("-") { None } else { Some(File::open(path)?) };
    let len = file.as_ref().map(File::metadata).transpose()?.map_or(0, |metadata| metadata.len());
    options.check_size(len)?;
    let progress = console.progress(len, format!("reading {name}"));
    // Huge pages gain little on bytes that are read in order, and a virtual machine may have to
    // fetch them from its host.
    let mut bytes = vec![0; len as usize + 1];
    let mut done: usize = 0;
    let mut source: Box<dyn Read> = Box::new(io::stdin());
    if let Some(mut file) = file {
        // If this fails, the plain reading below finds the cause, or the file's true end.
        if len > PIECE as u64
            && fill(&file, &mut bytes[..len as usize], |n| progress.inc(n)).is_ok()
        {
            done = file.seek(SeekFrom::Start(len))? as usize;
        }
        source = Box::new(file);
    }
    bytes.truncate(done);
    while source.by_ref().take(STEP as u64).read_to_end(&mut bytes)? > 0 {
        progress.set_position(bytes.len() as u64);
        if bytes.len() as u64 > len {
            options.check_size(bytes.len() as u64)?;
        }
    }
    Ok(bytes)
}

/// Reads a file's start on all threads, which share the cost of touching fresh pages.
#[cfg(unix)]
fn fill(file: &File, bytes: &mut [u8], report: impl Fn(u64) + Sync) -> io::Result<()> {
    use std::os::unix::fs::FileExt;

    use rayon::prelude::*;

    bytes.par_chunks_mut(PIECE).enumerate().try_for_each(|(index, piece)| {
        file.read_exact_at(piece, (index * PIECE) as u64).map(|()| report(piece.len() as u64))
    })
}

#[cfg(not(unix))]
fn fill(_: &File, _: &mut [u8], _: impl Fn(u64)) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_is_read_whole_on_both_sides_of_the_piece_and_the_step() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("input");
        for len in [0, 5, PIECE, PIECE + 1, STEP, STEP + 1, STEP + 4_999_999] {
            let written: Vec<u8> = (0..len).map(|i| (i % 251) as u8).collect();
            std::fs::write(&path, &written).unwrap();
            let bytes = read(&path, "input", &ReadOptions::default(), &Console::new(true)).unwrap();
            assert!(bytes == written, "{len} bytes");
        }
    }
}
