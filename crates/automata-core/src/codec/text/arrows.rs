//! Transitions that stand one on a line, such as `p, a -> q` or `δ(p, a) = q`.
//!
//! Each notation is tried in turn, and is taken only if every line has it.

use super::lists;
use crate::codec::guess::tree::{Entry, Value};
use crate::document::{Fault, quoted};

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Source,
    Letter,
    Targets,
}

/// Three parts, and the signs of which one follows each.
struct Notation {
    start: &'static [&'static str],
    parts: [(Part, &'static [&'static str]); 3],
}

/// The key of the letter, in a transition whose notation tells its parts apart.
pub(super) const LETTER: &str = "letter";

const NOTHING: &[&str] = &[""];
const ARROWS: &[&str] = &["-->", "->", "=>", "→", "↦"];
const RESULTS: &[&str] = &["-->", "->", "=>", "→", "↦", "=", ":", ">"];
const CALLS: &[&str] = &["δ(", "delta(", "d(", "f(", "t(", "T(", "("];
const SPACES: &[&str] = &[" ", "\t"];

const fn in_order(
    start: &'static [&'static str],
    first: &'static [&'static str],
    second: &'static [&'static str],
) -> Notation {
    Notation {
        start,
        parts: [(Part::Source, first), (Part::Letter, second), (Part::Targets, NOTHING)],
    }
}

const fn letter_last(before: &'static [&'static str], after: &'static [&'static str]) -> Notation {
    Notation {
        start: NOTHING,
        parts: [(Part::Source, ARROWS), (Part::Targets, before), (Part::Letter, after)],
    }
}

/// These notations say which part is which.
const NOTATIONS: [Notation; 18] = [
    in_order(CALLS, &[","], &[") =>", ")=>", ") =", ")=", ") ->", ")->", ") →", ")→", "):", ") :"]),
    in_order(NOTHING, &["--(", "-("], &[")-->", ")->"]),
    in_order(NOTHING, &["--[", "-["], &["]-->", "]->"]),
    in_order(NOTHING, ARROWS, ARROWS),
    in_order(NOTHING, &[" + "], ARROWS),
    letter_last(&["[label=", "[label ="], &["]"]),
    in_order(NOTHING, &["("], &[") =>", ")=>", ") =", ")=", ") ->", ")->", ") →", ")→"]),
    in_order(NOTHING, &[","], RESULTS),
    in_order(NOTHING, &[":"], RESULTS),
    in_order(NOTHING, &["--", "-"], &["-->", "->", "→"]),
    in_order(NOTHING, &["-"], &["->"]),
    letter_last(&[":", ",", " on "], NOTHING),
    letter_last(&["["], &["]"]),
    letter_last(&["("], &[")"]),
    in_order(NOTHING, &[">"], &[">"]),
    in_order(NOTHING, SPACES, &[" > "]),
    in_order(NOTHING, SPACES, ARROWS),
    in_order(NOTHING, SPACES, &[" = ", " : "]),
];

/// In these notations the letter may also come last, which the states will tell.
const TRIPLES: [Notation; 4] = [
    in_order(NOTHING, &[","], &[","]),
    in_order(NOTHING, &[";"], &[";"]),
    in_order(NOTHING, &["|"], &["|"]),
    in_order(NOTHING, SPACES, SPACES),
];

fn is_state(name: &str) -> bool {
    !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "_'.".contains(c))
}

/// The states of `q`, `(q)`, `{q, r}`, `q, r`, `q | r` or `-`.
fn states(text: &str) -> Option<Vec<&str>> {
    if ["-", "–", "—"].contains(&text) {
        return Some(Vec::new());
    }
    let mut names = lists::members(lists::inside(text, &[('(', ')')]).unwrap_or(text));
    names.retain(|&name| name != "|");
    names.iter().all(|name| is_state(name)).then_some(names)
}

