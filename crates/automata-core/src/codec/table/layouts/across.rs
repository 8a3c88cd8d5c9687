//! A table with the states across and the letters down.

use crate::codec::table::cell::{self, Heading};
use crate::codec::table::grid::{Grid, Row};
use crate::document::{Fault, Notes};

/// Turning fills in the empty cells. They may be this many times the others.
const MOST_EMPTY: usize = 64;

/// Turns the table so that its states stand down.
pub(super) fn transposed<'a>(grid: &Grid<'a>, notes: &mut Notes) -> Result<Grid<'a>, Fault> {
    // The corner may be empty, but columns before it hold nothing.
    let indent = |row: &Row<'_>| row.cells.iter().take_while(|cell| cell.is_empty()).count();
    let first = grid.rows.iter().map(indent).min().unwrap_or(0);
    let width = grid.header.cells.len();
    let filled: usize = grid.rows.iter().map(|row| row.cells.len()).sum();
    let is_too_wide = grid.rows.iter().any(|row| row.cells.len() > width);
    if width < first + 2
        || is_too_wide
        || width.saturating_mul(grid.rows.len()) > MOST_EMPTY * filled
    {
        return Err(Fault::whole("the header does not span the rows"));
    }
    let column = |index: usize| {
        let rows = [&grid.header].into_iter().chain(&grid.rows);
        Row {
            cells: rows.map(|row| row.cells.get(index).cloned().unwrap_or_default()).collect(),
            ..grid.header
        }
    };
    let rows = (first + 1..width).map(column).collect();
    let mut turned =
        Grid { style: grid.style, titles: grid.titles.clone(), header: column(first), rows };
    notes.guess("the states were taken to stand across, and the letters down");

    if let Some(heading) = heading_of_title(grid)
        && let Some(title) = turned.titles.pop()
    {
        notes.guess("the row above them was read as their outputs, or as marks of final states");
        turned.header.cells.push(if heading == Heading::Final { "final" } else { "output" }.into());
        for (row, index) in turned.rows.iter_mut().zip(first + 1..) {
            let text = title.cell(index);
            let is_mark = heading == Heading::Final && !text.is_empty();
            row.cells.push(if is_mark { "yes" } else { text }.to_owned().into());
        }
    }
    Ok(turned)
}

/// What the row above the states holds: an output for each, or a mark on some.
fn heading_of_title(grid: &Grid<'_>) -> Option<Heading> {
    let width = grid.header.cells.len();
    let title = grid.titles.last().filter(|title| (2..=width).contains(&title.cells.len()))?;
    let columns = (1..width).filter(|&column| !grid.header.cell(column).is_empty());
    let above: Vec<&str> = columns.map(|column| title.cell(column)).collect();
    if !above.contains(&"") && above.iter().any(|&text| text != "F") {
        return Some(Heading::Output);
    }
    let is_mark = |&text: &&str| {
        ["", "F", "*"].contains(&text) || cell::heading(text) == Some(Heading::Final)
    };
    above.iter().all(is_mark).then_some(Heading::Final)
}
