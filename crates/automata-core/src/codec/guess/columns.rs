//! Which part of a transition each column holds: the source, the letter or the target.

use foldhash::{HashMap, HashSet};

use super::roles::{self, Evidence};
use crate::codec::Role;
use crate::document::{Fault, Notes, Setting, quoted};
use crate::message;

/// The columns that a message lists.
const LISTED: usize = 8;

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

    /// Whether it has no heading, and so is named by its number.
    fn is_numbered(&self) -> bool {
        self.name.parse::<usize>().is_ok()
    }
}

/// The positions of a transition's parts among the columns.
#[derive(Clone, Copy, Default)]
pub(crate) struct Parts {
    pub(crate) source: Option<usize>,
    pub(crate) letter: Option<usize>,
    pub(crate) target: Option<usize>,
}

impl Parts {
    const ROLES: [Role; 3] = [Role::Source, Role::Letter, Role::Target];

    fn place(&mut self, role: Role) -> &mut Option<usize> {
        match role {
            Role::Source => &mut self.source,
            Role::Letter => &mut self.letter,
            _ => &mut self.target,
        }
    }

    fn role_of(mut self, column: usize) -> Option<Role> {
        Self::ROLES.into_iter().find(|&role| *self.place(role) == Some(column))
    }
}

/// Finds the parts, apart from those of `absent` roles.
pub(crate) fn choose(
    columns: &[Column<'_>],
    absent: &[Role],
    evidence: &Evidence<'_>,
    notes: &mut Notes,
) -> Result<Parts, Fault> {
    let mut chooser = Chooser { columns, evidence, parts: Parts::default() };
    let mut open = Vec::new();
    for role in Parts::ROLES.into_iter().filter(|role| !absent.contains(role)) {
        if !chooser.take_named(role)? {
            open.push(role);
        }
    }
    let open_ends: Vec<Role> = open.iter().copied().filter(|&role| role != Role::Letter).collect();
    chooser.find_ends(&open_ends)?;
    if open.contains(&Role::Letter) {
        chooser.find_letter()?;
    }
    if open_ends.len() == 2 {
        chooser.orient().map_err(|fault| chooser.offering_third(chooser.parts.letter, fault))?;
    }
    if open.contains(&Role::Source) && open.contains(&Role::Letter) {
        chooser
            .check_sources()
            .map_err(|fault| chooser.offering_third(chooser.parts.target, fault))?;
    }
    chooser.report(&open, notes)?;
    Ok(chooser.parts)
}

struct Chooser<'c, 'a> {
    columns: &'c [Column<'a>],
    evidence: &'c Evidence<'c>,
    parts: Parts,
}

impl Chooser<'_, '_> {
    fn doubt(&self, both: [usize; 2], role: Role) -> Fault {
        roles::two_readings(both.map(|index| self.columns[index].name), role)
    }

    fn free(&self) -> impl Iterator<Item = usize> {
        let is_free = |&index: &usize| {
            self.columns[index].role.is_none() && self.parts.role_of(index).is_none()
        };
        (0..self.columns.len()).filter(is_free)
    }

    /// Returns whether an option or a name gives some column this role.
    fn take_named(&mut self, role: Role) -> Result<bool, Fault> {
        let columns = self.columns;
        let mut named = (0..columns.len()).filter(|&index| columns[index].role == Some(role));
        let Some(first) = named.next() else { return Ok(false) };
        if let Some(second) = named.next() {
            return Err(self.doubt([first, second], role));
        }
        *self.parts.place(role) = Some(first);
        Ok(true)
    }

