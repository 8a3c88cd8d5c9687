//! A table with one transition a row.

use foldhash::HashSet;

use super::cell::{self, Marked};
use super::grid::{Grid, Row};
use super::read;
use crate::Kind;
use crate::codec::guess::roles::{self, Column, Evidence};
use crate::codec::{ReadOptions, Role};
use crate::document::{Draft, EPSILON, Fault, Names, Notes, Setting, quoted};
use crate::message;

/// Whether the headings say so.
pub(super) fn has_headings(header: &Row<'_>) -> bool {
    let has = |role| header.filled().any(|name| roles::of_column(name) == Some(role));
    has(Role::Target) && has(Role::Source) && header.cells.len() > 2
}

/// Whether the first column names some state in most of its rows again.
pub(super) fn repeats_states(grid: &Grid<'_>) -> bool {
    let firsts: HashSet<&str> = grid.rows.iter().map(|row| Marked::of(row.cell(0)).name).collect();
    3 * firsts.len() < 2 * grid.rows.len()
}

/// Not if each state has one row, as in a table with a misspelt target.
pub(super) fn may_be_list(grid: &Grid<'_>) -> bool {
    let mut seen = HashSet::default();
    !grid.rows.iter().all(|row| seen.insert(Marked::of(row.cell(0)).name))
}

/// The same with numbers for headings, if its first row is a transition like the others.
pub(super) fn with_headings<'a>(grid: &Grid<'a>) -> Option<Grid<'a>> {
    let known: HashSet<&str> = grid.rows.iter().flat_map(Row::filled).flat_map(names).collect();
    grid.header.filled().flat_map(names).any(|name| known.contains(name)).then(|| {
        let cells = (1..=grid.header.cells.len()).map(|column| column.to_string().into()).collect();
        let rows = [&grid.header].into_iter().chain(&grid.rows).cloned().collect();
        Grid { header: Row { cells, ..grid.header }, rows, titles: Vec::new(), ..*grid }
    })
}

fn names(text: &str) -> Vec<&str> {
    let name = Marked::of(text).name;
    if cell::is_nothing(name) { Vec::new() } else { cell::members(name) }
}

