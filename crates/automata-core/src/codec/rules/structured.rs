//! A list of rules in JSON or YAML, which may stand under a key.

use serde_json::value::RawValue;

use super::RuleText;
use crate::codec::guess::roles;
use crate::codec::guess::tree::{Entry, Shape, Value, yaml};
use crate::codec::{Format, ReadOptions, Role};
use crate::document::{Fault, Notes, Setting, quoted};

const JSON_FORM: &str = r#"[{"name": "IF", "pattern": "if"}, {"pattern": "[a-z]+", "flags": "i"}]"#;

/// The fields that hold a rule's pattern, the likeliest first.
const PATTERN_FIELDS: [&str; 6] = ["pattern", "regex", "regexp", "match", "path", "glob"];

/// A refusal offers at most this many lists.
const MOST_OFFERED: usize = 8;

/// The rules of a text, or `None` if it is a list of lines.
pub(super) fn rules(
    text: &str,
    options: &ReadOptions,
    is_insisted: bool,
    notes: &mut Notes,
) -> Result<Option<Vec<RuleText>>, Fault> {
    if is_json_list(text) {
        return of_tree(text, &Value::parse(text)?, options, notes).map(Some);
    }
    let root = if starts_as_json_object(text) {
        Value::parse(text)
    } else if options.is_named_yaml || resembles_yaml(text) {
        yaml::parse(text)
    } else {
        return Ok(None);
    };
    match root.and_then(|root| of_tree(text, &root, options, notes)) {
        Ok(rules) => Ok(Some(rules)),
        Err(fault) if !fault.offers.is_empty() => Err(fault),
        Err(_) if is_insisted => Ok(None),
        Err(fault) => {
            let insist = Setting::Format.with_choice(Format::Rules);
            Err(fault.offering(insist, "reads each line as a pattern").showing(JSON_FORM))
        }
    }
}

/// Whether a text is a JSON list of texts or objects, or starts as one does and as no pattern is likely to.
fn is_json_list(text: &str) -> bool {
    let Some(rest) = text.trim_start().strip_prefix('[') else { return false };
    let first_line = rest.lines().next().unwrap_or("").trim();
    let has_strings = first_line.starts_with('"')
        && (first_line.contains("\", \"")
            || first_line.contains("\",\"")
            || first_line.ends_with("\","));
    // `[1]` is a class.
    let is_valid = || {
        serde_json::from_str::<Vec<&RawValue>>(text)
            .is_ok_and(|items| items.iter().all(|item| item.get().starts_with(['"', '{'])))
    };
    first_line.is_empty()
        || first_line == "{"
        || first_line.starts_with("{\"")
        || has_strings
        || is_valid()
}

fn starts_as_json_object(text: &str) -> bool {
    let Some(rest) = text.trim_start().strip_prefix('{') else { return false };
    let key = rest.trim_start().strip_prefix('"').and_then(|rest| rest.split_once('"'));
    key.is_some_and(|(_, after)| after.trim_start().starts_with(':'))
}

/// Whether a text has items with dashes, and starts with one of those or with a key.
fn resembles_yaml(text: &str) -> bool {
    let is_content = |line: &&str| !line.trim().is_empty() && !line.trim_start().starts_with('#');
    let mut lines = text.lines().filter(is_content).filter(|line| line.trim_end() != "---");
    let is_item = |line: &str| line.trim_start().starts_with("- ");
    let is_key = |line: &str| {
        let key = line.split_once(':').map_or("", |(key, _)| key);
        !key.is_empty() && key.chars().all(|c| c.is_alphanumeric() || "_-".contains(c))
    };
    let is_part = |line: &str| is_item(line) || is_key(line) || line.starts_with(' ');
    lines.clone().any(is_item) && lines.all(is_part)
}

/// A list that could be the rules, and the key that it stands under.
struct List<'v, 'a> {
    key: &'v str,
    items: &'v [Value<'a>],
}

