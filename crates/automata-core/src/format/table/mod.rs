//! Transition tables: letters across, and states down.

mod cell;
mod grid;
mod read;
mod write;

pub(super) use grid::resembles;
pub(super) use read::read;
pub(super) use write::write;

/// What stands between cells.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Style {
    /// A comma, a semicolon or a tab, with a spreadsheet's quoting.
    Separated(u8),
    Markdown,
    Spaces,
}
