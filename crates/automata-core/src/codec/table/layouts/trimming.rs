//! What stands around a table: titles, footers, the index that a data frame adds, and the words
//! around a letter in its heading.

use foldhash::HashSet;

use super::list;
use crate::codec::guess::roles;
use crate::codec::table::cell::{self, Marked, is_marked_name};
use crate::codec::table::grid::{Grid, Row};
use crate::codec::table::read;
use crate::codec::{Labels, Role};
use crate::document::{Draft, Fault, Notes, Setting, StateNames, quoted};
use crate::message;

/// Drops a first column that only counts the rows, and a first row that only counts the columns.
pub(super) fn drop_index(grid: &mut Grid<'_>, notes: &mut Notes) {
    let counts = |cells: &mut dyn Iterator<Item = &str>, first: usize| {
        (first..).zip(cells).all(|(number, text)| text == number.to_string())
    };
    if let Some(title) = grid.titles.pop_if(|title| {
        heads_table(&grid.header, &grid.rows)
            && title.cell(0).is_empty()
            && counts(&mut title.filled(), 0)
            && grid.header.cell(0) == "0"
    }) {
        let header = std::mem::replace(&mut grid.header, title);
        grid.rows.insert(0, header);
    }
    if !grid.header.cell(0).is_empty() || !counts(&mut grid.rows.iter().map(|row| row.cell(0)), 0) {
        return;
    }
    let has_numbers = counts(&mut grid.header.filled(), 0)
        && grid.rows.len() > 1
        && heads_table(&grid.rows[0], &grid.rows[1..]);
    let names_states = grid.rows.iter().any(|row| is_marked_name(row.cell(1)));
    let is_named = grid.header.has_corner() || list::has_headings(&grid.header);
    let has_no_numbers = grid.rows.iter().all(|row| row.cell(1).parse::<u64>().is_err());
    let has_column_of_states = names_states && has_no_numbers;
    if has_numbers {
        grid.header = grid.rows.remove(0);
    } else if !is_named && !has_column_of_states {
        return;
    }
    notes.passed_over("the first column only counts the rows, and was passed over");
    for row in [&mut grid.header].into_iter().chain(&mut grid.rows) {
        row.cells.remove(0);
    }
}

/// Whether a row that follows an index is the header: by its words, or by the marks in the column under it.
fn heads_table(row: &Row<'_>, later: &[Row<'_>]) -> bool {
    let is_named = cell::is_corner(row.cell(1)) || list::has_headings(row);
    let is_over_marks = later.iter().any(|row| is_marked_name(row.cell(1)));
    let names_no_state = later.iter().flat_map(Row::filled).all(|text| text != row.cell(1));
    is_named || is_over_marks && names_no_state && !is_marked_name(row.cell(1))
}

/// Drops the last rows that are a sentence, which no cell names.
pub(super) fn drop_footers(grid: &mut Grid<'_>, notes: &mut Notes) -> Result<(), Fault> {
    let is_sentence = |row: &Row<'_>| {
        let text = Marked::of(row.cell(0)).name;
        row.cells.len() == 1 && text.contains(' ') && !text.starts_with(['{', '['])
    };
    let kept = grid.rows.iter().rposition(|row| !is_sentence(row)).map_or(0, |last| last + 1);
    if kept == 0 || kept == grid.rows.len() {
        return Ok(());
    }
    let cells: HashSet<&str> =
        grid.rows[..kept].iter().flat_map(Row::filled).map(|text| Marked::of(text).name).collect();
    let mut len = grid.rows.len();
    while len > kept && !cells.contains(Marked::of(grid.rows[len - 1].cell(0)).name) {
        len -= 1;
        refuse_marks(&grid.rows[len], &|name| cells.contains(name))?;
        notes.passed_over(format!(
            "the line {} under the table was passed over",
            quoted(grid.rows[len].cell(0))
        ));
    }
    grid.rows.truncate(len);
    Ok(())
}

