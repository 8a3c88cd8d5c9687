//! Tables that are not as we write them: with states across, one transition a row, other marks, or
//! columns of remarks. Each layout is proposed and checked against the file, and then one is chosen.

mod across;
mod annotations;
mod list;
mod marks;
mod signs;
mod trimming;

use foldhash::HashSet;

use super::confirm::{self, Start};
use super::{roles, start, strays};
use crate::codec::table::cell::{self, Marked};
use crate::codec::table::grid::{self, Grid, Row};
use crate::codec::table::read;
use crate::codec::{Labels, ReadOptions, Role};
use crate::document::{Draft, Fault, NoteKind, Notes, Setting, StateNames, quoted};
use crate::{FailureKind, Kind, message};

/// The states that lines outside the table mark.
#[derive(Default)]
pub(crate) struct Marks<'a> {
    pub(crate) initial: Option<Names<'a>>,
    pub(crate) finals: Option<Names<'a>>,
}

/// A text that is one state's name, or else those of its parts.
pub(crate) struct Names<'a> {
    pub(crate) whole: &'a str,
    pub(crate) parts: Vec<&'a str>,
}

#[derive(Clone, Copy)]
enum Layout {
    /// Letters across and states down.
    Down,
    Across,
    /// One transition a row.
    List,
}

struct Reading {
    draft: Draft,
    notes: Notes,
}

/// Whether a text starts as a table does: with marked rows, a telling header, or cells that name its own rows or columns.
pub(crate) fn resembles(text: &str) -> bool {
    let Some(Grid { header, rows, .. }) = grid::first_rows(text) else { return false };
    // AT&T text may have any label, but it starts every line with a number.
    let has_words =
        !header.cell(0).starts_with(|c: char| c.is_ascii_digit()) && header.cells.len() > 1;
    let has_heading = has_words && header.filled().any(|text| cell::heading(text).is_some());
    let is_wide = rows.iter().any(|row| row.cells.len() > 1);
    let is_marked = |text: &str| Marked::of(text).has_mark() && !Marked::of(text).name.is_empty();
    let has_marks = rows.iter().any(Row::has_mark)
        || !header.cell(0).starts_with(|c: char| c.is_ascii_digit())
            && header.filled().any(is_marked);
    let names: HashSet<&str> =
        rows.iter().map(|row| row.cell(0)).chain(header.filled()).map(signs::stem).collect();
    let cells = || {
        rows.iter().flat_map(|row| row.cells.iter().skip(1)).flat_map(|text| signs::targets(text))
    };
    let named = cells().filter(|&name| names.contains(signs::stem(name))).count();
    let is_closed = has_words && rows.len() > 1 && 3 * named > cells().count();
    let is_list = has_words && list::has_headings(&header);
    header.has_corner() && (is_wide || has_marks)
        || is_wide && (has_heading || has_marks || is_closed || is_list)
}

pub(crate) fn read(
    mut grid: Grid<'_>,
    options: &ReadOptions,
    outside: &Marks<'_>,
    notes: &mut Notes,
) -> Result<Draft, Fault> {
    let mut own = Notes::new();
    trimming::drop_index(&mut grid, &mut own);
    trimming::drop_footers(&mut grid, &mut own)?;
    if options.labels != Labels::Whole {
        trimming::shorten_headings(&mut grid, &mut own);
    }
    let reading = match list::asked_for(&grid, options) {
        Some(list) => propose(&list, Layout::List, options, outside)?,
        None => {
            marks::apply_roles(&mut grid, |name| options.role(name));
            choose(&grid, options, outside)?
        }
    };
    own.extend(reading.notes);
    if outside.finals.is_none() {
        refuse_hidden_finals(&grid, &reading.draft, &own)?;
    }
    strays::no_choices(&reading.draft, options)?;
    notes.extend(own);
    Ok(reading.draft)
}

