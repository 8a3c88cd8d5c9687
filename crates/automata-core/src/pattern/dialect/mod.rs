//! Rewriting a pattern into the syntax of the `regex` crate, in which a group with a reserved name
//! stands for look-around.

mod class;
mod escape;

use std::ops::Range;

use regex_syntax::hir::Look;

use super::{Settings, Syntax, fault_at};
use crate::document::{Fault, Notation, Notes};

/// What the name of such a group starts with. Its sort and a serial number follow.
pub(super) const LOOK_GROUP: &str = "__look";
const OPENINGS: [&str; 4] = ["(?=", "(?!", "(?<=", "(?<!"];

pub(super) struct LookAround {
    pub(super) is_behind: bool,
    pub(super) holds: bool,
}

pub(super) fn look_of_group(name: &str) -> Option<LookAround> {
    let sort = name.strip_prefix(LOOK_GROUP)?.chars().next()?.to_digit(4)?;
    Some(LookAround { is_behind: sort >= 2, holds: sort % 2 == 0 })
}

/// A definition of our own, with its look-around as groups that are numbered from `serial` on.
fn with_groups(definition: &str, serial: &mut usize) -> String {
    OPENINGS.iter().enumerate().fold(definition.to_owned(), |text, (sort, opening)| {
        let mut parts = text.split(opening);
        let start = parts.next().unwrap_or_default().to_owned();
        parts.fold(start, |text, part| {
            *serial += 1;
            format!("{text}(?P<{LOOK_GROUP}{sort}_{serial}>{part}")
        })
    })
}

const BOUNDARY: &str = "(?:(?<=W)(?!W)|(?<!W)(?=W))";
const NO_BOUNDARY: &str = "(?:(?<=W)(?=W)|(?<!W)(?!W))";

/// What one of Rust's assertions means.
pub(super) fn as_look_around(look: Look) -> String {
    let definition = match look {
        Look::Start => r"\A",
        Look::End => r"\z",
        Look::StartLF => r"(?<![^\n])",
        Look::EndLF => r"(?![^\n])",
        Look::StartCRLF => r"(?<![^\r\n])(?!(?<=\r)\n)",
        Look::EndCRLF => r"(?![^\r\n])(?!(?<=\r)\n)",
        Look::WordAscii | Look::WordUnicode => BOUNDARY,
        Look::WordAsciiNegate | Look::WordUnicodeNegate => NO_BOUNDARY,
        Look::WordStartAscii | Look::WordStartUnicode => "(?<!W)(?=W)",
        Look::WordEndAscii | Look::WordEndUnicode => "(?<=W)(?!W)",
        Look::WordStartHalfAscii | Look::WordStartHalfUnicode => "(?<!W)",
        Look::WordEndHalfAscii | Look::WordEndHalfUnicode => "(?!W)",
    };
    let is_ascii = regex_syntax::hir::LookSet::singleton(look).contains_word_ascii();
    with_groups(&definition.replace('W', if is_ascii { "[[:word:]]" } else { r"\w" }), &mut 0)
}

#[derive(Default)]
pub(super) struct Rewritten {
    pub(super) text: String,
    /// (offset here, offset in the source) at each token.
    origins: Vec<(usize, usize)>,
    /// The stretches that are our definitions, whose letters the author did not spell out.
    definitions: Vec<Range<usize>>,
    /// Whether one of those is a class, such as `.` or `\d`.
    pub(super) has_classes: bool,
    pub(super) epsilons: Vec<String>,
}

impl Rewritten {
    pub(super) fn verbatim(text: &str) -> Self {
        Self { text: text.to_owned(), ..Self::default() }
    }

    pub(super) fn origin(&self, offset: usize) -> usize {
        let token = self.origins.partition_point(|origin| origin.0 <= offset).checked_sub(1);
        token.map_or(offset, |token| self.origins[token].1)
    }

    pub(super) fn is_unspelled(&self, offset: usize) -> bool {
        let next = self.definitions.partition_point(|span| span.end <= offset);
        self.definitions.get(next).is_some_and(|span| span.contains(&offset))
    }
}

#[derive(Clone, Copy, Default)]
struct Flags {
    ignores_case: bool,
    multi_line: bool,
    dot_all: bool,
    verbose: bool,
    ascii: bool,
}

struct Rewriter<'a> {
    source: &'a str,
    rest: &'a str,
    /// Where the token at hand starts.
    token: usize,
    syntax: Syntax,
    out: Rewritten,
    flags: Flags,
    /// The flags outside each open group.
    groups: Vec<Flags>,
    serial: usize,
    notes: Notes,
}

