//! A table with no header: a row for each state, with a target for each letter in the alphabet's order.

use foldhash::HashSet;

use super::lists;
use crate::codec::guess::labels;
use crate::codec::guess::tree::{Entry, Value};
use crate::document::Fault;

/// The cells of a row that is as long as a transition.
const TRIPLE: usize = 3;

/// In a row this is a missing transition, and in a transition it may be the empty word.
const GAP: &str = "-";

/// The rows, if the lines are such. Each may start with its state's name.
pub(super) fn parse<'a>(
    lines: &[&'a str],
    letters: &[&str],
    is_state: &dyn Fn(&str) -> bool,
) -> Result<Option<Value<'a>>, Fault> {
    let mut rows: Vec<Vec<&'a str>> = Vec::new();
    for line in lines {
        let mut cells = lists::members(line);
        if let Some(first) = cells.first_mut() {
            *first = first.strip_suffix(':').unwrap_or(first);
        }
        let is_as_wide = rows.first().is_none_or(|first| first.len() == cells.len());
        if !is_as_wide || !cells.iter().all(|&name| is_state(name) || name == GAP) {
            return Ok(None);
        }
        rows.push(cells);
    }
    let [first, _, ..] = &rows[..] else { return Ok(None) };
    let has_letters = |place: usize| {
        let is_letter =
            |name: &str| letters.contains(&name) || labels::is_epsilon(name) || name == GAP;
        rows.iter().all(|row| is_letter(row[place]))
    };
    let may_be_triples = first.len() == TRIPLE && (has_letters(1) || has_letters(2));
    let has_gaps = rows.iter().flatten().any(|&name| name == GAP && !is_state(name));

    if first.len() == letters.len() && !may_be_triples && !has_gaps {
        let values = lines.iter().zip(&rows).map(|(line, row)| Value::of_names(line, row));
        return Ok(Some(Value::list(lines[0], values.collect())));
    }
    let sources: HashSet<&str> = rows.iter().filter_map(|row| row.first().copied()).collect();
    let is_closed = rows.iter().flatten().all(|&name| sources.contains(name) || name == GAP);
    if first.len() != letters.len() + 1 || sources.len() < rows.len() || !is_closed {
        return Ok(None);
    }
    if may_be_triples && !(has_gaps && letters.contains(&GAP)) {
        let doubt = "each of these lines could be a transition, or a state's row; write transitions \
                     with arrows, or head the rows with the letters";
        return Err(Fault::at(lines[0], doubt).ambiguous());
    }
    if has_gaps {
        return Ok(None);
    }
    let entry = |row: &Vec<&'a str>| {
        Entry::new(Value::named(row[0], row[0]), Value::of_names(row[0], &row[1..]))
    };
    Ok(Some(Value::object(lines[0], rows.iter().map(entry).collect())))
}
