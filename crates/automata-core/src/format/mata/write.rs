//! Writing Mata's NFAs.

use std::io::Write;

use super::token::quote;
use crate::format::Format;
use crate::format::draft::EPSILON;
use crate::format::error::{FormatError, quoted};
use crate::format::view::View;

fn token(name: &str) -> Result<String, FormatError> {
    if name.contains(['\n', '\0']) {
        return Err(FormatError::new(format!("mata files cannot hold the name {}", quoted(name))));
    }
    Ok(quote(name).into_owned())
}

fn formula(name: &str) -> String {
    if name == "\\true" {
        name.to_owned()
    } else {
        format!("({})", name.replace('&', " & ").replace('|', " | "))
    }
}

pub(in crate::format) fn write(
    views: &[View<'_>],
    out: &mut dyn Write,
    notes: &mut Vec<String>,
) -> Result<(), FormatError> {
    let mut spell = |view: &View<'_>| -> Result<_, FormatError> {
        view.require_acceptor(Format::Mata)?;
        if view.has_epsilon_moves() {
            notes.push("moves on the empty word are declared by %Epsilon, which moore reads and Mata ignores: to Mata they read a letter; minimize the automaton first".to_owned());
        }
        let letters = view
            .plain_letters(Format::Mata, notes)?
            .iter()
            .map(|name| if view.dialect.habits.formulas { Ok(formula(name)) } else { token(name) })
            .collect::<Result<Vec<_>, _>>()?;
        Ok((
            letters,
            view.states()
                .map(|state| token(&view.name(state, Format::Mata.state_prefix())))
                .collect::<Result<Vec<_>, _>>()?,
        ))
    };
    let spellings = views.iter().map(&mut spell).collect::<Result<Vec<_>, _>>()?;
    views
        .iter()
        .zip(spellings)
        .try_for_each(|(view, (letters, states))| write_one(view, &letters, &states, out))
}

fn write_one(
    view: &View<'_>,
    letters: &[String],
    states: &[String],
    out: &mut dyn Write,
) -> Result<(), FormatError> {
    let formulas = view.dialect.habits.formulas;
    writeln!(out, "@NFA-{}", if formulas { "bits" } else { "explicit" })?;
    let mut key_line = |key: &str, values: &mut dyn Iterator<Item = &String>| {
        write!(out, "%{key}")?;
        for value in values {
            write!(out, " {value}")?;
        }
        writeln!(out)
    };
    match view.unused_letters().is_empty() {
        _ if formulas => {}
        true => key_line("Alphabet-auto", &mut std::iter::empty())?,
        false => key_line("Alphabet-enum", &mut letters.iter())?,
    }
    // Unless states are listed, Mata knows them by their `q`, and only from the lines that name them.
    let mut named: Vec<bool> = view
        .states()
        .map(|state| view.is_final(state) || view.arcs(state).next().is_some())
        .collect();
    view.all_arcs()
        .map(|arc| arc.target)
        .chain(view.initial())
        .for_each(|state| named[state as usize] = true);
    if named.contains(&false) || states.iter().any(|name| !name.starts_with('q')) {
        key_line("States-enum", &mut states.iter())?;
    }
    let longest =
        letters.iter().filter(|name| name.starts_with("eps")).map(String::len).max().unwrap_or(0);
    let epsilon = format!("{:_<1$}", "eps", longest + 1);
    if view.all_arcs().any(|arc| arc.letter == EPSILON) {
        key_line("Epsilon", &mut [&epsilon].into_iter())?;
    }
    key_line("Initial", &mut view.initial().into_iter().map(|state| &states[state as usize]))?;
    key_line(
        "Final",
        &mut view
            .states()
            .filter(|&state| view.is_final(state))
            .map(|state| &states[state as usize]),
    )?;
    for (state, name) in view.states().zip(states) {
        for arc in view.arcs(state) {
            writeln!(
                out,
                "{name} {} {}",
                letters.get(arc.letter as usize).unwrap_or(&epsilon),
                states[arc.target as usize]
            )?;
        }
    }
    Ok(())
}
