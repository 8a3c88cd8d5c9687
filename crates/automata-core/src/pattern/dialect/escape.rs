//! What follows a backslash.

use super::{BOUNDARY, NO_BOUNDARY, Rewriter, Syntax};
use crate::document::Fault;

pub(super) const HIGH_SURROGATES: std::ops::RangeInclusive<u32> = 0xd800..=0xdbff;
pub(super) const LOW_SURROGATES: std::ops::RangeInclusive<u32> = 0xdc00..=0xdfff;

/// Java's properties that Rust lacks. They hold only ASCII.
const POSIX: [&str; 6] = ["Alnum", "Blank", "Graph", "Print", "XDigit", "Word"];

/// What may stand inside a class as well as outside.
pub(super) enum Item {
    /// A character, or half of a surrogate pair.
    Code(u32),
    /// In Rust's syntax.
    Class(String),
}

pub(super) fn joined(high: u32, low: u32) -> u32 {
    0x10000 + ((high - HIGH_SURROGATES.start()) << 10) + (low - LOW_SURROGATES.start())
}

impl Rewriter<'_> {
    pub(super) fn escape_outside(&mut self) -> Result<(), Fault> {
        let (before, word) = (self.rest, format!("(?-i:{})", self.classes()[1]));
        match (self.take(), self.syntax) {
            (Some('b'), Syntax::Standard)
                if ["{start", "{end"].iter().any(|name| self.rest.starts_with(name)) =>
            {
                let name = self.until("}")?;
                self.out.text += &format!("\\b{name}}}");
            }
            (Some(c @ ('b' | 'B' | 'A' | 'z' | '<' | '>')), Syntax::Standard)
            | (Some(c @ ('A' | 'z')), Syntax::Python) => {
                self.out.text.extend(['\\', c]);
            }
            (Some('b'), _) => self.define(&BOUNDARY.replace('W', &word)),
            // Up to Python 3.13, this fails on the empty text.
            (Some('B'), Syntax::Python) => {
                self.define(&format!(r"(?:(?!\A\z){})", NO_BOUNDARY.replace('W', &word)))
            }
            (Some('B'), _) => self.define(&NO_BOUNDARY.replace('W', &word)),
            (Some('Z'), Syntax::Python) => self.out.text += r"\z",
            (Some('Z'), Syntax::Standard) => self.define(r"(?=\n?\z)"),
            (Some('Q'), Syntax::Standard) => {
                let quoted = self.until(r"\E").unwrap_or_else(|_| std::mem::take(&mut self.rest));
                quoted.chars().for_each(|c| self.literal(c.into()));
            }
            (Some('1'..='9'), _) if self.syntax != Syntax::Python || !starts_octal(before) => {
                return Err(self.refusal("back-references"));
            }
            (Some('k'), _) if self.rest.starts_with(['<', '{', '\'']) => {
                return Err(self.refusal("back-references"));
            }
            _ => {
                self.rest = before;
                match self.escape()? {
                    Item::Code(code) => self.literal(code),
                    Item::Class(class) if self.syntax == Syntax::Standard => {
                        self.define_class(&class)
                    }
                    Item::Class(class) => self.define_class(&format!("(?-i:{class})")),
                }
            }
        }
        Ok(())
    }

    /// An escape that is no assertion.
    pub(super) fn escape(&mut self) -> Result<Item, Fault> {
        let (before, syntax) = (self.rest, self.syntax);
        let c = self.take().ok_or_else(|| self.fault("the pattern ends with a backslash"))?;
        if let Some(index) = "dwsDWS".find(c) {
            let class = self.classes()[index % 3];
            return Ok(Item::Class(if index < 3 {
                class.to_owned()
            } else {
                format!("[^{class}]")
            }));
        }
        let code = match (c, syntax) {
            ('p' | 'P', Syntax::Standard) => return self.property(c),
            ('p' | 'P', Syntax::EcmaScript) if self.rest.starts_with('{') => {
                return self.property(c);
            }
            ('b' | 't' | 'n' | 'v' | 'f' | 'r', _) => {
                "btnvfr".find(c).map(|index| 8 + index as u32)
            }
            ('a', Syntax::Standard | Syntax::Python) => Some(7),
            ('e', Syntax::Standard) => Some(0x1b),
            ('c', Syntax::Standard | Syntax::EcmaScript)
                if self.rest.starts_with(|c: char| c.is_ascii_alphabetic()) =>
            {
                self.take().map(|c| u32::from(c) % 32)
            }
            ('0'..='7', _) => {
                let len =
                    before.bytes().take(3).take_while(|byte| (b'0'..=b'7').contains(byte)).count();
                self.rest = &before[len..];
                u32::from_str_radix(&before[..len], 8).ok()
            }
            ('x', _) => self.hexadecimal(2, syntax == Syntax::Standard),
            ('u', _) => {
                self.hexadecimal(4, syntax != Syntax::Python).map(|code| self.with_low_half(code))
            }
            ('U', Syntax::Standard | Syntax::Python) => {
                self.hexadecimal(8, syntax == Syntax::Standard)
            }
            _ => Some(c).filter(|c| !c.is_ascii_alphanumeric()).map(u32::from),
        };
        if code.is_none() && syntax == Syntax::EcmaScript {
            self.notes.guess(format!("to ECMAScript \\{c} is just the letter {c} here"));
            return Ok(Item::Code(c.into()));
        }
        code.map(Item::Code)
            .ok_or_else(|| self.fault(format_args!("this syntax has no such escape as this \\{c}")))
    }

    fn hexadecimal(&mut self, len: usize, takes_braces: bool) -> Option<u32> {
        let braced = self.rest.strip_prefix('{').filter(|_| takes_braces);
        let (digits, rest) = braced
            .map_or_else(|| self.rest.split_at_checked(len), |inside| inside.split_once('}'))?;
        let code = u32::from_str_radix(digits, 16)
            .ok()
            .filter(|&code| code <= char::MAX.into() && !digits.starts_with('+'))?;
        self.rest = rest;
        Some(code)
    }

    /// Python alone keeps the halves of a surrogate pair apart.
    fn with_low_half(&mut self, high: u32) -> u32 {
        let before = self.rest;
        let is_pair =
            self.syntax != Syntax::Python && HIGH_SURROGATES.contains(&high) && self.eat(r"\u");
        let low = is_pair
            .then(|| self.hexadecimal(4, false))
            .flatten()
            .filter(|low| LOW_SURROGATES.contains(low));
        if low.is_none() {
            self.rest = before;
        }
        low.map_or(high, |low| joined(high, low))
    }

    fn property(&mut self, sign: char) -> Result<Item, Fault> {
        let name = if self.eat("{") {
            self.until("}")?.to_owned()
        } else {
            self.take().into_iter().collect()
        };
        let is_posix = POSIX.contains(&&*name) && self.syntax == Syntax::Standard;
        if is_posix {
            self.notes.guess(format!(
                "\\{sign}{{{name}}} was read as in Java, where it holds only ASCII"
            ));
        }
        Ok(Item::Class(match is_posix {
            true => format!("[[:{}{}:]]", if sign == 'P' { "^" } else { "" }, name.to_lowercase()),
            false => format!("\\{sign}{{{name}}}"),
        }))
    }
}

fn starts_octal(text: &str) -> bool {
    text.bytes().take(3).filter(|byte| (b'0'..=b'7').contains(byte)).count() == 3
}
