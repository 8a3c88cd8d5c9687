//! States that are objects, with flags and perhaps with their transitions.

use foldhash::{HashMap, HashSet};

use super::fields::refuse_foreign;
use super::moves::Moves;
use super::value::{Entry, Mention, Shape, Value};
use crate::codec::guess::roles::{self, Evidence, Marking};
use crate::codec::{ReadOptions, Role};
use crate::document::{Fault, Notes, quoted};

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
struct Property<'a> {
    key: &'a str,
    values: Vec<(Mention<'a>, &'a Value<'a>)>,
    /// Whether some value names a state.
    leads_on: bool,
}

/// What a property holds.
enum Meaning {
    /// A mark on some states, whose role its name may tell.
    Flags(Option<Role>, Vec<bool>),
    /// A word such as `initial` or `final` for each state.
    Kinds,
    /// All of each state's transitions.
    Table,
    /// The targets on one letter, which is its key.
    Letter,
    /// The targets on the empty word.
    Silent,
    /// What says nothing new: empty values, or each state's own name again.
    Nothing,
    Unknown,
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

/// Markings, each with the states that it marks.
#[derive(Default)]
struct Markings<'a> {
    markings: Vec<Marking<'a>>,
    members: Vec<Vec<Mention<'a>>>,
}

/// Reads the states' flags, and their transitions unless those are elsewhere.
pub(super) fn read<'a>(
    states: &[State<'a>],
    context: &Context<'a, '_>,
    moves: &mut Moves<'a>,
    notes: &mut Notes,
) -> Result<Marked<'a>, Fault> {
    let properties = context.properties(states);
    let table = context.table(&properties)?;
    let mut markings = Markings::default();
    for property in &properties {
        let Property { key, values, .. } = property;
        let is_twin = |other: &Property<'_>| {
            other.key != *key && context.suggested(other) == context.suggested(property)
        };
        let has_twin = property.leads_on
            && context.suggested(property).is_some()
            && properties.iter().any(is_twin);
        match context.meaning(property, table, has_twin)? {
            Meaning::Flags(role, flags) => {
                let set = values.iter().zip(flags).filter(|&(_, is_set)| is_set);
                markings.add(key, role, set.map(|(&(state, _), _)| state).collect());
            }
            Meaning::Kinds => {
                for role in [Role::Initial, Role::Final] {
                    let members = context.called(property, role);
                    if !members.is_empty() {
                        markings.add(key, Some(role), members);
                    }
                }
            }
            Meaning::Table => {
                values.iter().try_for_each(|&(state, row)| moves.of_state(state, row))?
            }
            Meaning::Letter => {
                values.iter().try_for_each(|&(state, targets)| moves.add(state, key, targets))?
            }
            Meaning::Silent => {
                notes.guess(format!("{} was read as moves on the empty word", quoted(key)));
                for &(state, targets) in values.iter() {
                    moves.add(state, "", targets)?;
                }
            }
            Meaning::Nothing => {}
            Meaning::Unknown => {
                refuse_foreign(key, values[0].1.at(), context.options)?;
                notes.push(roles::passed_over_note(key, property.leads_on));
            }
        }
    }
    markings.settle(context.taken, notes)
}

