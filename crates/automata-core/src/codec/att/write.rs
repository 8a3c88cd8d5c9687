//! Writing AT&T text: columns with tabs between them, and the start state 0 first.

use std::io::Write;
use std::ops::Range;

use super::Dialect;
use super::spelling::{Spelling, is_numeric};
use crate::Kind;
use crate::codec::Format;
use crate::codec::lines::{self, PIECE_LINES, Padded};
use crate::document::{FormatError, Machine, Notes, Outgoing, View};
use crate::raw::Labels;

pub(crate) fn write(
    views: &[View<'_>],
    out: &mut dyn Write,
    notes: &mut Notes,
) -> Result<(), FormatError> {
    let spell = |view| Spelling::new(view, Start::of(view) == Start::Moves, notes);
    let spellings = views.iter().map(spell).collect::<Result<Vec<_>, _>>()?;
    for (index, (view, spelling)) in views.iter().zip(&spellings).enumerate() {
        if index > 0 {
            out.write_all(b"--\n")?;
        }
        write_one(view, spelling, out, notes)?;
    }
    Ok(())
}

/// How the one start state comes about.
#[derive(Clone, Copy, PartialEq)]
enum Start {
    Own,
    /// A new state moves to the initial ones on the empty word.
    Moves,
    /// A new state has their transitions. Numeric files have no empty word that all tools agree on.
    Copies,
}

impl Start {
    fn of(view: &View<'_>) -> Self {
        let names = || view.alphabet.used_names().into_iter().map(|name| view.alphabet.name(name));
        match view.initial().len() {
            1 => Self::Own,
            2.. if is_numeric(names())
                && !view.has_epsilon_moves()
                && view.used_outputs().len() <= 1 =>
            {
                Self::Copies
            }
            _ => Self::Moves,
        }
    }
}

fn write_one(
    view: &View<'_>,
    spelling: &Spelling,
    out: &mut dyn Write,
    notes: &mut Notes,
) -> Result<(), FormatError> {
    let initial = view.initial();
    let start = Start::of(view);
    let swap = view.numbering(if start == Start::Own { initial[0] } else { 0 }, Format::Att, notes);
    let added = u32::from(start != Start::Own);
    let lines = Lines::new(view, spelling, |state| swap(state) + added);
    let mut text = Vec::new();
    match start {
        Start::Own => lines.state(&Padded::number(0), initial[0], &mut text),
        Start::Moves => {
            view.added_start(Format::Att, notes);
            let ending = spelling.letters.get(view.alphabet.labels.len());
            for state in initial.iter() {
                write!(text, "0\t{}{ending}", state + 1)?;
            }
        }
        Start::Copies => {
            notes.remark(
                "att files have one initial state, so a new one has the transitions of the former \
                 ones",
            );
            for &state in initial.iter() {
                lines.state(&Padded::number(0), state, &mut text);
            }
        }
    }
    // The first line names the start state, so that state needs a line.
    if text.is_empty() {
        text = empty_start(view, spelling, notes).into();
    }
    out.write_all(&text)?;

    let prepare = |positions: Range<u32>| {
        let states = positions.map(|position| (position + added, swap(position)));
        lines.plain_states(states.clone()).unwrap_or_else(|| {
            let mut text = Vec::with_capacity(24 * PIECE_LINES);
            for (source, state) in states {
                lines.state(&Padded::number(source), state, &mut text);
            }
            text
        })
    };
    Ok(lines::write_pieces(view, 1 - added, out, &prepare)?)
}

/// A line for a start state that is not final and has no transitions.
fn empty_start(view: &View<'_>, spelling: &Spelling, notes: &mut Notes) -> String {
    if Dialect::of(view).from_foma_or_hfst {
        notes.remark(
            "the language is empty, which is written as a loop on the empty word, since foma and \
             HFST read that",
        );
        return format!("0\t0{}", spelling.letters.get(view.alphabet.labels.len()));
    }
    notes.remark(
        "the language is empty, which is written `0 Infinity` as OpenFst does; foma takes that \
         line for a final state and HFST refuses it, so give them an empty file",
    );
    "0\tInfinity\n".to_owned()
}

struct Lines<'a, N> {
    view: &'a View<'a>,
    spelling: &'a Spelling,
    short_letters: Vec<Option<Padded>>,
    /// The length of the longest, if all are short.
    longest_letter: Option<usize>,
    /// Whether every final state's line is its number alone.
    has_plain_finals: bool,
    /// Each state's number in the file.
    number: N,
}

