//! The minimal automaton, from a canonical automaton and its classes.
//!
//! A class's least access word is that of its least state. So classes numbered by first occurrence
//! are already in canonical order, and the quotient is one sequential pass with no second search.

use std::borrow::Cow;

use automata_core::raw::{self, Labels, NONE, Rows, SparseIndex};
use automata_core::{Automaton, Kind, StateId, TransitionStructure};

use crate::refine::Classes;
use crate::work::threads::Threads;
use crate::{Error, Form};

/// The quotient, complete or else trim, and each state's new number unless all keep theirs.
///
/// A partial automaton that starts in state 0 need not be canonical. Its trim quotient is then not.
pub(crate) fn build(
    automaton: Cow<'_, Automaton>,
    classes: Classes,
    complete: bool,
    threads: Threads,
) -> Result<(Automaton, Option<Vec<u32>>), Error> {
    let states = automaton.state_count();
    let was_complete = automaton.structure().is_complete();
    let dead = if was_complete && complete { None } else { dead_class(&automaton, &classes) };
    if matches!(classes, Classes::Discrete) && dead.is_none() && (was_complete || !complete) {
        return Ok((copy(automaton, threads), None));
    }
    let mut map = classes.into_numbers(states);
    if dead == Some(0) {
        let form = if complete { Form::Complete } else { Form::Trim };
        return Ok((empty_language(automaton.structure().letter_count(), form)?, Some(map)));
    }
    if let Some(dead) = dead {
        for class in &mut map {
            *class = if *class == dead { NONE } else { *class - u32::from(*class > dead) };
        }
    } else if was_complete {
        return Ok((merge_table(&automaton, &map, threads), Some(map)));
    }
    let trim = merge_rows(&automaton, &map, threads);
    if !complete {
        return Ok((trim, Some(map)));
    }
    let (completed, numbers) = raw::breadth_first(&trim.completed()?);
    for class in map.iter_mut() {
        *class = numbers[(*class as usize).min(trim.state_count())];
    }
    Ok((completed, Some(map)))
}

/// The complete minimal acceptor, from the trim one.
pub(crate) fn complete(trim: Automaton) -> Result<Automaton, Error> {
    if trim.structure().is_complete() {
        Ok(trim)
    } else if trim.state_count() == 1 && !trim.is_final(StateId::new(0)) {
        empty_language(trim.structure().letter_count(), Form::Complete)
    } else {
        Ok(trim.completed()?.accessible())
    }
}

/// The class of the states from which nothing is accepted, if there are any.
fn dead_class(automaton: &Automaton, classes: &Classes) -> Option<u32> {
    if automaton.kind() != Kind::Acceptor {
        return None;
    }
    let rows = raw::rows(automaton.structure());
    let is_dead = |&state: &u32| {
        !automaton.is_final(StateId::new(state))
            && rows.row(state as usize).all(|(_, target)| classes.of(target) == classes.of(state))
    };
    let mut states = 0..rows.state_count as u32;
    let dead = match rows.sparse {
        // The sink is the state after the last.
        Some(_) => states.find(|&state| classes.of(state) == classes.of(rows.state_count as u32)),
        None => states.find(is_dead),
    };
    dead.map(|state| classes.of(state))
}

pub(crate) fn empty_language(letters: usize, form: Form) -> Result<Automaton, Error> {
    let structure = if form == Form::Complete {
        TransitionStructure::from_table(1, letters, vec![0; letters])?
    } else {
        TransitionStructure::from_transitions(1, letters, [])?
    };
    Ok(Automaton::acceptor(structure, vec![false])?)
}

fn copy(automaton: Cow<'_, Automaton>, threads: Threads) -> Automaton {
    let automaton = match automaton {
        Cow::Borrowed(automaton) if automaton.structure().is_canonical() => automaton,
        other => return other.into_owned(),
    };
    let rows = raw::rows(automaton.structure());
    let rows = Rows { targets: threads.copy(&rows.targets), sparse: rows.sparse.clone(), ..*rows };
    let labels = match raw::labels(automaton) {
        Labels::Finals(finals) => Labels::Finals(threads.copy(finals)),
        labels => labels.clone(),
    };
    raw::automaton(raw::canonical_structure(rows), labels)
}

/// The first state of each class from `next` on, among the states from `offset` on.
fn leaders(map: &[u32], offset: usize, mut next: u32) -> impl Iterator<Item = usize> {
    (offset..).zip(map).filter_map(move |(state, &class)| {
        let is_first = class == next;
        next += u32::from(is_first);
        is_first.then_some(state)
    })
}

