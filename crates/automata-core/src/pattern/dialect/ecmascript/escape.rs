//! What follows a backslash.

use std::sync::LazyLock;

use super::{EcmaScript, Mode};
use crate::document::{CharSet, ECMASCRIPT_CLASSES, Fault};
use crate::pattern::dialect::assertions::{boundary, no_boundary};
use crate::pattern::dialect::members::{Item, Shorthands, fold_simply};
use crate::pattern::dialect::pairing::with_low_half;
use crate::pattern::dialect::parser::{Parser, control_code};
use crate::pattern::dialect::term::Term;

static SHORTHANDS: LazyLock<Shorthands> = LazyLock::new(|| Shorthands::new(ECMASCRIPT_CLASSES));

/// What a backslash makes a letter with the flag `u`, and what more in a class with the flag `v`.
const SYNTAX_SIGNS: &str = r"^$\.*+?()[]{}|/";
const SET_SIGNS: &str = "&-!#%,:;<=>@`~";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Place {
    Outside,
    InClass,
}

/// After `\u`, with the flag `u`.
pub(super) fn unicode_escape(parser: &mut Parser<'_>) -> Option<u32> {
    if parser.eat("{") {
        let code = parser.number(16, 1, usize::MAX)?;
        return (code <= char::MAX.into() && parser.eat("}")).then_some(code);
    }
    let code = parser.number(16, 4, 4)?;
    Some(with_low_half(parser, code))
}

impl EcmaScript<'_> {
    /// With `i` and `u` or `v`, `\w` also has the two characters that fold to ASCII letters.
    fn word(&self) -> CharSet {
        if self.parser.flags.ignores_case {
            self.fold()(SHORTHANDS.word())
        } else {
            SHORTHANDS.word().clone()
        }
    }

    pub(super) fn escape_outside(&mut self) -> Result<Term, Fault> {
        if self.parser.eat("b") {
            return Ok(Term::fixed(boundary(&self.word())));
        }
        if self.parser.eat("B") {
            return Ok(Term::fixed(no_boundary(&self.word())));
        }
        let groups = &self.groups;
        let is_reference = match self.parser.peek() {
            Some('k') => groups.has_names,
            Some('1'..='9') => self
                .parser
                .attempt(|parser| parser.decimal().filter(|&n| n <= groups.count))
                .is_some(),
            _ => false,
        };
        if is_reference {
            return Err(self.parser.refusal("back-references"));
        }
        let item = self.escape(Place::Outside)?;
        self.item(item)
    }

    /// An escape that is no assertion. A named set comes with its other cases.
    pub(super) fn escape(&mut self, place: Place) -> Result<Item, Fault> {
        let before = self.parser.rest;
        let c = self.parser.take_escaped()?;
        if matches!(c, 'd' | 's' | 'D' | 'S')
            && let Some(set) = SHORTHANDS.get(c)
        {
            return Ok(Item::Named(set));
        }
        let code = match c {
            'w' => return Ok(Item::Named(self.word())),
            'W' => return Ok(Item::Named(self.word().complement())),
            'p' | 'P' if self.mode != Mode::AnnexB => return self.property_escape(c),
            'b' => Some(0x08),
            'c' => self.parser.take_if(|c| c.is_ascii_alphabetic()).map(|c| u32::from(c) % 32),
            'x' => self.parser.number(16, 2, 2),
            'u' if self.mode == Mode::AnnexB => self.parser.number(16, 4, 4),
            'u' => unicode_escape(&mut self.parser),
            '0' if !self.parser.rest.starts_with(|c: char| c.is_ascii_digit()) => Some(0),
            '-' if place == Place::InClass => Some(c.into()),
            _ if SYNTAX_SIGNS.contains(c) => Some(c.into()),
            _ if SET_SIGNS.contains(c) && place == Place::InClass && self.mode == Mode::Sets => {
                Some(c.into())
            }
            _ => control_code(c),
        };
        match code {
            Some(code) => Ok(Item::Code(code)),
            None if self.mode == Mode::AnnexB => {
                self.parser.rest = before;
                self.legacy_escape(c, place)
            }
            None => Err(self.parser.unknown_escape(c)),
        }
    }

    /// What Annex B makes of an escape that the flag `u` forbids. Its first character is still to be taken.
    fn legacy_escape(&mut self, c: char, place: Place) -> Result<Item, Fault> {
        let parser = &mut self.parser;
        let most_digits = if c < '4' { 3 } else { 2 };
        if let Some(code) = parser.number(8, 1, most_digits) {
            return Ok(Item::Code(code));
        }
        if c == 'c' {
            let control = parser.attempt(|parser| {
                parser.take();
                parser.take_if(|c| place == Place::InClass && (c.is_ascii_digit() || c == '_'))
            });
            return Ok(Item::Code(control.map_or('\\'.into(), |c| u32::from(c) % 32)));
        }
        if c == 'k' && self.groups.has_names {
            return Err(parser.unknown_escape(c));
        }
        if c.is_ascii_alphabetic() {
            parser.notes.guess(format!("to ECMAScript \\{c} is just the letter {c} here"));
        }
        parser.take();
        Ok(c.into())
    }

    /// With `i`, the flag `u` negates a property and then folds it, and `v` does it the other way round.
    fn property_escape(&mut self, sign: char) -> Result<Item, Fault> {
        let set = self.property()?;
        let ignores_case = self.parser.flags.ignores_case;
        let folded = |set: CharSet| if ignores_case { fold_simply(&set) } else { set };
        Ok(Item::Named(match (sign, self.mode) {
            ('p', _) => folded(set),
            (_, Mode::Sets) => folded(set).complement(),
            _ => folded(set.complement()),
        }))
    }
}
