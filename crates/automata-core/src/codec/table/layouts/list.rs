//! A table with one transition a row.

use foldhash::{HashMap, HashSet};

use crate::Kind;
use crate::codec::guess::columns::{self, Column};
use crate::codec::guess::roles::{self, Evidence};
use crate::codec::table::cell::{self, Heading, Marked};
use crate::codec::table::grid::{Grid, Row};
use crate::codec::table::read;
use crate::codec::{ReadOptions, Role};
use crate::document::{Draft, EPSILON, Fault, Names, Notes, Setting, quoted};

/// A wider table has letters across.
const MOST_COLUMNS: usize = 16;

/// A transition has a source, a letter and a target.
pub(super) const PARTS: usize = 3;

/// Whether the headings say so.
pub(super) fn has_headings(header: &Row<'_>) -> bool {
    let has = |role| header.filled().any(|name| roles::of_column(name) == Some(role));
    let names_states = header.filled().any(cell::is_marked_name);
    has(Role::Target) && has(Role::Source) && header.cells.len() > 2 && !names_states
}

/// Whether the headings of a list may be letters: each state has one row, and no column that is
/// headed "letter" holds anything but states.
pub(super) fn has_doubtful_headings(grid: &Grid<'_>) -> bool {
    let holds_letters = |column: usize| {
        roles::of_column(grid.header.cell(column)) == Some(Role::Letter)
            && !holds_targets(grid, column)
    };
    has_headings(&grid.header)
        && !may_be_list(grid)
        && !(0..grid.header.cells.len()).any(holds_letters)
}

/// Whether some cells of a column name a row, and all others are blank.
pub(super) fn holds_targets(grid: &Grid<'_>, column: usize) -> bool {
    let first = read::names_column(grid);
    let states: HashSet<&str> =
        grid.rows.iter().map(|row| Marked::of(row.cell(first)).name).collect();
    let cells =
        || grid.rows.iter().map(|row| row.cell(column)).filter(|text| !cell::is_nothing(text));
    column > first && cells().next().is_some() && cells().all(|text| states.contains(text))
}

/// The grid as a list, if an option names its column of sources or of targets.
pub(super) fn asked_for<'a>(grid: &Grid<'a>, options: &ReadOptions) -> Option<Grid<'a>> {
    let is_end = |name: &str| matches!(options.role(name), Some(Role::Source | Role::Target));
    let is_numbered = (1..=grid.header.cells.len()).any(|column| is_end(&column.to_string()));
    let numbered = if is_numbered { with_headings(grid) } else { None };
    numbered.or_else(|| grid.header.filled().any(is_end).then(|| grid.clone()))
}

fn distinct_firsts(grid: &Grid<'_>) -> usize {
    grid.rows.iter().map(|row| Marked::of(row.cell(0)).name).collect::<HashSet<_>>().len()
}

/// Whether the first column names some state in most of its rows again.
pub(super) fn repeats_states(grid: &Grid<'_>) -> bool {
    3 * distinct_firsts(grid) < 2 * grid.rows.len()
}

/// Not if each state has one row, as in a table with a misspelt target.
pub(super) fn may_be_list(grid: &Grid<'_>) -> bool {
    distinct_firsts(grid) < grid.rows.len()
}

/// The cells of the three columns, if there are three under words, of which the first is no corner.
fn three_columns<'g>(grid: &'g Grid<'_>) -> Option<[Vec<&'g str>; 3]> {
    let headings: Vec<&str> = grid.header.filled().collect();
    let is_word = |heading: &&str| {
        heading.chars().count() > 1
            && cell::heading(heading).is_none()
            && !Marked::of(heading).has_mark()
    };
    let first = grid.header.cells.len().checked_sub(3)?;
    if grid.header.has_corner()
        || headings.len() != 3
        || !headings.iter().all(is_word)
        || with_headings(grid).is_some()
    {
        return None;
    }
    Some(
        [first, first + 1, first + 2]
            .map(|column| grid.rows.iter().map(|row| row.cell(column)).collect()),
    )
}

/// Whether the middle one of three columns has single words that name no state, and the last has states.
pub(super) fn has_letters_between(grid: &Grid<'_>) -> bool {
    let Some([sources, letters, targets]) = three_columns(grid) else { return false };
    let states: HashSet<&str> = sources.iter().map(|text| Marked::of(text).name).collect();
    let is_letter = |text: &&str| !text.is_empty() && !text.contains(' ') && !states.contains(text);
    let is_flags = letters.iter().all(|text| text.len() > 1 && cell::flag(text).is_some())
        && letters.iter().collect::<HashSet<_>>().len() <= 2;
    let is_blank = letters.iter().all(|text| cell::is_nothing(text));
    letters.iter().all(is_letter)
        && !is_flags
        && !is_blank
        && targets.iter().any(|text| states.contains(text))
}