/// The quotient of a complete automaton that loses no class.
fn merge_table(automaton: &Automaton, map: &[u32], threads: Threads) -> Automaton {
    let rows = raw::rows(automaton.structure());
    let letters = rows.letter_count;
    // Each chunk of states holds the leaders of one range of classes, and so writes its own rows.
    let chunk_len = if threads.is_parallel() { 4 * Threads::CHUNK } else { map.len() };
    let ends =
        threads.map(map.chunks(chunk_len), |chunk| chunk.iter().fold(0, |end, &c| end.max(c + 1)));
    let class_count = ends.iter().copied().max().unwrap_or(0) as usize;
    let mut targets = raw::zeroed(class_count * letters);
    let mut finals = raw::zeroed(class_count);
    let mut free_targets = &mut targets[..];
    let mut free_finals = &mut finals[..];
    let mut next = 0;
    let pieces = map.chunks(chunk_len).zip(ends).enumerate().map(|(i, (chunk, end))| {
        let first = next;
        let count = end.saturating_sub(next) as usize;
        next = next.max(end);
        let own_targets = free_targets.split_off_mut(..count * letters).unwrap_or_default();
        let own_finals = free_finals.split_off_mut(..count).unwrap_or_default();
        (leaders(chunk, i * chunk_len, first), own_targets, own_finals)
    });
    let old_finals =
        if let Labels::Finals(finals) = raw::labels(automaton) { &finals[..] } else { &[] };
    threads.map(pieces, |(leaders, targets, finals)| {
        let new_rows = targets.chunks_exact_mut(letters.max(1));
        // Old targets are copied first, so that the lookups below form one tight loop.
        for ((state, row), flag) in leaders.zip(new_rows).zip(finals) {
            match row {
                [a, b] => [*a, *b] = rows.targets.as_chunks::<2>().0[state],
                _ => row.copy_from_slice(&rows.targets[state * letters..][..letters]),
            }
            *flag = old_finals.get(state) == Some(&true);
        }
        for target in targets.iter_mut() {
            *target = map[*target as usize];
        }
    });
    let labels = match raw::labels(automaton) {
        Labels::Finals(_) => Labels::Finals(finals),
        labels => {
            labels.select(rows, &leaders(map, 0, 0).map(|q| q as u32).collect::<Vec<_>>(), |_| true)
        }
    };
    let rows = Rows { state_count: class_count, letter_count: letters, targets, sparse: None };
    raw::automaton(raw::canonical_structure(rows), labels)
}

/// Some consecutive rows of a quotient.
struct Part {
    index: SparseIndex,
    targets: Vec<u32>,
}

/// The quotient of any automaton, without the states mapped to `NONE`.
fn merge_rows(automaton: &Automaton, map: &[u32], threads: Threads) -> Automaton {
    let rows = raw::rows(automaton.structure());
    let leaders: Vec<u32> = leaders(map, 0, 0).map(|state| state as u32).collect();
    let part_len = leaders.len().div_ceil(threads.for_size(leaders.len()).count());
    let mut parts =
        threads.map(leaders.chunks(part_len), |leaders| part(rows, leaders, map)).into_iter();
    let Part { mut index, mut targets } = parts.next().expect("the initial state is kept");
    for part in parts {
        let offset = targets.len() as u32;
        index.starts.extend(part.index.starts[1..].iter().map(|start| start + offset));
        index.letters.extend(part.index.letters);
        targets.extend(part.targets);
    }
    let labels =
        raw::labels(automaton).select(rows, &leaders, |target| map[target as usize] != NONE);
    let rows = Rows::from_sparse(rows.letter_count, index, targets);
    let is_canonical = automaton.structure().is_canonical();
    raw::automaton(
        if is_canonical { raw::canonical_structure(rows) } else { raw::structure(rows) },
        labels,
    )
}

fn part(rows: &Rows, leaders: &[u32], map: &[u32]) -> Part {
    let slots: usize = leaders.iter().map(|&state| rows.slots(state as usize).len()).sum();
    let mut starts = raw::with_capacity(leaders.len() + 1);
    let mut letters = raw::zeroed(slots);
    let mut targets = raw::zeroed(slots);
    let mut len = 0;
    starts.push(0);
    for &state in leaders {
        // Every transition is written, and a dropped one overwritten, so that lookups overlap.
        for (letter, target) in rows.row(state as usize) {
            letters[len] = letter;
            targets[len] = map[target as usize];
            len += usize::from(map[target as usize] != NONE);
        }
        starts.push(len as u32);
    }
    letters.truncate(len);
    targets.truncate(len);
    Part { index: SparseIndex { starts, letters }, targets }
}
