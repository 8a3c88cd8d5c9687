//! Reading JSON as we write it. This guesses nothing, and keeps no copy of the file's values.

use std::borrow::Cow;
use std::fmt;

use foldhash::HashMap;
use serde::Deserialize;
use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::TargetLists;
use crate::Kind;
use crate::codec::guess::labels;
use crate::document::{Draft, EPSILON, Names};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File<'a> {
    #[serde(borrow)]
    states: &'a RawValue,
    #[serde(borrow)]
    input_symbols: Vec<Name<'a>>,
    #[serde(borrow)]
    transitions: &'a RawValue,
    #[serde(borrow)]
    initial_state: Name<'a>,
    #[serde(borrow)]
    final_states: &'a RawValue,
    #[serde(default, rename = "allow_partial")]
    _allow_partial: bool,
}

#[derive(Deserialize)]
struct Name<'a>(#[serde(borrow)] Cow<'a, str>);

struct Reader<'a> {
    draft: Draft,
    states: Names<'a>,
    letters: HashMap<Cow<'a, str>, u32>,
    has_lists: bool,
}

/// The automaton, if the text has just our fields and uses only the names that it lists.
pub(super) fn read(text: &str) -> Option<Draft> {
    let file: File<'_> = serde_json::from_str(text).ok()?;
    let mut reader = Reader {
        draft: Draft::new(Kind::Acceptor),
        states: Names::default(),
        letters: HashMap::from_iter([("".into(), EPSILON)]),
        has_lists: false,
    };
    for Name(name) in file.input_symbols {
        // Such a letter gets a note.
        if labels::is_epsilon(&name) {
            return None;
        }
        let letter = reader.draft.letter(&name);
        reader.letters.insert(name, letter);
    }
    reader.visit(file.states, Place::States)?;
    reader.visit(file.transitions, Place::Transitions)?;
    reader.visit(file.final_states, Place::Finals)?;
    let Reader { mut draft, states, has_lists, .. } = reader;
    draft.initial.push(states.get(&file.initial_state.0)?);
    if has_lists {
        draft.listing.hints.set(TargetLists);
    }
    draft.name_states(states);
    Some(draft)
}

impl<'a> Reader<'a> {
    fn visit(&mut self, value: &'a RawValue, place: Place) -> Option<()> {
        let mut json = serde_json::Deserializer::from_str(value.get());
        At { reader: self, place }.deserialize(&mut json).ok()
    }
}

/// What the next value holds.
#[derive(Clone, Copy)]
enum Place {
    States,
    Finals,
    Transitions,
    Row { source: u32 },
    Targets { source: u32, letter: u32 },
}

struct At<'r, 'a> {
    reader: &'r mut Reader<'a>,
    place: Place,
}

fn unplain<E: de::Error>() -> E {
    E::custom("not in the plain form")
}

impl<'a> At<'_, 'a> {
    fn state<E: de::Error>(&self, name: &str) -> Result<u32, E> {
        self.reader.states.get(name).ok_or_else(unplain)
    }

    fn take<E: de::Error>(&mut self, name: Cow<'a, str>) -> Result<(), E> {
        match self.place {
            Place::States => _ = self.reader.states.number(name),
            Place::Finals => {
                let state = self.state(&name)?;
                self.reader.draft.set_output(state, "");
            }
            Place::Targets { source, letter } => {
                let target = self.state(&name)?;
                self.reader.draft.arcs.push((source, letter, target));
            }
            Place::Transitions | Place::Row { .. } => return Err(unplain()),
        }
        Ok(())
    }
}

impl<'a> DeserializeSeed<'a> for At<'_, 'a> {
    type Value = ();

    fn deserialize<D: Deserializer<'a>>(self, json: D) -> Result<(), D::Error> {
        json.deserialize_any(self)
    }
}

impl<'a> Visitor<'a> for At<'_, 'a> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the plain form")
    }

    fn visit_borrowed_str<E: de::Error>(mut self, name: &'a str) -> Result<(), E> {
        self.take(name.into())
    }

    fn visit_str<E: de::Error>(mut self, name: &str) -> Result<(), E> {
        self.take(name.to_owned().into())
    }

    fn visit_seq<S: SeqAccess<'a>>(mut self, mut names: S) -> Result<(), S::Error> {
        self.reader.has_lists |= matches!(self.place, Place::Targets { .. });
        while let Some(Name(name)) = names.next_element()? {
            self.take(name)?;
        }
        Ok(())
    }

    fn visit_map<M: MapAccess<'a>>(self, mut entries: M) -> Result<(), M::Error> {
        while let Some(Name(key)) = entries.next_key()? {
            let place = match self.place {
                Place::Transitions => Place::Row { source: self.state(&key)? },
                Place::Row { source } => Place::Targets {
                    source,
                    letter: *self.reader.letters.get(&key).ok_or_else(unplain)?,
                },
                _ => return Err(unplain()),
            };
            entries.next_value_seed(At { reader: self.reader, place })?;
        }
        Ok(())
    }
}
