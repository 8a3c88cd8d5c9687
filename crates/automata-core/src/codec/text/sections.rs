//! Cutting a text into sections by its headings, and finding the transitions among them.

use super::headings::{self, Finder, Heading, Mark};
use super::{arrows, lists};
use crate::codec::guess::tree::Value;
use crate::codec::{ReadOptions, Role};
use crate::document::{Fault, Notes, quoted};

pub(super) struct Section<'a> {
    pub(super) heading: &'a str,
    pub(super) role: Option<Role>,
    pub(super) mark: Mark,
    /// What follows the heading on its own line, if anything does, and the lines under it.
    pub(super) lines: Vec<&'a str>,
}

pub(super) struct Sections<'a> {
    pub(super) all: Vec<Section<'a>>,
    /// The sections such as `number of states`, each of which has one line.
    pub(super) counts: Vec<Section<'a>>,
    /// The lines that are under no heading.
    loose: Vec<&'a str>,
}

/// Where the next line goes.
#[derive(Clone, Copy)]
enum Place {
    Loose,
    Section(usize),
    /// The last count has no number yet.
    Count,
}

fn indent(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

impl<'a> Sections<'a> {
    pub(super) fn of(text: &'a str, options: &ReadOptions) -> Result<Self, Fault> {
        let lines: Vec<&'a str> = text.lines().map(headings::without_comment).collect();
        let finder = Finder::new(lines.iter().copied());
        let has_role = |line: &'a str| finder.heading(line).is_some_and(|own| own.role.is_some());
        let level = lines.iter().find(|line| has_role(line)).map_or(0, |line| indent(line));
        let mut this = Self { all: Vec::new(), counts: Vec::new(), loose: Vec::new() };
        let mut place = Place::Loose;
        for (index, &line) in lines.iter().enumerate() {
            let in_moves = matches!(place, Place::Section(open) if this.all[open].has_moves());
            let mut heading = if indent(line) <= level { finder.heading(line) } else { None };
            // The first line under a heading lists its states, even if one is called like a heading.
            let awaits_states =
                matches!(place, Place::Section(open) if this.all[open].awaits_states());
            heading.take_if(|heading| awaits_states && heading.may_be_names(text));
            if let Some(heading) = &mut heading {
                heading.role = options.role(heading.name).or(heading.role);
            }
            let is_last = || {
                let mut later = lines[index + 1..].iter().filter(|line| lists::has_content(line));
                later.next().is_none_or(|next| has_role(next))
            };
            place = match heading {
                Some(heading) if heading.may_be_terminator() && is_last() => Place::Loose,
                Some(heading) if heading.starts_section(line, in_moves) => {
                    this.refuse_second_heading(&heading, line)?;
                    this.start(&heading)
                }
                _ if lists::is_comment(line) => place,
                _ if line.trim().is_empty() => this.after_blank(place),
                _ => this.add(line, place),
            };
        }
        // A title such as `dfa:` holds nothing.
        this.all.retain(|section| section.role.is_some() || !section.lines.is_empty());
        Ok(this)
    }

    /// A row or a transition of a state called `start` or `final` would add to the states that a
    /// heading in other words has marked.
    fn refuse_second_heading(&self, heading: &Heading<'_>, line: &str) -> Result<(), Fault> {
        let marks = |role: &Role| matches!(role, Role::Initial | Role::Final);
        let Some(earlier) = heading.role.filter(marks).and_then(|role| self.get(role)) else {
            return Ok(());
        };
        let may_be_move = heading.mark == Mark::Gap || earlier.mark == Mark::Gap;
        let is_repeated = earlier.heading == heading.name && earlier.mark == heading.mark;
        if heading.is_count() || is_repeated || !may_be_move && !arrows::is_transition(line) {
            return Ok(());
        }
        let doubt = format!(
            "{} and {} head the same list, or one is the name of a state; keep one heading, or \
             rename that state",
            quoted(earlier.heading),
            quoted(heading.name)
        );
        Err(Fault::at(heading.name, doubt).ambiguous())
    }

    /// A blank line ends a list, but not the transitions.
    fn after_blank(&self, place: Place) -> Place {
        match place {
            Place::Section(open)
                if !self.all[open].has_moves() && !self.all[open].lines.is_empty() =>
            {
                Place::Loose
            }
            _ => place,
        }
    }

    fn add(&mut self, line: &'a str, place: Place) -> Place {
        match (place, self.counts.last_mut()) {
            (Place::Section(open), _) => self.all[open].lines.push(line),
            (Place::Count, Some(count)) => {
                count.lines.push(line);
                return Place::Loose;
            }
            _ => self.loose.push(line),
        }
        place
    }

    /// Adds a heading. One that comes again goes on with its section.
    fn start(&mut self, heading: &Heading<'a>) -> Place {
        let Heading { name, role, mark, .. } = *heading;
        let new = Section { heading: name, role, mark, lines: Vec::new() };
        let place = if heading.is_count() {
            self.counts.push(new);
            Place::Count
        } else if let Some(earlier) = heading.role.and_then(|role| self.position(role)) {
            Place::Section(earlier)
        } else {
            self.all.push(new);
            Place::Section(self.all.len() - 1)
        };
        if heading.rest.is_empty() {
            return place;
        }
        let next = self.add(heading.rest, place);
        let is_unclosed =
            heading.rest.starts_with(['{', '[']) && !heading.rest.ends_with(['}', ']']);
        if is_unclosed || heading.role == Some(Role::Transitions) { next } else { Place::Loose }
    }

    fn position(&self, role: Role) -> Option<usize> {
        self.all.iter().position(|section| section.role == Some(role))
    }

    pub(super) fn get(&self, role: Role) -> Option<&Section<'a>> {
        Some(&self.all[self.position(role)?])
    }

    /// The lines that are the transitions. No other line may be one.
    pub(super) fn take_transitions(
        &mut self,
        text: &str,
        notes: &mut Notes,
    ) -> Result<Vec<&'a str>, Fault> {
        let counts = WordCounts::of(text);
        let has_only_moves = |section: &Section<'_>| {
            section.role.is_none()
                && section.lines.len() > 1
                && section.lines.iter().all(|line| arrows::is_transition(line))
        };
        let position =
            self.position(Role::Transitions).or_else(|| self.all.iter().position(has_only_moves));
        let mut moves = match position {
            Some(position) => self.all.remove(position).lines,
            None => self.take_loose_transitions(&counts),
        };
        while let Some(footer) = moves.pop_if(|line| counts.is_sentence(line)) {
            self.loose.push(footer);
        }
        if moves.first().is_some_and(|first| first.trim().parse() == Ok(moves.len() - 1)) {
            moves.remove(0);
        }
        for line in &self.loose {
            if arrows::is_transition(line) && !counts.is_sentence(line) {
                let cause = "this line looks like a transition, but does not stand with the others";
                return Err(Fault::at(line, cause).ambiguous());
            }
            notes.passed_over(format!("the line {} was passed over", quoted(line.trim())));
        }
        Ok(moves)
    }

    fn take_loose_transitions(&mut self, counts: &WordCounts<'_>) -> Vec<&'a str> {
        // With no heading of their own, transitions may follow the last list directly.
        for section in &mut self.all {
            if self.loose.is_empty()
                && section.role.is_some()
                && section.lines.len() > 1
                && arrows::transitions(&section.lines[1..]).is_ok()
            {
                self.loose = section.lines.split_off(1);
            }
        }
        // What stands above a table may be its header, and is left to the table's reader.
        let titles = self.loose.iter().take_while(|line| counts.is_sentence(line)).count();
        let has_signs = |line: &&str| line.contains(['>', '=', ',', '→']);
        let is_list = self.loose[titles..].iter().take(2).all(has_signs)
            || self.loose[..titles].iter().all(|title| lists::tokens(title).count() == 1);
        self.loose.split_off(if is_list { titles } else { 0 })
    }
}

