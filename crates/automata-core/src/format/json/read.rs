//! Reading JSON whose transitions are nested objects, triples or records.

use foldhash::{HashMap, HashSet};
use serde_json::value::RawValue;

use super::value::{Entries, items, name, parse};
use crate::Kind;
use crate::format::draft::{Draft, EPSILON};
use crate::format::error::{Fault, quoted};
use crate::format::names::Names;
use crate::format::{Labels, ReadOptions, guess};

const SHAPE: &str = r#"the shape that is read is {"states": ["p", "q"], "input_symbols": ["a"], "transitions": {"p": {"a": "q"}}, "initial_state": "p", "final_states": ["q"]}, or with transitions such as ["p", "a", "q"] or {"from": "p", "symbol": "a", "to": "q"} in a list"#;

/// The names of each field, ours first.
const STATES: &[&str] = &["states"];
const ALPHABET: &[&str] = &["input_symbols", "alphabet", "input_alphabet", "symbols"];
const INITIAL: &[&str] = &[
    "initial_state",
    "initial_states",
    "start_state",
    "start_states",
    "starting_state",
    "initial",
    "start",
];
const FINALS: &[&str] = &[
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
];
const TRANSITIONS: &[&str] = &["transitions", "transition_function", "transition", "delta"];
const SOURCE: &[&str] = &["from", "source", "src", "from_state", "state", "current_state"];
const LETTER: &[&str] =
    &["symbol", "input", "letter", "label", "on", "read", "symbols", "input_symbol"];
const TARGET: &[&str] = &[
    "to",
    "target",
    "dest",
    "dst",
    "destination",
    "to_state",
    "to_states",
    "next",
    "next_state",
    "next_states",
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

/// A name, and the text that it stands at.
struct Mention<'a> {
    name: String,
    at: &'a str,
}

fn mentions(value: &RawValue) -> Result<Vec<Mention<'_>>, Fault> {
    let mention = |item| {
        Ok(Mention { name: name(item).map_err(|fault| fault.adding(SHAPE))?, at: item.get() })
    };
    items(value)?.into_iter().filter(|item| item.get() != "null").map(mention).collect()
}

fn refuse_foreign(entries: &Entries<'_>) -> Result<(), Fault> {
    let owner =
        |key: &str| FOREIGN.iter().find(|(keys, _)| keys.contains(&key)).map(|foreign| foreign.1);
    match entries.0.iter().find_map(|(key, value)| Some((key, value, owner(key)?))) {
        Some((key, value, owner)) => {
            Err(Fault::at(value.get(), format!("\"{key}\" belongs to {owner}")))
        }
        None => Ok(()),
    }
}

fn required<'a>(entries: &Entries<'a>, names: &[&str], at: &str) -> Result<&'a RawValue, Fault> {
    entries
        .field(names)?
        .ok_or_else(|| Fault::at(at, format!("the field \"{}\" is missing; {SHAPE}", names[0])))
}

struct Reader<'a> {
    options: &'a ReadOptions,
    notes: &'a mut Vec<String>,
    draft: Draft,
    states: Names<'static>,
    letters: HashMap<String, u32>,
    /// Whether the file lists its states, and its letters, so that any other is an error.
    lists_states: bool,
    lists_letters: bool,
}

