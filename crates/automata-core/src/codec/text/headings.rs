//! Headings such as `states:`, `START=`, `[final]` or `#accepting`, and telling them from names of states.

use foldhash::HashSet;

use super::{arrows, lists, runs};
use crate::codec::guess::roles;
use crate::codec::table::cell;
use crate::codec::{Role, detect};

/// A format's signs are looked for among this many lines at each end, if they are not too long.
const EDGE_LINES: usize = 60;
const LONGEST_LINE: usize = 1 << 16;

const LONGEST_HEADING: usize = 40;

/// A name of up to this many characters, such as `q0` or `F`, is as likely a state's as a heading.
const SYMBOL_LEN: usize = 2;

/// Words of a heading that say nothing of its role.
const FILLERS: [&str; 19] = [
    "set", "of", "the", "all", "list", "function", "table", "relation", "input", "is", "are",
    "number", "num", "no", "total", "count", "s", "st", "func",
];

/// How a heading is set off from what follows it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mark {
    /// By `:` or `=`.
    Sign,
    /// In brackets, or alone on its line.
    Line,
    /// By a space or a comma alone.
    Gap,
}

#[derive(Clone, Copy)]
pub(super) struct Heading<'a> {
    pub(super) name: &'a str,
    pub(super) role: Option<Role>,
    pub(super) mark: Mark,
    /// What follows it on its line.
    pub(super) rest: &'a str,
}

pub(super) fn is_symbol(name: &str) -> bool {
    name.chars().count() <= SYMBOL_LEN
}

fn is_terminator(word: &str) -> bool {
    word.eq_ignore_ascii_case("end")
}

/// The first word of a row or of a transition, if that word is `end`.
fn source_called_end(line: &str) -> Option<&str> {
    let first = lists::tokens(line).next().filter(|word| is_terminator(word))?;
    let rest = line.trim().trim_end_matches([',', ';']).strip_prefix(first)?;
    let has_cells = rest.contains([',', ';', '|', '\t']);
    // In `End transitions`, the word closes a section.
    let has_names = lists::tokens(rest).any(|word| role_of(word).is_none());
    (has_cells || has_names || arrows::is_transition(line)).then_some(first)
}

/// The role of a name whose every word is about that, as in `set of final states`.
fn role_of(name: &str) -> Option<Role> {
    let role = roles::of_field(name).filter(|&role| role != Role::Ignored)?;
    let fits = |word: &String| {
        FILLERS.contains(&&**word)
            || [Some(role), Some(Role::States)].contains(&roles::of_field(word))
    };
    // These are about transitions only as the fields of a state.
    let is_weak = ["on", "next"].contains(&&*name.to_lowercase());
    (!is_weak && roles::words(name).iter().all(fits)).then_some(role)
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || "_-. ".contains(c)
}

/// Without the full stop of a sentence.
fn without_stop(text: &str) -> &str {
    match text.strip_suffix('.') {
        Some(rest) if rest.ends_with(|c: char| c.is_alphanumeric() || "}])".contains(c)) => rest,
        _ => text,
    }
}

impl<'a> Heading<'a> {
    fn new(name: &'a str, mark: Mark, rest: &'a str) -> Self {
        Self { name, role: role_of(name), mark, rest }
    }

    fn of(line: &'a str) -> Option<Self> {
        let text = without_stop(line.trim().trim_end_matches([',', ';']));
        let is_emphasized = text.starts_with('*');
        let text = text.trim_start_matches(['#', '*', ':']).trim_start();
        if let Some(name) = lists::inside(text, &[('[', ']')])
            && name.chars().all(is_in_name)
        {
            return Some(Self::new(name, Mark::Line, ""));
        }
        if !text.starts_with(char::is_alphabetic) {
            return None;
        }
        Self::before_sign(text, is_emphasized)
            .or_else(|| Self::alone(text))
            .or_else(|| Self::before_gap(text))
    }