pub(super) fn rewrite(
    source: &str,
    settings: Settings<'_>,
    notes: &mut Notes,
) -> Result<Rewritten, Fault> {
    let (out, flags, groups, own_notes) = Default::default();
    let syntax = settings.syntax;
    let mut this = Rewriter {
        source,
        rest: source,
        token: 0,
        syntax,
        out,
        flags,
        groups,
        serial: 0,
        notes: own_notes,
    };
    while !this.rest.is_empty() {
        this.token = source.len() - this.rest.len();
        this.out.origins.push((this.out.text.len(), this.token));
        match settings.epsilon.iter().find(|label| !label.is_empty() && this.eat(label)) {
            Some(label) => {
                this.out.epsilons.push(label.clone());
                this.out.text += "(?:)";
            }
            None => this.token()?,
        }
    }
    notes.extend(this.notes);
    Ok(this.out)
}

impl<'a> Rewriter<'a> {
    fn eat(&mut self, start: &str) -> bool {
        self.rest.strip_prefix(start).map(|rest| self.rest = rest).is_some()
    }

    fn take(&mut self) -> Option<char> {
        self.rest.chars().next().inspect(|c| self.rest = &self.rest[c.len_utf8()..])
    }

    /// What stands before the next `end`, which is taken too.
    fn until(&mut self, end: &str) -> Result<&'a str, Fault> {
        let inside;
        (inside, self.rest) =
            self.rest.split_once(end).ok_or_else(|| self.fault(format_args!("expected {end}")))?;
        Ok(inside)
    }

    fn fault(&self, cause: impl std::fmt::Display) -> Fault {
        fault_at(self.source, self.token, cause)
    }

    fn refusal(&self, what: &str) -> Fault {
        self.fault(format_args!("{what} are not supported")).unsupported()
    }

    /// Writes one of our own definitions.
    fn define(&mut self, definition: &str) {
        let start = self.out.text.len();
        self.out.text += &with_groups(definition, &mut self.serial);
        self.out.definitions.push(start..self.out.text.len());
    }

    fn define_class(&mut self, class: &str) {
        self.out.has_classes = true;
        self.define(class);
    }

    /// `\d`, `\w` and `\s`.
    fn classes(&self) -> [&'static str; 3] {
        match self.syntax {
            Syntax::EcmaScript => Notation::ECMASCRIPT_CLASSES,
            Syntax::Python if self.flags.ascii => ["[0-9]", "[0-9A-Za-z_]", r"[\t-\r ]"],
            Syntax::Python => Notation::PYTHON_CLASSES,
            _ => [r"\d", r"\w", r"\s"],
        }
    }

    fn token(&mut self) -> Result<(), Fault> {
        let Flags { multi_line, dot_all, verbose, .. } = self.flags;
        let Some(c) = self.take() else { return Ok(()) };
        match (c, self.syntax) {
            ('\\', _) => self.escape_outside()?,
            ('[', _) => self.class()?,
            ('(', _) => self.group()?,
            (')', _) => {
                self.flags = self.groups.pop().unwrap_or(self.flags);
                self.out.text.push(c);
            }
            ('#', _) if verbose => {
                self.rest = self.rest.split_once('\n').map_or("", |(_, rest)| rest)
            }
            _ if verbose
                && c.is_whitespace()
                && (c.is_ascii() || self.syntax == Syntax::Standard) => {}
            ('{', _) => self.count()?,
            ('*' | '+' | '?', _) => self.repetition(c.encode_utf8(&mut [0; 4]))?,
            ('|', _) | ('.' | '^' | '$', Syntax::Standard) => self.out.text.push(c),
            ('.', _) if dot_all => self.define_class("(?s:.)"),
            ('.', Syntax::Python) => self.define_class(r"[^\n]"),
            ('.', _) => self.define_class(r"[^\n\r\u2028\u2029]"),
            ('^', Syntax::Python) if multi_line => self.define("(?m:^)"),
            ('$', Syntax::Python) if multi_line => self.define("(?m:$)"),
            ('^', _) if multi_line => self.define(r"(?<![^\n\r\u2028\u2029])"),
            ('$', _) if multi_line => self.define(r"(?![^\n\r\u2028\u2029])"),
            ('$', Syntax::Python) => self.define(r"(?=\n?\z)"),
            ('^' | '$', _) => self.out.text.push(c),
            _ => self.literal(c.into()),
        }
        Ok(())
    }

    /// Only Rust lets one repetition follow another.
    fn repetition(&mut self, sign: &str) -> Result<(), Fault> {
        self.out.text += sign;
        if self.syntax == Syntax::Standard {
            return Ok(());
        }
        if self.syntax == Syntax::Python && self.rest.starts_with('+') {
            return Err(self.refusal("possessive repetitions"));
        }
        self.eat("?");
        let counts = self.rest.strip_prefix('{').is_some_and(|rest| self.bounds(rest).is_some());
        if counts || self.rest.starts_with(['*', '+', '?']) {
            Err(self.fault("a repetition is repeated"))
        } else {
            Ok(())
        }
    }

    /// What stands between braces, if they count.
    fn bounds(&self, text: &'a str) -> Option<&'a str> {
        let allows =
            |c: char| c.is_ascii_digit() || c == ',' || c == ' ' && self.syntax == Syntax::Standard;
        let (inside, after) = text.split_at(text.find(|c| !allows(c))?);
        let has_least = inside.trim_start().starts_with(|c: char| c.is_ascii_digit());
        let may_omit = match self.syntax {
            Syntax::Python => inside.starts_with(','),
            Syntax::Standard => inside.starts_with(',') && inside.len() > 1,
            _ => false,
        };
        (after.starts_with('}') && inside.matches(',').count() <= 1 && (has_least || may_omit))
            .then_some(inside)
    }

    fn count(&mut self) -> Result<(), Fault> {
        let Some(inside) = self.bounds(self.rest) else {
            self.literal('{'.into());
            return Ok(());
        };
        self.rest = &self.rest[inside.len() + 1..];
        if inside.starts_with(',') && self.syntax == Syntax::Standard {
            self.notes.guess(format!("{{{inside}}} was read as {{0{inside}}}, as in Python; to JavaScript it is plain text"));
        }
        self.repetition(&format!("{{{}{inside}}}", if inside.starts_with(',') { "0" } else { "" }))
    }

    fn group(&mut self) -> Result<(), Fault> {
        for (start, what) in [
            ("?P=", "back-references"),
            ("?>", "atomic groups"),
            ("?(", "conditional groups"),
            ("?R", "recursive groups"),
            ("?P>", "recursive groups"),
        ] {
            if self.rest.starts_with(start) {
                return Err(self.refusal(what));
            }
        }
        if self.syntax != Syntax::EcmaScript && self.eat("?#") {
            return self.until(")").map(drop);
        }
        self.groups.push(self.flags);
        if let Some(opening) = OPENINGS.into_iter().find(|opening| self.eat(&opening[1..])) {
            self.out.text += &with_groups(opening, &mut self.serial);
        } else if self.syntax != Syntax::EcmaScript && self.eat("?P<")
            || self.syntax != Syntax::Python && self.eat("?<")
        {
            self.until(">")?;
            self.out.text.push('(');
        } else if self.eat("?") {
            self.set_flags()?;
        } else {
            self.out.text.push('(');
        }
        Ok(())
    }

    /// After `(?`. For other dialects than Rust's, the flags are applied here, all but `i`.
    fn set_flags(&mut self) -> Result<(), Fault> {
        let known = match self.syntax {
            Syntax::EcmaScript => "ims",
            Syntax::Python => "aimsux",
            _ => "imsRUux",
        };
        let (written, mut is_on) = (self.rest, true);
        let end = loop {
            match self.take().ok_or_else(|| self.fault("unclosed group"))? {
                ')' if self.syntax == Syntax::EcmaScript => {
                    return Err(self.fault("ECMAScript sets flags only for a group, as in (?i:…)"));
                }
                end @ (':' | ')') => break end,
                '-' => is_on = false,
                flag if !known.contains(flag) => {
                    return Err(
                        self.fault(format_args!("this syntax has no flag or group (?{flag}"))
                    );
                }
                'i' => self.flags.ignores_case = is_on,
                'm' => self.flags.multi_line = is_on,
                's' => self.flags.dot_all = is_on,
                'x' => self.flags.verbose = is_on,
                'a' => self.flags.ascii = true,
                'u' => self.flags.ascii = !is_on,
                _ => {}
            }
        };
        self.out.text += &match self.syntax {
            Syntax::Standard => format!("(?{}", &written[..written.len() - self.rest.len()]),
            _ if self.flags.ignores_case && !self.flags.ascii => format!("(?i{end}"),
            _ => format!("(?-i{end}"),
        };
        if end == ')' {
            self.groups.pop();
        }
        Ok(())
    }
}
