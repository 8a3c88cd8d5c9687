//! Writing Walnut's automata and word automata.

use std::collections::BTreeSet;
use std::io::Write;

use crate::Kind;
use crate::format::Format;
use crate::format::draft::EPSILON;
use crate::format::error::{FormatError, quoted};
use crate::format::view::View;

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
            FormatError::new(format!(
                "walnut files need one whole number for each track as a letter, and {} is not that",
                quoted(name)
            ))
        })?;
        tracks.iter_mut().zip(digits).for_each(|(track, digit)| _ = track.insert(digit));
    }
    let listed = |track: &BTreeSet<i64>| {
        format!("{{{}}}", track.iter().map(i64::to_string).collect::<Vec<_>>().join(","))
    };
    Ok(tracks.iter().map(listed).collect::<Vec<_>>().join(" "))
}

pub(in crate::format) fn write(
    view: &View<'_>,
    out: &mut dyn Write,
    notes: &mut Vec<String>,
) -> Result<(), FormatError> {
    let letters = view.plain_letters(Format::Walnut, notes)?;
    let (&[initial], false) =
        (&view.initial()[..], view.all_arcs().any(|arc| arc.letter == EPSILON))
    else {
        return Err(FormatError::new(
            "walnut files have one initial state and no empty-word moves; minimize the automaton first",
        ));
    };
    let outputs: Vec<_> =
        view.used_outputs().into_iter().map(|output| view.output_name(output)).collect();
    match (view.kind(), outputs.iter().find(|name| integer(name).is_none())) {
        (Kind::Mealy, _) => view.require_acceptor(Format::Walnut)?,
        (Kind::Moore, Some(name)) => {
            return Err(FormatError::new(format!(
                "walnut files need whole numbers as outputs, and {} is not one",
                quoted(name)
            )));
        }
        (Kind::Moore, None) if outputs.iter().all(|name| name == "0" || name == "1") => {
            notes.push("all outputs are 0 or 1, so the file reads as an acceptor unless --kind moore is given".to_owned());
        }
        _ => {}
    }
    let header = match (&view.dialect.tracks, view.kind()) {
        (Some(header), _) => header.clone(),
        (None, _) if !letters.is_empty() => header(&letters)?,
        (None, Kind::Acceptor) => return Ok(writeln!(out, "{}", view.is_final(initial))?),
        (None, _) => {
            return Err(FormatError::new("a Walnut word automaton needs at least one letter"));
        }
    };
    let number = view.numbering(initial, Format::Walnut, notes);
    writeln!(out, "{header}")?;
    for position in view.states() {
        let state = number(position);
        match view.kind() {
            Kind::Acceptor => writeln!(out, "\n{position} {}", u8::from(view.is_final(state)))?,
            _ => writeln!(out, "\n{position} {}", view.output_name(view.output(state)))?,
        }
        for same_letter in
            view.arcs(state).collect::<Vec<_>>().chunk_by(|x, y| x.letter == y.letter)
        {
            write!(out, "{} ->", letters[same_letter[0].letter as usize])?;
            same_letter.iter().try_for_each(|arc| write!(out, " {}", number(arc.target)))?;
            writeln!(out)?;
        }
    }
    Ok(())
}
