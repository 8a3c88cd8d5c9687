//! Writing DOT, one statement a line, as AALpy's loader needs.

use std::io::Write;

use super::label::{self, escape};
use super::{CLASSES_ATTRIBUTE, KIND_ATTRIBUTE, is_start_marker, weighted};
use crate::Kind;
use crate::codec::Format;
use crate::codec::lines::{self, Snippets, Spelled};
use crate::document::{
    CharSet, FormatError, Notation, Notes, StateNames, View, parse_class, quoted,
};

/// What would shape a record label.
const RECORD: [char; 5] = ['|', '{', '}', '<', '>'];

pub(crate) fn write(
    views: &[View<'_>],
    out: &mut dyn Write,
    notes: &mut Notes,
) -> Result<(), FormatError> {
    let labels = |view: &View<'_>| {
        if view.has_final_weights() {
            weighted::labels(view, notes)
        } else {
            letter_labels(view, notes)
        }
    };
    let letters = views.iter().map(labels).collect::<Result<Vec<_>, _>>()?;
    let write = |(view, letters): (&View<'_>, &Vec<String>)| {
        if view.has_final_weights() {
            weighted::write(view, letters, out)
        } else {
            write_one(view, letters, out)
        }
    };
    views.iter().zip(&letters).try_for_each(write)
}

/// Each letter's label, after checking that every name can be written.
fn letter_labels(view: &View<'_>, notes: &mut Notes) -> Result<Vec<String>, FormatError> {
    let letters = view.plain_letters(Format::Dot, notes)?;
    let outputs =
        view.used_outputs().into_iter().map(|output| view.output_name(output).into_owned());
    let states = if let StateNames::Text(names) = &view.states { &names[..] } else { &[] };
    let letters_as_text =
        (0..).zip(&letters).filter(|&(letter, _)| !view.is_in_class(letter)).map(|(_, name)| name);
    // A label that is just a line feed stands for that letter.
    let is_line_feed = |name: &str| name == "\n" && view.kind() == Kind::Acceptor;
    let broken = letters_as_text
        .filter(|name| !is_line_feed(name))
        .cloned()
        .chain(outputs)
        .find(|name| name.contains(['\n', '\r', '\0']));
    let reserved = || {
        states
            .iter()
            .find(|name| name.is_empty() || is_start_marker(name) || name.contains(['\r', '\0']))
            .cloned()
    };
    if let Some(name) = broken.or_else(reserved) {
        return Err(FormatError::unsupported(format!(
            "dot files cannot hold the name {}: it would be read as something else",
            quoted(&name)
        )));
    }
    if !view.has_sets() {
        view.note_lost_letters(Format::Dot, notes);
    }
    let label = |name: &String| {
        if is_line_feed(name) {
            return name.clone();
        }
        // A name must not pass for a class.
        if view.has_sets() && parse_class(name).is_some() {
            return format!("&#{};{}", name.as_bytes()[0], escape(&name[1..], &[',']));
        }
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

/// One edge for all the characters that lead from a state to another.
fn write_classes(
    view: &View<'_>,
    letters: &[String],
    ids: &Spelled,
    out: &mut dyn Write,
) -> std::io::Result<()> {
    let mut labels = foldhash::HashMap::default();
    for state in view.states() {
        for bundle in view.bundles(state) {
            let class =
                labels.entry(bundle.characters).or_insert_with_key(|set: &CharSet| {
                    match set.only() {
                        Some(c) if !c.is_control() => Some(escape(&c.to_string(), &[])),
                        _ => (!set.is_empty()).then(|| escape(&Notation::unmistakable(set), &[])),
                    }
                });
            let others = bundle
                .others
                .iter()
                .map(|&letter| letters.get(letter as usize).map_or("ε", String::as_str));
            for label in class.as_deref().into_iter().chain(others) {
                ids.write_list([state, bundle.target].into_iter(), ["", " -> "], out)?;
                writeln!(out, " [label=\"{label}\"];")?;
            }
        }
    }
    Ok(())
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
    let spelled = |spell: &dyn Fn(&str) -> String| {
        Spelled::new(view, Format::Dot.state_prefix(), "", |name| Ok(spell(name)))
    };
    let special: &[char] = if view.kind() == Kind::Moore { &RECORD } else { &[] };
    let ids = spelled(&node_id)?;
    let names = spelled(&|name| escape(name, special))?;
    let outputs = lines::outputs(view, |name| escape(name, special));
    writeln!(out, "digraph g {{\n{KIND_ATTRIBUTE}=\"{}\";\nrankdir=LR;", view.kind())?;
    if view.has_sets() {
        writeln!(out, "{}=\"{}\";", CLASSES_ATTRIBUTE[0], CLASSES_ATTRIBUTE[1])?;
    }
    lines::write(view, out, |state, text| {
        ids.append(state, text);
        text.extend_from_slice(b" [label=\"");
        names.append(state, text);
        match view.kind() {
            Kind::Moore => {
                _ = writeln!(
                    text,
                    "|{}\", shape=record, style=rounded];",
                    outputs[&view.output(state)]
                )
            }
            _ if view.is_final(state) => text.extend_from_slice(b"\", shape=doublecircle];\n"),
            _ => text.extend_from_slice(b"\", shape=circle];\n"),
        }
    })?;
    if view.has_sets() {
        write_classes(view, letters, &ids, out)?;
    } else {
        let labels: Snippets = letters
            .iter()
            .map(String::as_str)
            .chain(["ε"])
            .map(|letter| format!(" [label=\"{letter}"))
            .collect();
        lines::write(view, out, |state, text| {
            for arc in view.arcs(state) {
                ids.append(state, text);
                text.extend_from_slice(b" -> ");
                ids.append(arc.target, text);
                labels.append(arc.letter, text);
                if view.kind() == Kind::Mealy {
                    text.push(b'/');
                    text.extend_from_slice(outputs[&arc.output].as_bytes());
                }
                text.extend_from_slice(b"\"];\n");
            }
        })?;
    }
    for (index, state) in view.initial().into_iter().enumerate() {
        write!(out, "__start{index} [label=\"\", shape=none];\n__start{index} -> ")?;
        ids.write_list([state].into_iter(), ["", ""], out)?;
        writeln!(out, ";")?;
    }
    Ok(out.write_all(b"}\n")?)
}
