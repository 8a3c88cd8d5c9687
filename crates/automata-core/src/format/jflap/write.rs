//! Writing the files of JFLAP 7.

use std::io::Write;

use super::WHOLE_LABELS;
use crate::Kind;
use crate::format::Format;
use crate::format::error::{FormatError, quoted};
use crate::format::view::View;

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
                return Err(FormatError::new(format!(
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
    let (radius, angle) =
        (60.0 + 18.0 * count as f64, std::f64::consts::TAU * state as f64 / count as f64);
    (
        (MARGIN + radius * (1.0 - angle.cos())).round(),
        (MARGIN + radius * (1.0 - angle.sin())).round(),
    )
}

pub(in crate::format) fn write(
    view: &View<'_>,
    out: &mut dyn Write,
    notes: &mut Vec<String>,
) -> Result<(), FormatError> {
    let names = view.plain_letters(Format::Jflap, notes)?;
    let letters = names.iter().map(|name| escape(name)).collect::<Result<Vec<_>, _>>()?;
    let mut states = view
        .states()
        .map(|state| escape(&view.name(state, Format::Jflap.state_prefix())))
        .collect::<Result<Vec<_>, _>>()?;
    view.used_outputs()
        .into_iter()
        .try_for_each(|output| escape(&view.output_name(output)).map(drop))?;
    view.note_lost_letters(Format::Jflap, notes);
    let added = view.added_start(Format::Jflap, notes);
    let initial = if added.is_some() { states.len() } else { view.initial()[0] as usize };
    states.extend(added);

    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8" standalone="no"?>"#)?;
    let kind = view.kind();
    writeln!(
        out,
        "<structure>\n\t<type>{}</type>",
        if kind == Kind::Acceptor { "fa".to_owned() } else { kind.to_string() }
    )?;
    if let Some(long) =
        names.iter().find(|name| kind == Kind::Acceptor && name.chars().nth(1).is_some())
    {
        notes.push(format!("JFLAP will read a letter such as {} one character at a time; moore reads it back as one letter", quoted(long)));
        writeln!(out, "\t<!--{WHOLE_LABELS}-->")?;
    }
    if let Some(name) = names.iter().find(|name| kind == Kind::Acceptor && name.contains('[')) {
        notes.push(format!("JFLAP will take {} for a range, as it does any label with [; moore reads it back as one letter", quoted(name)));
    }
    writeln!(out, "\t<automaton>")?;
    for (index, name) in states.iter().enumerate() {
        let (x, y) = position(index, states.len());
        writeln!(
            out,
            "\t\t<state id=\"{index}\" name=\"{name}\">\n\t\t\t<x>{x:.1}</x>\n\t\t\t<y>{y:.1}</y>"
        )?;
        if index == initial {
            writeln!(out, "\t\t\t<initial/>")?;
        }
        let state = index as u32;
        if kind == Kind::Moore {
            writeln!(
                out,
                "\t\t\t<output>{}</output>",
                escape(&view.output_name(view.output(state)))?
            )?;
        } else if view.states().contains(&state) && view.is_final(state) {
            writeln!(out, "\t\t\t<final/>")?;
        }
        writeln!(out, "\t\t</state>")?;
    }
    let mut transition = |source: usize, letter: &str, target: u32, output: Option<String>| {
        writeln!(
            out,
            "\t\t<transition>\n\t\t\t<from>{source}</from>\n\t\t\t<to>{target}</to>\n\t\t\t<read>{letter}</read>"
        )?;
        output
            .iter()
            .try_for_each(|output| writeln!(out, "\t\t\t<transout>{output}</transout>"))?;
        writeln!(out, "\t\t</transition>")
    };
    for state in view.states() {
        for arc in view.arcs(state) {
            // JFLAP repeats a Moore state's output on the transitions into it.
            let output = if kind == Kind::Moore { view.output(arc.target) } else { arc.output };
            let output =
                (kind != Kind::Acceptor).then(|| escape(&view.output_name(output))).transpose()?;
            transition(
                state as usize,
                letters.get(arc.letter as usize).map_or("", String::as_str),
                arc.target,
                output,
            )?;
        }
    }
    if initial == view.states().len() {
        view.initial().into_iter().try_for_each(|state| transition(initial, "", state, None))?;
    }
    Ok(writeln!(out, "\t</automaton>\n</structure>")?)
}
