//! The BA format of Walnut and RABIT: initial states, `letter,source->target` lines, final states.

use std::io::Write;

use super::lines::{self, Snippets, Spelled};
use super::{Codec, Holds, Rank, Reader, Sign, Writer};
use super::{Format, ReadOptions};
use crate::Kind;
use crate::document::{Draft, Fault, FormatError, Names, Notes, StateNames, View, quoted};

pub(super) const CODEC: Codec = Codec {
    name: "ba",
    extensions: &["ba"],
    state_prefix: "",
    signs: &[Sign::Text(Rank::Lines, |text, _| resembles(text))],
    holds: Holds::NOTHING,
    reader: Reader::Text(read),
    writer: Writer::One(write),
};

/// A transition's letter, source and target.
fn transition(line: &str) -> Option<[&str; 3]> {
    let bytes = line.as_bytes();
    let comma = bytes.iter().position(|&byte| byte == b',')?;
    let arrow = comma + bytes[comma..].windows(2).position(|pair| pair == b"->")?;
    let parts = [&line[..comma], &line[comma + 1..arrow], &line[arrow + 2..]].map(str::trim_ascii);
    (!parts.contains(&"") && !parts[2].contains("->")).then_some(parts)
}

/// To RABIT every line that starts with `%` is a comment. One that could be ours is still a transition.
fn is_comment(line: &str) -> bool {
    line.starts_with('%') && (line.contains([' ', '\t']) || transition(line).is_none())
}

/// Whether a text starts as a BA file does, and as no other format's.
fn resembles(text: &str) -> bool {
    let is_bracketed =
        |name: &str| name.starts_with('[') && name.ends_with(']') && !name.contains(['"', '{']);
    let is_name =
        |name: &str| is_bracketed(name) || !name.contains([' ', '\t', '{', '<', '"', ';']);
    let mut lines =
        text.lines().map(str::trim).filter(|line| !line.is_empty() && !is_comment(line));
    let has_comma = |line: &str| line.contains(',') && !line.starts_with(['[', '(']);
    match lines.clone().find(|line| !is_name(line) || line.contains("->") || has_comma(line)) {
        Some(line) => transition(line).is_some_and(|parts| parts.into_iter().all(is_name)),
        None => lines.clone().next().is_some() && lines.all(is_bracketed),
    }
}

fn read(text: &str, options: &ReadOptions, notes: &mut Notes) -> Result<Vec<Draft>, Fault> {
    let mut draft = Draft::new(Kind::Acceptor);
    let mut states = Names::default();
    let mut letters = Names::default();
    // The states on lines of their own since the last transition, and the first such line.
    let mut listed = Vec::new();
    let mut first_listed = "";
    let lines = || text.lines().map(str::trim_ascii).filter(|line| !line.is_empty());
    let marked = lines()
        .take(if text.contains('%') { usize::MAX } else { 0 })
        .filter(|line| !is_comment(line))
        .filter_map(transition);
    let marked: foldhash::HashSet<&str> =
        marked.flatten().filter(|name| name.starts_with('%')).collect();
    if !marked.is_empty() {
        notes.guess(
            "a name starts with %; to RABIT a line that starts so is a comment, and here it was \
             read",
        );
    }
    for line in lines().filter(|line| !is_comment(line) || marked.contains(line)) {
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
                "this state stands between transitions: initial states go before them all, and \
                 final states after",
            ));
        }
        draft.arcs.push((source, letters.number(letter.into()), states.number(target.into())));
    }
    if draft.arcs.is_empty() {
        draft.initial = listed.drain(..listed.len().min(1)).collect();
    }
    if listed.is_empty() {
        notes.guess("no final state is listed, which in a BA file makes every state final");
        listed.extend(0..states.len() as u32);
    }
    for state in listed.into_iter() {
        draft.set_output(state, "");
    }
    draft.name_letters(letters, |name| options.is_epsilon(name));
    draft.name_states(states);
    Ok(vec![draft])
}

fn write(view: &View<'_>, out: &mut dyn Write, notes: &mut Notes) -> Result<(), FormatError> {
    view.require_acceptor(Format::Ba)?;
    let letters = view.plain_letters(Format::Ba, notes)?;
    if view.has_epsilon_moves() {
        return Err(FormatError::unsupported(
            "ba files have no empty-word moves; minimize the automaton first",
        ));
    }
    // RABIT cuts a line at every `-` and `>`.
    let is_plain = |name: &str| {
        let is_odd = |c: char| c.is_whitespace() || c.is_control() || ",{<\";#->".contains(c);
        !name.is_empty() && !name.contains(is_odd) && !name.starts_with('%')
    };
    if let Some(name) = letters.iter().find(|name| !is_plain(name)) {
        return Err(FormatError::unsupported(format!(
            "ba files cannot hold the letter {}",
            quoted(name)
        )));
    }
    view.note_lost_letters(Format::Ba, notes);
    let mut initial = view.initial();
    let is_bare = view.machine.transition_count() == 0;
    let keeps_names = !matches!(&view.states, StateNames::Text(names) if !names.iter().all(|name| is_plain(name)));
    // Only brackets tell a file with no transitions from AT&T text.
    let [open, close] = if is_bare { ["[", "]"] } else { ["", ""] };
    let (states, longest) = if keeps_names && view.states != StateNames::Unnamed {
        let names: Vec<String> =
            view.states().map(|state| format!("{open}{}{close}", view.name(state, ""))).collect();
        (Spelled::Named(names.iter().collect()), names.iter().map(String::len).max().unwrap_or(0))
    } else {
        (Spelled::numbered(open, close), format!("{open}{}{close}", view.states().end - 1).len())
    };
    if !keeps_names {
        notes.remark("ba files cannot hold all of the states' names, so the states are numbered");
    }
    if is_bare {
        // Only the first line is then initial.
        initial.sort_by_key(|&state| !view.is_final(state));
        initial.truncate(1);
    }
    // A name that no state has. An empty list has another meaning, so such a state stands in one.
    let spare = |name: &str| format!("[{name:_<longest$}]");
    let mut text = Vec::new();
    if let [only] = initial[..] {
        states.append(only, &mut text);
        text.push(b'\n');
    } else {
        if initial.len() > 1 {
            notes.remark(
                "RABIT reads one initial state, so a new one has the transitions of the former \
                 ones",
            );
        }
        writeln!(text, "{}", spare("start"))?;
        for arc in initial.iter().flat_map(|&state| view.arcs(state)) {
            write!(text, "{},{}->", letters[arc.letter as usize], spare("start"))?;
            states.append(arc.target, &mut text);
            text.push(b'\n');
        }
    }
    out.write_all(&text)?;
    let letters: Snippets = letters.iter().map(|letter| format!("{letter},")).collect();
    lines::write(view, out, |state, text| {
        for arc in view.arcs(state) {
            letters.append(arc.letter, text);
            states.append(state, text);
            text.extend_from_slice(b"->");
            states.append(arc.target, text);
            text.push(b'\n');
        }
    })?;
    let finals = || view.states().filter(|&state| view.is_final(state));
    states.write_list(finals(), ["", "\n"], out)?;
    match finals().next() {
        None => writeln!(out, "{}", spare("unreachable"))?,
        Some(_) if initial.len() > 1 && initial.iter().any(|&state| view.is_final(state)) => {
            writeln!(out, "\n{}", spare("start"))?
        }
        Some(_) => writeln!(out)?,
    }
    Ok(())
}
