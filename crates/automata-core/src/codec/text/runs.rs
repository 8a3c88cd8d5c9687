//! Telling the rows of a table from headings, where a state or a letter is called `start` or `final`.

use foldhash::HashSet;

use super::lists;
use crate::codec::Role;
use crate::codec::table::cell::{self, Marked};

/// The addresses of the lines that are rows of a table, although they read as headings too.
///
/// A table is a run of lines with equally many cells, which starts with a corner or has a mark. A
/// heading cannot stand within it, and cannot follow it to name what it has marked already.
pub(super) fn rows_like_headings<'a>(
    lines: &[&'a str],
    role_of: impl Fn(&'a str) -> Option<Role>,
) -> HashSet<usize> {
    let mut rows = HashSet::default();
    // A header that starts with a blank may lack its corner.
    let is_alike = |above: &&str, below: &&str| {
        let [upper, lower] = [above, below].map(|line| cells(line).len());
        upper == lower || above.starts_with(' ') && upper + 1 == lower
    };
    if lines.iter().all(|line| role_of(line).is_none()) {
        return rows;
    }
    let filled: Vec<&str> =
        lines.iter().copied().filter(|line| line.trim().is_empty() || !is_rule(line)).collect();
    for run in filled.chunk_by(is_alike) {
        let Some(header) = run.iter().position(|line| role_of(line).is_none()) else { continue };
        let run = &run[header..];
        let marks = || run.iter().flat_map(|line| cells(line)).map(Marked::of);
        let has_start = marks().any(|marked| marked.is_initial && !marked.name.is_empty());
        let has_finals = marks().any(|marked| marked.is_final && !marked.name.is_empty());
        let header = cells(run[0]);
        let has_corner = header.first().is_some_and(|first| cell::is_corner(first));
        let width = cells(run[run.len() - 1]).len();
        if width < 2 || !(has_corner || has_start || has_finals) {
            continue;
        }
        let may_follow = |line: &&'a str| match role_of(line) {
            Some(Role::Initial) => !has_start && width == 2,
            Some(Role::Final) => !has_finals,
            other => other.is_some() && !(has_start && has_finals),
        };
        let len = run.len() - run.iter().rev().take_while(|line| may_follow(line)).count();
        rows.extend(run[..len].iter().map(|line| line.as_ptr().addr()));
    }
    rows
}

fn is_rule(line: &str) -> bool {
    line.chars().all(|c| "-=+|: ".contains(c)) || lists::is_comment(line)
}

/// A line's cells. A mark that stands apart from its name is joined to it.
fn cells(line: &str) -> Vec<&str> {
    if let Some(separator) = ['\t', '|', ';', ','].into_iter().find(|&sign| line.contains(sign)) {
        return line.split(separator).map(str::trim).collect();
    }
    let line = line.trim();
    let name = Marked::of(line).name;
    let end = name.as_ptr().addr() - line.as_ptr().addr() + name.find(' ').unwrap_or(name.len());
    let first = Some(&line[..end]).filter(|first| !first.is_empty());
    first.into_iter().chain(line[end..].split_whitespace()).collect()
}