    /// A name, and what follows it and any aside, as in `Final states (F):` or `**Start**:`.
    fn split_name(text: &'a str) -> Option<(&'a str, &'a str)> {
        let end = text.find(|c| !is_in_name(c)).unwrap_or(text.len());
        let name = text[..end].trim_end();
        let mut after = text[end..].trim_start_matches('*');
        if let Some((aside, rest)) = after.strip_prefix('(').and_then(|aside| aside.split_once(')'))
            && !aside.contains(',')
            && name.len() > SYMBOL_LEN + 1
        {
            after = rest.trim_start();
        }
        (name.len() <= LONGEST_HEADING).then_some((name, after))
    }

    fn before_sign(text: &'a str, is_emphasized: bool) -> Option<Self> {
        let (name, after) = Self::split_name(text)?;
        let rest = after.strip_prefix([':', '=']).filter(|rest| !rest.starts_with('>'))?;
        // A list of letters may start with a star or an equals sign.
        let lists_letters = role_of(name) == Some(Role::Alphabet);
        let is_assignment = after.starts_with(":=");
        let is_decoration = |c: char| match c {
            '*' => is_emphasized || !lists_letters,
            '=' => is_assignment || !lists_letters,
            _ => false,
        };
        let rest = rest.trim_start_matches(is_decoration).trim_start_matches([',', ';']).trim();
        Some(Self::new(name, Mark::Sign, rest))
    }

    fn alone(text: &'a str) -> Option<Self> {
        let (name, "") = Self::split_name(text)? else { return None };
        // `F num F` is a transition, and `start q0` names the start.
        let is_state = |word: &str| is_symbol(word) && !FILLERS.contains(&word);
        let names_state = name.contains(' ') && name.split(' ').any(is_state);
        let heading = Self::new(name, Mark::Line, "");
        (heading.role.is_some() && !names_state).then_some(heading)
    }

    /// The longest start of a line that is a heading, before a space or a comma.
    fn before_gap(text: &'a str) -> Option<Self> {
        let gaps = text.match_indices([' ', '\t', ',', ';']).map(|(end, _)| end);
        let is_word = |word: &str| {
            word.len() > 1 && word.chars().all(|c| c.is_alphabetic() || "_-".contains(c))
        };
        let is_heading = |name: &str| {
            !is_symbol(name) && name.split(' ').all(is_word) && role_of(name).is_some()
        };
        let ends = gaps.take_while(|&end| end <= LONGEST_HEADING);
        let end = ends.filter(|&end| is_heading(&text[..end])).last()?;
        Some(Self::new(&text[..end], Mark::Gap, text[end + 1..].trim()))
    }

    /// `End` heads the final states, unless nothing stands under it.
    pub(super) fn may_be_terminator(&self) -> bool {
        self.mark == Mark::Line && is_terminator(self.name)
    }

    /// Whether it only says how many there are, as `number of states` does.
    pub(super) fn is_count(&self) -> bool {
        self.role.is_some_and(|role| role != Role::Initial) && roles::is_count(self.name)
    }
}

/// Whether a line could be all of a heading's, or of a transition's.
fn is_whole(line: &str) -> bool {
    Heading::of(line).is_some_and(|heading| heading.mark != Mark::Gap || heading.role.is_some())
        || line.contains(": ")
        || line.trim_start().starts_with("- ")
        || arrows::is_transition(line)
}

/// A line without the comment at its end. Since `#` may be a letter, a word must follow it, and all
/// that the line needs must come before it.
pub(super) fn without_comment(line: &str) -> &str {
    for sign in ["//", "#"] {
        let mut starts = line.match_indices(sign).map(|(start, _)| start);
        let Some(start) = starts.find(|&start| line[..start].ends_with([' ', '\t'])) else {
            continue;
        };
        let before = line[..start].trim_end();
        let remark = line[start + sign.len()..].trim_start();
        let is_word = |word: &str| word.len() > 1 && word.chars().all(char::is_alphabetic);
        let is_remark =
            remark.starts_with(char::is_alphanumeric) && lists::tokens(remark).any(is_word);
        if !before.is_empty() && (sign == "//" || is_remark && is_whole(before)) {
            return before;
        }
    }
    line
}

