//! Mata's lines and tokens.

use std::borrow::Cow;

pub(super) use crate::document::valuations::OPERATORS;
use crate::document::{Fault, Spot};

#[derive(Clone, Debug)]
pub(super) struct Token<'a> {
    pub(super) text: Cow<'a, str>,
    /// Quoted tokens are always names.
    pub(super) quoted: bool,
    pub(super) spot: Spot,
}

/// The tokens of the first line, which a `\` may continue, and the text after it.
pub(super) fn first_line(mut text: &str) -> Result<(Vec<Token<'_>>, &str), Fault> {
    let is_blank = |c: char| c.is_whitespace() && c != '\n';
    let ends_line =
        |rest: &str| rest.trim_start_matches(is_blank).chars().next().is_none_or(|c| c == '\n');
    let next_line = |rest: &str| rest.find('\n').map_or(rest.len(), |end| end + 1);
    let mut tokens = Vec::new();
    loop {
        text = text.trim_start_matches(is_blank);
        let spot = Spot::of(text);
        match text.chars().next() {
            None | Some('\n' | '#') => return Ok((tokens, &text[next_line(text)..])),
            Some('\\') if ends_line(&text[1..]) => text = &text[next_line(text)..],
            Some('"') => {
                let (name, rest) = quoted_name(&text[1..])
                    .ok_or_else(|| spot.fault("this quote is not closed on its line"))?;
                tokens.push(Token { text: name.into(), quoted: true, spot });
                text = rest;
            }
            Some(_) => {
                let mut end = text
                    .find(|c: char| c.is_whitespace() || c == '"' || c == '#')
                    .unwrap_or(text.len());
                end -= usize::from(text[..end].ends_with('\\') && ends_line(&text[end..]));
                tokens.push(Token { text: text[..end].into(), quoted: false, spot });
                text = &text[end..];
            }
        }
    }
}

fn quoted_name(text: &str) -> Option<(String, &str)> {
    let mut name = String::new();
    let mut characters = text.chars();
    loop {
        match characters.next()? {
            '\n' => return None,
            '"' => return Some((name, characters.as_str())),
            '\\' if characters.as_str().starts_with(['"', '\\']) => name.extend(characters.next()),
            c => name.push(c),
        }
    }
}

/// A name as a token.
pub(super) fn quote(name: &str) -> Cow<'_, str> {
    if !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "_-.,:+/<>".contains(c)) {
        name.into()
    } else {
        format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\"")).into()
    }
}
