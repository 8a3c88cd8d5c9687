//! Writing the arguments of automata-lib's `DFA` or `NFA`. The empty word is `""`.

use std::io::Write;

use crate::codec::Format;
use crate::codec::lines::{self, Snippets, Spelled};
use crate::document::{FormatError, Machine, Notes, View};

pub(crate) fn write(
    view: &View<'_>,
    out: &mut dyn Write,
    notes: &mut Notes,
) -> Result<(), FormatError> {
    view.require_acceptor(Format::Json)?;
    let is_nfa = view.listing.hints.get::<super::TargetLists>().is_some()
        || matches!(view.machine, Machine::Nondeterministic(_));
    let string = |name: &str| serde_json::Value::from(name).to_string();
    let letters: Vec<String> =
        view.plain_letters(Format::Json, notes)?.iter().map(|name| string(name)).collect();
    let states = Spelled::new(view, Format::Json.state_prefix(), "\"", |name| Ok(string(name)))?;
    let added = view.added_start(Format::Json, notes).map(|name| string(&name));
    let list = |members: &mut dyn Iterator<Item = u32>, out: &mut dyn Write| {
        states.write_list(members, ["", ", "], out)
    };
    write!(out, "{{\n  \"states\": [")?;
    list(&mut view.states(), out)?;
    for start in added.iter() {
        write!(out, ", {start}")?;
    }
    write!(out, "],\n  \"input_symbols\": [{}],\n  \"transitions\": {{", letters.join(", "))?;
    let [open, close] = if is_nfa { ["[", "]"] } else { ["", ""] };
    let keys = |before: &str| -> Snippets {
        letters
            .iter()
            .map(String::as_str)
            .chain(["\"\""])
            .map(|letter| format!("{before}{letter}: {open}"))
            .collect()
    };
    let first_keys = keys("");
    let later_keys = keys(&format!("{close}, "));
    lines::write(view, out, |state, text| {
        text.extend_from_slice(&b",\n    "[usize::from(state == 0)..]);
        states.append(state, text);
        text.extend_from_slice(b": {");
        let mut last = None;
        for arc in view.arcs(state) {
            match last.replace(arc.letter) {
                None => first_keys.append(arc.letter, text),
                Some(letter) if letter == arc.letter => text.extend_from_slice(b", "),
                Some(_) => later_keys.append(arc.letter, text),
            }
            states.append(arc.target, text);
        }
        if is_nfa && last.is_some() {
            text.push(b']');
        }
        text.push(b'}');
    })?;
    if let Some(start) = &added {
        write!(out, ",\n    {start}: {{\"\": [")?;
        list(&mut view.initial().into_iter(), out)?;
        write!(out, "]}}\n  }},\n  \"initial_state\": {start}")?;
    } else {
        write!(out, "\n  }},\n  \"initial_state\": ")?;
        list(&mut view.initial().into_iter(), out)?;
    }
    write!(out, ",\n  \"final_states\": [")?;
    list(&mut view.states().filter(|&state| view.is_final(state)), out)?;
    write!(out, "]")?;
    if matches!(&view.machine, Machine::Deterministic(automaton) if !is_nfa && !automaton.structure.is_complete())
    {
        write!(out, ",\n  \"allow_partial\": true")?;
    }
    Ok(writeln!(out, "\n}}")?)
}
