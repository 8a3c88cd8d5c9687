//! Marks that are spelled out: `q0 (start)`, a column of `start` and `final`, or `((q1))` among `(q0)`.

use foldhash::HashSet;

use crate::codec::Role;
use crate::codec::guess::roles;
use crate::codec::table::cell::{self, Marked};
use crate::codec::table::grid::Grid;
use crate::document::{Notes, quoted};

/// What is said of a state that is neither initial nor final.
const NEUTRAL: [&str; 8] =
    ["normal", "regular", "intermediate", "ordinary", "none", "state", "and", "reject"];

/// Our own marks for a text that only says what a state is.
fn marks(text: &str) -> Option<String> {
    let words = roles::words(text);
    if words.first().is_some_and(|word| word == "not" || word.starts_with("non")) {
        return Some(String::new());
    }
    let mark = |word: &String| match roles::of_field(word) {
        Some(Role::Initial) if word.len() > 2 => Some("→"),
        Some(Role::Final) if word.len() > 2 => Some("*"),
        _ => NEUTRAL.iter().any(|neutral| word.starts_with(neutral)).then_some(""),
    };
    words.iter().map(mark).collect()
}

/// Turns them into marks before the names, which stand in the column `first`.
pub(super) fn resolve(grid: &mut Grid<'_>, first: usize, notes: &mut Notes) {
    for row in grid.rows.iter_mut() {
        row.cells.resize(row.cells.len().max(first + 1), "".into());
    }
    resolve_brackets(grid, first);
    resolve_columns(grid, first, notes);
}

fn resolve_brackets(grid: &mut Grid<'_>, first: usize) {
    let is_circled = |text: &str| text.len() > 2 && text.starts_with('(') && text.ends_with(')');
    let has_circles = grid.rows.iter().all(|row| is_circled(Marked::of(row.cell(first)).name))
        && !grid.rows.iter().any(|row| row.cells[first + 1..].iter().any(|text| is_circled(text)));
    for row in &mut grid.rows {
        let text = row.cell(first);
        let Some((name, inside)) = text.strip_suffix(')').and_then(|text| text.split_once('('))
        else {
            continue;
        };
        let plain = match marks(inside) {
            _ if has_circles && is_circled(inside) => {
                format!("*{name}{}", &inside[1..inside.len() - 1])
            }
            _ if has_circles => format!("{name}{inside}"),
            Some(marks) if !inside.is_empty() && !Marked::of(name).name.is_empty() => {
                marks + name.trim_end()
            }
            _ => continue,
        };
        row.cells[first] = plain.into();
    }
}

fn resolve_columns(grid: &mut Grid<'_>, first: usize, notes: &mut Notes) {
    let names: HashSet<String> =
        grid.rows.iter().map(|row| Marked::of(row.cell(first)).name.to_owned()).collect();
    for column in first + 1..grid.header.cells.len() {
        let own = grid.rows.iter().map(|row| row.cell(column));
        let own: Option<Vec<String>> =
            own.map(|text| if names.contains(text) { None } else { marks(text) }).collect();
        let heading = grid.header.cell(column);
        let Some(own) =
            own.filter(|own| cell::heading(heading).is_none() && !own.concat().is_empty())
        else {
            continue;
        };
        notes.guess(format!(
            "the column {} was read as marks of the start and of final states",
            quoted(heading)
        ));
        grid.header.cells[column] = "".into();
        for (row, marks) in grid.rows.iter_mut().zip(own) {
            row.cells[first] = (marks + row.cell(first)).into();
            if let Some(cell) = row.cells.get_mut(column) {
                *cell = "".into();
            }
        }
    }
}
