//! Simple YAML: keys and lists that nest by indentation, or in brackets on one line.

use super::lists;
use crate::codec::guess::tree::{Entry, Value};

/// No automaton's layout nests deeper.
const DEEPEST: usize = 8;

#[derive(Clone, Copy)]
struct Line<'a> {
    indent: usize,
    text: &'a str,
}

impl<'a> Line<'a> {
    fn of(line: &'a str) -> Self {
        let text = line.trim_start();
        Self { indent: line.len() - text.len(), text: text.trim_end() }
    }

    /// What follows a bullet, as a line of its own.
    fn item(self) -> Option<Self> {
        let inner = Self::of(self.text.strip_prefix("- ")?);
        Some(Self { indent: self.indent + 2 + inner.indent, ..inner })
    }
}

/// The value of some lines, if they are all in this form.
pub(super) fn parse<'a>(lines: &[&'a str]) -> Option<Value<'a>> {
    let lines: Vec<Line<'a>> = lines.iter().map(|line| Line::of(line)).collect();
    block(&lines, 0).filter(|value| !value.is_flat())
}

fn block<'a>(lines: &[Line<'a>], depth: usize) -> Option<Value<'a>> {
    let first = *lines.first()?;
    if depth > DEEPEST || lines.iter().any(|line| line.indent < first.indent) {
        return None;
    }
    if first.item().is_some() {
        let mut items = Vec::new();
        for group in lines.chunk_by(|_, next| next.indent > first.indent) {
            let own = [&[group[0].item()?], &group[1..]].concat();
            items.push(block(&own, depth + 1)?);
        }
        return Some(Value::list(first.text, items));
    }
    if lines.len() == 1
        && (first.text.starts_with(['{', '[']) || key_and_rest(first.text).is_none())
    {
        return inline(first.text, depth);
    }
    let mut entries = Vec::new();
    for group in lines.chunk_by(|_, next| next.indent > first.indent || next.item().is_some()) {
        let (key, rest) = key_and_rest(group[0].text)?;
        let value = match (rest, &group[1..]) {
            ("", []) => Value::list(key, Vec::new()),
            ("", inner) => block(inner, depth + 1)?,
            (_, []) => inline(rest, depth + 1)?,
            _ => return None,
        };
        entries.push(Entry::new(Value::named(key, key), value));
    }
    Some(Value::object(first.text, entries))
}

fn key_and_rest(text: &str) -> Option<(&str, &str)> {
    let (key, rest) = text.split_once(": ").or_else(|| Some((text.strip_suffix(':')?, "")))?;
    Some((lists::unquoted(key.trim()), rest.trim()))
}

fn inline(text: &str, depth: usize) -> Option<Value<'_>> {
    if depth > DEEPEST {
        return None;
    }
    if let Some(inside) = lists::inside(text, &[('[', ']'), ('{', '}')]) {
        let parts = lists::split(inside, |c| c == ',');
        if text.starts_with('[') || !parts.iter().any(|part| part.contains(": ")) {
            let items = parts.into_iter().map(|part| inline(part, depth + 1));
            return Some(Value::list(text, items.collect::<Option<_>>()?));
        }
        let entry = |part| {
            let (key, rest) = key_and_rest(part)?;
            Some(Entry::new(Value::named(key, key), inline(rest, depth + 1)?))
        };
        return Some(Value::object(text, parts.into_iter().map(entry).collect::<Option<_>>()?));
    }
    match lists::unquoted(text) {
        name if name.len() < text.len() => Some(Value::named(text, name)),
        "" | "null" | "~" => Some(Value::list(text, Vec::new())),
        // Several names with no brackets, or an arrow, are a notation that we do not know.
        name if name.len() > 1 && name.contains([' ', ',', '>']) => None,
        name => Some(Value::word(name)),
    }
}