/// The headings of some lines, apart from names of states that look like headings.
pub(super) struct Finder<'a> {
    /// The words that stand somewhere after the start of a line that is no heading.
    used: HashSet<&'a str>,
    /// The spellings of `end` that start a row or a transition, and so name a state.
    sources: HashSet<&'a str>,
    lists_letters: bool,
    /// The roles that have a heading in words, beside which one such as `s0` names a state.
    worded: HashSet<Role>,
    /// Whether the headings are the items of a list. Elsewhere, an item's key is no heading.
    has_bullets: bool,
    /// The roles that have a heading with a sign or in brackets, beside which a bare word is a name.
    explicit: HashSet<Role>,
    /// The addresses of the lines that are rows of a table.
    rows: HashSet<usize>,
}

/// Whether a heading is set off as no name of a state is.
fn is_explicit(heading: &Heading<'_>, line: &str) -> bool {
    match heading.mark {
        Mark::Sign => !is_symbol(heading.name) && !arrows::is_transition(line),
        Mark::Line => !is_symbol(heading.name) && line.trim_start().starts_with(['[', '#']),
        Mark::Gap => false,
    }
}

impl<'a> Finder<'a> {
    pub(super) fn new(lines: impl Iterator<Item = &'a str> + Clone) -> Self {
        let has_role = |line: &str| Heading::of(line).is_some_and(|heading| heading.role.is_some());
        let first = lines.clone().find(|line| has_role(line.strip_prefix("- ").unwrap_or(line)));
        let mut this = Self {
            used: HashSet::default(),
            sources: HashSet::default(),
            lists_letters: false,
            worded: HashSet::default(),
            has_bullets: first.is_some_and(|line| line.starts_with("- ")),
            explicit: HashSet::default(),
            rows: HashSet::default(),
        };
        let bare_role = |line: &'a str| {
            let heading = Heading::of(line).filter(|heading| heading.mark != Mark::Sign)?;
            heading
                .role
                .filter(|_| !cell::is_corner(heading.name) || heading.name.ends_with(['s', 'S']))
        };
        let lines: Vec<&'a str> = lines.collect();
        this.rows = runs::rows_like_headings(&lines, bare_role);
        for line in lines {
            this.sources.extend(source_called_end(line));
            let Some(heading @ Heading { name, role: Some(role), rest, .. }) = this.candidate(line)
            else {
                this.used.extend(lists::tokens(line).skip(1));
                continue;
            };
            if is_explicit(&heading, line) {
                this.explicit.insert(role);
            }
            this.used.extend(lists::tokens(rest));
            this.lists_letters |= role == Role::Alphabet;
            if !is_symbol(name) {
                this.worded.insert(role);
            }
        }
        this
    }

    fn candidate(&self, line: &'a str) -> Option<Heading<'a>> {
        let heading = match line.strip_prefix("- ") {
            Some(item) if self.has_bullets => Heading::of(item),
            _ => Heading::of(line),
        };
        let is_row = self.rows.contains(&line.as_ptr().addr());
        heading.filter(|own| own.mark == Mark::Sign || is_explicit(own, line) || !is_row)
    }

    pub(super) fn heading(&self, line: &'a str) -> Option<Heading<'a>> {
        let heading = self.candidate(line)?;
        let mut words = heading.name.split(' ');
        let first_word = words.next().unwrap_or_default();
        let is_repeated = words.any(|word| word == first_word);
        let has_only_used_words = heading.name.split(' ').all(|word| self.used.contains(word));
        let is_used = self.used.contains(first_word)
            && (heading.mark == Mark::Gap || has_only_used_words)
            || is_repeated;
        let is_sure = match (heading.mark, heading.role) {
            (Mark::Line, Some(_)) if is_explicit(&heading, line) => true,
            (Mark::Line | Mark::Gap, Some(role))
                if self.explicit.contains(&role) && !heading.is_count() =>
            {
                heading.may_be_terminator() && !is_used && !self.sources.contains(heading.name)
            }
            (Mark::Sign, Some(role)) if is_symbol(heading.name) => !self.worded.contains(&role),
            // `accept = next` is a transition on the letter =, if the final states have another heading.
            (Mark::Sign, Some(role))
                if is_used && self.explicit.contains(&role) && self.used.contains(heading.rest) =>
            {
                is_explicit(&heading, line)
            }
            (Mark::Sign, _) => true,
            (Mark::Line, None) => !is_used && line.trim().starts_with('['),
            (Mark::Line, _) => !is_used && !is_symbol(heading.name),
            (Mark::Gap, Some(Role::Transitions)) if arrows::is_transition(heading.rest) => {
                // A table's header, such as `delta a b c`, has no repeats.
                !is_used && !heading.name.eq_ignore_ascii_case("delta")
            }
            // `states,a,b` heads a table, unless the letters have a line too.
            (Mark::Gap, Some(Role::States | Role::Transitions)) => {
                let is_count = heading.rest.parse::<usize>().is_ok() && self.worded.len() > 2;
                !is_used && (self.lists_letters || is_count) && heading.name.ends_with(['s', 'S'])
            }
            (Mark::Gap, _) => !is_used,
        };
        is_sure.then_some(heading)
    }
}

fn edge_lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    let mut lines = text.lines();
    let mut edges: Vec<&str> = lines.by_ref().take(EDGE_LINES).collect();
    let last: Vec<&str> = lines.rev().take(EDGE_LINES).collect();
    edges.extend(last.into_iter().rev());
    edges.into_iter().filter(|line| line.len() < LONGEST_LINE)
}