    /// Gives the roles, in order, to the columns that have most states.
    fn find_ends(&mut self, ends: &[Role]) -> Result<(), Fault> {
        let Some(&last_role) = ends.last() else { return Ok(()) };
        let sets: Vec<HashSet<&str>> =
            self.columns.iter().map(|column| column.names().collect()).collect();
        let shares: Vec<usize> =
            (0..sets.len()).map(|index| self.state_share(&sets, index)).collect();
        let mut ranked: Vec<usize> = self.free().filter(|&index| shares[index] > 0).collect();
        ranked.sort_by_key(|&index| std::cmp::Reverse(shares[index]));
        let Some(&last) = ranked.get(ends.len() - 1) else { return Err(self.missing(last_role)) };
        if let Some(&next) = ranked.get(ends.len())
            && shares[next] == shares[last]
        {
            return Err(self.doubt([last, next], Role::Target));
        }
        ranked.truncate(ends.len());
        ranked.sort_unstable();
        for (&role, index) in ends.iter().zip(ranked) {
            *self.parts.place(role) = Some(index);
        }
        Ok(())
    }

    /// The percentage of a column's names that are known states, or that another column has too.
    fn state_share(&self, sets: &[HashSet<&str>], index: usize) -> usize {
        let is_elsewhere = |name: &str| {
            let mut others =
                (0..sets.len()).filter(|&other| other != index && Some(other) != self.parts.letter);
            others.any(|other| sets[other].contains(name))
        };
        let is_state = |name: &str| {
            self.evidence.states.contains(name)
                || !self.evidence.letters.contains(name) && is_elsewhere(name)
        };
        let states = sets[index].iter().filter(|name| is_state(name)).count();
        100 * states / sets[index].len().max(1)
    }

    /// The column that is left, or of several the one with only listed letters.
    fn find_letter(&mut self) -> Result<(), Fault> {
        let is_listed = |&index: &usize| {
            self.columns[index].names().all(|name| self.evidence.may_be_read(name))
        };
        let mut fitting: Vec<usize> = self.free().filter(is_listed).collect();
        if fitting.is_empty() {
            fitting.extend(self.free());
        }
        match fitting[..] {
            [] => return Err(self.missing(Role::Letter)),
            [only] => self.parts.letter = Some(only),
            [first, second, ..] => return Err(self.doubt([first, second], Role::Letter)),
        }
        Ok(())
    }

    /// Swaps the source and the target, if the contents show that they stand the other way round.
    fn orient(&mut self) -> Result<(), Fault> {
        let Parts { source: Some(first), letter, target: Some(second) } = self.parts else {
            return Ok(());
        };
        let ends = [first, second].map(|index| &self.columns[index]);
        let letters = letter.map(|index| &self.columns[index]);
        if is_backwards(ends, letters, self.evidence)? {
            self.parts = Parts { source: Some(second), letter, target: Some(first) };
        }
        Ok(())
    }

    /// Where letters are named like states, a doubt between two columns leaves the third open too.
    fn offering_third(&self, third: Option<usize>, fault: Fault) -> Fault {
        let Some(third) = third.filter(|&index| self.columns[index].role.is_none()) else {
            return fault;
        };
        let others = self.columns.iter().enumerate().filter(|&(index, _)| index != third);
        let elsewhere: HashSet<&str> = others.flat_map(|(_, column)| column.names()).collect();
        let column = &self.columns[third];
        if !column.names().any(|name| elsewhere.contains(name)) {
            return fault;
        }
        fault.offering(roles::option(column.name, Role::Source), "chooses a third")
    }

    /// Sources that are a few of the letters may well be the letters.
    fn check_sources(&self) -> Result<(), Fault> {
        let Parts { source: Some(source), letter: Some(letter), .. } = self.parts else {
            return Ok(());
        };
        let sources: HashSet<&str> = self.columns[source].names().collect();
        let letters: HashSet<&str> = self.columns[letter].names().collect();
        if sources.len() < letters.len() && sources.is_subset(&letters) {
            return Err(self.doubt([letter, source], Role::Source));
        }
        Ok(())
    }

