//! Reading a tree of values by its structure: which field names states, which holds letters, and
//! which marks some states. JSON is such a tree, and so is plain text under headings.

mod builder;
mod fields;
mod lists;
mod moves;
mod states;
mod value;

use foldhash::HashSet;

use self::builder::Builder;
use self::fields::{Field, Fields, refuse_foreign};
use self::moves::{Mention, Moves};
use self::states::{Context, Marked, State};
pub(crate) use self::value::{Entry, Value};
use self::value::{MOST_WRAPPERS, Shape};
use super::confirm::{self, Start};
use super::roles::{self, Evidence};
use crate::codec::{ReadOptions, Role};
use crate::document::{Draft, Fault, Notes, Setting, Spot, quoted};
use crate::message;

pub(crate) struct Found {
    pub(crate) draft: Draft,
    pub(crate) has_target_lists: bool,
}

pub(crate) fn read<'a>(
    root: &'a Value<'a>,
    options: &'a ReadOptions,
    notes: &mut Notes,
) -> Result<Found, Fault> {
    let mut fields = own_fields(root, options, notes)?;
    let is_named = [Role::Initial, Role::Final].map(|role| fields.get(role).is_some());
    let count = take_count(&mut fields);
    let described = find_states(&mut fields, options)?;
    let mut moves = Moves::new(options);
    let marked = find_moves(&mut fields, &described, &mut moves, notes)?;
    lists::assign(&mut fields, &described, &moves, &marked, notes)?;
    if fields.get(Role::Final).is_none() && marked.finals.is_none() {
        return Err(Fault::at(
            root.at(),
            format!("{}, and nothing that marks the final states", fields.recognised()),
        ));
    }

    let has_target_lists = moves.all().any(|next| matches!(next.targets.shape(), Shape::List(_)));
    let is_marked = fields.0.iter().any(|field| roles::of_field(field.key) == Some(Role::Initial))
        || marked.initial.is_some();
    let draft = build(&fields, &described, moves, marked, notes)?;
    if let Some(count) = count.filter(|&count| draft.state_count > count) {
        return Err(Fault::at(
            root.at(),
            format!("the file counts {count} states, and names {}", draft.state_count),
        ));
    }
    // Every field that names states then names the same one, so no guess has been put to a test.
    if draft.state_count == 1 && is_named == [false; 2] && described.is_empty() {
        let doubt = "with only one state, the contents cannot confirm what these fields hold; ";
        return Err(
            Fault::at(root.at(), message!(doubt, Setting::Field, " gives them roles")).ambiguous()
        );
    }
    // A file that lists its states and names its start has confirmed the reading itself.
    if !is_named[0] || fields.get(Role::States).is_none() {
        let start = if is_marked { Start::Marked } else { Start::Guessed };
        confirm::reading(&draft, start, options)
            .map_err(|fault| fault.or_placed(Spot::of(root.at())))?;
    }
    Ok(Found { draft, has_target_lists })
}

fn build<'a>(
    fields: &Fields<'a>,
    described: &[State<'a>],
    moves: Moves<'a>,
    marked: Marked<'a>,
    notes: &mut Notes,
) -> Result<Draft, Fault> {
    let options = moves.options;
    let names = |role: Role| fields.get(role).map(mentions).transpose();
    let listed = if described.is_empty() {
        names(Role::States)?
    } else {
        Some(described.iter().map(|state| state.name).collect())
    };
    let initial = if options.initial.is_none() { names(Role::Initial)? } else { None };
    let mut builder = Builder::new(options, listed, names(Role::Alphabet)?, notes);
    for state in initial.into_iter().chain(marked.initial).flatten() {
        let state = builder.state(state)?;
        builder.draft.initial.push(state);
    }
    for exits in moves.found {
        builder.add(&exits)?;
    }
    for state in names(Role::Final)?.into_iter().chain(marked.finals).flatten() {
        let state = builder.state(state)?;
        builder.draft.set_output(state, "");
    }
    builder.draft.name_states(builder.states);
    Ok(builder.draft)
}

/// A number in the place of the list of states.
fn take_count(fields: &mut Fields<'_>) -> Option<usize> {
    let field = fields.0.iter_mut().find(|field| field.role == Some(Role::States))?;
    // On its own, 0 or 1 may be the name of the only state.
    let count = field.value.at().parse().ok().filter(|&count| count > 1)?;
    field.role = Some(Role::Ignored);
    Some(count)
}

