//! What a cell says. A backslash makes the next character plain text, and a cell that starts with
//! one is never a mark or a heading.

use std::fmt::Write;

use crate::codec::guess;

/// What may stand before a state's name, as (text, marks it initial, marks it final). Longest first.
const MARKS: [(&str, bool, bool); 17] = [
    (r"\rightarrow", true, false),
    (r"\to ", true, false),
    (r"\ast ", false, true),
    ("<->", true, true),
    ("-->", true, false),
    ("->", true, false),
    ("=>", true, false),
    ("<-", false, true),
    ("↔", true, true),
    ("→", true, false),
    ("⟶", true, false),
    ("⇒", true, false),
    ("➔", true, false),
    (">", true, false),
    ("*", false, true),
    ("∗", false, true),
    ("←", false, true),
];

const NOTHING: [&str; 10] = ["", "-", "–", "—", "∅", "Ø", "ø", "φ", "ϕ", "Φ"];
const YES: [&str; 9] = ["yes", "y", "true", "1", "x", "✓", "✔", "+", "t"];
const NO: [&str; 5] = ["no", "n", "false", "0", "f"];

/// A column that holds no targets.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Heading {
    Initial,
    Final,
    Output,
}

pub(crate) fn heading(cell: &str) -> Option<Heading> {
    let lower = cell.to_lowercase();
    let words = lower.trim_end_matches('?').replace('_', " ");
    match words.strip_prefix("is ").unwrap_or(&words).trim_end_matches(" state") {
        "start" | "initial" => Some(Heading::Initial),
        "final" | "accept" | "accepts" | "accepting" | "accepted" => Some(Heading::Final),
        "output" | "out" | LEXER_HEADING => Some(Heading::Output),
        _ => None,
    }
}

/// What heads a lexer's outputs. Its letters may be classes.
pub(super) const LEXER_HEADING: &str = "matching rule";

/// Whether a cell is what heads the column of states.
pub(crate) fn is_corner(cell: &str) -> bool {
    let lower = cell.to_lowercase();
    let first = lower.split(['/', '\\', '(']).next().unwrap_or("").trim();
    ["state", "states", "present state", "current state", "δ", "delta"].contains(&first)
        || first == "q" && lower.contains(['/', '\\'])
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Marked<'a> {
    pub(crate) name: &'a str,
    pub(crate) is_initial: bool,
    pub(crate) is_final: bool,
}

impl<'a> Marked<'a> {
    pub(crate) fn of(cell: &'a str) -> Self {
        // A spreadsheet user types an apostrophe to keep `->` from being a formula.
        let name = cell
            .strip_prefix('\'')
            .filter(|rest| rest.starts_with(['-', '=', '+', '@']))
            .unwrap_or(cell);
        let mut this = Self { name, ..Self::default() };
        if is_simple(name) {
            return this;
        }
        while let Some(&(mark, is_initial, is_final)) =
            MARKS.iter().find(|mark| this.name.starts_with(mark.0))
        {
            this = Self {
                name: this.name[mark.len()..].trim_start(),
                is_initial: this.is_initial | is_initial,
                is_final: this.is_final | is_final,
            };
        }
        if this.name.ends_with('*')
            && plain(this.name).last().is_some_and(|(offset, _)| offset + 1 == this.name.len())
        {
            this =
                Self { name: this.name[..this.name.len() - 1].trim_end(), is_final: true, ..this };
        }
        this
    }

    pub(crate) fn has_mark(self) -> bool {
        self.is_initial || self.is_final
    }
}

/// Whether a cell is a name as programs make them, which can be nothing else.
#[inline]
pub(crate) fn is_simple(cell: &str) -> bool {
    !cell.is_empty() && cell.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

/// Whether a spreadsheet takes a name for a month, alone or before a day.
pub(crate) fn is_month(name: &str) -> bool {
    const MONTHS: [&str; 12] = [
        "january",
        "february",
        "march",
        "april",
        "may",
        "june",
        "july",
        "august",
        "september",
        "october",
        "november",
        "december",
    ];
    let is_start = |month: &&str| {
        month.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name))
    };
    name.len() >= 3 && MONTHS.iter().any(is_start)
}

pub(crate) fn is_nothing(cell: &str) -> bool {
    NOTHING.contains(&cell)
}

/// A cell of a column of yes and no.
pub(crate) fn flag(cell: &str) -> Option<bool> {
    let lower = cell.to_lowercase();
    let marked = Marked::of(cell);
    let is_yes = YES.contains(&&*lower)
        || marked.has_mark() && marked.name.is_empty()
        || heading(cell).is_some();
    (is_yes || NO.contains(&&*lower) || is_nothing(cell)).then_some(is_yes)
}

