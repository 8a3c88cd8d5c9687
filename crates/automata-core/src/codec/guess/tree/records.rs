//! Transitions that are each an object or a list: which of their parts is which.

use foldhash::{HashMap, HashSet};

use super::fields::refuse_foreign;
use super::value::{Mention, Value};
use crate::codec::guess::columns::{self, Column, Plausibility};
use crate::codec::guess::roles::{self, Evidence};
use crate::codec::{ReadOptions, Role};
use crate::document::{Fault, Notes, Spot};

/// More fields than this are no layout, and would each cost a column.
const MOST_FIELDS: usize = 64;

/// What the options call the second and the third part of a list.
const SECOND: &str = "2";
const THIRD: &str = "3";

/// A transition as an object or a list, and its source if the place where it stands says that.
#[derive(Clone, Copy)]
pub(super) struct Record<'a> {
    pub(super) source: Option<Mention<'a>>,
    pub(super) value: &'a Value<'a>,
}

/// A record, and those of its parts that it has.
pub(super) struct Split<'a> {
    pub(super) record: Record<'a>,
    pub(super) source: Option<&'a Value<'a>>,
    pub(super) letters: Option<&'a Value<'a>>,
    pub(super) targets: Option<&'a Value<'a>>,
}

pub(super) struct Splitter<'s> {
    pub(super) options: &'s ReadOptions,
    /// The parts that a record need not have.
    pub(super) absent: &'s [Role],
    pub(super) evidence: &'s Evidence<'s>,
}

