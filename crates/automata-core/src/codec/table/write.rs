//! Writing tables that read back the same, and stay text in a spreadsheet.

use std::io::Write;
use std::ops::Range;
use std::path::Path;

use foldhash::HashMap;

use super::{Style, cell};
use crate::codec::Format;
use crate::codec::lines::{self, Padded, Spelled};
use crate::document::{
    FormatError, Label, MAX_EXPANSION, Machine, Notation, Notes, Outgoing, Setting, View,
};
use crate::message;
use crate::{Kind, Output};

/// The mark of an initial state. `->` would start a formula.
pub(super) const ARROW: &str = "→";

pub(crate) fn write(
    view: &View<'_>,
    name: &Path,
    out: &mut dyn Write,
    notes: &mut Notes,
) -> Result<(), FormatError> {
    let read = view.hints.get::<Style>().copied();
    let style = match crate::codec::extension(name).as_deref() {
        Some("md") => Style::Markdown,
        Some("tsv") => Style::Separated(b'\t'),
        Some("csv") if read != Some(Style::Separated(b';')) => Style::Separated(b','),
        _ => read.unwrap_or(Style::Separated(b',')),
    };
    let merged = view.has_sets().then(|| view.with_fewest_sets()).transpose()?;
    let view = &View::new(merged.as_ref().unwrap_or(view));
    let table = Table::new(view, style, notes)?;
    let rows = || {
        [table.header.clone()].into_iter().chain(view.states().map(|state| table.row(view, state)))
    };
    if let Style::Separated(separator) = style {
        return Ok(table.write_separated(view, separator, out)?);
    }
    // One long name must not widen every row.
    const WIDEST: usize = 40;
    let mut widths = vec![1; table.header.len()];
    for row in rows() {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.chars().count().clamp(*width, WIDEST);
        }
    }
    for (index, row) in rows().enumerate() {
        let cells: Vec<String> =
            row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}")).collect();
        match style {
            Style::Markdown => writeln!(out, "| {} |", cells.join(" | "))?,
            _ => writeln!(out, "{}", cells.join("  ").trim_end())?,
        }
        if index == 0 && style == Style::Markdown {
            writeln!(
                out,
                "|{}",
                widths.iter().map(|width| "-".repeat(width + 2) + "|").collect::<String>()
            )?;
        }
    }
    Ok(())
}

struct Table {
    header: Vec<String>,
    states: Spelled,
    outputs: HashMap<Output, String>,
    /// In order.
    initial: Vec<u32>,
    /// Whether each cell is one state's number and no more.
    is_plain: bool,
    /// The columns of letters, with one for the empty word if it is read.
    letters: usize,
    /// What stands for no transition.
    nothing: &'static str,
}

impl Table {
    fn new(view: &View<'_>, style: Style, notes: &mut Notes) -> Result<Self, FormatError> {
        let mut header = letter_headings(view, notes)?;
        let letters = header.len();
        let empty_cells = count_empty_cells(view, letters)?;
        // A name such as `{A,C}` may keep its look only where no cell holds a set.
        let is_deterministic = matches!(view.machine, Machine::Deterministic(_));
        let escape = if is_deterministic { cell::escape_state } else { cell::escape };
        // A cell such as `1/2` or `Jun/1` would become a date.
        let protect = |name: String| {
            if view.kind() == Kind::Mealy
                && (name.starts_with(|c: char| c.is_ascii_digit()) || cell::is_month(&name))
            {
                format!("\\{name}")
            } else {
                name
            }
        };
        let nameless = || FormatError::unsupported("this table cannot hold an empty name");
        let spell =
            |name: &str| if name.is_empty() { Err(nameless()) } else { Ok(protect(escape(name))) };
        let states = Spelled::new(view, Format::Table.state_prefix(), "", spell)?;
        let outputs = lines::outputs(view, cell::escape);
        if view.kind() == Kind::Moore
            && style == Style::Spaces
            && outputs.values().any(String::is_empty)
        {
            return Err(nameless());
        }
        if view.kind() == Kind::Mealy && view.machine.transition_count() == 0 {
            notes.remark(message!(
                "the table has no transitions, so it reads as an acceptor unless ",
                Setting::Kind.with_choice(Kind::Mealy),
                " is given"
            ));
        }
        header.insert(0, "state".to_owned());
        if view.is_lexer() {
            header.push(cell::LEXER_HEADING.replace(' ', "_"));
        } else if view.kind() == Kind::Moore {
            header.push("output".to_owned());
        }
        let is_plain = is_deterministic
            && empty_cells == 0
            && view.kind() == Kind::Acceptor
            && matches!(states, Spelled::Numbered(_));
        let mut initial = view.initial();
        initial.sort_unstable();
        let nothing = if matches!(style, Style::Separated(_)) { "" } else { "-" };
        Ok(Self { header, states, outputs, initial, is_plain, letters, nothing })
    }

