//! JSON values that keep their place in the text.

use std::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::document::{Fault, Spot};

/// No automaton's layout is deeper. What is, is passed over unread.
const DEEPEST: usize = 12;

/// Most values are plain names, so a value takes no more room than the reference to its text.
pub(super) struct Value<'a>(Stored<'a>);

enum Stored<'a> {
    /// The text of a value that has no parts and no escapes.
    Plain(&'a str),
    Parsed(Box<Parsed<'a>>),
}

struct Parsed<'a> {
    at: &'a str,
    parts: Parts<'a>,
}

enum Parts<'a> {
    Unescaped(Box<str>),
    Items(Box<[Value<'a>]>),
    Entries(Box<[Entry<'a>]>),
}

pub(super) enum Shape<'v, 'a> {
    Null,
    Flag(bool),
    /// A string, or a number, which is what Python turns into a string when it is a key.
    Name(&'v str),
    List(&'v [Value<'a>]),
    /// In order, and with repeats.
    Object(&'v [Entry<'a>]),
}

pub(super) struct Entry<'a> {
    key: Value<'a>,
    pub(super) value: Value<'a>,
}

impl Entry<'_> {
    #[inline]
    pub(super) fn key(&self) -> &str {
        self.key.name().unwrap_or_default()
    }
}

struct RawEntries<'a>(Vec<[&'a RawValue; 2]>);

impl<'de> Deserialize<'de> for RawEntries<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(RawEntries(Vec::new()))
    }
}

impl<'de> Visitor<'de> for RawEntries<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some((key, value)) = map.next_entry()? {
            self.0.push([key, value]);
        }
        Ok(self)
    }
}

fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T, Fault> {
    serde_json::from_str(text).map_err(|error| {
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
        Spot::of_line(text, error.line()).fault(format!("malformed JSON: {cause}"))
    })
}

/// Most lists are short, and spare room would double their size.
fn exactly<T, U>(
    items: Vec<T>,
    convert: impl Fn(T) -> Result<U, Fault>,
) -> Result<Box<[U]>, Fault> {
    let mut all = Vec::with_capacity(items.len());
    items.into_iter().try_for_each(|item| convert(item).map(|item| all.push(item)))?;
    Ok(all.into())
}

impl<'a> Value<'a> {
    pub(super) fn parse(text: &'a str) -> Result<Self, Fault> {
        Self::of(parse(text)?, 0)
    }

    fn of(raw: &'a RawValue, depth: usize) -> Result<Self, Fault> {
        let (at, inner) = (raw.get(), |raw| Self::of(raw, depth + 1));
        let entry = |[key, value]: [_; 2]| Ok(Entry { key: inner(key)?, value: inner(value)? });
        let parts = match at.as_bytes()[0] {
            b'[' if depth <= DEEPEST => Parts::Items(exactly(parse(at)?, inner)?),
            b'{' if depth <= DEEPEST => {
                Parts::Entries(exactly(parse::<RawEntries<'a>>(at)?.0, entry)?)
            }
            b'"' if at.contains('\\') => Parts::Unescaped(parse(at)?),
            _ => return Ok(Self(Stored::Plain(at))),
        };
        Ok(Self(Stored::Parsed(Box::new(Parsed { at, parts }))))
    }

    /// Its text.
    #[inline]
    pub(super) fn at(&self) -> &'a str {
        match &self.0 {
            Stored::Plain(at) => at,
            Stored::Parsed(parsed) => parsed.at,
        }
    }

    #[inline]
    pub(super) fn shape(&self) -> Shape<'_, 'a> {
        match &self.0 {
            Stored::Plain(at) => match at.as_bytes()[0] {
                b'"' => Shape::Name(&at[1..at.len() - 1]),
                b'n' | b'[' | b'{' => Shape::Null,
                first @ (b't' | b'f') => Shape::Flag(first == b't'),
                _ => Shape::Name(at),
            },
            Stored::Parsed(parsed) => match &parsed.parts {
                Parts::Unescaped(name) => Shape::Name(name),
                Parts::Items(items) => Shape::List(items),
                Parts::Entries(entries) => Shape::Object(entries),
            },
        }
    }

    pub(super) fn name(&self) -> Option<&str> {
        if let Shape::Name(name) = self.shape() { Some(name) } else { None }
    }

    pub(super) fn entries(&self) -> Option<&[Entry<'a>]> {
        if let Shape::Object(entries) = self.shape() { Some(entries) } else { None }
    }

    /// The items of a list, or the value itself.
    pub(super) fn items(&self) -> &[Self] {
        if let Shape::List(items) = self.shape() { items } else { std::slice::from_ref(self) }
    }

    /// Whether it is a name, nothing, or a list of those.
    pub(super) fn is_flat(&self) -> bool {
        self.items().iter().all(|item| matches!(item.shape(), Shape::Name(_) | Shape::Null))
    }

    /// The names of a flat value.
    pub(super) fn names(&self) -> impl Iterator<Item = &str> + Clone {
        self.items().iter().filter_map(Self::name)
    }

    /// Whether some name in it, at any depth, passes a test. Keys do not count.
    pub(super) fn mentions(&self, test: &dyn Fn(&str) -> bool) -> bool {
        match self.shape() {
            Shape::Name(name) => test(name),
            Shape::List(items) => items.iter().any(|item| item.mentions(test)),
            Shape::Object(entries) => entries.iter().any(|entry| entry.value.mentions(test)),
            Shape::Null | Shape::Flag(_) => false,
        }
    }

    /// `true` and `false`, and if it `is_named` as a flag, also 1, `"yes"` and their like.
    pub(super) fn flag(&self, is_named: bool) -> Option<bool> {
        match self.shape() {
            Shape::Flag(flag) => Some(flag),
            Shape::Name(name) if is_named => ["0", "no", "false", "1", "yes", "true"]
                .iter()
                .position(|word| name.eq_ignore_ascii_case(word))
                .map(|index| index > 2),
            _ => None,
        }
    }
}
