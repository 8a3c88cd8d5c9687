//! Writing BA files as RABIT reads them.

use std::io::Write;

use crate::codec::Format;
use crate::codec::lines::{self, Snippets, Spelled};
use crate::document::{FormatError, Notes, StateNames, View, quoted};

pub(super) fn write(
    view: &View<'_>,
    out: &mut dyn Write,
    notes: &mut Notes,
) -> Result<(), FormatError> {
    view.require_acceptor(Format::Ba)?;
    let letters = view.plain_letters(Format::Ba, notes)?;
    if view.has_epsilon_moves() {
        let cause = "ba files have no empty-word moves; minimize the automaton first";
        return Err(FormatError::unsupported(cause));
    }
    if let Some(name) = letters.iter().find(|name| !is_plain(name)) {
        let cause = format!("ba files cannot hold the letter {}", quoted(name));
        return Err(FormatError::unsupported(cause));
    }
    view.note_lost_letters(Format::Ba, notes);
    let states = States::new(view, notes);
    let letters: Snippets = letters.iter().map(|letter| format!("{letter},")).collect();

    out.write_all(&states.start_lines(view, &letters, notes))?;
    lines::write(view, out, |state, text| {
        for arc in view.arcs(state) {
            letters.append(arc.letter, text);
            states.spelled.append(state, text);
            text.extend_from_slice(b"->");
            states.spelled.append(arc.target, text);
            text.push(b'\n');
        }
    })?;
    let finals = || view.states().filter(|&state| view.is_final(state));
    states.spelled.write_list(finals(), ["", "\n"], out)?;
    let is_new_start_final =
        states.initial.len() > 1 && states.initial.iter().any(|&state| view.is_final(state));
    match finals().next() {
        None => writeln!(out, "{}", states.spare("unreachable"))?,
        Some(_) if is_new_start_final => writeln!(out, "\n{}", states.spare("start"))?,
        Some(_) => writeln!(out)?,
    }
    Ok(())
}

/// RABIT cuts a line at every `-` and `>`.
fn is_plain(name: &str) -> bool {
    let is_odd = |c: char| c.is_whitespace() || c.is_control() || ",{<\";#->".contains(c);
    !name.is_empty() && !name.contains(is_odd) && !name.starts_with('%')
}

/// The states as they are written.
struct States {
    spelled: Spelled,
    /// The length of the longest name.
    longest: usize,
    initial: Vec<u32>,
}

impl States {
    fn new(view: &View<'_>, notes: &mut Notes) -> Self {
        let mut initial = view.initial();
        let [mut open, mut close] = [""; 2];
        if view.machine.transition_count() == 0 {
            // Only brackets then tell the file from AT&T text, and only its first line is initial.
            [open, close] = ["[", "]"];
            initial.sort_by_key(|&state| !view.is_final(state));
            initial.truncate(1);
        }
        let keeps_names = match &view.states {
            StateNames::Text(names) => names.iter().all(|name| is_plain(name)),
            _ => true,
        };
        if !keeps_names {
            notes.remark(
                "ba files cannot hold all of the states' names, so the states are numbered",
            );
        }
        if !keeps_names || view.states == StateNames::Unnamed {
            let longest = format!("{open}{}{close}", view.states().end - 1).len();
            return Self { spelled: Spelled::numbered(open, close), longest, initial };
        }
        let names: Vec<String> =
            view.states().map(|state| format!("{open}{}{close}", view.name(state, ""))).collect();
        let longest = names.iter().map(String::len).max().unwrap_or(0);
        Self { spelled: Spelled::Named(names.iter().collect()), longest, initial }
    }

    /// A name that no state has. An empty list has another meaning, so such a state stands in one.
    fn spare(&self, name: &str) -> String {
        format!("[{name:_<width$}]", width = self.longest)
    }

    /// The initial state, or else a new one and its transitions.
    fn start_lines(&self, view: &View<'_>, letters: &Snippets, notes: &mut Notes) -> Vec<u8> {
        let mut text = Vec::new();
        if let [only] = self.initial[..] {
            self.spelled.append(only, &mut text);
            text.push(b'\n');
            return text;
        }
        if self.initial.len() > 1 {
            notes.remark(
                "RABIT reads one initial state, so a new one has the transitions of the former \
                 ones",
            );
        }
        let start = self.spare("start");
        _ = writeln!(text, "{start}");
        for arc in self.initial.iter().flat_map(|&state| view.arcs(state)) {
            letters.append(arc.letter, &mut text);
            _ = write!(text, "{start}->");
            self.spelled.append(arc.target, &mut text);
            text.push(b'\n');
        }
        text
    }
}
