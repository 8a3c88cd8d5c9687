//! The quick half of reading: a piece of text, cut into numbers and repeated labels.
//!
//! Pieces are independent, so threads can share them. Whatever is not as regular as programs write
//! it is only set aside here, and so is the first line with each label. Every error is found later,
//! in the order of the file.

use foldhash::HashMap;

use super::line::leading_number;

/// Text is cut into pieces of about this many bytes.
const PIECE: usize = if cfg!(test) { 40 } else { 1 << 18 };

/// Stands for the label of a final line with no weight.
pub(super) const FINAL: u32 = u32::MAX;

/// Stands for the label of a line that was set aside.
pub(super) const IRREGULAR: u32 = u32::MAX - 1;

#[derive(Clone, Copy)]
pub(super) struct Line {
    pub(super) source: u32,
    pub(super) target: u32,
    /// The number of what follows the states, by first occurrence in the piece, or a constant above.
    pub(super) label: u32,
    /// Where the line starts in the piece.
    pub(super) offset: u32,
}

pub(super) struct Scanned<'a> {
    pub(super) text: &'a str,
    pub(super) lines: Vec<Line>,
    /// Each label's text, from the separator before it.
    pub(super) labels: Vec<&'a str>,
}

/// Whole lines. A piece is short, but for its last line.
pub(super) fn pieces(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let after = text.as_bytes().get(PIECE..).unwrap_or_default();
        let len =
            after.iter().position(|&byte| byte == b'\n').map_or(text.len(), |end| PIECE + end + 1);
        let piece;
        (piece, text) = text.split_at(len);
        (!piece.is_empty()).then_some(piece)
    })
}

pub(super) fn scan(text: &str) -> Scanned<'_> {
    let bytes = text.as_bytes();
    let mut lines = Vec::with_capacity(PIECE / 12);
    let mut labels =
        Labels { text, texts: Vec::new(), numbers: HashMap::default(), short: [(0, 0); 256] };
    let mut start = 0;
    while start < bytes.len() {
        let offset = start as u32;
        let mut regular = || {
            let (source, end) = leading_number(bytes, start)?;
            let source = u32::try_from(source).ok()?;
            let separator = match bytes[end..] {
                [b'\n', ..] => {
                    return Some((Line { source, target: 0, label: FINAL, offset }, end));
                }
                [b'\r', b'\n', ..] => {
                    return Some((Line { source, target: 0, label: FINAL, offset }, end + 1));
                }
                [separator @ (b' ' | b'\t'), ..] => separator,
                _ => return None,
            };
            let (target, end) = leading_number(bytes, end + 1)?;
            let target = u32::try_from(target).ok()?;
            if bytes.get(end) != Some(&separator) {
                return None;
            }
            let (label, end) = labels.number(end);
            Some((Line { source, target, label, offset }, end))
        };
        let (line, end) = regular().unwrap_or_else(|| {
            (Line { source: 0, target: 0, label: IRREGULAR, offset }, line_end(text, start))
        });
        lines.push(line);
        start = end + 1;
    }
    Scanned { text, lines, labels: labels.texts }
}

pub(super) fn line_end(text: &str, from: usize) -> usize {
    text[from..].find('\n').map_or(text.len(), |len| from + len)
}

struct Labels<'a> {
    text: &'a str,
    texts: Vec<&'a str>,
    numbers: HashMap<&'a str, u32>,
    /// The latest labels of under eight bytes, as (bytes, number). No label is the word 0.
    short: [(u64, u32); 256],
}

impl Labels<'_> {
    /// The number of the label that starts here, and where its line ends.
    #[inline]
    fn number(&mut self, start: usize) -> (u32, usize) {
        const ONES: u64 = u64::from_le_bytes([1; 8]);
        if let Some(&chunk) = self.text.as_bytes()[start..].first_chunk() {
            let word = u64::from_le_bytes(chunk);
            let differences = word ^ (ONES * u64::from(b'\n'));
            let newlines = differences.wrapping_sub(ONES) & !differences & (ONES << 7);
            if newlines != 0 {
                let key = word & (newlines ^ (newlines - 1));
                let end = start + newlines.trailing_zeros() as usize / 8;
                let slot = (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as usize;
                if self.short[slot].0 != key {
                    self.short[slot] = (key, self.look_up(start, end));
                }
                return (self.short[slot].1, end);
            }
        }
        let end = line_end(self.text, start);
        (self.look_up(start, end), end)
    }

    fn look_up(&mut self, start: usize, end: usize) -> u32 {
        let text = &self.text[start..end];
        *self.numbers.entry(text).or_insert_with(|| {
            self.texts.push(text);
            self.texts.len() as u32 - 1
        })
    }
}
