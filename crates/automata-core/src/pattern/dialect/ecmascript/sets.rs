//! Classes with the flag `v`: they nest, intersect and subtract, and may hold strings.

use std::collections::BTreeSet;

use regex_syntax::hir::Hir;

use super::EcmaScript;
use super::escape::Place;
use crate::document::{CharSet, Fault};
use crate::pattern::dialect::grammar::check_depth;
use crate::pattern::dialect::members::{Item, Members, class_tree, fold_simply};
use crate::pattern::dialect::term::Term;

/// These need a backslash, and so does each of the others if it stands twice in a row.
const RESERVED: &str = "()[]{}/-|";
const RESERVED_IN_PAIRS: &str = "&!#$%*+,.:;<=>?@^`~";

/// Under the flag `i`, it has all cases of its characters, and the least case of its strings.
#[derive(Default)]
struct Set {
    characters: CharSet,
    /// None has just one character.
    strings: BTreeSet<String>,
    /// Whether it could have strings, by its form alone. It then cannot be negated.
    may_have_strings: bool,
}

impl Set {
    fn unite(&mut self, other: Self) {
        self.characters = self.characters.or(&other.characters);
        self.strings.extend(other.strings);
        self.may_have_strings |= other.may_have_strings;
    }

    fn intersect(&mut self, other: &Self) {
        self.characters = self.characters.and(&other.characters);
        self.strings.retain(|string| other.strings.contains(string));
        self.may_have_strings &= other.may_have_strings;
    }

    fn subtract(&mut self, other: &Self) {
        self.characters = self.characters.without(&other.characters);
        self.strings.retain(|string| !other.strings.contains(string));
    }
}

impl EcmaScript<'_> {
    /// After `[`.
    pub(super) fn set_class(&mut self) -> Result<Term, Fault> {
        let set = self.nested(0)?;
        let mut choices = vec![class_tree(&set.characters)];
        for string in &set.strings {
            let letters = string.chars().map(|c| self.parser.item_term(c.into(), fold_simply).tree);
            choices.push(Hir::concat(letters.collect()));
        }
        Ok(Term::atom(Hir::alternation(choices)))
    }

    fn nested(&mut self, depth: usize) -> Result<Set, Fault> {
        check_depth(&self.parser, depth)?;
        let is_negated = self.parser.eat("^");
        let mut set = if self.parser.eat("]") { Set::default() } else { self.expression(depth)? };
        if is_negated {
            if set.may_have_strings {
                return Err(self.parser.fault("a class that may hold strings cannot be negated"));
            }
            self.parser.spelled.is_open = true;
            set.characters = set.characters.complement();
        }
        Ok(set)
    }

    /// A union, an intersection or a difference, with the `]` after it.
    fn expression(&mut self, depth: usize) -> Result<Set, Fault> {
        let starts_with_range = self.range()?;
        let is_union = starts_with_range.is_some();
        let mut set = starts_with_range.map_or_else(|| self.operand(depth), Ok)?;
        let operator =
            ["&&", "--"].into_iter().find(|sign| !is_union && self.parser.rest.starts_with(sign));
        while !self.parser.eat("]") {
            match operator {
                None => set.unite(self.range()?.map_or_else(|| self.operand(depth), Ok)?),
                Some(sign)
                    if !self.parser.eat(sign)
                        || sign == "&&" && self.parser.peek() == Some('&') =>
                {
                    return Err(self.parser.fault(
                        "operators in a class must be of one kind, between single operands",
                    ));
                }
                Some("&&") => set.intersect(&self.operand(depth)?),
                Some(_) => set.subtract(&self.operand(depth)?),
            }
        }
        Ok(set)
    }

    /// A range, if one comes next.
    fn range(&mut self) -> Result<Option<Set>, Fault> {
        let before = self.parser.rest;
        let is_operand = before.starts_with('[') || before.starts_with(r"\q");
        if !is_operand
            && let Item::Code(first) = self.set_member()?
            && !self.parser.rest.starts_with("--")
            && self.parser.eat("-")
        {
            let Item::Code(last) = self.set_member()? else {
                return Err(self.parser.fault("a range in this class has a set at one end"));
            };
            let mut members = Members::default();
            members.add_range(first, last, &self.parser)?;
            return self.set_of(&members).map(Some);
        }
        self.parser.rest = before;
        Ok(None)
    }

    fn operand(&mut self, depth: usize) -> Result<Set, Fault> {
        if self.parser.eat("[") {
            return self.nested(depth + 1);
        }
        if self.parser.eat(r"\q{") {
            return self.strings();
        }
        let mut members = Members::default();
        members.add(self.set_member()?);
        self.set_of(&members)
    }

    fn set_of(&mut self, members: &Members) -> Result<Set, Fault> {
        if members.has_halves() {
            return Err(self.parser.refusal("surrogate halves in a class with the flag v"));
        }
        Ok(Set { characters: members.characters(&mut self.parser, fold_simply), ..Set::default() })
    }

    /// After `\q{`.
    fn strings(&mut self) -> Result<Set, Fault> {
        let mut set = Set::default();
        loop {
            let mut letters = Vec::new();
            while !self.parser.rest.starts_with(['|', '}']) {
                let item @ Item::Code(_) = self.set_member()? else {
                    return Err(self.parser.fault("a string in a class cannot hold a set"));
                };
                let mut members = Members::default();
                members.add(item);
                letters.push(self.set_of(&members)?.characters);
            }
            if let [only] = &letters[..] {
                set.characters = set.characters.or(only);
            } else {
                set.strings
                    .insert(letters.iter().filter_map(|cases| cases.characters().next()).collect());
                set.may_have_strings = true;
            }
            if self.parser.take() == Some('}') {
                return Ok(set);
            }
        }
    }

    fn set_member(&mut self) -> Result<Item, Fault> {
        let c = self.parser.take_in_class()?;
        if c == '\\' {
            return self.escape(Place::InClass);
        }
        if RESERVED.contains(c) || RESERVED_IN_PAIRS.contains(c) && self.parser.peek() == Some(c) {
            return Err(self.parser.fault(format_args!("in this class, {c} needs a backslash")));
        }
        Ok(c.into())
    }
}
