//! What labels say. A backslash makes the next character plain text, as it does to Graphviz.

use std::borrow::Cow;

use super::token::{Form, Id};

/// The spellings of the empty word in the files that we write.
const OWN_EPSILONS: [&str; 6] = ["ε", "ϵ", "&epsilon;", "<eps>", "<epsilon>", "@0@"];

/// No entity is longer than this.
const ENTITY_BYTES: usize = 12;

/// The tags of an HTML label that only style its text.
const STYLES: [&str; 8] = ["b", "i", "u", "o", "s", "sub", "sup", "font"];

pub(super) fn is_own_epsilon(raw: &str) -> bool {
    OWN_EPSILONS.contains(&raw)
}

/// A label as a quoted string would have it, unless it is HTML with more than styles and line breaks.
pub(super) fn raw<'a>(id: &'a Id<'_>) -> Option<Cow<'a, str>> {
    if id.form != Form::Html {
        return Some(Cow::Borrowed(&id.text));
    }
    let plain = |text: &str| text.replace('\\', "\\\\").replace(['\n', '\r'], "");
    let mut parts = id.text.split('<');
    let mut raw = plain(parts.next()?);
    for part in parts {
        let (tag, text) = part.split_once('>')?;
        let name = tag.trim_start_matches('/').split(['/', ' ']).next()?.to_lowercase();
        match &*name {
            "br" => raw += "\\n",
            _ if STYLES.contains(&&*name) => {}
            _ => return None,
        }
        raw += &plain(text);
    }
    Some(raw.into())
}

#[inline(always)]
pub(super) fn node_name(id: Id<'_>) -> Cow<'_, str> {
    if id.form == Form::Quoted && id.text.bytes().any(|byte| matches!(byte, b'\\' | b'&')) {
        unescape(&id.text).into()
    } else {
        id.text
    }
}

/// Each character with its offset, and whether a backslash precedes it. Those are left out.
fn characters(raw: &str) -> impl Iterator<Item = (usize, char, bool)> {
    let mut characters = raw.char_indices();
    std::iter::from_fn(move || match characters.next()? {
        (offset, '\\') => {
            Some(characters.next().map_or((offset, '\\', false), |(offset, c)| (offset, c, true)))
        }
        (offset, c) => Some((offset, c, false)),
    })
}

pub(super) fn unescape(raw: &str) -> String {
    let mut text = String::with_capacity(raw.len());
    let mut skip_to = 0;
    for (offset, c, escaped) in characters(raw) {
        let rest = &raw[offset..];
        let entity = if (c, escaped) == ('&', false) { entity(rest) } else { None };
        let (decoded, len) = match (c, escaped, entity) {
            _ if offset < skip_to => continue,
            // A backslash at the end of a line continues the string.
            ('\n' | '\r', true, _) => (String::new(), 1 + usize::from(rest.starts_with("\r\n"))),
            (.., Some(entity)) => entity,
            _ => {
                text.push(if (c, escaped) == ('n', true) { '\n' } else { c });
                continue;
            }
        };
        text += &decoded;
        skip_to = offset + len;
    }
    text
}

/// What the entity at the start of a text stands for, and its length.
fn entity(text: &str) -> Option<(String, usize)> {
    let entity = &text[..=text.bytes().take(ENTITY_BYTES).position(|byte| byte == b';')?];
    let decoded = html_escape::decode_html_entities(entity);
    (decoded != entity && !entity[1..].contains('&')).then(|| (decoded.into_owned(), entity.len()))
}

/// A label with Java's `\u00e9` and Lucene's `\\U000000e9` decoded, and nothing else.
pub(super) fn decode_java(raw: &str) -> Option<String> {
    let mut parts = raw.split('\\');
    let mut text = parts.next()?.to_owned();
    for part in parts.filter(|part| !part.is_empty()) {
        let digits = match part.chars().next()? {
            'U' => 8,
            'u' => 4,
            _ => return None,
        };
        // Half of a surrogate pair is no character, so a range ends just before those.
        let code = u32::from_str_radix(part.get(1..=digits)?, 16).ok()?;
        text.push(char::from_u32(code).unwrap_or('\u{d7ff}'));
        text += &part[1 + digits..];
    }
    Some(text)
}

/// A name as the inside of a quoted string, with the `special` characters made plain too.
pub(super) fn escape(name: &str, special: &[char]) -> String {
    let mut raw = String::with_capacity(name.len());
    for (offset, c) in name.char_indices() {
        let at_edge = offset == 0 || offset + c.len_utf8() == name.len();
        match c {
            '&' if name[offset..].contains(';') => raw += "&amp;",
            '\n' => raw += "\\n",
            _ if c == '"'
                || c == '\\'
                || special.contains(&c)
                || (at_edge && c.is_whitespace()) =>
            {
                raw.extend(['\\', c])
            }
            _ => raw.push(c),
        }
    }
    if is_own_epsilon(&raw) { format!("\\{raw}") } else { raw }
}

/// Without the blanks at either end, unless they are escaped.
pub(super) fn trim(raw: &str) -> &str {
    let raw = raw.trim_start();
    let kept = characters(raw).filter(|&(_, c, escaped)| escaped || !c.is_whitespace());
    &raw[..kept.last().map_or(0, |(offset, c, _)| offset + c.len_utf8())]
}

/// The trimmed parts on either side of the first plain `separator`.
pub(super) fn split_once(raw: &str, separator: char) -> Option<(&str, &str)> {
    let (offset, ..) = characters(raw).find(|&(_, c, escaped)| c == separator && !escaped)?;
    Some((trim(&raw[..offset]), trim(&raw[offset + 1..])))
}

/// The lines of a label that are not blank, trimmed.
pub(super) fn lines(raw: &str) -> Vec<&str> {
    let mut lines = Vec::new();
    let mut start = 0;
    for (offset, c, escaped) in characters(raw) {
        let continued = raw[..offset].ends_with("\\\r");
        if if escaped { matches!(c, 'n' | 'l' | 'r') } else { c == '\n' && !continued } {
            lines.push(trim(&raw[start..offset - usize::from(escaped)]));
            start = offset + 1;
        }
    }
    lines.push(trim(&raw[start..]));
    lines.retain(|line| !line.is_empty());
    lines
}

/// The parts between commas, except inside brackets as in `ACK(V,V,0)`. A lone comma is a letter.
pub(super) fn list(raw: &str) -> Vec<&str> {
    let mut parts = Vec::new();
    let mut start = 0;
    let mut depth = 0usize;
    for (offset, c, _) in characters(raw).filter(|&(_, _, escaped)| !escaped) {
        match c {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        // A bracket that is a whole part, as in `(,)`, is a letter and opens nothing.
        if c == ',' && (depth == 0 || (offset - start < 8 && trim(&raw[start..offset]).len() == 1))
        {
            parts.push(trim(&raw[start..offset]));
            start = offset + 1;
            depth = 0;
        }
    }
    parts.push(trim(&raw[start..]));
    if parts.contains(&"") { vec![raw] } else { parts }
}

/// The parts between plain `|`s, trimmed.
pub(super) fn fields(mut raw: &str) -> Vec<&str> {
    let mut fields = Vec::new();
    while let Some((offset, ..)) = characters(raw).find(|&(_, c, escaped)| c == '|' && !escaped) {
        fields.push(trim(&raw[..offset]));
        raw = &raw[offset + 1..];
    }
    fields.push(trim(raw));
    fields
}
