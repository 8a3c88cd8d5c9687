//! Values that keep their place in the text: those of JSON, or those that plain text stands for.

use serde::Deserialize;
use serde_json::value::RawValue;

use crate::document::{Fault, Spot, quoted};

/// The lists and objects that may stand around an automaton. Each costs a search of its contents.
pub(crate) const MOST_WRAPPERS: usize = 12;

/// No automaton's layout has more than 12 levels of its own. What is deeper is passed over unread.
pub(super) const DEEPEST: usize = MOST_WRAPPERS + 12;

/// Most values are plain names, so a value takes no more room than the reference to its text.
pub(crate) struct Value<'a>(Stored<'a>);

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

pub(crate) enum Shape<'v, 'a> {
    Null,
    Flag(bool),
    /// A string, or a number, which is what Python turns into a string when it is a key.
    Name(&'v str),
    List(&'v [Value<'a>]),
    /// In order, and with repeats.
    Object(&'v [Entry<'a>]),
}

/// A name, and the text that it stands at.
#[derive(Clone, Copy)]
pub(crate) struct Mention<'a> {
    pub(crate) name: &'a str,
    pub(crate) at: &'a str,
}

pub(crate) struct Entry<'a> {
    key: Value<'a>,
    pub(crate) value: Value<'a>,
}

impl<'a> Entry<'a> {
    pub(crate) fn new(key: Value<'a>, value: Value<'a>) -> Self {
        Self { key, value }
    }

    pub(crate) fn key_value(&self) -> &Value<'a> {
        &self.key
    }

    #[inline]
    pub(crate) fn key(&self) -> &str {
        self.key.name().unwrap_or_default()
    }
}

fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T, Fault> {
    serde_json::from_str(text).map_err(|error| {
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
        Spot::of_line(text, error.line()).fault(format!("malformed JSON: {cause}"))
    })
}

/// Cuts a text that `serde_json` has found valid into its values. That library tells where a value
/// stands only if it is left raw, which would cost a pass over the text for each level.
struct Cutter<'a> {
    text: &'a str,
    next: usize,
    /// The parts of the lists and objects that are open, innermost last.
    open: Vec<Value<'a>>,
}

impl<'a> Cutter<'a> {
    /// Goes to the first byte that passes a test, or to the end.
    fn find(&mut self, test: impl Fn(u8) -> bool) -> Option<u8> {
        let rest = &self.text.as_bytes()[self.next..];
        let len = rest.iter().position(|&byte| test(byte)).unwrap_or(rest.len());
        self.next += len;
        rest.get(len).copied()
    }

    /// The next value, or `None` after the bracket that closes the current list or object.
    fn value(&mut self, depth: usize) -> Result<Option<Value<'a>>, Fault> {
        let is_gap = |byte: u8| byte <= b' ' || byte == b',' || byte == b':';
        let first = self.find(|byte| !is_gap(byte));
        let start = self.next;
        self.next += 1;
        let parts = match first {
            None | Some(b']' | b'}') => return Ok(None),
            Some(b'[' | b'{') if depth > DEEPEST => {
                self.next = start + raw_len(&self.text[start..]);
                None
            }
            Some(bracket @ (b'[' | b'{')) => {
                let outer = self.open.len();
                while let Some(part) = self.value(depth + 1)? {
                    self.open.push(part);
                }
                let mut parts = self.open.drain(outer..);
                Some(if bracket == b'[' {
                    Parts::Items(parts.collect())
                } else {
                    let mut entries = Vec::with_capacity(parts.len() / 2);
                    while let Some((key, value)) = parts.next().zip(parts.next()) {
                        entries.push(Entry { key, value });
                    }
                    Parts::Entries(entries.into())
                })
            }
            Some(b'"') if self.find(|byte| byte == b'"' || byte == b'\\') == Some(b'"') => {
                self.next += 1;
                None
            }
            Some(b'"') => {
                self.next = start + raw_len(&self.text[start..]);
                Some(Parts::Unescaped(parse(&self.text[start..self.next])?))
            }
            Some(_) => {
                self.find(|byte| is_gap(byte) || byte == b']' || byte == b'}');
                None
            }
        };
        let at = &self.text[start..self.next];
        let parsed = |parts| Stored::Parsed(Box::new(Parsed { at, parts }));
        Ok(Some(Value(parts.map_or(Stored::Plain(at), parsed))))
    }
}

