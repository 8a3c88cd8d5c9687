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
    let letters: Vec<String> =
        view.plain_letters(Format::Json, notes)?.iter().map(|name| string(name)).collect();
    let states = Spelled::new(view, Format::Json.state_prefix(), "\"", |name| Ok(string(name)))?;
    let added = view.added_start(Format::Json, notes).map(|name| string(&name));
    let list = |members: &mut dyn Iterator<Item = u32>, out: &mut dyn Write| {
        states.write_list(members, ["", ", "], out)
    };

    write!(out, "{{\n  \"states\": [")?;
    list(&mut view.states(), out)?;
    if let Some(start) = &added {
        write!(out, ", {start}")?;
    }
    write!(out, "],\n  \"input_symbols\": [{}],\n  \"transitions\": {{", letters.join(", "))?;
    let rows = RowWriter::new(&letters, is_nfa);
    lines::write(view, out, |state, text| rows.append(view, &states, state, text))?;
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
    if !is_nfa && !view.is_complete_table() {
        write!(out, ",\n  \"allow_partial\": true")?;
    }
    Ok(writeln!(out, "\n}}")?)
}

fn string(name: &str) -> String {
    serde_json::Value::from(name).to_string()
}

/// Writes each state's transitions, with the keys of all letters made once.
struct RowWriter {
    has_lists: bool,
    first_keys: Snippets,
    later_keys: Snippets,
}

impl RowWriter {
    fn new(letters: &[String], has_lists: bool) -> Self {
        let [open, close] = if has_lists { ["[", "]"] } else { ["", ""] };
        let keys = |before: &str| {
            let all = letters.iter().map(String::as_str).chain(["\"\""]);
            all.map(|letter| format!("{before}{letter}: {open}")).collect()
        };
        Self { has_lists, first_keys: keys(""), later_keys: keys(&format!("{close}, ")) }
    }

    #[inline]
    fn append(&self, view: &View<'_>, states: &Spelled, state: u32, text: &mut Vec<u8>) {
        if state > 0 {
            text.push(b',');
        }
        text.extend_from_slice(b"\n    ");
        states.append(state, text);
        text.extend_from_slice(b": {");
        let mut last = None;
        for arc in view.arcs(state) {
            match last.replace(arc.letter) {
                None => self.first_keys.append(arc.letter, text),
                Some(letter) if letter == arc.letter => text.extend_from_slice(b", "),
                Some(_) => self.later_keys.append(arc.letter, text),
            }
            states.append(arc.target, text);
        }
        if self.has_lists && last.is_some() {
            text.push(b']');
        }
        text.push(b'}');
    }
}
