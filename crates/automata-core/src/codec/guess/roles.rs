//! What a field or a column holds: by what its name suggests, and else by its contents.

use foldhash::HashSet;

use crate::codec::Role;
use crate::document::{Advice, Fault, Note, NoteKind, Notes, Setting, quoted};
use crate::message;

/// Words that say that some states are not the final ones. A `*` stands for any ending.
const DENIALS: &[&str] = &[
    "non*",
    "not",
    "reject*",
    "dead*",
    "trap*",
    "sink*",
    "err*",
    "fail*",
    "invalid",
    "unreach*",
    "useless",
    "garbage",
    "intermediate",
    "normal",
    "other*",
];

/// Words that say that a value counts things, as in `number of final states`.
const COUNTS: &[&str] = &["number", "num", "nr", "nb", "no", "n", "count", "total", "size"];

/// Words that suggest a role, in the order in which they count: `start_state` is no list of states.
type Clues = [(Role, &'static [&'static str])];

const FIELD_CLUES: &Clues = &[
    (Role::Initial, &["init*", "inici*", "start*", "begin*", "entry", "q0", "s0"]),
    (
        Role::Final,
        &[
            "fina*", "fin", "accept*", "acept*", "aceit*", "endzust*", "termina*", "end", "ends",
            "ending", "goal*", "finish*", "halt*", "f",
        ],
    ),
    (
        Role::Transitions,
        &["trans*", "edge*", "delta", "δ", "arc", "arcs", "move*", "rule*", "link*", "on", "next"],
    ),
    (
        Role::Alphabet,
        &["alpha", "alphabet*", "sigma", "σ", "symbol*", "letter*", "inputs", "events"],
    ),
    (Role::States, &["state*", "node*", "vertices", "q"]),
    (
        Role::Ignored,
        &[
            "name", "id", "title", "type", "kind", "version", "descr*", "comment*", "author",
            "note*", "schema",
        ],
    ),
];

const COLUMN_CLUES: &Clues = &[
    (
        Role::Source,
        &["from", "source*", "src", "origin*", "current", "present", "old", "start*", "tail"],
    ),
    (
        Role::Target,
        &["to", "target*", "dest*", "dst", "next", "new", "end*", "goto", "head", "into"],
    ),
    (
        Role::Letter,
        &[
            "symbol*", "input*", "letter*", "label*", "on", "read*", "char*", "event*", "trigger*",
            "token*",
        ],
    ),
    (Role::Source, &["state"]),
];

/// A name's words in lower case: `isFinal_state` has three.
pub(crate) fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut last = ' ';
    for c in name.chars() {
        if c.is_uppercase() && last.is_lowercase() {
            spaced.push(' ');
        }
        spaced.extend(c.to_lowercase());
        last = c;
    }
    spaced
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(String::from)
        .collect()
}

fn has_clue(words: &[String], clues: &[&str]) -> bool {
    let fits = |word: &str, clue: &str| match clue.strip_suffix('*') {
        Some(stem) => word.starts_with(stem),
        None => word == clue,
    };
    words.iter().any(|word| clues.iter().any(|clue| fits(word, clue)))
}

fn suggested(name: &str, clues: &Clues) -> Option<Role> {
    let words = words(name);
    if has_clue(&words, DENIALS) {
        return None;
    }
    clues.iter().find(|(_, clues)| has_clue(&words, clues)).map(|&(role, _)| role)
}

/// Whether a name is that of a count. In `start state number`, the number is a state's.
pub(crate) fn is_count(name: &str) -> bool {
    let words = words(name);
    let ends = if of_field(name) == Some(Role::Initial) { &words[..1] } else { &words[..] };
    has_clue(ends, COUNTS)
}

/// Whether a name leaves open that it marks the start or the final states.
pub(super) fn may_mark(name: &str) -> bool {
    !is_denial(name) && !is_count(name)
}

/// Whether a name is that of the states that are not final, as `rejecting` is.
pub(super) fn is_denial(name: &str) -> bool {
    has_clue(&words(name), DENIALS)
}

/// What a name suggests for a field of an automaton or of a state.
pub(crate) fn of_field(name: &str) -> Option<Role> {
    suggested(name, FIELD_CLUES)
}

/// What a name suggests for a part of a transition.
pub(crate) fn of_column(name: &str) -> Option<Role> {
    suggested(name, COLUMN_CLUES)
}