/// The length of the valid value with which a text starts.
fn raw_len(text: &str) -> usize {
    let first = <&RawValue>::deserialize(&mut serde_json::Deserializer::from_str(text));
    first.map_or(text.len(), |raw| raw.get().len())
}

impl<'a> Value<'a> {
    pub(crate) fn parse(text: &'a str) -> Result<Self, Fault> {
        let text = parse::<&RawValue>(text)?.get();
        let root = Cutter { text, next: 0, open: Vec::new() }.value(0)?;
        Ok(root.expect("valid JSON is a value"))
    }

    /// A name that stands at some text.
    pub(crate) fn named(at: &'a str, name: &str) -> Self {
        Self::of_parts(at, Parts::Unescaped(name.into()))
    }

    /// A word of plain text, which is a flag if JSON has it as one.
    pub(crate) fn word(at: &'a str) -> Self {
        if ["true", "false"].contains(&at) { Self(Stored::Plain(at)) } else { Self::named(at, at) }
    }

    pub(crate) fn list(at: &'a str, items: Vec<Self>) -> Self {
        Self::of_parts(at, Parts::Items(items.into()))
    }

    /// A list of names, each of which is its own text.
    pub(crate) fn of_names(at: &'a str, names: &[&'a str]) -> Self {
        Self::list(at, names.iter().map(|name| Self::named(name, name)).collect())
    }

    pub(crate) fn object(at: &'a str, entries: Vec<Entry<'a>>) -> Self {
        Self::of_parts(at, Parts::Entries(entries.into()))
    }

    fn of_parts(at: &'a str, parts: Parts<'a>) -> Self {
        Self(Stored::Parsed(Box::new(Parsed { at, parts })))
    }

    /// Whether some list or entry in it pairs two names that pass a test, as a transition pairs states.
    pub(crate) fn links(&self, test: &dyn Fn(&str) -> bool) -> bool {
        let passes = |value: &Self| value.name().is_some_and(test);
        match self.shape() {
            Shape::Object(entries) => {
                let leads_on = |entry: &Entry<'_>| test(entry.key()) && entry.value.mentions(test);
                entries.iter().filter(|entry| passes(&entry.value)).count() > 1
                    || entries.iter().any(|entry| leads_on(entry) || entry.value.links(test))
            }
            Shape::List(items) => items.iter().any(|item| {
                item.items().iter().filter(|part| passes(part)).count() > 1 || item.links(test)
            }),
            _ => false,
        }
    }

    /// Its text.
    #[inline]
    pub(crate) fn at(&self) -> &'a str {
        match &self.0 {
            Stored::Plain(at) => at,
            Stored::Parsed(parsed) => parsed.at,
        }
    }

    #[inline]
    pub(crate) fn shape(&self) -> Shape<'_, 'a> {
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

    pub(crate) fn name(&self) -> Option<&str> {
        if let Shape::Name(name) = self.shape() { Some(name) } else { None }
    }

    pub(crate) fn mention(&self) -> Option<Mention<'_>> {
        Some(Mention { name: self.name()?, at: self.at() })
    }

    /// The fault that it stands in the place of something else.
    pub(crate) fn unexpected(&self, expected: &str) -> Fault {
        let found = quoted(self.at().lines().next().unwrap_or_default());
        Fault::at(self.at(), format!("expected {expected}, found {found}")).unsupported()
    }

    pub(crate) fn entries(&self) -> Option<&[Entry<'a>]> {
        if let Shape::Object(entries) = self.shape() { Some(entries) } else { None }
    }

    /// The items of a list, or the value itself.
    pub(crate) fn items(&self) -> &[Self] {
        if let Shape::List(items) = self.shape() { items } else { std::slice::from_ref(self) }
    }

    /// The values of an object, or else its [`items`](Self::items).
    pub(crate) fn members(&self) -> Vec<&Self> {
        match self.entries() {
            Some(entries) => entries.iter().map(|entry| &entry.value).collect(),
            None => self.items().iter().collect(),
        }
    }

    /// Whether it is a name, nothing, or a list of those.
    pub(crate) fn is_flat(&self) -> bool {
        self.items().iter().all(|item| matches!(item.shape(), Shape::Name(_) | Shape::Null))
    }

    /// The names of a flat value.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> + Clone {
        self.items().iter().filter_map(Self::name)
    }

    /// Whether some name in it, at any depth, passes a test. Keys do not count.
    pub(crate) fn mentions(&self, test: &dyn Fn(&str) -> bool) -> bool {
        match self.shape() {
            Shape::Name(name) => test(name),
            Shape::List(items) => items.iter().any(|item| item.mentions(test)),
            Shape::Object(entries) => entries.iter().any(|entry| entry.value.mentions(test)),
            Shape::Null | Shape::Flag(_) => false,
        }
    }

    /// `true` or `false`.
    pub(crate) fn flag(&self) -> Option<bool> {
        if let Shape::Flag(flag) = self.shape() { Some(flag) } else { None }
    }

    pub(crate) fn is_flag(&self) -> bool {
        self.flag().is_some()
    }

    /// Whether it is more than a flag, a name or a list of names.
    pub(crate) fn is_nested(&self) -> bool {
        !self.is_flat() && !self.is_flag()
    }

    /// A flag, or 1, `"yes"` and their like.
    pub(crate) fn yes_or_no(&self) -> Option<bool> {
        let Some(name) = self.name() else { return self.flag() };
        match &*name.to_ascii_lowercase() {
            "1" | "yes" | "true" => Some(true),
            "0" | "no" | "false" => Some(false),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;
    use serde_json::Value as Json;

    use super::{DEEPEST, Shape, Value};

    fn json() -> impl Strategy<Value = Json> {
        const TEXT: &str = "[\\]\\[{}\",: \n\\\\aé]{0,4}";
        let leaf = prop_oneof![
            any::<Option<bool>>().prop_map(Json::from),
            any::<i16>().prop_map(|number| Json::from(f64::from(number) / 4.0)),
            TEXT.prop_map(Json::from),
        ];
        leaf.prop_recursive(4, 40, 4, |inner| {
            prop_oneof![
                prop::collection::vec(inner.clone(), 0..4).prop_map(Json::from),
                prop::collection::vec((TEXT, inner), 0..4).prop_map(Json::from_iter),
            ]
        })
    }

    fn check(value: &Value<'_>, expected: &Json, depth: usize) {
        assert_eq!(&serde_json::from_str::<Json>(value.at()).unwrap(), expected);
        match (value.shape(), expected) {
            (Shape::Null, Json::Null) => {}
            (Shape::Null, Json::Array(_) | Json::Object(_)) => assert!(depth > DEEPEST),
            (Shape::Flag(flag), _) => assert_eq!(Some(flag), expected.as_bool()),
            (Shape::Name(name), Json::String(text)) => assert_eq!(name, text),
            (Shape::Name(name), Json::Number(number)) => assert_eq!(name, number.to_string()),
            (Shape::List(items), Json::Array(all)) => {
                assert_eq!(items.len(), all.len());
                for (item, own) in items.iter().zip(all) {
                    check(item, own, depth + 1);
                }
            }
            (Shape::Object(entries), Json::Object(all)) => {
                assert_eq!(entries.len(), all.len());
                for entry in entries.iter() {
                    check(&entry.value, &all[entry.key()], depth + 1);
                }
            }
            _ => panic!("{} has the wrong shape", value.at()),
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn values_are_those_of_serde_json(inner in json(), depth in 0..=DEEPEST) {
            let all = (0..depth).fold(inner, |inner, level| serde_json::json!([inner, level]));
            for text in [format!("{all}"), format!(" {all:#}\r\n")] {
                check(&Value::parse(&text).ok().unwrap(), &all, 0);
            }
        }
    }
}