/// Whether a row for each state could as well be one transition from each, in three columns.
pub(super) fn could_be_short_list(grid: &Grid<'_>) -> bool {
    /// An alphabet is small, so a column of letters repeats itself.
    const FEW_LETTERS: usize = 3;
    let Some([sources, second, third]) = three_columns(grid) else { return false };
    let states: HashSet<&str> = sources.iter().map(|text| Marked::of(text).name).collect();
    let may_be_letters = |cells: &[&str]| {
        let distinct: HashSet<&str> = cells.iter().copied().collect();
        let are_words = distinct.iter().all(|text| !text.is_empty() && !text.contains(' '));
        let are_signs = distinct.iter().all(|text| text.chars().count() == 1);
        let are_others =
            distinct.iter().any(|text| !states.contains(text) && !cell::is_nothing(text));
        are_words
            && (are_others && cells.iter().any(|text| cell::flag(text).is_none())
                || distinct.len() < FEW_LETTERS + usize::from(are_signs))
    };
    // A list has no row for a missing transition.
    let may_be_targets = |cells: &[&str]| !cells.iter().any(|text| cell::is_nothing(text));
    may_be_letters(&second) && may_be_targets(&third)
        || may_be_letters(&third)
            && may_be_targets(&second)
            && third.iter().any(|text| cell::flag(text).is_none())
}

/// Gives the grid numbers for headings, if its first row is a transition like the others.
pub(super) fn with_headings<'a>(grid: &Grid<'a>) -> Option<Grid<'a>> {
    let known: HashSet<&str> = grid.rows.iter().flat_map(Row::filled).flat_map(names).collect();
    if !grid.header.filled().flat_map(names).any(|name| known.contains(name)) {
        return None;
    }
    let cells = (1..=grid.header.cells.len()).map(|column| column.to_string().into()).collect();
    let rows = [&grid.header].into_iter().chain(&grid.rows).cloned().collect();
    Some(Grid { header: Row { cells, ..grid.header }, rows, titles: grid.titles.clone(), ..*grid })
}

fn names(text: &str) -> Vec<&str> {
    let name = Marked::of(text).name;
    if cell::is_nothing(name) { Vec::new() } else { cell::members(name) }
}

/// Which column holds what.
struct Parts {
    source: usize,
    letter: usize,
    target: usize,
    output: Option<usize>,
    flags: Vec<FlagColumn>,
}

/// A column of yes and no.
struct FlagColumn {
    column: usize,
    role: Role,
    /// It is about the source, unless its heading says otherwise.
    is_about_target: bool,
}

pub(super) fn read(
    grid: &Grid<'_>,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Draft, Fault> {
    let parts = find_parts(grid, options, notes)?;
    let kind = if parts.output.is_some() { Kind::Mealy } else { Kind::Acceptor };
    let mut reader = Reader {
        grid,
        options,
        draft: Draft::new(kind),
        states: Names::default(),
        letters: HashMap::default(),
        said: HashMap::default(),
        finals: Vec::new(),
    };
    for row in &grid.rows {
        reader.add(row, &parts, notes)?;
    }
    notes.guess("each row was read as one transition");
    reader.finish()
}

fn find_parts(grid: &Grid<'_>, options: &ReadOptions, notes: &mut Notes) -> Result<Parts, Fault> {
    let width =
        grid.rows.iter().chain([&grid.header]).map(|row| row.cells.len()).max().unwrap_or(0);
    if width > MOST_COLUMNS {
        let cause = format!("a list of transitions is past the limit of {MOST_COLUMNS} columns");
        return Err(grid.header.spot.fault(cause).limit());
    }
    let filled: Vec<usize> = (0..width)
        .filter(|&index| grid.rows.iter().any(|row| !row.cell(index).is_empty()))
        .collect();
    let mut columns: Vec<Column<'_>> =
        filled.iter().map(|&index| column(grid, index, options)).collect();
    let find = |role| columns.iter().position(|column| column.role == Some(role));

    let mut flags = Vec::new();
    for role in [Role::Initial, Role::Final] {
        let Some(index) = find(role) else { continue };
        let heading = columns[index].name;
        let is_about_target =
            roles::of_column(heading) == Some(Role::Target) && roles::words(heading).len() > 1;
        let about = if is_about_target { "target" } else { "source" };
        notes.guess(format!(
            "the column {} was taken to be about each row's {about}",
            quoted(heading)
        ));
        flags.push(FlagColumn { column: filled[index], role, is_about_target });
    }
    let output = find(Role::Output);
    if let Some(index) = output {
        columns[index].role = Some(Role::Ignored);
    }
    let chosen = columns::choose(&columns, &[], &evidence(grid), notes)
        .map_err(|fault| fault.placed(grid.header.spot))?;
    let [source, letter, target] =
        [chosen.source, chosen.letter, chosen.target].map(|index| filled[index.unwrap_or(0)]);
    Ok(Parts { source, letter, target, output: output.map(|index| filled[index]), flags })
}

