//! Explanations that a student can hand in.

mod lesson;

use std::fmt::Write;

use automata_core::{Automaton, Kind, Letter, StateId, raw};

use self::lesson::Lesson;
use super::deterministic::{self, Deterministic};
use super::minimize::images::merged_names;
use super::{NamedAutomaton, Response};
use crate::context::Context;
use crate::format::{Document, Setting};
use crate::named::words::word::{Word, letter_name, shown};
use crate::{Error, Form, Rounds, dfa, separating_word};
use automata_core::message;

/// Larger automata get the number of classes in each round, and no tables.
const MAX_STATES: usize = 300;

/// Unreachable states beyond this many are only counted.
const MAX_NAMED: usize = 40;

/// # Explaining
impl NamedAutomaton {
    /// Moore's algorithm on this automaton, round by round, and then the minimal automaton's table.
    ///
    /// # Errors
    /// Only for an NFA, as [`Minimizer::determinize`](crate::Minimizer::determinize).
    pub fn explain(&self) -> Result<String, Error> {
        Context::with_defaults(|context| explain(context, self))
    }

    /// A shortest word that tells two states apart, with its path from each, or that there is none.
    ///
    /// # Errors
    /// If a state does not exist, or the automaton is not deterministic.
    pub fn explain_states(&self, p: &str, q: &str) -> Result<String, Error> {
        let document = self.document();
        let automaton = deterministic::of(document).ok_or_else(|| {
            Error::new(
                crate::ErrorKind::Unsupported,
                message!(
                    format!(
                        "the automaton is not deterministic, since {}; to compare what two states \
                         accept, ",
                        document.nondeterminism().unwrap_or_default()
                    ),
                    Setting::TwoStarts
                ),
            )
        })?;
        let find = |name: &str| {
            document.find_state(name).ok_or_else(|| {
                Error::new(crate::ErrorKind::Invalid, format!("no state is named {name:?}"))
            })
        };
        let states = [find(p)?, find(q)?];
        let name = |state| shown(&document.state_label(state));
        let [p, q] = states.map(name);
        let Some(word) = separating_word(automaton, states[0], states[1]) else {
            return Ok(format!("{p} and {q} are equivalent: no word tells them apart.\n"));
        };
        let mut text = format!("{p} and {q} are told apart by: {}\n", Word::of(document, &word));
        for start in states {
            let path = word.iter().scan(start, |state, &letter| {
                *state = automaton.structure().target(*state, letter)?;
                Some(format!(" -{}-> {}", shown(&letter_name(document, letter)), name(*state)))
            });
            let response = Response::of_run(
                document,
                automaton,
                start,
                &word.iter().copied().map(Some).collect::<Vec<_>>(),
            );
            _ = writeln!(text, "  {}{}: {response}", name(start), path.collect::<String>());
        }
        Ok(text)
    }
}

pub(crate) fn explain(context: &mut Context<'_>, input: &NamedAutomaton) -> Result<String, Error> {
    let mut text = String::new();
    let input = Deterministic::new(context, input.document())?;
    if let Some(reason) = input.source.nondeterminism() {
        _ = writeln!(
            text,
            "The automaton is not deterministic, since {reason}.\nEach state below is a set \
                 of its states, by the subset construction."
        );
    }
    let automaton = input.automaton();
    let rounds = dfa::rounds(&mut context.with(|options| options.traces = true), automaton);
    let states = reachable_states(&input, &mut text);
    let structure = automaton.structure();
    let is_partial = states
        .iter()
        .any(|&state| structure.transitions_from(state).len() < structure.letter_count());
    if is_partial {
        let sink = if automaton.kind() == Kind::Acceptor {
            "accepts nothing"
        } else {
            "is like no other state"
        };
        _ = writeln!(text, "Missing transitions go to an added sink, ∅, which {sink}.");
    }
    let has_tables = states.len() <= MAX_STATES;
    if has_tables {
        _ = Lesson::new(&input, states, is_partial, rounds.iterations()).write(&mut text);
    } else {
        _ = writeln!(
            text,
            "There are more than {MAX_STATES} states, so the classes are only counted.\n"
        );
        for (round, &classes) in rounds.class_counts().unwrap_or_default().iter().enumerate() {
            _ = writeln!(text, "Round {round}: {}", count(classes, "class"));
        }
    }
    let form = if structure.is_complete() { Form::Complete } else { Form::Trim };
    let small = dfa::minimize(&mut context.for_operand(), automaton, form)?;
    write_conclusion(&rounds, small.automaton(), &mut text);
    if has_tables {
        text += "\n";
        text += &columns(&minimal_table(
            &input.document,
            small.automaton(),
            &merged_names(&input, &small),
        ));
    }
    Ok(text)
}

