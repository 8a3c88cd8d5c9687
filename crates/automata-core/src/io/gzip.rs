//! Gzipped input.

use std::borrow::Cow;
use std::io::Read;

use flate2::bufread::GzDecoder;

use crate::codec::ReadOptions;
use crate::document::FormatError;
use crate::raw;

/// Reading takes several times a file's size, so a larger share of memory than this is refused.
const MEMORY_PER_BYTE: u64 = 4;

/// Up to this size, a file is read without asking how much memory there is.
const SMALL_FILE: u64 = 16 << 20;

impl ReadOptions {
    /// Fails if an input of this many bytes is past the [size limit](Self::size_limit).
    ///
    /// # Errors
    /// If it is.
    pub fn check_size(&self, len: u64) -> Result<(), FormatError> {
        let from_memory = || Some(raw::available_memory()? / MEMORY_PER_BYTE);
        let (limit, origin) = match self.size_limit {
            Some(limit) => (limit, ""),
            None if len <= SMALL_FILE => return Ok(()),
            None => (from_memory().unwrap_or(u64::MAX), ", a quarter of the memory available"),
        };
        if len > limit {
            return Err(FormatError::limit(format!(
                "the input is past the limit of {limit} bytes{origin}"
            )));
        }
        Ok(())
    }
}

/// What the bytes unpack to, or they themselves if they are not gzip.
pub(super) fn unpack<'a>(
    bytes: &'a [u8],
    options: &ReadOptions,
) -> Result<Cow<'a, [u8]>, FormatError> {
    if !bytes.starts_with(&[0x1f, 0x8b]) {
        return Ok(bytes.into());
    }
    let mut source = GzDecoder::new(bytes);
    let mut unpacked = Vec::new();
    loop {
        let read =
            source.by_ref().take(SMALL_FILE).read_to_end(&mut unpacked).map_err(|error| {
                FormatError::syntax(match error.kind() {
                    std::io::ErrorKind::UnexpectedEof => "this gzip file is cut short".to_owned(),
                    std::io::ErrorKind::OutOfMemory => {
                        "ran out of memory while unpacking".to_owned()
                    }
                    _ => format!("this gzip file is damaged: {error}"),
                })
            })?;
        options
            .check_size(unpacked.len() as u64)
            .map_err(|error| FormatError::limit(format!("once unpacked, {error}")))?;
        // Another member may follow, or the zeros that fill a block of tape or of a transfer.
        match *source.get_ref() {
            _ if read > 0 => {}
            rest if rest.iter().all(|&byte| byte == 0) => return Ok(unpacked.into()),
            rest => source = GzDecoder::new(rest),
        }
    }
}
