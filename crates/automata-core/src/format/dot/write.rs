//! Writing DOT, one statement a line, as AALpy's loader needs.

use std::io::Write;

use super::label::{self, escape};
use super::{KIND_ATTRIBUTE, is_start_marker};
use crate::Kind;
use crate::format::Format;
use crate::format::error::{FormatError, quoted};
use crate::format::view::View;

/// What would shape a record label.
const RECORD: [char; 5] = ['|', '{', '}', '<', '>'];

pub(in crate::format) fn write(
    views: &[View<'_>],
    out: &mut dyn Write,
    notes: &mut Vec<String>,
) -> Result<(), FormatError> {
    let letters =
        views.iter().map(|view| letter_labels(view, notes)).collect::<Result<Vec<_>, _>>()?;
    views.iter().zip(&letters).try_for_each(|(view, letters)| write_one(view, letters, out))
}

/// Each letter's label, after checking that every name can be written.
fn letter_labels(view: &View<'_>, notes: &mut Vec<String>) -> Result<Vec<String>, FormatError> {
    let letters = view.plain_letters(Format::Dot, notes)?;
    let outputs =
        view.used_outputs().into_iter().map(|output| view.output_name(output).into_owned());
    let states =
        view.states().map(|state| view.name(state, Format::Dot.state_prefix()).into_owned());
    let broken =
        letters.iter().cloned().chain(outputs).find(|name| name.contains(['\n', '\r', '\0']));
    let reserved = || {
        states
            .into_iter()
            .find(|name| name.is_empty() || is_start_marker(name) || name.contains(['\r', '\0']))
    };
    if let Some(name) = broken.or_else(reserved) {
        return Err(FormatError::new(format!(
            "dot files cannot hold the name {}: it would be read as something else",
            quoted(&name)
        )));
    }
    view.note_lost_letters(Format::Dot, notes);
    let label = |name: &String| {
        let splits = view.kind() == Kind::Acceptor && label::list(&escape(name, &[])).len() > 1;
        escape(
            name,
            if view.kind() == Kind::Mealy {
                &['/']
            } else if splits {
                &[',']
            } else {
                &[]
            },
        )
    };
    Ok(letters.iter().map(label).collect())
}

fn node_id(name: &str) -> String {
    let is_keyword = ["node", "edge", "graph", "digraph", "subgraph", "strict"]
        .iter()
        .any(|word| name.eq_ignore_ascii_case(word));
    let is_word = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
        && !name.starts_with(|c: char| c.is_ascii_digit());
    if (is_word && !is_keyword) || name.bytes().all(|byte| byte.is_ascii_digit()) {
        name.to_owned()
    } else {
        format!("\"{}\"", escape(name, &[]))
    }
}

fn write_one(view: &View<'_>, letters: &[String], out: &mut dyn Write) -> Result<(), FormatError> {
    let ids: Vec<String> =
        view.states().map(|state| node_id(&view.name(state, Format::Dot.state_prefix()))).collect();
    writeln!(out, "digraph g {{\n{KIND_ATTRIBUTE}=\"{}\";\nrankdir=LR;", view.kind())?;
    for (state, id) in view.states().zip(&ids) {
        let name = view.name(state, Format::Dot.state_prefix());
        if view.kind() == Kind::Moore {
            let output = escape(&view.output_name(view.output(state)), &RECORD);
            writeln!(
                out,
                "{id} [label=\"{}|{output}\", shape=record, style=rounded];",
                escape(&name, &RECORD)
            )?;
        } else {
            let shape = if view.is_final(state) { "doublecircle" } else { "circle" };
            writeln!(out, "{id} [label=\"{}\", shape={shape}];", escape(&name, &[]))?;
        }
    }
    for (state, id) in view.states().zip(&ids) {
        for arc in view.arcs(state) {
            let letter = letters.get(arc.letter as usize).map_or("ε", String::as_str);
            write!(out, "{id} -> {} [label=\"{letter}", ids[arc.target as usize])?;
            if view.kind() == Kind::Mealy {
                write!(out, "/{}", escape(&view.output_name(arc.output), &[]))?;
            }
            out.write_all(b"\"];\n")?;
        }
    }
    for (index, &state) in view.initial().iter().enumerate() {
        writeln!(
            out,
            "__start{index} [label=\"\", shape=none];\n__start{index} -> {};",
            ids[state as usize]
        )?;
    }
    Ok(out.write_all(b"}\n")?)
}
