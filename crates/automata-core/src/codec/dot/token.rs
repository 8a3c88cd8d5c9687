//! DOT's tokens.

use std::borrow::Cow;

use crate::document::{Fault, Spot, quoted};

/// A name or a value, with its escapes still in it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Id<'a> {
    pub(super) text: Cow<'a, str>,
    pub(super) form: Form,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Form {
    Bare,
    Quoted,
    Html,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Id(Id<'a>),
    Arrow,
    Mark(char),
    End,
}

impl Token<'_> {
    pub(super) fn is_keyword(&self, keyword: &str) -> bool {
        let Self::Id(id) = self else { return false };
        id.form == Form::Bare && id.text.eq_ignore_ascii_case(keyword)
    }
}

/// The count of ASCII letters, digits and underscores at the start.
#[inline]
fn word_len(bytes: &[u8]) -> usize {
    const IS_IN_WORD: [bool; 256] = {
        let mut table = [false; 256];
        let mut byte = 0u8;
        while byte.is_ascii() {
            table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
            byte += 1;
        }
        table
    };
    bytes.iter().position(|&byte| !IS_IN_WORD[usize::from(byte)]).unwrap_or(bytes.len())
}

/// The tokens of a text, with one of lookahead.
pub(super) struct Tokens<'a> {
    rest: &'a str,
    pub(super) next: Token<'a>,
    pub(super) spot: Spot,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(text: &'a str) -> Result<Self, Fault> {
        let mut tokens = Self { rest: text.trim_end(), next: Token::End, spot: Spot::of(text) };
        tokens.skip()?;
        Ok(tokens)
    }

    /// Goes on to the next token.
    pub(super) fn skip(&mut self) -> Result<(), Fault> {
        self.scan_plainly().map_or_else(|| self.scan_any(), Ok)
    }

    /// Scans a token if it is as programs write them: in ASCII, and with no comment, escape or `+` near it.
    #[inline]
    fn scan_plainly(&mut self) -> Option<()> {
        let text = self.rest;
        let bytes = self.rest.as_bytes();
        let start = bytes.iter().position(|byte| !matches!(byte, b' ' | b'\n' | b'\t' | b'\r'))?;
        let end = match bytes[start] {
            mark @ (b'[' | b']' | b'=' | b';' | b',') => {
                self.next = Token::Mark(mark.into());
                start + 1
            }
            b'-' if bytes.get(start + 1) == Some(&b'>') => {
                self.next = Token::Arrow;
                start + 2
            }
            b'"' => {
                let end = start
                    + 1
                    + bytes[start + 1..].iter().position(|byte| matches!(byte, b'"' | b'\\'))?;
                let is_whole = bytes[end] == b'"'
                    && matches!(
                        bytes[end + 1..],
                        [b']' | b',' | b';', ..] | [b' ', b'-' | b'[' | b'a'..=b'z', ..]
                    );
                if !is_whole {
                    return None;
                }
                self.next = Token::Id(Id { text: text[start + 1..end].into(), form: Form::Quoted });
                end + 1
            }
            _ => {
                let end = start + word_len(&bytes[start..]);
                let after = *bytes.get(end)?;
                if end == start || !after.is_ascii() || after == b'.' {
                    return None;
                }
                self.next = Token::Id(Id { text: text[start..end].into(), form: Form::Bare });
                end
            }
        };
        self.spot = Spot::of(text).after(start);
        self.rest = &text[end..];
        Some(())
    }

    /// At a `[`, takes the whole list if it is as programs write it: `key=value` or `key="value"`, with no
    /// escape or comment. Otherwise it takes nothing, and leaves `list` empty.
    pub(super) fn take_plain_list(
        &mut self,
        list: &mut Vec<(&'a str, &'a str, Form)>,
    ) -> Result<(), Fault> {
        let text = self.rest;
        let bytes = self.rest.as_bytes();
        let mut at = 0;
        let word_end = |at: usize| at + word_len(&bytes[at..]);
        loop {
            let equals = word_end(at);
            let (value, form, end) = match bytes[equals..] {
                _ if equals == at => break,
                [b'=', b'"', ref rest @ ..] => {
                    let len = rest.iter().take_while(|byte| !matches!(byte, b'"' | b'\\')).count();
                    if rest.get(len) != Some(&b'"') {
                        break;
                    }
                    (equals + 2..equals + 2 + len, Form::Quoted, equals + 3 + len)
                }
                [b'=', first, ..] if first.is_ascii_alphanumeric() => {
                    let end = word_end(equals + 1);
                    (equals + 1..end, Form::Bare, end)
                }
                _ => break,
            };
            list.push((&text[at..equals], &text[value], form));
            at = match bytes[end..] {
                [b']', ..] => {
                    self.rest = &text[end + 1..];
                    return self.skip();
                }
                [b',', b' ', ..] => end + 2,
                [b',' | b' ', ..] => end + 1,
                _ => break,
            };
        }
        list.clear();
        Ok(())
    }

    #[inline(never)]
    fn scan_any(&mut self) -> Result<(), Fault> {
        self.skip_blanks()?;
        self.spot = Spot::of(self.rest);
        self.next = self.scan()?;
        Ok(())
    }

    /// Takes the next token if it is this mark.
    #[inline]
    pub(super) fn eat(&mut self, mark: char) -> Result<bool, Fault> {
        Ok(matches!(self.next, Token::Mark(next) if next == mark) && self.skip().map(|()| true)?)
    }

    pub(super) fn expect(&mut self, mark: char) -> Result<(), Fault> {
        if self.eat(mark)? { Ok(()) } else { Err(self.unexpected(&format!("`{mark}`"))) }
    }

    #[inline(always)]
    pub(super) fn id(&mut self, what: &str) -> Result<Id<'a>, Fault> {
        let Token::Id(id) = &mut self.next else { return Err(self.unexpected(what)) };
        let id = Id { text: std::mem::take(&mut id.text), form: id.form };
        self.skip().map(|()| id)
    }

    pub(super) fn unexpected(&self, expected: &str) -> Fault {
        let found = match &self.next {
            Token::Id(id) => quoted(&id.text),
            Token::Arrow => "`->`".to_owned(),
            Token::Mark(mark) => quoted(&mark.to_string()),
            Token::End => "the end of the file".to_owned(),
        };
        self.spot.fault(format!("expected {expected}, found {found}"))
    }

    fn advance(&mut self, len: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(len);
        taken
    }

    fn skip_blanks(&mut self) -> Result<(), Fault> {
        loop {
            self.rest = self.rest.trim_start();
            let len = if self.rest.starts_with("//") || self.rest.starts_with('#') {
                self.rest.find('\n').unwrap_or(self.rest.len())
            } else if let Some(comment) = self.rest.strip_prefix("/*") {
                comment
                    .find("*/")
                    .ok_or_else(|| Fault::at(self.rest, "this comment is never closed"))?
                    + 4
            } else {
                return Ok(());
            };
            self.advance(len);
        }
    }

    fn scan(&mut self) -> Result<Token<'a>, Fault> {
        let is_bare = |c: char| {
            c.is_ascii_alphanumeric()
                || c == '_'
                || c == '.'
                || !(c.is_ascii() || c.is_whitespace())
        };
        let Some(first) = self.rest.chars().next() else { return Ok(Token::End) };
        let sign = usize::from(first == '-');
        let (text, form) = match first {
            '"' => (self.quoted_string()?, Form::Quoted),
            '<' => (self.html_string()?.into(), Form::Html),
            _ if self.rest.starts_with("->") => {
                self.advance(2);
                return Ok(Token::Arrow);
            }
            _ if self.rest[sign..].starts_with(is_bare) => {
                let len = self.rest[sign..]
                    .find(|c| !is_bare(c))
                    .map_or(self.rest.len(), |len| sign + len);
                (self.advance(len).into(), Form::Bare)
            }
            _ => {
                self.advance(first.len_utf8());
                return Ok(Token::Mark(first));
            }
        };
        Ok(Token::Id(Id { text, form }))
    }

    /// One quoted string, or several joined by `+`.
    fn quoted_string(&mut self) -> Result<Cow<'a, str>, Fault> {
        let mut text = Cow::Borrowed("");
        loop {
            let mut escaped = false;
            let mut closes = |byte: u8| {
                let closes = byte == b'"' && !escaped;
                escaped = byte == b'\\' && !escaped;
                closes
            };
            let len =
                self.rest.strip_prefix('"').and_then(|inside| inside.bytes().position(&mut closes));
            let len =
                len.ok_or_else(|| Fault::at(self.rest, "expected a string between two quotes"))?;
            text += &self.advance(len + 2)[1..=len];
            self.skip_blanks()?;
            if !self.rest.starts_with('+') {
                return Ok(text);
            }
            self.advance(1);
            self.skip_blanks()?;
        }
    }

    fn html_string(&mut self) -> Result<&'a str, Fault> {
        let mut depth = 0usize;
        let end = self.rest.bytes().position(|byte| {
            depth = depth + usize::from(byte == b'<') - usize::from(byte == b'>');
            depth == 0
        });
        let end = end.ok_or_else(|| Fault::at(self.rest, "this `<` is never closed"))?;
        Ok(&self.advance(end + 1)[1..end])
    }
}
