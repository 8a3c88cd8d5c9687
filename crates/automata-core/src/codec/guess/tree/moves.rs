//! Finding the transitions in a value: nested objects, triples, or records with any field names.

use foldhash::{HashMap, HashSet};

use super::fields::refuse_foreign;
use super::value::{Entry, Shape, Value};
use crate::codec::guess::roles::{self, Column, Evidence};
use crate::codec::{ReadOptions, Role};
use crate::document::{Fault, Notes, Spot, quoted};

/// A name, and the text that it stands at.
#[derive(Clone, Copy)]
pub(super) struct Mention<'a> {
    pub(super) name: &'a str,
    pub(super) at: &'a str,
}

/// Some of the transitions from a state. With none, it still mentions the state.
pub(super) struct Exits<'a> {
    pub(super) source: Mention<'a>,
    by: By<'a>,
}

enum By<'a> {
    /// Targets by letter. Large files consist of these, so they are not copied.
    Row(&'a [Entry<'a>]),
    Letter(&'a str, &'a Value<'a>),
}

/// The source and the letter of a key such as `p,a` or `('p', 'a')`.
fn pair<'a>(key: &'a str, is_state: &dyn Fn(&str) -> bool) -> Option<[&'a str; 2]> {
    let inside = key.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(key);
    let bare = |part: &'a str| {
        let trimmed = Some(part.trim()).filter(|trimmed| !trimmed.is_empty()).unwrap_or(part);
        trimmed.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')).unwrap_or(trimmed)
    };
    let cut = |(offset, _): (usize, &str)| [bare(&inside[..offset]), bare(&inside[offset + 1..])];
    let strong = inside.match_indices([',', '|', ';']);
    let weak = inside.match_indices([' ', ':', '_', '-']);
    // The letter may be a separator itself, so a known state decides where the key is cut.
    let known = strong.clone().chain(weak.clone()).map(cut).find(|&[source, _]| is_state(source));
    let has_letter = |&[_, letter]: &[&str; 2]| !letter.is_empty();
    let last =
        |cuts: Vec<[&'a str; 2]>| cuts.iter().copied().rfind(has_letter).or(cuts.last().copied());
    known.or_else(|| last(strong.map(cut).collect())).or_else(|| last(weak.map(cut).collect()))
}

/// Transitions on a letter. With no targets, it still mentions the letter.
pub(super) struct Move<'a> {
    pub(super) letter: Mention<'a>,
    pub(super) targets: &'a Value<'a>,
}

impl<'a> Exits<'a> {
    /// A target may be an object that only holds it, as in XState.
    pub(super) fn moves(&self) -> impl Iterator<Item = Move<'a>> + use<'a> {
        let (row, single) = match self.by {
            By::Row(row) => (row, None),
            By::Letter(name, targets) => (&[][..], Some((name, targets))),
        };
        row.iter().map(|entry| (entry.key(), &entry.value)).chain(single).map(|(name, targets)| {
            let targets = match targets.entries() {
                Some([only]) if roles::of_column(only.key()) == Some(Role::Target) => &only.value,
                _ => targets,
            };
            Move { letter: Mention { name, at: targets.at() }, targets }
        })
    }
}

/// A transition as an object or a list, and its source if the place where it stands says that.
struct Record<'a> {
    source: Option<Mention<'a>>,
    value: &'a Value<'a>,
}

pub(super) struct Moves<'a> {
    pub(super) options: &'a ReadOptions,
    pub(super) found: Vec<Exits<'a>>,
    records: Vec<Record<'a>>,
    /// Whether what is collected now is on the empty word.
    pub(super) is_silent: bool,
}

fn unexpected(value: &Value<'_>, expected: &str) -> Fault {
    let found = quoted(value.at().lines().next().unwrap_or_default());
    Fault::at(value.at(), format!("expected {expected}, found {found}")).unsupported()
}

impl<'a> Moves<'a> {
    pub(super) fn new(options: &'a ReadOptions) -> Self {
        Self { options, found: Vec::new(), records: Vec::new(), is_silent: false }
    }

