//! Transition tables. They are written with letters across and states down. Other layouts are guessed.

pub(crate) mod cell;
pub(crate) mod grid;
pub(crate) mod layouts;
pub(crate) mod read;
mod write;

pub(super) use self::layouts::resembles;
use super::{Codec, Holds, Rank, ReadOptions, Reader, Sign, Writer};
use crate::document::{Draft, Fault, Notes};

const PLAIN_FORM: &str = "state,a,b\n->p,q,p\n*q,q,p";

pub(super) const CODEC: Codec = Codec {
    extensions: &["csv", "tsv", "md"],
    state_prefix: "q",
    signs: &[
        // A header is a transition of BA's too, if a letter has `->` in its name.
        Sign::Text(Rank::Header, |text, rest| rest.starts_with("state,") && resembles(text)),
        Sign::Text(Rank::Loose, |text, _| resembles(text)),
    ],
    holds: Holds { sets: true, alphabet: true, ..Holds::OUTPUTS },
    reader: Reader::Text(read_text),
    writer: Writer::Named(write::write),
};

/// What stands between cells.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Style {
    /// A comma, a semicolon or a tab, with a spreadsheet's quoting.
    Separated(u8),
    Markdown,
    Spaces,
}

fn read_text(text: &str, options: &ReadOptions, notes: &mut Notes) -> Result<Vec<Draft>, Fault> {
    let grid = grid::parse(text).map_err(|fault| fault.showing(PLAIN_FORM))?;
    if options.fields.is_empty() && is_ours(&grid) {
        let mut own = Notes::new();
        if let Ok(draft) = read::read(&grid, options, &mut own) {
            read::note_no_finals(&draft, &mut own);
            notes.extend(own);
            return Ok(vec![draft]);
        }
    }
    let draft = layouts::read(grid, options, &layouts::Marks::default(), notes);
    Ok(vec![draft.map_err(|fault| fault.showing(PLAIN_FORM))?])
}

/// Whether a table starts with our heading and has our arrow, and so needs no confirming.
fn is_ours(grid: &grid::Grid<'_>) -> bool {
    let is_marked = |row: &grid::Row<'_>| {
        row.filled().next().is_some_and(|name| name.starts_with(write::ARROW))
    };
    grid.titles.is_empty()
        && grid.header.filled().next() == Some("state")
        && grid.rows.iter().any(is_marked)
}
