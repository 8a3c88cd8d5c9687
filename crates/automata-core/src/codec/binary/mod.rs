//! Our own binary format, which holds everything that a [`Document`] does.

use std::borrow::Cow;
use std::collections::HashSet;
use std::io::Write;

use serde::{Deserialize, Serialize};

use crate::codec::ReadOptions;
use crate::document::twins::{self, Twin};
use crate::document::{
    Alphabet, CharSet, Document, Fault, FormatError, Label, Machine, Notes, OutputName, Seam,
    Semiring, Setting, StateNames, View, Weight,
};
use crate::message;
use crate::storage::envelope::Envelope;
use crate::storage::payload::Payload;
use crate::{Automaton, Kind};

use super::{Codec, Holds, Reader, Sign, Writer, att, openfst, options};

pub(super) const CODEC: Codec = Codec {
    extensions: &["moore", "bin"],
    state_prefix: "",
    signs: &[Sign::Magic(|bytes| ENVELOPE.resembles(bytes))],
    holds: Holds { weights: true, outputs: true, sets: true, alphabet: true },
    reader: Reader::Bytes(read),
    writer: Writer::Several(write),
};

const ENVELOPE: Envelope =
    Envelope { name: "binary automaton file", magic: *b"\x89moore\x1aA", version: 1 };

/// Version 2 follows the list of automata by a list of their [`Habits`], each as JSON. It is written
/// only if there are any, so that older releases read all other files.
const WITH_HABITS: Envelope = Envelope { version: 2, ..ENVELOPE };

/// Version 3 has more fields in that JSON. It too is written only where it is needed.
const WITH_SETS: Envelope = Envelope { version: 3, ..ENVELOPE };

/// Version 4 can say that words are text. Sets say so too, so a pattern with sets needs only version 3.
const WITH_TEXT: Envelope = Envelope { version: 4, ..ENVELOPE };

/// Version 5 lists the transitions that the source repeated, which count in the log semiring.
const WITH_TWINS: Envelope = Envelope { version: 5, ..ENVELOPE };

/// (first, last) pairs.
type Ranges = Vec<(char, char)>;

/// What version 1 has no room for.
#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Habits {
    formulas: bool,
    compiled: Option<openfst::Compiled>,
    /// The letters that are sets. Their names are empty.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    sets: Vec<(usize, Ranges)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sample: Option<Ranges>,
    /// The semiring, if it is known and `compiled` does not tell it.
    #[serde(skip_serializing_if = "Option::is_none")]
    is_log: Option<bool>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    is_text: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    twins: Vec<Twin>,
}

impl Habits {
    fn of(document: &Document) -> Self {
        let Document { alphabet, conventions, .. } = document;
        let compiled = document.hints.get().cloned();
        let sets = alphabet.labels.iter().map(|label| alphabet.set(label.input)).enumerate();
        Self {
            formulas: conventions.has_formulas,
            twins: if conventions.semiring.is_none() {
                document.listing.twins.to_vec()
            } else {
                Vec::new()
            },
            is_text: conventions.is_text && conventions.sample.is_none(),
            sets: sets
                .filter_map(|(letter, set)| Some((letter, set?.ranges().collect())))
                .collect(),
            sample: conventions.sample.as_ref().map(|sample| sample.ranges().collect()),
            is_log: match (&compiled, conventions.semiring) {
                (None, Some(semiring)) => Some(semiring == Semiring::Log),
                _ => None,
            },
            compiled,
        }
    }
}

/// What a document has beside its machine. The payload of version 1 is a list of machines, each with this.
#[derive(Serialize, Deserialize)]
struct Stored<'a> {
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

/// The texts that a [`Stored`] borrows, beside the document's own.
struct Spelled<'a> {
    document: &'a Document,
    weights: Vec<Option<String>>,
    outputs: Vec<Cow<'a, str>>,
    dialect: att::Dialect,
}

impl<'a> Spelled<'a> {
    fn new(document: &'a Document) -> Self {
        let weights = document.alphabet.labels.iter().map(|label| label.weight.text()).collect();
        let outputs = document.outputs.iter().map(OutputName::text).collect();
        Self { document, weights, outputs, dialect: att::Dialect::of(document) }
    }

