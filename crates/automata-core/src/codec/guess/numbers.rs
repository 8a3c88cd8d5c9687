//! Lines of numbers pass for AT&T text, and many course formats are just that: some counts, the start,
//! the final states, and transitions. AT&T's tools write tabs, so a text with none must confirm the guess.

use foldhash::HashSet;

use super::confirm;
use crate::codec::{Format, ReadOptions, text};
use crate::document::{Draft, Fault, Setting};

/// A transition has at least this many fields, and a final state fewer.
const ARC_FIELDS: usize = 3;

pub(crate) fn confirm(draft: &Draft, file: &str, options: &ReadOptions) -> Result<(), Fault> {
    // Arcs are in order only if the first line is an arc that leaves state 0, which is no count.
    if !draft.ordered.is_empty()
        || options.format.is_some()
        || options.initial.is_some()
        || file.contains('\t')
    {
        return Ok(());
    }
    let Some(first_line) = lines(file).next() else { return Ok(()) };
    let Some(doubt) = doubt(draft, first_line, file) else { return Ok(()) };
    let fault = Fault::at(first_line, format!("{doubt}, so the parts may need headings"));
    let att = Setting::Format.with_choice(Format::Att);
    Err(fault.offering(att, "reads it as AT&T text all the same").showing(text::PLAIN_FORM))
}

fn lines(file: &str) -> impl Iterator<Item = &str> {
    file.lines().filter(|line| !line.trim().is_empty())
}

fn is_arc(line: &str) -> bool {
    line.split_whitespace().nth(ARC_FIELDS - 1).is_some()
}

/// What speaks against AT&T text.
fn doubt(draft: &Draft, first_line: &str, file: &str) -> Option<&'static str> {
    if draft.arcs.is_empty() {
        let has_rows = lines(file).filter(|line| line.trim().contains(' ')).count() > 1;
        let state = |line| str::split_whitespace(line).next();
        let has_other_states = lines(file).any(|line| state(line) != state(first_line));
        return (has_rows && has_other_states)
            .then_some("as AT&T text, these numbers have no transition");
    }
    if starts_with_counts(draft, first_line, file) {
        return Some("the first line seems to count the states or the transitions");
    }
    if confirm::cannot_leave(draft) {
        return Some("the first line would name the initial state, and no transition leaves it");
    }
    let has_preamble = !lines(file).take(2).any(is_arc);
    has_preamble.then_some("several lines stand before the first transition")
}

/// Whether the first line is whole numbers that fit as counts, and is otherwise a stray.
fn starts_with_counts(draft: &Draft, first_line: &str, file: &str) -> bool {
    let numbers: Result<Vec<usize>, _> = first_line.split_whitespace().map(str::parse).collect();
    let Ok(&[states, ref others @ ..]) = numbers.as_deref() else { return false };
    let arcs = &draft.arcs[usize::from(is_arc(first_line))..];
    let named: HashSet<u32> =
        arcs.iter().flat_map(|&(source, _, target)| [source, target]).collect();
    let counts_states = states > 1 && states == named.len();
    // A last line of final states may have passed for one more transition.
    let counts_arcs = |&count: &usize| count > 1 && (count..=count + 1).contains(&arcs.len());
    match others {
        // With states from 1 on, the count is also the last state's name.
        [] => counts_states,
        [second] => counts_arcs(second) && (counts_states || *second == arcs.len()),
        [second, ..] => {
            let is_like_others =
                lines(file).skip(1).any(|line| has_numbers(line, 1 + others.len()));
            counts_states && (counts_arcs(second) || !is_like_others || leads_nowhere(draft))
        }
    }
}

/// Whether a line is just so many whole numbers.
fn has_numbers(line: &str, count: usize) -> bool {
    let fields = || line.split_whitespace();
    fields().count() == count && fields().all(|field| field.parse::<u64>().is_ok())
}

/// Whether the first transition has an end that no other line names.
fn leads_nowhere(draft: &Draft) -> bool {
    let Some((&(_, _, target), others)) = draft.arcs.split_first() else { return false };
    others.iter().all(|arc| arc.0 != target && arc.2 != target)
        && draft.state_outputs.iter().all(|&(state, _)| state != target)
}