/// Names each row above the header in a note, or refuses one that may be a part of the automaton.
pub(super) fn pass_over_titles(
    titles: &[Row<'_>],
    header: &Row<'_>,
    draft: &Draft,
    notes: &mut Notes,
) -> Result<(), Fault> {
    let StateNames::Text(names) = &draft.states else { return Ok(()) };
    if titles.is_empty() {
        return Ok(());
    }
    let states: HashSet<&str> = names.iter().map(String::as_str).collect();
    for (index, title) in titles.iter().enumerate() {
        refuse_marks(title, &|name| states.contains(name))?;
        let is_state = |text: &&str| states.contains(Marked::of(text).name);
        let words = || title.filled().flat_map(str::split_whitespace);
        let lists_states = words().nth(1).is_some() && words().all(|word| is_state(&word));
        let links_states = title.filled().next().is_some_and(|first| is_state(&first))
            && title.filled().filter(is_state).count() > 1;
        if lists_states || links_states {
            return Err(title
                .spot
                .fault("this row stands above the header, but links states as a transition does")
                .ambiguous());
        }
        let heads_targets = header.filled().skip(1).any(|text| is_state(&text));
        let is_row = |row: &Row<'_>| row.filled().count() == header.cells.len();
        let heads_rows = || titles[index + 1..].iter().any(is_row);
        if title.rivals(header) && (heads_targets || heads_rows()) {
            let cause = "this row could be the header as well as a later one; delete what stands above \
                         the header, or rename a state that is called like a heading";
            return Err(title.spot.fault(cause).ambiguous());
        }
        let row = quoted(&Vec::from_iter(title.filled()).join(" "));
        notes.passed_over(format!("a row above the header was passed over: {row}"));
    }
    Ok(())
}

/// A sentence about the start or the final states that names one cannot be left out.
fn refuse_marks(row: &Row<'_>, is_state: &dyn Fn(&str) -> bool) -> Result<(), Fault> {
    let words =
        || row.filled().flat_map(|text| text.split(|c: char| !c.is_alphanumeric() && c != '_'));
    let is_mark = |word: &str| {
        word.len() > 2 && matches!(roles::of_field(word), Some(Role::Initial | Role::Final))
    };
    if words().any(is_mark) && words().any(|word| !word.is_empty() && is_state(word)) {
        let cause = "this line seems to mark states; write it as \"start: p\" or \"final: q, r\"";
        return Err(row.spot.fault(cause).ambiguous());
    }
    Ok(())
}

/// Takes the letters out of headings such as `Input 0` and `Input 1`, or `δ(q, 0)` and `δ(q, 1)`.
pub(super) fn shorten_headings(grid: &mut Grid<'_>, notes: &mut Notes) {
    let is_letter = |&column: &usize| {
        let text = grid.header.cell(column);
        !text.is_empty() && cell::heading(text).is_none()
    };
    let columns: Vec<usize> =
        (read::names_column(grid) + 1..grid.header.cells.len()).filter(is_letter).collect();
    let phrases: Option<Vec<Phrase<'_>>> =
        columns.iter().map(|&column| Phrase::of(grid.header.cell(column))).collect();
    let Some(phrases @ [first, _, ..]) = phrases.as_deref() else { return };
    if phrases.iter().any(|phrase| phrase.lead != first.lead) {
        return;
    }
    let example = quoted(grid.header.cell(columns[0]));
    let guess =
        format!("a heading such as {example} was read as the letter {}; ", quoted(first.letter));
    notes.guess(message!(guess, Setting::Labels.with_choice(Labels::Whole), " keeps it whole"));
    let letters: Vec<String> = phrases.iter().map(|phrase| phrase.letter.to_owned()).collect();
    for (column, letter) in columns.into_iter().zip(letters) {
        grid.header.cells[column] = letter.into();
    }
}

/// A heading that names a letter, after words that say what the column is.
struct Phrase<'a> {
    lead: &'a str,
    letter: &'a str,
}

impl<'a> Phrase<'a> {
    fn of(heading: &'a str) -> Option<Self> {
        let text = match heading.strip_suffix(')') {
            Some(call) if call.contains('(') => call,
            _ => heading,
        };
        // The letter may be such a sign itself.
        let (last, _) = text.char_indices().next_back()?;
        let (lead, letter) = text.split_at(text[..last].rfind([' ', '=', ':', ',', '('])? + 1);
        let is_about_column = matches!(roles::of_column(lead), Some(Role::Letter | Role::Target))
            || roles::of_field(lead) == Some(Role::Transitions)
            || lead.trim_end().ends_with('=');
        let letter = letter.trim_matches(['\'', '"']);
        (is_about_column && !letter.is_empty()).then_some(Self { lead, letter })
    }
}
