//! States that are objects, with flags and perhaps with their transitions.

use foldhash::{HashMap, HashSet};

use super::fields::refuse_foreign;
use super::moves::{Mention, Moves};
use super::value::{Entry, Shape, Value};
use crate::codec::guess::roles::{self, Evidence, Marking};
use crate::codec::{ReadOptions, Role};
use crate::document::{Fault, Notes};

pub(super) struct State<'a> {
    pub(super) name: Mention<'a>,
    /// Without the one that names it.
    entries: Vec<&'a Entry<'a>>,
}

impl<'a> State<'a> {
    pub(super) fn keyed(key: &'a str, value: &'a Value<'a>) -> Self {
        Self {
            name: Mention { name: key, at: value.at() },
            entries: value.entries().unwrap_or_default().iter().collect(),
        }
    }
}

/// The states of an object by their names, or of a list in which one field names each.
pub(super) fn described<'a>(
    all: &'a Value<'a>,
    others: &dyn Fn(&str) -> bool,
) -> Option<Vec<State<'a>>> {
    if let Some(entries) = all.entries() {
        return Some(entries.iter().map(|entry| State::keyed(entry.key(), &entry.value)).collect());
    }
    let objects: Vec<&[Entry<'a>]> =
        all.items().iter().map(Value::entries).collect::<Option<_>>()?;
    let names = |key: &str| -> Option<Vec<&'a str>> {
        let names: Vec<&str> = objects
            .iter()
            .map(|entries| entries.iter().find(|entry| entry.key() == key)?.value.name())
            .collect::<Option<_>>()?;
        (names.iter().collect::<HashSet<_>>().len() == names.len()).then_some(names)
    };
    // Of the fields that could, the one whose names the rest of the file uses most.
    let inner: HashSet<&str> = objects
        .iter()
        .copied()
        .flatten()
        .filter(|entry| entry.value.name().is_none())
        .flat_map(|entry| leaves(&entry.value))
        .collect();
    let candidates = objects
        .first()?
        .iter()
        .take(16)
        .filter_map(|entry| Some((entry.key(), names(entry.key())?)));
    let uses = |(key, names): &(&str, Vec<&str>)| {
        (
            names.iter().filter(|name| others(name) || inner.contains(*name)).count(),
            ["id", "name", "state"].contains(key),
        )
    };
    let (key, names) = candidates.rev().max_by_key(uses)?;
    let state = |(name, value): (&'a str, &'a Value<'a>)| State {
        name: Mention { name, at: value.at() },
        entries: value
            .entries()
            .unwrap_or_default()
            .iter()
            .filter(|entry| entry.key() != key)
            .collect(),
    };
    Some(names.into_iter().zip(all.items()).map(state).collect())
}

/// Every name in a value, apart from keys.
pub(super) fn leaves<'a>(value: &'a Value<'a>) -> Vec<&'a str> {
    match value.shape() {
        Shape::Name(name) => vec![name],
        Shape::List(items) => items.iter().flat_map(leaves).collect(),
        Shape::Object(entries) => entries.iter().flat_map(|entry| leaves(&entry.value)).collect(),
        Shape::Null | Shape::Flag(_) => Vec::new(),
    }
}

/// One field, in all the states that have it.
struct Trait<'a> {
    key: &'a str,
    values: Vec<(Mention<'a>, &'a Value<'a>)>,
}

/// The states that flags make initial and final. `None` if no flag has that role.
#[derive(Default)]
pub(super) struct Marked<'a> {
    pub(super) initial: Option<Vec<Mention<'a>>>,
    pub(super) finals: Option<Vec<Mention<'a>>>,
}

pub(super) struct Context<'a, 'b> {
    pub(super) options: &'a ReadOptions,
    pub(super) evidence: &'b Evidence<'a>,
    /// The roles that the automaton's own fields have.
    pub(super) taken: &'b [Role],
}

