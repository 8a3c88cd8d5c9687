//! Tables that are not as we write them: with states across, one transition a row, other marks, or
//! columns of remarks. Each is tried only once the plain reading has failed, and gets a note.

use std::borrow::Cow;

use foldhash::HashSet;

use super::cell::{self, Marked};
use super::grid::{self, Grid, Row};
use super::{annotations, edges, read};
use crate::FailureKind;
use crate::codec::guess::roles::{self, Marking};
use crate::codec::{ReadOptions, Role};
use crate::document::{Draft, Fault, Notes, Setting, quoted};
use crate::message;

/// Whether a text starts as a table does: with marked rows, a telling header, or cells that name its own rows or columns.
pub(crate) fn resembles(text: &str) -> bool {
    let Some(Grid { header, rows, .. }) = grid::first_rows(text) else { return false };
    // AT&T text may have any label, but it starts every line with a number.
    let has_words =
        !header.cell(0).starts_with(|c: char| c.is_ascii_digit()) && header.cells.len() > 1;
    let has_heading = has_words && header.filled().any(|text| cell::heading(text).is_some());
    let (is_wide, has_marks) =
        (rows.iter().any(|row| row.cells.len() > 1), rows.iter().any(Row::has_mark));
    let names: HashSet<&str> =
        rows.iter().map(|row| row.cell(0)).chain(header.filled()).map(stem).collect();
    let cells =
        || rows.iter().flat_map(|row| row.cells.iter().skip(1)).flat_map(|text| targets(text));
    let is_closed = has_words
        && rows.len() > 1
        && 3 * cells().filter(|&name| names.contains(stem(name))).count() > cells().count();
    header.has_corner() && (is_wide || has_marks)
        || is_wide
            && (has_heading || has_marks || is_closed || has_words && edges::has_headings(&header))
}

