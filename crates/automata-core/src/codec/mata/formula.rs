//! The formulas of `%Initial` and `%Final`, as sets of states.
//!
//! A state is in a formula's set if the formula holds when that state alone is true. Names side by
//! side, as in a plain list, are joined by "or".

use std::collections::HashSet;
use std::iter::Peekable;

use super::token::{OPERATORS, Token};
use crate::document::{Fault, MAX_DEPTH, Names, Spot};

/// Some states, or all but some. It never lists more states than its formula names.
#[derive(Default)]
pub(super) struct StateSet {
    listed: HashSet<u32>,
    complement: bool,
}

impl StateSet {
    pub(super) fn contains(&self, state: u32) -> bool {
        self.listed.contains(&state) != self.complement
    }

    fn not(self) -> Self {
        Self { complement: !self.complement, ..self }
    }

    /// Takes time in proportion to the shorter list, so that long formulas stay linear.
    pub(super) fn or(self, other: Self) -> Self {
        let (mut short, mut long) =
            if self.listed.len() < other.listed.len() { (self, other) } else { (other, self) };
        if short.complement {
            short.listed.retain(|&state| !long.contains(state));
            return short;
        }
        for state in short.listed {
            _ = if long.complement {
                long.listed.remove(&state)
            } else {
                long.listed.insert(state)
            };
        }
        long
    }
}

enum Item {
    Operator(char),
    Operand(StateSet),
}

type Items = Peekable<std::vec::IntoIter<Item>>;

pub(super) fn parse<'a>(
    tokens: &[Token<'a>],
    states: &mut Names<'a>,
    spot: Spot,
) -> Result<StateSet, Fault> {
    let mut items = Vec::new();
    let mut state = |name: &str| {
        Item::Operand(StateSet {
            listed: [states.number(name.to_owned().into())].into(),
            complement: false,
        })
    };
    for token in tokens {
        if token.quoted {
            items.push(state(&token.text));
            continue;
        }
        for piece in token.text.split_inclusive(OPERATORS) {
            let name = piece.trim_end_matches(OPERATORS);
            match name {
                "" => {}
                "\\true" => items.push(Item::Operand(StateSet::default().not())),
                "\\false" => items.push(Item::Operand(StateSet::default())),
                _ => items.push(state(name)),
            }
            items.extend(piece[name.len()..].chars().map(Item::Operator));
        }
    }
    if items.is_empty() {
        return Ok(StateSet::default());
    }
    let mut items = items.into_iter().peekable();
    let read = any_of(&mut items, 0);
    let set = if items.peek().is_none() { read } else { None };
    set.ok_or_else(|| {
        spot.fault(format!("this formula is malformed, or nests past the limit of {MAX_DEPTH}"))
    })
}

fn eat(items: &mut Items, operator: char) -> bool {
    items.next_if(|item| matches!(item, Item::Operator(next) if *next == operator)).is_some()
}

fn any_of(items: &mut Items, depth: usize) -> Option<StateSet> {
    let mut set = StateSet::default();
    loop {
        let mut unless = operand(items, depth)?.not();
        while eat(items, '&') {
            unless = unless.or(operand(items, depth)?.not());
        }
        set = set.or(unless.not());
        if !eat(items, '|') && matches!(items.peek(), None | Some(Item::Operator(')'))) {
            return Some(set);
        }
    }
}

fn operand(items: &mut Items, depth: usize) -> Option<StateSet> {
    if depth > MAX_DEPTH {
        return None;
    }
    match items.next()? {
        Item::Operand(set) => Some(set),
        Item::Operator('!') => operand(items, depth + 1).map(StateSet::not),
        Item::Operator('(') => {
            let inside = any_of(items, depth + 1)?;
            eat(items, ')').then_some(inside)
        }
        Item::Operator(_) => None,
    }
}