/// A table may have no final state. But what was passed over, or cannot be reached, may have marked them.
fn refuse_hidden_finals(grid: &Grid<'_>, draft: &Draft, notes: &Notes) -> Result<(), Fault> {
    if draft.kind != Kind::Acceptor || !draft.state_outputs.is_empty() {
        return Ok(());
    }
    let has_leftovers = notes.iter().any(|note| note.kind() == NoteKind::PassedOver);
    let has_other_marks =
        |row: &Row<'_>| row.has_emphasis || row.filled().any(|text| Marked::of(text).is_final);
    let has_stray_rows = start::reached(draft) < draft.state_count;
    if !has_leftovers && !has_stray_rows && !grid.rows.iter().any(has_other_marks) {
        return Ok(());
    }
    let cause = format!(
        "{}, but no state is marked as final, by * or in a column headed final",
        confirm::recognised(draft)
    );
    Err(grid.header.spot.fault(cause).ambiguous())
}

fn choose(grid: &Grid<'_>, options: &ReadOptions, outside: &Marks<'_>) -> Result<Reading, Fault> {
    let down = propose(grid, Layout::Down, options, outside);
    if list::has_headings(&grid.header) {
        // Under a corner such as "state", words such as "next" may be letters too.
        return match (propose(grid, Layout::List, options, outside), down) {
            (Ok(_), Ok(_)) if grid.header.has_corner() => Err(list_or_rows(grid)),
            (Err(_), Ok(down)) if grid.header.has_corner() => Ok(down),
            (list, _) => list,
        };
    }
    if list::has_letters_between(grid) {
        return propose(grid, Layout::List, options, outside);
    }
    let as_list = || {
        let headed = list::with_headings(grid);
        let list = headed.as_ref().unwrap_or(grid);
        let is_possible =
            list::may_be_list(list) && list.titles.iter().all(|row| row.cells.len() == 1);
        is_possible.then(|| propose(list, Layout::List, options, outside))
    };
    if let Ok(reading) = &down
        && reading.notes.iter().all(|note| note.kind() == NoteKind::Remark)
    {
        return if list::could_be_short_list(grid) { Err(list_or_rows(grid)) } else { down };
    }
    let across = if grid.rows.iter().any(has_marked_name) {
        Err(Fault::whole("the rows are marked as states are"))
    } else {
        propose(grid, Layout::Across, options, outside)
    };
    match (down, across, as_list()) {
        (Ok(_), Ok(_), _) => {
            let doubt = "the states could stand down or across; mark the start with → and the \
                         final states with *";
            Err(grid.header.spot.fault(doubt).ambiguous())
        }
        (Ok(_), _, Some(Ok(_))) => Err(list_or_rows(grid)),
        (Ok(_), ..) if list::could_be_short_list(grid) => Err(list_or_rows(grid)),
        (Ok(found), ..) | (_, Ok(found), _) | (_, _, Some(Ok(found))) => Ok(found),
        (Err(down), Err(across), list) => {
            // The reading that came furthest knows the cause best.
            let list = if list::repeats_states(grid) { list.and_then(Result::err) } else { None };
            let is_doubt = |fault: &Fault| fault.kind() == FailureKind::Ambiguous;
            if is_doubt(&down) {
                return Err(down);
            }
            Err(Some(across).filter(is_doubt).or(list.filter(is_doubt)).unwrap_or(down))
        }
    }
}

fn has_marked_name(row: &Row<'_>) -> bool {
    let marked = Marked::of(row.cell(0));
    marked.has_mark() && marked.name.starts_with(char::is_alphanumeric)
}

/// Reads the grid in one layout, and checks that against the file.
fn propose(
    grid: &Grid<'_>,
    layout: Layout,
    options: &ReadOptions,
    outside: &Marks<'_>,
) -> Result<Reading, Fault> {
    let mut notes = Notes::new();
    let mut titles = &grid.titles[..];
    let turned;
    let mut draft = match layout {
        Layout::Down => read_rows(grid, options, outside, &mut notes)?,
        Layout::Across => {
            turned = across::transposed(grid, &mut notes)?;
            titles = &turned.titles;
            read_rows(&turned, options, outside, &mut notes)?
        }
        Layout::List => list::read(grid, options, &mut notes)?,
    };
    trimming::pass_over_titles(titles, &draft, &mut notes)?;
    outside.apply(&mut draft)?;
    let is_guessed =
        draft.initial.is_empty() || notes.iter().any(|note| note.kind() == NoteKind::Guess);
    let start = if is_guessed { Start::Guessed } else { Start::Marked };
    let checked = settle_marks(&mut draft, options, outside, &mut notes)
        .and_then(|()| confirm::reading(&draft, start, options));
    checked.map_err(|fault| fault.or_placed(grid.header.spot))?;
    Ok(Reading { draft, notes })
}