pub(super) fn read(
    text: &str,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Vec<Draft>, Fault> {
    let mut grid = grid::parse(text)?;
    let is_asked = |role| grid.header.filled().any(|name| options.role(name) == Some(role));
    let is_numbered = |role| {
        (1..=grid.header.cells.len()).any(|column| options.role(&column.to_string()) == Some(role))
    };
    if let Some(list) = (is_numbered(Role::Source) || is_numbered(Role::Target))
        .then(|| edges::with_headings(&grid))
        .flatten()
    {
        return Ok(vec![edges::read(&list, options, notes)?]);
    }
    if is_asked(Role::Source) || is_asked(Role::Target) {
        return Ok(vec![edges::read(&grid, options, notes)?]);
    }
    apply_roles(&mut grid, |name| options.role(name));
    let attempt = |reader: &dyn Fn(&mut Notes) -> Result<Draft, Fault>| {
        let mut own = Notes::new();
        reader(&mut own).map(|draft| (draft, own))
    };
    let has_read_title = std::cell::Cell::new(false);
    // A list of transitions can pass for a table only by chance.
    let (draft, own) = attempt(&|notes| read::read(&grid, options, notes)).or_else(|plain| {
        if edges::has_headings(&grid.header) {
            return attempt(&|notes| edges::read(&grid, options, notes));
        }
        let as_list = || {
            let list = edges::with_headings(&grid).map_or(Cow::Borrowed(&grid), Cow::Owned);
            match edges::may_be_list(&list) && list.titles.iter().all(|row| row.cells.len() == 1) {
                true => attempt(&|notes| edges::read(&list, options, notes)),
                false => Err(Fault::whole("a target is misspelt")),
            }
        };
        let down = attempt(&|notes| read::read(&mended(grid.clone(), options, notes)?, options, notes));
        let across = attempt(&|notes| {
            notes.guess("the states were taken to stand across, and the letters down");
            let turned = transposed(&grid)?;
            if turned.titles.len() < grid.titles.len() { notes.guess("the row above them was read as their outputs, or as marks of final states"); }
            read::read(&turned, options, &mut notes.clone()).map_or_else(|_| mended(turned.clone(), options, notes), |_| Ok(turned.clone())).and_then(|turned| read::read(&turned, options, notes))
        });
        match (down, across, as_list()) {
            (Ok(_), Ok(_), _) => Err(two_layouts(&grid, "the states could stand down or across", "mark the start with → and the final states with *")),
            (Ok(_), _, Ok(_)) => {
                let choices = message!(roles::option(grid.header.cell(0), Role::Source), " chooses the list, and ", Setting::Field, " with the role ignored the other");
                Err(two_layouts(&grid, "this could be a list of transitions, or a row for each state with a column of remarks", choices))
            }
            (Ok(found), ..) | (_, Err(_), Ok(found)) => Ok(found),
            (_, Ok(found), _) => {
                has_read_title.set(heading_of_title(&grid).is_some());
                Ok(found)
            }
            (Err(down), Err(across), Err(list)) => Err([down, across].into_iter().chain(edges::repeats_states(&grid).then_some(list)).find(|fault| fault.kind() == FailureKind::Ambiguous).unwrap_or(plain)),
        }
    })?;
    // A title has one cell, at the left. Anything else may have meant something.
    let unread = grid.titles.iter().filter(|row| row.cells.len() > 1).count()
        > usize::from(has_read_title.get());
    if unread {
        notes.passed_over("a row above the header was passed over");
    }
    notes.extend(own);
    Ok(vec![draft])
}

fn two_layouts(
    grid: &Grid<'_>,
    readings: &str,
    advice: impl Into<crate::document::Message>,
) -> Fault {
    grid.header.spot.fault(message!(readings, "; ", advice)).ambiguous()
}

/// Gives columns the headings that the plain reading knows, or empties them.
fn apply_roles(grid: &mut Grid<'_>, role: impl Fn(&str) -> Option<Role>) {
    for column in 0..grid.header.cells.len() {
        grid.header.cells[column] = match role(grid.header.cell(column)) {
            Some(Role::Initial) => "start".into(),
            Some(Role::Final) => "final".into(),
            Some(Role::Output) => "output".into(),
            Some(Role::Ignored) => {
                grid.rows
                    .iter_mut()
                    .filter_map(|row| row.cells.get_mut(column))
                    .for_each(|cell| *cell = "".into());
                "".into()
            }
            _ => continue,
        };
    }
}

/// With the states across, what the row above them holds: an output for each, or a mark on some.
fn heading_of_title(grid: &Grid<'_>) -> Option<&'static str> {
    let title = grid
        .titles
        .last()
        .filter(|title| title.cells.len() > 1 && title.cells.len() <= grid.header.cells.len())?;
    let mut above = (1..grid.header.cells.len())
        .filter(|&column| !grid.header.cell(column).is_empty())
        .map(|column| title.cell(column));
    if above.clone().all(|text| !text.is_empty()) && above.clone().any(|text| text != "F") {
        Some("output")
    } else {
        above
            .all(|text| {
                ["", "F", "*"].contains(&text) || cell::heading(text) == Some(cell::Heading::Final)
            })
            .then_some("final")
    }
}

fn transposed<'a>(grid: &Grid<'a>) -> Result<Grid<'a>, Fault> {
    // The corner may be empty, but columns before it hold nothing.
    let first = grid
        .rows
        .iter()
        .map(|row| row.cells.iter().take_while(|cell| cell.is_empty()).count())
        .min()
        .unwrap_or(0);
    let (width, filled) =
        (grid.header.cells.len(), grid.rows.iter().map(|row| row.cells.len()).sum::<usize>());
    if width < first + 2
        || grid.rows.iter().any(|row| row.cells.len() > width)
        || width.saturating_mul(grid.rows.len()) > 64 * filled
    {
        return Err(Fault::whole("the header does not span the rows"));
    }
    let column = |index: usize| Row {
        cells: [&grid.header]
            .into_iter()
            .chain(&grid.rows)
            .map(|row| row.cells.get(index).cloned().unwrap_or_default())
            .collect(),
        spot: grid.header.spot,
    };
    let (header, rows) = (column(first), (first + 1..width).map(column).collect());
    let mut turned = Grid { style: grid.style, titles: grid.titles.clone(), header, rows };
    if let Some((heading, title)) =
        heading_of_title(grid).and_then(|heading| Some((heading, turned.titles.pop()?)))
    {
        turned.header.cells.push(heading.into());
        for (row, index) in turned.rows.iter_mut().zip(first + 1..) {
            let text = title.cell(index);
            row.cells.push(
                if heading == "final" && !text.is_empty() { "yes" } else { text }.to_owned().into(),
            );
        }
    }
    Ok(turned)
}

