//! Writing the files of JFLAP 7.

use std::io::Write;

use super::WHOLE_LABELS;
use crate::codec::Format;
use crate::codec::lines::{self, Padded, Snippets, Spelled};
use crate::document::{EPSILON, FormatError, Notes, Outgoing, View, quoted};
use crate::{Kind, Output};

fn escape(name: &str) -> Result<String, FormatError> {
    let mut text = String::with_capacity(name.len());
    for c in name.chars() {
        match c {
            '&' => text += "&amp;",
            '<' => text += "&lt;",
            '>' => text += "&gt;",
            '"' => text += "&quot;",
            '\t' | '\n' | '\r' => text += &format!("&#{};", u32::from(c)),
            ..' ' | '\u{fffe}' | '\u{ffff}' => {
                return Err(FormatError::unsupported(format!(
                    "XML cannot hold the control character in {}",
                    quoted(name)
                )));
            }
            _ => text.push(c),
        }
    }
    Ok(text)
}

/// A place for each state: on a circle, where no edge passes through a state, or if there are
/// many, on a grid.
fn position(state: usize, count: usize) -> (f64, f64) {
    const MARGIN: f64 = 90.0;
    if count > 24 {
        let columns = count.isqrt() + 1;
        return (
            MARGIN + 130.0 * (state % columns) as f64,
            MARGIN + 130.0 * (state / columns) as f64,
        );
    }
    let radius = 60.0 + 18.0 * count as f64;
    let angle = std::f64::consts::TAU * state as f64 / count as f64;
    (
        (MARGIN + radius * (1.0 - angle.cos())).round(),
        (MARGIN + radius * (1.0 - angle.sin())).round(),
    )
}

/// All that comes before the states, with notes on the letters that JFLAP reads otherwise.
fn write_head(
    kind: Kind,
    letters: &[impl AsRef<str>],
    out: &mut dyn Write,
    notes: &mut Notes,
) -> Result<(), FormatError> {
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8" standalone="no"?>"#)?;
    let type_name = if kind == Kind::Acceptor { "fa".to_owned() } else { kind.to_string() };
    writeln!(out, "<structure>\n\t<type>{type_name}</type>")?;
    if kind == Kind::Acceptor {
        let names = || letters.iter().map(AsRef::as_ref);
        if let Some(long) = names().find(|name| name.chars().nth(1).is_some()) {
            notes.remark(format!(
                "JFLAP will read a letter such as {} one character at a time; moore reads it back \
                 as one letter",
                quoted(long)
            ));
            writeln!(out, "\t<!--{WHOLE_LABELS}-->")?;
        }
        if let Some(name) = names().find(|name| name.contains('[')) {
            notes.remark(format!(
                "JFLAP will take {} for a range, as it does any label with [; moore reads it back \
                 as one letter",
                quoted(name)
            ));
        }
    }
    Ok(writeln!(out, "\t<automaton>")?)
}

pub(crate) fn write(
    view: &View<'_>,
    out: &mut dyn Write,
    notes: &mut Notes,
) -> Result<(), FormatError> {
    let names = view.plain_letters(Format::Jflap, notes)?;
    let letters = names.iter().map(|name| escape(name)).collect::<Result<Vec<_>, _>>()?;
    let states = Spelled::new(view, Format::Jflap.state_prefix(), "", escape)?;
    for output in view.used_outputs().into_iter() {
        escape(&view.output_name(output))?;
    }
    view.note_lost_letters(Format::Jflap, notes);
    let added = view.added_start(Format::Jflap, notes);
    write_head(view.kind(), &names, out, notes)?;
    let count = view.states().end + u32::from(added.is_some());
    let elements = Elements {
        view,
        count,
        initial: if added.is_some() { count - 1 } else { view.initial()[0] },
        added: added.as_deref(),
        states,
        letters: letters.iter().map(String::as_str).chain([""]).collect(),
        outputs: lines::outputs(view, |name| escape(name).unwrap_or_default()),
    };

    let mut added_state = Vec::new();
    let mut added_moves = Vec::new();
    if added.is_some() {
        elements.state(elements.initial, &mut added_state);
        for target in view.initial() {
            let arc = Outgoing { letter: EPSILON, target, output: 0.into() };
            elements.transition(elements.initial, arc, &mut added_moves);
        }
    }
    lines::write(view, out, |state, text| elements.state(state, text))?;
    out.write_all(&added_state)?;
    lines::write(view, out, |state, text| {
        for arc in view.arcs(state) {
            elements.transition(state, arc, text);
        }
    })?;
    out.write_all(&added_moves)?;
    Ok(writeln!(out, "\t</automaton>\n</structure>")?)
}

/// Writes the XML of states and transitions, from names that are escaped already.
struct Elements<'a> {
    view: &'a View<'a>,
    count: u32,
    initial: u32,
    /// The name of a new start, which comes after the view's own states.
    added: Option<&'a str>,
    states: Spelled,
    letters: Snippets,
    outputs: foldhash::HashMap<Output, String>,
}

impl Elements<'_> {
    fn state(&self, state: u32, text: &mut Vec<u8>) {
        let view = self.view;
        let (x, y) = position(state as usize, self.count as usize);
        let is_own = view.states().contains(&state);
        put(b"\t\t<state id=\"", state, text);
        text.extend_from_slice(b"\" name=\"");
        match self.added {
            Some(name) if !is_own => text.extend(name.bytes()),
            _ => self.states.append(state, text),
        }
        put(b"\">\n\t\t\t<x>", x as u32, text);
        put(b".0</x>\n\t\t\t<y>", y as u32, text);
        text.extend_from_slice(b".0</y>\n");
        if state == self.initial {
            text.extend_from_slice(b"\t\t\t<initial/>\n");
        }
        if view.kind() == Kind::Moore {
            _ = writeln!(text, "\t\t\t<output>{}</output>", self.outputs[&view.output(state)]);
        } else if is_own && view.is_final(state) {
            text.extend_from_slice(b"\t\t\t<final/>\n");
        }
        text.extend_from_slice(b"\t\t</state>\n");
    }

    fn transition(&self, source: u32, arc: Outgoing, text: &mut Vec<u8>) {
        put(b"\t\t<transition>\n\t\t\t<from>", source, text);
        put(b"</from>\n\t\t\t<to>", arc.target, text);
        text.extend_from_slice(b"</to>\n\t\t\t<read>");
        self.letters.append(arc.letter, text);
        text.extend_from_slice(b"</read>\n");
        let output = match self.view.kind() {
            Kind::Acceptor => None,
            // JFLAP repeats a Moore state's output on the transitions into it.
            Kind::Moore => Some(self.view.output(arc.target)),
            Kind::Mealy => Some(arc.output),
        };
        if let Some(output) = output {
            _ = writeln!(text, "\t\t\t<transout>{}</transout>", self.outputs[&output]);
        }
        text.extend_from_slice(b"\t\t</transition>\n");
    }
}

#[inline]
fn put(before: &[u8], number: u32, text: &mut Vec<u8>) {
    text.extend_from_slice(before);
    Padded::number(number).append_to(text);
}
