//! A YAML document as a tree of values. Aliases and tags are refused.

use foldhash::HashSet;
use saphyr_parser::{Event, Marker, Parser, ScalarStyle};

use super::value::{DEEPEST, Entry, Value};
use crate::document::{Fault, Spot, quoted};

/// A list or a mapping whose end has not come yet.
struct Open<'a> {
    start: usize,
    is_mapping: bool,
    parts: Vec<Value<'a>>,
}

pub(crate) fn parse(text: &str) -> Result<Value<'_>, Fault> {
    // The parser counts characters.
    let offsets: Vec<usize> = match text.is_ascii() {
        true => Vec::new(),
        false => text.char_indices().map(|(offset, _)| offset).collect(),
    };
    let offset = |marker: Marker| match offsets.is_empty() {
        true => marker.index().min(text.len()),
        false => offsets.get(marker.index()).copied().unwrap_or(text.len()),
    };
    let mut open: Vec<Open<'_>> = Vec::new();
    let mut root = None;
    for event in Parser::new_from_str(text) {
        let (event, span) = event.map_err(|error| {
            Spot::of_line(text, error.marker().line())
                .fault(format!("malformed YAML: {}", error.info()))
        })?;
        let start = offset(span.start);
        let end = offset(span.end).max(start);
        let at = &text[start..end];
        let is_key = open.last().is_some_and(|own| own.is_mapping && own.parts.len() % 2 == 0);
        let value = match event {
            Event::Scalar(name, style, _, None) => match &*name {
                _ if is_key || style != ScalarStyle::Plain => Value::named(at, &name),
                "" | "~" | "null" | "Null" | "NULL" => Value::list(at, Vec::new()),
                "true" | "false" if name == at => Value::word(at),
                "True" | "TRUE" => Value::word("true"),
                "False" | "FALSE" => Value::word("false"),
                _ => Value::named(at, &name),
            },
            Event::SequenceStart(_, None) | Event::MappingStart(_, None) if !is_key => {
                if open.len() > DEEPEST {
                    return Err(Fault::at(
                        at,
                        format!("the values nest past the limit of {DEEPEST}"),
                    )
                    .limit());
                }
                let is_mapping = matches!(event, Event::MappingStart(..));
                open.push(Open { start, is_mapping, parts: Vec::new() });
                continue;
            }
            Event::SequenceEnd | Event::MappingEnd => match open.pop() {
                Some(own) => own.close(text, end)?,
                None => continue,
            },
            Event::Alias(_)
            | Event::Scalar(..)
            | Event::SequenceStart(..)
            | Event::MappingStart(..) => {
                let cause = "YAML's aliases and tags, and keys that are lists, cannot be read";
                return Err(Fault::at(at, cause).unsupported());
            }
            _ => continue,
        };
        match open.last_mut() {
            Some(outer) => outer.parts.push(value),
            None if root.is_none() => root = Some(value),
            None if value.items().is_empty() => {}
            None => return Err(Fault::at(value.at(), "a second YAML document starts here")),
        }
    }
    root.ok_or_else(|| Fault::whole("the file is empty"))
}

impl<'a> Open<'a> {
    fn close(self, text: &'a str, end: usize) -> Result<Value<'a>, Fault> {
        let at = &text[self.start..end.max(self.start)];
        if !self.is_mapping {
            return Ok(Value::list(at, self.parts));
        }
        let mut keys = HashSet::default();
        if let Some(key) = self.parts.iter().step_by(2).find(|key| !keys.insert(key.name())) {
            let name = quoted(key.name().unwrap_or_default());
            return Err(Fault::at(
                key.at(),
                format!("malformed YAML: the key {name} is given twice"),
            ));
        }
        let mut parts = self.parts.into_iter();
        let entries = std::iter::from_fn(|| Some(Entry::new(parts.next()?, parts.next()?)));
        Ok(Value::object(at, entries.collect()))
    }
}