impl<'a> Context<'a, '_> {
    fn is_state(&self, name: &str) -> bool {
        self.evidence.states.contains(name)
    }

    /// Returns the states' fields that no option says to ignore, in the order in which they are met.
    fn properties(&self, states: &[State<'a>]) -> Vec<Property<'a>> {
        let mut properties: Vec<Property<'a>> = Vec::new();
        let mut places = HashMap::default();
        for state in states {
            for entry in &state.entries {
                let place = *places.entry(entry.key()).or_insert(properties.len());
                if place == properties.len() {
                    properties.push(Property {
                        key: entry.key(),
                        values: Vec::new(),
                        leads_on: false,
                    });
                }
                properties[place].values.push((state.name, &entry.value));
                properties[place].leads_on |= entry.value.mentions(&|name| self.is_state(name));
            }
        }
        properties.retain(|property| self.options.role(property.key) != Some(Role::Ignored));
        properties
    }

    fn suggested(&self, property: &Property<'_>) -> Option<Role> {
        self.options.role(property.key).or(roles::of_field(property.key))
    }

    /// The key under which each state has all its transitions, if there is one.
    fn table(&self, properties: &[Property<'a>]) -> Result<Option<&'a str>, Fault> {
        if self.taken.contains(&Role::Transitions) {
            return Ok(None);
        }
        let mut tables = properties.iter().filter(|property| self.is_table(property));
        match (tables.next(), tables.next()) {
            (Some(first), Some(second)) => {
                Err(roles::two_readings([first.key, second.key], Role::Transitions))
            }
            (only, _) => Ok(only.map(|property| property.key)),
        }
    }

    fn is_table(&self, property: &Property<'_>) -> bool {
        let values = || property.values.iter().map(|&(_, value)| value);
        // Coordinates can look like states that are numbers, but some of them are none.
        let has_only_states = |value: &Value<'_>| {
            value.entries().is_none() || !value.mentions(&|name| !self.is_state(name))
        };
        let is_nested = values().any(Value::is_nested);
        let is_named = self.suggested(property) == Some(Role::Transitions);
        is_nested
            && !roles::is_about_epsilon(property.key)
            && (is_named || property.leads_on && values().all(has_only_states))
    }

    fn meaning(
        &self,
        property: &Property<'a>,
        table: Option<&str>,
        has_twin: bool,
    ) -> Result<Meaning, Fault> {
        let key = property.key;
        let values = || property.values.iter().map(|&(_, value)| value);
        let is_listed =
            self.evidence.letters.contains(key) || self.options.role(key) == Some(Role::Letter);
        let is_inline = table.is_none() && !self.taken.contains(&Role::Transitions);
        let role =
            self.suggested(property).filter(|role| [Role::Initial, Role::Final].contains(role));
        // 0 and 1 under a short name such as `f` are targets, if states have those names.
        let takes_words = role.is_some() && !is_listed && (!property.leads_on || key.len() > 3);
        let flag = if takes_words { Value::yes_or_no } else { Value::flag };
        if let Some(flags) = values().map(flag).collect() {
            if is_inline && has_twin {
                let doubt = format!(
                    "{} names states, and another field has its role as a flag",
                    quoted(key)
                );
                let fault = Fault::whole(doubt)
                    .offering(roles::option(key, Role::Letter), "reads it as a letter");
                return Err(fault.offering(roles::option(key, Role::Ignored), "leaves it out"));
            }
            return Ok(Meaning::Flags(role, flags));
        }
        if table == Some(key) {
            return Ok(Meaning::Table);
        }
        if is_inline && is_listed {
            return Ok(Meaning::Letter);
        }
        if roles::is_about_epsilon(key) && values().all(Value::is_flat) && !is_listed {
            return Ok(Meaning::Silent);
        }
        if property.values.iter().all(|(state, value)| value.name() == Some(state.name)) {
            match key {
                // A letter of this name would loop at every state, and the file cannot tell.
                "id" if is_inline && self.evidence.letters.is_empty() => {
                    return Err(name_or_letter(key));
                }
                _ if !is_inline
                    || ["id", "name", "state", "label", "title"]
                        .contains(&&*key.to_lowercase()) =>
                {
                    return Ok(Meaning::Nothing);
                }
                _ => {}
            }
        }
        if is_inline && property.leads_on {
            return Ok(Meaning::Letter);
        }
        let has_kinds = || {
            [Role::Initial, Role::Final].iter().any(|&role| !self.called(property, role).is_empty())
        };
        let is_empty = |value: &Value<'_>| {
            value.items().is_empty() || value.entries().is_some_and(<[_]>::is_empty)
        };
        Ok(if ["type", "kind"].contains(&key) && has_kinds() {
            Meaning::Kinds
        } else if values().all(is_empty) {
            Meaning::Nothing
        } else {
            Meaning::Unknown
        })
    }

    /// The states whose value is a word for a role.
    fn called(&self, property: &Property<'a>, role: Role) -> Vec<Mention<'a>> {
        let says_so = |name: &str| !self.is_state(name) && roles::of_field(name) == Some(role);
        property
            .values
            .iter()
            .filter(|(_, value)| value.names().any(says_so))
            .map(|&(state, _)| state)
            .collect()
    }
}

fn name_or_letter(key: &str) -> Fault {
    let doubt =
        format!("{} could repeat each state's name, or be a letter that loops", quoted(key));
    let fault =
        Fault::whole(doubt).offering(roles::option(key, Role::Ignored), "chooses the first");
    fault.offering(roles::option(key, Role::Letter), "chooses the second")
}

impl<'a> Markings<'a> {
    fn add(&mut self, name: &'a str, role: Option<Role>, members: Vec<Mention<'a>>) {
        self.markings.push(Marking { name, role, count: members.len(), is_single: false });
        self.members.push(members);
    }

    fn settle(mut self, taken: &[Role], notes: &mut Notes) -> Result<Marked<'a>, Fault> {
        roles::mark(&mut self.markings, taken, notes)?;
        let mut marked = Marked::default();
        for (marking, members) in self.markings.iter().zip(self.members) {
            match marking.role {
                Some(Role::Initial) => marked.initial.get_or_insert_default().extend(members),
                Some(_) => marked.finals.get_or_insert_default().extend(members),
                None => notes.push(roles::passed_over_note(marking.name, false)),
            }
        }
        Ok(marked)
    }
}
