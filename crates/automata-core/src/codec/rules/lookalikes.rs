//! Warnings of rules that are patterns, and look like something else.

use super::RuleText;
use crate::codec::ReadOptions;
use crate::document::{Notes, Setting, quoted};
use crate::message;
use crate::pattern::Syntax;

/// Warns of lines that look like comments, or like a name before a pattern.
pub(super) fn warn_of_lines(rules: &[RuleText], options: &ReadOptions, notes: &mut Notes) {
    let unnamed = || rules.iter().filter(|rule| rule.name.is_none());
    let comments: Vec<&RuleText> = unnamed().filter(|rule| is_comment(&rule.pattern)).collect();
    if let Some(place) = place(&comments) {
        notes.warn(format!(
            "{place} looks like a comment, and was read as a rule, since a list of patterns has no \
             comments; delete it, or if it is a pattern, put a name and a tab before it"
        ));
    }
    let labelled: Vec<&RuleText> =
        unnamed().filter(|rule| starts_with_name(&rule.pattern)).collect();
    let is_habit = 2 * labelled.len() > rules.len() - comments.len();
    if let Some(place) = place(&labelled).filter(|_| is_habit && !options.syntax.is_for_paths()) {
        notes.warn(format!(
            "{place} seems to start with a name, and was read whole as a pattern; put a tab, and \
             nothing else, between each name and its pattern"
        ));
    }
}

/// Warns of routes and globs that were read in another syntax.
pub(super) fn warn_of_paths(rules: &[RuleText], options: &ReadOptions, notes: &mut Notes) {
    let mut warn = |syntax: Syntax, test: fn(&str) -> bool, fact: &str| {
        let found: Vec<&RuleText> = rules.iter().filter(|rule| test(&rule.pattern)).collect();
        if let Some(place) = place(&found).filter(|_| !options.syntax.is_for_paths()) {
            notes.warn(message!(
                place,
                fact,
                Setting::Syntax.with_choice(syntax),
                " reads it as one"
            ));
        }
    };
    warn(Syntax::Route, is_route, " looks like a route, and its parameter was read as letters; ");
    warn(Syntax::Glob, is_glob, " looks like a glob, and was read as a regular expression; ");
}

/// The first of some rules, as in `line 3 and 2 more: "# x"`.
fn place(rules: &[&RuleText]) -> Option<String> {
    let first = rules.first()?;
    let more =
        if rules.len() > 1 { format!(" and {} more", rules.len() - 1) } else { String::new() };
    Some(format!("line {}{more}: {}", first.line, quoted(&first.pattern)))
}

/// Whether a line is a comment's sign and then prose or a rule of dashes, with no operator of a pattern.
fn is_comment(line: &str) -> bool {
    let line = line.trim();
    let Some(rest) = ["#", "//", "; ", "-- "].iter().find_map(|sign| line.strip_prefix(sign))
    else {
        return line.starts_with("/* ") && line.ends_with("*/");
    };
    let words = rest.trim_start_matches(['#', '/']);
    let is_rule = rest.trim().len() > 2 && rest.chars().all(|c| "#/-=* ".contains(c));
    let has_operator = words.contains(['\\', '[', '|', '{'])
        || [".*", ".+", " *", " +"].iter().any(|operator| words.contains(operator));
    let is_spaced = line.contains(' ') && words.contains(char::is_alphabetic);
    is_rule || is_spaced && !has_operator
}

fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && text.chars().all(|c| c.is_alphanumeric() || "_-".contains(c))
}

fn starts_with_name(line: &str) -> bool {
    let Some((name, rest)) = line.split_once([':', '=']) else { return false };
    let is_set_off = rest.starts_with(' ') || !name.contains(char::is_lowercase) && name.len() > 1;
    is_name(name.trim()) && is_set_off && !rest.trim().is_empty()
}

fn is_route(pattern: &str) -> bool {
    let is_parameter = |segment: &str| {
        let braced =
            segment.strip_prefix(['{', '<']).and_then(|rest| rest.strip_suffix(['}', '>']));
        let name =
            braced.map(|name| name.trim_start_matches('*')).or(segment.strip_prefix([':', '*']));
        name.is_some_and(|name| {
            is_name(name.split(':').next().unwrap_or(name).trim_end_matches('?'))
        })
    };
    let path = pattern.rsplit(' ').next().unwrap_or(pattern);
    path.starts_with('/') && path.split('/').any(is_parameter)
}

fn is_glob(pattern: &str) -> bool {
    pattern.starts_with("*.")
        || pattern.split('/').any(|segment| segment == "**") && pattern.contains('/')
}
