//! Joining the halves of surrogate pairs into characters.

use regex_syntax::hir::Hir;

use super::halves::{HIGH, Halves, LOW, Strays, joined};
use super::members::class_tree;
use super::parser::Parser;
use super::term::Term;
use crate::document::{CharSet, Fault};
use crate::pattern::{Syntax, fault_at};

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
