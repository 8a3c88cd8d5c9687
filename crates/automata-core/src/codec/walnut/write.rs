//! Writing Walnut's automata and word automata.

use std::collections::BTreeSet;
use std::io::Write;

use crate::Kind;
use crate::codec::Format;
use crate::codec::lines::{self, Padded, Snippets};
use crate::document::{FormatError, Notes, Setting, View, quoted};
use crate::message;

/// A whole number that is spelled as Walnut would spell it.
fn integer(name: &str) -> Option<i64> {
    name.parse().ok().filter(|number: &i64| number.to_string() == name)
}

/// A header that lists the digits of each track.
fn header(letters: &[String]) -> Result<String, FormatError> {
    let mut tracks = vec![BTreeSet::new(); letters[0].split(' ').count()];
    for name in letters {
        let digits = name
            .split(' ')
            .map(integer)
            .collect::<Option<Vec<_>>>()
            .filter(|digits| digits.len() == tracks.len());
        let digits = digits.ok_or_else(|| {
            FormatError::unsupported(format!(
                "walnut files need one whole number for each track as a letter, and {} is not that",
                quoted(name)
            ))
        })?;
        for (track, digit) in tracks.iter_mut().zip(digits) {
            track.insert(digit);
        }
    }
    let listed = |track: &BTreeSet<i64>| {
        format!("{{{}}}", track.iter().map(i64::to_string).collect::<Vec<_>>().join(","))
    };
    Ok(tracks.iter().map(listed).collect::<Vec<_>>().join(" "))
}

pub(crate) fn write(
    view: &View<'_>,
    out: &mut dyn Write,
    notes: &mut Notes,
) -> Result<(), FormatError> {
    let letters = view.plain_letters(Format::Walnut, notes)?;
    let initial = match view.initial()[..] {
        [only] if !view.has_epsilon_moves() => only,
        _ => {
            let cause = "walnut files have one initial state and no empty-word moves; minimize the \
                         automaton first";
            return Err(FormatError::unsupported(cause));
        }
    };
    check_outputs(view, notes)?;
    let header = match (&view.conventions.tracks, view.kind()) {
        (Some(header), _) => header.clone(),
        (None, _) if !letters.is_empty() => header(&letters)?,
        (None, Kind::Acceptor) => return Ok(writeln!(out, "{}", view.is_final(initial))?),
        (None, _) => {
            return Err(FormatError::unsupported(
                "a Walnut word automaton needs at least one letter",
            ));
        }
    };
    let number = view.numbering(initial, Format::Walnut, notes);
    writeln!(out, "{header}")?;
    let letters: Snippets = letters.iter().map(|letter| format!("\n{letter} -> ")).collect();
    let outputs = lines::outputs(view, |output| format!(" {output}"));
    Ok(lines::write(view, out, |position, text| {
        let state = number(position);
        let mut last = None;
        text.push(b'\n');
        Padded::number(position).append_to(text);
        match view.kind() {
            Kind::Acceptor => {
                text.extend_from_slice(&[b' ', b'0' + u8::from(view.is_final(state))])
            }
            _ => text.extend_from_slice(outputs[&view.output(state)].as_bytes()),
        }
        for arc in view.arcs(state) {
            if last.replace(arc.letter) == Some(arc.letter) {
                text.push(b' ')
            } else {
                letters.append(arc.letter, text)
            }
            Padded::number(number(arc.target)).append_to(text);
        }
        text.push(b'\n');
    })?)
}

fn check_outputs(view: &View<'_>, notes: &mut Notes) -> Result<(), FormatError> {
    let outputs: Vec<_> =
        view.used_outputs().into_iter().map(|output| view.output_name(output)).collect();
    match (view.kind(), outputs.iter().find(|name| integer(name).is_none())) {
        (Kind::Mealy, _) => view.require_acceptor(Format::Walnut)?,
        (Kind::Moore, Some(name)) => {
            return Err(FormatError::unsupported(format!(
                "walnut files need whole numbers as outputs, and {} is not one",
                quoted(name)
            )));
        }
        (Kind::Moore, None) if outputs.iter().all(|name| name == "0" || name == "1") => {
            notes.remark(message!(
                "all outputs are 0 or 1, so the file reads as an acceptor unless ",
                Setting::Kind.with_choice(Kind::Moore),
                " is given"
            ));
        }
        _ => {}
    }
    Ok(())
}
