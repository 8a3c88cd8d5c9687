//! Cutting text into rows of cells, and finding the header among them.

use std::borrow::Cow;

use foldhash::HashSet;

use super::Style;
use super::cell::{self, Marked};
use crate::document::{Fault, Spot};

/// The style, and the header, are looked for among this many first lines.
const FIRST_LINES: usize = 40;

const BARS: [char; 2] = ['|', '│'];

#[derive(Clone)]
pub(crate) struct Row<'a> {
    /// Trimmed, and without the empty ones at the end.
    pub(crate) cells: Vec<Cow<'a, str>>,
    pub(crate) spot: Spot,
    /// Whether some of it was in bold, which the cells no longer show.
    pub(crate) has_emphasis: bool,
}

impl Row<'_> {
    pub(crate) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", AsRef::as_ref)
    }

    pub(crate) fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(AsRef::as_ref).filter(|cell: &&str| !cell.is_empty())
    }

    pub(crate) fn has_mark(&self) -> bool {
        self.filled().next().is_some_and(|cell| Marked::of(cell).has_mark())
    }

    /// Whether it could be a header as well as another row: it is as wide, and no two headings are alike.
    pub(crate) fn rivals(&self, other: &Self) -> bool {
        let headings = self.cells.iter().skip(1).map(AsRef::as_ref);
        let distinct: HashSet<&str> = headings.filter(|text: &&str| !text.is_empty()).collect();
        self.cells.len() >= other.cells.len().max(2) && distinct.len() + 1 == self.cells.len()
    }

    pub(crate) fn has_corner(&self) -> bool {
        self.filled().next().is_some_and(cell::is_corner)
    }
}

#[derive(Clone)]
pub(crate) struct Grid<'a> {
    pub(crate) style: Style,
    /// What stands above the header.
    pub(crate) titles: Vec<Row<'a>>,
    pub(crate) header: Row<'a>,
    pub(crate) rows: Vec<Row<'a>>,
}

/// Whether a line only draws a border, fences a block or tells a spreadsheet the separator.
fn is_decoration(line: &str) -> bool {
    let text = line.trim();
    let draws = text.chars().all(|c| "-=+|:_ \t".contains(c) || ('─'..='╿').contains(&c));
    draws && !is_header_of_signs(line)
        || text.starts_with("```")
        || text.starts_with("sep=")
        || text.starts_with("# ")
        || text.starts_with("##")
}

/// Whether a line has an empty corner and then letters such as `+` and `-`. A border repeats its sign.
fn is_header_of_signs(line: &str) -> bool {
    let is_gap = |c: char| c.is_whitespace() || BARS.contains(&c);
    let cells: Vec<&str> = line.split(is_gap).filter(|text| !text.is_empty()).collect();
    let signs: HashSet<&str> = cells.iter().copied().filter(|text| text.len() == 1).collect();
    line.starts_with(is_gap) && !cells.is_empty() && signs.len() == cells.len()
}

/// The style that cuts most of the first lines.
fn style(text: &str) -> Style {
    let lines: Vec<&str> =
        text.lines().filter(|line| !is_decoration(line)).take(FIRST_LINES).collect();
    let count = |style: Style| {
        let is_cut = |line: &&&str| match style {
            Style::Separated(separator) => line
                .split('"')
                .step_by(2)
                .any(|part| cell::split(part, |c| c == char::from(separator)).len() > 1),
            _ => cell::split(line, |c| BARS.contains(&c)).len() > 1,
        };
        lines.iter().filter(is_cut).count()
    };
    // Of styles that cut as many lines, the last wins.
    let styles =
        [Style::Separated(b','), Style::Separated(b';'), Style::Separated(b'\t'), Style::Markdown];
    let best = styles.into_iter().max_by_key(|&style| count(style));
    best.filter(|&style| count(style) >= 2.max(lines.len().saturating_sub(3) / 2))
        .unwrap_or(Style::Spaces)
}

