//! JSON with the argument names of automata-lib's `DFA` and `NFA`. The empty word is `""`.

use std::fmt;
use std::io::Write;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::draft::{Draft, EPSILON};
use super::error::{Fault, FormatError, Spot, quoted};
use super::names::Names;
use super::view::View;
use super::{Format, Machine, ReadOptions};
use crate::Kind;

/// An object's entries, in order and with repeats. Raw values know their place in the text.
struct Entries<'a>(Vec<(String, &'a RawValue)>);

impl<'de> Deserialize<'de> for Entries<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Entries(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Entries<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(entry) = map.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
}

fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T, Fault> {
    serde_json::from_str(text).map_err(|error| {
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
        Spot::of_line(text, error.line()).fault(format!("malformed JSON: {cause}"))
    })
}

/// A string, or a number, which is what Python turns into a string when it is a key.
fn name(value: &RawValue) -> Result<String, Fault> {
    let text = value.get();
    if text.starts_with(|c: char| c.is_ascii_digit() || c == '-') {
        Ok(text.to_owned())
    } else {
        parse(text)
    }
}

/// The items of a list, or the value itself.
fn items(value: &RawValue) -> Result<Vec<&RawValue>, Fault> {
    if value.get().starts_with('[') { parse(value.get()) } else { Ok(vec![value]) }
}

pub(super) fn read(
    text: &str,
    options: &ReadOptions,
    _: &mut Vec<String>,
) -> Result<Vec<Draft>, Fault> {
    let Entries(fields) = parse(text)?;
    let field = |key: &str| match fields.iter().filter(|field| field.0 == key).collect::<Vec<_>>()[..]
    {
        [field] => Ok(field.1),
        [] => Err(Fault::at(text.trim_start(), format!("the field \"{key}\" is missing"))),
        [.., repeat] => {
            Err(Fault::at(repeat.1.get(), format!("the field \"{key}\" is given twice")))
        }
    };
    if let Some((key, value)) =
        fields.iter().find(|field| field.0 == "stack_symbols" || field.0 == "tape_symbols")
    {
        return Err(Fault::at(
            value.get(),
            format!("\"{key}\" belongs to a pushdown automaton or a Turing machine"),
        ));
    }
    let (mut draft, mut states, mut letters) =
        (Draft::new(Kind::Acceptor), Names::default(), foldhash::HashMap::default());
    for value in items(field("states")?)? {
        states.number(name(value)?.into());
    }
    for symbol in items(field("input_symbols")?)?.into_iter().map(name).chain([Ok(String::new())]) {
        let symbol = symbol?;
        let letter = if symbol.is_empty() || options.is_epsilon(&symbol) {
            EPSILON
        } else {
            draft.letter(&symbol)
        };
        letters.insert(symbol, letter);
    }
    let unlisted = |name: &str, list: &str, at: &RawValue| {
        Fault::at(at.get(), format!("{} is not in \"{list}\"", quoted(name)))
    };
    let state_named =
        |name: &str, at: &RawValue| states.get(name).ok_or_else(|| unlisted(name, "states", at));
    let state = |value: &RawValue| state_named(&name(value)?, value);
    if options.initial.is_none() {
        draft.initial =
            items(field("initial_state")?)?.into_iter().map(state).collect::<Result<_, _>>()?;
    }
    for value in items(field("final_states")?)? {
        draft.set_output(state(value)?, "");
    }
    for (source, row) in parse::<Entries<'_>>(field("transitions")?.get())?.0 {
        let source = state_named(&source, row)?;
        for (symbol, targets) in parse::<Entries<'_>>(row.get())?.0 {
            let &letter =
                letters.get(&symbol).ok_or_else(|| unlisted(&symbol, "input_symbols", targets))?;
            for target in items(targets)? {
                draft.arcs.push((source, letter, state(target)?));
            }
        }
    }
    draft.name_states(states);
    Ok(vec![draft])
}

pub(super) fn write(
    view: &View<'_>,
    out: &mut dyn Write,
    notes: &mut Vec<String>,
) -> Result<(), FormatError> {
    view.require_acceptor(Format::Json)?;
    let string = |name: &str| serde_json::Value::from(name).to_string();
    let letters: Vec<String> =
        view.plain_letters(Format::Json, notes)?.iter().map(|name| string(name)).collect();
    let mut states: Vec<String> =
        view.states().map(|state| string(&view.name(state, Format::Json.state_prefix()))).collect();
    let added = view.added_start(Format::Json, notes).map(|name| string(&name));
    states.extend(added.clone());
    let list = |members: &mut dyn Iterator<Item = u32>| {
        members.map(|state| &*states[state as usize]).collect::<Vec<_>>().join(", ")
    };

    writeln!(
        out,
        "{{\n  \"states\": [{}],\n  \"input_symbols\": [{}],",
        states.join(", "),
        letters.join(", ")
    )?;
    write!(out, "  \"transitions\": {{")?;
    for (state, name) in view.states().zip(&states) {
        let arcs: Vec<_> = view.arcs(state).collect();
        let entries = arcs.chunk_by(|x, y| x.letter == y.letter).map(|arcs| {
            let letter = letters.get(arcs[0].letter as usize).map_or("\"\"", String::as_str);
            let targets = list(&mut arcs.iter().map(|arc| arc.target));
            match view.machine {
                Machine::Deterministic(_) => format!("{letter}: {targets}"),
                Machine::Nondeterministic(_) => format!("{letter}: [{targets}]"),
            }
        });
        write!(
            out,
            "{}\n    {name}: {{{}}}",
            if state == 0 { "" } else { "," },
            entries.collect::<Vec<_>>().join(", ")
        )?;
    }
    let initial = list(&mut view.initial().into_iter());
    if let Some(start) = &added {
        write!(out, ",\n    {start}: {{\"\": [{initial}]}}")?;
    }
    writeln!(out, "\n  }},\n  \"initial_state\": {},", added.unwrap_or(initial))?;
    write!(
        out,
        "  \"final_states\": [{}]",
        list(&mut view.states().filter(|&state| view.is_final(state)))
    )?;
    if matches!(&view.machine, Machine::Deterministic(automaton) if !automaton.structure.is_complete())
    {
        write!(out, ",\n  \"allow_partial\": true")?;
    }
    Ok(writeln!(out, "\n}}")?)
}
