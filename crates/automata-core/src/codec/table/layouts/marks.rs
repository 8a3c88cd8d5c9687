//! A table with marks of its own, or with columns that hold no targets: turning it into the plain form.

use foldhash::HashSet;

use super::{Marks, annotations, list, signs};
use crate::Kind;
use crate::codec::guess::roles::{self, Marking};
use crate::codec::table::cell::{self, Heading, Marked};
use crate::codec::table::grid::Grid;
use crate::codec::table::read;
use crate::codec::{ReadOptions, Role};
use crate::document::{Draft, Fault, Notes, quoted};

/// The rows whose names a remark is compared with.
const COMPARED_NAMES: usize = 64;
/// A few signs are marks. More are no layout, and would each cost a pass over the rows.
const MOST_SIGNS: usize = 16;

/// A sign, or a column of yes and no, and the rows that it is set on.
struct Flag {
    name: String,
    is_sign: bool,
    is_set: Vec<bool>,
    role: Option<Role>,
}

/// The columns after the names, apart from those whose headings the plain form knows.
struct Columns {
    letters: Vec<usize>,
    others: Vec<usize>,
}

/// With our own marks, and without the columns that name no state.
pub(super) fn mended<'a>(
    mut grid: Grid<'a>,
    options: &ReadOptions,
    outside: &Marks<'_>,
    notes: &mut Notes,
) -> Result<Grid<'a>, Fault> {
    let first = read::names_column(&grid);
    annotations::resolve(&mut grid, first, notes);
    let names: Vec<String> =
        grid.rows.iter().map(|row| Marked::of(row.cell(first)).name.to_owned()).collect();
    let columns = sort_columns(&grid, first, &names);
    let mut flags = sign_flags(&grid, &names, &columns)?;
    let remarks = add_column_flags(&grid, &columns.others, &mut flags);

    let taken = taken_roles(&grid, first, &columns, outside);
    assign_roles(&mut flags, &taken, options, notes)
        .map_err(|fault| fault.placed(grid.header.spot))?;
    if columns.letters.is_empty() || flags.iter().any(|flag| flag.is_sign && flag.role.is_none()) {
        return Err(Fault::whole("the marks fit no reading"));
    }
    let has_finals =
        taken.contains(&Role::Final) || flags.iter().any(|flag| flag.role == Some(Role::Final));
    for &column in &remarks {
        check_remarks(&grid, column, &names, has_finals)?;
        notes.push(roles::passed_over_note(grid.header.cell(column), false));
    }
    for flag in flags.iter().filter(|flag| flag.role.is_none()) {
        if may_hide_letter(&grid) {
            let doubt = format!(
                "the column of outputs or of final marks could hold a letter's targets, and {} may mark the \
                 final states; mark them with *, or delete that column",
                quoted(&flag.name)
            );
            return Err(grid.header.spot.fault(doubt).ambiguous());
        }
        notes.push(roles::passed_over_note(&flag.name, false));
    }

    write_marks(&mut grid, first, &flags);
    for column in columns.others {
        empty_column(&mut grid, column);
    }
    Ok(grid)
}

/// Whether no state has a star, and a column of targets or of dashes is headed as outputs or final states are.
fn may_hide_letter(grid: &Grid<'_>) -> bool {
    let has_stars =
        grid.rows.iter().flat_map(|row| row.filled()).any(|text| Marked::of(text).is_final);
    let has_targets = |heading| column_of_targets(grid, heading).is_some();
    let has_no_outputs = |column: usize| {
        cell::heading(grid.header.cell(column)) == Some(Heading::Output)
            && cells(grid, column).all(cell::is_nothing)
    };
    let may_be_letter = [Heading::Output, Heading::Final].into_iter().any(has_targets)
        || (0..grid.header.cells.len()).any(has_no_outputs);
    !has_stars && may_be_letter
}

/// A column that holds only targets, although it is headed as no letter's is.
pub(super) fn column_of_targets(grid: &Grid<'_>, heading: Heading) -> Option<usize> {
    let is_headed = |&column: &usize| cell::heading(grid.header.cell(column)) == Some(heading);
    let mut columns = (0..grid.header.cells.len()).filter(is_headed);
    columns.find(|&column| list::holds_targets(grid, column))
}

fn cells<'g>(grid: &'g Grid<'_>, column: usize) -> impl Iterator<Item = &'g str> {
    grid.rows.iter().map(move |row| row.cell(column))
}

