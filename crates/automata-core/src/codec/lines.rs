//! Writing text state by state, about as fast as it can be copied.

use std::io::Write;
use std::ops::Range;

use crate::document::{FormatError, StateNames, Texts, View};
use crate::pieces;

/// A piece of the output has about this many states and transitions.
pub(super) const PIECE_LINES: usize = if cfg!(test) { 4 } else { 1 << 14 };

/// Appends the text of each state, in order.
pub(super) fn write(
    view: &View<'_>,
    out: &mut dyn Write,
    state: impl Fn(u32, &mut Vec<u8>) + Sync,
) -> std::io::Result<()> {
    write_pieces(view, 0, out, &|states| {
        let mut text = Vec::with_capacity(32 * PIECE_LINES);
        for number in states {
            state(number, &mut text);
        }
        text
    })
}

/// Writes a line for each transition: its source, its letter and its target.
pub(super) fn write_arcs(
    view: &View<'_>,
    out: &mut dyn Write,
    states: &Spelled,
    letters: &Snippets,
) -> std::io::Result<()> {
    write(view, out, |state, text| {
        for arc in view.arcs(state) {
            states.append(state, text);
            letters.append(arc.letter, text);
            states.append(arc.target, text);
            text.push(b'\n');
        }
    })
}

/// Writes the text of each range of the states from `first` on.
pub(super) fn write_pieces(
    view: &View<'_>,
    first: u32,
    out: &mut dyn Write,
    piece: &(dyn Fn(Range<u32>) -> Vec<u8> + Sync),
) -> std::io::Result<()> {
    let states = view.states().end;
    let step = view.states_per(PIECE_LINES);
    let ranges = (first..states).step_by(step).map(|first| first..states.min(first + step as u32));
    pieces::pipeline(ranges, piece, |text| out.write_all(&text))
}

/// The text of each output of a Moore or Mealy machine.
pub(super) fn outputs(
    view: &View<'_>,
    spell: impl Fn(&str) -> String,
) -> foldhash::HashMap<crate::Output, String> {
    let used = if view.kind() == crate::Kind::Acceptor { Vec::new() } else { view.used_outputs() };
    used.into_iter().map(|output| (output, spell(&view.output_name(output)))).collect()
}

/// Texts by number, ready to be appended. Any number past the last stands for that, as the empty word's does.
pub(super) struct Snippets {
    short: Vec<Padded>,
    /// The texts that are too long to be padded.
    long: Texts,
}

impl<T: AsRef<str>> FromIterator<T> for Snippets {
    fn from_iter<I: IntoIterator<Item = T>>(texts: I) -> Self {
        let mut long = Texts::default();
        let short = texts.into_iter().map(|text| {
            Padded::from_text(text.as_ref()).unwrap_or_else(|| {
                long.push(text.as_ref());
                Padded { bytes: [0; 16], len: LONG + long.len() - 1 }
            })
        });
        Self { short: short.collect(), long }
    }
}

/// A length from this on stands for a position among the long texts.
const LONG: usize = 17;

impl Snippets {
    #[inline]
    pub(super) fn append(&self, number: u32, text: &mut Vec<u8>) {
        match &self.short[(number as usize).min(self.short.len() - 1)] {
            short if short.len < LONG => short.append_to(text),
            long => text.extend_from_slice(self.long.get(long.len - LONG).as_bytes()),
        }
    }
}

/// How each state is written.
pub(super) enum Spelled {
    /// Its number between two texts.
    Numbered([Padded; 2]),
    Named(Snippets),
}

impl Spelled {
    /// `spell` gets each name. It must do nothing to a number behind `prefix` but put it between two `mark`s.
    pub(super) fn new(
        view: &View<'_>,
        prefix: &str,
        mark: &str,
        spell: impl Fn(&str) -> Result<String, FormatError>,
    ) -> Result<Self, FormatError> {
        match view.states {
            StateNames::Unnamed => Ok(Self::numbered(&format!("{mark}{prefix}"), mark)),
            _ => view
                .states()
                .map(|state| spell(&view.name(state, prefix)))
                .collect::<Result<_, _>>()
                .map(Self::Named),
        }
    }

