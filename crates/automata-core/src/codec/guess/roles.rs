//! What a field or a column holds: by what its name suggests, and else by its contents.

use foldhash::{HashMap, HashSet};

use crate::document::{Advice, Fault, Note, NoteKind, Notes, Setting, quoted};
use crate::message;

/// What a JSON field or a table's column holds. See [`ReadOptions::field`](crate::format::ReadOptions::field).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Role {
    /// The states.
    States,
    /// The letters.
    Alphabet,
    /// The transitions.
    Transitions,
    /// The initial states, or a mark on them.
    Initial,
    /// The final states, or a mark on them.
    Final,
    /// The state that a transition leaves.
    Source,
    /// What a transition reads.
    Letter,
    /// The state that a transition enters.
    Target,
    /// The outputs of a table's Moore machine.
    Output,
    /// Nothing that matters.
    Ignored,
}

/// Words that suggest a role, in the order in which they count: `start_state` is no list of states.
type Clues = [(Role, &'static [&'static str])];

const FIELD_CLUES: &Clues = &[
    (Role::Initial, &["init*", "start*", "begin*", "entry", "q0", "s0"]),
    (
        Role::Final,
        &[
            "final*", "accept*", "termina*", "end", "ends", "ending", "goal*", "finish*", "halt*",
            "f",
        ],
    ),
    (
        Role::Transitions,
        &["trans*", "edge*", "delta", "δ", "arc", "arcs", "move*", "rule*", "link*", "on", "next"],
    ),
    (Role::Alphabet, &["alphabet*", "sigma", "σ", "symbol*", "letter*", "inputs", "events"]),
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

fn suggested(name: &str, clues: &Clues) -> Option<Role> {
    let words = words(name);
    let is_met = |clue: &&str| {
        words
            .iter()
            .any(|word| clue.strip_suffix('*').map_or(word == clue, |stem| word.starts_with(stem)))
    };
    let is_negated = words.iter().any(|word| word.starts_with("non") || word == "not");
    clues.iter().find(|(_, clues)| !is_negated && clues.iter().any(is_met)).map(|clue| clue.0)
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

fn role_name(role: Role) -> String {
    format!("{role:?}").to_lowercase()
}

/// The error for two fields that could each have a role.
pub(crate) fn two_readings([first, second]: [&str; 2], role: Role) -> Fault {
    let doubt = format!(
        "either {} or {} could have the role {}; ",
        quoted(first),
        quoted(second),
        role_name(role)
    );
    Fault::whole(message!(doubt, option(first, role), " chooses the first")).ambiguous()
}

/// The error for something that has no role, and links states as transitions do.
pub(crate) fn may_hold_transitions(name: &str) -> Fault {
    let doubt = format!("{} has no role, but links states as transitions do; ", quoted(name));
    Fault::whole(message!(doubt, option(name, Role::Ignored), " leaves it out")).ambiguous()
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

/// One part of every transition.
pub(crate) struct Column<'a> {
    pub(crate) name: &'a str,
    /// From an option, or from its name.
    pub(crate) role: Option<Role>,
    /// The names in each transition.
    pub(crate) cells: Vec<Vec<&'a str>>,
}

impl<'a> Column<'a> {
    fn names(&self) -> impl Iterator<Item = &'a str> {
        self.cells.iter().flatten().copied()
    }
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

/// The positions of the source, the letter and the target among some columns. Those of `absent`
/// roles are not looked for, and are `None`.
pub(crate) fn choose(
    columns: &[Column<'_>],
    absent: &[Role],
    evidence: &Evidence<'_>,
    notes: &mut Notes,
) -> Result<[Option<usize>; 3], Fault> {
    const ROLES: [Role; 3] = [Role::Source, Role::Letter, Role::Target];
    let mut chosen = [None; 3];
    for (place, role) in chosen.iter_mut().zip(ROLES).filter(|(_, role)| !absent.contains(role)) {
        let mut named = (0..columns.len()).filter(|&index| columns[index].role == Some(role));
        *place = named.next();
        if let Some((first, second)) = place.zip(named.next()) {
            return Err(two_readings([first, second].map(|index| columns[index].name), role));
        }
    }
    let is_open = |chosen: &[Option<usize>; 3], slot: usize| {
        chosen[slot].is_none() && !absent.contains(&ROLES[slot])
    };
    let known = chosen;
    let mut free: Vec<usize> =
        (0..columns.len()).filter(|&index| columns[index].role.is_none()).collect();
    let open_ends: Vec<usize> = [0, 2].into_iter().filter(|&slot| is_open(&chosen, slot)).collect();
    if !open_ends.is_empty() {
        // How much of a column is states: known ones, or those that another column has too.
        let sets: Vec<HashSet<&str>> =
            columns.iter().map(|column| column.names().collect()).collect();
        let share = |index: usize| {
            let is_shared = |name: &&&str| {
                let elsewhere = || {
                    (0..sets.len()).any(|other| {
                        other != index && Some(other) != known[1] && sets[other].contains(**name)
                    })
                };
                evidence.states.contains(**name)
                    || !evidence.letters.contains(**name) && elsewhere()
            };
            100 * sets[index].iter().filter(is_shared).count() / sets[index].len().max(1)
        };
        let mut ranked: Vec<(usize, usize)> =
            free.iter().map(|&index| (share(index), index)).filter(|ranked| ranked.0 > 0).collect();
        ranked.sort_by_key(|&(share, _)| std::cmp::Reverse(share));
        let last = ranked
            .get(open_ends.len() - 1)
            .ok_or_else(|| missing(columns, ROLES[open_ends[open_ends.len() - 1]]))?;
        if let Some(next) = ranked.get(open_ends.len()).filter(|next| next.0 == last.0) {
            return Err(two_readings(
                [last.1, next.1].map(|index| columns[index].name),
                Role::Target,
            ));
        }
        let mut ends: Vec<usize> =
            ranked[..open_ends.len()].iter().map(|ranked| ranked.1).collect();
        ends.sort_unstable();
        free.retain(|index| !ends.contains(index));
        for (&slot, &index) in open_ends.iter().zip(&ends) {
            chosen[slot] = Some(index);
        }
    }
    if is_open(&chosen, 1) {
        let is_listed =
            |index: &usize| columns[*index].names().all(|name| evidence.may_be_read(name));
        let listed: Vec<usize> = free.iter().copied().filter(is_listed).collect();
        chosen[1] = match if listed.is_empty() { &free[..] } else { &listed[..] } {
            [] => return Err(missing(columns, Role::Letter)),
            &[only] => Some(only),
            &[first, second, ..] => {
                return Err(two_readings(
                    [first, second].map(|index| columns[index].name),
                    Role::Letter,
                ));
            }
        };
    }
    if let ([Some(first), letter, Some(second)], 2) = (chosen, open_ends.len())
        && is_backwards(
            [&columns[first], &columns[second]],
            letter.map(|index| &columns[index]),
            evidence,
        )?
    {
        chosen.swap(0, 2);
    }
    if let ([Some(source), Some(letter), _], [None, None, _]) = (chosen, known) {
        let [sources, letters] =
            [source, letter].map(|index| columns[index].names().collect::<HashSet<_>>());
        if sources.len() < letters.len() && sources.is_subset(&letters) {
            return Err(two_readings(
                [letter, source].map(|index| columns[index].name),
                Role::Source,
            ));
        }
    }
    for (index, column) in
        columns.iter().enumerate().filter(|(_, column)| column.role != Some(Role::Ignored))
    {
        match chosen.iter().position(|&place| place == Some(index)) {
            Some(slot) => notes.extend(
                (known[slot] != chosen[slot]).then(|| guess_note(column.name, ROLES[slot])),
            ),
            None if matches!(column.role, Some(Role::Initial | Role::Final)) => {}
            None => notes.push(passed_over_note(
                column.name,
                column.names().any(|name| evidence.states.contains(name)),
            )),
        }
    }
    Ok(chosen)
}

/// Whether the second of two columns of states holds the sources.
fn is_backwards(
    ends: [&Column<'_>; 2],
    letters: Option<&Column<'_>>,
    evidence: &Evidence<'_>,
) -> Result<bool, Fault> {
    let has_lists = ends.map(|column| column.cells.iter().any(|cell| cell.len() > 1));
    if has_lists != [false; 2] {
        return Ok(!has_lists[1]);
    }
    // As its sources, would a column make the automaton deterministic? And are its rows listed state by state?
    let is_deterministic = ends.map(|column| {
        let mut seen = HashSet::default();
        letters.is_some_and(|letters| {
            column.cells.iter().zip(&letters.cells).all(|pair| seen.insert(pair))
        })
    });
    let is_grouped = ends.map(|column| {
        let mut seen = HashSet::default();
        column.cells.chunk_by(|x, y| x == y).all(|run| seen.insert(&run[0]))
    });
    let reaches_more = reach([ends[1], ends[0]], evidence).cmp(&reach(ends, evidence));
    match (is_deterministic, is_grouped) {
        ([true, false], _) | ([true, true], [true, false]) => Ok(false),
        ([false, true], [false, true]) if reaches_more.is_ge() => Ok(true),
        ([false, true], _) if reaches_more.is_ge() => {
            Err(two_readings(ends.map(|column| column.name), Role::Source))
        }
        _ if reaches_more.is_gt() => {
            Err(two_readings(ends.map(|column| column.name), Role::Source))
        }
        _ => Ok(false),
    }
}

fn missing(columns: &[Column<'_>], role: Role) -> Fault {
    let what = format!("{role:?}").to_lowercase();
    let names = Vec::from_iter(columns.iter().take(8).map(|column| quoted(column.name)));
    Fault::whole(message!(
        format!("none of a transition's parts, {}, was found to be its {what}; ", names.join(", ")),
        Setting::Field,
        " says which is"
    ))
    .ambiguous()
}

/// How many states the initial ones reach, if transitions lead from one column to the other.
fn reach([sources, targets]: [&Column<'_>; 2], evidence: &Evidence<'_>) -> usize {
    let mut leaving = HashMap::<&str, Vec<&str>>::default();
    for (sources, targets) in sources.cells.iter().zip(&targets.cells) {
        for source in sources.iter() {
            leaving.entry(source).or_default().extend(targets);
        }
    }
    let mut seen = HashSet::default();
    let mut stack = evidence.initial.clone();
    while let Some(state) = stack.pop() {
        stack.extend(
            seen.insert(state).then(|| leaving.remove(state)).flatten().into_iter().flatten(),
        );
    }
    seen.len()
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
        let free = || (0..markings.len()).filter(|&index| markings[index].role.is_none());
        let singles: Vec<usize> = free().filter(|&index| markings[index].is_single).collect();
        let fitting: Vec<usize> = match role {
            _ if !is_open(markings, role) => continue,
            Role::Initial if !singles.is_empty() => singles,
            Role::Initial => {
                match Vec::from_iter(free().filter(|&index| markings[index].count == 1)) {
                    // With final states known, what is left marks the start, however many it has.
                    ones if ones.is_empty() && !is_open(markings, Role::Final) => free().collect(),
                    // On its own, a marking is more likely that of the final states.
                    _ if free().count() == 1 && is_open(markings, Role::Final) => Vec::new(),
                    ones => ones,
                }
            }
            _ => free().collect(),
        };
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