fn rows<'a>(text: &'a str, style: Style) -> Vec<Row<'a>> {
    let mut rows = Vec::new();
    let mut add = |mut cells: Vec<Cow<'a, str>>, line: &str| {
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        if !cells.is_empty() && !is_decoration(line) {
            let has_emphasis = style == Style::Markdown && line.contains("**");
            rows.push(Row { cells, spot: Spot::of(line), has_emphasis });
        }
    };
    let Style::Separated(separator) = style else {
        for line in text.lines() {
            add(if style == Style::Spaces { spaced_cells(line) } else { barred_cells(line) }, line);
        }
        return names_first(rows);
    };
    // With no quotes, sets or stray line ends, a line is cut where it stands.
    let ends_lines = |at: usize| text.as_bytes().get(at + 1) == Some(&b'\n');
    if memchr::memchr2(b'"', b'{', text.as_bytes()).is_none()
        && memchr::memchr_iter(b'\r', text.as_bytes()).all(ends_lines)
    {
        let mut width = 0;
        for line in text.lines() {
            let mut cells = Vec::with_capacity(width);
            let mut start = 0;
            for (end, _) in
                line.bytes().chain([separator]).enumerate().filter(|&(_, byte)| byte == separator)
            {
                cells.push(line[std::mem::replace(&mut start, end + 1)..end].trim().into());
            }
            width = cells.len();
            add(cells, line);
        }
        return names_first(rows);
    }
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    for record in reader.records().flatten() {
        let rest = text
            .get(record.position().map_or(0, |position| position.byte() as usize)..)
            .unwrap_or(text);
        let line = rest.trim_start_matches(['\r', '\n']).lines().next().unwrap_or(rest);
        add(rejoined(&record, separator).into_iter().map(Cow::Owned).collect(), line);
    }
    names_first(rows)
}

/// Moves a later column headed "state" to the front, if its marks or a first column such as
/// "final" show that it is no letter's.
fn names_first(mut rows: Vec<Row<'_>>) -> Vec<Row<'_>> {
    let corner = |(index, row): (usize, &Row)| {
        Some((index, row.cells.iter().position(|text| cell::is_corner(text))?))
    };
    let Some((header, column)) = rows.iter().take(FIRST_LINES).enumerate().find_map(corner) else {
        return rows;
    };
    let body = &rows[header + 1..];
    let has_marks = |column| body.iter().any(|row| Marked::of(row.cell(column)).has_mark());
    let first = rows[header].cell(0);
    // Under another header, or in a second cell, such a word is the name of a state.
    let is_corner_word = |text: &&str| Marked::of(text).name == rows[header].cell(column);
    let is_name = rows[..header].iter().any(|row| row.rivals(&rows[header]))
        || body.iter().take(FIRST_LINES).flat_map(Row::filled).any(|text| is_corner_word(&text));
    // AT&T text starts with a number, and may have any label.
    if column > 0
        && !is_name
        && first.starts_with(|c: char| !c.is_ascii_digit())
        && (0..column)
            .all(|column| !has_marks(column) || cell::heading(rows[header].cell(column)).is_some())
        && (has_marks(column) || cell::heading(first).is_some())
    {
        for row in &mut rows[header..] {
            row.cells.resize(row.cells.len().max(column + 1), "".into());
            row.cells[..=column].rotate_right(1);
        }
    }
    rows
}

/// A record's cells, with a set such as `{p, q}` made whole again if nobody quoted it.
fn rejoined(record: &csv::StringRecord, separator: u8) -> Vec<String> {
    let count = |text: &str, bracket: char| {
        cell::plain(text).filter(|&(_, c)| c == bracket).count() as isize
    };
    let last_close = record
        .iter()
        .enumerate()
        .filter(|(_, field)| field.contains('}'))
        .last()
        .map_or(0, |(index, _)| index);
    let mut cells: Vec<String> = Vec::new();
    let mut depth = 0;
    for (index, field) in record.iter().enumerate() {
        match cells.last_mut() {
            Some(open) if depth > 0 && index <= last_close => {
                open.extend([char::from(separator)].into_iter().chain(field.trim_end().chars()))
            }
            _ => cells.push(unquoted(field.trim()).to_owned()),
        }
        depth = (depth + count(field, '{') - count(field, '}')).max(0);
    }
    cells
}

/// Without the quotes that a space after the separator keeps the CSV reader from seeing.
fn unquoted(cell: &str) -> &str {
    cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).map_or(cell, str::trim)
}

fn barred_cells<'a>(line: &'a str) -> Vec<Cow<'a, str>> {
    let undecorated = |mut cell: &'a str| {
        for sign in ["**", "`", "$"] {
            cell = cell
                .strip_prefix(sign)
                .and_then(|rest| rest.strip_suffix(sign))
                .filter(|inside| !inside.is_empty())
                .unwrap_or(cell);
        }
        cell.into()
    };
    cell::split(line, |c| BARS.contains(&c)).into_iter().map(undecorated).collect()
}

