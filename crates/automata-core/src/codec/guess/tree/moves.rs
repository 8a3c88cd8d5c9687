//! Finding the transitions in a value: nested objects, triples, or records with any field names.

use foldhash::HashSet;

use super::records::{Record, Split, Splitter};
use super::value::{Entry, Mention, Shape, Value};
use crate::codec::guess::roles::{self, Evidence};
use crate::codec::{ReadOptions, Role};
use crate::document::{Fault, Notes};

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

/// Whether the keys of a file that lists no letters are its letters: the start is a key inside them, and
/// none of them is a state.
fn has_states_inside(entries: &[Entry<'_>], evidence: &Evidence<'_>) -> bool {
    let is_key = |names: &HashSet<&str>| entries.iter().any(|entry| names.contains(entry.key()));
    let inner = || entries.iter().flat_map(|entry| entry.value.entries().unwrap_or_default());
    evidence.letters.is_empty()
        && !is_key(&evidence.states)
        && inner().any(|entry| evidence.initial.contains(&entry.key()))
        && !is_key(&inner().flat_map(|entry| entry.value.names()).collect())
}

/// The field that names a record's state, if all its other fields are listed letters that lead to states.
fn row_source<'a>(record: &'a Value<'a>, evidence: &Evidence<'_>) -> Option<&'a Entry<'a>> {
    let entries = record.entries()?;
    let mut others = entries.iter().filter(|entry| !evidence.may_be_read(entry.key()));
    let source =
        others.next().filter(|source| roles::of_column(source.key()) == Some(Role::Source))?;
    let names_letter =
        entries.iter().any(|entry| roles::of_column(entry.key()) == Some(Role::Letter));
    let has_only_states = !record.mentions(&|name| !evidence.states.contains(name));
    (others.next().is_none() && (has_only_states || !names_letter)).then_some(source)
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

pub(super) struct Moves<'a> {
    pub(super) options: &'a ReadOptions,
    pub(super) found: Vec<Exits<'a>>,
    records: Vec<Record<'a>>,
    /// Whether what is collected now is on the empty word.
    pub(super) is_silent: bool,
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
            return Err(nested.targets.unexpected("a state or a list of states"));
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
            _ => Err(row.unexpected("a state's transitions")),
        }
    }

    fn record(&mut self, source: Option<Mention<'a>>, value: &'a Value<'a>) -> Result<(), Fault> {
        self.records.push(Record { source, value });
        if matches!(value.shape(), Shape::Object(_) | Shape::List(_)) {
            Ok(())
        } else {
            Err(value.unexpected("a transition"))
        }
    }

    /// Adds a state's row, from a record that has a field for each letter.
    fn of_row(&mut self, source: &'a Entry<'a>, row: &'a Value<'a>) -> Result<(), Fault> {
        let state = source.value.mention().ok_or_else(|| source.value.unexpected("a state"))?;
        let mut cells =
            row.entries().unwrap_or_default().iter().filter(|entry| entry.key() != source.key());
        cells.try_for_each(|cell| self.add(state, cell.key(), &cell.value))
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
        let is_row = |row: &&Value<'_>| match row.shape() {
            Shape::List(cells) => cells.len() == letters.len() && row.is_flat(),
            _ => false,
        };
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
        if rows.is_empty() || letters.is_empty() || !rows.iter().all(is_row) {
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
        if may_be_moves && self.options.role("1") != Some(Role::Target) {
            if ["2", "3"].iter().any(|part| self.options.role(part).is_some()) {
                return Ok(false);
            }
            let doubt = "each of these lists could be a state's row of targets, or a transition";
            let mut fault =
                Fault::at(all.at(), doubt).offering(roles::option("1", Role::Target), "reads rows");
            for (place, part) in [(1, "2"), (2, "3")] {
                if rows.iter().all(|row| is_letter(row, place)) {
                    fault = fault.offering(
                        roles::option(part, Role::Letter),
                        "reads transitions with the letter there",
                    );
                }
            }
            return Err(fault);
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
            return all.items().iter().try_for_each(|value| match row_source(value, evidence) {
                Some(source) => self.of_row(source, value),
                None => self.record(None, value),
            });
        };
        let is_letter = |entry: &Entry<'_>| {
            evidence.letters.contains(entry.key()) && !evidence.states.contains(entry.key())
        };
        let targets: HashSet<&str> = entries.iter().flat_map(|entry| entry.value.names()).collect();
        let is_state = |name: &str| evidence.states.contains(name) || targets.contains(name);
        let is_by_letter = entries.iter().all(is_letter) || has_states_inside(entries, evidence);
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
        let mut absent = Vec::new();
        if self.is_silent {
            absent.push(Role::Letter);
        }
        if records.iter().all(|record| record.source.is_some()) {
            absent.push(Role::Source);
        }
        let splitter = Splitter { options: self.options, absent: &absent, evidence };
        for split in splitter.split(&records, notes)? {
            self.add_split(&split)?;
        }
        Ok(())
    }

    fn add_split(&mut self, split: &Split<'a>) -> Result<(), Fault> {
        let at = split.record.value.at();
        let missing = |what: &str| Fault::at(at, format!("this transition has no {what}"));
        let source = match split.source {
            Some(value) => value.mention().ok_or_else(|| value.unexpected("a state"))?,
            None => split.record.source.ok_or_else(|| missing("source"))?,
        };
        let targets = split.targets.ok_or_else(|| missing("target"))?;
        match split.letters {
            None if self.is_silent => self.add(source, "", targets),
            None => Err(missing("letter")),
            Some(letters) if matches!(letters.shape(), Shape::Null) => {
                self.add(source, "", targets)
            }
            Some(letters) if letters.is_flat() => {
                letters.names().try_for_each(|letter| self.add(source, letter, targets))
            }
            Some(letters) => Err(letters.unexpected("a letter or a list of letters")),
        }
    }
}