    /// Appends a state's cells, and calls `end` after each with where it started.
    #[inline]
    fn cells(
        &self,
        view: &View<'_>,
        state: u32,
        text: &mut Vec<u8>,
        mut end: impl FnMut(&mut Vec<u8>, usize),
    ) {
        let start = text.len();
        if self.initial.binary_search(&state).is_ok() {
            text.extend_from_slice(ARROW.as_bytes());
        }
        if view.is_final(state) {
            text.push(b'*');
        }
        self.states.append(state, text);
        end(text, start);
        let mut arcs = view.arcs(state).peekable();
        for column in 0..self.letters {
            let start = text.len();
            let is_here = |arc: &Outgoing| (arc.letter as usize).min(self.letters - 1) == column;
            match arcs.next_if(is_here) {
                None => text.extend(self.nothing.bytes()),
                Some(first) if arcs.peek().is_some_and(is_here) => {
                    for (index, arc) in [first]
                        .into_iter()
                        .chain(std::iter::from_fn(|| arcs.next_if(is_here)))
                        .enumerate()
                    {
                        text.push(if index == 0 { b'{' } else { b',' });
                        self.states.append(arc.target, text);
                    }
                    text.push(b'}');
                }
                Some(only) => {
                    self.states.append(only.target, text);
                    if view.kind() == Kind::Mealy {
                        text.push(b'/');
                        text.extend_from_slice(self.outputs[&only.output].as_bytes());
                    }
                }
            }
            end(text, start);
        }
        if view.kind() == Kind::Moore {
            let start = text.len();
            text.extend_from_slice(self.outputs[&view.output(state)].as_bytes());
            end(text, start);
        }
    }

    /// The rows of a plain table. The room is known beforehand, so the loop keeps its cursor in a register.
    fn plain_rows(&self, view: &View<'_>, states: Range<u32>, separator: u8) -> Vec<u8> {
        let padded = |text| Padded::from_text(text).expect("a mark is short");
        let [arrow, prefix] = [ARROW, Format::Table.state_prefix()].map(padded);
        let cell = prefix.len + Padded::number(view.states().end).len + 1;
        let row = arrow.len + 1 + (1 + self.letters) * cell;
        let mut text = vec![0; states.len() * row + size_of::<Padded>()];
        let mut end = 0;
        for state in states {
            if self.initial.contains(&state) {
                end = arrow.put(&mut text, end);
            }
            // No branch on what may be a coin toss.
            text[end] = b'*';
            end = prefix.put(&mut text, end + usize::from(view.is_final(state)));
            end = Padded::number(state).put(&mut text, end);
            for arc in view.arcs(state) {
                text[end] = separator;
                end = prefix.put(&mut text, end + 1);
                end = Padded::number(arc.target).put(&mut text, end);
            }
            text[end] = b'\n';
            end += 1;
        }
        text.truncate(end);
        text
    }

    fn row(&self, view: &View<'_>, state: u32) -> Vec<String> {
        let mut row = Vec::new();
        self.cells(view, state, &mut Vec::new(), |text, start| {
            row.push(String::from_utf8_lossy(&text.split_off(start)).into_owned())
        });
        row
    }

    fn write_separated(
        &self,
        view: &View<'_>,
        separator: u8,
        out: &mut dyn Write,
    ) -> std::io::Result<()> {
        let mut writer = csv::WriterBuilder::new().delimiter(separator).from_writer(&mut *out);
        writer.write_record(&self.header)?;
        writer.flush()?;
        drop(writer);
        if self.is_plain {
            let rows = |states| self.plain_rows(view, states, separator);
            return lines::write_pieces(view, 0, out, &rows);
        }
        // Only a heading can hold a quote.
        lines::write(view, out, |state, text| {
            self.cells(view, state, text, |text, start| {
                if text[start..].contains(&separator) {
                    text.insert(start, b'"');
                    text.push(b'"');
                }
                text.push(separator);
            });
            for last in text.last_mut().into_iter() {
                *last = b'\n';
            }
        })
    }
}

fn letter_headings(view: &View<'_>, notes: &mut Notes) -> Result<Vec<String>, FormatError> {
    let names = view.plain_letters(Format::Table, notes)?;
    let heading = |(name, label): (&String, &Label)| match view.alphabet.set(label.input) {
        Some(set) => Notation::unmistakable(set),
        None => cell::escape(name),
    };
    let mut headings: Vec<String> = names.iter().zip(&view.alphabet.labels).map(heading).collect();
    // A single column would not be taken for a table.
    if view.has_epsilon_moves() || headings.is_empty() {
        headings.push("ε".to_owned());
    }
    Ok(headings)
}

fn count_empty_cells(view: &View<'_>, letters: usize) -> Result<usize, FormatError> {
    let cells = view.states().len().saturating_mul(letters);
    let empty_cells = cells.saturating_sub(view.machine.transition_count());
    if empty_cells > MAX_EXPANSION {
        let fact =
            format!("the table would be past the limit of {MAX_EXPANSION} empty cells; choose ");
        return Err(FormatError::limit(message!(fact, Setting::OtherFormat)));
    }
    Ok(empty_cells)
}
