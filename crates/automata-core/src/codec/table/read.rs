//! From a grid of cells to an automaton.

use std::borrow::Cow;

use super::cell::{self, Heading, Marked};
use super::grid::{Grid, Row};
use crate::Kind;
use crate::codec::{Labels, ReadOptions, guess};
use crate::document::{
    CharSet, Draft, EPSILON, Fault, Names, Notes, Spot, StateNames, parse_class, quoted,
};

/// The column of the states' names. Those before it may be empty, or hold the marks.
pub(crate) fn names_column(grid: &Grid<'_>) -> usize {
    let first_name =
        |row: &Row<'_>| row.cells.iter().position(|text| !Marked::of(text).name.is_empty());
    grid.rows.iter().filter_map(first_name).min().unwrap_or(0)
}

/// A table with letters across and states down.
pub(crate) fn read(
    grid: &Grid<'_>,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Draft, Fault> {
    let first = names_column(grid);
    let mut states = States::new(&grid.rows, first)?;
    let columns = Columns::new(grid, first, &states)?;
    let has_named_outputs =
        columns.output.is_none() && states.take_outputs(&grid.rows, &columns.letters);
    let kind = if columns.output.is_some() || has_named_outputs {
        Kind::Moore
    } else if grid.rows.iter().any(|row| has_slash_in(row, &columns, &states)) {
        Kind::Mealy
    } else {
        // A Mealy machine with no transitions has nothing to show it.
        options.kind.filter(|&kind| kind == Kind::Mealy).unwrap_or(Kind::Acceptor)
    };
    let mut draft = Draft::new(kind);
    draft.hints.set(grid.style);
    let output_heading = columns.output.map(|column| grid.header.cell(column).replace('_', " "));
    if output_heading.as_deref() == Some(cell::LEXER_HEADING) {
        draft.conventions.sample = Some(CharSet::printable_ascii());
    }
    let mut letters = Vec::new();
    for &column in &columns.letters {
        letters.push(letter(grid.header.cell(column), &mut draft, options, notes));
    }
    for (state, row) in (0..).zip(&grid.rows) {
        add_marks(&mut draft, state, row, &columns, &states)?;
        for (&column, &letter) in columns.letters.iter().zip(&letters) {
            add_cell(&mut draft, [state, letter], row.cell(column), row.spot, &states)?;
        }
    }
    draft.state_count = states.names.len();
    draft.states = StateNames::Text(states.names);
    Ok(draft)
}

/// Makes a row's state initial or final, or gives it its output.
#[inline]
fn add_marks(
    draft: &mut Draft,
    state: u32,
    row: &Row<'_>,
    columns: &Columns,
    states: &States<'_>,
) -> Result<(), Fault> {
    let marked = states.marked[state as usize];
    let is_set = |column: Option<usize>| {
        column.is_some_and(|column| cell::flag(row.cell(column)) == Some(true))
    };
    for (is_marked, column) in
        [(marked.is_initial, columns.initial), (marked.is_final, columns.is_final)]
    {
        let denial = column.map(|column| row.cell(column)).filter(|text| !cell::is_nothing(text));
        if let Some(denial) = denial.filter(|_| is_marked && !is_set(column)) {
            let cause = format!(
                "this row's mark contradicts its cell {}; the start is marked with →, and a final \
                 state with *",
                quoted(denial)
            );
            return Err(row.spot.fault(cause).ambiguous());
        }
    }
    if marked.is_initial || is_set(columns.initial) {
        draft.initial.push(state);
    }
    let is_final = marked.is_final || is_set(columns.is_final);
    match draft.kind {
        Kind::Acceptor if is_final => draft.set_output(state, ""),
        kind if is_final => {
            let cause =
                format!("this state is final, but the table has a {kind} machine's outputs");
            return Err(row.spot.fault(cause));
        }
        Kind::Moore => {
            let output = match columns.output {
                Some(column) => row.cell(column),
                None => states.outputs[state as usize],
            };
            draft.set_output(state, &cell::unescape(output));
        }
        _ => {}
    }
    Ok(())
}

