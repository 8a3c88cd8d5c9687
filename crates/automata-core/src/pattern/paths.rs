//! Routes and globs: patterns for paths, in which a slash divides segments.

use super::expression::{Expression, Parts};
use super::{Pattern, Spelled, fault_at};
use crate::document::{CharSet, Fault};

struct Builder<'a> {
    text: &'a str,
    parts: Parts,
    spelled: Spelled,
}

/// Reads `/users/:id`, `/users/{id}`, `/files/*rest` or `/files/{*rest}`.
pub(super) fn route(text: &str) -> Result<Pattern, Fault> {
    let mut builder = Builder::new(text);
    let Some(path) = text.strip_prefix('/') else {
        return Err(builder
            .refusal(text, "a route starts with a slash, and has no method or host before it"));
    };
    let mut sequence = Vec::new();
    let mut segments = path.split('/').peekable();
    while let Some(segment) = segments.next() {
        sequence.push(builder.literal('/'));
        let braced = segment.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
        if braced.or(segment.strip_prefix(':')).is_some_and(is_name) {
            sequence.push(builder.repeated(within_segment(), 1));
        } else if braced.unwrap_or(segment).strip_prefix('*').is_some_and(is_name) {
            if segments.peek().is_some() {
                return Err(
                    builder.refusal(segment, "a parameter for all that is left must come last")
                );
            }
            sequence.push(builder.repeated(CharSet::all(), 1));
        } else if let Some(feature) = foreign_to_routes(segment) {
            return Err(
                builder.refusal(segment, format_args!("{feature} is not supported in a route"))
            );
        } else {
            sequence.extend(segment.chars().map(|c| builder.literal(c)));
        }
    }
    Ok(builder.finish(sequence))
}

fn is_name(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || c == '_')
}

/// What some router would make of a segment that is neither plain text nor one of our parameters.
fn foreign_to_routes(segment: &str) -> Option<&'static str> {
    let has = |signs: &[char]| segment.contains(signs);
    Some(match () {
        () if has(&['(', ')', '\\', '^', '|']) => "a regular expression or an optional group",
        () if has(&['?']) => "an optional part or a query",
        () if has(&['<', '>']) => "a parameter in angle brackets",
        () if has(&['[', ']']) => "a parameter or a class in square brackets",
        () if has(&['$']) => "a parameter or an anchor with $",
        () if has(&['{', '}']) && has(&[':']) => "a parameter with a type or a constraint",
        () if has(&['+']) => "a repetition",
        () if has(&['*']) && !has(&[':', '{', '}']) => {
            "a wildcard that has no name or is part of a segment"
        }
        () if has(&[':', '{', '}']) => "a parameter that is not a whole segment with a plain name",
        () if has(&['#']) || segment.contains(char::is_whitespace) => "a blank or a fragment",
        () => return None,
    })
}

/// Reads `?`, `*`, `[a-z]` and `{a,b}` within a segment, and `**` for any number of segments.
pub(super) fn glob(text: &str) -> Result<Pattern, Fault> {
    let mut builder = Builder::new(text);
    if text.starts_with('!') {
        return Err(builder
            .refusal(text, "the ! of an ignore file, which takes paths back, is not supported"));
    }
    if text == "~" || text.starts_with("~/") {
        return Err(builder.refusal(text, "the ~ for a home folder is not supported"));
    }
    let mut sequence = Vec::new();
    let mut segments = text.split('/').peekable();
    while let Some(segment) = segments.next() {
        let is_last = segments.peek().is_none();
        match (segment, is_last) {
            ("**", true) => sequence.push(builder.repeated(CharSet::all(), 0)),
            ("**", false) => {
                let folders = vec![builder.repeated(CharSet::all(), 0), builder.literal('/')];
                let body = Box::new(Expression::Sequence(folders));
                sequence.push(Expression::Repeat { body, least: 0, most: Some(1) });
            }
            _ => {
                let mut rest = segment;
                sequence.extend(builder.pieces(&mut rest, false)?);
                sequence.extend((!is_last).then(|| builder.literal('/')));
            }
        }
    }
    Ok(builder.finish(sequence))
}

fn within_segment() -> CharSet {
    CharSet::from_iter(['/']).complement()
}

impl<'a> Builder<'a> {
    fn new(text: &'a str) -> Self {
        Self { text, parts: Parts::default(), spelled: Spelled::default() }
    }

    fn finish(self, sequence: Vec<Expression>) -> Pattern {
        Pattern {
            expression: Expression::Sequence(sequence),
            parts: self.parts,
            spelled: self.spelled,
        }
    }

    /// A fault at a slice of the text.
    fn refusal(&self, at: &str, cause: impl std::fmt::Display) -> Fault {
        fault_at(self.text, at.as_ptr().addr() - self.text.as_ptr().addr(), cause).unsupported()
    }