impl Notation {
    /// A line's parts, in the order in which they stand. A part has at least one character, so a letter may be a sign.
    fn cut<'a>(&self, line: &'a str) -> Option<[&'a str; 3]> {
        let mut rest = self.start.iter().find_map(|start| line.strip_prefix(start))?;
        let mut parts = [""; 3];
        for (part, (_, signs)) in parts.iter_mut().zip(&self.parts) {
            rest = rest.trim_start();
            let first = rest.chars().next()?.len_utf8();
            let find = |sign: &&str| match *sign {
                "" => Some(rest.len()..rest.len()),
                _ => rest[first..]
                    .find(sign)
                    .map(|offset| first + offset..first + offset + sign.len()),
            };
            let sign = signs.iter().filter_map(find).min_by_key(|sign| sign.start)?;
            *part = lists::unquoted(rest[..sign.start].trim_end());
            rest = &rest[sign.end..];
        }
        rest.is_empty().then_some(parts)
    }

    /// A line as a record with the usual names.
    fn record<'a>(&self, line: &'a str) -> Option<Value<'a>> {
        let mut entries = Vec::new();
        for (text, (part, _)) in self.cut(line)?.into_iter().zip(&self.parts) {
            let (key, names) = match part {
                Part::Source if is_state(text) => ("from", vec![text]),
                Part::Source => return None,
                Part::Letter => (LETTER, letters(text)?),
                Part::Targets => ("to", states(text)?),
            };
            entries.push(Entry::new(Value::named(text, key), value(text, &names)));
        }
        Some(Value::object(line, entries))
    }

    /// A line as a list of three.
    fn triple<'a>(&self, line: &'a str) -> Option<Value<'a>> {
        let line = lists::inside(line, &[('(', ')'), ('[', ']'), ('<', '>')]).unwrap_or(line);
        let [source, second, third] = self.cut(line)?;
        let is_sign = |text: &str| text.chars().count() == 1;
        let last = if is_sign(third) { vec![third] } else { states(third)? };
        let is_plain = is_state(source)
            && !ARROWS.iter().any(|arrow| second.ends_with(arrow))
            && !second.contains(' ')
            && (is_sign(second) || !second.ends_with(':'))
            && (last.len() == 1 || third.starts_with(['{', '[']) || self.parts[0].1 != SPACES);
        is_plain.then(|| {
            Value::list(
                line,
                vec![value(source, &[source]), value(second, &[second]), value(third, &last)],
            )
        })
    }
}

/// One letter, or those of `a, b`.
fn letters(text: &str) -> Option<Vec<&str>> {
    let names =
        if text.chars().count() > 2 { lists::split(text, |c| c == ',') } else { vec![text] };
    (!names.is_empty() && names.iter().all(|name| !name.contains([' ', '\t']))).then_some(names)
}

fn value<'a>(at: &'a str, names: &[&'a str]) -> Value<'a> {
    match names {
        [only] => Value::named(at, only),
        _ => Value::list(at, names.iter().map(|name| Value::named(at, name)).collect()),
    }
}

/// The transitions of some lines, which may have bullets, or stand in one pair of braces.
fn items<'a>(lines: &[&'a str]) -> Vec<&'a str> {
    let mut items = Vec::new();
    let is_set = lines.first().is_some_and(|line| line.trim_start().starts_with('{'));
    for line in lines {
        let mut line = line.trim();
        line = line.strip_prefix("- ").map_or(line, |item| lists::unquoted(item.trim()));
        if is_set {
            line = line.trim_start_matches('{').trim_start();
            line = line
                .strip_suffix('}')
                .filter(|rest| !rest.contains('{'))
                .unwrap_or(line)
                .trim_end();
        }
        // Several tuples may share a line.
        let mut rest = line;
        while let Some(end) = ["),(", "), ("].iter().filter_map(|gap| rest.find(gap)).min()
            && rest.starts_with('(')
        {
            items.push(&rest[..=end]);
            rest = rest[end + 2..].trim_start();
        }
        let rest =
            rest.strip_suffix(',').filter(|start| is_set || start.starts_with('(')).unwrap_or(rest);
        if !rest.is_empty() {
            items.extend(side_by_side(rest));
        }
    }
    items
}

/// The transitions of a line that has several, with semicolons or commas between them. Or else the line.
fn side_by_side(line: &str) -> Vec<&str> {
    let inside = lists::inside(line, &[('[', ']')]).unwrap_or(line);
    for separator in [';', ','] {
        if inside.contains(separator) {
            let parts = lists::split(inside, |c| c == separator);
            if !parts.is_empty() && parts.iter().all(|part| is_transition(part)) {
                return parts;
            }
        }
    }
    vec![line]
}

/// A list of the transitions, or the line at which the notation that lasts longest ends.
pub(super) fn transitions<'a>(lines: &[&'a str]) -> Result<Value<'a>, Fault> {
    let items = items(lines);
    let mut furthest = 0;
    let records = NOTATIONS
        .iter()
        .map(|notation| items.iter().map_while(|line| notation.record(line)).collect());
    let triples = TRIPLES
        .iter()
        .map(|notation| items.iter().map_while(|line| notation.triple(line)).collect());
    for values in records.chain(triples) {
        let values: Vec<Value<'a>> = values;
        if values.len() == items.len() {
            return Ok(Value::list(lines.first().copied().unwrap_or(""), values));
        }
        furthest = furthest.max(values.len());
    }
    let like = if furthest > 0 { "like those above" } else { "such as p, a -> q" };
    Err(Fault::at(
        items[furthest],
        format!("expected a transition {like}, found {}", quoted(items[furthest])),
    ))
}

pub(super) fn is_transition(line: &str) -> bool {
    let line = line.trim();
    NOTATIONS.iter().any(|own| own.record(line).is_some())
        || TRIPLES.iter().any(|own| own.triple(line).is_some())
}
