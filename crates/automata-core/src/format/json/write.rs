//! Writing the arguments of automata-lib's `DFA` or `NFA`. The empty word is `""`.

use std::io::Write;

use crate::format::view::View;
use crate::format::{Format, FormatError, Machine};

pub(in crate::format) fn write(
    view: &View<'_>,
    out: &mut dyn Write,
    notes: &mut Vec<String>,
) -> Result<(), FormatError> {
    view.require_acceptor(Format::Json)?;
    let is_nfa =
        view.dialect.hints.target_lists || matches!(view.machine, Machine::Nondeterministic(_));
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
            if is_nfa { format!("{letter}: [{targets}]") } else { format!("{letter}: {targets}") }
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
    if matches!(&view.machine, Machine::Deterministic(automaton) if !is_nfa && !automaton.structure.is_complete())
    {
        write!(out, ",\n  \"allow_partial\": true")?;
    }
    Ok(writeln!(out, "\n}}")?)
}