    fn literal(&mut self, c: char) -> Expression {
        self.spelled.literals.push(c);
        self.parts.letter(c)
    }

    fn any_of(&mut self, set: CharSet) -> Expression {
        self.spelled.is_open = true;
        Expression::Class(self.parts.set(set))
    }

    fn repeated(&mut self, set: CharSet, least: u32) -> Expression {
        Expression::Repeat { body: Box::new(self.any_of(set)), least, most: None }
    }

    /// Reads a glob's segment to its end, or one alternative of a choice.
    fn pieces(
        &mut self,
        rest: &mut &'a str,
        is_alternative: bool,
    ) -> Result<Vec<Expression>, Fault> {
        let mut pieces = Vec::new();
        loop {
            let at = *rest;
            let Some(c) = at.chars().next().filter(|c| !is_alternative || !",}".contains(*c))
            else {
                return Ok(pieces);
            };
            *rest = &at[c.len_utf8()..];
            let next = rest.chars().next();
            pieces.push(match (c, next) {
                ('?' | '*' | '+' | '@' | '!', Some('(')) => {
                    return Err(
                        self.refusal(at, "an extended glob such as +(a|b) is not supported")
                    );
                }
                ('*', Some('*')) => return Err(self.refusal(at, "** must be a whole segment")),
                ('$', Some(next)) if next.is_alphabetic() || "{(_".contains(next) => {
                    return Err(self.refusal(
                        at,
                        r"a shell's variable is not supported; \$ is the sign itself",
                    ));
                }
                ('{', _) if is_alternative => {
                    return Err(self.refusal(at, "nested braces are not supported"));
                }
                ('}', _) => return Err(self.refusal(at, "this } closes nothing")),
                ('\\', None) => return Err(self.refusal(at, "this backslash escapes nothing")),
                ('\\', Some(escaped)) => {
                    *rest = &rest[escaped.len_utf8()..];
                    self.literal(escaped)
                }
                ('?', _) => self.any_of(within_segment()),
                ('*', _) => self.repeated(within_segment(), 0),
                ('[', _) => self.class(at, rest)?,
                ('{', _) => self.choice(at, rest)?,
                _ => self.literal(c),
            });
        }
    }

    /// Reads what follows a `{`.
    fn choice(&mut self, at: &str, rest: &mut &'a str) -> Result<Expression, Fault> {
        let mut alternatives = Vec::new();
        loop {
            let pieces = self.pieces(rest, true)?;
            let Some((end, after)) = rest.split_at_checked(1) else {
                return Err(self.refusal(at, "this { is not closed within its segment"));
            };
            *rest = after;
            if pieces.is_empty() {
                return Err(self.refusal(
                    at,
                    "an empty alternative is not supported, since tools differ on it",
                ));
            }
            alternatives.push(Expression::Sequence(pieces));
            match (end, alternatives.len()) {
                ("}", 1) => {
                    return Err(self.refusal(
                        at,
                        "braces with no comma, such as the sequence {1..3}, are not supported",
                    ));
                }
                ("}", _) => return Ok(Expression::Choice(alternatives)),
                _ => {}
            }
        }
    }

    /// Reads what follows a `[`. A `]` that comes first is a member.
    fn class(&mut self, at: &str, rest: &mut &'a str) -> Result<Expression, Fault> {
        let is_negated = rest.starts_with(['!', '^']);
        let body = &rest[usize::from(is_negated)..];
        let Some((end, _)) = body.char_indices().skip(1).find(|&(_, c)| c == ']') else {
            return Err(self.refusal(at, "this [ is not closed within its segment"));
        };
        *rest = &body[end + 1..];
        let inside = &body[..end];
        if ["[:", "[=", "[.", "\\"].iter().any(|start| inside.contains(start)) {
            return Err(self.refusal(
                at,
                "a POSIX class such as [:alpha:], or a backslash in a class, is not supported",
            ));
        }
        let members: Vec<char> = inside.chars().collect();
        let mut unread = &members[..];
        let mut ranges = Vec::new();
        while let Some(&first) = unread.first() {
            let (last, len) = if let [_, '-', last, ..] = *unread { (last, 3) } else { (first, 1) };
            if last < first {
                return Err(
                    self.refusal(at, format_args!("the range {first}-{last} runs backwards"))
                );
            }
            ranges.push((first, last));
            unread = &unread[len..];
        }
        self.spelled.ranges.extend(&ranges);
        self.spelled.is_open |= is_negated;
        let listed = CharSet::of_ranges(ranges);
        let set = if is_negated { listed.complement() } else { listed };
        Ok(Expression::Class(self.parts.set(set.and(&within_segment()))))
    }
}