fn mentions<'a>(value: &'a Value<'a>) -> Result<Vec<Mention<'a>>, Fault> {
    let mention = |item: &'a Value<'a>| {
        let cause = || {
            Fault::at(
                item.at(),
                format!(
                    "expected a name, found {}",
                    quoted(item.at().lines().next().unwrap_or_default())
                ),
            )
        };
        item.name().map(|name| Mention { name, at: item.at() }).ok_or_else(cause)
    };
    value.items().iter().filter(|item| !matches!(item.shape(), Shape::Null)).map(mention).collect()
}

fn has_usual_names<'a>(value: &'a Value<'a>, options: &ReadOptions) -> bool {
    Fields::new(value.entries().unwrap_or_default(), options).is_ok_and(|fields| {
        [Role::Initial, Role::Final, Role::Transitions]
            .iter()
            .all(|&role| fields.get(role).is_some())
    })
}

/// The fields of the object that is the automaton, which may stand inside others. A list is its states.
fn own_fields<'a>(
    mut value: &'a Value<'a>,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Fields<'a>, Fault> {
    for _ in 0..=MOST_WRAPPERS {
        let Some(entries) = value.entries() else {
            match value.items() {
                [only]
                    if only.entries().is_some_and(|all| {
                        all.iter()
                            .filter(|entry| !entry.value.is_flat() || entry.value.name().is_none())
                            .count()
                            > 2
                    }) =>
                {
                    value = only
                }
                _ => {
                    return Ok(Fields(vec![Field {
                        key: "the list",
                        value,
                        role: Some(Role::States),
                    }]));
                }
            }
            continue;
        };
        let fields = Fields::new(entries, options)?;
        let is_automaton = |field: &&Field<'_>| {
            let inner = field.value.entries().filter(|_| field.role.is_none()).unwrap_or_default();
            let roles: HashSet<Role> = inner
                .iter()
                .filter(|entry| entry.value.flag(false).is_none())
                .filter_map(|entry| roles::of_field(entry.key()))
                .collect();
            [Role::Initial, Role::Final, Role::States]
                .iter()
                .filter(|role| roles.contains(role))
                .count()
                >= 2
        };
        // With no name to go by: the only object, if it has several parts and is no state of its own.
        let mut nested = fields.0.iter().filter(|field| !field.value.is_flat());
        let alone = nested.next().filter(|field| {
            let parts = field.value.entries().unwrap_or_default();
            nested.next().is_none()
                && roles::of_field(field.key).is_none()
                && !field.value.mentions(&|name| name == field.key)
                && parts.iter().any(|part| !part.value.is_flat())
                && parts.iter().any(|part| part.value.is_flat() && part.value.flag(false).is_none())
                && parts.len() > 2
        });
        let mut inner: Vec<_> = fields.0.iter().filter(is_automaton).collect();
        if inner.is_empty() {
            inner.extend(alone);
        }
        match inner[..] {
            // An editor may keep its drawing's states and transitions beside the automaton.
            [only]
                if fields.0.iter().all(|field| field.role.is_none())
                    || fields.get(Role::Initial).or(fields.get(Role::Final)).is_none()
                        && has_usual_names(only.value, options) =>
            {
                notes.extend(
                    fields
                        .0
                        .iter()
                        .filter(|field| field.key != only.key)
                        .map(|field| roles::passed_over_note(field.key, false)),
                );
                value = only.value;
            }
            _ => return Ok(fields),
        }
    }
    let cause = format!("the values around the automaton nest past the limit of {MOST_WRAPPERS}");
    Err(Fault::at(value.at(), cause).limit())
}

/// Finds the states that are objects: in a field of their own, or as the automaton's keys.
fn find_states<'a>(
    fields: &mut Fields<'a>,
    options: &ReadOptions,
) -> Result<Vec<State<'a>>, Fault> {
    let keys: HashSet<&str> = fields
        .free()
        .filter(|field| field.value.entries().is_some())
        .map(|field| field.key)
        .collect();
    let has_lists =
        [Role::States, Role::Transitions].iter().any(|&role| fields.get(role).is_some());
    if !has_lists && fields.0.iter().any(|field| field.value.mentions(&|name| keys.contains(name)))
    {
        let own = fields.free().filter(|field| keys.contains(field.key));
        let state = |field: &mut Field<'a>| {
            field.role = Some(Role::Ignored);
            State::keyed(field.key, field.value)
        };
        let states = own.map(state).collect();
        return fields.follow_names().map(|()| states);
    }
    for field in fields.0.iter() {
        refuse_foreign(field.key, field.value.at(), options)?;
    }
    fields.follow_names()?;
    // Flags are a state's, and so is an object of transitions inside an object.
    let has_states = |field: &Field<'_>| {
        let inner = field.value.members();
        let is_own = |value: &Value<'_>| value.flag(false).is_some() || !value.is_flat();
        inner.iter().all(|value| value.entries().is_some())
            && inner
                .iter()
                .flat_map(|value| value.entries().unwrap_or_default())
                .any(|entry| is_own(&entry.value))
    };
    // What was taken for transitions may be states that hold theirs, if nothing else marks them.
    let is_unmarked = fields.get(Role::Final).is_none() && fields.get(Role::States).is_none();
    if let Some(field) = fields
        .0
        .iter_mut()
        .find(|field| is_unmarked && field.role == Some(Role::Transitions) && has_states(field))
    {
        field.role = Some(Role::States);
    }
    let has_moves = fields.get(Role::Transitions).is_some();
    fields.choose(Role::States, |field| (is_unmarked || !has_moves) && has_states(field))?;
    let Some(all) = fields.get(Role::States).filter(|all| !all.is_flat()) else {
        return Ok(Vec::new());
    };
    let others: HashSet<&str> = fields
        .0
        .iter()
        .filter(|field| field.role != Some(Role::States))
        .flat_map(|field| states::leaves(field.value))
        .collect();
    states::described(all, &|name| others.contains(name)).ok_or_else(|| {
        Fault::at(all.at(), "no field of these states gives each a name of its own").unsupported()
    })
}

