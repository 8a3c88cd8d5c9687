//! The state that every dialect keeps while it reads: the place in the text, and the flags in force.

use std::fmt::Display;

use super::halves::Strays;
use crate::document::{Fault, Notes};
use crate::pattern::{Settings, Spelled, fault_at};

#[derive(Clone, Copy, Default)]
pub(super) struct Flags {
    pub(super) ignores_case: bool,
    pub(super) multi_line: bool,
    pub(super) dot_all: bool,
    pub(super) verbose: bool,
    /// Python's `a`, or Rust's `u` turned off.
    pub(super) ascii: bool,
    /// Rust's `R`, with the offset of the group that set it.
    pub(super) crlf: Option<usize>,
}

/// One alternative of a choice.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Branch {
    /// The offset at which the choice starts.
    pub(super) choice: usize,
    pub(super) index: usize,
}

pub(super) struct Parser<'a> {
    pub(super) source: &'a str,
    pub(super) rest: &'a str,
    /// Where the token at hand starts.
    pub(super) token: usize,
    pub(super) settings: Settings<'a>,
    pub(super) flags: Flags,
    /// The alternatives that the token lies in, outermost first.
    pub(super) branches: Vec<Branch>,
    pub(super) spelled: Spelled,
    pub(super) strays: Strays,
    pub(super) notes: Notes,
}

impl<'a> Parser<'a> {
    pub(super) fn new(source: &'a str, settings: Settings<'a>) -> Self {
        Self {
            source,
            rest: source,
            token: 0,
            settings,
            flags: Flags::default(),
            branches: Vec::new(),
            spelled: Spelled::default(),
            strays: Strays::default(),
            notes: Notes::new(),
        }
    }

    pub(super) fn offset(&self) -> usize {
        self.source.len() - self.rest.len()
    }

    pub(super) fn peek(&self) -> Option<char> {
        self.rest.chars().next()
    }

    pub(super) fn take(&mut self) -> Option<char> {
        let c = self.peek()?;
        self.rest = &self.rest[c.len_utf8()..];
        Some(c)
    }

    pub(super) fn take_if(&mut self, is_wanted: impl Fn(char) -> bool) -> Option<char> {
        if is_wanted(self.peek()?) { self.take() } else { None }
    }

    /// The character after a backslash.
    pub(super) fn take_escaped(&mut self) -> Result<char, Fault> {
        self.take().ok_or_else(|| self.fault("the pattern ends with a backslash"))
    }

    pub(super) fn take_in_class(&mut self) -> Result<char, Fault> {
        self.take().ok_or_else(|| self.fault("unclosed character class"))
    }

    pub(super) fn eat(&mut self, start: &str) -> bool {
        let Some(rest) = self.rest.strip_prefix(start) else { return false };
        self.rest = rest;
        true
    }

    /// What stands before the next `end`, which is taken too.
    pub(super) fn until(&mut self, end: &str) -> Result<&'a str, Fault> {
        let Some((inside, rest)) = self.rest.split_once(end) else {
            return Err(self.fault(format_args!("expected {end}")));
        };
        self.rest = rest;
        Ok(inside)
    }

    /// A number of `least` to `most` digits. One that is too large for the type counts as the largest.
    pub(super) fn number(&mut self, radix: u32, least: usize, most: usize) -> Option<u32> {
        let digits = self.rest.chars().take(most).map_while(|c| c.to_digit(radix));
        let mut len = 0;
        let mut value = 0u32;
        for digit in digits {
            len += 1;
            value = value.saturating_mul(radix).saturating_add(digit);
        }
        if len < least {
            return None;
        }
        self.rest = &self.rest[len..];
        Some(value)
    }

    pub(super) fn decimal(&mut self) -> Option<u32> {
        self.number(10, 1, usize::MAX)
    }

    /// Runs a step, and goes back to where it began if it finds nothing.
    pub(super) fn attempt<T>(&mut self, step: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let before = self.rest;
        let found = step(self);
        if found.is_none() {
            self.rest = before;
        }
        found
    }

    pub(super) fn fault(&self, cause: impl Display) -> Fault {
        fault_at(self.source, self.token, cause)
    }

    pub(super) fn unknown_escape(&self, c: char) -> Fault {
        self.fault(format_args!("this syntax has no such escape as this \\{c}"))
    }

    pub(super) fn unknown_flag(&self, flag: char) -> Fault {
        self.fault(format_args!("this syntax has no flag or group (?{flag}"))
    }

    /// For what an engine has, and we leave out.
    pub(super) fn refusal(&self, what: &str) -> Fault {
        self.fault(format_args!("{what} are not supported")).unsupported()
    }

    /// After `(`: refuses the groups that do not describe a regular language, or not by their words alone.
    pub(super) fn refuse_other_groups(&self) -> Result<(), Fault> {
        let groups = [
            ("?P=", "back-references"),
            ("?>", "atomic groups"),
            ("?(", "conditional groups"),
            ("?P>", "recursive groups"),
            ("?&", "recursive groups"),
        ];
        match groups.iter().find(|(start, _)| self.rest.starts_with(start)) {
            Some((_, what)) => Err(self.refusal(what)),
            None => Ok(()),
        }
    }
}

/// The code of `\t`, `\n`, `\v`, `\f` or `\r`.
pub(super) fn control_code(escaped: char) -> Option<u32> {
    let index = "tnvfr".find(escaped)?;
    Some(u32::from('\t') + index as u32)
}