fn of_tree(
    text: &str,
    root: &Value<'_>,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Vec<RuleText>, Fault> {
    let mut lists = Vec::new();
    find_lists("", root, &mut lists);
    let is_asked = |list: &List<'_, '_>| options.role(list.key) == Some(Role::Rules);
    options.note_missing_fields(text, notes);
    if lists.iter().any(is_asked) {
        lists.retain(is_asked);
    } else if root.entries().is_some() {
        lists.retain(|list| list.items.iter().any(|item| pattern_of(item).is_some()));
    }
    let list = match &lists[..] {
        [] => {
            return Err(Fault::at(
                root.at(),
                "found no list of patterns, or of objects with a \"pattern\"",
            ));
        }
        [only] => only,
        several => {
            let doubt = Fault::whole(format!("the file has {} lists of rules", several.len()));
            let offer = |doubt: Fault, list: &List<'_, '_>| {
                doubt.offering(roles::option(list.key, Role::Rules), "chooses one")
            };
            return Err(several.iter().take(MOST_OFFERED).fold(doubt, offer));
        }
    };
    if !list.key.is_empty() && !is_asked(list) {
        notes.guess(format!(
            "the rules were taken from {}, and all else was passed over",
            quoted(list.key)
        ));
    }
    let mut rules = Vec::new();
    let mut line = 1;
    let mut counted = 0;
    for item in list.items {
        let offset = item.at().as_ptr().addr().wrapping_sub(text.as_ptr().addr());
        if let Some(between) = text.get(counted..offset) {
            line += between.matches('\n').count();
            counted = offset;
        }
        let cause = "expected a pattern, or an object with the texts \"name\" and \"pattern\"";
        rules.push(rule(item, line, notes).ok_or_else(|| Fault::at(item.at(), cause))?);
    }
    Ok(rules)
}

fn find_lists<'v, 'a>(key: &'v str, value: &'v Value<'a>, lists: &mut Vec<List<'v, 'a>>) {
    match value.shape() {
        Shape::List(items) => lists.push(List { key, items }),
        Shape::Object(entries) => {
            for entry in entries {
                find_lists(entry.key(), &entry.value, lists);
            }
        }
        _ => {}
    }
}

/// An item's pattern, and the field that holds it.
fn pattern_of<'v>(item: &'v Value<'_>) -> Option<(&'v str, &'v str)> {
    let Some(entries) = item.entries() else { return Some((item.name()?, "")) };
    let field = |name: &&str| entries.iter().rfind(|entry| entry.key().eq_ignore_ascii_case(name));
    let entry = PATTERN_FIELDS.iter().find_map(field)?;
    Some((entry.value.name()?, entry.key()))
}

fn rule(item: &Value<'_>, line: usize, notes: &mut Notes) -> Option<RuleText> {
    let (pattern, pattern_field) = pattern_of(item)?;
    let mut rule = RuleText::new(None, pattern.to_owned(), line);
    for entry in
        item.entries().unwrap_or_default().iter().filter(|entry| entry.key() != pattern_field)
    {
        if entry.key() == "name" {
            rule.name = entry.value.name().filter(|name| !name.is_empty()).map(String::from);
        } else if let Some(own) = flags(entry) {
            rule.flags = rule.flags.and_then(|earlier| Ok(earlier + &own?));
        } else {
            notes.passed_over(format!("the field {:?} of a rule was passed over", entry.key()));
        }
    }
    Some(rule)
}

/// The flags that a field sets, if its name says that it is about flags.
fn flags(entry: &Entry<'_>) -> Option<Result<String, String>> {
    let key = entry.key().to_lowercase().replace(['_', '-'], "");
    let unknown = || format!("its field {} has flags that cannot be obeyed", quoted(entry.key()));
    let is_set = entry.value.yes_or_no();
    let switch = |letter: &str, wanted: bool| match is_set {
        Some(is_set) => Ok(if is_set == wanted { letter } else { "" }.to_owned()),
        None => Err(unknown()),
    };
    if key == "casesensitive" {
        return Some(switch("i", false));
    }
    if let Some(letter) = flag_of_word(&key) {
        return Some(switch(letter, true));
    }
    if !["flag", "modifier", "options"].iter().any(|part| key.contains(part)) {
        return None;
    }
    if !entry.value.is_flat() {
        return Some(Err(unknown()));
    }
    let mut letters = String::new();
    for word in entry.value.names().flat_map(|names| names.split(['|', ',', ' '])) {
        let word = word.trim_start_matches("re.");
        match flag_of_word(&word.to_lowercase().replace('_', "")) {
            Some(letter) => letters += letter,
            // The flags `g`, `d` and `u` do not change which words match.
            None if word.chars().all(|c| "imsxgdu".contains(c)) => {
                letters.extend(word.chars().filter(|c| "imsx".contains(*c)))
            }
            None if ["I", "M", "S", "X"].contains(&word) => letters += &word.to_lowercase(),
            None => return Some(Err(unknown())),
        }
    }
    Some(Ok(letters))
}

fn flag_of_word(word: &str) -> Option<&'static str> {
    match word {
        "ignorecase" | "caseinsensitive" | "nocase" | "caseless" | "icase" => Some("i"),
        "multiline" => Some("m"),
        "dotall" => Some("s"),
        _ => None,
    }
}
