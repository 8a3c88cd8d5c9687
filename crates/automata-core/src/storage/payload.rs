//! Reading bincode's standard encoding, one value after another.

use serde::Deserialize;

/// The part of a payload that is still to read. An error is the cause, in words.
pub(crate) struct Payload<'a> {
    unread: &'a [u8],
}

impl<'a> Payload<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        Self { unread: bytes }
    }

    pub(super) fn is_at_end(&self) -> bool {
        self.unread.is_empty()
    }

    pub(crate) fn value<T: Deserialize<'a>>(&mut self) -> Result<T, String> {
        let decoded =
            bincode::serde::borrow_decode_from_slice(self.unread, bincode::config::standard());
        let (value, len) = decoded.map_err(|error| error.to_string())?;
        self.unread = &self.unread[len..];
        Ok(value)
    }

    /// Reads a `Vec<u32>`, several times as fast as [`value`](Self::value) does.
    #[cfg(feature = "formats")]
    pub(crate) fn words(&mut self) -> Result<Vec<u32>, String> {
        /// A smaller number is its own byte. This byte announces two more, and the next one four.
        const TWO_BYTES: u8 = 251;
        const FOUR_BYTES: u8 = 252;
        /// Small numbers are copied so many at a time.
        const RUN: usize = 32;

        let len: usize = self.value()?;
        if len > self.unread.len() {
            return Err("a list is longer than the file".to_owned());
        }
        let mut words = crate::raw::with_capacity(len);
        let mut unread = self.unread;
        while words.len() < len {
            let count = RUN.min(len - words.len());
            if let Some((run, rest)) = unread.split_at_checked(count)
                && run.iter().fold(0, |largest, &byte| byte.max(largest)) < TWO_BYTES
            {
                words.extend(run.iter().map(|&byte| u32::from(byte)));
                unread = rest;
                continue;
            }
            for _ in 0..count {
                let (word, size) = match *unread {
                    [small @ ..TWO_BYTES, ..] => (small.into(), 1),
                    [TWO_BYTES, a, b, ..] => (u16::from_le_bytes([a, b]).into(), 3),
                    [FOUR_BYTES, a, b, c, d, ..] => (u32::from_le_bytes([a, b, c, d]), 5),
                    _ => return Err("a number is cut short, or has over 32 bits".to_owned()),
                };
                words.push(word);
                unread = &unread[size..];
            }
        }
        self.unread = unread;
        Ok(words)
    }
}

#[cfg(all(test, feature = "formats"))]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn words_are_read_as_bincode_reads_them_even_if_damaged(
            words in prop::collection::vec(prop_oneof![40 => 0..251u32, 1 => 249..70_000u32, 1 => any::<u32>()], 0..300),
            damage in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 0..2),
        ) {
            let mut bytes = bincode::serde::encode_to_vec(&words, bincode::config::standard()).unwrap();
            for (place, byte) in damage {
                *place.get_mut(&mut bytes) = byte;
            }
            let [mut fast, mut plain] = [(); 2].map(|()| Payload::new(&bytes));
            let found = fast.words().ok().map(|words| (words, fast.unread));
            prop_assert_eq!(found, plain.value().ok().map(|words| (words, plain.unread)));
        }
    }
}
