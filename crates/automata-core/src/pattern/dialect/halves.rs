//! Halves of surrogate pairs, as patterns that were written for UTF-16 have them.

use std::ops::RangeInclusive;

use regex_syntax::hir::Hir;

use super::grammar::Term;
use super::members::class_tree;
use super::parser::Parser;
use crate::document::{CharSet, Fault};
use crate::pattern::{Syntax, fault_at};

pub(super) const HIGH: RangeInclusive<u32> = 0xd800..=0xdbff;
pub(super) const LOW: RangeInclusive<u32> = 0xdc00..=0xdfff;

/// Some halves as (first, last) codes, and where the pattern has them.
pub(super) struct Halves {
    pub(super) ranges: Vec<(u32, u32)>,
    pub(super) offset: usize,
}

impl Halves {
    fn are_within(&self, codes: RangeInclusive<u32>) -> bool {
        self.ranges.iter().all(|(first, last)| codes.contains(first) && codes.contains(last))
    }
}

/// The halves that have found no partner.
#[derive(Default)]
pub(super) struct Strays {
    has_high: bool,
    has_low: bool,
    /// The first that can have been meant only as a part of a pair.
    alone: Option<usize>,
}

impl Strays {
    /// For halves in a class that has characters too.
    pub(super) fn add(&mut self, halves: &Halves) {
        self.has_high |= !halves.are_within(LOW);
        self.has_low |= !halves.are_within(HIGH);
    }

    pub(super) fn add_alone(&mut self, halves: &Halves) {
        self.add(halves);
        self.alone.get_or_insert(halves.offset);
    }
}

pub(super) fn joined(high: u32, low: u32) -> u32 {
    0x10000 + ((high - HIGH.start()) << 10) + (low - LOW.start())
}

/// The character that `\uDC00` or its like makes with the code before it, or else that code.
pub(super) fn with_low_half(parser: &mut Parser<'_>, code: u32) -> u32 {
    let low = parser.attempt(|parser| {
        if !HIGH.contains(&code) || !parser.eat(r"\u") {
            return None;
        }
        parser.number(16, 4, 4).filter(|low| LOW.contains(low))
    });
    low.map_or(code, |low| joined(code, low))
}

/// A sequence's trees, in which first halves before second halves have become characters.
pub(super) fn paired(terms: Vec<Term>, parser: &mut Parser<'_>) -> Vec<Hir> {
    let may_pair = parser.settings.syntax != Syntax::Python;
    let is_low = |term: &Term| term.halves.as_ref().is_some_and(|halves| halves.are_within(LOW));
    let mut trees = Vec::with_capacity(terms.len());
    let mut terms = terms.into_iter().peekable();
    while let Some(term) = terms.next() {
        let Some(high) = &term.halves else {
            trees.push(term.tree);
            continue;
        };
        let next = terms.next_if(|next| may_pair && high.are_within(HIGH) && is_low(next));
        if let Some(low) = next.and_then(|next| next.halves) {
            let characters = pairs(high, &low);
            parser.spelled.ranges.extend(characters.ranges());
            trees.push(class_tree(&characters));
        } else {
            parser.strays.add_alone(high);
            trees.push(term.tree);
        }
    }
    trees
}

fn pairs(high: &Halves, low: &Halves) -> CharSet {
    let has = |halves: &Halves, code: u32| {
        halves.ranges.iter().any(|range| (range.0..=range.1).contains(&code))
    };
    let character = |high, low| char::from_u32(joined(high, low)).unwrap_or(char::MAX);
    let mut ranges = Vec::new();
    for code in HIGH.filter(|&code| has(high, code)) {
        ranges.extend(
            low.ranges.iter().map(|&(first, last)| (character(code, first), character(code, last))),
        );
    }
    CharSet::of_ranges(ranges)
}

/// Refuses halves that seem meant to pair in a way that we do not follow.
pub(super) fn check_strays(parser: &mut Parser<'_>) -> Result<(), Fault> {
    let Strays { has_high, has_low, alone } = parser.strays;
    if let Some(offset) = alone
        && has_high
        && has_low
        && parser.settings.syntax != Syntax::Python
    {
        let cause = "surrogate halves pair only side by side, with no repetition or group between \
                     them; write the characters, as in \\u{1F600}";
        return Err(fault_at(parser.source, offset, cause).unsupported());
    }
    if has_high || has_low {
        parser.notes.guess("half of a surrogate pair is no character, so it matches nothing");
    }
    Ok(())
}