/// Whether a name says that the moves are on the empty word.
pub(crate) fn is_about_epsilon(name: &str) -> bool {
    words(name).iter().any(|word| {
        super::labels::is_epsilon(word) || ["lambda", "empty", "silent", "null"].contains(&&**word)
    })
}

/// The option that gives a field its role, for a message.
pub(crate) fn option(name: &str, role: Role) -> Advice {
    Setting::Field.with_text(name).with_choice(role)
}

pub(super) fn role_name(role: Role) -> String {
    format!("{role:?}").to_lowercase()
}

/// The error for two fields that could each have a role.
pub(crate) fn two_readings([first, second]: [&str; 2], role: Role) -> Fault {
    let role_name = role_name(role);
    let doubt =
        format!("either {} or {} could have the role {role_name}", quoted(first), quoted(second));
    let fault = Fault::whole(doubt).offering(option(first, role), "chooses the first");
    fault.offering(option(second, role), "chooses the second")
}

/// The error for something that has no role, and links states as transitions do.
pub(crate) fn may_hold_transitions(name: &str) -> Fault {
    let doubt = format!("{} has no role, but links states as transitions do", quoted(name));
    Fault::whole(doubt).offering(option(name, Role::Ignored), "leaves it out")
}

pub(crate) fn guess_note(name: &str, role: Role) -> Note {
    let guess =
        format!("by its contents, {} was given the role {}; ", quoted(name), role_name(role));
    Note::new(NoteKind::Guess, message!(guess, Setting::Field, " gives another"))
}

pub(crate) fn passed_over_note(name: &str, names_states: bool) -> Note {
    let doubt = if names_states { ", although it names states" } else { "" };
    let fact = format!("{} was passed over{doubt}; ", quoted(name));
    Note::new(NoteKind::PassedOver, message!(fact, Setting::Field, " gives it a role"))
}

/// What the rest of the file says.
#[derive(Default)]
pub(crate) struct Evidence<'a> {
    /// Some of the states, or all.
    pub(crate) states: HashSet<&'a str>,
    pub(crate) letters: HashSet<&'a str>,
    pub(crate) initial: Vec<&'a str>,
}

impl Evidence<'_> {
    /// Whether a name is one of the letters, or the empty word.
    pub(crate) fn may_be_read(&self, name: &str) -> bool {
        name.is_empty() || self.letters.contains(name) || super::labels::is_epsilon(name)
    }
}

/// Some states that a field lists, or that a flag is set on.
pub(crate) struct Marking<'a> {
    pub(crate) name: &'a str,
    pub(crate) role: Option<Role>,
    pub(crate) count: usize,
    /// Whether it is a name on its own, and not in a list.
    pub(crate) is_single: bool,
}

/// Gives the roles of the start and of the final states to markings that have none, unless they are `taken`.
pub(crate) fn mark(
    markings: &mut [Marking<'_>],
    taken: &[Role],
    notes: &mut Notes,
) -> Result<(), Fault> {
    let is_open = |markings: &[Marking<'_>], role| {
        !taken.contains(&role) && markings.iter().all(|marking| marking.role != Some(role))
    };
    for role in [Role::Initial, Role::Final] {
        if !is_open(markings, role) {
            continue;
        }
        let is_free =
            |&index: &usize| markings[index].role.is_none() && may_mark(markings[index].name);
        let mut fitting: Vec<usize> = (0..markings.len()).filter(is_free).collect();
        if role == Role::Initial {
            let has_finals = !is_open(markings, Role::Final);
            fitting = possible_starts(markings, fitting, has_finals);
        }
        match fitting[..] {
            [] => {}
            [only] => {
                markings[only].role = Some(role);
                notes.push(guess_note(markings[only].name, role));
            }
            [first, second, ..] => {
                return Err(two_readings([first, second].map(|index| markings[index].name), role));
            }
        }
    }
    Ok(())
}

/// Returns the `free` markings that could be the start's.
fn possible_starts(markings: &[Marking<'_>], free: Vec<usize>, has_finals: bool) -> Vec<usize> {
    let having = |test: fn(&Marking<'_>) -> bool| -> Vec<usize> {
        free.iter().copied().filter(|&index| test(&markings[index])).collect()
    };
    let singles = having(|marking| marking.is_single);
    if !singles.is_empty() {
        return singles;
    }
    // On its own, a marking is more likely that of the final states.
    if !has_finals && free.len() == 1 {
        return Vec::new();
    }
    let ones = having(|marking| marking.count == 1);
    // With final states known, what is left marks the start, however many it has.
    if ones.is_empty() && has_finals { free } else { ones }
}
