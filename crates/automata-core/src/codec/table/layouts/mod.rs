//! Tables that are not as we write them: with states across, one transition a row, other marks, or
//! columns of remarks. Each layout is proposed and checked against the file, and then one is chosen.

mod across;
mod annotations;
mod list;
mod marks;
mod signs;
mod trimming;

use std::borrow::Cow;

use foldhash::HashSet;

use crate::codec::guess::confirm::{self, Start};
use crate::codec::guess::readings::{self, Confidence, Reading};
use crate::codec::guess::{roles, start, strays};
use crate::codec::table::cell::{self, Heading, Marked};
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

#[derive(Clone, Copy, PartialEq)]
enum Layout {
    /// Letters across and states down.
    Down,
    Across,
    /// One transition a row.
    List,
}

impl Layout {
    /// The role of the first column that asks for this layout, and what that does.
    fn request(self) -> (Role, &'static str) {
        match self {
            Self::Down => (Role::States, "reads a row for each state"),
            Self::Across => (Role::Alphabet, "reads a column for each state"),
            Self::List => (Role::Source, "reads a list of transitions"),
        }
    }

    /// The layout that an option asks for, unless that is a list.
    fn asked_for(grid: &Grid<'_>, options: &ReadOptions) -> Option<Self> {
        let role = options.role(FIRST_COLUMN).or(options.role(grid.header.cell(0)))?;
        [Self::Down, Self::Across].into_iter().find(|layout| layout.request().0 == role)
    }
}

/// What an option calls the first column, whatever its heading.
const FIRST_COLUMN: &str = "1";

