//! What a guessed reading must show before it is taken: signs that it is the file's own meaning.

use foldhash::HashSet;

use super::{roles, start};
use crate::codec::{ReadOptions, Role};
use crate::document::{Draft, EPSILON, Fault, Notes, Setting, quoted};
use crate::{Kind, message};

/// A start that reaches at most one state in this many reaches next to nothing.
const NEXT_TO_NOTHING: usize = 10;
/// The names that a message lists.
const LISTED: usize = 4;
/// Names that some people give to the empty word, and others to a letter. They are in lower case.
const MAY_BE_SILENT: [&str; 16] = [
    "e", "ep", "&", "$", "#", "@", "_", "-", "~", "lambda", "lamda", "null", "nil", "empty",
    "none", "tau",
];

pub(crate) fn may_be_silent(name: &str) -> bool {
    MAY_BE_SILENT.iter().any(|known| known.eq_ignore_ascii_case(name))
}

/// Some names, as in `"a", "b" and 3 more`.
pub(crate) fn listing(names: impl ExactSizeIterator<Item = impl AsRef<str>>) -> String {
    let more = names.len().saturating_sub(LISTED);
    let mut parts: Vec<String> = names.take(LISTED).map(|name| quoted(name.as_ref())).collect();
    if more > 0 {
        parts.push(format!("{more} more"));
    }
    crate::codec::enumerate(parts, "and")
}

fn letters(draft: &Draft) -> impl ExactSizeIterator<Item = &str> + Clone {
    draft.alphabet.labels.iter().map(|label| draft.alphabet.name(label.input))
}

/// What was recognised, for a refusal.
pub(crate) fn recognised(draft: &Draft) -> String {
    let states = (0..draft.state_count as u32).map(|state| draft.states.name(state));
    format!("the states {} and the letters {} were found", listing(states), listing(letters(draft)))
}

/// How a reading came by its start.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Start {
    /// The file says which it is, so that it only has to have a transition.
    Marked,
    Guessed,
}

/// Refuses a reading whose start reaches next to nothing, or that takes headings for names.
pub(crate) fn reading(draft: &Draft, origin: Start, options: &ReadOptions) -> Result<(), Fault> {
    no_headings(draft, options)?;
    if options.initial.is_some() {
        return Ok(());
    }
    let Some(&start) = draft.initial.first() else { return Ok(()) };
    if !cannot_leave(draft) && (origin == Start::Marked || !is_stranded(draft)) {
        return Ok(());
    }
    let name = draft.states.name(start);
    let fact = format!(
        "{}, but the start {} reaches next to none of those states",
        recognised(draft),
        quoted(&name)
    );
    Err(Fault::whole(fact)
        .offering(Setting::Initial.with_text(&name), "confirms that it is the start"))
}

pub(super) fn cannot_leave(draft: &Draft) -> bool {
    let initial: HashSet<u32> = draft.initial.iter().copied().collect();
    !draft.arcs.is_empty() && draft.arcs.iter().all(|arc| !initial.contains(&arc.0))
}

fn is_stranded(draft: &Draft) -> bool {
    let reached = start::reached(draft);
    reached == 1 && draft.state_count > 2 || reached * NEXT_TO_NOTHING <= draft.state_count
}

/// A row of headings that was read as letters, or as a transition.
fn no_headings(draft: &Draft, options: &ReadOptions) -> Result<(), Fault> {
    if !options.fields.is_empty() {
        return Ok(());
    }
    let heads = |name: &str, role: Role| name.len() > 1 && roles::of_column(name) == Some(role);
    let is_heading = |&(source, letter, target): &(u32, u32, u32)| {
        heads(&draft.states.name(source), Role::Source)
            && heads(&draft.states.name(target), Role::Target)
            && heads(draft.alphabet.name(draft.alphabet.label(letter).input), Role::Letter)
    };
    match draft.arcs.first().filter(|&arc| is_heading(arc)) {
        Some(&(source, _, target)) => {
            let names = listing([source, target].map(|state| draft.states.name(state)).iter());
            Err(Fault::whole(format!("{names} look like headings, and would be states"))
                .ambiguous())
        }
        None => Ok(()),
    }
}

/// Notes a letter such as `e` that is used as the empty word would be, or such as `ep` among single characters.
pub(crate) fn note_silent_letter(draft: &Draft, notes: &mut Notes) {
    if draft.kind != Kind::Acceptor {
        return;
    }
    let words = letters(draft).filter(|name| name.chars().nth(1).is_some()).count();
    for (letter, name) in (0..).zip(letters(draft)) {
        let is_plain = draft.alphabet.set(draft.alphabet.label(letter).input).is_none();
        let is_only_word = words == 1 && name.chars().nth(1).is_some() && letters(draft).len() > 1;
        if is_plain && may_be_silent(name) && (is_only_word || acts_silently(draft, letter)) {
            let fact =
                format!("{} was read as a letter; if it is the empty word, give ", quoted(name));
            notes.guess(message!(fact, Setting::Epsilon.with_text(name)));
        }
    }
}

/// Whether a letter never loops, and either offers a choice or is all that its states read.
fn acts_silently(draft: &Draft, letter: u32) -> bool {
    let mut sources = HashSet::default();
    let mut has_choice = false;
    for &(source, own, target) in &draft.arcs {
        if own == EPSILON || own == letter && source == target {
            return false;
        }
        if own == letter {
            has_choice |= !sources.insert(source);
        }
    }
    let mut others = draft.arcs.iter().filter(|arc| arc.1 != letter).peekable();
    has_choice
        || sources.len() > 1
            && others.peek().is_some()
            && others.all(|arc| !sources.contains(&arc.0))
}
