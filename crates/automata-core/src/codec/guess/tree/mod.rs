//! Reading a tree of values by its structure: which field names states, which holds letters, and
//! which marks some states. JSON is such a tree, and so is plain text under headings.

mod builder;
mod fields;
mod lists;
mod moves;
mod records;
mod states;
mod value;
mod wrappers;
pub(crate) mod yaml;

use foldhash::HashSet;

use self::builder::Builder;
use self::fields::{Field, Fields, refuse_foreign};
use self::moves::Moves;
use self::states::{Context, Marked, State};
use self::value::Mention;
pub(crate) use self::value::{Entry, Shape, Value};
use super::confirm::{self, Start};
use super::roles::{self, Evidence};
use super::strays;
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
    let mut fields = wrappers::own_fields(root, options, notes)?;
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
    check_finals(&fields, &draft)?;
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
    if fields.get(Role::States).is_none() && described.is_empty() {
        strays::no_stray_states(&draft)?;
    }
    if fields.get(Role::Alphabet).is_none() {
        strays::no_choices(&draft, options)?;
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
    let initial = match &options.initial {
        None => names(Role::Initial)?,
        // The option replaces the file's start, which may be wrong, and may also be all that names that state.
        Some(asked) => fields.get(Role::Initial).map(|value| {
            let all = value.items().iter().filter_map(Value::mention);
            all.filter(|state| state.name == asked).collect()
        }),
    };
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
    let items = value.items().iter().filter(|item| !matches!(item.shape(), Shape::Null));
    items.map(|item| item.mention().ok_or_else(|| item.unexpected("a name").syntax())).collect()
}

/// Where states are numbers, a 0 or a 1 for each state passes for a list of final states, but for its repeats.
fn check_finals(fields: &Fields<'_>, draft: &Draft) -> Result<(), Fault> {
    let Some(finals) = fields.get(Role::Final) else { return Ok(()) };
    let distinct: HashSet<&str> = finals.names().collect();
    let count = finals.items().len();
    if count > distinct.len()
        && count + 1 >= draft.state_count
        && distinct.iter().all(|name| ["0", "1"].contains(name))
    {
        let cause = "the final states seem to be a 0 or a 1 for each state; list their names";
        return Err(Fault::at(finals.at(), cause).ambiguous());
    }
    Ok(())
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
        let is_own = |value: &Value<'_>| value.is_flag() || !value.is_flat();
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
    let mut evidence = evidence(fields, described);
    choose_transitions(fields, &evidence, notes)?;
    let taken = fields.taken();
    if !taken.contains(&Role::Transitions) && described.is_empty() {
        let cause = format!("{}, and nothing that holds transitions", fields.recognised());
        return Err(Fault::whole(cause));
    }
    let context = Context { options: moves.options, evidence: &evidence, taken: &taken };
    let marked = states::read(described, &context, moves, notes)?;
    evidence.initial.extend(marked.initial.iter().flatten().map(|state| state.name));

    let mut states = fields.names(Role::States);
    states.extend(described.iter().map(|state| state.name.name));
    let letters = fields.names(Role::Alphabet);
    for field in fields.0.iter().filter(|field| field.role == Some(Role::Transitions)) {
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
    moves.settle(&evidence, notes)?;
    add_silent_moves(fields, moves, &evidence, notes)?;
    Ok(marked)
}

/// What the fields say before any transition is read.
fn evidence<'a>(fields: &mut Fields<'a>, described: &[State<'a>]) -> Evidence<'a> {
    let mut evidence = Evidence {
        initial: fields.names(Role::Initial),
        letters: fields.names(Role::Alphabet).into_iter().collect(),
        states: described.iter().map(|state| state.name.name).collect(),
    };
    for role in [Role::States, Role::Initial, Role::Final] {
        evidence.states.extend(fields.names(role));
    }
    if evidence.initial.is_empty() {
        // A name on its own is most likely the start's.
        let unnamed = fields.free().filter(|field| roles::of_field(field.key).is_none());
        evidence.initial.extend(unnamed.filter_map(|field| field.value.name()));
        if described.is_empty() {
            evidence.states.extend(&evidence.initial);
        }
    }
    evidence
}

/// If no name says where the transitions are: the nested value that is about states.
fn choose_transitions(
    fields: &mut Fields<'_>,
    evidence: &Evidence<'_>,
    notes: &mut Notes,
) -> Result<(), Fault> {
    let is_state = |name: &str| evidence.states.contains(name);
    let is_about_states = |value: &Value<'_>| {
        let mut entries = value.entries().unwrap_or_default().iter();
        evidence.states.is_empty()
            || value.mentions(&is_state)
            || entries.any(|entry| is_state(entry.key()))
    };
    let guessed = fields.choose(Role::Transitions, |field| {
        field.value.is_nested()
            && is_about_states(field.value)
            && !roles::is_about_epsilon(field.key)
    })?;
    if let Some(key) = guessed
        && roles::of_field(key).is_none()
    {
        notes.push(roles::guess_note(key, Role::Transitions));
    }
    Ok(())
}

/// Reads the fields whose names say that they hold moves on the empty word.
fn add_silent_moves<'a>(
    fields: &mut Fields<'a>,
    moves: &mut Moves<'a>,
    evidence: &Evidence<'_>,
    notes: &mut Notes,
) -> Result<(), Fault> {
    moves.is_silent = true;
    for field in fields.free() {
        if roles::is_about_epsilon(field.key) && field.value.is_nested() {
            notes.guess(format!("{} was read as moves on the empty word", quoted(field.key)));
            field.role = Some(Role::Transitions);
            moves.of_all(field.value, evidence)?;
            moves.settle(evidence, notes)?;
        }
    }
    Ok(())
}
