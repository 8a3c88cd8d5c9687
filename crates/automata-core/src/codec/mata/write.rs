//! Writing Mata's NFAs.

use std::io::Write;

use super::AutoAlphabet;
use super::token::quote;
use crate::codec::Format;
use crate::codec::lines::{self, Spelled};
use crate::document::{FormatError, Notes, StateNames, View, quoted};

fn token(name: &str) -> Result<String, FormatError> {
    if name.contains(['\n', '\0']) {
        return Err(FormatError::unsupported(format!(
            "mata files cannot hold the name {}",
            quoted(name)
        )));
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

pub(crate) fn write(
    views: &[View<'_>],
    out: &mut dyn Write,
    notes: &mut Notes,
) -> Result<(), FormatError> {
    let mut spell = |view: &View<'_>| -> Result<_, FormatError> {
        view.require_acceptor(Format::Mata)?;
        if view.has_epsilon_moves() {
            notes.remark(
                "moves on the empty word are declared by %Epsilon, which moore reads and Mata \
                 ignores: to Mata they read a letter; minimize the automaton first",
            );
        }
        let letters = view.plain_letters(Format::Mata, notes)?;
        let letters = letters.iter().map(|name| {
            if view.conventions.has_formulas { Ok(formula(name)) } else { token(name) }
        });
        Ok((
            letters.collect::<Result<Vec<_>, _>>()?,
            Spelled::new(view, Format::Mata.state_prefix(), "", token)?,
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
    states: &Spelled,
    out: &mut dyn Write,
) -> Result<(), FormatError> {
    let formulas = view.conventions.has_formulas;
    writeln!(out, "@NFA-{}", if formulas { "bits" } else { "explicit" })?;
    match view.unused_letters().is_empty() {
        // Unless told otherwise, Mata knows a variable by its `a`.
        _ if formulas && view.hints.get::<AutoAlphabet>().is_none() => {}
        is_all_used if is_all_used || formulas => writeln!(out, "%Alphabet-auto")?,
        _ => writeln!(out, "%Alphabet-enum {}", letters.join(" "))?,
    }
    let key_line = |key: &str, members: &mut dyn Iterator<Item = u32>, out: &mut dyn Write| {
        write!(out, "%{key}")
            .and_then(|()| states.write_list(members, [" ", ""], out))
            .and_then(|()| writeln!(out))
    };
    // Unless states are listed, Mata knows them by their `q`, and only from the lines that name them.
    let mut named: Vec<bool> =
        view.states().map(|state| view.is_final(state) || view.arcs(state).len() > 0).collect();
    if named.contains(&false) {
        for state in view.all_arcs().map(|arc| arc.target).chain(view.initial()) {
            named[state as usize] = true;
        }
    }
    let is_usual = |name: &String| name.starts_with('q') && quote(name) == **name;
    if named.contains(&false)
        || matches!(&view.states, StateNames::Text(names) if !names.iter().all(is_usual))
    {
        key_line("States-enum", &mut view.states(), out)?;
    }
    let longest =
        letters.iter().filter(|name| name.starts_with("eps")).map(String::len).max().unwrap_or(0);
    let epsilon = format!("{:_<1$}", "eps", longest + 1);
    if view.has_epsilon_moves() {
        writeln!(out, "%Epsilon {epsilon}")?;
    }
    key_line("Initial", &mut view.initial().into_iter(), out)?;
    key_line("Final", &mut view.states().filter(|&state| view.is_final(state)), out)?;
    let middles = letters.iter().chain([&epsilon]).map(|letter| format!(" {letter} ")).collect();
    Ok(lines::write_arcs(view, out, states, &middles)?)
}
