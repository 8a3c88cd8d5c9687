//! The syntax of Python's `re`, as of Python 3.13, for text.

mod escape;
mod flags;

use std::sync::LazyLock;

use foldhash::HashSet;
use regex_syntax::hir::{Hir, HirKind, Look};

use super::assertions::{Around, before_last_line_feed};
use super::grammar::{self, Count, Dialect, Group, Parsed};
use super::members::{Item, Members, all_but, defined};
use super::parser::Parser;
use super::term::Term;
use crate::document::{CharSet, Fault};
use crate::pattern::Settings;

struct Python<'a> {
    parser: Parser<'a>,
    group_names: HashSet<&'a str>,
    /// `a` or `u`, if the pattern as a whole has been given one.
    character_flag: Option<char>,
}

pub(super) fn parse(text: &str, settings: Settings<'_>) -> Result<Parsed, Fault> {
    let parser = Parser::new(text, settings);
    grammar::whole(&mut Python { parser, group_names: HashSet::default(), character_flag: None })
}

impl<'a> Dialect<'a> for Python<'a> {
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
            ' ' | '\t'..='\r' if flags.verbose => return Ok(()),
            '#' if flags.verbose => return self.skip_past('\n').map(drop),
            '(' => return self.group(terms),
            '*' | '+' | '?' => return self.repeat(terms, Count::of_sign(c)),
            '\\' => self.escape_outside()?,
            '[' => self.class()?,
            '.' => self.parser.open_class(&all_but(if flags.dot_all { "" } else { "\n" })),
            '^' => {
                Term::fixed(Hir::look(if flags.multi_line { Look::StartLF } else { Look::Start }))
            }
            '$' if flags.multi_line => Term::fixed(Hir::look(Look::EndLF)),
            '$' => Term::fixed(before_last_line_feed()),
            _ => self.item(c.into()),
        };
        terms.push(term);
        Ok(())
    }
}

/// After `{`: a count and its `}`.
fn count(parser: &mut Parser<'_>) -> Option<Count> {
    let least = parser.decimal();
    let most = if parser.eat(",") { parser.decimal() } else { Some(least?) };
    parser.eat("}").then_some(Count { least: least.unwrap_or(0), most })
}

impl Python<'_> {
    fn item(&mut self, item: Item) -> Term {
        let fold = self.fold();
        self.parser.item_term(item, fold)
    }

    /// Passes over a comment, which an escaped character does not end. Returns whether it has an end.
    fn skip_past(&mut self, end: char) -> Result<bool, Fault> {
        while let Some(c) = self.parser.take() {
            if c == end {
                return Ok(true);
            }
            if c == '\\' {
                self.parser.take_escaped()?;
            }
        }
        Ok(false)
    }

    fn repeat(&mut self, terms: &mut Vec<Term>, count: Count) -> Result<(), Fault> {
        let parser = &mut self.parser;
        if count.least == u32::MAX || count.most == Some(u32::MAX) {
            return Err(parser.fault("the count of this repetition is too large"));
        }
        grammar::repeat(parser, terms, count)?;
        if parser.take_if(|c| c == '?' || c == '+') == Some('+') {
            return Err(parser.refusal("possessive repetitions"));
        }
        Ok(())
    }

    /// After `(`.
    fn group(&mut self, terms: &mut Vec<Term>) -> Result<(), Fault> {
        self.parser.refuse_other_groups()?;
        let mut flags = self.parser.flags;
        let sort = if self.parser.eat("?#") {
            return if self.skip_past(')')? {
                Ok(())
            } else {
                Err(self.parser.fault("unclosed comment"))
            };
        } else if let Some(around) = Around::read(&mut self.parser) {
            Group::Look(around)
        } else if self.parser.eat("?P<") {
            self.group_name()?;
            Group::Capturing
        } else if self.parser.eat("?") {
            let Some(own) = self.read_flags(terms.is_empty())? else { return Ok(()) };
            flags = own;
            Group::Plain
        } else {
            Group::Capturing
        };
        let term = grammar::group(self, sort, flags)?;
        if let (Group::Look(around), HirKind::Capture(group)) = (sort, term.tree.kind())
            && around.is_behind()
            && width(&group.sub).is_none()
        {
            return Err(self
                .parser
                .fault("to Python, the words of a look-behind must all have one length"));
        }
        terms.push(term);
        Ok(())
    }

    fn group_name(&mut self) -> Result<(), Fault> {
        static FIRST: LazyLock<CharSet> = LazyLock::new(|| defined(r"[\p{XID_Start}_]"));
        static LATER: LazyLock<CharSet> = LazyLock::new(|| defined(r"\p{XID_Continue}"));
        let name = self.parser.until(">")?;
        if !name.starts_with(|c| FIRST.contains(c)) || !name.chars().all(|c| LATER.contains(c)) {
            return Err(self.parser.fault("a group's name must be an identifier"));
        }
        if !self.group_names.insert(name) {
            return Err(self.parser.fault("two groups have this name"));
        }
        Ok(())
    }

    /// After `[`.
    fn class(&mut self) -> Result<Term, Fault> {
        let is_negated = self.parser.eat("^");
        let mut members = Members::default();
        let mut is_first = true;
        while is_first || !self.parser.eat("]") {
            is_first = false;
            let first = self.member()?;
            if self.parser.rest.starts_with("-]") || !self.parser.eat("-") {
                members.add(first);
                continue;
            }
            let (Item::Code(first), Item::Code(last)) = (first, self.member()?) else {
                return Err(self.parser.fault("a range in this class has a set at one end"));
            };
            members.add_range(first, last, &self.parser)?;
        }
        let fold = self.fold();
        Ok(members.into_term(is_negated, &mut self.parser, fold))
    }

    fn member(&mut self) -> Result<Item, Fault> {
        match self.parser.take_in_class()? {
            '\\' => self.escape(),
            c => Ok(c.into()),
        }
    }
}

/// The length of a tree's words, if they all have the same.
fn width(tree: &Hir) -> Option<u64> {
    match tree.kind() {
        HirKind::Empty | HirKind::Look(_) => Some(0),
        HirKind::Literal(literal) => {
            Some(String::from_utf8_lossy(&literal.0).chars().count() as u64)
        }
        HirKind::Class(_) => Some(1),
        HirKind::Capture(group) if Around::of_group(group).is_some() => Some(0),
        HirKind::Capture(group) => width(&group.sub),
        HirKind::Repetition(repetition) => {
            let each = width(&repetition.sub)?;
            let is_fixed = each == 0 || repetition.max == Some(repetition.min);
            is_fixed.then(|| each.saturating_mul(repetition.min.into()))
        }
        HirKind::Concat(parts) => {
            parts.iter().try_fold(0u64, |sum, part| Some(sum.saturating_add(width(part)?)))
        }
        HirKind::Alternation(parts) => {
            let first = width(&parts[0])?;
            parts[1..].iter().all(|part| width(part) == Some(first)).then_some(first)
        }
    }
}
