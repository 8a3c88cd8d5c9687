//! What follows a backslash.

use regex_syntax::hir::{Hir, Look};

use super::{Rust, skip_blanks, spaced};
use crate::document::Fault;
use crate::pattern::dialect::assertions::before_last_line_feed;
use crate::pattern::dialect::members::Item;
use crate::pattern::dialect::pairing::with_low_half;
use crate::pattern::dialect::parser::control_code;
use crate::pattern::dialect::term::Term;

/// Java's properties that Rust lacks. They hold only ASCII.
const POSIX: [&str; 6] = ["Alnum", "Blank", "Graph", "Print", "XDigit", "Word"];

impl Rust<'_> {
    pub(super) fn escape_outside(&mut self, terms: &mut Vec<Term>) -> Result<(), Fault> {
        let before = self.parser.rest;
        let tree = match self.parser.take_escaped()? {
            'A' => Hir::look(Look::Start),
            'z' => Hir::look(Look::End),
            'Z' => {
                self.parser.notes.guess(
                    "\\Z was read as in Perl and Java, where it also matches before a last \
                    line feed; to Python it is \\z, the very end",
                );
                before_last_line_feed()
            }
            'b' => self.boundary()?,
            'B' => self.word_look(Look::WordUnicodeNegate, Look::WordAsciiNegate),
            sign @ ('<' | '>') => {
                self.parser.notes.guess(
                    "\\< and \\> were read as the edges of a word, as in Rust and grep; \
                    to Perl, Python and JavaScript they are letters",
                );
                match sign {
                    '<' => self.word_look(Look::WordStartUnicode, Look::WordStartAscii),
                    _ => self.word_look(Look::WordEndUnicode, Look::WordEndAscii),
                }
            }
            'Q' => {
                let (quoted, rest) =
                    self.parser.rest.split_once(r"\E").unwrap_or((self.parser.rest, ""));
                self.parser.rest = rest;
                terms.extend(quoted.chars().map(|c| self.item(c.into())));
                return Ok(());
            }
            '1'..='9' => return Err(self.parser.refusal("back-references")),
            'k' | 'g' if self.parser.rest.starts_with(['<', '{', '\'']) => {
                return Err(self.parser.refusal("back-references"));
            }
            _ => {
                self.parser.rest = before;
                let item = self.escape()?;
                terms.push(self.item(item));
                return Ok(());
            }
        };
        terms.push(Term::atom(tree));
        Ok(())
    }

    fn word_look(&self, unicode: Look, ascii: Look) -> Hir {
        Hir::look(if self.parser.flags.ascii { ascii } else { unicode })
    }

    /// After `\b`, which a name in braces may follow.
    fn boundary(&mut self) -> Result<Hir, Fault> {
        let name = self.parser.attempt(|parser| {
            if !parser.eat("{") {
                return None;
            }
            let name = spaced(parser, usize::MAX, |c| c.is_ascii_alphabetic() || c == '-');
            (!name.is_empty() && parser.eat("}")).then_some(name)
        });
        Ok(match name.as_deref() {
            None => self.word_look(Look::WordUnicode, Look::WordAscii),
            Some("start") => self.word_look(Look::WordStartUnicode, Look::WordStartAscii),
            Some("end") => self.word_look(Look::WordEndUnicode, Look::WordEndAscii),
            Some("start-half") => {
                self.word_look(Look::WordStartHalfUnicode, Look::WordStartHalfAscii)
            }
            Some("end-half") => self.word_look(Look::WordEndHalfUnicode, Look::WordEndHalfAscii),
            Some(other) => {
                return Err(self.parser.fault(format_args!("there is no boundary \\b{{{other}}}")));
            }
        })
    }

    /// An escape that is no assertion.
    pub(super) fn escape(&mut self) -> Result<Item, Fault> {
        if let Some(code) = self.parser.number(8, 1, 3) {
            return Ok(Item::Code(code));
        }
        let c = self.parser.take_escaped()?;
        let code = match c {
            'd' | 'w' | 's' | 'D' | 'W' | 'S' => return self.named(&format!("\\{c}")),
            'p' | 'P' => return self.property(c),
            'N' => return Err(self.parser.refusal("\\N and named characters such as \\N{…}")),
            'a' => Some(0x07),
            'b' => Some(0x08),
            'e' => Some(0x1b),
            'c' => self.parser.take_if(|c| c.is_ascii_alphabetic()).map(|c| u32::from(c) % 32),
            'x' => match self.hexadecimal(2) {
                Some(code @ 0x80..) if self.is_byte() => {
                    return Err(self.parser.fault(format_args!(
"without the flag u, \\x{code:02X} is a byte, and patterns match characters; \
                         U+{code:04X} is written \\x{{{code:X}}}"
)));
                }
                code => code,
            },
            'u' => self.hexadecimal(4).map(|code| with_low_half(&mut self.parser, code)),
            'U' => self.hexadecimal(8),
            _ if c.is_ascii_alphanumeric() => control_code(c),
            _ => Some(c.into()),
        };
        code.map(Item::Code).ok_or_else(|| self.parser.unknown_escape(c))
    }

    /// Whether the `\x` that was just read stands for a byte.
    fn is_byte(&self) -> bool {
        self.parser.flags.ascii && !self.parser.source[..self.parser.offset()].ends_with('}')
    }

    /// `len` digits, or any number of them in braces.
    fn hexadecimal(&mut self, len: usize) -> Option<u32> {
        let parser = &mut self.parser;
        skip_blanks(parser);
        let is_braced = parser.eat("{");
        let digits =
            spaced(parser, if is_braced { usize::MAX } else { len }, |c| c.is_ascii_hexdigit());
        let is_whole = if is_braced { parser.eat("}") } else { digits.len() == len };
        u32::from_str_radix(&digits, 16).ok().filter(|&code| is_whole && code <= char::MAX.into())
    }

    fn property(&mut self, sign: char) -> Result<Item, Fault> {
        let parser = &mut self.parser;
        skip_blanks(parser);
        let name = if parser.eat("{") {
            let name = spaced(parser, usize::MAX, |c| c != '}');
            parser.until("}")?;
            name
        } else {
            parser.take().into_iter().collect()
        };
        if !POSIX.contains(&&*name) {
            return self.named(&format!("\\{sign}{{{name}}}"));
        }
        parser
            .notes
            .guess(format!("\\{sign}{{{name}}} was read as in Java, where it holds only ASCII"));
        let negation = if sign == 'P' { "^" } else { "" };
        self.named(&format!("[[:{negation}{}:]]", name.to_lowercase()))
    }
}
