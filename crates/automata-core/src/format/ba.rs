//! The BA format of Walnut and RABIT: initial states, `letter,source->target` lines, final states.

use std::io::Write;

use super::draft::{Draft, EPSILON};
use super::error::{Fault, FormatError, quoted};
use super::names::Names;
use super::view::View;
use super::{Format, ReadOptions};
use crate::Kind;

/// A transition's letter, source and target.
fn transition(line: &str) -> Option<[&str; 3]> {
    let bytes = line.as_bytes();
    let comma = bytes.iter().position(|&byte| byte == b',')?;
    let arrow = comma + bytes[comma..].windows(2).position(|pair| pair == b"->")?;
    let parts = [&line[..comma], &line[comma + 1..arrow], &line[arrow + 2..]].map(str::trim_ascii);
    (!parts.contains(&"") && !parts[2].contains("->")).then_some(parts)
}

/// Whether a text starts as a BA file does, and as no other format's.
pub(super) fn resembles(text: &str) -> bool {
    let is_bracketed =
        |name: &str| name.starts_with('[') && name.ends_with(']') && !name.contains(['"', '{']);
    let is_name =
        |name: &str| is_bracketed(name) || !name.contains([' ', '\t', '{', '<', '"', ';']);
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let has_comma = |line: &str| line.contains(',') && !line.starts_with(['[', '(']);
    match lines.clone().find(|line| !is_name(line) || line.contains("->") || has_comma(line)) {
        Some(line) => transition(line).is_some_and(|parts| parts.into_iter().all(is_name)),
        None => lines.all(is_bracketed),
    }
}

pub(super) fn read(
    text: &str,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<Draft>, Fault> {
    let mut draft = Draft::new(Kind::Acceptor);
    let (mut states, mut letters) = (Names::default(), Names::default());
    // The states on lines of their own since the last transition, and the first such line.
    let (mut listed, mut first_listed) = (Vec::new(), "");
    for line in text.lines().map(str::trim_ascii).filter(|line| !line.is_empty()) {
        let Some([letter, source, target]) = transition(line) else {
            // A comma outside brackets is what is left of a transition in a cut or damaged file.
            if line.contains("->") || (line.contains(',') && !line.starts_with(['[', '(', '{'])) {
                return Err(Fault::at(
                    line,
                    format!("expected `letter,source->target`, found {}", quoted(line)),
                ));
            }
            first_listed = if listed.is_empty() { line } else { first_listed };
            listed.push(states.number(line.into()));
            continue;
        };
        let source = states.number(source.into());
        if draft.arcs.is_empty() {
            draft.initial =
                if listed.is_empty() { vec![source] } else { std::mem::take(&mut listed) };
        } else if !listed.is_empty() {
            return Err(Fault::at(
                first_listed,
                "this state stands between transitions: initial states go before them all, and final states after",
            ));
        }
        draft.arcs.push((source, letters.number(letter.into()), states.number(target.into())));
    }
    if draft.arcs.is_empty() {
        draft.initial = listed.drain(..listed.len().min(1)).collect();
    }
    if listed.is_empty() {
        notes.push(
            "no final state is listed, which in a BA file makes every state final".to_owned(),
        );
        listed.extend(0..states.len() as u32);
    }
    listed.into_iter().for_each(|state| draft.set_output(state, ""));
    draft.name_letters(letters, |name| options.is_epsilon(name));
    draft.name_states(states);
    Ok(vec![draft])
}

pub(super) fn write(
    view: &View<'_>,
    out: &mut dyn Write,
    notes: &mut Vec<String>,
) -> Result<(), FormatError> {
    view.require_acceptor(Format::Ba)?;
    let letters = view.plain_letters(Format::Ba, notes)?;
    if view.all_arcs().any(|arc| arc.letter == EPSILON) {
        return Err(FormatError::new(
            "ba files have no empty-word moves; minimize the automaton first",
        ));
    }
    let is_plain = |name: &str| {
        let is_odd = |c: char| c.is_whitespace() || c.is_control() || ",{<\";#".contains(c);
        !name.is_empty() && !name.contains(is_odd) && !name.contains("->")
    };
    if let Some(name) = letters.iter().find(|name| !is_plain(name)) {
        return Err(FormatError::new(format!("ba files cannot hold the letter {}", quoted(name))));
    }
    view.note_lost_letters(Format::Ba, notes);
    let (mut initial, is_bare) = (view.initial(), view.all_arcs().next().is_none());
    let mut names: Vec<String> =
        view.states().map(|state| view.name(state, "").into_owned()).collect();
    if !names.iter().all(|name| is_plain(name)) {
        notes.push(
            "ba files cannot hold all of the states' names, so the states are numbered".to_owned(),
        );
        names = view.states().map(|state| state.to_string()).collect();
    }
    if is_bare {
        // Only the first line is then initial, and only brackets tell the file from AT&T text.
        initial.sort_by_key(|&state| !view.is_final(state));
        initial.truncate(1);
        names.iter_mut().for_each(|name| *name = format!("[{name}]"));
    }
    // An empty list has another meaning, so a state that is on no transition stands in it.
    let longest = names.iter().map(String::len).max().unwrap_or(0);
    let list = |states: Vec<u32>, filler: &str, out: &mut dyn Write| match states.is_empty() {
        true => writeln!(out, "[{filler:_<longest$}]"),
        false => states.iter().try_for_each(|&state| writeln!(out, "{}", names[state as usize])),
    };
    list(initial, "start", out)?;
    for (state, source) in view.states().zip(&names) {
        for arc in view.arcs(state) {
            let line = [
                &letters[arc.letter as usize],
                ",",
                source,
                "->",
                &names[arc.target as usize],
                "\n",
            ];
            line.into_iter().try_for_each(|part| out.write_all(part.as_bytes()))?;
        }
    }
    Ok(list(view.states().filter(|&state| view.is_final(state)).collect(), "unreachable", out)?)
}