/// Adds the transitions of a state on a letter.
#[inline]
fn add_cell(
    draft: &mut Draft,
    [state, letter]: [u32; 2],
    text: &str,
    spot: Spot,
    states: &States<'_>,
) -> Result<(), Fault> {
    let mut targets = text;
    let mut output = 0;
    if draft.kind == Kind::Mealy && !cell::is_nothing(text) {
        let Some((before, after)) = cell::split_output(text) else {
            return Err(spot.fault(format!("expected target/output, found {}", quoted(text))));
        };
        targets = before;
        output = draft.output(&cell::unescape(after));
    }
    if let Some(target) = states.numbers.get(targets)
        && cell::is_simple(targets)
    {
        draft.add_arc((state, letter, target), output, spot);
        return Ok(());
    }
    let no_row = |name| spot.fault(format!("the target {} has no row", quoted(name)));
    for target in states.targets(targets).map_err(no_row)? {
        draft.add_arc((state, letter, target), output, spot);
    }
    Ok(())
}

pub(crate) fn note_no_finals(draft: &Draft, notes: &mut Notes) {
    if draft.kind == Kind::Acceptor && draft.state_outputs.is_empty() {
        notes.remark(
            "no row is marked as final, by * or in a column headed final, so the language is empty",
        );
    }
}

fn has_slash_in(row: &Row, columns: &Columns, states: &States<'_>) -> bool {
    columns.letters.iter().map(|&column| row.cell(column)).any(|text| {
        text.as_bytes().contains(&b'/')
            && cell::split_output(text).is_some()
            && states.find(text).is_none()
    })
}

pub(crate) fn letter(
    heading: &str,
    draft: &mut Draft,
    options: &ReadOptions,
    notes: &mut Notes,
) -> u32 {
    let name = cell::unescape(heading);
    if guess::labels::is_epsilon(heading)
        && options.labels != Labels::Whole
        && !options.is_epsilon(&name)
    {
        if heading != "ε" {
            notes.push(guess::labels::epsilon_note(heading));
        }
        return EPSILON;
    }
    let takes_sets = draft.kind == Kind::Acceptor || draft.conventions.sample.is_some();
    let may_be_class = takes_sets && options.labels != Labels::Whole;
    let class = if may_be_class { parse_class(heading) } else { None };
    if let Some(Ok(set)) = class {
        return draft.set_letter(set);
    }
    if class.is_some()
        || cell::split(heading, |c| c == ',').len() > 1
        || !heading.contains('\\') && guess::labels::ranges(heading, false).is_some()
    {
        notes.guess(format!(
            "the heading {} was read as one letter; give each letter a column",
            quoted(heading)
        ));
    }
    if options.is_epsilon(&name) { EPSILON } else { draft.letter(&name) }
}

struct States<'a> {
    marked: Vec<Marked<'a>>,
    names: Vec<String>,
    /// By [`key`].
    numbers: Names<'a>,
    /// If rows are named `state/output`.
    outputs: Vec<&'a str>,
}

/// A name, in which spaces after commas do not count.
fn key(text: &str) -> Cow<'_, str> {
    if cell::is_simple(text) {
        text.into()
    } else {
        cell::unescape(&text.replace(", ", ",")).into()
    }
}

impl<'a> States<'a> {
    fn new(rows: &'a [Row], column: usize) -> Result<Self, Fault> {
        let mut this = Self {
            marked: Vec::new(),
            names: Vec::new(),
            numbers: Names::default(),
            outputs: Vec::new(),
        };
        for (state, row) in (0..).zip(rows) {
            let join = |all: Marked<'a>, next: Marked<'a>| Marked {
                name: next.name,
                is_initial: all.is_initial | next.is_initial,
                is_final: all.is_final | next.is_final,
            };
            let marked = (0..=column)
                .map(|column| Marked::of(row.cell(column)))
                .fold(Marked::default(), join);
            if marked.name.is_empty() {
                return Err(row.spot.fault("this row names no state"));
            }
            if this.numbers.number(key(marked.name)) != state {
                return Err(row
                    .spot
                    .fault(format!("the state {} has a row already", quoted(marked.name))));
            }
            this.names.push(if cell::is_simple(marked.name) {
                marked.name.to_owned()
            } else {
                cell::unescape(marked.name)
            });
            this.marked.push(marked);
        }
        Ok(this)
    }