/// A column, with the role that an option or its heading gives it.
fn column<'g>(grid: &'g Grid<'_>, index: usize, options: &ReadOptions) -> Column<'g> {
    let name = grid.header.cell(index);
    let cells = || grid.rows.iter().map(move |row| row.cell(index));
    let suggested = match roles::of_field(name) {
        Some(role @ (Role::Initial | Role::Final))
            if cells().all(|text| cell::flag(text).is_some()) && !is_end(grid, name) =>
        {
            Some(role)
        }
        _ if cell::heading(name) == Some(Heading::Output) => Some(Role::Output),
        _ => roles::of_column(name),
    };
    let is_given_to_another =
        |role: &Role| grid.header.filled().any(|other| options.role(other) == Some(*role));
    let role = options.role(name).or(suggested.filter(|role| !is_given_to_another(role)));
    Column { name, role, cells: cells().map(names).collect() }
}

/// Whether a heading such as `start` or `end` is the only one for the sources or the targets.
fn is_end(grid: &Grid<'_>, name: &str) -> bool {
    let role = roles::of_column(name);
    role.is_some()
        && grid.header.filled().filter(|other| roles::of_column(other) == role).count() == 1
        && grid.header.cells.len() < 4
}

/// The states that marks show to be states.
fn evidence<'g>(grid: &'g Grid<'_>) -> Evidence<'g> {
    let mut evidence = Evidence::default();
    for marked in grid.rows.iter().flat_map(Row::filled).map(Marked::of) {
        if marked.has_mark() && !marked.name.is_empty() {
            evidence.states.insert(marked.name);
            if marked.is_initial {
                evidence.initial.push(marked.name);
            }
        }
    }
    evidence
}

struct Reader<'g> {
    grid: &'g Grid<'g>,
    options: &'g ReadOptions,
    draft: Draft,
    states: Names<'g>,
    letters: HashMap<&'g str, u32>,
    /// What each column of flags has said of each state.
    said: HashMap<(usize, u32), bool>,
    finals: Vec<u32>,
}

impl<'g> Reader<'g> {
    fn add(&mut self, row: &'g Row<'_>, parts: &Parts, notes: &mut Notes) -> Result<(), Fault> {
        if Marked::of(row.cell(parts.source)).name.is_empty() {
            return Err(row.spot.fault("this row names no state"));
        }
        let source = self.state(row.cell(parts.source));
        let targets = self.targets(row.cell(parts.target));
        for flags in &parts.flags {
            let states = if flags.is_about_target { &targets[..] } else { &[source] };
            self.follow_flag(row, flags, states)?;
        }
        if targets.is_empty() {
            return Ok(());
        }
        let letter = self.letter(row, parts.letter, notes)?;
        let output =
            parts.output.map_or(0, |column| self.draft.output(&cell::unescape(row.cell(column))));
        for target in targets {
            self.draft.add_arc((source, letter, target), output, row.spot);
        }
        Ok(())
    }

    fn state(&mut self, text: &str) -> u32 {
        let marked = Marked::of(text);
        let state = self.states.number(cell::unescape(marked.name).into());
        if marked.is_initial {
            self.draft.initial.push(state);
        }
        if marked.is_final {
            self.finals.push(state);
        }
        state
    }

    fn targets(&mut self, text: &str) -> Vec<u32> {
        let is_set = text.starts_with('{') || text.contains(',') || cell::is_nothing(text);
        let texts = if is_set { names(text) } else { vec![text] };
        texts.into_iter().map(|text| self.state(text)).collect()
    }

    fn follow_flag(
        &mut self,
        row: &Row<'_>,
        flags: &FlagColumn,
        states: &[u32],
    ) -> Result<(), Fault> {
        let text = row.cell(flags.column);
        if text.is_empty() {
            return Ok(());
        }
        let Some(is_set) = cell::flag(text) else { return Ok(()) };
        for &state in states {
            if self.said.insert((flags.column, state), is_set) == Some(!is_set) {
                let cause = format!(
                    "the column {} says both yes and no of this row's source; if it is about the \
                     target, head it so, as in \"to is final\"",
                    quoted(self.grid.header.cell(flags.column))
                );
                return Err(row.spot.fault(cause).ambiguous());
            }
            match flags.role {
                Role::Initial if is_set => self.draft.initial.push(state),
                Role::Final if is_set => self.finals.push(state),
                _ => {}
            }
        }
        Ok(())
    }

    fn letter(&mut self, row: &'g Row<'_>, column: usize, notes: &mut Notes) -> Result<u32, Fault> {
        match row.cell(column) {
            "" if self.options.is_epsilon("") => Ok(EPSILON),
            "" => {
                let fault = row.spot.fault("this transition has no letter");
                Err(fault.offering(
                    Setting::Epsilon.with_text(""),
                    "makes such ones read the empty word",
                ))
            }
            name => Ok(*self
                .letters
                .entry(name)
                .or_insert_with(|| read::letter(name, &mut self.draft, self.options, notes))),
        }
    }

    fn finish(mut self) -> Result<Draft, Fault> {
        if self.draft.kind != Kind::Acceptor && !self.finals.is_empty() {
            return Err(self
                .grid
                .header
                .spot
                .fault("some states are final, but the table has a mealy machine's outputs"));
        }
        for state in self.finals {
            self.draft.set_output(state, "");
        }
        self.draft.name_states(self.states);
        self.draft.hints.set(self.grid.style);
        Ok(self.draft)
    }
}
