//! A list of states that marks the start and the final ones itself, as in `->p, *q` or `p, S` and `q, F`.

use super::headings::Mark;
use super::lists;
use super::sections::{Section, Sections};
use crate::codec::Role;
use crate::codec::guess::roles;
use crate::codec::table::cell::Marked;

/// Gives the marks sections of their own, where there is none for their role.
pub(super) fn separate(sections: &mut Sections<'_>) {
    let Some(list) = sections.get(Role::States) else { return };
    let states = worded(list).unwrap_or_else(|| list.names().into_iter().map(Marked::of).collect());
    let names = |is_wanted: fn(&Marked<'_>) -> bool| -> Vec<_> {
        states.iter().filter(|state| is_wanted(state)).map(|state| state.name).collect()
    };
    let marked = [
        Section {
            heading: "start",
            role: Some(Role::Initial),
            mark: Mark::Sign,
            lines: names(|state| state.is_initial),
        },
        Section {
            heading: "final",
            role: Some(Role::Final),
            mark: Mark::Sign,
            lines: names(|state| state.is_final),
        },
    ];
    let marked: Vec<Section<'_>> = marked.into_iter().filter(|own| !own.lines.is_empty()).collect();
    let is_taken = |own: &Section<'_>| sections.all.iter().any(|other| other.role == own.role);
    if marked.is_empty() || marked.iter().any(is_taken) {
        return;
    }
    for section in &mut sections.all {
        if section.role == Some(Role::States) {
            section.lines = names(|_| true);
        }
    }
    sections.all.extend(marked);
}

/// The states, if each has a line on which only words such as `S` and `final` follow its name.
fn worded<'a>(list: &Section<'a>) -> Option<Vec<Marked<'a>>> {
    if list.lines.len() < 2 {
        return None;
    }
    let mut states = Vec::new();
    for line in &list.lines {
        let words = lists::members(line);
        let (name, marks) = words.split_first()?;
        let mut state = Marked::of(name);
        for &mark in marks {
            match (mark, roles::of_field(mark)) {
                ("S" | "I", _) => state.is_initial = true,
                ("F", _) => state.is_final = true,
                (_, Some(Role::Initial)) if mark.len() > 2 => state.is_initial = true,
                (_, Some(Role::Final)) if mark.len() > 2 => state.is_final = true,
                _ => return None,
            }
        }
        states.push(state);
    }
    Some(states)
}