    pub(super) fn all(&self) -> impl Iterator<Item = Move<'a>> {
        self.found.iter().flat_map(Exits::moves)
    }

    pub(super) fn add(
        &mut self,
        source: Mention<'a>,
        letter: &'a str,
        targets: &'a Value<'a>,
    ) -> Result<(), Fault> {
        self.push(Exits { source, by: By::Letter(letter, targets) })
    }

    fn push(&mut self, exits: Exits<'a>) -> Result<(), Fault> {
        if let Some(nested) = exits.moves().find(|next| !next.targets.is_flat()) {
            return Err(unexpected(nested.targets, "a state or a list of states"));
        }
        self.found.push(exits);
        Ok(())
    }

    /// The transitions of one state: by letter, or as a list.
    pub(super) fn of_state(
        &mut self,
        source: Mention<'a>,
        row: &'a Value<'a>,
    ) -> Result<(), Fault> {
        self.push(Exits { source, by: By::Row(row.entries().unwrap_or_default()) })?;
        match row.shape() {
            Shape::Object(_) => Ok(()),
            _ if self.is_silent && row.is_flat() => self.add(source, "", row),
            Shape::List(items) => items.iter().try_for_each(|value| match value.entries() {
                Some([only]) if !self.is_silent => self.add(source, only.key(), &only.value),
                _ => self.record(Some(source), value),
            }),
            Shape::Null => Ok(()),
            _ => Err(unexpected(row, "a state's transitions")),
        }
    }

    fn record(&mut self, source: Option<Mention<'a>>, value: &'a Value<'a>) -> Result<(), Fault> {
        self.records.push(Record { source, value });
        if matches!(value.shape(), Shape::Object(_) | Shape::List(_)) {
            Ok(())
        } else {
            Err(unexpected(value, "a transition"))
        }
    }

    /// Reads rows of targets in the order of the letters, if that is what a value holds. With no list
    /// of `states`, a row's position is its state.
    pub(super) fn of_matrix(
        &mut self,
        all: &'a Value<'a>,
        states: &[&'a str],
        letters: &[&'a str],
        evidence: &Evidence<'a>,
    ) -> Result<bool, Fault> {
        let rows = all.members();
        let is_row = |row: &&Value<'_>| matches!(row.shape(), Shape::List(cells) if cells.len() == letters.len() && row.is_flat());
        // A transition has a letter in its second or its last place.
        let is_letter = |row: &Value<'_>, place: usize| {
            row.items()
                .get(place)
                .and_then(Value::name)
                .is_some_and(|name| evidence.may_be_read(name))
        };
        let may_be_moves = all.entries().is_none()
            && letters.len() == 3
            && (1..3).any(|place| rows.iter().all(|row| is_letter(row, place)));
        if rows.is_empty() || letters.is_empty() || !rows.iter().all(is_row) || may_be_moves {
            return Ok(false);
        }
        let known: HashSet<&'a str> = rows
            .iter()
            .flat_map(|row| row.names())
            .chain(evidence.states.iter().copied())
            .collect();
        let sources: Vec<Option<&'a str>> = match all.entries() {
            Some(entries) => entries.iter().map(|entry| Some(entry.key())).collect(),
            None if states.is_empty() => {
                (0..rows.len()).map(|row| known.get(&*row.to_string()).copied()).collect()
            }
            None => states.iter().copied().map(Some).collect(),
        };
        let own: HashSet<&str> = sources.iter().flatten().copied().collect();
        if sources.len() != rows.len() || !known.is_subset(&own) {
            return Ok(false);
        }
        for (name, row) in
            sources.into_iter().zip(rows).filter_map(|(name, row)| Some((name?, row)))
        {
            for (letter, target) in letters.iter().zip(row.items()) {
                self.add(Mention { name, at: row.at() }, letter, target)?;
            }
        }
        Ok(true)
    }

    /// All the transitions: a list of them, or an object by state, by `state,letter` or by letter.
    pub(super) fn of_all(
        &mut self,
        all: &'a Value<'a>,
        evidence: &Evidence<'_>,
    ) -> Result<(), Fault> {
        let Some(entries) = all.entries() else {
            return all.items().iter().try_for_each(|value| self.record(None, value));
        };
        let is_letter = |entry: &Entry<'_>| {
            evidence.letters.contains(entry.key()) && !evidence.states.contains(entry.key())
        };
        let targets: HashSet<&str> = entries.iter().flat_map(|entry| entry.value.names()).collect();
        let is_state = |name: &str| evidence.states.contains(name) || targets.contains(name);
        let is_by_letter = entries.iter().all(is_letter);
        for entry in entries {
            let key = entry.key();
            let value = &entry.value;
            let mention = |name| Mention { name, at: value.at() };
            let may_be_pair = value.is_flat()
                && !value.items().is_empty()
                && !self.is_silent
                && !evidence.states.contains(key);
            let pair = if may_be_pair { pair(key, &is_state) } else { None };
            match (value.entries(), pair) {
                (Some(row), _) if is_by_letter => row
                    .iter()
                    .try_for_each(|entry| self.add(mention(entry.key()), key, &entry.value))?,
                (_, Some([source, letter])) => self.add(mention(source), letter, value)?,
                _ => self.of_state(mention(key), value)?,
            }
        }
        Ok(())
    }

    /// Reads rows by target and not by letter, if only that fits the states. Returns whether it does.
    pub(super) fn turn_if_by_target(&mut self, evidence: &Evidence<'_>) -> bool {
        let mut rows = Vec::new();
        for exits in &self.found {
            let By::Row(row) = exits.by else { return false };
            rows.push((exits.source, row));
        }
        let sources: HashSet<&str> = rows.iter().map(|(source, _)| source.name).collect();
        let is_state = |name: &str| sources.contains(name) || evidence.states.contains(name);
        let entries = || rows.iter().flat_map(|&(_, row)| row);
        let keys_are_states = entries().filter(|entry| is_state(entry.key())).count();
        let values_are_states = entries().filter(|entry| entry.value.names().all(is_state)).count();
        let keys_are_letters = !evidence.letters.is_empty()
            && entries().all(|entry| evidence.may_be_read(entry.key()));
        if keys_are_states <= values_are_states
            || keys_are_letters
            || !entries().all(|entry| entry.value.is_flat())
        {
            return false;
        }
        self.found.clear();
        for &(source, row) in &rows {
            self.found.push(Exits { source, by: By::Row(&[]) });
            for entry in row {
                let by_letter =
                    entry.value.names().map(|letter| By::Letter(letter, entry.key_value()));
                self.found.extend(by_letter.map(|by| Exits { source, by }));
            }
        }
        true
    }

    /// Works out which part of the records so far is which, and adds their transitions.
    pub(super) fn settle(
        &mut self,
        evidence: &Evidence<'_>,
        notes: &mut Notes,
    ) -> Result<(), Fault> {
        let records = std::mem::take(&mut self.records);
        let mut absent = Vec::from_iter(self.is_silent.then_some(Role::Letter));
        let (mut objects, mut lists): (Vec<_>, Vec<_>) =
            records.iter().partition(|record| record.value.entries().is_some());
        if records.iter().all(|record| record.source.is_some()) {
            absent.push(Role::Source);
        }
        let mut parts = if lists.is_empty() {
            Vec::new()
        } else {
            self.positional(&lists, &absent, evidence, notes)?
        };
        if let Some(first) = objects.first() {
            let named = self.named(&objects, &absent, evidence, notes);
            parts.extend(named.map_err(|fault| fault.or_placed(Spot::of(first.value.at())))?);
        }
        lists.append(&mut objects);
        let mut all: Vec<_> = lists.into_iter().zip(parts).collect();
        all.sort_by_key(|(record, _)| record.value.at().as_ptr());
        for (record, [source, letters, targets]) in all {
            let missing =
                |what: &str| Fault::at(record.value.at(), format!("this transition has no {what}"));
            let own = source.map(|value| {
                value
                    .name()
                    .map(|name| Mention { name, at: value.at() })
                    .ok_or_else(|| unexpected(value, "a state"))
            });
            let source = own.transpose()?.or(record.source).ok_or_else(|| missing("source"))?;
            let targets = targets.ok_or_else(|| missing("target"))?;
            match letters.filter(|letters| !matches!(letters.shape(), Shape::Null)) {
                None if letters.is_none() && !self.is_silent => return Err(missing("letter")),
                None => self.add(source, "", targets)?,
                Some(letters) if letters.is_flat() => {
                    letters.names().try_for_each(|letter| self.add(source, letter, targets))?
                }
                Some(letters) => return Err(unexpected(letters, "a letter or a list of letters")),
            }
        }
        Ok(())
    }

    /// Each object's source, letter and target.
    fn named(
        &self,
        records: &[&Record<'a>],
        absent: &[Role],
        evidence: &Evidence<'_>,
        notes: &mut Notes,
    ) -> Result<Vec<[Option<&'a Value<'a>>; 3]>, Fault> {
        /// More fields than this are no layout, and would each cost a column.
        const MOST_FIELDS: usize = 64;
        let mut columns = Vec::<Column<'a>>::new();
        let mut places = HashMap::default();
        for (row, record) in records.iter().enumerate() {
            for entry in record.value.entries().unwrap_or_default() {
                let key = entry.key();
                let value = &entry.value;
                if !places.contains_key(key) {
                    refuse_foreign(key, value.at(), self.options)?;
                    (places.len() < MOST_FIELDS).then_some(()).ok_or_else(|| {
                        Fault::at(
                            value.at(),
                            format!(
                                "the fields of transitions are past the limit of {MOST_FIELDS}"
                            ),
                        )
                        .limit()
                    })?;
                    places.insert(key, columns.len());
                    columns.push(Column {
                        name: key,
                        role: None,
                        cells: vec![Vec::new(); records.len()],
                    });
                }
                columns[places[key]].cells[row] = value.names().collect();
            }
        }
        columns.retain(|column| {
            column.cells.iter().any(|cell| !cell.is_empty()) || {
                let is_needed =
                    self.options.role(column.name).or(roles::of_column(column.name)).is_some();
                if !is_needed {
                    notes.push(roles::passed_over_note(column.name, false));
                }
                is_needed
            }
        });
        let asked: Vec<Role> =
            columns.iter().filter_map(|column| self.options.role(column.name)).collect();
        let has_source = columns.iter().any(|column| {
            column.name != "state" && roles::of_column(column.name) == Some(Role::Source)
        });
        for column in &mut columns {
            // Where the source is known, a field called "state" is the target.
            let is_target =
                column.name == "state" && (has_source || absent.contains(&Role::Source));
            let own = if is_target { None } else { roles::of_column(column.name) };
            column.role =
                self.options.role(column.name).or(own.filter(|role| !asked.contains(role)));
        }
        // A state's own list may repeat the source, and a list of empty-word moves may still say so.
        let absent: Vec<Role> = absent
            .iter()
            .copied()
            .filter(|&role| columns.iter().all(|column| column.role != Some(role)))
            .collect();
        let chosen = roles::choose(&columns, &absent, evidence, notes)?;
        let parts = |record: &&Record<'a>| {
            let find = |index: usize| {
                record.value.entries()?.iter().rfind(|entry| entry.key() == columns[index].name)
            };
            chosen.map(|index| Some(&find(index?)?.value))
        };
        Ok(records.iter().map(parts).collect())
    }

    /// Each list's source, letter and target.
    fn positional(
        &self,
        records: &[&Record<'a>],
        absent: &[Role],
        evidence: &Evidence<'_>,
        notes: &mut Notes,
    ) -> Result<Vec<[Option<&'a Value<'a>>; 3]>, Fault> {
        let is_full = records.iter().all(|record| record.value.items().len() == 3);
        let present = [Role::Source, Role::Letter, Role::Target]
            .map(|role| is_full || !absent.contains(&role));
        let count = present.iter().filter(|&&is_present| is_present).count();
        let parts = |record: &&Record<'a>| {
            let mut items = record.value.items().iter();
            let cause = || {
                Fault::at(
                    record.value.at(),
                    format!("a transition must have {} parts", ["two", "three"][count / 3]),
                )
            };
            (items.len() == count)
                .then(|| present.map(|is_present| is_present.then(|| items.next())?))
                .ok_or_else(cause)
        };
        let mut all: Vec<_> = records.iter().map(parts).collect::<Result<_, _>>()?;
        let column = |index: usize| {
            all.iter()
                .filter_map(move |parts: &[Option<&'a Value<'a>>; 3]| parts[index])
                .flat_map(Value::names)
        };
        let sources: HashSet<&str> = column(0)
            .chain(records.iter().filter_map(|record| Some(record.source?.name)))
            .collect();
        let is_state = |name: &&str| sources.contains(name) || evidence.states.contains(name);
        let is_letter = |name: &str| {
            evidence.letters.is_empty() || evidence.letters.contains(name) || name.is_empty()
        };
        let fits_as_written = column(2).all(|name| is_state(&name)) && column(1).all(is_letter);
        let has_states_last = evidence.letters.is_empty()
            && column(2).any(|name| is_state(&name))
            && !column(1).all(|name| is_state(&name));
        if present[1]
            && !fits_as_written
            && !has_states_last
            && column(1).filter(is_state).count() >= column(2).filter(is_state).count().max(1)
            && column(2).all(is_letter)
        {
            notes.guess(
                "transitions were read as [source, target, letter], since only that order fits \
                 the states",
            );
            for parts in all.iter_mut() {
                parts.swap(1, 2);
            }
        }
        Ok(all)
    }
}
