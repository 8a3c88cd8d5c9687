//! The five parts with no headings: states, letters, and then the start, the final states and the
//! transitions in one of two orders. Nothing but the contents confirms that, so every name is checked.

use foldhash::HashSet;

use super::{arrows, lists};
use crate::codec::guess::labels;
use crate::codec::guess::tree::{Entry, Value};
use crate::codec::{Format, ReadOptions};
use crate::document::{Fault, Setting};
use crate::message;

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
    if first.contains([':', '=', '>', '<', '@']) || is_numeric && first.contains('\t') {
        return None;
    }
    if !is_single(lists::lines(text).nth(2)) && !is_single(lists::lines(text).nth_back(1)) {
        return None;
    }
    let lines: Vec<&str> = lists::lines(text).collect();
    let [states, letters, ref rest @ ..] = lines[..] else { return None };
    let marks_first = match *rest {
        [start, finals, ref moves @ ..] => Some(Parts { states, letters, start, finals, moves }),
        _ => None,
    };
    let marks_last = match *rest {
        [ref moves @ .., start, finals] => Some(Parts { states, letters, start, finals, moves }),
        _ => None,
    };
    let root =
        [marks_first, marks_last].into_iter().flatten().find_map(|parts| parts.confirmed(text))?;
    if options.format.is_none() && is_att_line(states) && is_att_line(letters) {
        let [att, own] =
            [Format::Att, Format::Text].map(|format| Setting::Format.with_choice(format));
        let doubt = "these lines could be transitions, or the five parts in order; give ";
        return Some(Err(Fault::at(states, message!(doubt, att, " or ", own)).ambiguous()));
    }
    Some(Ok(root))
}

fn is_att_line(line: &str) -> bool {
    let fields: Vec<&str> = line.split_whitespace().collect();
    (3..=5).contains(&fields.len()) && fields[..2].iter().all(|field| field.parse::<u64>().is_ok())
}

/// The states: those that a line lists, or the numbers below or up to its one number.
enum States<'a> {
    Listed(HashSet<&'a str>),
    Counted(u64),
}

impl States<'_> {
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
    fn confirmed(&self, text: &'a str) -> Option<Value<'a>> {
        let [names, letters, start, finals] =
            [self.states, self.letters, self.start, self.finals].map(lists::members);
        let states = match names[..] {
            [only] if let Ok(count @ 2..) = only.parse() => States::Counted(count),
            _ => States::Listed(names.iter().copied().collect()),
        };
        let alphabet: HashSet<&str> = letters.iter().copied().collect();
        let has_repeats = alphabet.len() < letters.len()
            || matches!(&states, States::Listed(set) if set.len() < names.len());
        if has_repeats
            || start.len() != 1
            || !start.iter().chain(&finals).all(|name| states.has(name))
        {
            return None;
        }
        let moves = self
            .listed_moves(&states, &alphabet)
            .or_else(|| self.rows(&names, &states, &letters))?;
        let list = |at: &'a str, names: &[&'a str]| {
            Value::list(at, names.iter().map(|name| Value::named(name, name)).collect())
        };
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
        Some(Value::object(text.trim_start(), entries.collect()))
    }

    /// One transition a line, perhaps after their number.
    fn listed_moves(&self, states: &States<'_>, alphabet: &HashSet<&str>) -> Option<Value<'a>> {
        let (first, others) = self.moves.split_first()?;
        let lines = if first.trim().parse() == Ok(others.len()) { others } else { self.moves };
        let moves = arrows::transitions(lines).ok()?;
        let are_states = |value: &Value<'_>| value.names().all(|name| states.has(name));
        let are_letters = |value: &Value<'_>| {
            value.names().all(|name| alphabet.contains(name) || labels::is_epsilon(name))
        };
        let fits = |letter: usize| {
            moves.items().iter().all(|own| {
                let parts = own.members();
                (0..parts.len()).all(|index| {
                    if index == letter {
                        are_letters(parts[index])
                    } else {
                        are_states(parts[index])
                    }
                })
            })
        };
        (!lines.is_empty() && (fits(1) || fits(2))).then_some(moves)
    }

    /// A row for each state, with a target for each letter.
    fn rows(
        &self,
        names: &[&'a str],
        states: &States<'_>,
        letters: &[&'a str],
    ) -> Option<Value<'a>> {
        let mut rows = Vec::new();
        for line in self.moves {
            let targets = lists::members(line);
            if targets.len() != letters.len() || !targets.iter().all(|name| states.has(name)) {
                return None;
            }
            rows.push(Value::list(
                line,
                targets.iter().map(|name| Value::named(name, name)).collect(),
            ));
        }
        let count = if let States::Counted(count) = *states { count as usize } else { names.len() };
        (rows.len() == count && count > 1).then(|| Value::list(self.moves[0], rows))
    }
}
