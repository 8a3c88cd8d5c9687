//! Writing tables that read back the same, and stay text in a spreadsheet.

use std::io::Write;
use std::path::Path;

use foldhash::HashSet;

use super::{Style, cell};
use crate::Kind;
use crate::format::view::View;
use crate::format::{Format, FormatError, MAX_EXPANSION, detect};

pub(in crate::format) fn write(
    view: &View<'_>,
    name: &Path,
    out: &mut dyn Write,
    notes: &mut Vec<String>,
) -> Result<(), FormatError> {
    let style = match detect::extension(name).as_deref() {
        Some("md") => Style::Markdown,
        Some("tsv") => Style::Separated(b'\t'),
        Some("csv") => view
            .dialect
            .hints
            .table_style
            .filter(|&style| style == Style::Separated(b';'))
            .unwrap_or(Style::Separated(b',')),
        _ => view.dialect.hints.table_style.unwrap_or(Style::Separated(b',')),
    };
    let table = Table::new(view, style, notes)?;
    let rows = || {
        [table.header.clone()].into_iter().chain(view.states().map(|state| table.row(view, state)))
    };
    if let Style::Separated(separator) = style {
        let mut writer = csv::WriterBuilder::new().delimiter(separator).from_writer(out);
        rows().try_for_each(|row| writer.write_record(row)).map_err(|error| {
            match error.into_kind() {
                csv::ErrorKind::Io(error) => error.into(),
                other => FormatError::new(format!("{other:?}")),
            }
        })?;
        return Ok(writer.flush()?);
    }
    // One long name must not widen every row.
    const WIDEST: usize = 40;
    let mut widths = vec![1; table.header.len()];
    rows().for_each(|row| {
        widths
            .iter_mut()
            .zip(row)
            .for_each(|(width, cell)| *width = cell.chars().count().clamp(*width, WIDEST))
    });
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
    states: Vec<String>,
    initial: HashSet<u32>,
    /// The columns of letters, with one for the empty word if it is read.
    letters: usize,
    /// What stands for no transition.
    nothing: &'static str,
}

impl Table {
    fn new(view: &View<'_>, style: Style, notes: &mut Vec<String>) -> Result<Self, FormatError> {
        let mut header: Vec<String> = view
            .plain_letters(Format::Table, notes)?
            .iter()
            .map(|name| cell::escape(name))
            .collect();
        // A single column would not be taken for a table.
        header.extend((view.has_epsilon_moves() || header.is_empty()).then(|| "ε".to_owned()));
        let letters = header.len();
        let empty_cells =
            (view.states().len() * letters).saturating_sub(view.machine.transition_count());
        if empty_cells > MAX_EXPANSION {
            return Err(FormatError::new(format!(
                "the table would be past the limit of {MAX_EXPANSION} empty cells; choose another format with --to"
            )));
        }
        // A name such as `{A,C}` may keep its look only where no cell holds a set.
        let is_deterministic = matches!(view.machine, crate::format::Machine::Deterministic(_));
        let escape = if is_deterministic { cell::escape_state } else { cell::escape };
        // A cell such as `1/2` would become a date.
        let protect = |name: String| {
            if view.kind() == Kind::Mealy && name.starts_with(|c: char| c.is_ascii_digit()) {
                format!("\\{name}")
            } else {
                name
            }
        };
        let states: Vec<String> = view
            .states()
            .map(|state| protect(escape(&view.name(state, Format::Table.state_prefix()))))
            .collect();
        let has_empty_output = view.kind() == Kind::Moore
            && view.used_outputs().iter().any(|&output| view.output_name(output).is_empty());
        if states.iter().any(String::is_empty) || style == Style::Spaces && has_empty_output {
            return Err(FormatError::new("this table cannot hold an empty name"));
        }
        if view.kind() == Kind::Mealy && view.machine.transition_count() == 0 {
            notes.push("the table has no transitions, so it reads as an acceptor unless --kind mealy is given".to_owned());
        }
        header.insert(0, "state".to_owned());
        header.extend((view.kind() == Kind::Moore).then(|| "output".to_owned()));
        let nothing = if matches!(style, Style::Separated(_)) { "" } else { "-" };
        Ok(Self { header, states, initial: view.initial().into_iter().collect(), letters, nothing })
    }

    fn row(&self, view: &View<'_>, state: u32) -> Vec<String> {
        // `->` would start a formula.
        let marks = [(self.initial.contains(&state), "→"), (view.is_final(state), "*")]
            .map(|(is_set, mark)| if is_set { mark } else { "" });
        let mut row = vec![self.nothing.to_owned(); 1 + self.letters];
        row[0] = marks.concat() + &self.states[state as usize];
        let output = |output| cell::escape(&view.output_name(output));
        for arcs in view.arcs(state).collect::<Vec<_>>().chunk_by(|x, y| x.letter == y.letter) {
            let targets: Vec<&str> =
                arcs.iter().map(|arc| &*self.states[arc.target as usize]).collect();
            row[1 + (arcs[0].letter as usize).min(self.letters - 1)] = match targets[..] {
                [target] if view.kind() == Kind::Mealy => {
                    format!("{target}/{}", output(arcs[0].output))
                }
                [target] => target.to_owned(),
                _ => format!("{{{}}}", targets.join(",")),
            };
        }
        row.extend((view.kind() == Kind::Moore).then(|| output(view.output(state))));
        row
    }
}
