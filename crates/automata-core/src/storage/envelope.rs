//! The frame around every binary file of this project.
//! For this workspace's crates; not a stable interface.
//!
//! A file is an 8-byte magic number, a 4-byte version, the payload's length in 8 bytes, the
//! payload in bincode's standard encoding, and a CRC-32 of all that. Integers are little-endian.

use serde::{Deserialize, Serialize};

use super::payload::Payload;
use crate::messages::error::FormatError;

const HEADER: usize = 20;
const CHECKSUM: usize = 4;

/// One kind of binary file.
#[derive(Clone, Copy, Debug)]
pub struct Envelope {
    /// What messages call such a file.
    pub name: &'static str,
    pub magic: [u8; 8],
    pub version: u32,
}

impl Envelope {
    /// The file's bytes.
    pub fn seal(&self, payload: &impl Serialize) -> Result<Vec<u8>, FormatError> {
        let mut bytes = [&self.magic[..], &self.version.to_le_bytes(), &[0; 8]].concat();
        let len =
            bincode::serde::encode_into_std_write(payload, &mut bytes, bincode::config::standard());
        let len = len.map_err(|error| FormatError::unsupported(error.to_string()))? as u64;
        bytes[HEADER - 8..HEADER].copy_from_slice(&len.to_le_bytes());
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        Ok(bytes)
    }

    /// The payload. Its text must be borrowed: bincode allocates an owned string from its declared
    /// length, before it has seen the bytes.
    pub fn open<'a, T: Deserialize<'a>>(&self, bytes: &'a [u8]) -> Result<T, FormatError> {
        self.open_with(bytes, Payload::value)
    }

    /// The payload, as a function reads it part by part.
    pub(crate) fn open_with<'a, T>(
        &self,
        bytes: &'a [u8],
        read: impl FnOnce(&mut Payload<'a>) -> Result<T, String>,
    ) -> Result<T, FormatError> {
        let damaged =
            |cause: String| FormatError::syntax(format!("this {} is damaged: {cause}", self.name));
        if !self.resembles(bytes) {
            return Err(FormatError::syntax(format!(
                "this is not a {}, or its start is damaged",
                self.name
            )));
        }
        let field = |start: usize, len: usize| {
            bytes.iter().skip(start).take(len).rev().fold(0, |n, &byte| n << 8 | u64::from(byte))
        };
        let expected = field(HEADER - 8, 8).saturating_add((HEADER + CHECKSUM) as u64);
        if bytes.len() as u64 != expected {
            let fate = if (bytes.len() as u64) < expected { "cut short" } else { "altered" };
            return Err(damaged(format!(
                "it was {fate}, and has {} bytes instead of {expected}",
                bytes.len()
            )));
        }
        let end = bytes.len() - CHECKSUM;
        if u64::from(crc32fast::hash(&bytes[..end])) != field(end, CHECKSUM) {
            return Err(damaged("it was altered, and its checksum does not match".to_owned()));
        }
        if field(8, 4) != u64::from(self.version) {
            let name = self.name;
            let found = field(8, 4);
            let known = self.version;
            return Err(FormatError::unsupported(format!(
                "this {name} has format version {found}, and the latest that this release reads \
                 is version {known}"
            )));
        }
        let mut payload = Payload::new(&bytes[HEADER..end]);
        let contents = read(&mut payload).map_err(damaged)?;
        if !payload.is_at_end() {
            return Err(damaged("it has bytes after its contents".to_owned()));
        }
        Ok(contents)
    }

    /// The version that a file claims, or 0 if it is too short to say.
    pub fn version_of(bytes: &[u8]) -> u32 {
        bytes.get(8..).and_then(<[u8]>::first_chunk).map_or(0, |&field| u32::from_le_bytes(field))
    }

    /// Whether the bytes start with the magic number, but for a cut or one altered byte.
    pub fn resembles(&self, bytes: &[u8]) -> bool {
        let wrong =
            bytes.iter().zip(&self.magic).filter(|(found, expected)| found != expected).count();
        !bytes.is_empty() && wrong <= usize::from(bytes.len() >= self.magic.len())
    }
}