/// How often each word is in a text.
struct WordCounts<'a>(foldhash::HashMap<&'a str, usize>);

impl<'a> WordCounts<'a> {
    fn of(text: &'a str) -> Self {
        let mut counts = foldhash::HashMap::default();
        for word in lists::tokens(text) {
            *counts.entry(word).or_default() += 1;
        }
        Self(counts)
    }

    /// Whether a line is prose: most of its words stand nowhere else, so that they name no state.
    fn is_sentence(&self, line: &str) -> bool {
        let is_prose = line.trim().chars().all(|c| c.is_alphanumeric() || " .'-()".contains(c));
        let is_lone =
            |word: &&str| word.starts_with(char::is_alphabetic) && self.0.get(word) == Some(&1);
        let words: Vec<&str> = lists::tokens(line).collect();
        let lone = words.iter().copied().filter(is_lone).count();
        let needed =
            if arrows::is_transition(line) { words.len() } else { words.len().div_ceil(2) };
        is_prose
            && words.first().is_some_and(|first| first.len() > 1 && is_lone(first))
            && lone >= needed
            && !line.trim().starts_with("- ")
    }
}

impl Heading<'_> {
    /// Whether its line has no sign of a heading, and may be a list such as `input next`.
    fn may_be_names(&self, text: &str) -> bool {
        let recurs = |word: &str| lists::tokens(text).filter(|&own| own == word).nth(1).is_some();
        match self.mark {
            Mark::Gap => true,
            Mark::Line => self.name.contains(' ') && self.name.split(' ').all(recurs),
            Mark::Sign => false,
        }
    }

    /// Among transitions, `p: a -> q` is one of them, and `p:` opens a state's own.
    fn starts_section(&self, line: &str, in_moves: bool) -> bool {
        let is_transition = self.mark != Mark::Line && arrows::is_transition(line);
        match self.role {
            Some(Role::Transitions) => true,
            Some(_) => {
                let opens_state =
                    in_moves && headings::is_symbol(self.name) && self.rest.is_empty();
                !(is_transition && line.contains(['>', '→']) || opens_state)
            }
            None => {
                !is_transition && !lists::is_comment(line) && (!in_moves || self.mark == Mark::Line)
            }
        }
    }
}

