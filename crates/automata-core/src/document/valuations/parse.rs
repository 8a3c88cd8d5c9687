//! From a label's text to its diagram.

use std::iter::Peekable;

use foldhash::HashMap;

use super::OPERATORS;
use super::diagram::{Diagrams, FALSE, Id, TRUE};
use crate::document::{MAX_DEPTH, quoted};

/// A label's operators and names.
pub(super) fn tokens(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        text = text.trim_ascii_start();
        let ends = |byte: u8| byte.is_ascii_whitespace() || OPERATORS.contains(&byte.into());
        let len = text.bytes().position(ends).unwrap_or(text.len()).max(1);
        let token;
        (token, text) = text.split_at_checked(len)?;
        Some(token)
    })
}

pub(super) fn constant(token: &str) -> Option<Id> {
    match token {
        "\\true" | "true" => Some(TRUE),
        "\\false" | "false" => Some(FALSE),
        _ => None,
    }
}

pub(super) fn parse(
    label: &str,
    variables: &HashMap<&str, u32>,
    diagrams: &mut Diagrams,
) -> Result<Id, String> {
    let mut parser = Parser { tokens: tokens(label).peekable(), variables, diagrams };
    let formula = parser.joined(TRUE, 0)?;
    parser.tokens.next().map_or(Ok(formula), |token| Err(unexpected("`&` or `|`", Some(token))))
}

fn unexpected(expected: &str, found: Option<&str>) -> String {
    format!(
        "expected {expected} in the formula, found {}",
        found.map_or("its end".to_owned(), quoted)
    )
}

struct Parser<'a, I: Iterator> {
    tokens: Peekable<I>,
    variables: &'a HashMap<&'a str, u32>,
    diagrams: &'a mut Diagrams,
}

impl<'t, I: Iterator<Item = &'t str>> Parser<'_, I> {
    /// Terms joined by `|` if `absorbing` is true, or operands joined by `&` if it is false.
    fn joined(&mut self, absorbing: Id, depth: usize) -> Result<Id, String> {
        let mut parts = Vec::new();
        while parts.is_empty()
            || self.tokens.next_if_eq(if absorbing == TRUE { &"|" } else { &"&" }).is_some()
        {
            parts.push(if absorbing == TRUE {
                self.joined(FALSE, depth)?
            } else {
                self.operand(depth)?
            });
        }
        // From the last variable up, each literal of a chain costs one step.
        parts.sort_unstable_by_key(|&part| std::cmp::Reverse(self.diagrams.node(part).variable));
        parts[1..].iter().try_fold(parts[0], |all, &part| self.diagrams.join(all, part, absorbing))
    }

    fn operand(&mut self, depth: usize) -> Result<Id, String> {
        if depth > MAX_DEPTH {
            return Err(format!("this formula nests past the limit of {MAX_DEPTH}"));
        }
        match self.tokens.next() {
            Some("!") => self.operand(depth + 1).and_then(|inner| self.diagrams.not(inner)),
            Some("(") => match (self.joined(TRUE, depth + 1)?, self.tokens.next()) {
                (inner, Some(")")) => Ok(inner),
                (_, found) => Err(unexpected("`&`, `|` or `)`", found)),
            },
            token => token
                .and_then(|name| {
                    constant(name).or_else(|| {
                        Some(self.diagrams.branch(*self.variables.get(name)?, FALSE, TRUE))
                    })
                })
                .ok_or_else(|| unexpected("a variable such as a0", token)),
        }
    }
}
