//! From a pattern's tree to an NFA of the same size.

use std::ops::{Range, RangeInclusive};

use crate::Kind;
use crate::format::MAX_EXPANSION;
use crate::format::draft::{Draft, EPSILON};
use crate::format::error::Fault;

/// The most parts that a pattern may have once its repetitions are written out.
const MAX_PARTS: u64 = 2_000_000;

pub(super) enum Expression {
    /// Any one of these letters.
    Class(Vec<RangeInclusive<char>>),
    Sequence(Vec<Self>),
    Choice(Vec<Self>),
    Repeat {
        body: Box<Self>,
        least: u32,
        most: Option<u32>,
    },
}

#[derive(Clone, Copy, Default)]
struct Size {
    parts: u64,
    transitions: u64,
}

impl Expression {
    pub(super) fn letter(c: char) -> Self {
        Self::Class(vec![c..=c])
    }

    /// `alphabet` is in order. Unless `keeps_all`, letters on no transition are left out.
    pub(super) fn into_draft(self, alphabet: &[char], keeps_all: bool) -> Result<Draft, Fault> {
        let Size { parts, transitions } = self.size(alphabet);
        if parts > MAX_PARTS || transitions > MAX_EXPANSION as u64 {
            return Err(Fault::whole(format!(
                "with its repetitions written out, the pattern is past the limit of {MAX_PARTS} parts or of {MAX_EXPANSION} transitions"
            )));
        }
        let mut builder = Builder {
            draft: Draft::new(Kind::Acceptor),
            alphabet,
            letters: vec![None; alphabet.len()],
        };
        (builder.draft.state_count, builder.draft.initial) = (2, vec![0]);
        builder.draft.set_output(1, "");
        (0..alphabet.len()).filter(|_| keeps_all).for_each(|index| _ = builder.letter(index));
        builder.link(&self, 0, 1);
        Ok(builder.draft)
    }

    fn size(&self, alphabet: &[char]) -> Size {
        let Size { parts, transitions } = match self {
            Self::Class(ranges) => Size {
                parts: 0,
                transitions: ranges.iter().map(|range| within(alphabet, range).len() as u64).sum(),
            },
            Self::Sequence(parts) | Self::Choice(parts) => {
                parts.iter().map(|part| part.size(alphabet)).fold(Size::default(), |x, y| Size {
                    parts: x.parts.saturating_add(y.parts),
                    transitions: x.transitions.saturating_add(y.transitions),
                })
            }
            Self::Repeat { body, least, most } => {
                let (Size { parts, transitions }, copies) =
                    (body.size(alphabet), most.unwrap_or(*least).max(1).into());
                Size {
                    parts: parts.saturating_mul(copies),
                    transitions: transitions.saturating_mul(copies),
                }
            }
        };
        Size { parts: parts.saturating_add(1), transitions }
    }
}

/// The positions of a range's letters.
fn within(alphabet: &[char], range: &RangeInclusive<char>) -> Range<usize> {
    alphabet.partition_point(|c| c < range.start())..alphabet.partition_point(|c| c <= range.end())
}

struct Builder<'a> {
    draft: Draft,
    alphabet: &'a [char],
    letters: Vec<Option<u32>>,
}

impl Builder<'_> {
    fn letter(&mut self, index: usize) -> u32 {
        *self.letters[index]
            .get_or_insert_with(|| self.draft.letter(self.alphabet[index].encode_utf8(&mut [0; 4])))
    }

    fn state(&mut self) -> u32 {
        self.draft.state_count += 1;
        self.draft.state_count as u32 - 1
    }

    fn skip(&mut self, source: u32, target: u32) {
        self.draft.arcs.push((source, EPSILON, target));
    }

    /// Adds paths from `source` to `target` for an expression's words. None of them enters `source`
    /// or leaves `target`, so alternatives can share both.
    fn link(&mut self, expression: &Expression, mut source: u32, target: u32) {
        match expression {
            Expression::Class(ranges) => {
                let alphabet = self.alphabet;
                for index in ranges.iter().flat_map(|range| within(alphabet, range)) {
                    let letter = self.letter(index);
                    self.draft.arcs.push((source, letter, target));
                }
            }
            Expression::Choice(parts) => {
                parts.iter().for_each(|part| self.link(part, source, target))
            }
            Expression::Sequence(parts) => {
                let Some((last, others)) = parts.split_last() else {
                    return self.skip(source, target);
                };
                others.iter().for_each(|part| source = self.extend(part, source));
                self.link(last, source, target);
            }
            &Expression::Repeat { ref body, least, most: Some(most) } => {
                for done in 0..most {
                    if done >= least {
                        self.skip(source, target);
                    }
                    if done + 1 == most {
                        return self.link(body, source, target);
                    }
                    source = self.extend(body, source);
                }
                self.skip(source, target);
            }
            &Expression::Repeat { ref body, least, most: None } => {
                (1..least).for_each(|_| source = self.extend(body, source));
                let entry = self.state();
                let exit = self.extend(body, entry);
                self.skip(source, entry);
                self.skip(exit, entry);
                self.skip(if least == 0 { entry } else { exit }, target);
            }
        }
    }

    /// Links `source` to a new state, and returns that.
    fn extend(&mut self, expression: &Expression, source: u32) -> u32 {
        let target = self.state();
        self.link(expression, source, target);
        target
    }
}
