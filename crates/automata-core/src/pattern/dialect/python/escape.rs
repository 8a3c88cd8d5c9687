//! What follows a backslash.

use regex_syntax::hir::{Hir, Look};

use super::Python;
use crate::document::Fault;
use crate::pattern::dialect::assertions::{boundary, no_boundary, not_in_empty_word};
use crate::pattern::dialect::members::Item;
use crate::pattern::dialect::parser::control_code;
use crate::pattern::dialect::term::Term;

const LARGEST_OCTAL: u32 = 0o377;

impl Python<'_> {
    pub(super) fn escape_outside(&mut self) -> Result<Term, Fault> {
        let before = self.parser.rest;
        let is_octal = before.chars().take(3).filter(|c| c.is_digit(8)).count() == 3;
        let tree = match self.parser.take_escaped()? {
            'A' => Hir::look(Look::Start),
            'Z' => Hir::look(Look::End),
            'z' => return Err(self.parser.fault("Python has \\z only from 3.14 on; write \\Z")),
            'b' => boundary(self.shorthands().word()),
            'B' => Hir::concat(vec![not_in_empty_word(), no_boundary(self.shorthands().word())]),
            '1'..='9' if !is_octal => return Err(self.parser.refusal("back-references")),
            _ => {
                self.parser.rest = before;
                let item = self.escape()?;
                return Ok(self.item(item));
            }
        };
        Ok(Term::fixed(tree))
    }

    /// An escape that is no assertion.
    pub(super) fn escape(&mut self) -> Result<Item, Fault> {
        if let Some(code) = self.parser.number(8, 1, 3) {
            if code > LARGEST_OCTAL {
                return Err(self.parser.fault("an octal escape is at most \\377"));
            }
            return Ok(Item::Code(code));
        }
        let c = self.parser.take_escaped()?;
        if matches!(c, 'd' | 'w' | 's' | 'D' | 'W' | 'S')
            && let Some(set) = self.shorthands().get(c)
        {
            return Ok(Item::Named(set));
        }
        let code = match c {
            'N' => return Err(self.parser.refusal("named characters such as \\N{…}")),
            'a' => Some(0x07),
            'b' => Some(0x08),
            'x' => self.parser.number(16, 2, 2),
            'u' => self.parser.number(16, 4, 4),
            'U' => self.parser.number(16, 8, 8).filter(|&code| code <= char::MAX.into()),
            _ if c.is_ascii_alphanumeric() => control_code(c),
            _ => Some(c.into()),
        };
        code.map(Item::Code).ok_or_else(|| self.parser.unknown_escape(c))
    }
}
