//! The syntax of ECMAScript 2025: with the flag `u`, or failing that with `v`, or else by Annex B.

mod class;
mod escape;
mod groups;
mod properties;
mod sets;

use regex_syntax::hir::{Hir, Look};

use self::groups::Groups;
use super::assertions::Around;
use super::grammar::{self, Count, Dialect, Parsed};
use super::members::{Fold, Item, all_but, fold_simply};
use super::parser::Parser;
use super::term::Term;
use crate::FailureKind;
use crate::document::{CharSet, Fault};
use crate::pattern::Settings;

const LINE_ENDS: &str = "\n\r\u{2028}\u{2029}";

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    /// The flag `u`.
    Unicode,
    /// The flag `v`.
    Sets,
    AnnexB,
}

struct EcmaScript<'a> {
    parser: Parser<'a>,
    mode: Mode,
    groups: Groups,
}

pub(super) fn parse(text: &str, settings: Settings<'_>) -> Result<Parsed, Fault> {
    let read = |mode| {
        let parser = Parser::new(text, settings);
        grammar::whole(&mut EcmaScript { parser, mode, groups: Groups::of(text) })
    };
    let cause = match read(Mode::Unicode) {
        Err(fault) if fault.kind() == FailureKind::Syntax => fault.locate(""),
        result => return result,
    };
    let (mut parsed, reading) = match read(Mode::Sets) {
        Err(fault) if fault.kind() == FailureKind::Syntax => {
            (read(Mode::AnnexB)?, "with no flag, by Annex B")
        }
        result => (result?, "with the flag v"),
    };
    parsed.notes.guess(format!(
        "this was read as JavaScript does {reading}, since with u it is an error ({cause})"
    ));
    Ok(parsed)
}

impl<'a> Dialect<'a> for EcmaScript<'a> {
    fn parser(&mut self) -> &mut Parser<'a> {
        &mut self.parser
    }

    fn token(&mut self, terms: &mut Vec<Term>) -> Result<(), Fault> {
        let flags = self.parser.flags;
        let Some(c) = self.parser.take() else { return Ok(()) };
        if c == '{'
            && let Some(count) = self.parser.attempt(count)
        {
            return self.repeat(terms, count);
        }
        let term = match c {
            '*' | '+' | '?' => return self.repeat(terms, Count::of_sign(c)),
            '{' | '}' | ']' if self.mode != Mode::AnnexB => {
                return Err(self.parser.fault(format_args!("this {c} needs a backslash")));
            }
            '(' => self.group()?,
            '\\' => self.escape_outside()?,
            '[' if self.mode == Mode::Sets => self.set_class()?,
            '[' => self.class()?,
            '.' => self.parser.open_class(&all_but(if flags.dot_all { "" } else { LINE_ENDS })),
            '^' if flags.multi_line => Term::fixed(Around::NotBehind.of_set(&all_but(LINE_ENDS))),
            '$' if flags.multi_line => Term::fixed(Around::NotAhead.of_set(&all_but(LINE_ENDS))),
            '^' => Term::fixed(Hir::look(Look::Start)),
            '$' => Term::fixed(Hir::look(Look::End)),
            _ => self.item(c.into())?,
        };
        terms.push(term);
        Ok(())
    }
}

/// After `{`: a count and its `}`.
fn count(parser: &mut Parser<'_>) -> Option<Count> {
    let least = parser.decimal()?;
    let most = if parser.eat(",") { parser.decimal() } else { Some(least) };
    parser.eat("}").then_some(Count { least, most })
}

impl EcmaScript<'_> {
    fn fold(&self) -> Fold {
        if self.mode == Mode::AnnexB { fold_by_upper_case } else { fold_simply }
    }

    fn item(&mut self, item: Item) -> Result<Term, Fault> {
        let rest = self.parser.rest;
        let is_counted = self
            .parser
            .attempt(|parser| if parser.eat("{") { count(parser) } else { None })
            .is_some();
        self.parser.rest = rest;
        if is_counted || rest.starts_with(['*', '+', '?']) {
            self.require_one_unit(&item)?;
        }
        let fold = self.fold();
        Ok(self.parser.item_term(item, fold))
    }

    /// By Annex B, a class or a repetition would take a character beyond U+FFFF apart.
    fn require_one_unit(&self, item: &Item) -> Result<(), Fault> {
        if self.mode == Mode::AnnexB && item.character().is_some_and(|c| c.len_utf16() > 1) {
            return Err(self.halves_refusal());
        }
        Ok(())
    }

    fn halves_refusal(&self) -> Fault {
        let cause = "the pattern is an error with the flag u, and without it this stands for \
                     surrogate halves, which are no characters";
        self.parser.fault(cause).unsupported()
    }

    fn repeat(&mut self, terms: &mut Vec<Term>, count: Count) -> Result<(), Fault> {
        self.parser.eat("?");
        grammar::repeat(&mut self.parser, terms, count)
    }
}

/// Without the flag `u`, two characters are cases of each other if they have the same upper case.
fn fold_by_upper_case(set: &CharSet) -> CharSet {
    let upper = |c: char| {
        let mut upper = c.to_uppercase();
        match (upper.next(), upper.next()) {
            (Some(upper), None) if upper.is_ascii() == c.is_ascii() && c.len_utf16() == 1 => upper,
            _ => c,
        }
    };
    let has_partner = |&c: &char| {
        let cases = fold_simply(&CharSet::from_iter([c]));
        cases.characters().any(|other| set.contains(other) && upper(other) == upper(c))
    };
    set.or(&fold_simply(set).without(set).characters().filter(has_partner).collect())
}