impl Splitter<'_> {
    /// Splits each record, in the order of the file.
    pub(super) fn split<'a>(
        &self,
        records: &[Record<'a>],
        notes: &mut Notes,
    ) -> Result<Vec<Split<'a>>, Fault> {
        let (objects, lists): (Vec<Record<'a>>, Vec<Record<'a>>) =
            records.iter().partition(|record| record.value.entries().is_some());
        let mut splits = Vec::new();
        if let Some(first) = lists.first() {
            let found = self.split_lists(&lists, notes);
            splits = found.map_err(|fault| fault.or_placed(Spot::of(first.value.at())))?;
        }
        if let Some(first) = objects.first() {
            let found = self.split_objects(&objects, notes);
            splits.extend(found.map_err(|fault| fault.or_placed(Spot::of(first.value.at())))?);
        }
        splits.sort_by_key(|split| split.record.value.at().as_ptr());
        Ok(splits)
    }

    fn split_objects<'a>(
        &self,
        records: &[Record<'a>],
        notes: &mut Notes,
    ) -> Result<Vec<Split<'a>>, Fault> {
        let mut columns = Vec::new();
        for column in self.columns(records)? {
            let has_role =
                self.options.role(column.name).or(roles::of_column(column.name)).is_some();
            if has_role || column.cells.iter().any(|cell| !cell.is_empty()) {
                columns.push(column);
            } else {
                notes.push(roles::passed_over_note(column.name, false));
            }
        }
        self.give_roles(&mut columns);
        // A state's own list may repeat the source, and a list of empty-word moves may still say so.
        let mut absent = self.absent.to_vec();
        absent.retain(|&role| columns.iter().all(|column| column.role != Some(role)));
        let parts = columns::choose(&columns, &absent, self.evidence, notes)?;

        let split = |&record: &Record<'a>| {
            let find = |column: Option<usize>| {
                let name = columns[column?].name;
                let entry = record.value.entries()?.iter().rfind(|entry| entry.key() == name)?;
                Some(&entry.value)
            };
            Split {
                record,
                source: find(parts.source),
                letters: find(parts.letter),
                targets: find(parts.target),
            }
        };
        Ok(records.iter().map(split).collect())
    }

    /// A column for each field that some object has.
    fn columns<'a>(&self, records: &[Record<'a>]) -> Result<Vec<Column<'a>>, Fault> {
        let mut columns = Vec::<Column<'a>>::new();
        let mut places = HashMap::default();
        for (row, record) in records.iter().enumerate() {
            for entry in record.value.entries().unwrap_or_default() {
                let name = entry.key();
                let place = *places.entry(name).or_insert(columns.len());
                if place == MOST_FIELDS {
                    let cause =
                        format!("the fields of transitions are past the limit of {MOST_FIELDS}");
                    return Err(Fault::at(entry.value.at(), cause).limit());
                }
                if place == columns.len() {
                    refuse_foreign(name, entry.value.at(), self.options)?;
                    columns.push(Column {
                        name,
                        role: None,
                        cells: vec![Vec::new(); records.len()],
                    });
                }
                columns[place].cells[row] = entry.value.names().collect();
            }
        }
        Ok(columns)
    }

    /// From the options, and else from the names.
    fn give_roles(&self, columns: &mut [Column<'_>]) {
        let asked: Vec<Role> =
            columns.iter().filter_map(|column| self.options.role(column.name)).collect();
        let names_source = |column: &Column<'_>| {
            column.name != "state" && roles::of_column(column.name) == Some(Role::Source)
        };
        let has_source = columns.iter().any(names_source) || self.absent.contains(&Role::Source);
        for column in columns {
            // Where the source is known, a field called "state" is the target.
            let is_target = has_source && column.name == "state";
            let own = if is_target { None } else { roles::of_column(column.name) };
            column.role =
                self.options.role(column.name).or(own.filter(|role| !asked.contains(role)));
        }
    }

    fn split_lists<'a>(
        &self,
        records: &[Record<'a>],
        notes: &mut Notes,
    ) -> Result<Vec<Split<'a>>, Fault> {
        let is_full = records.iter().all(|record| record.value.items().len() == 3);
        let has_source = is_full || !self.absent.contains(&Role::Source);
        let has_letter = is_full || !self.absent.contains(&Role::Letter);
        let count = 1 + usize::from(has_source) + usize::from(has_letter);
        let mut splits = Vec::new();
        for &record in records {
            let mut items = record.value.items().iter();
            if items.len() != count {
                let count = if count == 3 { "three" } else { "two" };
                let cause = format!("a transition must have {count} parts");
                return Err(Fault::at(record.value.at(), cause));
            }
            let source = if has_source { items.next() } else { None };
            let letters = if has_letter { items.next() } else { None };
            splits.push(Split { record, source, letters, targets: items.next() });
        }
        if has_letter && self.has_letter_last(&splits, notes)? {
            for split in &mut splits {
                std::mem::swap(&mut split.letters, &mut split.targets);
            }
        }
        Ok(splits)
    }

    /// Whether the lists are [source, target, letter], and not in the usual order.
    fn has_letter_last(&self, splits: &[Split<'_>], notes: &mut Notes) -> Result<bool, Fault> {
        match [SECOND, THIRD].map(|name| self.options.role(name)) {
            [Some(Role::Target), _] | [_, Some(Role::Letter)] => return Ok(true),
            [Some(Role::Letter), _] | [_, Some(Role::Target)] => return Ok(false),
            _ => {}
        }
        let sources: HashSet<&str> = splits.iter().flat_map(Split::source_names).collect();
        let letters = &self.evidence.letters;
        let is_state = |name: &str| sources.contains(name) || self.evidence.states.contains(name);
        let is_letter =
            |name: &str| letters.is_empty() || letters.contains(name) || name.is_empty();
        let seconds = || splits.iter().filter_map(|split| split.letters).flat_map(Value::names);
        let thirds = || splits.iter().filter_map(|split| split.targets).flat_map(Value::names);

        let fits_usual = thirds().all(is_state) && seconds().all(is_letter);
        let fits_other = seconds().all(is_state) && thirds().all(is_letter);
        if fits_usual {
            if fits_other {
                self.confirm_usual_order(splits, notes)?;
            }
            return Ok(false);
        }
        let has_states_last = letters.is_empty() && thirds().any(is_state) && !fits_other;
        let second_states = seconds().filter(|name| is_state(name)).count();
        let third_states = thirds().filter(|name| is_state(name)).count();
        let is_last =
            !has_states_last && second_states >= third_states.max(1) && thirds().all(is_letter);
        if is_last {
            notes.guess(
                "transitions were read as [source, target, letter], since only that order fits \
                 the states",
            );
        }
        Ok(is_last)
    }

    /// Where letters are named like states, both orders fit. The usual one stands unless something speaks for the other.
    fn confirm_usual_order<'a>(
        &self,
        splits: &[Split<'a>],
        notes: &mut Notes,
    ) -> Result<(), Fault> {
        let column = |names: &dyn Fn(&Split<'a>) -> Vec<&'a str>| Column {
            name: "",
            role: None,
            cells: splits.iter().map(names).collect(),
        };
        let names = |part: Option<&'a Value<'a>>| part.into_iter().flat_map(Value::names).collect();
        let sources = column(&|split| split.source_names().collect());
        let seconds = column(&|split| names(split.letters));
        let thirds = column(&|split| names(split.targets));
        let usual = Plausibility::of([&sources, &seconds, &thirds], self.evidence);
        let other = Plausibility::of([&sources, &thirds, &seconds], self.evidence);
        let letter_last = roles::option(THIRD, Role::Letter);
        if other.rivals(&usual) {
            let doubt = "a transition's letter could be its second part, or its third";
            let fault = Fault::whole(doubt)
                .offering(roles::option(SECOND, Role::Letter), "chooses the second");
            return Err(fault.offering(letter_last, "chooses the third"));
        }
        let guess = "transitions were read as [source, letter, target]; ";
        notes.guess(crate::message!(guess, letter_last, " chooses the other order that fits"));
        Ok(())
    }
}

impl<'a> Split<'a> {
    /// Its own source, or else that of its place.
    fn source_names(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let own = self.source.and_then(Value::name);
        own.or(self.record.source.map(|source| source.name)).into_iter()
    }
}
