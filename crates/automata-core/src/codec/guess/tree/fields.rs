//! What each field of the automaton's own object holds.

use super::value::{Entry, Shape, Value};
use crate::codec::guess::roles;
use crate::codec::{ReadOptions, Role};
use crate::document::{Fault, quoted};

/// The usual names, ours first. They count before any name that only suggests the role.
const USUAL: [(Role, &[&str]); 5] = [
    (Role::States, &["states"]),
    (Role::Alphabet, &["input_symbols", "alphabet", "input_alphabet", "symbols"]),
    (
        Role::Initial,
        &[
            "initial_state",
            "initial_states",
            "start_state",
            "start_states",
            "starting_state",
            "initial",
            "start",
        ],
    ),
    (
        Role::Final,
        &[
            "final_states",
            "final_state",
            "accepting_states",
            "accept_states",
            "accept_state",
            "accepted_states",
            "finals",
            "final",
            "accepting",
            "accept",
        ],
    ),
    (Role::Transitions, &["transitions", "transition_function", "transition", "delta"]),
];

/// Fields that would be lost without a word, and what they belong to.
const FOREIGN: [(&[&str], &str); 3] = [
    (
        &[
            "stack_symbols",
            "tape_symbols",
            "stack_alphabet",
            "tape_alphabet",
            "push",
            "pop",
            "write",
            "move",
        ],
        "a pushdown automaton or a Turing machine",
    ),
    (
        &["output", "outputs", "output_symbols", "output_alphabet", "output_function"],
        "a machine with outputs, which a table or a DOT file can hold",
    ),
    (&["weight", "probability", "prob"], "a weighted automaton"),
];

/// Without case, `_`, `-` and spaces.
fn letters(name: &str) -> String {
    name.to_lowercase().replace(['_', '-', ' '], "")
}

pub(super) fn refuse_foreign(key: &str, at: &str, options: &ReadOptions) -> Result<(), Fault> {
    let own = letters(key);
    let foreign = FOREIGN.iter().find(|(keys, _)| {
        options.role(key).is_none() && keys.iter().any(|key| letters(key) == own)
    });
    foreign.map_or(Ok(()), |(_, owner)| {
        Err(Fault::at(at, format!("{} belongs to {owner}", quoted(key))).unsupported())
    })
}

pub(super) struct Field<'a> {
    pub(super) key: &'a str,
    pub(super) value: &'a Value<'a>,
    pub(super) role: Option<Role>,
}

pub(super) struct Fields<'a>(pub(super) Vec<Field<'a>>);

impl<'a> Fields<'a> {
    /// With the roles that options and usual names give.
    pub(super) fn new(entries: &'a [Entry<'a>], options: &ReadOptions) -> Result<Self, Fault> {
        let field = |entry: &'a Entry<'a>| Field {
            key: entry.key(),
            value: &entry.value,
            role: options.role(entry.key()),
        };
        let mut this = Self(entries.iter().map(field).collect());
        for (role, names) in USUAL {
            let free = || (0..entries.len()).filter(|&index| this.0[index].role.is_none());
            let exact: Vec<usize> =
                free().filter(|&index| entries[index].key() == names[0]).collect();
            let names: Vec<String> = names.iter().map(|name| letters(name)).collect();
            let found = if exact.is_empty() {
                free().filter(|&index| names.contains(&letters(entries[index].key()))).collect()
            } else {
                exact
            };
            match found[..] {
                _ if this.get(role).is_some() => {}
                [] => {}
                [only] => this.0[only].role = Some(role),
                [first, .., last] if entries[first].key() == entries[last].key() => {
                    return Err(Fault::at(
                        entries[last].value.at(),
                        format!("the field {} is given twice", quoted(entries[last].key())),
                    ));
                }
                [first, .., last] => {
                    let fault =
                        roles::two_readings([entries[first].key(), entries[last].key()], role);
                    return Err(fault.placed(crate::document::Spot::of(entries[last].value.at())));
                }
            }
        }
        Ok(this)
    }

    pub(super) fn get(&self, role: Role) -> Option<&'a Value<'a>> {
        self.0.iter().find(|field| field.role == Some(role)).map(|field| field.value)
    }

    /// The names in the field that has a role.
    pub(super) fn names(&self, role: Role) -> Vec<&'a str> {
        self.get(role).into_iter().flat_map(Value::names).collect()
    }

    /// The roles that some field has.
    pub(super) fn taken(&self) -> Vec<Role> {
        USUAL.iter().map(|&(role, _)| role).filter(|&role| self.get(role).is_some()).collect()
    }

    /// What has a role so far, for a refusal.
    pub(super) fn recognised(&self) -> String {
        let describe = |role: Role| {
            let field = self.0.iter().find(|field| field.role == Some(role))?;
            let what = match role {
                Role::States => "the states",
                Role::Alphabet => "the letters",
                Role::Initial => "the start",
                Role::Final => "the final states",
                _ => "the transitions",
            };
            Some(format!("{what} in {}", quoted(field.key)))
        };
        let parts: Vec<String> = self.taken().into_iter().filter_map(describe).collect();
        if parts.is_empty() {
            return format!(
                "found {}",
                crate::codec::guess::confirm::listing(self.0.iter().map(|field| field.key))
            );
        }
        format!("found {}", parts.join(", "))
    }

    pub(super) fn free(&mut self) -> impl Iterator<Item = &mut Field<'a>> {
        self.0.iter_mut().filter(|field| field.role.is_none())
    }

    /// Gives the roles that names suggest, where the contents fit them.
    pub(super) fn follow_names(&mut self) -> Result<(), Fault> {
        for role in [Role::Initial, Role::Final, Role::Transitions, Role::Alphabet, Role::States] {
            let fits = |field: &Field<'_>| match role {
                _ if matches!(field.value.shape(), Shape::Flag(_))
                    || roles::is_about_epsilon(field.key) =>
                {
                    false
                }
                Role::Transitions => !field.value.is_flat() || field.value.items().is_empty(),
                Role::States | Role::Alphabet => field.value.name().is_none(),
                _ if roles::is_count(field.key) && field.value.name().is_some() => false,
                _ => field.value.is_flat(),
            };
            self.choose(role, |field| roles::of_field(field.key) == Some(role) && fits(field))?;
        }
        Ok(())
    }

    /// Gives a role that no field has to the one that fits it, and returns its name.
    pub(super) fn choose(
        &mut self,
        role: Role,
        fits: impl Fn(&Field<'a>) -> bool,
    ) -> Result<Option<&'a str>, Fault> {
        let is_open = self.get(role).is_none();
        let mut fitting = self.free().filter(|field| is_open && fits(field));
        let Some(first) = fitting.next() else { return Ok(None) };
        match fitting.next() {
            Some(second) => Err(roles::two_readings([first.key, second.key], role)
                .placed(crate::document::Spot::of(second.value.at()))),
            None => {
                first.role = Some(role);
                Ok(Some(first.key))
            }
        }
    }
}