    /// Notes the roles that were `guessed`, and the columns that have none.
    fn report(&self, guessed: &[Role], notes: &mut Notes) -> Result<(), Fault> {
        for (index, column) in self.columns.iter().enumerate() {
            match (self.parts.role_of(index), column.role) {
                (Some(role), _) if guessed.contains(&role) => {
                    notes.push(roles::guess_note(column.name, role));
                }
                (Some(_), _) | (_, Some(Role::Ignored | Role::Initial | Role::Final)) => {}
                // Nothing says that it is not the letter, or a part of one.
                _ if column.is_numbered() => {
                    let doubt = format!("column {} has no heading and no role", column.name);
                    let ignored = roles::option(column.name, Role::Ignored);
                    return Err(Fault::whole(doubt).offering(ignored, "leaves it out"));
                }
                _ => {
                    let names_states =
                        column.names().any(|name| self.evidence.states.contains(name));
                    notes.push(roles::passed_over_note(column.name, names_states));
                }
            }
        }
        Ok(())
    }

    fn missing(&self, role: Role) -> Fault {
        let listed = self.columns.iter().take(LISTED);
        let names: Vec<String> = listed.map(|column| quoted(column.name)).collect();
        let fact = format!(
            "none of a transition's parts, {}, was found to be its {}; ",
            names.join(", "),
            roles::role_name(role)
        );
        Fault::whole(message!(fact, Setting::Field, " says which is")).ambiguous()
    }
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
    // Each column is tested as the sources: for whether the automaton is deterministic, and for whether
    // the rows come state by state.
    let is_deterministic = ends.map(|column| {
        letters.is_some_and(|letters| pair_count(column, letters) == column.cells.len())
    });
    let is_grouped = ends.map(|column| {
        let mut seen = HashSet::default();
        column.cells.chunk_by(|x, y| x == y).all(|run| seen.insert(&run[0]))
    });
    if matches!((is_deterministic, is_grouped), ([true, false], _) | ([true, true], [true, false]))
    {
        return Ok(false);
    }
    let reaches_more = reach([ends[1], ends[0]], evidence).cmp(&reach(ends, evidence));
    let doubt = || roles::two_readings(ends.map(|column| column.name), Role::Source);
    match (is_deterministic, is_grouped) {
        ([false, true], [false, true]) if reaches_more.is_ge() => Ok(true),
        ([false, true], _) if reaches_more.is_ge() => Err(doubt()),
        _ if reaches_more.is_gt() => Err(doubt()),
        _ => Ok(false),
    }
}

/// How many different pairs of a source and a letter the rows have.
fn pair_count(sources: &Column<'_>, letters: &Column<'_>) -> usize {
    sources.cells.iter().zip(&letters.cells).collect::<HashSet<_>>().len()
}

/// How many states the initial ones reach, if transitions lead from one column to the other.
fn reach([sources, targets]: [&Column<'_>; 2], evidence: &Evidence<'_>) -> usize {
    let mut leaving = HashMap::<&str, Vec<&str>>::default();
    for (sources, targets) in sources.cells.iter().zip(&targets.cells) {
        for source in sources {
            leaving.entry(source).or_default().extend(targets);
        }
    }
    let mut seen = HashSet::default();
    let mut stack = evidence.initial.clone();
    while let Some(state) = stack.pop() {
        seen.insert(state);
        stack.extend(leaving.remove(state).unwrap_or_default());
    }
    seen.len()
}

/// Signs that some columns are an automaton's sources, letters and targets, in that order.
#[derive(PartialEq)]
pub(crate) struct Plausibility {
    is_deterministic: bool,
    /// Whether each source has a transition on each letter.
    is_complete: bool,
    reached: usize,
}

impl Plausibility {
    pub(crate) fn of(
        [sources, letters, targets]: [&Column<'_>; 3],
        evidence: &Evidence<'_>,
    ) -> Self {
        let distinct = |column: &Column<'_>| column.names().collect::<HashSet<_>>().len();
        let pairs = pair_count(sources, letters);
        Self {
            is_deterministic: pairs == sources.cells.len(),
            is_complete: pairs == distinct(sources) * distinct(letters),
            reached: reach([sources, targets], evidence),
        }
    }

    /// Whether any sign speaks more for this order than for another.
    pub(crate) fn rivals(&self, other: &Self) -> bool {
        self.is_deterministic && !other.is_deterministic
            || self.is_complete && !other.is_complete
            || self.reached > other.reached
    }
}