/// Whether a text starts as DOT, JSON, XML or Mata's format does.
fn is_code(text: &str) -> bool {
    let first = lists::lines(text).next().unwrap_or("").trim_start();
    let is_dot =
        ["digraph", "strict", "graph"].contains(&&*detect::first_word(first)) && text.contains('{');
    let is_json =
        first.starts_with('[') && first[1..].trim_start().chars().next().is_none_or(|c| c == '{');
    is_dot || is_json || first.starts_with(['{', '<', '@', '/'])
}

/// Whether headings at either end of a text name the start or the final states, and one thing more.
pub(super) fn resembles(text: &str) -> bool {
    !is_code(text) && has_parts(text, edge_lines(text))
}

/// Whether that holds of a text that starts with a heading, and whose lists push the others far from its ends.
pub(super) fn resembles_within(text: &str) -> bool {
    let first = lists::lines(text).next().and_then(Heading::of);
    let is_heading = |first: Heading<'_>| first.role.is_some() && first.mark != Mark::Gap;
    first.is_some_and(is_heading) && has_parts(text, text.lines())
}

fn has_parts<'a>(text: &'a str, lines: impl Iterator<Item = &'a str> + Clone) -> bool {
    let finder = Finder::new(lines.clone());
    let mut headings: Vec<Heading<'_>> = lines.filter_map(|line| finder.heading(line)).collect();
    headings.retain(|heading| heading.role.is_some());
    let found: HashSet<Role> = headings.iter().filter_map(|heading| heading.role).collect();
    let marks = |heading: &Heading<'_>| matches!(heading.role, Some(Role::Initial | Role::Final));
    let is_plain = |heading: &Heading<'_>| heading.mark == Mark::Sign && !is_symbol(heading.name);
    // BA's states stand in brackets.
    let may_be_ba =
        || headings.iter().all(|heading| heading.mark == Mark::Line) && text.contains("->[");
    headings.iter().any(|heading| marks(heading) && is_plain(heading))
        || headings.iter().any(marks) && found.len() > 1 && !may_be_ba()
        || found.len() > 2
}

/// Whether a text has transitions and some headings of any name, as it does in another language.
pub(super) fn resembles_loosely(text: &str) -> bool {
    const FEWEST_HEADINGS: usize = 3;
    let first_lines = || text.lines().take(EDGE_LINES).filter(|line| line.len() < LONGEST_LINE);
    let is_heading = |line: &&str| {
        Heading::of(line)
            .is_some_and(|heading| heading.mark == Mark::Sign && !is_symbol(heading.name))
    };
    !is_code(text)
        && first_lines().filter(is_heading).count() >= FEWEST_HEADINGS
        && first_lines().any(|line| !is_heading(&line) && arrows::is_transition(line))
}
