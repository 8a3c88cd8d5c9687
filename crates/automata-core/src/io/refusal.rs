//! What is said of a text that was not read: its likeliest cause, and only the options that work on it.

use super::parse::{has_transitions, parse};
use crate::codec::{Format, ReadOptions, detect, text as plain_text};
use crate::document::{Advice, Document, Fault, NoteKind, Notes, Setting, View, quoted};
use crate::{FailureKind, Kind, message};

/// One role may leave another in doubt. So many are given in turn, to see whether the first leads anywhere.
const MOST_ROLES: usize = 4;

/// The lines by which a word list is told.
const SAMPLED_LINES: usize = 100;

/// For a text that no format's signs fit.
pub(super) fn of_unknown(text: &str, options: &ReadOptions) -> Fault {
    let Some(first_line) = detect::without_preamble(text).lines().next() else {
        return Fault::whole("the file is empty: an automaton needs at least one state");
    };
    if let Some(fault) = plain_text::unheaded(text) {
        return fault;
    }
    let fact = format!("no known format starts with {}", quoted(first_line));
    if resembles_words(detect::without_preamble(text)) {
        let words = Setting::Format.with_choice(Format::Words);
        return Fault::at(first_line, message!(fact, "; for a word list, give ", words));
    }
    let fault = Fault::at(first_line, fact).showing(plain_text::PLAIN_FORM);
    if reads_plainly(Format::Text, text, options) {
        return fault.offering(Setting::Format.with_choice(Format::Text), "reads it");
    }
    fault
}

/// For a text that a format's reader refused.
pub(super) fn of_format(
    mut fault: Fault,
    format: Format,
    text: &str,
    options: &ReadOptions,
) -> Fault {
    fault.offers.retain(|offer| works(&offer.advice, format, text, options, MOST_ROLES));
    if options.format.is_some() {
        let Some(other) = detect::by_content(text).filter(|&other| other != format) else {
            return fault;
        };
        let fact = format!("the file looks like {other}, but ");
        return fault.adding(message!(fact, Setting::Format, format!(" says {format}")));
    }

    // These two take nearly any text, so their fault may be only that of a wrong format.
    let is_loose = format == Format::Table || format == Format::Att && !text.contains('\t');
    let is_doubt = format == Format::Att && fault.kind() == FailureKind::Ambiguous;
    if is_loose
        && !is_doubt
        && let Some(unheaded) = plain_text::unheaded(text)
    {
        return unheaded;
    }
    if options.is_named_yaml {
        return fault;
    }
    if format == Format::Att
        && is_loose
        && fault.kind() == FailureKind::Syntax
        && !starts_with_arc(text)
    {
        fault = fault.showing(plain_text::PLAIN_FORM);
    }
    let fact = format!("the format was taken to be {format}");
    let others = Format::all().filter(|&other| other != format && other.is_text());
    // BA reads any line with a comma and an arrow, so its success says nothing.
    let mut guessable =
        others.filter(|&other| other != Format::Ba && !other.codec().signs.is_empty());
    match guessable.find(|&other| reads_plainly(other, text, options)) {
        Some(other) => {
            fault.adding(message!(fact, "; ", Setting::Format.with_choice(other), " reads it"))
        }
        None => fault.adding(fact),
    }
}

/// Whether the text is read with one more option.
fn works(
    advice: &Advice,
    format: Format,
    text: &str,
    options: &ReadOptions,
    roles_left: usize,
) -> bool {
    let Some(options) = options.following(advice) else { return true };
    let format = options.format.unwrap_or(format);
    let fault = match parse(format, text, &options, &mut Notes::new()) {
        // A role that leaves no final state in reach has taken one part for another.
        Ok(documents) => {
            return advice.setting() != Setting::Field || documents.iter().all(accepts_something);
        }
        Err(fault) => fault,
    };
    let mut next = fault.offers.iter().map(|offer| &offer.advice);
    roles_left > 1
        && next.any(|next| {
            let is_role = [Setting::Field, Setting::Initial].contains(&next.setting());
            is_role && works(next, format, text, &options, roles_left - 1)
        })
}

fn starts_with_arc(text: &str) -> bool {
    text.trim_start().lines().next().is_some_and(|line| line.split_whitespace().count() > 2)
}

/// Whether a machine has outputs, or reaches a final state.
fn accepts_something(document: &Document) -> bool {
    let view = View::new(document);
    let mut is_seen = vec![false; view.states().len()];
    let mut waiting = view.initial();
    while let Some(state) = waiting.pop() {
        if view.kind() != Kind::Acceptor || view.is_final(state) {
            return true;
        }
        if !std::mem::replace(&mut is_seen[state as usize], true) {
            waiting.extend(view.arcs(state).map(|arc| arc.target));
        }
    }
    false
}

/// Whether a format reads all of a text, and either has its signs there or needs no guess for it.
fn reads_plainly(format: Format, text: &str, options: &ReadOptions) -> bool {
    let mut notes = Notes::new();
    if !has_transitions(format, text, options, &mut notes) {
        return false;
    }
    if notes.iter().any(|note| note.kind() == NoteKind::PassedOver) {
        return false;
    }
    // Nearly any text has the signs of a table.
    format != Format::Table && detect::has_signs(format, text)
        || notes.iter().all(|note| note.kind() == NoteKind::Remark)
}

/// Whether nearly all of the first lines are single words.
fn resembles_words(text: &str) -> bool {
    let filled = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let lines: Vec<&str> = filled.take(SAMPLED_LINES).collect();
    let is_word = |line: &&&str| {
        line.chars().all(|c| c.is_alphanumeric() || !c.is_ascii() || "'-._".contains(c))
    };
    10 * lines.iter().filter(is_word).count() >= 8 * lines.len()
}
