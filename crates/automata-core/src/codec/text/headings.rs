//! Cutting a text into sections, by headings such as `states:`, `START=`, `[final]` or `#accepting`.

use foldhash::HashSet;

use super::{arrows, lists, nested};
use crate::codec::guess::roles;
use crate::codec::guess::tree::Value;
use crate::codec::{ReadOptions, Role, detect};
use crate::document::{Fault, Notes, quoted};

/// A format's signs are looked for among this many lines at each end.
const EDGE_LINES: usize = 60;
const LONGEST_HEADING: usize = 40;
/// Words of a heading that say nothing of its role.
const FILLERS: [&str; 14] = [
    "set", "of", "the", "all", "list", "function", "table", "relation", "input", "is", "are",
    "number", "num", "s",
];

pub(super) struct Section<'a> {
    pub(super) heading: &'a str,
    pub(super) role: Option<Role>,
    /// What follows the heading on its own line, if anything does, and the lines under it.
    pub(super) lines: Vec<&'a str>,
}

pub(super) struct Sections<'a> {
    pub(super) all: Vec<Section<'a>>,
    /// The lines that are under no heading.
    loose: Vec<&'a str>,
}

/// How a heading is set off from what follows it.
#[derive(Clone, Copy, PartialEq)]
enum Mark {
    /// By `:` or `=`.
    Sign,
    /// In brackets, or alone on its line.
    Line,
    /// By a space or a comma alone.
    Gap,
}

struct Heading<'a> {
    name: &'a str,
    role: Option<Role>,
    mark: Mark,
    rest: &'a str,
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

impl<'a> Heading<'a> {
    fn of(line: &'a str) -> Option<Self> {
        let text = line.trim().trim_end_matches([',', ';']);
        let text = text.trim_start_matches(['#', '*']).trim_start();
        let is_name = |c: char| c.is_alphanumeric() || "_- ".contains(c);
        if let Some(name) =
            lists::inside(text, &[('[', ']')]).filter(|name| name.chars().all(is_name))
        {
            return Some(Self { name, role: role_of(name), mark: Mark::Line, rest: "" });
        }
        let end = text.find(|c| !is_name(c)).unwrap_or(text.len());
        let name = text[..end].trim_end();
        if !name.starts_with(char::is_alphabetic) {
            return None;
        }
        // As in `Final states (F):` or `**Start**:`.
        let after = text[end..].trim_start_matches('*');
        let aside = after.strip_prefix('(').and_then(|aside| aside.split_once(')'));
        let after = aside
            .filter(|(aside, _)| !aside.contains(',') && name.len() > 3)
            .map_or(after, |(_, after)| after.trim_start());
        if name.len() <= LONGEST_HEADING {
            if let Some(rest) = after.strip_prefix([':', '=']).filter(|rest| !rest.starts_with('>'))
            {
                let rest =
                    rest.trim_start_matches(['*', '=']).trim_start_matches([',', ';']).trim();
                return Some(Self { name, role: role_of(name), mark: Mark::Sign, rest });
            }
            // `F num F` is a transition.
            let starts_with_state =
                name.split_once(' ').is_some_and(|(first, _)| first.chars().count() <= 2);
            if after.is_empty() && role_of(name).is_some() && !starts_with_state {
                return Some(Self { name, role: role_of(name), mark: Mark::Line, rest: "" });
            }
        }
        Self::before_gap(text)
    }

    /// The longest start of a line that is a heading, before a space or a comma.
    fn before_gap(text: &'a str) -> Option<Self> {
        let gaps = text
            .match_indices([' ', '\t', ',', ';'])
            .take_while(|&(end, _)| end <= LONGEST_HEADING);
        let is_heading = |name: &str| {
            let is_word = |word: &str| {
                word.len() > 1 && word.chars().all(|c| c.is_alphabetic() || "_-".contains(c))
            };
            name.len() > 2 && name.split(' ').all(is_word) && role_of(name).is_some()
        };
        let (end, _) = gaps.filter(|&(end, _)| is_heading(&text[..end])).last()?;
        let name = &text[..end];
        Some(Self { name, role: role_of(name), mark: Mark::Gap, rest: text[end + 1..].trim() })
    }
}

/// The headings of some lines, apart from names of states that look like headings.
struct Finder<'a> {
    /// The words that stand somewhere after the start of a line that is no heading.
    used: HashSet<&'a str>,
    lists_letters: bool,
    /// The roles that have a heading in words, beside which one such as `s0` names a state.
    worded: HashSet<Role>,
}

