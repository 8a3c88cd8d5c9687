//! Classes in brackets. One that the `regex` crate reads means what it does there.

use regex_syntax::ast::{self, Ast, ClassSet, ClassSetItem};
use regex_syntax::hir::translate::TranslatorBuilder;
use regex_syntax::hir::{Hir, HirKind};

use super::Rust;
use crate::document::{CharSet, Fault, MAX_DEPTH};
use crate::pattern::Spelled;
use crate::pattern::dialect::grammar::check_depth;
use crate::pattern::dialect::lower::characters;
use crate::pattern::dialect::members::{Item, Members};
use crate::pattern::dialect::term::Term;

/// A class ends at the first `]` up to which it can be read. The search for that is quadratic in
/// the number of brackets within one class, and may try this many bytes, beside the pattern's own.
const MOST_TRIED: usize = 20_000_000;

impl Rust<'_> {
    /// After `[`.
    pub(super) fn class(&mut self) -> Result<Term, Fault> {
        if let Some(tree) = self.class_as_in_rust()? {
            return Ok(Term::atom(tree));
        }
        let is_negated = self.parser.eat("^");
        let mut members = Members::default();
        self.members(&mut members, 0)?;
        let fold = self.fold();
        Ok(members.into_term(is_negated, &mut self.parser, fold))
    }

    fn class_as_in_rust(&mut self) -> Result<Option<Hir>, Fault> {
        let text = &self.parser.source[self.parser.token..];
        for (end, _) in text.match_indices(']') {
            let class = &text[..=end];
            self.tried += class.len();
            if self.tried > MOST_TRIED + self.parser.source.len() {
                return Err(self.parser.fault("this class has too many brackets in it").limit());
            }
            let tree = match self.syntax_tree(class) {
                Ok(tree) => tree,
                Err(error) if *error.kind() == ast::ErrorKind::ClassUnclosed => continue,
                Err(_) => break,
            };
            let translated = match self.translated(class, &tree) {
                Ok(translated) => translated,
                Err(fault) if self.parser.flags.ascii => return Err(fault),
                Err(_) => break,
            };
            if let Ast::ClassBracketed(class) = &tree {
                self.parser.spelled.is_open |= class.negated;
                spell_set(&class.kind, &mut self.parser.spelled);
            }
            self.parser.rest = &text[class.len()..];
            return Ok(Some(translated));
        }
        Ok(None)
    }

    fn syntax_tree(&self, class: &str) -> Result<Ast, Box<ast::Error>> {
        let mut builder = ast::parse::ParserBuilder::new();
        builder.nest_limit(MAX_DEPTH as u32).ignore_whitespace(self.parser.flags.verbose);
        Ok(builder.build().parse(class)?)
    }

    fn translated(&self, class: &str, tree: &Ast) -> Result<Hir, Fault> {
        let flags = self.parser.flags;
        let mut builder = TranslatorBuilder::new();
        builder.case_insensitive(flags.ignores_case).unicode(!flags.ascii);
        builder.build().translate(class, tree).map_err(|error| self.parser.fault(error.kind()))
    }

    /// A set such as `\d`, under the flags in force.
    pub(super) fn named(&self, class: &str) -> Result<Item, Fault> {
        let tree = self.syntax_tree(class).map_err(|error| self.parser.fault(error.kind()))?;
        Ok(Item::Named(match self.translated(class, &tree)?.kind() {
            HirKind::Class(class) => characters(class),
            HirKind::Literal(literal) => String::from_utf8_lossy(&literal.0).chars().collect(),
            _ => CharSet::default(),
        }))
    }

    /// Up to the `]`, as most dialects have it: a `[` is a letter, and so is a `-` beside a named set.
    fn members(&mut self, members: &mut Members, depth: usize) -> Result<(), Fault> {
        let mut is_first = true;
        while is_first || !self.parser.eat("]") {
            is_first = false;
            if self.nests() {
                check_depth(&self.parser, depth + 1)?;
                self.parser.eat("[");
                if self.parser.eat("^") {
                    return Err(self.doubt("a negated one is nested"));
                }
                self.members(members, depth + 1)?;
                continue;
            }
            let first = self.member()?;
            if let Some(after) = self.parser.rest.strip_prefix("--")
                && (after.starts_with(['[', '\\'])
                    || matches!(first, Item::Named(_)) && !after.starts_with(']'))
            {
                return Err(self.doubt("-- may or may not subtract"));
            }
            if !self.parser.rest.starts_with("-]") && self.parser.eat("-") {
                let last = self.member()?;
                members.add_span(first, last, &self.parser)?;
            } else {
                members.add(first);
            }
        }
        Ok(())
    }

    fn member(&mut self) -> Result<Item, Fault> {
        let rest = self.parser.rest;
        if rest.starts_with("&&") {
            return Err(self.doubt("&& may or may not intersect"));
        }
        if let Some(name) = posix_name(rest) {
            self.parser.until(":]")?;
            return self.named(&format!("[[:{name}:]]"));
        }
        match self.parser.take_in_class()? {
            '\\' => self.escape(),
            c if self.parser.flags.verbose && (c.is_whitespace() || c == '#') => {
                Err(self.doubt("a blank or a # may or may not be a letter under the flag x"))
            }
            c => Ok(c.into()),
        }
    }

    fn doubt(&self, cause: &str) -> Fault {
        self.parser
            .fault(format_args!("in this class, which Rust cannot read, {cause}"))
            .ambiguous()
    }

    /// Whether a `[` comes next, and is closed before the class around it, as in Rust and Java.
    fn nests(&self) -> bool {
        let rest = self.parser.rest;
        let is_bare = |&(at, c): &(usize, char)| "[]".contains(c) && !rest[..at].ends_with('\\');
        let brackets = rest.char_indices().filter(is_bare).map(|(_, c)| c);
        rest.starts_with('[') && posix_name(rest).is_none() && brackets.take(3).eq(['[', ']', ']'])
    }
}

/// The name in the `[:alpha:]` that a text starts with.
fn posix_name(text: &str) -> Option<&str> {
    let inside = text.strip_prefix("[:")?;
    let (name, after) =
        inside.split_at(inside.find(|c: char| !c.is_ascii_lowercase() && c != '^')?);
    (!name.is_empty() && after.starts_with(":]")).then_some(name)
}

/// Collects the letters that a class names.
fn spell_set(set: &ClassSet, spelled: &mut Spelled) {
    match set {
        ClassSet::Item(item) => spell_item(item, spelled),
        ClassSet::BinaryOp(operation) => {
            spell_set(&operation.lhs, spelled);
            spell_set(&operation.rhs, spelled);
        }
    }
}

fn spell_item(item: &ClassSetItem, spelled: &mut Spelled) {
    match item {
        ClassSetItem::Empty(_) => {}
        ClassSetItem::Literal(literal) => spelled.ranges.push((literal.c, literal.c)),
        ClassSetItem::Range(range) => spelled.ranges.push((range.start.c, range.end.c)),
        ClassSetItem::Ascii(_) | ClassSetItem::Unicode(_) | ClassSetItem::Perl(_) => {
            spelled.is_open = true
        }
        ClassSetItem::Bracketed(class) => {
            spelled.is_open |= class.negated;
            spell_set(&class.kind, spelled);
        }
        ClassSetItem::Union(union) => {
            for item in &union.items {
                spell_item(item, spelled);
            }
        }
    }
}