pub(in crate::format) fn read(
    text: &str,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<Draft>, Fault> {
    let (fields, start): (Entries<'_>, _) = (parse(text)?, text.trim_start());
    refuse_foreign(&fields)?;
    let (states, alphabet) = (fields.field(STATES)?, fields.field(ALPHABET)?);
    let mut reader = Reader {
        options,
        notes,
        draft: Draft::new(Kind::Acceptor),
        states: Names::default(),
        letters: HashMap::from_iter([(String::new(), EPSILON)]),
        lists_states: states.is_some(),
        lists_letters: alphabet.is_some(),
    };
    for state in states.map_or(Ok(Vec::new()), mentions)? {
        reader.states.number(state.name.into());
    }
    for Mention { name, .. } in alphabet.map_or(Ok(Vec::new()), mentions)? {
        if guess::labels::is_epsilon(&name) && !options.is_epsilon(&name) {
            reader.notes.push(format!("{0} is in the alphabet, so it was read as a letter; if it is the empty word, give --epsilon {0}", quoted(&name)));
        }
        let letter = if name.is_empty() || options.is_epsilon(&name) {
            EPSILON
        } else {
            reader.draft.letter(&name)
        };
        reader.letters.insert(name, letter);
    }
    let initial = if options.initial.is_none() {
        mentions(required(&fields, INITIAL, start)?)?
    } else {
        Vec::new()
    };
    reader.draft.initial =
        initial.iter().map(|state| reader.state(state)).collect::<Result<_, _>>()?;
    let (finals, transitions) =
        (mentions(required(&fields, FINALS, start)?)?, required(&fields, TRANSITIONS, start)?);
    match transitions.get().as_bytes() {
        [b'[', ..] => reader.list(&items(transitions)?, &finals)?,
        _ => reader.nested(transitions)?,
    }
    for state in &finals {
        let state = reader.state(state)?;
        reader.draft.set_output(state, "");
    }
    reader.draft.name_states(reader.states);
    Ok(vec![reader.draft])
}

impl Reader<'_> {
    fn state(&mut self, Mention { name, at }: &Mention<'_>) -> Result<u32, Fault> {
        match self.states.get(name) {
            Some(state) => Ok(state),
            None if self.lists_states => {
                Err(Fault::at(at, format!("{} is not in \"states\"", quoted(name))))
            }
            None => Ok(self.states.number(name.clone().into())),
        }
    }

    fn letter(&mut self, Mention { name, at }: &Mention<'_>) -> Result<u32, Fault> {
        if let Some(&letter) = self.letters.get(name) {
            return Ok(letter);
        }
        let letter = if self.options.is_epsilon(name) {
            EPSILON
        } else if guess::labels::is_epsilon(name) && self.options.labels != Labels::Whole {
            self.notes.push(guess::labels::epsilon_note(name));
            EPSILON
        } else if self.lists_letters {
            return Err(Fault::at(at, format!("{} is not in \"input_symbols\"", quoted(name))));
        } else {
            self.draft.letter(name)
        };
        self.letters.insert(name.clone(), letter);
        Ok(letter)
    }

    fn add(&mut self, source: u32, letter: &Mention<'_>, targets: &RawValue) -> Result<(), Fault> {
        let letter = self.letter(letter)?;
        self.draft.dialect.hints.target_lists |= targets.get().starts_with('[');
        for target in mentions(targets)? {
            let target = self.state(&target)?;
            self.draft.arcs.push((source, letter, target));
        }
        Ok(())
    }

    fn nested(&mut self, rows: &RawValue) -> Result<(), Fault> {
        let object =
            |value| parse::<Entries<'_>>(RawValue::get(value)).map_err(|fault| fault.adding(SHAPE));
        for (name, row) in object(rows)?.0 {
            let (entries, source) = (object(row)?, self.state(&Mention { name, at: row.get() })?);
            for (name, targets) in entries.0 {
                self.add(source, &Mention { name, at: targets.get() }, targets)?;
            }
        }
        Ok(())
    }

    fn list(&mut self, list: &[&RawValue], finals: &[Mention<'_>]) -> Result<(), Fault> {
        let mut arcs = list.iter().map(|&item| parts(item)).collect::<Result<Vec<_>, _>>()?;
        if list.iter().all(|item| item.get().starts_with('['))
            && self.has_letters_last(&arcs, finals)
        {
            self.notes.push("transitions were read as [source, target, letter], since only that order fits the states".to_owned());
            arcs.iter_mut().for_each(|arc| arc.swap(1, 2));
        }
        for [source, letters, targets] in arcs {
            let source = self.state(&Mention {
                name: name(source).map_err(|fault| fault.adding(SHAPE))?,
                at: source.get(),
            })?;
            let letters = if letters.get() == "null" {
                vec![Mention { name: String::new(), at: letters.get() }]
            } else {
                mentions(letters)?
            };
            letters.iter().try_for_each(|letter| self.add(source, letter, targets))?;
        }
        Ok(())
    }

    /// Whether more of the triples' second items than of their third are known to be states.
    fn has_letters_last(&self, triples: &[[&RawValue; 3]], finals: &[Mention<'_>]) -> bool {
        let sources = triples.iter().filter_map(|triple| name(triple[0]).ok());
        let known: HashSet<String> =
            sources.chain(finals.iter().map(|state| state.name.clone())).collect();
        let column = |index: usize| {
            triples.iter().flat_map(move |triple| mentions(triple[index]).unwrap_or_default())
        };
        let is_state = |item: &Mention<'_>| {
            known.contains(&item.name) || self.states.get(&item.name).is_some()
        };
        let is_letter =
            |item: Mention<'_>| !self.lists_letters || self.letters.contains_key(&item.name);
        let fits_as_written = column(2).all(|item| is_state(&item)) && column(1).all(is_letter);
        let has_states_last = !self.lists_states
            && !self.lists_letters
            && column(2).any(|item| is_state(&item))
            && !column(1).all(|item| is_state(&item));
        !fits_as_written
            && !has_states_last
            && column(1).filter(is_state).count() >= column(2).filter(is_state).count().max(1)
            && column(2).all(is_letter)
    }
}

/// A transition's source, letter and target.
fn parts(item: &RawValue) -> Result<[&RawValue; 3], Fault> {
    if !item.get().starts_with('{') {
        let parts = items(item)?.try_into().ok();
        return parts.ok_or_else(|| {
            Fault::at(item.get(), format!("a transition must have three parts; {SHAPE}"))
        });
    }
    let entries: Entries<'_> = parse(item.get())?;
    refuse_foreign(&entries)?;
    Ok([
        required(&entries, SOURCE, item.get())?,
        required(&entries, LETTER, item.get())?,
        required(&entries, TARGET, item.get())?,
    ])
}