impl<'a> Section<'a> {
    fn has_moves(&self) -> bool {
        self.role == Some(Role::Transitions)
    }

    fn awaits_states(&self) -> bool {
        matches!(self.role, Some(Role::Initial | Role::Final))
            && self.mark != Mark::Gap
            && self.lines.is_empty()
    }

    /// The names that it lists.
    pub(super) fn names(&self) -> Vec<&'a str> {
        let mut lines: Vec<&'a str> = self.lines.iter().map(|line| line.trim()).collect();
        // One pair of brackets may stand around several lines.
        if let [first, .., last] = &mut lines[..]
            && first.starts_with(['{', '['])
            && !first.ends_with(['}', ']'])
        {
            *first = &first[1..];
            *last = last.trim_end_matches(['}', ']']);
        }
        let mut names = Vec::new();
        for line in lines {
            match line.strip_prefix("- ").filter(|item| lists::members(item).len() == 1) {
                Some(item) => names.push(lists::unquoted(item.trim())),
                None => names.extend(lists::members(line)),
            }
        }
        names
    }

    /// The number that it is, if it is just one.
    pub(super) fn count(&self) -> Option<usize> {
        if let [only] = self.lines[..] { only.trim().parse().ok() } else { None }
    }

    pub(super) fn value(&self, text: &'a str) -> Value<'a> {
        let is_nested =
            self.lines.iter().any(|line| line.trim_end().ends_with(':') || line.contains(": "));
        if is_nested && let Some(value) = super::nested(text, &self.lines) {
            return value;
        }
        let counts_states = self.role == Some(Role::States) && self.count().is_some();
        match self.names()[..] {
            [only] if self.role.is_none() || counts_states => Value::named(only, only),
            ref names => Value::of_names(self.heading, names),
        }
    }
}