/// Whether a text starts as a table does: with marked rows, a telling header, or cells that name its own rows or columns.
pub(crate) fn resembles(text: &str) -> bool {
    let Some(mut grid) = grid::first_rows(text) else { return false };
    trimming::drop_index(&mut grid, &mut Notes::new());
    let Grid { header, rows, .. } = grid;
    // AT&T text may have any label, but it starts every line with a number.
    let has_words =
        !header.cell(0).starts_with(|c: char| c.is_ascii_digit()) && header.cells.len() > 1;
    let has_heading = has_words && header.filled().any(|text| cell::heading(text).is_some());
    let is_wide = rows.iter().any(|row| row.cells.len() > 1);
    let has_marks = rows.iter().any(Row::has_mark)
        || !header.cell(0).starts_with(|c: char| c.is_ascii_digit())
            && header.filled().any(cell::is_marked_name);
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
            match Layout::asked_for(&grid, options) {
                Some(layout) => propose(&grid, layout, options, outside)?,
                None => choose(&grid, options, outside)?,
            }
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
    // A title of one cell marks no state, and each has one note.
    let plain_titles = grid.titles.iter().filter(|title| title.filled().count() == 1).count();
    let has_leftovers =
        notes.iter().filter(|note| note.kind() == NoteKind::PassedOver).count() > plain_titles;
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

/// Collects the layouts that fit, and takes the one that the file points to.
fn choose(grid: &Grid<'_>, options: &ReadOptions, outside: &Marks<'_>) -> Result<Reading, Fault> {
    let mut fitting = Vec::new();
    let mut faults = Vec::new();
    let mut has_only_list = false;
    for (layout, grid) in candidates(grid) {
        match propose(&grid, layout, options, outside) {
            Ok(reading) => {
                let is_rows = layout == Layout::Down;
                if is_rows && list::could_be_short_list(&grid) {
                    return Err(list_or_rows(&grid, reading));
                }
                let is_settled =
                    reading.confidence == Confidence::Stated && !list::has_headings(&grid.header);
                has_only_list = layout == Layout::List && fitting.is_empty();
                fitting.push(reading);
                if is_settled {
                    break;
                }
            }
            // A list whose states each have one row is far more likely a table with a slip.
            Err(_)
                if layout == Layout::List && !faults.is_empty() && !list::repeats_states(&grid) => {
            }
            Err(mut fault) => {
                // An option would only settle a reading whose header is itself in doubt.
                if layout == Layout::List && list::has_doubtful_headings(&grid) {
                    fault.offers.clear();
                } else if grid.titles.iter().any(|title| title.cells.len() > 1) {
                    fault.offers.retain(|offer| offer.advice.setting() != Setting::Field);
                }
                faults.push(fault);
            }
        }
    }
    if list::has_doubtful_headings(grid) {
        if has_only_list && grid.header.filled().count() > list::PARTS {
            let doubt = "each state has one row, so these headings could be letters; in a list of \
                         transitions, head the column of letters with the word letter";
            return Err(grid.header.spot.fault(doubt).ambiguous());
        }
        fitting.iter_mut().for_each(|reading| reading.confidence = Confidence::Fits);
    }
    let doubt = "this table could be read in more than one way; in the plain form, the first column \
                 is headed state, the start is marked with → and the final states with *";
    if let Some(reading) = readings::choose(fitting, grid.header.spot.fault(doubt))? {
        return Ok(reading);
    }
    // A reading that came as far as a doubt knows the cause best.
    let best = faults.iter().position(|fault| fault.kind() == FailureKind::Ambiguous);
    Err(faults.swap_remove(best.unwrap_or(0)))
}

/// The layouts that the headings and the marks leave open, the likeliest first.
fn candidates<'g, 'a>(grid: &'g Grid<'a>) -> Vec<(Layout, Cow<'g, Grid<'a>>)> {
    let as_it_stands = |layout| (layout, Cow::Borrowed(grid));
    if list::has_headings(&grid.header) {
        // Under a corner such as "state", words such as "next" may be letters too.
        let has_corner = grid.header.has_corner() || grid.header.cell(0).is_empty();
        let rows = has_corner.then(|| as_it_stands(Layout::Down));
        return [as_it_stands(Layout::List)].into_iter().chain(rows).collect();
    }
    if list::has_letters_between(grid) {
        return vec![as_it_stands(Layout::List)];
    }
    let mut all = vec![as_it_stands(Layout::Down)];
    if !grid.rows.iter().any(has_marked_name) {
        all.push(as_it_stands(Layout::Across));
    }
    let corner = Marked::of(grid.header.cell(0)).name;
    let repeats_corner = grid.rows.iter().any(|row| Marked::of(row.cell(0)).name == corner);
    if repeats_corner || list::may_be_list(grid) {
        let list = list::with_headings(grid).map_or(Cow::Borrowed(grid), Cow::Owned);
        if list::may_be_list(&list) && list.titles.iter().all(|row| row.cells.len() == 1) {
            all.push((Layout::List, list));
        }
    }
    all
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
    let (mut draft, mut confidence) = match layout {
        Layout::Down => read_rows(grid, options, outside, &mut notes)?,
        Layout::Across => {
            turned = across::transposed(grid, &mut notes)?;
            titles = &turned.titles;
            (read_rows(&turned, options, outside, &mut notes)?.0, Confidence::Fits)
        }
        Layout::List => {
            let is_named = list::has_headings(&grid.header);
            let confidence = if is_named { Confidence::Stated } else { Confidence::Fits };
            (list::read(grid, options, &mut notes)?, confidence)
        }
    };
    trimming::pass_over_titles(titles, &grid.header, &draft, &mut notes)?;
    outside.apply(&mut draft)?;
    let lacks_start = draft.initial.is_empty() && options.initial.is_none();
    let has_stray_row = titles.iter().any(|title| title.cells.len() > 1);
    if layout == Layout::Down && (lacks_start || has_stray_row) {
        confidence = Confidence::Fits;
    }
    let is_guessed = lacks_start || layout == Layout::List && confidence == Confidence::Fits;
    let start = if is_guessed { Start::Guessed } else { Start::Marked };
    let checked = settle_marks(&mut draft, options, outside, &mut notes)
        .and_then(|()| confirm::reading(&draft, start, options));
    checked.map_err(|fault| fault.or_placed(grid.header.spot))?;
    let (role, effect) = layout.request();
    Ok(Reading {
        draft,
        notes,
        confidence,
        option: roles::option(first_column(grid), role),
        effect,
    })
}

/// What an option calls the first column.
fn first_column<'g>(grid: &'g Grid<'_>) -> &'g str {
    Some(grid.header.cell(0)).filter(|heading| !heading.is_empty()).unwrap_or(FIRST_COLUMN)
}

/// A row for each state: as it stands, or else with its own marks and remarks.
fn read_rows(
    grid: &Grid<'_>,
    options: &ReadOptions,
    outside: &Marks<'_>,
    notes: &mut Notes,
) -> Result<(Draft, Confidence), Fault> {
    outside.refuse_twin_columns(grid)?;
    let mut own = Notes::new();
    let plain = match read::read(grid, options, &mut own) {
        Ok(draft) if outside.finals.is_some() || !marks::may_hide_finals(grid, &draft) => {
            notes.extend(own);
            return Ok((draft, Confidence::Stated));
        }
        Ok(_) => return Err(marks::letter_or_flags(grid)),
        Err(fault) => fault,
    };
    let mended = marks::mended(grid.clone(), options, outside, notes);
    let draft = mended.and_then(|mended| read::read(&mended, options, notes));
    let draft = draft
        .map_err(|fault| if fault.kind() == FailureKind::Ambiguous { fault } else { plain })?;
    Ok((draft, Confidence::Fits))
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
        let is_called_start = cell::heading(&draft.states.name(0)) == Some(Heading::Initial);
        let usual = later.find(|name| ["q0", "s0"].contains(&&*name.to_lowercase()));
        if let Some(usual) = usual.filter(|_| !is_called_start) {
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
    /// Beside a line that marks states, a column of states that is headed likewise may be a letter's.
    fn refuse_twin_columns(&self, grid: &Grid<'_>) -> Result<(), Fault> {
        for (line, heading) in [(&self.initial, Heading::Initial), (&self.finals, Heading::Final)] {
            let Some(column) = line.as_ref().and_then(|_| marks::column_of_targets(grid, heading))
            else {
                continue;
            };
            if grid.rows.iter().all(|row| cell::flag(row.cell(column)).is_some()) {
                let doubt = format!(
                    "the column {} could be a letter's, or mark states; mark them in the table \
                     itself, with → and *",
                    quoted(grid.header.cell(column))
                );
                return Err(grid.header.spot.fault(doubt).ambiguous());
            }
        }
        Ok(())
    }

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
            Some(names) => match find(names.whole) {
                Ok(state) => Ok(vec![state]),
                Err(_) => names.parts.iter().map(|name| find(name)).collect(),
            },
            None => Ok(Vec::new()),
        };
        let initial: Vec<u32> = states(&self.initial)?;
        if let Some(names) = &self.initial
            && draft.initial.iter().any(|marked| !initial.contains(marked))
        {
            let cause = "this line names the start, and the table marks another state as the start";
            return Err(Fault::at(names.whole, cause).ambiguous());
        }
        draft.initial.extend(initial);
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

fn list_or_rows(grid: &Grid<'_>, rows: Reading) -> Fault {
    let doubt = "this could be a list of transitions, or a row for each state; for rows, head the \
                 first column state, mark the start with →, and leave out any remarks";
    let source = roles::option(first_column(grid), Role::Source);
    grid.header
        .spot
        .fault(doubt)
        .offering(source, "chooses the list")
        .offering(rows.option, rows.effect)
}