/// Words, with a mark joined to the name after it, and a slash to the words around it.
fn spaced_cells(line: &str) -> Vec<Cow<'_, str>> {
    let mut cells: Vec<Cow<'_, str>> = Vec::new();
    let mut joins = false;
    let mut has_only_marks = true;
    for word in cell::split(line, char::is_whitespace).into_iter().filter(|word| !word.is_empty()) {
        match cells.last_mut() {
            Some(last) if joins || word == "/" => *last.to_mut() += word,
            _ => cells.push(word.into()),
        }
        let marked = Marked::of(word);
        has_only_marks &= marked.has_mark() && marked.name.is_empty() || word == r"\*";
        joins = word == "/" || has_only_marks;
    }
    cells
}

/// The header's position. What stands above it is a title.
fn header(rows: &[Row], style: Style) -> Option<usize> {
    let first = &rows[..rows.len().min(FIRST_LINES)];
    let above = &first
        [..first.iter().skip(1).position(Row::has_mark).map_or(first.len(), |index| index + 1)];
    let width = first.last()?.cells.len();
    if style == Style::Spaces {
        let width = first.get(above.len()).map_or(width, |row| row.cells.len());
        let is_header = |row: &Row| {
            row.cells.len() + 1 == width || row.has_corner() && row.cells.len() >= width
        };
        return above
            .iter()
            .rposition(is_header)
            .or_else(|| above.iter().position(|row| row.cells.len() == width));
    }
    // The column of the states' names. A title has nothing to its right.
    let indent = |row: &Row| row.cells.iter().take_while(|cell| cell.is_empty()).count();
    let names = first.iter().skip(above.len().min(first.len() - 1)).map(indent).min()?;
    let candidate = above.iter().position(|row| {
        row.cells.len() > names + 1 || row.has_corner() && row.cells.len() == width
    })?;
    // A title may have several cells, and "next state" may stand over the letters.
    let is_target =
        |name: &str| first.iter().any(|row| row.filled().skip(1).any(|text| text == name));
    let has_states_across = above[candidate].filled().skip(1).any(cell::is_marked_name);
    // A state or a letter may be called like a corner.
    let is_name = |row: &Row| {
        above[candidate].rivals(row)
            && (has_states_across || row.filled().next().is_some_and(is_target))
    };
    let is_header = |row: &Row| {
        row.has_corner() && !is_name(row)
            || row.cell(names).is_empty()
                && row.cell(names + 1).len() + row.cell(names + 2).len() > 0
                && !has_marks_column(first, names)
    };
    Some(above.iter().rposition(is_header).filter(|&later| later > candidate).unwrap_or(candidate))
}

/// Whether a column holds marks and no names.
fn has_marks_column(rows: &[Row], column: usize) -> bool {
    let is_bare_mark = |row: &Row| {
        Marked::of(row.cell(column)).has_mark() && Marked::of(row.cell(column)).name.is_empty()
    };
    rows.iter().any(is_bare_mark)
}

pub(crate) fn parse(text: &str) -> Result<Grid<'_>, Fault> {
    let style = style(text);
    let mut rows = rows(text, style);
    let position = header(&rows, style).filter(|&position| position + 1 < rows.len());
    let position = position.ok_or_else(|| {
        Fault::at(text.trim_start(), "expected a row of letters, and a row for each state below it")
    })?;
    let body = rows.split_off(position + 1);
    let mut header = rows.swap_remove(position);
    if style == Style::Spaces {
        let width = body.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        if header.cells.len() + 1 == width && !header.has_corner() {
            header.cells.insert(0, "".into());
        }
        if let Some(row) = body.iter().find(|row| row.cells.len() != header.cells.len()) {
            return Err(row.spot.fault(format!(
                "expected {} cells, found {}; write - where there is no transition",
                header.cells.len(),
                row.cells.len()
            )));
        }
    }
    Ok(Grid { style, titles: rows, header, rows: body })
}

/// The first rows of a text, if they could be a table's.
pub(crate) fn first_rows(text: &str) -> Option<Grid<'_>> {
    const MOST_BYTES: usize = 1 << 22;
    let len: usize = text.split_inclusive('\n').take(FIRST_LINES).map(str::len).sum();
    let start = (0..=len.min(MOST_BYTES)).rev().find_map(|end| text.get(..end))?;
    let style = style(start);
    let mut rows = rows(start, style);
    let position = header(&rows, style).filter(|&position| position + 1 < rows.len())?;
    let body = rows.split_off(position + 1);
    Some(Grid { style, header: rows.swap_remove(position), titles: rows, rows: body })
}
