//! Plain text with the five parts of the definition: under headings, in the textbook's order, or as
//! lines around a table. It becomes a tree of values, whose roles are assigned as those of JSON are.

mod arrows;
mod bare;
mod headings;
mod lists;
mod nested;

use self::headings::{Section, Sections};
use super::guess::grid::{self as layouts, Marks, Names};
use super::guess::tree::{self, Entry, Value};
use super::table::{cell, grid};
use super::{Codec, Holds, Rank, ReadOptions, Reader, Role, Sign, Writer};
use crate::document::{Draft, Fault, Notes, Spot, quoted};

pub(crate) const PLAIN_FORM: &str =
    "states: p, q\nalphabet: a, b\nstart: p\nfinal: q\ntransitions:\np, a -> q\nq, b -> p";

pub(super) const CODEC: Codec = Codec {
    name: "text",
    extensions: &[],
    state_prefix: "",
    signs: &[Sign::Text(Rank::Header, |text, _| {
        headings::resembles(text) || bare::resembles(text)
    })],
    holds: Holds::NOTHING,
    reader: Reader::Text(read),
    writer: Writer::None("plain text"),
};

fn read(text: &str, options: &ReadOptions, notes: &mut Notes) -> Result<Vec<Draft>, Fault> {
    let draft = match bare::parts(text, options) {
        Some(root) => root.and_then(|root| {
            notes.guess(
                "the format was taken to be text with no headings, and its parts in the \
                 textbook's order",
            );
            Ok(tree::read(&root, options, notes)?.draft)
        }),
        None => with_headings(text, options, notes),
    };
    Ok(vec![draft.map_err(|fault| fault.showing(PLAIN_FORM))?])
}

fn with_headings(text: &str, options: &ReadOptions, notes: &mut Notes) -> Result<Draft, Fault> {
    let mut sections = Sections::of(text, options);
    let moves = sections.take_transitions(text, notes)?;
    if sections.all.is_empty() {
        return Err(Fault::at(
            text.trim_start(),
            "expected headings such as \"start:\" and \"final:\", or five parts in order",
        ));
    }
    let Some(moves) = moves else {
        // The states may hold their own transitions.
        return of_tree(text, &sections, None, options, notes);
    };
    if !has_header(&moves.lines, text) {
        let unread = match arrows::transitions(&moves.lines) {
            Ok(value) => return of_tree(text, &sections, Some(value), options, notes),
            Err(fault) => fault,
        };
        if let Some(value) = nested::parse(&moves.lines) {
            return of_tree(text, &sections, Some(value), options, notes);
        }
        return of_table(text, &moves, &sections, options, notes).map_err(|_| unread);
    }
    of_table(text, &moves, &sections, options, notes)
}

/// Whether the first line heads a table: it starts with a corner, or with a word that nothing else has.
fn has_header(lines: &[&str], text: &str) -> bool {
    let Some(line) = lines.first().map(|line| line.trim()) else { return false };
    let first = line.trim_start_matches('|').split([',', ';', '|', '\t', ' ']).next().unwrap_or("");
    let is_alone = || lists::tokens(text).filter(|&token| token == first).nth(1).is_none();
    let is_transition =
        line.contains([':', '=', '>', '→']) || line.starts_with(['-', '(', '{', '[']);
    !is_transition
        && (first.is_empty()
            || cell::is_corner(first)
            || is_alone() && lines.len() > 1 && !repeats_firsts(lines) && !repeats_letter(lines))
}

/// Whether the first line's second word is that of another line too, and starts none, as a letter would.
fn repeats_letter(lines: &[&str]) -> bool {
    let second = lists::tokens(lines[0]).nth(1);
    lines[1..].iter().any(|line| lists::tokens(line).nth(1) == second)
        && lines.iter().all(|line| lists::tokens(line).next() != second)
}

/// Whether two lines start with the same word, as no two rows of a table do.
fn repeats_firsts(lines: &[&str]) -> bool {
    let mut seen = foldhash::HashSet::default();
    !lines.iter().all(|line| seen.insert(lists::tokens(line).next()))
}

fn of_tree<'a>(
    text: &'a str,
    sections: &Sections<'a>,
    moves: Option<Value<'a>>,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Draft, Fault> {
    let mut entries = Vec::new();
    for section in &sections.all {
        entries.push(Entry::new(Value::word(section.heading), section.value()));
    }
    if let Some(moves) = moves {
        entries.push(Entry::new(Value::named(moves.at(), "transitions"), moves));
    }
    Ok(tree::read(&Value::object(text.trim_start(), entries), options, notes)?.draft)
}

fn of_table(
    text: &str,
    moves: &Section<'_>,
    sections: &Sections<'_>,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Draft, Fault> {
    let names = |role: Role| {
        let section = sections.all.iter().find(|section| section.role == Some(role))?;
        Some(Names { whole: lists::span(text, &section.lines).trim(), parts: section.names() })
    };
    let marks = Marks { initial: names(Role::Initial), finals: names(Role::Final) };
    let grid = grid::parse(lists::span(text, &moves.lines))?;
    let draft = layouts::read(grid, options, &marks, notes)?;
    for section in &sections.all {
        check_section(section, &draft, notes)?;
    }
    Ok(draft)
}

/// What the headings list must be what the table has.
fn check_section(section: &Section<'_>, draft: &Draft, notes: &mut Notes) -> Result<(), Fault> {
    let listed: foldhash::HashSet<&str> = section.names().into_iter().collect();
    let names: Vec<String> = match section.role {
        Some(Role::Initial | Role::Final) => return Ok(()),
        Some(Role::States) if section.count().is_some_and(|count| count >= draft.state_count) => {
            return Ok(());
        }
        Some(Role::States) => {
            (0..draft.state_count as u32).map(|state| draft.states.name(state).into()).collect()
        }
        Some(Role::Alphabet) => {
            draft.alphabet.labels.iter().map(|&label| draft.alphabet.text(label).into()).collect()
        }
        _ => {
            notes.passed_over(format!("{} was passed over", quoted(section.heading)));
            return Ok(());
        }
    };
    match names.iter().find(|name| !listed.contains(name.as_str())) {
        Some(name) => {
            let cause =
                format!("the table has {}, and {} does not", quoted(name), quoted(section.heading));
            Err(Spot::of(section.heading).fault(cause))
        }
        None => Ok(()),
    }
}