impl<'a> Finder<'a> {
    fn new(lines: impl Iterator<Item = &'a str>) -> Self {
        let mut this =
            Self { used: HashSet::default(), lists_letters: false, worded: HashSet::default() };
        for line in lines {
            let heading = Heading::of(line).filter(|heading| heading.role.is_some());
            this.lists_letters |=
                heading.as_ref().is_some_and(|heading| heading.role == Some(Role::Alphabet));
            this.worded.extend(
                heading
                    .as_ref()
                    .filter(|heading| heading.name.chars().count() > 2)
                    .and_then(|heading| heading.role),
            );
            match heading {
                Some(heading) => this.used.extend(lists::tokens(heading.rest)),
                None => this.used.extend(lists::tokens(line).skip(1)),
            }
        }
        this
    }

    fn heading(&self, line: &'a str) -> Option<Heading<'a>> {
        let heading = Heading::of(line)?;
        let is_used = self.used.contains(heading.name);
        let is_sure = match (heading.mark, heading.role) {
            (Mark::Sign, Some(role)) if heading.name.chars().count() <= 2 => {
                !self.worded.contains(&role)
            }
            (Mark::Sign, _) => true,
            (Mark::Line, None) => !is_used && line.trim().starts_with('['),
            // On their own, `q0` and `f` are states.
            (Mark::Line, _) => !is_used && heading.name.chars().count() > 2,
            // `states,a,b` heads a table, unless the letters have a line too.
            (Mark::Gap, Some(Role::States | Role::Transitions)) => {
                !is_used && self.lists_letters && heading.name.ends_with(['s', 'S'])
            }
            (Mark::Gap, _) => !is_used,
        };
        is_sure.then_some(heading)
    }
}

/// Whether headings at either end of a text name the start or the final states, and one thing more.
pub(super) fn resembles(text: &str) -> bool {
    let first = lists::lines(text).next().unwrap_or("").trim_start();
    let is_code =
        ["digraph", "strict", "graph"].contains(&&*detect::first_word(first)) && text.contains('{');
    let is_json =
        first.starts_with('[') && first[1..].trim_start().chars().next().is_none_or(|c| c == '{');
    if is_code || is_json || first.starts_with(['{', '<', '@', '/']) {
        return false;
    }
    // A row of our own tables may be that of a state called start, and BA's states stand in brackets.
    let is_our_table = || lists::tokens(first).next() == Some("state") && text.contains('→');
    let short = |line: &&str| line.len() < 1 << 16;
    let edges =
        || text.lines().take(EDGE_LINES).chain(text.lines().rev().take(EDGE_LINES)).filter(short);
    let finder = Finder::new(edges());
    let headings =
        edges().filter_map(|line| finder.heading(line)).filter(|heading| heading.role.is_some());
    let headings: Vec<Heading<'_>> =
        headings.filter(|heading| heading.mark == Mark::Sign || !is_our_table()).collect();
    let found: HashSet<Role> = headings.iter().filter_map(|heading| heading.role).collect();
    let marks = |heading: &Heading<'_>| matches!(heading.role, Some(Role::Initial | Role::Final));
    let is_plain =
        |heading: &Heading<'_>| heading.mark == Mark::Sign && heading.name.chars().count() > 2;
    let is_bracketed = || headings.iter().all(|heading| heading.mark == Mark::Line);
    headings.iter().any(|heading| marks(heading) && is_plain(heading))
        || headings.iter().any(marks)
            && found.len() > 1 + usize::from(is_bracketed() && text.contains("->["))
        || found.len() > 2
}

impl<'a> Sections<'a> {
    pub(super) fn of(text: &'a str, options: &ReadOptions) -> Self {
        let finder = Finder::new(text.lines());
        let indent = |line: &str| line.len() - line.trim_start().len();
        let has_role =
            |line: &&'a str| finder.heading(line).is_some_and(|heading| heading.role.is_some());
        let level = text.lines().find(has_role).map_or(0, indent);
        let mut this = Self { all: Vec::new(), loose: Vec::new() };
        // The section that takes the next line.
        let mut open: Option<usize> = None;
        for line in text.lines() {
            let in_moves = open.is_some_and(|open| this.all[open].role == Some(Role::Transitions));
            let heading = finder.heading(line).filter(|_| indent(line) <= level).map(|heading| {
                Heading { role: options.role(heading.name).or(heading.role), ..heading }
            });
            match heading.filter(|heading| heading.starts_section(line, in_moves)) {
                Some(heading) => open = this.start(&heading),
                None if lists::is_comment(line) => {}
                None if line.trim().is_empty() => {
                    open = open.filter(|&open| in_moves || this.all[open].lines.is_empty())
                }
                None => match open {
                    Some(open) => this.all[open].lines.push(line),
                    None => this.loose.push(line),
                },
            }
        }
        // A title such as `dfa:` holds nothing.
        this.all.retain(|section| section.role.is_some() || !section.lines.is_empty());
        this
    }