    fn store(&self) -> Stored<'_> {
        let Document { alphabet, states, conventions, .. } = self.document;
        let (numbers, names) = match states {
            StateNames::Unnamed => (&[][..], &[][..]),
            StateNames::Numbers(numbers) => (&numbers[..], &[][..]),
            StateNames::Text(names) => (&[][..], &names[..]),
        };
        let letters = alphabet.labels.iter().zip(&self.weights).map(|(label, weight)| {
            let output = (label.output != label.input).then(|| alphabet.name(label.output));
            let input =
                if alphabet.set(label.input).is_some() { "" } else { alphabet.name(label.input) };
            (input, output, weight.as_deref())
        });
        Stored {
            alphabet: letters.collect(),
            outputs: self.outputs.iter().map(AsRef::as_ref).collect(),
            state_numbers: numbers.into(),
            state_names: names.iter().map(String::as_str).collect(),
            epsilon: self.dialect.epsilon.as_deref(),
            bare_spaces: self.dialect.bare_spaces,
            tracks: conventions.tracks.as_deref(),
        }
    }
}

fn write(views: &[View<'_>], out: &mut dyn Write, _: &mut Notes) -> Result<(), FormatError> {
    let spelled: Vec<_> = views.iter().map(|view| Spelled::new(view)).collect();
    let stored: Vec<_> = spelled.iter().map(|own| (&own.document.machine, own.store())).collect();
    let habits: Vec<Habits> = views.iter().map(|view| Habits::of(view)).collect();
    let envelope = oldest_envelope(&habits);
    let bytes = if envelope.version == ENVELOPE.version {
        envelope.seal(&stored)?
    } else {
        let habits: Result<Vec<_>, _> = habits.iter().map(serde_json::to_string).collect();
        envelope.seal(&(stored, habits.map_err(std::io::Error::from)?))?
    };
    Ok(out.write_all(&bytes)?)
}

/// The first version that has room for some habits.
fn oldest_envelope(all: &[Habits]) -> Envelope {
    if all.iter().any(|habits| !habits.twins.is_empty()) {
        WITH_TWINS
    } else if all.iter().any(|habits| habits.is_text) {
        WITH_TEXT
    } else if all.iter().any(|habits| habits.sample.is_some() || habits.is_log.is_some()) {
        WITH_SETS
    } else if all.iter().any(|habits| habits.formulas || habits.compiled.is_some()) {
        WITH_HABITS
    } else {
        ENVELOPE
    }
}

fn read_list<'a>(payload: &mut Payload<'a>) -> Result<Vec<(Machine, Stored<'a>)>, String> {
    let len: usize = payload.value()?;
    let mut list = Vec::new();
    for _ in 0..len {
        let variant: u32 = payload.value()?;
        let machine = match variant {
            0 => Machine::Deterministic(crate::serialize::read_automaton(payload)?),
            1 => Machine::Nondeterministic(payload.value()?),
            _ => return Err(format!("there is no kind of machine with the number {variant}")),
        };
        list.push((machine, payload.value()?));
    }
    Ok(list)
}

fn read(bytes: &[u8], options: &ReadOptions, _: &mut Notes) -> Result<Vec<Document>, Fault> {
    let damaged =
        |cause: &str| Fault::whole(format!("this binary automaton file is damaged: {cause}"));
    let envelope = match Envelope::version_of(bytes) {
        1 => ENVELOPE,
        2 => WITH_HABITS,
        3 => WITH_SETS,
        4 => WITH_TEXT,
        _ => WITH_TWINS,
    };
    let (stored, habits) = envelope.open_with(bytes, |payload| {
        let list = read_list(payload)?;
        let has_habits = envelope.version != ENVELOPE.version;
        let habits: Vec<&str> = if has_habits { payload.value()? } else { Vec::new() };
        Ok((list, habits))
    })?;
    let mut documents = Vec::new();
    let misfit = || damaged("its names do not fit its automaton");
    for ((machine, stored), habits) in
        stored.into_iter().zip(habits.into_iter().chain(std::iter::repeat("{}")))
    {
        let habits = serde_json::from_str(habits).map_err(|error| damaged(&error.to_string()))?;
        let document = restore(machine, stored, habits)
            .filter(|document| is_consistent(document, bytes.len()));
        documents.push(apply(document.ok_or_else(misfit)?, options)?);
    }
    if documents.is_empty() { Err(misfit()) } else { Ok(documents) }
}

