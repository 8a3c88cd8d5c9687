//! Reading BA files, and telling them from others.

use foldhash::HashSet;

use crate::Kind;
use crate::codec::{Format, ReadOptions, text};
use crate::document::{Draft, Fault, Names, Notes, Setting, quoted};

/// A transition's letter, source and target.
fn transition(line: &str) -> Option<[&str; 3]> {
    let bytes = line.as_bytes();
    let comma = bytes.iter().position(|&byte| byte == b',')?;
    let arrow = comma + bytes[comma..].windows(2).position(|pair| pair == b"->")?;
    let parts = [&line[..comma], &line[comma + 1..arrow], &line[arrow + 2..]].map(str::trim_ascii);
    (!parts.contains(&"") && !parts[2].contains("->")).then_some(parts)
}

/// To RABIT every line that starts with `%` is a comment. One that could be ours is still a transition.
fn is_comment(line: &str) -> bool {
    line.starts_with('%') && (line.contains([' ', '\t']) || transition(line).is_none())
}

/// Whether a text starts as a BA file does, and as no other format's.
pub(super) fn resembles(text: &str) -> bool {
    let is_bracketed =
        |name: &str| name.starts_with('[') && name.ends_with(']') && !name.contains(['"', '{']);
    let is_name =
        |name: &str| is_bracketed(name) || !name.contains([' ', '\t', '{', '<', '"', ';']);
    let mut lines =
        text.lines().map(str::trim).filter(|line| !line.is_empty() && !is_comment(line));
    let has_comma = |line: &str| line.contains(',') && !line.starts_with(['[', '(']);
    match lines.clone().find(|line| !is_name(line) || line.contains("->") || has_comma(line)) {
        Some(line) => transition(line).is_some_and(|parts| parts.into_iter().all(is_name)),
        None => lines.clone().next().is_some() && lines.all(is_bracketed),
    }
}

pub(super) fn read(
    text: &str,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Vec<Draft>, Fault> {
    let marked = names_like_comments(text);
    if !marked.is_empty() {
        notes.guess(
            "a name starts with %; to RABIT a line that starts so is a comment, and here it was \
             read",
        );
    }
    let mut reader = LineReader::new();
    for line in lines(text).filter(|line| !is_comment(line) || marked.contains(line)) {
        reader.add(line)?;
    }
    if options.format.is_none() && reader.has_sources_first() {
        let doubt = "these transitions seem to be source,letter->target, with no headings for the \
                     start and the final states";
        let ba = Setting::Format.with_choice(Format::Ba);
        let fault = Fault::whole(doubt).offering(ba, "reads them as letter,source->target");
        return Err(fault.showing(text::PLAIN_FORM));
    }
    Ok(vec![reader.finish(options, notes)])
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(str::trim_ascii).filter(|line| !line.is_empty())
}

/// The names in transitions that would be comments on a line of their own.
fn names_like_comments(text: &str) -> HashSet<&str> {
    if !text.contains('%') {
        return HashSet::default();
    }
    let transitions = lines(text).filter(|line| !is_comment(line)).filter_map(transition);
    transitions.flatten().filter(|name| name.starts_with('%')).collect()
}

struct LineReader<'a> {
    draft: Draft,
    states: Names<'a>,
    letters: Names<'a>,
    /// The states on lines of their own since the last transition, and the first such line.
    listed: Vec<u32>,
    first_listed: &'a str,
    lists_start: bool,
    /// The first transition's letter, source and target.
    first: [&'a str; 3],
}

impl<'a> LineReader<'a> {
    fn new() -> Self {
        Self {
            draft: Draft::new(Kind::Acceptor),
            states: Names::default(),
            letters: Names::default(),
            listed: Vec::new(),
            first_listed: "",
            lists_start: false,
            first: [""; 3],
        }
    }

    fn add(&mut self, line: &'a str) -> Result<(), Fault> {
        let Some([letter, source, target]) = transition(line) else { return self.add_state(line) };
        let source_id = self.states.number(source.into());
        if self.draft.arcs.is_empty() {
            self.first = [letter, source, target];
            self.lists_start = !self.listed.is_empty();
            self.draft.initial =
                if self.lists_start { std::mem::take(&mut self.listed) } else { vec![source_id] };
        } else if !self.listed.is_empty() {
            let cause = "this state stands between transitions: initial states go before them all, \
                         and final states after";
            return Err(Fault::at(self.first_listed, cause));
        }
        let letter = self.letters.number(letter.into());
        let target = self.states.number(target.into());
        self.draft.arcs.push((source_id, letter, target));
        Ok(())
    }

    fn add_state(&mut self, line: &'a str) -> Result<(), Fault> {
        // A comma outside brackets is what is left of a transition in a cut or damaged file.
        if line.contains("->") || (line.contains(',') && !line.starts_with(['[', '(', '{'])) {
            let cause = format!("expected `letter,source->target`, found {}", quoted(line));
            return Err(Fault::at(line, cause));
        }
        if self.listed.is_empty() {
            self.first_listed = line;
        }
        self.listed.push(self.states.number(line.into()));
        Ok(())
    }

    /// Whether the transitions are a textbook's: what stands as a letter is a state, and no source is ever entered.
    fn has_sources_first(&self) -> bool {
        let Draft { arcs, initial, .. } = &self.draft;
        let [letter, source, target] = self.first;
        let names_state = self.states.get(letter).is_some() || self.letters.get(target).is_some();
        // Walnut and we number both states and letters.
        let are_numbers = [letter, source].iter().all(|name| name.parse::<u64>().is_ok());
        if arcs.is_empty() || !names_state || are_numbers {
            return false;
        }
        let mut entered: HashSet<u32> = arcs.iter().map(|arc| arc.2).collect();
        if self.lists_start {
            entered.extend(initial);
        }
        arcs.iter().all(|arc| !entered.contains(&arc.0))
    }

    fn finish(self, options: &ReadOptions, notes: &mut Notes) -> Draft {
        let Self { mut draft, states, letters, mut listed, .. } = self;
        if draft.arcs.is_empty() && !listed.is_empty() {
            draft.initial.push(listed.remove(0));
        }
        if listed.is_empty() {
            notes.guess("no final state is listed, which in a BA file makes every state final");
            listed.extend(0..states.len() as u32);
        }
        for state in listed {
            draft.set_output(state, "");
        }
        draft.name_letters(letters, |name| options.is_epsilon(name));
        draft.name_states(states);
        draft
    }
}