pub(super) fn read(
    grid: &Grid<'_>,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Draft, Fault> {
    /// A wider table has letters across.
    const MOST_COLUMNS: usize = 16;
    let width = grid
        .rows
        .iter()
        .map(|row| row.cells.len())
        .chain([grid.header.cells.len()])
        .max()
        .unwrap_or(0);
    if width > MOST_COLUMNS {
        return Err(grid
            .header
            .spot
            .fault(format!("a list of transitions is past the limit of {MOST_COLUMNS} columns"))
            .limit());
    }
    let filled = Vec::from_iter(
        (0..width).filter(|&index| grid.rows.iter().any(|row| !row.cell(index).is_empty())),
    );
    let asked: Vec<Role> = grid.header.filled().filter_map(|name| options.role(name)).collect();
    let column = |&index: &usize| {
        let (name, cells) =
            (grid.header.cell(index), || grid.rows.iter().map(|row| row.cell(index)));
        let marks = roles::of_field(name).filter(|role| {
            [Role::Initial, Role::Final].contains(role)
                && cells().all(|text| cell::flag(text).is_some())
        });
        let output = (cell::heading(name) == Some(cell::Heading::Output)).then_some(Role::Output);
        let role = options
            .role(name)
            .or(marks.or(output).or(roles::of_column(name)).filter(|role| !asked.contains(role)));
        Column { name, role, cells: cells().map(names).collect() }
    };
    let mut columns: Vec<Column<'_>> = filled.iter().map(column).collect();
    let find = |role| columns.iter().position(|column| column.role == Some(role));
    let [output, initial, finals] = [Role::Output, Role::Initial, Role::Final].map(find);
    output.into_iter().for_each(|index| columns[index].role = Some(Role::Ignored));
    let with_marks = || {
        grid.rows.iter().flat_map(|row| row.filled()).map(Marked::of).filter(|cell| cell.has_mark())
    };
    let mut evidence = Evidence {
        states: with_marks().map(|marked| marked.name).collect(),
        ..Evidence::default()
    };
    evidence
        .initial
        .extend(with_marks().filter(|marked| marked.is_initial).map(|marked| marked.name));
    let chosen = roles::choose(&columns, &[], &evidence, notes)
        .map_err(|fault| fault.placed(grid.header.spot))?;
    let [source, letter, target] = chosen.map(|index| filled[index.unwrap_or(0)]);
    let (mut draft, mut states) =
        (Draft::new(if output.is_some() { Kind::Mealy } else { Kind::Acceptor }), Names::default());
    let (mut letters, mut flags) = (foldhash::HashMap::default(), foldhash::HashMap::default());
    for row in &grid.rows {
        let mut state = |text: &str, draft: &mut Draft| {
            let marked = Marked::of(text);
            let state = states.number(cell::unescape(marked.name).into());
            draft.initial.extend(marked.is_initial.then_some(state));
            if marked.is_final {
                flags.insert((Role::Final, state, None), true);
            }
            state
        };
        if Marked::of(row.cell(source)).name.is_empty() {
            return Err(row.spot.fault("this row names no state"));
        }
        let own = state(row.cell(source), &mut draft);
        let is_set = row.cell(target).starts_with('{') || row.cell(target).contains(',');
        let targets = if is_set || cell::is_nothing(row.cell(target)) {
            names(row.cell(target))
        } else {
            vec![row.cell(target)]
        };
        let targets: Vec<u32> = targets.into_iter().map(|text| state(text, &mut draft)).collect();
        for (role, index) in [(Role::Initial, initial), (Role::Final, finals)]
            .into_iter()
            .filter_map(|(role, index)| Some((role, filled[index?])))
        {
            // A column of flags is about the source, unless it says otherwise.
            let is_targets = roles::of_column(grid.header.cell(index)) == Some(Role::Target)
                && roles::words(grid.header.cell(index)).len() > 1;
            let flag = cell::flag(row.cell(index)).filter(|_| !row.cell(index).is_empty());
            for (&state, flag) in
                (if is_targets { &targets[..] } else { std::slice::from_ref(&own) })
                    .iter()
                    .zip(flag.into_iter().cycle())
            {
                if flags.insert((role, state, Some(index)), flag) == Some(!flag) {
                    let heading = quoted(grid.header.cell(index));
                    return Err(row.spot.fault(format!("the column {heading} says both yes and no of this row's source; if it is about the target, head it so, as in \"to is final\"")).ambiguous());
                }
            }
            let about = if is_targets { "target" } else { "source" };
            if std::ptr::eq(row, &grid.rows[0]) {
                notes.guess(format!(
                    "the column {} was taken to be about each row's {about}",
                    quoted(grid.header.cell(index))
                ));
            }
        }
        if targets.is_empty() {
            continue;
        }
        let read =
            match row.cell(letter) {
                "" if options.is_epsilon("") => EPSILON,
                "" => return Err(row
                    .spot
                    .fault(message!(
                        "this transition has no letter; if such ones read the empty word, give ",
                        Setting::Epsilon.with_text("")
                    ))
                    .ambiguous()),
                name => *letters
                    .entry(name)
                    .or_insert_with(|| read::letter(name, &mut draft, options, notes)),
            };
        let written =
            output.map_or(0, |index| draft.output(&cell::unescape(row.cell(filled[index]))));
        targets
            .into_iter()
            .for_each(|target| draft.add_arc((own, read, target), written, row.spot));
    }
    for ((role, state, _), _) in flags.into_iter().filter(|flag| flag.1) {
        match (role, draft.kind) {
            (Role::Initial, _) => draft.initial.push(state),
            (_, Kind::Acceptor) => draft.set_output(state, ""),
            _ => {
                return Err(grid
                    .header
                    .spot
                    .fault("some states are final, but the table has a mealy machine's outputs"));
            }
        }
    }
    notes.guess("each row was read as one transition");
    draft.name_states(states);
    draft.hints.set(grid.style);
    read::note_missing_marks(&mut draft, options, notes);
    Ok(draft)
}
