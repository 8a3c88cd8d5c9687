//! What a class holds, and its other cases.

use std::sync::LazyLock;

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir};

use super::halves::{HIGH, Halves, LOW};
use super::parser::Parser;
use super::term::Term;
use crate::document::{CharSet, Fault, look_up};

/// What may stand inside a class as well as outside.
pub(super) enum Item {
    /// A character, or half of a surrogate pair.
    Code(u32),
    /// A set such as `\d`.
    Named(CharSet),
}

impl From<char> for Item {
    fn from(c: char) -> Self {
        Self::Code(c.into())
    }
}

/// Adds the other cases of a set's characters, by some dialect's rule.
pub(super) type Fold = fn(&CharSet) -> CharSet;

#[derive(Default)]
pub(super) struct Members {
    ranges: Vec<(char, char)>,
    halves: Vec<(u32, u32)>,
    named: Option<CharSet>,
}

impl Members {
    pub(super) fn add(&mut self, item: Item) {
        match item {
            Item::Code(code) => self.add_codes(code, code),
            Item::Named(set) => {
                self.named =
                    Some(self.named.as_ref().map_or_else(|| set.clone(), |named| named.or(&set)));
            }
        }
    }

    fn add_codes(&mut self, first: u32, last: u32) {
        match (char::from_u32(first), char::from_u32(last)) {
            (Some(first), Some(last)) => return self.ranges.push((first, last)),
            (Some(first), None) => self.ranges.push((first, '\u{d7ff}')),
            (None, Some(last)) => self.ranges.push(('\u{e000}', last)),
            (None, None) => {}
        }
        self.halves.push((first.max(*HIGH.start()), last.min(*LOW.end())));
    }

    pub(super) fn add_range(
        &mut self,
        first: u32,
        last: u32,
        parser: &Parser<'_>,
    ) -> Result<(), Fault> {
        if first > last {
            return Err(parser.fault("a range in this class runs backwards"));
        }
        self.add_codes(first, last);
        Ok(())
    }

    /// Adds `first-last`. With a named set at one end that is no range, and the `-` is a letter.
    pub(super) fn add_span(
        &mut self,
        first: Item,
        last: Item,
        parser: &Parser<'_>,
    ) -> Result<(), Fault> {
        if let (&Item::Code(first), &Item::Code(last)) = (&first, &last) {
            return self.add_range(first, last, parser);
        }
        self.add(first);
        self.add('-'.into());
        self.add(last);
        Ok(())
    }

    pub(super) fn has_halves(&self) -> bool {
        !self.halves.is_empty()
    }

    /// All the characters. Under the flag `i`, those that are not in a named set are folded.
    pub(super) fn characters(&self, parser: &mut Parser<'_>, fold: Fold) -> CharSet {
        parser.spelled.ranges.extend(&self.ranges);
        parser.spelled.is_open |= self.named.is_some();
        let mut set = CharSet::of_ranges(self.ranges.iter().copied());
        if parser.flags.ignores_case {
            set = fold(&set);
        }
        match &self.named {
            Some(named) => set.or(named),
            None => set,
        }
    }

    pub(super) fn into_term(self, is_negated: bool, parser: &mut Parser<'_>, fold: Fold) -> Term {
        let set = self.characters(parser, fold);
        if is_negated {
            return parser.open_class(&set.complement());
        }
        let mut term = Term::atom(class_tree(&set));
        if self.has_halves() {
            let halves = Halves { ranges: self.halves, offset: parser.token };
            if set.is_empty() {
                term.halves = Some(halves);
            } else {
                parser.strays.add(&halves);
            }
        }
        term
    }
}

impl Parser<'_> {
    /// A class that does not list its letters.
    pub(super) fn open_class(&mut self, set: &CharSet) -> Term {
        self.spelled.is_open = true;
        Term::atom(class_tree(set))
    }

    /// An item outside a class.
    pub(super) fn item_term(&mut self, item: Item, fold: Fold) -> Term {
        let Some(c) = item.character() else {
            let mut members = Members::default();
            members.add(item);
            return members.into_term(false, self, fold);
        };
        self.spelled.literals.push(c);
        if self.flags.ignores_case {
            return Term::atom(class_tree(&fold(&CharSet::from_iter([c]))));
        }
        Term::atom(Hir::literal(c.encode_utf8(&mut [0; 4]).as_bytes()))
    }
}

impl Item {
    pub(super) fn character(&self) -> Option<char> {
        match self {
            Self::Code(code) => char::from_u32(*code),
            Self::Named(_) => None,
        }
    }
}

fn unicode_class(set: &CharSet) -> ClassUnicode {
    ClassUnicode::new(set.ranges().map(|(first, last)| ClassUnicodeRange::new(first, last)))
}

pub(super) fn class_tree(set: &CharSet) -> Hir {
    Hir::class(Class::Unicode(unicode_class(set)))
}

/// The set of one of our own classes, in Rust's syntax.
pub(super) fn defined(class: &str) -> CharSet {
    look_up(class).expect("our own classes are well formed")
}

pub(super) fn all_but(characters: &str) -> CharSet {
    CharSet::from_iter(characters.chars()).complement()
}

/// A dialect's `\d`, `\w` and `\s`.
pub(super) struct Shorthands([CharSet; 3]);

impl Shorthands {
    pub(super) fn new(classes: [&str; 3]) -> Self {
        Self(classes.map(defined))
    }

    pub(super) fn word(&self) -> &CharSet {
        &self.0[1]
    }

    /// The set of an escape such as `\d` or `\D`, by its letter.
    pub(super) fn get(&self, letter: char) -> Option<CharSet> {
        let set = &self.0["dws".find(letter.to_ascii_lowercase())?];
        Some(if letter.is_ascii_uppercase() { set.complement() } else { set.clone() })
    }
}

pub(super) static ASCII_SHORTHANDS: LazyLock<Shorthands> =
    LazyLock::new(|| Shorthands::new(["[0-9]", "[0-9A-Za-z_]", r"[\t-\r ]"]));

/// Unicode's simple case folding.
pub(super) fn fold_simply(set: &CharSet) -> CharSet {
    /// Folding visits each character, so a larger set is first cut down to those that have cases.
    const FEW: usize = 1000;
    static CASED: LazyLock<CharSet> = LazyLock::new(|| defined(r"[\p{CWCM}\p{CWCF}]"));
    let mut class =
        if set.len() > FEW { unicode_class(&set.and(&CASED)) } else { unicode_class(set) };
    class.case_fold_simple();
    set.or(&CharSet::of_ranges(class.iter().map(|range| (range.start(), range.end()))))
}

pub(super) fn fold_ascii(set: &CharSet) -> CharSet {
    let letters =
        ('a'..='z').flat_map(|c| [[c, c.to_ascii_uppercase()], [c.to_ascii_uppercase(), c]]);
    set.or(&letters.filter(|pair| set.contains(pair[0])).map(|pair| pair[1]).collect())
}
