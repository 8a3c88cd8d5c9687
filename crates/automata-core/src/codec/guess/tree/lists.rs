//! The roles of the fields that are left once the transitions are known.

use foldhash::HashSet;

use super::fields::{Field, Fields};
use super::moves::Moves;
use super::states::{Marked, State};
use super::value::Value;
use crate::codec::Role;
use crate::codec::guess::labels;
use crate::codec::guess::roles::{self, Marking};
use crate::document::{Fault, Notes, Spot};

type NameSet<'a> = HashSet<&'a str>;

pub(super) fn assign<'a>(
    fields: &mut Fields<'a>,
    described: &[State<'a>],
    moves: &Moves<'a>,
    marked: &Marked<'a>,
    notes: &mut Notes,
) -> Result<(), Fault> {
    // automata-lib's, which says no more than the transitions do.
    for field in fields.free().filter(|field| field.key == "allow_partial") {
        field.role = Some(Role::Ignored);
    }
    if fields.free().next().is_none() {
        return Ok(());
    }
    let mut states: NameSet<'a> = moves.all().flat_map(|next| next.targets.names()).collect();
    states.extend(moves.found.iter().map(|exits| exits.source.name));
    states.extend(described.iter().map(|state| state.name.name));
    states.extend(fields.get(Role::States).into_iter().flat_map(Value::names));
    let mut letters: NameSet<'a> = moves.all().map(|next| next.letter.name).collect();
    letters.retain(|name| {
        !name.is_empty() && !labels::is_epsilon(name) && !moves.options.is_epsilon(name)
    });

    if described.is_empty() {
        find_states(fields, marked, &states, notes)?;
        states.extend(fields.get(Role::States).into_iter().flat_map(Value::names));
    }
    let has_finals = fields.get(Role::Final).is_some() || marked.finals.is_some();
    if !has_finals && fields.get(Role::Alphabet).is_none() {
        settle_twin_lists(fields, &letters, &states, notes)?;
    }
    find_alphabet(fields, &letters, &states, notes)?;
    find_markings(fields, marked, &states, notes)?;
    pass_over(fields, &states, notes)
}

fn is_list(value: &Value<'_>) -> bool {
    value.name().is_none() && value.is_flat()
}

fn covers(value: &Value<'_>, all: &NameSet<'_>) -> bool {
    is_list(value)
        && !all.is_empty()
        && value.items().len() >= all.len()
        && all.is_subset(&value.names().collect())
}

/// Whether its name leaves its role open, as `title` does not.
fn is_open(field: &Field<'_>) -> bool {
    roles::of_field(field.key) != Some(Role::Ignored)
}

fn may_mark(field: &Field<'_>, states: &NameSet<'_>) -> bool {
    let value = field.value;
    value.is_flat() && (value.items().is_empty() || value.names().any(|name| states.contains(name)))
}

/// The longest list that has every state. If it is the only list, it is that of the final states.
fn find_states(
    fields: &mut Fields<'_>,
    marked: &Marked<'_>,
    states: &NameSet<'_>,
    notes: &mut Notes,
) -> Result<(), Fault> {
    let has_finals = fields.get(Role::Final).is_some() || marked.finals.is_some();
    let lists =
        fields.free().filter(|field| is_list(field.value) && may_mark(field, states)).count();
    if !has_finals && lists < 2 {
        return Ok(());
    }
    let covering = fields.free().filter(|field| covers(field.value, states));
    let longest = covering.max_by_key(|field| field.value.items().len()).map(|field| field.key);
    if let Some(key) = fields.choose(Role::States, |field| Some(field.key) == longest)? {
        notes.push(roles::guess_note(key, Role::States));
    }
    Ok(())
}