fn find_moves<'a>(
    fields: &mut Fields<'a>,
    described: &[State<'a>],
    moves: &mut Moves<'a>,
    notes: &mut Notes,
) -> Result<Marked<'a>, Fault> {
    let names = |fields: &Fields<'a>, role| {
        fields.get(role).into_iter().flat_map(Value::names).collect::<Vec<&'a str>>()
    };
    let mut evidence = Evidence {
        initial: names(fields, Role::Initial),
        letters: names(fields, Role::Alphabet).into_iter().collect(),
        ..Evidence::default()
    };
    evidence.states.extend(
        [Role::States, Role::Initial, Role::Final].into_iter().flat_map(|role| names(fields, role)),
    );
    evidence.states.extend(described.iter().map(|state| state.name.name));
    if evidence.initial.is_empty() {
        // A name on its own is most likely the start's.
        evidence.initial.extend(
            fields
                .free()
                .filter(|field| roles::of_field(field.key).is_none())
                .filter_map(|field| field.value.name()),
        );
        if described.is_empty() {
            evidence.states.extend(&evidence.initial);
        }
    }
    let is_about_states = |value: &Value<'_>| {
        evidence.states.is_empty()
            || value.mentions(&|name| evidence.states.contains(name))
            || value
                .entries()
                .is_some_and(|all| all.iter().any(|entry| evidence.states.contains(entry.key())))
    };
    let is_table = |field: &Field<'_>| {
        !field.value.is_flat() && field.value.flag(false).is_none() && is_about_states(field.value)
    };
    let guessed = fields.choose(Role::Transitions, |field| {
        is_table(field) && !roles::is_about_epsilon(field.key)
    })?;
    notes.extend(
        guessed
            .filter(|&key| roles::of_field(key).is_none())
            .map(|key| roles::guess_note(key, Role::Transitions)),
    );
    let taken = fields.taken();
    let marked = states::read(
        described,
        &Context { options: moves.options, evidence: &evidence, taken: &taken },
        moves,
        notes,
    )?;
    evidence.initial.extend(marked.initial.iter().flatten().map(|state| state.name));
    for field in fields.0.iter().filter(|field| field.role == Some(Role::Transitions)) {
        let mut states = names(fields, Role::States);
        let letters = names(fields, Role::Alphabet);
        states.extend(described.iter().map(|state| state.name.name));
        if moves.of_matrix(field.value, &states, &letters, &evidence)? {
            notes.guess(format!(
                "{} was read as a row for each state, with a target for each letter",
                quoted(field.key)
            ));
        } else {
            moves.of_all(field.value, &evidence)?;
        }
    }
    if moves.turn_if_by_target(&evidence) {
        notes.guess("the transitions were read by source, then by target, and then as letters");
    }
    if !taken.contains(&Role::Transitions) && described.is_empty() {
        return Err(Fault::whole(format!(
            "{}, and nothing that holds transitions",
            fields.recognised()
        )));
    }
    moves.settle(&evidence, notes)?;
    moves.is_silent = true;
    for field in fields.free().filter(|field| {
        roles::is_about_epsilon(field.key)
            && !field.value.is_flat()
            && field.value.flag(false).is_none()
    }) {
        notes.guess(format!("{} was read as moves on the empty word", quoted(field.key)));
        field.role = Some(Role::Transitions);
        moves.of_all(field.value, &evidence)?;
        moves.settle(&evidence, notes)?;
    }
    Ok(marked)
}
