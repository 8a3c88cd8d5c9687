//! What labels say. A backslash makes the next character plain text, as it does to Graphviz.

use std::borrow::Cow;

use super::token::{Form, Id};

/// Typed spellings of the empty word.
const EPSILONS: [&str; 6] = ["ε", "ϵ", "&epsilon;", "<eps>", "<epsilon>", "@0@"];

const ENTITIES: [(&str, char); 5] =
    [("&amp;", '&'), ("&lt;", '<'), ("&gt;", '>'), ("&quot;", '"'), ("&apos;", '\'')];

pub(super) fn is_epsilon(raw: &str) -> bool {
    EPSILONS.contains(&raw)
}

pub(super) fn node_name(id: Id<'_>) -> Cow<'_, str> {
    if id.form == Form::Quoted && id.text.contains(['\\', '&']) {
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
    let (mut text, mut skip_to) = (String::with_capacity(raw.len()), 0);
    for (offset, c, escaped) in characters(raw) {
        let entity = || ENTITIES.iter().find(|entity| raw[offset..].starts_with(entity.0));
        match (c, escaped) {
            _ if offset < skip_to => {}
            // A backslash at the end of a line continues the string.
            ('\n' | '\r', true) => {
                skip_to = offset + 1 + usize::from(raw[offset..].starts_with("\r\n"))
            }
            ('&', false) if entity().is_some() => {
                text.extend(entity().map(|entity| entity.1));
                skip_to = offset + entity().map_or(0, |entity| entity.0.len());
            }
            ('n', true) => text.push('\n'),
            _ => text.push(c),
        }
    }
    text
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
    if is_epsilon(&raw) { format!("\\{raw}") } else { raw }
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
    let (mut lines, mut start) = (Vec::new(), 0);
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
    let (mut parts, mut start, mut depth) = (Vec::new(), 0, 0usize);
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
            (start, depth) = (offset + 1, 0);
        }
    }
    parts.push(trim(&raw[start..]));
    if parts.contains(&"") { vec![raw] } else { parts }
}

/// A Moore state's output, from `name|output`, `{ name | output }`, `name / output` or itself.
pub(super) fn state_output(raw: &str) -> &str {
    let raw = trim(raw);
    let record = raw
        .strip_prefix('{')
        .and_then(|inside| inside.strip_suffix('}'))
        .and_then(|inside| split_once(inside, '|'));
    record
        .or_else(|| split_once(raw, '|'))
        .or_else(|| split_once(raw, '/'))
        .map_or(raw, |(_, output)| output)
}
