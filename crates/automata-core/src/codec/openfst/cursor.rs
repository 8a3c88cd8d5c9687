//! Reading fields from bytes that may end anywhere.

use crate::document::Fault;

pub(super) struct Cursor<'a> {
    pub(super) rest: &'a [u8],
    len: usize,
}

pub(super) fn damaged(cause: impl std::fmt::Display) -> Fault {
    Fault::whole(format!("this compiled OpenFst file is damaged: {cause}"))
}

impl<'a> Cursor<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        Self { rest: bytes, len: bytes.len() }
    }

    /// The bytes of `count` items. A count is only ever believed as far as the bytes are there.
    #[inline]
    pub(super) fn items(&mut self, count: i64, size: usize, what: &str) -> Result<&'a [u8], Fault> {
        let len = usize::try_from(count).ok().and_then(|count| count.checked_mul(size));
        len.and_then(|len| self.rest.split_off(..len)).ok_or_else(|| self.failure(count, what))
    }

    #[cold]
    fn failure(&self, count: i64, what: &str) -> Fault {
        if count < 0 {
            return damaged(format_args!("it gives a count of {count} in {what}"));
        }
        Fault::whole(format!(
            "this compiled OpenFst file is cut short: it ends in {what}, after {} bytes",
            self.len
        ))
    }

    #[inline]
    pub(super) fn array<const N: usize>(&mut self, what: &str) -> Result<[u8; N], Fault> {
        Ok(self.items(1, N, what)?.as_chunks().0[0])
    }

    pub(super) fn int(&mut self, what: &str) -> Result<i32, Fault> {
        self.array(what).map(i32::from_le_bytes)
    }

    #[inline]
    pub(super) fn long(&mut self, what: &str) -> Result<i64, Fault> {
        self.array(what).map(i64::from_le_bytes)
    }

    pub(super) fn string(&mut self, what: &str) -> Result<&'a [u8], Fault> {
        let len = self.int(what)?;
        self.items(len.into(), 1, what)
    }

    /// Skips to the next multiple of 16 bytes.
    pub(super) fn align(&mut self) -> Result<(), Fault> {
        let position = self.len - self.rest.len();
        self.items((position.next_multiple_of(16) - position) as i64, 1, "its padding").map(drop)
    }
}

/// Appends what [`Cursor::string`] reads.
pub(super) fn put_string(text: &[u8], bytes: &mut Vec<u8>) {
    bytes.extend((text.len() as i32).to_le_bytes());
    bytes.extend(text);
}