/// A row for each state: as it stands, or else with its own marks and remarks.
fn read_rows(
    grid: &Grid<'_>,
    options: &ReadOptions,
    outside: &Marks<'_>,
    notes: &mut Notes,
) -> Result<Draft, Fault> {
    let mut own = Notes::new();
    let plain = match read::read(grid, options, &mut own) {
        Ok(draft) if outside.finals.is_some() || !marks::may_hide_finals(grid, &draft) => {
            notes.extend(own);
            return Ok(draft);
        }
        Ok(_) => return Err(marks::letter_or_flags(grid)),
        Err(fault) => fault,
    };
    let mended = marks::mended(grid.clone(), options, outside, notes);
    let draft = mended.and_then(|mended| read::read(&mended, options, notes));
    draft.map_err(|fault| if fault.kind() == FailureKind::Ambiguous { fault } else { plain })
}

/// Takes the first row for the start if none is marked, but only if something else confirms the reading.
fn settle_marks(
    draft: &mut Draft,
    options: &ReadOptions,
    outside: &Marks<'_>,
    notes: &mut Notes,
) -> Result<(), Fault> {
    let has_start = !draft.initial.is_empty() || options.initial.is_some();
    let has_finals =
        draft.kind != Kind::Acceptor || !draft.state_outputs.is_empty() || outside.finals.is_some();
    if !has_start && !has_finals {
        let cause = format!(
            "{}, but neither a start nor a final state is marked",
            confirm::recognised(draft)
        );
        return Err(Fault::whole(cause).ambiguous());
    }
    if !has_start {
        let mut later = (1..draft.state_count as u32).map(|state| draft.states.name(state));
        if let Some(usual) = later.find(|name| ["q0", "s0"].contains(&&*name.to_lowercase())) {
            let doubt =
                format!("no row is marked as the start, and {} is not the first", quoted(&usual));
            return Err(
                Fault::whole(doubt).offering(Setting::Initial.with_text(&usual), "chooses it")
            );
        }
        let guess = format!(
            "no row is marked as the start, so the first, {}, is initial; ",
            quoted(&draft.states.name(0))
        );
        notes.guess(message!(guess, Setting::Initial, " chooses another"));
        draft.initial.push(0);
    }
    read::note_no_finals(draft, notes);
    Ok(())
}

impl Marks<'_> {
    fn apply(&self, draft: &mut Draft) -> Result<(), Fault> {
        let StateNames::Text(names) = &draft.states else { return Ok(()) };
        if self.initial.is_none() && self.finals.is_none() {
            return Ok(());
        }
        let key = |name: &str| name.replace(", ", ",");
        let numbers: foldhash::HashMap<String, u32> =
            names.iter().map(|name| key(name)).zip(0..).collect();
        let find = |name: &str| {
            numbers
                .get(&key(name))
                .copied()
                .ok_or_else(|| Fault::at(name, format!("the table has no state {}", quoted(name))))
        };
        let states = |names: &Option<Names<'_>>| match names {
            Some(names) if let Ok(state) = find(names.whole) => Ok(vec![state]),
            Some(names) => names.parts.iter().map(|name| find(name)).collect(),
            None => Ok(Vec::new()),
        };
        draft.initial.extend(states(&self.initial)?);
        for state in states(&self.finals)? {
            if draft.kind != Kind::Acceptor {
                return Err(Fault::whole(format!(
                    "some states are final, but the table has a {} machine's outputs",
                    draft.kind
                )));
            }
            draft.set_output(state, "");
        }
        Ok(())
    }
}

fn list_or_rows(grid: &Grid<'_>) -> Fault {
    let doubt = "this could be a list of transitions, or a row for each state; for rows, head the \
                 first column state, mark the start with →, and leave out any remarks";
    let source = roles::option(grid.header.cell(0), Role::Source);
    grid.header.spot.fault(doubt).offering(source, "chooses the list")
}
