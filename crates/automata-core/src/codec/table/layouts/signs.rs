//! Signs around the names of rows, such as `+q1` or `(q2)`, that mark states.

use foldhash::HashSet;

use crate::codec::table::cell;

/// A name without the signs around it.
pub(super) fn stem(name: &str) -> &str {
    let stem = name.trim_matches(|c: char| !c.is_alphanumeric() && c != '_' && c != '\'');
    if stem.is_empty() { name } else { stem }
}

/// The names in a cell of targets.
pub(super) fn targets(text: &str) -> Vec<&str> {
    if cell::is_nothing(text) {
        return Vec::new();
    }
    cell::members(cell::split_output(text).map_or(text, |(targets, _)| targets))
}

/// The signs of a row's name, unless the cells name it with them. `±` is two, and a closing bracket none.
pub(super) fn of(name: &str, mentioned: &HashSet<&str>) -> Vec<char> {
    if mentioned.contains(name) {
        return Vec::new();
    }
    let around = name.replacen(stem(name), "", 1).replace('±', "-+");
    around.chars().filter(|&c| !" \\)]".contains(c)).collect()
}

/// The signs that are marks, in order. One is if the cells name some row without it. Once the table
/// is known to be marked in a way of its own, so is a sign on a row that no cell names.
pub(super) fn marks(
    names: &[String],
    mentioned: &HashSet<&str>,
    has_other_columns: bool,
) -> Vec<char> {
    let proved = names.iter().filter(|name| mentioned.contains(stem(name)));
    let mut marks: Vec<char> = proved.flat_map(|name| of(name, mentioned)).collect();
    if !marks.is_empty() || has_other_columns {
        let unnamed = names.iter().filter(|name| !name.starts_with(['{', '[']));
        marks.extend(unnamed.flat_map(|name| of(name, mentioned)));
    }
    marks.sort_unstable();
    marks.dedup();
    marks
}