/// Whether a cell has a mark, and a name after it.
pub(crate) fn is_marked_name(cell: &str) -> bool {
    let marked = Marked::of(cell);
    marked.has_mark() && !marked.name.is_empty()
}

/// The characters that no backslash precedes, with their offsets.
pub(crate) fn plain(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut characters = text.char_indices();
    std::iter::from_fn(move || {
        loop {
            match characters.next()? {
                (offset, '\\') => {
                    let is_code = text[offset + 1..].starts_with("u{");
                    characters.find(|&(_, c)| !is_code || c == '}');
                }
                other => return Some(other),
            }
        }
    })
}

/// The parts between the separators that are outside brackets, trimmed.
pub(crate) fn split(text: &str, is_separator: impl Fn(char) -> bool) -> Vec<&str> {
    let mut parts = Vec::new();
    let mut start = 0;
    let mut depth = 0usize;
    let last_close = text.rfind(['}', ']']).unwrap_or(0);
    for (offset, c) in plain(text) {
        match c {
            '{' | '[' if offset < last_close => depth += 1,
            '}' | ']' => depth = depth.saturating_sub(1),
            _ if depth == 0 && is_separator(c) => {
                parts.push(text[start..offset].trim());
                start = offset + c.len_utf8();
            }
            _ => {}
        }
    }
    parts.push(text[start..].trim());
    parts
}

/// The members of `{p, q}`, `p,q` or `p q`.
pub(crate) fn members(cell: &str) -> Vec<&str> {
    let inside = |(open, close)| cell.strip_prefix(open)?.strip_suffix(close);
    let inside: &str =
        [('{', '}'), ('[', ']'), ('(', ')')].into_iter().find_map(inside).unwrap_or(cell);
    split(inside, |c| c == ',' || c == ';' || c.is_whitespace())
        .into_iter()
        .filter(|member| !member.is_empty())
        .collect()
}

/// The parts on either side of the first slash.
pub(crate) fn split_output(cell: &str) -> Option<(&str, &str)> {
    let (offset, _) = plain(cell).find(|&(_, c)| c == '/')?;
    Some((cell[..offset].trim(), cell[offset + 1..].trim()))
}

pub(crate) fn unescape(cell: &str) -> String {
    let mut text = String::new();
    let mut rest = cell;
    while let Some((before, after)) = rest.split_once('\\').filter(|(_, after)| !after.is_empty()) {
        text += before;
        let coded = after.strip_prefix("u{").and_then(|code| {
            let (code, after) =
                code.split_at_checked(code.bytes().take(7).position(|byte| byte == b'}')?)?;
            Some((char::from_u32(u32::from_str_radix(code, 16).ok()?)?, &after[1..]))
        });
        let mut characters = after.chars();
        let (c, after) =
            coded.unwrap_or_else(|| (characters.next().unwrap_or('\\'), characters.as_str()));
        text.push(c);
        rest = after;
    }
    text + rest
}

/// A name that reads back as itself, and that a spreadsheet takes for neither a formula, nor a
/// date, nor a number with another spelling.
pub(crate) fn escape(name: &str) -> String {
    let mut cell = String::new();
    for c in name.chars() {
        match c {
            _ if c.is_control()
                || c.is_whitespace()
                || matches!(c, '"' | '|' | ';' | '\u{feff}') =>
            {
                _ = write!(cell, "\\u{{{:x}}}", u32::from(c))
            }
            '\\' | ',' | '/' | '{' | '}' | '[' | ']' | '(' | ')' | '*' | '<' | '&' | '`' | '│' => {
                cell.extend(['\\', c])
            }
            _ => cell.push(c),
        }
    }
    let is_plain_number =
        name.len() < 12 && name.parse::<u64>().is_ok_and(|number| number.to_string() == name);
    let is_word = name.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && !["true", "false"].contains(&&*name.to_lowercase());
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '-' || c == '.');
    let is_reserved = is_nothing(name)
        || stem.len() < name.len() && is_month(stem)
        || heading(name).is_some()
        || is_corner(name)
        || guess::labels::is_epsilon(name);
    let is_safe =
        name.is_empty() || cell.starts_with('\\') || (is_plain_number || is_word) && !is_reserved;
    if is_safe { cell } else { format!("\\{cell}") }
}

/// Escapes a state's name like [`escape`], except that a set such as `{A,C}` or `[p,q]` keeps its look.
pub(crate) fn escape_state(name: &str) -> String {
    let inside = name
        .strip_prefix('{')
        .and_then(|rest| rest.strip_suffix('}'))
        .or_else(|| name.strip_prefix('[')?.strip_suffix(']'));
    let is_simple = |member: &str| {
        !member.is_empty() && member.chars().all(|c| c.is_alphanumeric() || c == '_')
    };
    if inside.is_some_and(|inside| inside.split(',').all(is_simple)) {
        name.to_owned()
    } else {
        escape(name)
    }
}