/// A name without the signs around it.
fn stem(name: &str) -> &str {
    Some(name.trim_matches(|c: char| !c.is_alphanumeric() && c != '_' && c != '\''))
        .filter(|stem| !stem.is_empty())
        .unwrap_or(name)
}

/// The names in a cell of targets.
fn targets(text: &str) -> Vec<&str> {
    if cell::is_nothing(text) {
        Vec::new()
    } else {
        cell::members(cell::split_output(text).map_or(text, |parts| parts.0))
    }
}

/// With our own marks, and without the columns that name no state.
fn mended<'a>(
    mut grid: Grid<'a>,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Grid<'a>, Fault> {
    let first = read::names_column(&grid);
    annotations::resolve(&mut grid, first, notes);
    let name = |row: &Row<'_>| Marked::of(row.cell(first)).name.to_owned();
    let names: Vec<String> = grid.rows.iter().map(name).collect();
    let known: HashSet<&str> = names.iter().flat_map(|name| [name, stem(name)]).collect();
    let cells = |column: usize| grid.rows.iter().map(move |row| row.cell(column));
    let (letters, others): (Vec<usize>, Vec<usize>) = (first + 1..grid.header.cells.len())
        .filter(|&column| {
            !grid.header.cell(column).is_empty()
                && cell::heading(grid.header.cell(column)).is_none()
        })
        .partition(|&column| {
            let is_state = |text: &str| {
                known.contains(text)
                    || Some(targets(text)).is_some_and(|all| {
                        !all.is_empty() && all.iter().all(|name| known.contains(name))
                    })
            };
            cells(column).any(is_state) || cells(column).all(cell::is_nothing)
        });
    let mentioned: HashSet<&str> =
        letters.iter().flat_map(|&column| cells(column)).flat_map(targets).collect();

    // A sign is a mark if the cells name some row without it.
    let sign = |name: &str| name.replacen(stem(name), "", 1).replace(' ', "");
    let mut signs: Vec<String> = names
        .iter()
        .filter(|name| !mentioned.contains(name.as_str()) && mentioned.contains(stem(name)))
        .map(|name| sign(name))
        .collect();
    let is_bare = |name: &&String| {
        !mentioned.contains(name.as_str())
            && stem(name) != name.as_str()
            && !name.starts_with(['{', '['])
    };
    signs.extend(
        names
            .iter()
            .filter(is_bare)
            .filter(|_| !signs.is_empty() || !others.is_empty())
            .map(|name| sign(name))
            .collect::<Vec<_>>(),
    );
    let mut marks: Vec<char> = signs
        .concat()
        .chars()
        .filter(|c| !"\\)]".contains(*c))
        .flat_map(|c| if c == '±' { vec!['-', '+'] } else { vec![c] })
        .collect();
    marks.sort_unstable();
    marks.dedup();
    let has_mark = |name: &String, mark: char| {
        !mentioned.contains(name.as_str())
            && sign(name).contains(|c| c == mark || c == '±' && "+-".contains(mark))
    };
    let mut flags: Vec<(String, Vec<bool>)> = marks
        .iter()
        .map(|&mark| (mark.to_string(), names.iter().map(|name| has_mark(name, mark)).collect()))
        .collect();
    let mut remarks = Vec::new();
    for column in others {
        match cells(column).map(cell::flag).collect::<Option<Vec<bool>>>() {
            Some(own) => flags.push((grid.header.cell(column).to_owned(), own)),
            None => remarks.push(column),
        }
    }
    let is_set = |column: cell::Heading| {
        grid.header.filled().any(|text| cell::heading(text) == Some(column))
    };
    let rows =
        || grid.rows.iter().flat_map(|row| (0..=first).map(|column| Marked::of(row.cell(column))));
    let has_finals = rows().any(|row| row.is_final) || is_set(cell::Heading::Final);
    let has_outputs = is_set(cell::Heading::Output)
        || letters.iter().any(|&column| cells(column).any(|text| text.contains('/')));
    let mut taken = Vec::from_iter((has_finals || has_outputs).then_some(Role::Final));
    taken.extend(
        (rows().any(|row| row.is_initial) || is_set(cell::Heading::Initial))
            .then_some(Role::Initial),
    );
    let usual = |name: &str| match name {
        "*" => Some(Role::Final),
        ">" => Some(Role::Initial),
        // As in Cohen's textbook.
        "+" | "-" if marks.contains(&'+') && marks.contains(&'-') => {
            Some(if name == "+" { Role::Final } else { Role::Initial })
        }
        _ => options
            .role(name)
            .or(roles::of_field(name))
            .filter(|role| [Role::Initial, Role::Final].contains(role)),
    };
    let mut markings: Vec<Marking<'_>> = flags
        .iter()
        .map(|(name, own)| Marking {
            name,
            role: usual(name),
            count: own.iter().filter(|&&flag| flag).count(),
            is_single: false,
        })
        .collect();
    let named = markings.iter().filter_map(|marking| Some((marking.name, marking.role?)));
    notes.extend(
        named
            .filter(|(name, _)| options.role(name).is_none())
            .map(|(name, role)| roles::guess_note(name, role)),
    );
    roles::mark(&mut markings, &taken, notes).map_err(|fault| fault.placed(grid.header.spot))?;
    if letters.is_empty() || markings.iter().take(marks.len()).any(|marking| marking.role.is_none())
    {
        return Err(Fault::whole("the marks fit no reading"));
    }
    for &column in &remarks {
        let heading = grid.header.cell(column);
        let shape = |name: &str| {
            (
                name.chars().count() == 1,
                name.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned(),
            )
        };
        let looks_like_state = |text: &str| {
            names.iter().take(64).any(|name| {
                shape(stem(name)).0 && shape(text).0 || shape(stem(name)).1 == shape(text).1
            })
        };
        if !taken.contains(&Role::Final)
            && markings.iter().all(|marking| marking.role != Some(Role::Final))
        {
            let [output, ignored] =
                [Role::Output, Role::Ignored].map(|role| roles::option(heading, role));
            return Err(two_layouts(
                &grid,
                &format!("the column {} could hold outputs or remarks", quoted(heading)),
                message!("give ", output, " or ", ignored),
            ));
        } else if cells(column).filter(|text| !cell::is_nothing(text)).all(looks_like_state) {
            return Err(Fault::whole("a target is misspelt"));
        }
    }
    let passed =
        markings.iter().filter(|marking| marking.role.is_none()).map(|marking| marking.name);
    notes.extend(
        remarks
            .iter()
            .map(|&column| grid.header.cell(column))
            .chain(passed)
            .map(|name| roles::passed_over_note(name, false)),
    );

    let dropped: HashSet<String> = remarks
        .iter()
        .map(|&column| grid.header.cell(column).to_owned())
        .chain(flags.iter().skip(marks.len()).map(|flag| flag.0.clone()))
        .collect();
    let is_marked = |row: usize, role| {
        markings.iter().zip(&flags).any(|(marking, flag)| marking.role == Some(role) && flag.1[row])
    };
    let renamed = |(index, row): (usize, &Row<'_>)| {
        let (own, is_signed) =
            (Marked::of(row.cell(first)), flags[..marks.len()].iter().any(|flag| flag.1[index]));
        let marks = [
            (own.is_initial || is_marked(index, Role::Initial), "→"),
            (own.is_final || is_marked(index, Role::Final), "*"),
        ];
        Cow::Owned(
            marks.map(|(is_set, mark)| if is_set { mark } else { "" }).concat()
                + if is_signed { stem(own.name) } else { own.name },
        )
    };
    let renamed: Vec<_> = grid.rows.iter().enumerate().map(renamed).collect();
    for (row, name) in grid.rows.iter_mut().zip(renamed).filter(|(row, _)| row.cells.len() > first)
    {
        row.cells[first] = name;
    }
    apply_roles(&mut grid, |name| dropped.contains(name).then_some(Role::Ignored));
    Ok(grid)
}
