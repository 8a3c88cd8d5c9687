//! Reading JSON by its structure: which field names states, which holds letters, which marks some states.

use foldhash::{HashMap, HashSet};

use super::TargetLists;
use super::fields::{Field, Fields, refuse_foreign};
use super::moves::{Exits, Mention, Move, Moves, SHAPE};
use super::states::{self, Context, Marked, State};
use super::value::{MOST_WRAPPERS, Shape, Value};
use crate::Kind;
use crate::codec::guess::roles::{self, Evidence, Marking};
use crate::codec::{Labels, ReadOptions, Role, guess};
use crate::document::{Draft, EPSILON, Fault, Names, Notes, Setting, quoted};
use crate::message;

pub(crate) fn read(
    text: &str,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Vec<Draft>, Fault> {
    let root = Value::parse(text)?;
    let mut fields = own_fields(&root, options, notes)?;
    let has_known_marks =
        [Role::Initial, Role::Final].iter().any(|&role| fields.get(role).is_some());
    let count = take_count(&mut fields);
    let described = find_states(&mut fields, options)?;
    let mut moves = Moves::new(options);
    let marked = find_moves(&mut fields, &described, &mut moves, notes)?;
    find_markings(&mut fields, &described, &moves, &marked, notes)?;
    let mentions = |value: Option<_>| value.map(mentions).transpose();
    let initial = mentions(fields.get(Role::Initial).filter(|_| options.initial.is_none()))?;
    let finals = mentions(fields.get(Role::Final))?;
    if finals.is_none() && marked.finals.is_none() {
        return Err(Fault::at(
            root.at(),
            format!(
                "the field \"final_states\" is missing, and nothing else marks final states; {SHAPE}"
            ),
        ));
    }
    let listed = if described.is_empty() {
        mentions(fields.get(Role::States))?
    } else {
        Some(described.iter().map(|state| state.name).collect())
    };
    let mut builder = Builder::new(options, listed, mentions(fields.get(Role::Alphabet))?, notes);
    for state in initial.into_iter().chain(marked.initial).flatten() {
        let state = builder.state(state)?;
        builder.draft.initial.push(state);
    }
    if moves.all().any(|next| matches!(next.targets.shape(), Shape::List(_))) {
        builder.draft.listing.hints.set(TargetLists);
    }
    moves.found.into_iter().try_for_each(|exits| builder.add(&exits))?;
    for state in finals.into_iter().chain(marked.finals).flatten() {
        let state = builder.state(state)?;
        builder.draft.set_output(state, "");
    }
    if let Some(count) = count.filter(|&count| builder.states.len() > count) {
        let cause = format!("the file counts {count} states, and names {}", builder.states.len());
        return Err(Fault::at(root.at(), cause));
    }
    // Every field that names states then names the same one, so no guess has been put to a test.
    if builder.states.len() == 1 && !has_known_marks && described.is_empty() {
        let cause = message!(
            "with only one state, the contents cannot confirm what these fields hold; ",
            Setting::Field,
            format!(" gives them roles, and {SHAPE}")
        );
        return Err(Fault::at(root.at(), cause).ambiguous());
    }
    builder.draft.name_states(builder.states);
    Ok(vec![builder.draft])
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
                    "expected a name, found {}; {SHAPE}",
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
        inner.extend(alone.filter(|_| inner.is_empty()));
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
    fields.0.iter().try_for_each(|field| refuse_foreign(field.key, field.value.at(), options))?;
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
        Fault::at(
            all.at(),
            format!("no field of these states gives each a name of its own; {SHAPE}"),
        )
        .unsupported()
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
        evidence.states.extend(evidence.initial.iter().filter(|_| described.is_empty()));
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
    let taken: Vec<Role> = fields.0.iter().filter_map(|field| field.role).collect();
    let marked = states::read(
        described,
        &Context { options: moves.options, evidence: &evidence, taken: &taken },
        moves,
        notes,
    )?;
    evidence.initial.extend(marked.initial.iter().flatten().map(|state| state.name));
    for field in fields.0.iter().filter(|field| field.role == Some(Role::Transitions)) {
        let (mut states, letters) = (names(fields, Role::States), names(fields, Role::Alphabet));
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
    if !taken.contains(&Role::Transitions) && described.is_empty() {
        return Err(Fault::whole(format!(
            "the field \"transitions\" is missing, and no other holds transitions; {SHAPE}"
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

/// Gives the lists that are left their roles, by the states and letters of the transitions.
fn find_markings<'a>(
    fields: &mut Fields<'a>,
    described: &[State<'a>],
    moves: &Moves<'a>,
    marked: &Marked<'a>,
    notes: &mut Notes,
) -> Result<(), Fault> {
    // automata-lib's, which says no more than the transitions do.
    fields
        .free()
        .filter(|field| field.key == "allow_partial")
        .for_each(|field| field.role = Some(Role::Ignored));
    if fields.free().next().is_none() {
        return Ok(());
    }
    let mut states: HashSet<&str> = moves.all().flat_map(|next| next.targets.names()).collect();
    states.extend(moves.found.iter().map(|exits| exits.source.name));
    states.extend(
        described
            .iter()
            .map(|state| state.name.name)
            .chain(fields.get(Role::States).into_iter().flat_map(Value::names)),
    );
    let letters: HashSet<&str> = moves
        .all()
        .map(|next| next.letter.name)
        .filter(|name| !name.is_empty() && !guess::labels::is_epsilon(name))
        .collect();
    let covers = |value: &Value<'_>, all: &HashSet<&str>| {
        value.name().is_none()
            && value.is_flat()
            && !all.is_empty()
            && all.is_subset(&value.names().collect())
    };
    let is_unnamed = |field: &Field<'_>| roles::of_field(field.key) != Some(Role::Ignored);
    // A list of all the states is that of the final ones if no other is.
    let has_finals = fields.get(Role::Final).is_some() || marked.finals.is_some();
    let lists = fields
        .free()
        .filter(|field| {
            field.value.name().is_none()
                && field.value.is_flat()
                && (field.value.names().any(|name| states.contains(name))
                    || field.value.items().is_empty())
        })
        .count();
    let longest = fields
        .free()
        .filter(|field| covers(field.value, &states) && (has_finals || lists > 1))
        .max_by_key(|field| field.value.items().len())
        .map(|field| field.key);
    if let Some(key) =
        fields.choose(Role::States, |field| described.is_empty() && Some(field.key) == longest)?
    {
        states.extend(fields.get(Role::States).into_iter().flat_map(Value::names));
        notes.push(roles::guess_note(key, Role::States));
    }
    let guessed = fields
        .choose(Role::Alphabet, |field| is_unnamed(field) && covers(field.value, &letters))?;
    notes.extend(guessed.map(|key| roles::guess_note(key, Role::Alphabet)));
    let mut taken: Vec<Role> = fields.0.iter().filter_map(|field| field.role).collect();
    taken.extend(
        marked
            .initial
            .as_ref()
            .map(|_| Role::Initial)
            .into_iter()
            .chain(marked.finals.as_ref().map(|_| Role::Final)),
    );
    let is_marking = |field: &&mut Field<'a>| {
        is_unnamed(field)
            && field.value.is_flat()
            && (field.value.names().any(|name| states.contains(name))
                || field.value.items().is_empty())
    };
    let mut candidates: Vec<&mut Field<'a>> = fields.free().filter(is_marking).collect();
    let marking = |field: &&mut Field<'a>| Marking {
        name: field.key,
        role: None,
        count: field.value.names().count(),
        is_single: field.value.name().is_some(),
    };
    let mut markings: Vec<Marking<'a>> = candidates.iter().map(marking).collect();
    roles::mark(&mut markings, &taken, notes)?;
    candidates.iter_mut().zip(markings).for_each(|(field, marking)| field.role = marking.role);
    notes.extend(fields.free().map(|field| {
        roles::passed_over_note(field.key, field.value.mentions(&|name| states.contains(name)))
    }));
    Ok(())
}

struct Builder<'a> {
    options: &'a ReadOptions,
    notes: &'a mut Notes,
    draft: Draft,
    states: Names<'a>,
    letters: HashMap<&'a str, u32>,
    /// Whether the file lists its states, and its letters, so that any other is an error.
    lists_states: bool,
    lists_letters: bool,
}

impl<'a> Builder<'a> {
    fn new(
        options: &'a ReadOptions,
        states: Option<Vec<Mention<'a>>>,
        letters: Option<Vec<Mention<'a>>>,
        notes: &'a mut Notes,
    ) -> Self {
        let mut this = Self {
            options,
            notes,
            draft: Draft::new(Kind::Acceptor),
            states: Names::default(),
            letters: HashMap::from_iter([("", EPSILON)]),
            lists_states: states.is_some(),
            lists_letters: letters.is_some(),
        };
        states.into_iter().flatten().for_each(|state| _ = this.states.number(state.name.into()));
        for Mention { name, .. } in letters.into_iter().flatten() {
            if guess::labels::is_epsilon(name) && !options.is_epsilon(name) {
                this.notes.guess(message!(format!("{0} is in the alphabet, so it was read as a letter; if it is the empty word, give ", quoted(name)), Setting::Epsilon.with_text(name)));
            }
            this.letters.insert(
                name,
                if options.is_epsilon(name) { EPSILON } else { this.draft.letter(name) },
            );
        }
        this
    }

    fn state(&mut self, Mention { name, at }: Mention<'a>) -> Result<u32, Fault> {
        match self.states.get(name) {
            Some(state) => Ok(state),
            None if self.lists_states => {
                Err(Fault::at(at, format!("{} is not in \"states\"", quoted(name))))
            }
            None => Ok(self.states.number(name.into())),
        }
    }

    fn letter(&mut self, Mention { name, at }: Mention<'a>) -> Result<u32, Fault> {
        if let Some(&letter) = self.letters.get(name) {
            return Ok(letter);
        }
        let letter = if self.options.is_epsilon(name) {
            EPSILON
        } else if guess::labels::is_epsilon(name) && self.options.labels != Labels::Whole {
            self.notes.push(guess::labels::epsilon_note(name));
            EPSILON
        } else if self.lists_letters {
            let cause = message!(
                format!(
                    "{0} is not in \"input_symbols\"; if it is the empty word, give ",
                    quoted(name)
                ),
                Setting::Epsilon.with_text(name)
            );
            return Err(Fault::at(at, cause));
        } else {
            self.draft.letter(name)
        };
        if name.len() > 2
            && name.split(',').all(|part| part.trim().chars().count() == 1)
            && !self.lists_letters
        {
            self.notes.guess(format!(
                "{} was read as one letter; give each letter a transition, or list them",
                quoted(name)
            ));
        }
        self.letters.insert(name, letter);
        Ok(letter)
    }

    fn add(&mut self, exits: &Exits<'a>) -> Result<(), Fault> {
        let source = self.state(exits.source)?;
        for Move { letter, targets } in exits.moves() {
            let letter = self.letter(letter)?;
            for target in targets.items() {
                let Some(name) = target.name() else { continue };
                let target = self.state(Mention { name, at: target.at() })?;
                self.draft.arcs.push((source, letter, target));
            }
        }
        Ok(())
    }
}
