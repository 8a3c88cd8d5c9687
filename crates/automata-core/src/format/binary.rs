//! Our own binary format, which holds everything that a [`Document`] does.

use std::borrow::Cow;
use std::collections::HashSet;
use std::io::Write;

use serde::{Deserialize, Serialize};

use super::dialect::{Dialect, Habits};
use super::document::StateNames;
use super::envelope::Envelope;
use super::error::quoted;
use super::view::View;
use super::{Document, FormatError, Machine, ReadOptions, Symbol};
use crate::{Automaton, Kind};

const ENVELOPE: Envelope =
    Envelope { name: "binary automaton file", magic: *b"\x89moore\x1aA", version: 1 };

/// Version 2 follows the list of automata by a list of their [`Habits`], each as JSON. It is written
/// only if there are any, so that older releases read all other files.
const WITH_HABITS: Envelope = Envelope { version: 2, ..ENVELOPE };

/// One automaton. The payload of version 1 is a list of these.
#[derive(Serialize, Deserialize)]
struct Stored<'a> {
    machine: Cow<'a, Machine>,
    /// Input, output and weight.
    #[serde(borrow)]
    alphabet: Vec<(&'a str, Option<&'a str>, Option<&'a str>)>,
    outputs: Vec<&'a str>,
    /// At most one of these two is not empty.
    state_numbers: Cow<'a, [u64]>,
    state_names: Vec<&'a str>,
    epsilon: Option<&'a str>,
    bare_spaces: bool,
    tracks: Option<&'a str>,
}

pub(super) fn has_magic(bytes: &[u8]) -> bool {
    ENVELOPE.resembles(bytes)
}

pub(super) fn write(documents: &[Document], out: &mut dyn Write) -> Result<(), FormatError> {
    fn store(document: &Document) -> Stored<'_> {
        let (numbers, names) = match &document.states {
            StateNames::Unnamed => (&[][..], &[][..]),
            StateNames::Numbers(numbers) => (&numbers[..], &[][..]),
            StateNames::Text(names) => (&[][..], &names[..]),
        };
        Stored {
            machine: Cow::Borrowed(&document.machine),
            alphabet: document
                .alphabet
                .iter()
                .map(|a| (&*a.input, a.output.as_deref(), a.weight.as_deref()))
                .collect(),
            outputs: document.outputs.iter().map(String::as_str).collect(),
            state_numbers: numbers.into(),
            state_names: names.iter().map(String::as_str).collect(),
            epsilon: document.dialect.epsilon.as_deref(),
            bare_spaces: document.dialect.bare_spaces,
            tracks: document.dialect.tracks.as_deref(),
        }
    }
    let stored: Vec<_> = documents.iter().map(store).collect();
    let habits = || documents.iter().map(|document| &document.dialect.habits);
    let bytes = if habits().all(|habits| *habits == Habits::default()) {
        ENVELOPE.seal(&stored)?
    } else {
        let habits: Result<Vec<_>, _> = habits().map(serde_json::to_string).collect();
        WITH_HABITS.seal(&(stored, habits.map_err(std::io::Error::from)?))?
    };
    Ok(out.write_all(&bytes)?)
}

pub(super) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Vec<Document>, FormatError> {
    let (stored, habits): (Vec<Stored<'_>>, Vec<&str>) = match Envelope::version_of(bytes) {
        1 => (ENVELOPE.open(bytes)?, Vec::new()),
        _ => WITH_HABITS.open(bytes)?,
    };
    let mut documents: Vec<Document> = stored.into_iter().map(restore).collect();
    for (document, habits) in documents.iter_mut().zip(habits) {
        document.dialect.habits = serde_json::from_str(habits).map_err(|error| {
            FormatError::new(format!("this binary automaton file is damaged: {error}"))
        })?;
    }
    if documents.is_empty()
        || !documents.iter().all(|document| is_consistent(document, bytes.len()))
    {
        return Err(FormatError::new(
            "this binary automaton file is damaged: its names do not fit its automaton",
        ));
    }
    documents.into_iter().map(|document| apply(document, options)).collect()
}

fn restore(stored: Stored<'_>) -> Document {
    let owned = |names: Vec<&str>| names.into_iter().map(String::from).collect();
    let symbol = |(input, output, weight): (&str, Option<&str>, Option<&str>)| Symbol {
        input: input.to_owned(),
        output: output.map(String::from),
        weight: weight.map(String::from),
    };
    Document {
        machine: stored.machine.into_owned(),
        alphabet: stored.alphabet.into_iter().map(symbol).collect(),
        outputs: owned(stored.outputs),
        states: match (stored.state_numbers.len(), stored.state_names.len()) {
            (0, 0) => StateNames::Unnamed,
            (_, 0) => StateNames::Numbers(stored.state_numbers.into_owned()),
            _ => StateNames::Text(owned(stored.state_names)),
        },
        dialect: Dialect {
            epsilon: stored.epsilon.map(String::from),
            bare_spaces: stored.bare_spaces,
            tracks: stored.tracks.map(String::from),
            ..Dialect::default()
        },
    }
}

fn is_consistent(document: &Document, file_len: usize) -> bool {
    let states = document.machine.state_count();
    let names_fit = match &document.states {
        // A Mealy machine with no letters stores nothing for a state, and could declare any number.
        StateNames::Unnamed => states <= file_len,
        StateNames::Numbers(numbers) => numbers.len() == states,
        StateNames::Text(names) => {
            names.len() == states && names.iter().collect::<HashSet<_>>().len() == states
        }
    };
    let outputs = document.outputs.len();
    names_fit
        && document.alphabet.len() == document.machine.letter_count()
        && document.alphabet.is_sorted_by(|x, y| x < y)
        && (outputs == 0
            || View::new(document).used_outputs().iter().all(|output| output.index() < outputs))
}

fn apply(mut document: Document, options: &ReadOptions) -> Result<Document, FormatError> {
    let kind: Kind = document.machine.kind();
    if options.kind.is_some_and(|asked| asked != kind) || !options.epsilon.is_empty() {
        return Err(FormatError::new(format!(
            "the file fixes its letters and its kind, {kind}, so --kind and --epsilon cannot change them"
        )));
    }
    if let Some(name) = &options.initial {
        let missing = || FormatError::new(format!("--initial: no state is named {}", quoted(name)));
        let state = document.find_state(name).ok_or_else(missing)?;
        document.machine = match document.machine {
            Machine::Deterministic(Automaton { structure, labels }) => {
                Machine::Deterministic(Automaton {
                    structure: structure.with_initial(state).map_err(|_| missing())?,
                    labels,
                })
            }
            Machine::Nondeterministic(mut nfa) => {
                nfa.initial = vec![state];
                Machine::Nondeterministic(nfa)
            }
        };
    }
    Ok(document)
}
