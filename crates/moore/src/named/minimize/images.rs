//! Which states of an input became which state of its minimal automaton, and names that say so.

use std::collections::HashSet;

use crate::named::deterministic::Deterministic;
use crate::{Automaton, Minimized, StateId};

fn kept<'a>(
    automaton: &Automaton,
    result: &'a Minimized,
) -> impl Iterator<Item = (StateId, StateId)> + use<'a> {
    automaton.structure().states().filter_map(|state| Some((state, result.state_of(state)?)))
}

pub(in crate::named) fn images(
    input: &Deterministic<'_>,
    result: &Minimized,
) -> Vec<(StateId, StateId)> {
    let kept = kept(input.automaton(), result);
    let Some(subsets) = &input.subsets else { return kept.collect() };
    let mut pairs: Vec<_> = kept
        .flat_map(|(state, image)| subsets.subset(state).map(move |member| (member, image)))
        .collect();
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}

/// `A` for a state that merges nothing, `{A,C}` for one that does, and `∅` for an added sink.
pub(in crate::named) fn merged_names(input: &Deterministic<'_>, result: &Minimized) -> Vec<String> {
    let mut members = vec![Vec::new(); result.automaton.state_count()];
    for state in input.document.states_in_file_order() {
        if let Some(image) = result.state_of(state) {
            members[image.index()].push(input.state_name(state, ['{', '}']));
        }
    }
    let name = |members: Vec<_>| match members.len() {
        0 => "∅".to_owned(),
        1 => members.concat(),
        _ => format!("{{{}}}", members.join(",")),
    };
    distinct(members.into_iter().map(name).collect())
}

/// Names with commas or braces of their own could make others come out alike.
pub(in crate::named) fn distinct(mut names: Vec<String>) -> Vec<String> {
    let mut taken = HashSet::new();
    for name in &mut names {
        while !taken.insert(name.clone()) {
            name.push('\'');
        }
    }
    names
}