/// A column is a letter's if some cell of it names only states, or none names anything.
fn sort_columns(grid: &Grid<'_>, first: usize, names: &[String]) -> Columns {
    let known: HashSet<&str> = names.iter().flat_map(|name| [name, signs::stem(name)]).collect();
    let names_states = |text: &str| {
        let targets = signs::targets(text);
        known.contains(text)
            || !targets.is_empty() && targets.iter().all(|name| known.contains(name))
    };
    let mut columns = Columns { letters: Vec::new(), others: Vec::new() };
    for column in first + 1..grid.header.cells.len() {
        let heading = grid.header.cell(column);
        if heading.is_empty() || cell::heading(heading).is_some() {
            continue;
        }
        if cells(grid, column).any(names_states) || cells(grid, column).all(cell::is_nothing) {
            columns.letters.push(column);
        } else {
            columns.others.push(column);
        }
    }
    columns
}

fn sign_flags(grid: &Grid<'_>, names: &[String], columns: &Columns) -> Result<Vec<Flag>, Fault> {
    let targets =
        columns.letters.iter().flat_map(|&column| cells(grid, column)).flat_map(signs::targets);
    let mentioned: HashSet<&str> = targets.collect();
    let marks = signs::marks(names, &mentioned, !columns.others.is_empty());
    if marks.len() > MOST_SIGNS {
        return Err(Fault::whole("the marks fit no reading"));
    }
    let flag = |mark: char| Flag {
        name: mark.to_string(),
        is_sign: true,
        is_set: names.iter().map(|name| signs::of(name, &mentioned).contains(&mark)).collect(),
        role: None,
    };
    Ok(marks.into_iter().map(flag).collect())
}

/// Adds the columns of yes and no, and returns the others.
fn add_column_flags(grid: &Grid<'_>, columns: &[usize], flags: &mut Vec<Flag>) -> Vec<usize> {
    let mut remarks = Vec::new();
    for &column in columns {
        match cells(grid, column).map(cell::flag).collect() {
            Some(is_set) => flags.push(Flag {
                name: grid.header.cell(column).to_owned(),
                is_sign: false,
                is_set,
                role: None,
            }),
            None => remarks.push(column),
        }
    }
    remarks
}

/// The roles that something in the plain form has already. Outputs leave no room for final states.
fn taken_roles(grid: &Grid<'_>, first: usize, columns: &Columns, outside: &Marks<'_>) -> Vec<Role> {
    let has_column =
        |heading: Heading| grid.header.filled().any(|text| cell::heading(text) == Some(heading));
    let marks =
        || grid.rows.iter().flat_map(|row| (0..=first).map(|column| Marked::of(row.cell(column))));
    let has_slash = |&column: &usize| cells(grid, column).any(|text| text.contains('/'));
    let has_outputs = has_column(Heading::Output) || columns.letters.iter().any(has_slash);
    let mut taken = Vec::new();
    if has_outputs
        || has_column(Heading::Final)
        || marks().any(|marked| marked.is_final)
        || outside.finals.is_some()
    {
        taken.push(Role::Final);
    }
    if has_column(Heading::Initial)
        || marks().any(|marked| marked.is_initial)
        || outside.initial.is_some()
    {
        taken.push(Role::Initial);
    }
    taken
}

