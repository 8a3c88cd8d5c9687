//! JSON values that keep their place in the text.

use std::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::format::error::{Fault, Spot, quoted};

/// An object's entries, in order and with repeats. Raw values know their place in the text.
pub(super) struct Entries<'a>(pub(super) Vec<(String, &'a RawValue)>);

impl<'de> Deserialize<'de> for Entries<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Entries(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Entries<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(entry) = map.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
}

pub(super) fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T, Fault> {
    serde_json::from_str(text).map_err(|error| {
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
        Spot::of_line(text, error.line()).fault(format!("malformed JSON: {cause}"))
    })
}

/// A string, or a number, which is what Python turns into a string when it is a key.
pub(super) fn name(value: &RawValue) -> Result<String, Fault> {
    let text = value.get();
    if text.starts_with(|c: char| c.is_ascii_digit() || c == '-') {
        Ok(text.to_owned())
    } else {
        parse(text)
    }
}

/// The items of a list, or the value itself.
pub(super) fn items(value: &RawValue) -> Result<Vec<&RawValue>, Fault> {
    if value.get().starts_with('[') { parse(value.get()) } else { Ok(vec![value]) }
}

impl<'a> Entries<'a> {
    /// The value of the first of `names` if it is there, and else of the only other one that is.
    /// Case, `_`, `-` and spaces do not count.
    pub(super) fn field(&self, names: &[&str]) -> Result<Option<&'a RawValue>, Fault> {
        let matching = |names: &[&str]| {
            let letters = |name: &str| name.to_lowercase().replace(['_', '-', ' '], "");
            self.0
                .iter()
                .filter(|entry| names.iter().any(|name| letters(name) == letters(&entry.0)))
                .collect::<Vec<_>>()
        };
        let exact: Vec<_> = self.0.iter().filter(|entry| entry.0 == names[0]).collect();
        match if exact.is_empty() { matching(names) } else { exact }[..] {
            [] => Ok(None),
            [entry] => Ok(Some(entry.1)),
            [.., (key, value)] => Err(Fault::at(
                value.get(),
                format!("the field \"{}\" is given twice, here as {}", names[0], quoted(key)),
            )),
        }
    }
}
