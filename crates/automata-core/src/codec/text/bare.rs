//! The five parts with no headings: states and letters, and then the start and the final states before
//! or after the transitions. Nothing but the contents confirms that, so every name is checked.

use foldhash::HashSet;

use super::{arrows, headings, lists, rows};
use crate::codec::guess::tree::{Entry, Value};
use crate::codec::guess::{confirm, labels};
use crate::codec::{Format, ReadOptions};
use crate::document::{Fault, Setting};

/// With a longer first line, a file is not looked at further.
const LONGEST_LINE: usize = 1 << 24;

/// The lines of each part.
struct Parts<'l, 'a> {
    states: &'a str,
    letters: &'a str,
    start: &'a str,
    finals: &'a str,
    moves: &'l [&'a str],
}

/// What the lines of the transitions are.
#[derive(PartialEq)]
enum Shape {
    Rows,
    /// Each line is one transition, with its letter at this position.
    List {
        letter: usize,
    },
}

/// Parts that the contents confirm.
struct Reading<'a> {
    root: Value<'a>,
    shape: Shape,
}

pub(super) fn resembles(text: &str) -> bool {
    parts(text, &ReadOptions::new().format(Format::Text)).is_some()
}

/// The parts as a tree, if the text has them.
pub(super) fn parts<'a>(text: &'a str, options: &ReadOptions) -> Option<Result<Value<'a>, Fault>> {
    // A quick look spares other formats the work below. AT&T's own tools write tabs.
    let first = lists::lines(text).next().filter(|line| line.len() < LONGEST_LINE)?;
    let is_single = |line: Option<&str>| {
        line.is_some_and(|line| line.len() < 100 && lists::members(line).len() == 1)
    };
    let is_numeric = first.trim_start().starts_with(|c: char| c.is_ascii_digit());
    if has_notation(first) || is_numeric && first.contains('\t') {
        return None;
    }
    if !is_single(lists::lines(text).nth(2)) && !is_single(lists::lines(text).nth_back(1)) {
        return None;
    }
    let lines = uncommented(text);
    let [first, second, ref rest @ ..] = lines[..] else { return None };
    let mut proposals = Vec::new();
    for (states, letters) in [(first, second), (second, first)] {
        if let [start, finals, ref moves @ ..] = *rest {
            proposals.push(Parts { states, letters, start, finals, moves });
        }
        if let [ref moves @ .., start, finals] = *rest {
            proposals.push(Parts { states, letters, start, finals, moves });
        }
    }
    let mut readings = proposals.iter().filter_map(|parts| parts.confirmed(text));
    let reading = match readings.next()? {
        Ok(reading) => reading,
        Err(fault) => return Some(Err(fault)),
    };
    if readings.flatten().any(|other| other.shape != reading.shape) {
        let doubt = "the first two lines could be the states and the letters in either order, which \
                     changes the transitions; give each part a heading";
        return Some(Err(Fault::at(first, doubt).ambiguous()));
    }
    let starts_with_state = |line: &&str| line.split_whitespace().next().is_some_and(is_number);
    let may_be_att =
        is_att_line(first) && is_att_line(second) && rest.iter().all(starts_with_state);
    if options.format.is_none() && may_be_att {
        let [att, own] =
            [Format::Att, Format::Text].map(|format| Setting::Format.with_choice(format));
        let fault =
            Fault::at(first, "these lines could be the five parts in order, or transitions");
        return Some(Err(fault
            .offering(own, "chooses the first")
            .offering(att, "chooses the second")));
    }
    Some(Ok(reading.root))
}

/// Whether a line has the signs of a heading or of another format. One that stands alone may be a letter.
fn has_notation(line: &str) -> bool {
    const SIGNS: [char; 5] = [':', '=', '>', '<', '@'];
    let mut words = line.split([' ', ',', ';']).filter(|word| !word.is_empty());
    let is_assignment = line.trim_start().starts_with(char::is_alphabetic)
        && line.split_whitespace().skip(1).any(|word| word == "=" || word == ":");
    is_assignment || words.any(|word| word.len() > 1 && word.contains(SIGNS))
}

fn uncommented(text: &str) -> Vec<&str> {
    lists::lines(text).map(headings::without_comment).collect()
}

fn is_att_line(line: &str) -> bool {
    let fields: Vec<&str> = line.split_whitespace().collect();
    (3..=5).contains(&fields.len()) && fields[..2].iter().all(|field| is_number(field))
}

fn is_number(field: &str) -> bool {
    field.parse::<u64>().is_ok()
}

/// The states: those that a line lists, or the numbers below or up to its one number.
enum States<'a> {
    Listed(HashSet<&'a str>),
    Counted(u64),
}

impl States<'_> {
    fn len(&self) -> usize {
        match self {
            Self::Listed(names) => names.len(),
            Self::Counted(count) => *count as usize,
        }
    }
    fn has(&self, name: &str) -> bool {
        match self {
            Self::Listed(names) => names.contains(name),
            Self::Counted(count) => name
                .trim_start_matches(['q', 's'])
                .parse()
                .is_ok_and(|number: u64| number <= *count),
        }
    }
}

