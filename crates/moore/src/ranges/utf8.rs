//! From transitions on characters to transitions on the bytes of UTF-8.
//!
//! The states inside a character are made bottom-up, and equal ones are shared. So if the automaton over
//! characters is minimal and trim, the one over bytes is too.

use crate::collections::search::Search;

/// A transition on each of some consecutive characters, or bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Run {
    pub(super) first: u32,
    pub(super) last: u32,
    pub(super) target: u32,
}

/// Each byte after the first holds this many bits of the character, beside this mark.
const BITS: u32 = 6;
const CONTINUATION: u32 = 0x80;

/// The characters whose encodings have one length.
struct Block {
    first: u32,
    last: u32,
    /// The mark in the first byte.
    lead: u32,
    /// How many bits of the character are left after that byte.
    shift: u32,
}

/// The gaps leave out overlong encodings and the surrogates.
const BLOCKS: [Block; 5] = [
    Block { first: 0, last: 0x7f, lead: 0, shift: 0 },
    Block { first: 0x80, last: 0x7ff, lead: 0xc0, shift: BITS },
    Block { first: 0x800, last: 0xd7ff, lead: 0xe0, shift: 2 * BITS },
    Block { first: 0xe000, last: 0xffff, lead: 0xe0, shift: 2 * BITS },
    Block { first: 0x1_0000, last: 0x10_ffff, lead: 0xf0, shift: 3 * BITS },
];

pub(super) struct Encoder {
    /// The states inside a character, as their rows. Their numbers start at `first_inner`.
    pub(super) inner: Search<Vec<Run>>,
    first_inner: u32,
    /// The runs of all those rows.
    pub(super) run_count: usize,
}

impl Encoder {
    pub(super) fn new(state_count: usize) -> Self {
        Self { inner: Search::new([]), first_inner: state_count as u32, run_count: 0 }
    }

    /// The row over bytes for a row over characters, whose runs are in order.
    pub(super) fn encode(&mut self, characters: &[Run]) -> Vec<Run> {
        let mut row = Vec::new();
        for Block { first, last, lead, shift } in BLOCKS {
            self.add_runs(
                characters,
                first..last + 1,
                shift,
                |code| lead | code >> shift,
                &mut row,
            );
        }
        row
    }

    /// Adds the transitions for some characters that differ only in the byte at hand and in the `shift` bits after it.
    fn add_runs(
        &mut self,
        mut runs: &[Run],
        codes: std::ops::Range<u32>,
        shift: u32,
        byte: impl Fn(u32) -> u32,
        row: &mut Vec<Run>,
    ) {
        let width = 1 << shift;
        let mut next = codes.start;
        loop {
            runs = &runs[runs.partition_point(|run| run.last < next)..];
            let Some(run) = runs.first().filter(|run| run.first.max(next) < codes.end) else {
                return;
            };
            let first = run.first.max(next);
            let end = codes.end.min(run.last + 1);
            let target = if first % width == 0 && end - first >= width {
                next = end - end % width;
                self.any_continuation(shift, run.target)
            } else {
                next = codes.end.min(first - first % width + width);
                let mut inner = Vec::new();
                let lower = shift - BITS;
                self.add_runs(runs, first..next, lower, continuation_byte(lower), &mut inner);
                self.state(inner)
            };
            let run = Run { first: byte(first), last: byte(next - 1), target };
            match row.last_mut() {
                Some(before) if before.target == target && before.last + 1 == run.first => {
                    before.last = run.last
                }
                _ => row.push(run),
            }
        }
    }

    /// The state that reads any bytes for so many bits, and then is in `target`.
    fn any_continuation(&mut self, bits: u32, mut target: u32) -> u32 {
        for _ in 0..bits / BITS {
            target = self.state(vec![Run {
                first: CONTINUATION,
                last: CONTINUATION + (1 << BITS) - 1,
                target,
            }]);
        }
        target
    }

    fn state(&mut self, row: Vec<Run>) -> u32 {
        let known = self.inner.nodes().len();
        let runs = row.len();
        let number = self.inner.reach(row, ());
        self.run_count += runs * (self.inner.nodes().len() - known);
        self.first_inner + number
    }
}

/// A character's byte that has `shift` bits after it.
fn continuation_byte(shift: u32) -> impl Fn(u32) -> u32 {
    move |code| CONTINUATION | ((code >> shift) % (1 << BITS))
}
