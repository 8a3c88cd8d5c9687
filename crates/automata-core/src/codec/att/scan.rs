//! The quick half of reading: lines as regular as programs write them, and labels that were met before.
//! Any other line is left to the general reader, which also finds every error.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::line::leading_number;
use super::meaning::Meaning;
use crate::document::Texts;

const ONES: u64 = u64::from_le_bytes([1; 8]);

/// With this many slots, few of 256 labels share one.
const MOST_SLOTS: usize = 1 << 12;

/// A short text gets a slot for each so many bytes, so that setting up costs little beside it.
const BYTES_PER_SLOT: usize = 32;

pub(super) enum Line {
    /// A final state with no weight. The next line starts at `next`.
    Final {
        state: u64,
        next: usize,
    },
    /// An arc, whose label starts with the separator at `label`.
    Arc {
        source: u64,
        target: u64,
        label: usize,
    },
    Irregular,
}

/// Cuts lines into their numbers.
#[derive(Default)]
pub(super) struct Scanner {
    /// The latest arc's source and the separator after it, as the `len` bytes under `mask`. The next line mostly
    /// starts with the same, and the processor need not wait for a comparison as it must for a length.
    prefix: u64,
    mask: u64,
    len: usize,
    source: u64,
    separator: u8,
}

impl Scanner {
    #[inline(always)]
    pub(super) fn line(&mut self, bytes: &[u8], start: usize) -> Line {
        let word = bytes[start..].first_chunk().map_or(0, |&chunk| u64::from_le_bytes(chunk));
        if word & self.mask != self.prefix || self.mask == 0 {
            let Some((state, end)) = leading_number(bytes, start) else { return Line::Irregular };
            self.separator = match bytes[end..] {
                [b'\n', ..] => return Line::Final { state, next: end + 1 },
                [b'\r', b'\n', ..] => return Line::Final { state, next: end + 2 },
                [separator @ (b' ' | b'\t'), ..] => separator,
                _ => return Line::Irregular,
            };
            self.source = state;
            self.len = end + 1 - start;
            self.mask =
                if self.len <= 8 && word != 0 { u64::MAX >> (64 - 8 * self.len) } else { 0 };
            self.prefix = word & self.mask;
        }
        match leading_number(bytes, start + self.len) {
            Some((target, label)) if bytes.get(label) == Some(&self.separator) => {
                Line::Arc { source: self.source, target, label }
            }
            _ => Line::Irregular,
        }
    }
}

pub(super) fn line_end(text: &str, from: usize) -> usize {
    memchr::memchr(b'\n', &text.as_bytes()[from..]).map_or(text.len(), |len| from + len)
}

/// The meaning of each text that has followed an arc's states.
pub(super) struct KnownLabels {
    texts: Texts,
    /// Each text's number and meaning.
    all: HashTable<(u32, Meaning)>,
    hasher: RandomState,
    /// The latest labels of up to 16 bytes with their line feed, as those bytes. No label is 0.
    short: Vec<([u64; 2], Meaning)>,
}

impl KnownLabels {
    pub(super) fn new(text_len: usize) -> Self {
        let slots = (text_len / BYTES_PER_SLOT).clamp(1, MOST_SLOTS).next_power_of_two();
        Self {
            texts: Texts::default(),
            all: HashTable::new(),
            hasher: RandomState::default(),
            short: vec![Default::default(); slots],
        }
    }

    /// The meaning of the label that starts here, if it is known, and where its line ends.
    #[inline(always)]
    pub(super) fn find(&mut self, text: &str, start: usize) -> (Option<Meaning>, usize) {
        let Some((key, len)) = short_key(&text.as_bytes()[start..]) else {
            let end = line_end(text, start);
            return (self.look_up(&text[start..end]), end);
        };
        let hash = (key[0] ^ key[1].rotate_left(21)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let slot = (hash >> (64 - MOST_SLOTS.ilog2())) as usize & (self.short.len() - 1);
        let (known, meaning) = self.short[slot];
        if (known[0] ^ key[0]) | (known[1] ^ key[1]) == 0 {
            return (Some(meaning), start + len);
        }
        let meaning = self.look_up(&text[start..start + len]);
        if let Some(meaning) = meaning {
            self.short[slot] = (key, meaning);
        }
        (meaning, start + len)
    }

    #[inline(never)]
    fn look_up(&self, label: &str) -> Option<Meaning> {
        let is_same = |&(number, _): &(u32, Meaning)| self.texts.get(number as usize) == label;
        self.all.find(self.hasher.hash_one(label), is_same).map(|&(_, meaning)| meaning)
    }

    pub(super) fn insert(&mut self, label: &str, meaning: Meaning) {
        let number = self.texts.len() as u32;
        self.texts.push(label);
        let hash =
            |&(number, _): &(u32, Meaning)| self.hasher.hash_one(self.texts.get(number as usize));
        self.all.insert_unique(self.hasher.hash_one(label), (number, meaning), hash);
    }
}

/// The bytes up to and with the first line feed, and how many come before it, if it is among the first 16.
#[inline(always)]
fn short_key(bytes: &[u8]) -> Option<([u64; 2], usize)> {
    let words = bytes.first_chunk::<16>()?.as_chunks::<8>().0;
    let [first, second] = [words[0], words[1]].map(u64::from_le_bytes);
    let up_to_line_feed = |word: u64| {
        let differences = word ^ (ONES * u64::from(b'\n'));
        let line_feeds = differences.wrapping_sub(ONES) & !differences & (ONES << 7);
        (line_feeds != 0).then(|| {
            (word & (line_feeds ^ (line_feeds - 1)), line_feeds.trailing_zeros() as usize / 8)
        })
    };
    if let Some((first, len)) = up_to_line_feed(first) {
        return Some(([first, 0], len));
    }
    let (second, len) = up_to_line_feed(second)?;
    Some(([first, second], 8 + len))
}