/// `None` if a weight is no number, or the letters are out of order.
fn restore(machine: Machine, stored: Stored<'_>, habits: Habits) -> Option<Document> {
    let weight = |text: &str| {
        let weight = Weight::parse(if text.is_empty() { "0" } else { text })?;
        let is_single = habits.compiled.is_some() && weight.narrowed().written() == weight.value();
        Some(if is_single { weight.narrowed() } else { weight })
    };
    let mut alphabet = Alphabet::default();
    for (input, output, text) in stored.alphabet {
        let [input, output] = [input, output.unwrap_or(input)].map(|name| alphabet.intern(name));
        alphabet.labels.push(Label { input, output, weight: weight(text.unwrap_or(""))? });
    }
    for (letter, ranges) in habits.sets {
        let name =
            alphabet.intern_set(Some(CharSet::of_ranges(ranges)).filter(|set| !set.is_empty())?);
        *alphabet.labels.get_mut(letter)? = Label::plain(name);
    }
    if alphabet.has_set_names() || habits.sample.is_some() {
        let sets: Vec<_> =
            alphabet.labels.iter().filter_map(|label| alphabet.characters(label.input)).collect();
        let are_apart = sets.iter().map(|set| set.len()).sum::<usize>()
            == CharSet::union(sets.iter().map(AsRef::as_ref)).len();
        let is_plain =
            machine.kind() != Kind::Mealy && alphabet.labels.iter().all(|label| label.is_plain());
        if !are_apart || !is_plain || habits.sample.is_none() {
            return None;
        }
    }
    let letters = alphabet.labels.len() as u32;
    if alphabet.sort().into_iter().ne(0..letters) {
        return None;
    }
    let output = |(number, &name): (usize, &&str)| match (machine.kind(), number) {
        (Kind::Acceptor, 0) => Some(OutputName::Weights(Vec::new())),
        (Kind::Acceptor, _) => {
            name.split(' ').map(weight).collect::<Option<_>>().map(OutputName::Weights)
        }
        _ => Some(OutputName::Text(name.to_owned())),
    };
    let outputs = stored.outputs.iter().enumerate().map(output).collect::<Option<_>>()?;
    let mut document = Document::new(machine, alphabet, outputs);
    document.states = match (stored.state_numbers.len(), stored.state_names.len()) {
        (0, 0) => StateNames::Unnamed,
        (_, 0) => StateNames::Numbers(stored.state_numbers.into_owned()),
        _ => StateNames::Text(stored.state_names.into_iter().map(String::from).collect()),
    };
    let Document { conventions, hints, .. } = &mut document;
    conventions.tracks = stored.tracks.map(String::from);
    conventions.has_formulas = habits.formulas;
    conventions.zero_was_epsilon = stored.epsilon == Some("0");
    hints.set(att::Dialect::new(stored.epsilon, stored.bare_spaces));
    let is_log = habits.compiled.as_ref().map(|compiled| compiled.is_log).or(habits.is_log);
    conventions.semiring =
        is_log.map(|is_log| if is_log { Semiring::Log } else { Semiring::Tropical });
    conventions.is_text = habits.is_text;
    conventions.lost_twins = !habits.twins.is_empty();
    conventions.sample = habits.sample.map(CharSet::of_ranges);
    if let Some(compiled) = habits.compiled {
        conventions.has_single_weights = true;
        compiled.keep(conventions, hints);
    }
    document.listing.twins = habits.twins.into();
    Some(document)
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
    let repeats_a_transition = |&(source, letter, target): &Twin| {
        document.machine.kind() == Kind::Acceptor
            && (source as usize) < states
            && document.moves_on(source, letter..=letter).any(|arc| arc.target == target)
    };
    names_fit
        && document.listing.twins.iter().all(repeats_a_transition)
        && document.alphabet.labels.len() == document.machine.letter_count()
        && (outputs == 0
            || View::new(document).used_outputs().iter().all(|output| output.index() < outputs))
}

fn apply(mut document: Document, options: &ReadOptions) -> Result<Document, Fault> {
    let kind: Kind = document.machine.kind();
    if options.kind.is_some_and(|asked| asked != kind) || !options.epsilon.is_empty() {
        return Err(FormatError::invalid(message!(
            format!("the file fixes its letters and its kind, {kind}, so "),
            Setting::Kind,
            " and ",
            Setting::Epsilon,
            " cannot change them"
        ))
        .into());
    }
    options.settle_semiring(&mut document.conventions)?;
    if document.semiring() == Some(Semiring::Log) {
        document = twins::counted(document);
    }
    if let Some(name) = &options.initial {
        let missing = || options::no_such_state(name);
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