impl<'a, N: Fn(u32) -> u32> Lines<'a, N> {
    fn new(view: &'a View<'a>, spelling: &'a Spelling, number: N) -> Self {
        let short_letters: Vec<_> = spelling.letters.iter().map(Padded::from_text).collect();
        let has_plain_finals = view.kind() == Kind::Mealy
            || spelling.outputs.values().all(|endings| *endings == ["\n"]);
        let longest_letter = short_letters[..view.alphabet.labels.len()]
            .iter()
            .try_fold(0, |most, short| Some(short.as_ref()?.len.max(most)));
        Self { view, spelling, short_letters, longest_letter, has_plain_finals, number }
    }

    /// [`state`](Self::state) for each (source, state) of a plain DFA with short letters. The room is
    /// known beforehand, so the loop keeps its cursor in a register.
    fn plain_states(&self, states: impl Iterator<Item = (u32, u32)> + Clone) -> Option<Vec<u8>> {
        let Machine::Deterministic(automaton) = &self.view.machine else { return None };
        let (Labels::Finals(finals), rows) = (&automaton.labels, &automaton.structure.rows) else {
            return None;
        };
        if !self.has_plain_finals {
            return None;
        }
        let longest = self.longest_letter?;
        let lines: usize =
            states.clone().map(|(_, state)| 1 + rows.slots(state as usize).len()).sum();
        let digits = Padded::number(rows.state_count as u32).len;
        let mut text = vec![0; lines * (2 * digits + 1 + longest) + size_of::<Padded>()];
        let mut end = 0;
        for (source, state) in states {
            let source = Padded::number(source);
            for (letter, target) in rows.row(state as usize) {
                end = source.put(&mut text, end);
                text[end] = b'\t';
                end = Padded::number((self.number)(target)).put(&mut text, end + 1);
                end = self.short_letters[letter as usize].as_ref()?.put(&mut text, end);
            }
            let after = source.put(&mut text, end);
            text[after] = b'\n';
            end += usize::from(finals[state as usize]) * (source.len + 1);
        }
        text.truncate(end);
        Some(text)
    }

    /// Appends a state's lines, as those of `source`.
    #[inline]
    fn state(&self, source: &Padded, state: u32, text: &mut Vec<u8>) {
        let view = self.view;
        let kind = self.view.kind();
        for Outgoing { letter, target, output } in view.arcs(state) {
            source.append_to(text);
            text.push(b'\t');
            Padded::number((self.number)(target)).append_to(text);
            let letter = (letter as usize).min(view.alphabet.labels.len());
            match &self.short_letters[letter] {
                Some(short) => short.append_to(text),
                None => text.extend_from_slice(self.spelling.letters.get(letter).as_bytes()),
            }
            if kind == Kind::Mealy {
                text.extend_from_slice(self.spelling.outputs[&output][0].as_bytes());
            }
        }
        let is_final = kind != Kind::Acceptor || view.is_final(state);
        if self.has_plain_finals {
            // Written in any case and then cut, since a branch on it would be a coin toss.
            let len = text.len() + usize::from(is_final) * (source.len + 1);
            source.append_to(text);
            text.push(b'\n');
            text.truncate(len);
        } else if is_final {
            for ending in &self.spelling.outputs[&view.output(state)] {
                source.append_to(text);
                text.extend_from_slice(ending.as_bytes());
            }
        }
    }
}