/// Reads the states' flags, and their transitions unless those are elsewhere.
pub(super) fn read<'a>(
    states: &[State<'a>],
    context: &Context<'a, '_>,
    moves: &mut Moves<'a>,
    notes: &mut Notes,
) -> Result<Marked<'a>, Fault> {
    let (mut traits, mut places) = (Vec::<Trait<'a>>::new(), HashMap::default());
    for (state, entry) in
        states.iter().flat_map(|state| state.entries.iter().map(move |entry| (state, entry)))
    {
        let place = *places.entry(entry.key()).or_insert(traits.len());
        traits.extend(
            (place == traits.len()).then(|| Trait { key: entry.key(), values: Vec::new() }),
        );
        traits[place].values.push((state.name, &entry.value));
    }
    let is_state = |name: &str| context.evidence.states.contains(name);
    let leads_on = |own: &Trait<'_>| own.values.iter().any(|(_, value)| value.mentions(&is_state));
    // Coordinates can look like states that are numbers, but some of them are none.
    let is_table = |own: &Trait<'_>| {
        let is_plain = |value: &Value<'_>| {
            value.entries().is_none() || !value.mentions(&|name| !is_state(name))
        };
        let is_named =
            context.options.role(own.key).or(roles::of_field(own.key)) == Some(Role::Transitions);
        own.values.iter().any(|(_, value)| !value.is_flat() && value.flag(false).is_none())
            && (is_named || leads_on(own) && own.values.iter().all(|(_, value)| is_plain(value)))
    };
    let is_ignored = |own: &Trait<'_>| context.options.role(own.key) == Some(Role::Ignored);
    let tables: Vec<&Trait<'a>> = traits
        .iter()
        .filter(|own| !is_ignored(own) && !roles::is_about_epsilon(own.key) && is_table(own))
        .collect();
    let has_moves_elsewhere = context.taken.contains(&Role::Transitions);
    let table = match tables[..] {
        _ if has_moves_elsewhere => None,
        [] => None,
        [only] => Some(only.key),
        [first, second, ..] => {
            return Err(roles::two_readings([first.key, second.key], Role::Transitions));
        }
    };
    let (mut markings, mut members) = (Vec::new(), Vec::new());
    for own in traits.iter().filter(|own| !is_ignored(own)) {
        let role = context
            .options
            .role(own.key)
            .or(roles::of_field(own.key))
            .filter(|role| [Role::Initial, Role::Final].contains(role));
        let flags: Option<Vec<bool>> = own
            .values
            .iter()
            .map(|(_, value)| {
                value.flag(role.is_some() && !leads_on(own) || role.is_some() && own.key.len() > 3)
            })
            .collect();
        let is_inline = table.is_none() && !has_moves_elsewhere;
        let names_own_state =
            own.values.iter().all(|(state, value)| value.name() == Some(state.name))
                && roles::of_field(own.key).is_some();
        let kinds = |role| {
            own.values.iter().filter(move |(_, value)| {
                value.names().any(|name| !is_state(name) && roles::of_field(name) == Some(role))
            })
        };
        if let Some(flags) = flags {
            members.push(Vec::from_iter(
                own.values.iter().zip(flags).filter(|pair| pair.1).map(|((state, _), _)| *state),
            ));
            markings.push(Marking {
                name: own.key,
                role,
                count: members[members.len() - 1].len(),
                is_single: false,
            });
        } else if table == Some(own.key) {
            own.values.iter().try_for_each(|&(state, row)| moves.of_state(state, row))?;
        } else if roles::is_about_epsilon(own.key)
            && own.values.iter().all(|(_, value)| value.is_flat())
            && !context.evidence.letters.contains(own.key)
        {
            notes.guess(format!(
                "{} was read as moves on the empty word",
                crate::document::quoted(own.key)
            ));
            own.values.iter().try_for_each(|&(state, targets)| moves.add(state, "", targets))?;
        } else if is_inline
            && !names_own_state
            && (leads_on(own) || context.evidence.letters.contains(own.key))
        {
            own.values
                .iter()
                .try_for_each(|&(state, targets)| moves.add(state, own.key, targets))?;
        } else if kinds(Role::Initial).chain(kinds(Role::Final)).next().is_some()
            && ["type", "kind"].contains(&own.key)
        {
            for role in [Role::Initial, Role::Final]
                .into_iter()
                .filter(|&role| kinds(role).next().is_some())
            {
                members.push(kinds(role).map(|(state, _)| *state).collect());
                markings.push(Marking {
                    name: own.key,
                    role: Some(role),
                    count: 0,
                    is_single: false,
                });
            }
        } else if !names_own_state
            && own.values.iter().any(|(_, value)| {
                !value.items().is_empty() && value.entries().is_none_or(|all| !all.is_empty())
            })
        {
            refuse_foreign(own.key, own.values[0].1.at(), context.options)?;
            notes.push(roles::passed_over_note(own.key, leads_on(own)));
        }
    }
    roles::mark(&mut markings, context.taken, notes)?;
    let mut marked = Marked::default();
    for (marking, members) in markings.iter().zip(members) {
        match marking.role {
            Some(Role::Initial) => marked.initial.get_or_insert_default().extend(members),
            Some(_) => marked.finals.get_or_insert_default().extend(members),
            None => notes.push(roles::passed_over_note(marking.name, false)),
        }
    }
    Ok(marked)
}