    /// Adds a heading, and returns its section if the next lines belong to it.
    fn start(&mut self, heading: &Heading<'a>) -> Option<usize> {
        let earlier = self
            .all
            .iter()
            .rposition(|section| heading.role.is_some() && section.role == heading.role);
        let index = earlier.unwrap_or(self.all.len());
        if index == self.all.len() {
            self.all.push(Section { heading: heading.name, role: heading.role, lines: Vec::new() });
        }
        if heading.rest.is_empty() {
            return Some(index);
        }
        self.all[index].lines.push(heading.rest);
        let is_unclosed =
            heading.rest.starts_with(['{', '[']) && !heading.rest.ends_with(['}', ']']);
        (is_unclosed || heading.role == Some(Role::Transitions)).then_some(index)
    }

    /// The section of the transitions, or else the loose lines that could be those. No other line may be one.
    pub(super) fn take_transitions(
        &mut self,
        text: &str,
        notes: &mut Notes,
    ) -> Result<Option<Section<'a>>, Fault> {
        let counts = WordCounts::of(text);
        let position = self.all.iter().position(|section| section.role == Some(Role::Transitions));
        let mut moves = position.map(|position| self.all.remove(position));
        if moves.is_none() {
            self.reclaim_loose_lines();
            let titles = self.loose.iter().take_while(|line| counts.is_sentence(line)).count();
            // What stands above a table may be its header, and is left to the table's reader.
            let is_list = self.loose.get(titles..).is_some_and(|rest| {
                rest.iter().take(2).all(|line| line.contains(['>', '=', ',', '→']))
            });
            let lines = self.loose.split_off(if is_list { titles } else { 0 });
            moves = (!lines.is_empty()).then_some(Section {
                heading: "",
                role: Some(Role::Transitions),
                lines,
            });
        }
        if let Some(moves) = &mut moves {
            while let Some(footer) = moves.lines.pop_if(|line| counts.is_sentence(line)) {
                self.loose.push(footer);
            }
        }
        for line in &self.loose {
            if arrows::is_transition(line) && !counts.is_sentence(line) {
                return Err(Fault::at(
                    line,
                    "this line looks like a transition, but does not stand with the others",
                )
                .ambiguous());
            }
            notes.passed_over(format!("the line {} was passed over", quoted(line.trim())));
        }
        Ok(moves)
    }

    /// With no heading of their own, transitions may follow the last list directly.
    fn reclaim_loose_lines(&mut self) {
        for section in
            self.all.iter_mut().filter(|section| section.role.is_some() && section.lines.len() > 1)
        {
            if self.loose.is_empty() && arrows::transitions(&section.lines[1..]).is_ok() {
                self.loose = section.lines.split_off(1);
            }
        }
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
    /// Among transitions, `p: a -> q` is one of them, and `p:` opens a state's own.
    fn starts_section(&self, line: &str, in_moves: bool) -> bool {
        let is_short = self.name.chars().count() <= 2;
        let is_transition = self.mark == Mark::Sign && arrows::is_transition(line);
        match self.role {
            Some(Role::Transitions) => true,
            Some(_) => {
                !(is_transition && line.contains(['>', '→'])
                    || in_moves && is_short && self.rest.is_empty())
            }
            None => {
                !is_transition && !lists::is_comment(line) && (!in_moves || self.mark == Mark::Line)
            }
        }
    }
}

impl<'a> Section<'a> {
    /// The names that it lists.
    pub(super) fn names(&self) -> Vec<&'a str> {
        let is_last = |index: usize| index + 1 == self.lines.len();
        let mut names = Vec::new();
        for (index, line) in self.lines.iter().enumerate() {
            let mut line = line.trim();
            if self.lines.len() > 1
                && self.lines[0].trim().starts_with(['{', '['])
                && !self.lines[0].trim().ends_with(['}', ']'])
            {
                line = if index == 0 { &line[1..] } else { line };
                line = if is_last(index) { line.trim_end_matches(['}', ']']) } else { line };
            }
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

    pub(super) fn value(&self) -> Value<'a> {
        let is_nested =
            self.lines.iter().any(|line| line.trim_end().ends_with(':') || line.contains(": "));
        if is_nested && let Some(value) = nested::parse(&self.lines) {
            return value;
        }
        match self.names()[..] {
            [only]
                if self.role.is_none()
                    || self.role == Some(Role::States) && self.count().is_some() =>
            {
                Value::named(only, only)
            }
            ref names => Value::list(
                self.heading,
                names.iter().map(|name| Value::named(name, name)).collect(),
            ),
        }
    }
}
