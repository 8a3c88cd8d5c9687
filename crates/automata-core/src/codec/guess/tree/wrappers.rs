//! Finding the object that is the automaton, which may stand inside others.

use foldhash::HashSet;

use super::fields::{Field, Fields};
use super::value::{MOST_WRAPPERS, Value};
use crate::codec::guess::roles;
use crate::codec::{ReadOptions, Role};
use crate::document::{Fault, Notes};

/// An automaton has at least its transitions, its start and its final states.
const FEWEST_PARTS: usize = 3;

/// The automaton's fields. If it is a list, that is its states.
pub(super) fn own_fields<'a>(
    mut value: &'a Value<'a>,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Fields<'a>, Fault> {
    for _ in 0..=MOST_WRAPPERS {
        let Some(entries) = value.entries() else {
            match value.items() {
                [only] if has_several_lists(only) => value = only,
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
        let Some(inner) = wrapped(&fields, options) else { return Ok(fields) };
        for other in fields.0.iter().filter(|field| field.key != inner.key) {
            notes.push(roles::passed_over_note(other.key, false));
        }
        value = inner.value;
    }
    let cause = format!("the values around the automaton nest past the limit of {MOST_WRAPPERS}");
    Err(Fault::at(value.at(), cause).limit())
}

fn has_several_lists(value: &Value<'_>) -> bool {
    let entries = value.entries().unwrap_or_default();
    entries.iter().filter(|entry| entry.value.name().is_none()).count() >= FEWEST_PARTS
}

/// The field that is the automaton, if the others only stand beside it.
fn wrapped<'f, 'a>(fields: &'f Fields<'a>, options: &ReadOptions) -> Option<&'f Field<'a>> {
    let mut named =
        fields.0.iter().filter(|field| field.role.is_none() && names_parts(field.value));
    let inner = match (named.next(), named.next()) {
        (Some(only), None) => only,
        (None, _) => only_object(fields)?,
        _ => return None,
    };
    let has_roles = fields.0.iter().any(|field| field.role.is_some());
    // An editor may keep its drawing's states and transitions beside the automaton.
    let has_marks = fields.get(Role::Initial).or(fields.get(Role::Final)).is_some();
    (!has_roles || !has_marks && has_usual_names(inner.value, options)).then_some(inner)
}

/// Whether an object's keys suggest two of the start, the final states and the states.
fn names_parts(value: &Value<'_>) -> bool {
    let entries = value.entries().unwrap_or_default().iter().filter(|entry| !entry.value.is_flag());
    let suggested: HashSet<Role> =
        entries.filter_map(|entry| roles::of_field(entry.key())).collect();
    let parts = [Role::Initial, Role::Final, Role::States];
    parts.iter().filter(|role| suggested.contains(role)).count() >= 2
}

/// With no name to go by: the only object, if it has several parts and is no state of its own.
fn only_object<'f, 'a>(fields: &'f Fields<'a>) -> Option<&'f Field<'a>> {
    let mut nested = fields.0.iter().filter(|field| !field.value.is_flat());
    let field = nested.next()?;
    let parts = field.value.entries()?;
    let is_automaton = nested.next().is_none()
        && roles::of_field(field.key).is_none()
        && !field.value.mentions(&|name| name == field.key)
        && parts.iter().any(|part| !part.value.is_flat())
        && parts.iter().any(|part| part.value.is_flat())
        && parts.len() >= FEWEST_PARTS;
    is_automaton.then_some(field)
}

fn has_usual_names<'a>(value: &'a Value<'a>, options: &ReadOptions) -> bool {
    let Ok(fields) = Fields::new(value.entries().unwrap_or_default(), options) else {
        return false;
    };
    [Role::Initial, Role::Final, Role::Transitions].iter().all(|&role| fields.get(role).is_some())
}