fn minimal_table(document: &Document, automaton: &Automaton, names: &[String]) -> Vec<Vec<String>> {
    let structure = automaton.structure();
    let letters = || (0..structure.letter_count() as u32).map(Letter::new);
    let has_outputs = structure.states().any(|state| {
        automaton.kind() != Kind::Mealy && !document.output_name(automaton.output(state)).is_empty()
    });
    let output_name = |output| shown(&document.output_name(output));
    let cell = |state: StateId, letter: Letter| {
        let Some(target) = structure.target(state, letter) else { return "-".to_owned() };
        let target = shown(&names[target.index()]);
        match automaton.transition_output(state, letter) {
            Some(output) => format!("{target}/{}", output_name(output)),
            None => target,
        }
    };

    let mut header = vec!["state".to_owned()];
    header.extend(letters().map(|letter| shown(&letter_name(document, letter))));
    if has_outputs {
        header.push("output".to_owned());
    }
    let mut table = vec![header];
    for state in structure.states() {
        let arrow = if state == structure.initial() { "→" } else { "" };
        let star = if automaton.is_final(state) { "*" } else { "" };
        let mut row = vec![format!("{arrow}{star}{}", shown(&names[state.index()]))];
        row.extend(letters().map(|letter| cell(state, letter)));
        if has_outputs {
            row.push(output_name(automaton.output(state)));
        }
        table.push(row);
    }
    table
}

/// Rows of cells, with the columns lined up.
fn columns(rows: &[Vec<String>]) -> String {
    const WIDEST: usize = 60;
    let mut widths = vec![0; rows[0].len()];
    for row in rows {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.chars().count().clamp(*width, WIDEST);
        }
    }
    let mut text = String::new();
    for row in rows {
        let padded = row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}  "));
        text += padded.collect::<String>().trim_end();
        text += "\n";
    }
    text
}

/// A number with its noun, such as `1 state` or `2 classes`.
fn count(number: usize, noun: &str) -> String {
    let ending = if number == 1 {
        ""
    } else if noun.ends_with('s') {
        "es"
    } else {
        "s"
    };
    format!("{number} {noun}{ending}")
}

/// In the order of the file. The others are named in the text.
fn reachable_states(input: &Deterministic<'_>, text: &mut String) -> Vec<StateId> {
    let (_, numbers) = raw::breadth_first(input.automaton());
    let all = input.document.states_in_file_order();
    let (states, unreachable): (Vec<_>, Vec<_>) =
        all.into_iter().partition(|state| numbers[state.index()] != raw::NONE);
    if !unreachable.is_empty() {
        let name = |&state: &StateId| shown(&input.source.state_label(state));
        let mut names: Vec<String> = unreachable.iter().take(MAX_NAMED).map(name).collect();
        if unreachable.len() > MAX_NAMED {
            names.push(format!("and {} more", unreachable.len() - MAX_NAMED));
        }
        _ = writeln!(text, "Left out, since no word leads there: {}.", names.join(", "));
    }
    states
}

fn write_conclusion(rounds: &Rounds, minimal: &Automaton, text: &mut String) {
    let iterations = count(rounds.iterations(), "iteration");
    let states = count(minimal.state_count(), "state");
    _ = write!(text, "\nAfter {iterations}, the minimal automaton has {states}");
    if minimal.state_count() < rounds.class_count() {
        *text += ", once the class that leads nowhere is dropped";
    }
    *text += ".\n";
}
