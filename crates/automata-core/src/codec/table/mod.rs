//! Transition tables. They are written with letters across and states down, and read in other layouts too.

mod annotations;
mod cell;
mod edges;
mod grid;
mod layouts;
mod read;
mod write;

pub(super) use self::layouts::resembles;
use super::{Codec, Holds, Rank, Reader, Sign, Writer};

pub(super) const CODEC: Codec = Codec {
    name: "table",
    extensions: &["csv", "tsv", "md"],
    state_prefix: "q",
    signs: &[
        // A header is a transition of BA's too, if a letter has `->` in its name.
        Sign::Text(Rank::Header, |text, rest| rest.starts_with("state,") && resembles(text)),
        Sign::Text(Rank::Loose, |text, _| resembles(text)),
    ],
    holds: Holds { sets: true, alphabet: true, ..Holds::OUTPUTS },
    reader: Reader::Text(layouts::read),
    writer: Writer::Named(write::write),
};

/// What stands between cells.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Style {
    /// A comma, a semicolon or a tab, with a spreadsheet's quoting.
    Separated(u8),
    Markdown,
    Spaces,
}