/// Of two lists of states that each have every letter, either could be the alphabet, and the other the
/// final states. Only a field that counts those, or lists the rest, can decide.
fn settle_twin_lists(
    fields: &mut Fields<'_>,
    letters: &NameSet<'_>,
    states: &NameSet<'_>,
    notes: &mut Notes,
) -> Result<(), Fault> {
    let mut twins = Vec::new();
    for field in fields.free().filter(|field| is_open(field) && roles::may_mark(field.key)) {
        let names: NameSet<'_> = field.value.names().collect();
        if covers(field.value, letters) && names.is_subset(states) {
            twins.push((field.key, names));
        }
    }
    let [(first, own), (second, other)] = &twins[..] else { return Ok(()) };
    let may_be_final = [own, other].map(|names| fits_as_finals(fields, names, states));
    let alphabet = match may_be_final {
        [true, false] => second,
        [false, true] => first,
        _ if own == other => first,
        _ => return Err(roles::two_readings([first, second], Role::Alphabet)),
    };
    fields.choose(Role::Alphabet, |field| field.key == *alphabet)?;
    notes.push(roles::guess_note(alphabet, Role::Alphabet));
    Ok(())
}

/// Whether no other field contradicts that just these states are final.
fn fits_as_finals(fields: &mut Fields<'_>, finals: &NameSet<'_>, states: &NameSet<'_>) -> bool {
    fields.free().all(|field| {
        if roles::is_denial(field.key) && is_list(field.value) {
            let others: NameSet<'_> = field.value.names().collect();
            return *finals == states - &others;
        }
        let counts_finals =
            roles::is_count(field.key) && roles::of_field(field.key) == Some(Role::Final);
        let count = field.value.name().and_then(|name| name.parse::<usize>().ok());
        !counts_finals || count.is_none_or(|count| count == finals.len())
    })
}

/// The list that has every letter. Where letters are named like states, it could mark states too.
fn find_alphabet(
    fields: &mut Fields<'_>,
    letters: &NameSet<'_>,
    states: &NameSet<'_>,
    notes: &mut Notes,
) -> Result<(), Fault> {
    let is_surely = |field: &Field<'_>| {
        let names: NameSet<'_> = field.value.names().collect();
        is_open(field)
            && covers(field.value, letters)
            && (names.len() == letters.len() || !names.is_subset(states))
    };
    if let Some(key) = fields.choose(Role::Alphabet, is_surely)? {
        notes.push(roles::guess_note(key, Role::Alphabet));
    }
    // A list that has letters and no states is the alphabet, whatever it lacks. The builder checks it.
    let has_letters = |field: &Field<'_>| {
        let mut names = field.value.names();
        is_open(field)
            && is_list(field.value)
            && names.clone().any(|name| letters.contains(name))
            && !names.any(|name| states.contains(name))
    };
    if let Some(key) = fields.choose(Role::Alphabet, has_letters)? {
        notes.push(roles::guess_note(key, Role::Alphabet));
    }
    Ok(())
}

fn find_markings<'a>(
    fields: &mut Fields<'a>,
    marked: &Marked<'a>,
    states: &NameSet<'_>,
    notes: &mut Notes,
) -> Result<(), Fault> {
    let mut taken = fields.taken();
    if marked.initial.is_some() {
        taken.push(Role::Initial);
    }
    if marked.finals.is_some() {
        taken.push(Role::Final);
    }
    let candidates: Vec<&mut Field<'a>> =
        fields.free().filter(|field| is_open(field) && may_mark(field, states)).collect();
    let marking = |field: &&mut Field<'a>| Marking {
        name: field.key,
        role: None,
        count: field.value.names().count(),
        is_single: field.value.name().is_some(),
    };
    let mut markings: Vec<Marking<'a>> = candidates.iter().map(marking).collect();
    roles::mark(&mut markings, &taken, notes)?;
    for (field, marking) in candidates.into_iter().zip(markings) {
        field.role = marking.role;
    }
    Ok(())
}

/// What is left gets a note, unless leaving it out would drop transitions.
fn pass_over(
    fields: &mut Fields<'_>,
    states: &NameSet<'_>,
    notes: &mut Notes,
) -> Result<(), Fault> {
    let is_state = |name: &str| states.contains(name);
    for field in fields.free() {
        // Numbers that are no states are coordinates, or the like.
        let is_stray_number = |name: &str| !is_state(name) && name.parse::<f64>().is_ok();
        if field.value.links(&is_state) && !field.value.mentions(&is_stray_number) {
            return Err(roles::may_hold_transitions(field.key).placed(Spot::of(field.value.at())));
        }
        notes.push(roles::passed_over_note(field.key, field.value.mentions(&is_state)));
    }
    Ok(())
}