    pub(super) fn numbered(before: &str, after: &str) -> Self {
        Self::Numbered(
            [before, after].map(|text| Padded::from_text(text).expect("a prefix is short")),
        )
    }

    #[inline(always)]
    pub(super) fn append(&self, state: u32, text: &mut Vec<u8>) {
        match self {
            Self::Numbered([before, after]) => {
                if before.len > 0 {
                    before.append_to(text);
                }
                Padded::number(state).append_to(text);
                if after.len > 0 {
                    after.append_to(text);
                }
            }
            Self::Named(names) => names.append(state, text),
        }
    }

    /// Writes some states, each after `before`, and with `between` in front of all but the first.
    pub(super) fn write_list(
        &self,
        states: impl Iterator<Item = u32>,
        [before, between]: [&str; 2],
        out: &mut dyn Write,
    ) -> std::io::Result<()> {
        let [first, later] = ["", between].map(|start| {
            Padded::from_text(&format!("{start}{before}")).expect("a separator is short")
        });
        let mut text = Vec::new();
        for (index, state) in states.enumerate() {
            if index > 0 { &later } else { &first }.append_to(&mut text);
            self.append(state, &mut text);
            if text.len() > PIECE_LINES {
                out.write_all(&text)?;
                text.clear();
            }
        }
        out.write_all(&text)
    }
}

/// A short text with padding. Copying all of it and then cutting is far quicker than a call to
/// copy a length that varies.
#[derive(Clone, Copy)]
pub(super) struct Padded {
    bytes: [u8; 16],
    pub(super) len: usize,
}

impl Padded {
    pub(super) fn from_text(text: &str) -> Option<Self> {
        let mut bytes = [0; 16];
        bytes.get_mut(..text.len())?.copy_from_slice(text.as_bytes());
        Some(Self { bytes, len: text.len() })
    }

    #[inline(always)]
    pub(super) fn number(number: u32) -> Self {
        if number >= 100_000_000 {
            return Self::from_text(itoa::Buffer::new().format(number)).expect("ten digits fit");
        }
        // Halves, then quarters, then single digits, side by side in one word.
        let halves = u64::from(number / 10_000) | u64::from(number % 10_000) << 32;
        let hundreds = ((halves * 10_486) >> 20) & 0x0000_007f_0000_007f;
        let quarters = hundreds | (halves - 100 * hundreds) << 16;
        let tens = ((quarters * 103) >> 10) & 0x000f_000f_000f_000f;
        let digits = tens | (quarters - 10 * tens) << 8;
        let zeros = (digits | 1 << 56).trailing_zeros() / 8;
        let text = (digits | u64::from_le_bytes([b'0'; 8])) >> (8 * zeros);
        Self { bytes: u128::from(text).to_le_bytes(), len: 8 - zeros as usize }
    }

    /// Writes the text and its padding at a position, and returns where the text ends.
    #[inline]
    pub(super) fn put(&self, text: &mut [u8], at: usize) -> usize {
        text[at..at + self.bytes.len()].copy_from_slice(&self.bytes);
        at + self.len
    }

    #[inline]
    pub(super) fn append_to(&self, text: &mut Vec<u8>) {
        let len = text.len() + self.len;
        text.extend_from_slice(&self.bytes);
        text.truncate(len);
    }
}

#[cfg(test)]
mod tests {
    use super::Padded;

    #[test]
    fn digits_match_the_standard_formatter() {
        let near_powers = (1..10).flat_map(|power| 10u32.pow(power) - 2..10u32.pow(power) + 2);
        for number in (0..20_000).chain((0..=u32::MAX).step_by(9973)).chain(near_powers) {
            let Padded { bytes, len } = Padded::number(number);
            assert_eq!(&bytes[..len], number.to_string().as_bytes());
        }
    }
}