/// By what a flag usually means or is called, and then by how many rows it is set on.
fn assign_roles(
    flags: &mut [Flag],
    taken: &[Role],
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<(), Fault> {
    // Cohen's textbook marks the start with a minus, and final states with a plus.
    let has_both = ["+", "-"].iter().all(|sign| flags.iter().any(|flag| flag.name == *sign));
    let mut markings = Vec::new();
    for flag in &*flags {
        let role = match flag.name.as_str() {
            "*" => Some(Role::Final),
            ">" => Some(Role::Initial),
            "+" if has_both => Some(Role::Final),
            "-" if has_both => Some(Role::Initial),
            name => options
                .role(name)
                .or(roles::of_field(name))
                .filter(|role| [Role::Initial, Role::Final].contains(role)),
        };
        if let Some(role) = role
            && options.role(&flag.name).is_none()
        {
            notes.push(roles::guess_note(&flag.name, role));
        }
        let count = flag.is_set.iter().filter(|&&is_set| is_set).count();
        markings.push(Marking { name: &flag.name, role, count, is_single: false });
    }
    roles::mark(&mut markings, taken, notes)?;
    let assigned: Vec<Option<Role>> = markings.iter().map(|marking| marking.role).collect();
    for (flag, role) in flags.iter_mut().zip(assigned) {
        flag.role = role;
    }
    Ok(())
}

/// A column can be passed over only if it is neither outputs nor misspelt targets.
fn check_remarks(
    grid: &Grid<'_>,
    column: usize,
    names: &[String],
    has_finals: bool,
) -> Result<(), Fault> {
    let heading = grid.header.cell(column);
    if !has_finals {
        let doubt = format!("the column {} could hold outputs or remarks", quoted(heading));
        let fault = grid.header.spot.fault(doubt);
        let fault = fault.offering(roles::option(heading, Role::Output), "reads it as outputs");
        return Err(fault.offering(roles::option(heading, Role::Ignored), "leaves it out"));
    }
    let are_alike = |x: &str, y: &str| {
        let [first, second] =
            [x, y].map(|name| name.trim_end_matches(|c: char| c.is_ascii_digit()));
        first == second || x.chars().count() == 1 && y.chars().count() == 1
    };
    let looks_like_state = |text: &str| {
        names.iter().take(COMPARED_NAMES).any(|name| are_alike(signs::stem(name), text))
    };
    let heads_letter = heading.chars().count() == 1 && heading.starts_with(char::is_alphanumeric);
    if heads_letter
        || cells(grid, column).filter(|text| !cell::is_nothing(text)).all(looks_like_state)
    {
        return Err(Fault::whole("a target is misspelt"));
    }
    Ok(())
}

fn write_marks(grid: &mut Grid<'_>, first: usize, flags: &[Flag]) {
    for (index, row) in grid.rows.iter_mut().enumerate() {
        let own = Marked::of(row.cell(first));
        let set = || flags.iter().filter(|flag| flag.is_set[index]);
        let mut name = String::new();
        if own.is_initial || set().any(|flag| flag.role == Some(Role::Initial)) {
            name.push('→');
        }
        if own.is_final || set().any(|flag| flag.role == Some(Role::Final)) {
            name.push('*');
        }
        name += if set().any(|flag| flag.is_sign) { signs::stem(own.name) } else { own.name };
        row.cells[first] = name.into();
    }
}

fn empty_column(grid: &mut Grid<'_>, column: usize) {
    for row in [&mut grid.header].into_iter().chain(&mut grid.rows) {
        if let Some(cell) = row.cells.get_mut(column) {
            *cell = "".into();
        }
    }
}

/// Gives columns the headings that the plain reading knows, or empties them.
pub(super) fn apply_roles(grid: &mut Grid<'_>, role: impl Fn(&str) -> Option<Role>) {
    for column in 0..grid.header.cells.len() {
        match role(grid.header.cell(column)) {
            Some(Role::Initial) => grid.header.cells[column] = "start".into(),
            Some(Role::Final) => grid.header.cells[column] = "final".into(),
            Some(Role::Output) => grid.header.cells[column] = "output".into(),
            Some(Role::Ignored) => empty_column(grid, column),
            _ => {}
        }
    }
}

/// A column that was read as a letter's and could be one of yes and no, as 0 and 1 are where states are numbers.
fn doubtful_column(grid: &Grid<'_>) -> Option<usize> {
    let is_flags = |&column: &usize| {
        let flags: Option<Vec<bool>> = cells(grid, column).map(cell::flag).collect();
        grid.header.cell(column).len() > 1 && flags.is_some_and(|flags| flags.contains(&true))
    };
    (read::names_column(grid) + 1..grid.header.cells.len()).rfind(is_flags)
}

/// Whether a reading has no final state, and such a column.
pub(super) fn may_hide_finals(grid: &Grid<'_>, draft: &Draft) -> bool {
    draft.kind == Kind::Acceptor
        && draft.state_outputs.is_empty()
        && doubtful_column(grid).is_some()
}

pub(super) fn letter_or_flags(grid: &Grid<'_>) -> Fault {
    let heading = grid.header.cell(doubtful_column(grid).unwrap_or(0));
    let readings = format!(
        "no state is final, and the column {} could hold targets or mark the final states",
        quoted(heading)
    );
    grid.header
        .spot
        .fault(readings)
        .offering(roles::option(heading, Role::Final), "chooses the second")
}