impl<'a> Parts<'_, 'a> {
    fn confirmed(&self, text: &'a str) -> Option<Result<Reading<'a>, Fault>> {
        let [names, letters, start, finals] =
            [self.states, self.letters, self.start, self.finals].map(lists::members);
        let states = match (names.len(), names.first().map(|first| first.parse())) {
            (1, Some(Ok(count @ 2..))) => States::Counted(count),
            _ => States::Listed(names.iter().copied().collect()),
        };
        let alphabet: HashSet<&str> = letters.iter().copied().collect();
        let has_repeats = alphabet.len() < letters.len()
            || finals.iter().collect::<HashSet<_>>().len() < finals.len()
            || matches!(&states, States::Listed(set) if set.len() < names.len());
        if has_repeats
            || start.len() != 1
            || !start.iter().chain(&finals).all(|name| states.has(name))
        {
            return None;
        }
        let has_all_rows = self.moves.len() == states.len();
        let (moves, shape) = match rows::parse(self.moves, &letters, &|name| states.has(name)) {
            Ok(Some(rows)) if has_all_rows => (rows, Shape::Rows),
            Err(doubt) => return has_all_rows.then_some(Err(doubt)),
            _ => self.listed_moves(&states, &alphabet)?,
        };
        let list = Value::of_names;
        let listed = match states {
            States::Listed(_) => list(self.states, &names),
            States::Counted(_) => Value::named(names[0], names[0]),
        };
        let fields = [
            ("states", listed),
            ("alphabet", list(self.letters, &letters)),
            ("start", list(self.start, &start)),
            ("final", list(self.finals, &finals)),
            ("transitions", moves),
        ];
        let entries =
            fields.into_iter().map(|(key, value)| Entry::new(Value::named(value.at(), key), value));
        Some(Ok(Reading { root: Value::object(text.trim_start(), entries.collect()), shape }))
    }

    /// One transition a line, perhaps after their number.
    fn listed_moves(
        &self,
        states: &States<'_>,
        alphabet: &HashSet<&str>,
    ) -> Option<(Value<'a>, Shape)> {
        let (first, others) = self.moves.split_first()?;
        let lines = if first.trim().parse() == Ok(others.len()) { others } else { self.moves };
        let moves = arrows::transitions(lines).ok()?;
        let are_states = |value: &Value<'_>| value.names().all(|name| states.has(name));
        // A sign that is not listed may be the empty word. The builder asks about it.
        let may_be_silent = |name: &str| {
            let is_sign = name.chars().count() == 1 && !name.starts_with(char::is_alphanumeric);
            labels::is_epsilon(name)
                || !states.has(name) && (is_sign || confirm::may_be_silent(name))
        };
        let are_letters = |value: &Value<'_>| {
            value.names().all(|name| alphabet.contains(name) || may_be_silent(name))
        };
        let fits = |&letter: &usize| {
            moves.items().iter().all(|own| {
                let mut parts = own.members().into_iter().enumerate();
                parts.all(
                    |(index, part)| {
                        if index == letter { are_letters(part) } else { are_states(part) }
                    },
                )
            })
        };
        // A notation with arrows has said which part is the letter.
        let entries = moves.items().first()?.entries();
        let is_open =
            |&letter: &usize| entries.is_none_or(|own| own[letter].key() == arrows::LETTER);
        let letter = [1, 2].into_iter().filter(is_open).find(fits)?;
        let used: HashSet<&str> =
            moves.items().iter().flat_map(|own| own.members()[letter].names()).collect();
        // After a count of the states, the first transition may stand where the letters would.
        let listed = lists::members(self.letters);
        let has_its_place = |own: &Value<'_>| {
            let is_named = |part: usize| {
                own.members()[part].names().any(|name| listed.get(part) == Some(&name))
            };
            is_named(0) && is_named(letter)
        };
        let fills_gap =
            matches!(states, States::Counted(_)) && !moves.items().iter().any(has_its_place);
        let fits_as_move = match states {
            States::Counted(_) => true,
            States::Listed(_) => listed.len() == 3 && states.has(listed[0]),
        };
        let may_be_move =
            is_att_line(self.letters) && fits_as_move && (fills_gap || !alphabet.is_subset(&used));
        (!lines.is_empty() && !may_be_move).then_some((moves, Shape::List { letter }))
    }
}

/// The fault of a text that has transitions, and around them lines that name some of their states.
pub(crate) fn unheaded(text: &str) -> Option<Fault> {
    /// More lines than this are no parts of a definition.
    const MOST_OTHERS: usize = 20;
    let lines = uncommented(text);
    let are_moves: Vec<bool> = lines.iter().map(|line| arrows::is_transition(line)).collect();
    let mut longest = 0..0;
    let mut start = 0;
    for run in are_moves.chunk_by(|x, y| x == y) {
        if run[0] && run.len() > longest.len() {
            longest = start..start + run.len();
        }
        start += run.len();
    }
    let moves = &lines[longest.clone()];
    let others = [&lines[..longest.start], &lines[longest.end..]].concat();

    // A table has one row for each state, and AT&T text with a slip is still AT&T text.
    let sources: HashSet<_> = moves.iter().map(|line| lists::tokens(line).next()).collect();
    let att_lines = moves.iter().filter(|line| is_att_line(line)).count();
    let is_list = sources.len() < moves.len() && 2 * att_lines < moves.len();
    let used: HashSet<&str> = moves.iter().flat_map(|line| lists::tokens(line)).collect();
    let names_states = |line: &&str| lists::tokens(line).any(|name| used.contains(name));
    if !is_list
        || longest.start == 0
        || others.len() > MOST_OTHERS
        || !others.iter().any(names_states)
    {
        return None;
    }
    let cause = "transitions start here, but the lines around them are not the states, the letters, \
                 the start and the final states, in that order; give each a heading, and leave out \
                 the rest";
    Some(Fault::at(moves[0], cause).ambiguous().showing(super::PLAIN_FORM))
}
