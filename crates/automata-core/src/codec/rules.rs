//! An ordered list of rules: a pattern on each line, perhaps after a name and a tab, or a JSON list.
//! Its automaton is a minimal lexer, which the `moore` crate makes.

use serde_json::Value;
use serde_json::value::RawValue;

use super::{Codec, Holds, ReadOptions, Reader, Writer};
use crate::document::{Draft, Fault, Notes, Spot};

pub(super) const CODEC: Codec = Codec {
    name: "rules",
    extensions: &[],
    state_prefix: "",
    signs: &[],
    holds: Holds::NOTHING,
    reader: Reader::Text(read),
    writer: Writer::None("a list of rules"),
};

/// A rule as its file has it.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct RuleText {
    pub name: Option<String>,
    pub pattern: String,
    /// Counted from 1.
    pub line: usize,
}

fn read(_: &str, _: &ReadOptions, _: &mut Notes) -> Result<Vec<Draft>, Fault> {
    Err(Fault::whole(
        "a list of rules is read by `moore::NamedAutomaton`, with the feature `regex`",
    )
    .unsupported())
}

pub(crate) fn rules(text: &str, notes: &mut Notes) -> Result<Vec<RuleText>, Fault> {
    let rules = match serde_json::from_str::<Vec<&RawValue>>(text) {
        Ok(items) if is_json(text) || items.is_empty() => of_json(text, &items, notes)?,
        Err(error) if is_json(text) => {
            return Err(Spot::of_line(text, error.line()).fault(format!("malformed JSON: {error}")));
        }
        // `[1]` is a class.
        Ok(items) if items.iter().all(|item| item.get().starts_with(['"', '{'])) => {
            of_json(text, &items, notes)?
        }
        _ => of_lines(text),
    };
    if rules.is_empty() {
        return Err(Fault::whole("the file holds no rules"));
    }
    Ok(rules)
}

/// Whether a text starts as no pattern is likely to, such as `["']`, and as a JSON list does.
fn is_json(text: &str) -> bool {
    let Some(rest) = text.trim_start().strip_prefix('[') else { return false };
    let first_line = rest.lines().next().unwrap_or("").trim();
    let has_strings = first_line.starts_with('"')
        && (first_line.contains("\", \"")
            || first_line.contains("\",\"")
            || first_line.ends_with("\","));
    first_line.is_empty() || first_line == "{" || first_line.starts_with("{\"") || has_strings
}

fn of_lines(text: &str) -> Vec<RuleText> {
    let mut rules = Vec::new();
    for (line, content) in (1..).zip(text.lines()).filter(|(_, content)| !content.is_empty()) {
        let (name, pattern) = match content.split_once('\t') {
            Some((name, pattern)) if !name.is_empty() && !pattern.is_empty() => {
                (Some(name.to_owned()), pattern)
            }
            // Blanks at the ends of a pattern count.
            _ => (None, content),
        };
        rules.push(RuleText { name, pattern: pattern.to_owned(), line });
    }
    rules
}

fn of_json(text: &str, items: &[&RawValue], notes: &mut Notes) -> Result<Vec<RuleText>, Fault> {
    let mut rules = Vec::new();
    let mut line = 1;
    let mut counted = 0;
    for item in items {
        let offset = item.get().as_ptr().addr() - text.as_ptr().addr();
        line += text[counted..offset].matches('\n').count();
        counted = offset;
        let rule = match serde_json::from_str(item.get()) {
            Ok(Value::String(pattern)) => Some(RuleText { name: None, pattern, line }),
            Ok(Value::Object(fields)) => of_object(fields, line, notes),
            _ => None,
        };
        let cause = "expected a pattern, or an object with the texts \"name\" and \"pattern\"";
        rules.push(rule.ok_or_else(|| Fault::at(item.get(), cause))?);
    }
    Ok(rules)
}

fn of_object(
    mut fields: serde_json::Map<String, Value>,
    line: usize,
    notes: &mut Notes,
) -> Option<RuleText> {
    let pattern = fields.remove("pattern").or_else(|| fields.remove("regex"))?.as_str()?.to_owned();
    let name = match fields.remove("name") {
        None | Some(Value::Null) => None,
        Some(Value::String(name)) => Some(name).filter(|name| !name.is_empty()),
        Some(Value::Number(number)) => Some(number.to_string()),
        Some(_) => return None,
    };
    for key in fields.keys() {
        notes.passed_over(format!("the field {key:?} of a rule was passed over"));
    }
    Some(RuleText { name, pattern, line })
}