    /// Splits the rows' names if all are `state/output`, and the targets are bare states.
    fn take_outputs(&mut self, rows: &[Row], letters: &[usize]) -> bool {
        let Some(parts) = self
            .marked
            .iter()
            .map(|marked| cell::split_output(marked.name))
            .collect::<Option<Vec<_>>>()
        else {
            return false;
        };
        let mut numbers = Names::default();
        for part in parts.iter() {
            numbers.number(key(part.0));
        }
        if numbers.len() < parts.len()
            || rows.iter().any(|row| letters.iter().any(|&column| row.cell(column).contains('/')))
        {
            return false;
        }
        (self.names, self.outputs) =
            parts.into_iter().map(|(name, output)| (cell::unescape(name), output)).unzip();
        self.numbers = numbers;
        true
    }

    fn find(&self, text: &str) -> Option<u32> {
        let state =
            self.numbers.get(&key(text)).or_else(|| self.numbers.get(&key(Marked::of(text).name)));
        // A row named `\-` is not what a plain `-` means.
        state.filter(|&state| !cell::is_nothing(text) || self.marked[state as usize].name == text)
    }

    /// The states in a cell, or a name that is none.
    fn targets<'t>(&self, text: &'t str) -> Result<Vec<u32>, &'t str> {
        match self.find(text) {
            Some(state) => Ok(vec![state]),
            None if cell::is_nothing(text) => Ok(Vec::new()),
            None => cell::members(text)
                .into_iter()
                .map(|member| self.find(member).ok_or(member))
                .collect(),
        }
    }
}

#[derive(Default)]
struct Columns {
    letters: Vec<usize>,
    initial: Option<usize>,
    is_final: Option<usize>,
    output: Option<usize>,
}

impl Columns {
    /// What the columns after `names` hold.
    fn new(grid: &Grid, names: usize, states: &States<'_>) -> Result<Self, Fault> {
        let mut this = Self::default();
        let mut seen = foldhash::HashSet::default();
        let width = grid.header.cells.len();
        refuse_unheaded_cells(grid, names)?;
        for column in (names + 1..width).filter(|&column| !grid.header.cell(column).is_empty()) {
            let heading = grid.header.cell(column);
            let cells = || grid.rows.iter().map(|row| row.cell(column));
            if !seen.insert(heading) {
                return Err(grid
                    .header
                    .spot
                    .fault(format!("two columns are headed {}", quoted(heading))));
            }
            if cell::heading(heading).is_none() {
                this.letters.push(column);
                continue;
            }
            // A cell may repeat its column's heading for a yes, but no other heading.
            let is_own =
                |text| cell::heading(text).is_none_or(|own| Some(own) == cell::heading(heading));
            let has_flags = cells().all(|text| cell::flag(text).is_some() && is_own(text));
            let has_targets = cells().all(|text| {
                states.targets(cell::split_output(text).map_or(text, |parts| parts.0)).is_ok()
            });
            let has_marks = |mark: fn(&Marked<'_>) -> bool| states.marked.iter().any(mark);
            // A letter may be called "start" or "out". The marks, and what the cells hold, tell.
            let place = match cell::heading(heading) {
                Some(Heading::Initial)
                    if has_flags && !(has_targets && has_marks(|marked| marked.is_initial)) =>
                {
                    &mut this.initial
                }
                Some(Heading::Final)
                    if has_flags && !(has_targets && has_marks(|marked| marked.is_final)) =>
                {
                    &mut this.is_final
                }
                Some(Heading::Output)
                    if !has_targets
                        || heading.len() > "out".len() && !has_marks(|marked| marked.is_final) =>
                {
                    &mut this.output
                }
                _ => {
                    this.letters.push(column);
                    continue;
                }
            };
            if place.replace(column).is_some() {
                return Err(grid
                    .header
                    .spot
                    .fault(format!("the column {} repeats an earlier one", quoted(heading))));
            }
        }
        Ok(this)
    }
}

fn refuse_unheaded_cells(grid: &Grid<'_>, names: usize) -> Result<(), Fault> {
    for row in &grid.rows {
        let is_unheaded =
            |&column: &usize| grid.header.cell(column).is_empty() && !row.cell(column).is_empty();
        if let Some(column) = (names + 1..row.cells.len()).find(is_unheaded) {
            let cause =
                format!("the cell {} is in a column with no heading", quoted(row.cell(column)));
            return Err(row.spot.fault(cause));
        }
    }
    Ok(())
}
