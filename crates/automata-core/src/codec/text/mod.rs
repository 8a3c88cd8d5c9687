//! Plain text with the five parts of the definition: under headings, in the textbook's order, or as
//! lines around a table. It becomes a tree of values, whose roles are assigned as those of JSON are.

mod arrows;
mod bare;
mod headings;
mod lists;
mod marks;

mod rows;
mod runs;
mod sections;

use foldhash::HashSet;

pub(crate) use self::bare::unheaded;
use self::sections::{Section, Sections};
use super::guess::tree::{self, Entry, Value};
use super::guess::{roles, strays};
use super::table::cell;
use super::table::grid::{self, Row};
use super::table::layouts::{self, Marks, Names};
use super::{Codec, Holds, Rank, ReadOptions, Reader, Role, Sign, Writer};
use crate::Kind;
use crate::document::{Draft, Fault, Notes, Spot, quoted};

pub(crate) const PLAIN_FORM: &str =
    "states: p, q\nalphabet: a, b\nstart: p\nfinal: q\ntransitions:\np, a -> q\nq, b -> p";

const YAML_FORM: &str = "start: p\nfinal: [q]\ntransitions:\n  p: {a: q}\n  q: {b: p}";

pub(super) const CODEC: Codec = Codec {
    extensions: &[],
    state_prefix: "",
    signs: &[
        Sign::Text(Rank::Header, |text, _| headings::resembles(text) || bare::resembles(text)),
        Sign::Text(Rank::Shape, |text, _| headings::resembles_within(text)),
        Sign::Text(Rank::Shape, |text, _| headings::resembles_loosely(text)),
    ],
    holds: Holds::NOTHING,
    reader: Reader::Text(read),
    writer: Writer::None("plain text"),
};

fn read(text: &str, options: &ReadOptions, notes: &mut Notes) -> Result<Vec<Draft>, Fault> {
    if options.is_named_yaml && options.format.is_none() {
        return Ok(vec![of_yaml(text, options, notes).map_err(|fault| fault.showing(YAML_FORM))?]);
    }
    let draft = match bare::parts(text, options) {
        Some(root) => root.and_then(|root| {
            notes.guess(
                "the format was taken to be text with no headings, and its parts in the \
                 textbook's order",
            );
            Ok(tree::read(&root, options, notes)?.draft)
        }),
        None => with_headings(text, options, notes),
    };
    Ok(vec![draft.map_err(|fault| fault.showing(PLAIN_FORM))?])
}

/// Reads a file by YAML's grammar. Only a text with no comment after a value has its texts cut further,
/// into lists of names and into transitions.
fn of_yaml(text: &str, options: &ReadOptions, notes: &mut Notes) -> Result<Draft, Fault> {
    let root = tree::yaml::parse(text)?;
    let mut own = Notes::new();
    let fault = match tree::read(&root, options, &mut own) {
        Ok(found) => {
            notes.extend(own);
            return Ok(found.draft);
        }
        Err(fault) => fault,
    };
    let is_plain =
        |line: &str| lists::is_comment(line) || !line.contains(" #") && !line.contains("\t#");
    if !text.lines().all(is_plain) {
        return Err(fault);
    }
    with_headings(text, options, notes).map_err(|_| fault)
}

/// The value of some lines, if they nest as in YAML.
fn nested<'a>(text: &'a str, lines: &[&'a str]) -> Option<Value<'a>> {
    let value = tree::yaml::parse(lists::span(text, lines)).ok()?;
    // Several names with no brackets, or an arrow, are a notation that we do not know.
    let is_notation = |name: &str| name.len() > 1 && name.contains([' ', ',', '>']);
    (!value.is_flat() && !value.mentions(&is_notation)).then_some(value)
}

fn with_headings(text: &str, options: &ReadOptions, notes: &mut Notes) -> Result<Draft, Fault> {
    let mut sections = Sections::of(text, options)?;
    let moves = sections.take_transitions(text, notes)?;
    if sections.all.is_empty() {
        let cause = "expected headings such as \"start:\" and \"final:\", or five parts in order";
        return Err(Fault::at(text.trim_start(), cause));
    }
    marks::separate(&mut sections);
    let draft = if has_header(&moves, text) {
        of_table(text, &moves, &sections, options, notes)?
    } else {
        without_header(text, &moves, &sections, options, notes)?
    };
    for count in &sections.counts {
        check_count(count, &draft)?;
    }
    refuse_lost_equations(text, &moves, &draft)?;
    Ok(draft)
}

/// Where `=` is a letter, a transition such as `Q = r` may have been taken for a heading and its value.
fn refuse_lost_equations(text: &str, moves: &[&str], draft: &Draft) -> Result<(), Fault> {
    let alphabet = &draft.alphabet;
    if alphabet.labels.iter().all(|label| alphabet.name(label.input) != "=") {
        return Ok(());
    }
    let kept: HashSet<&str> = moves.iter().map(|line| line.trim()).collect();
    let is_state = |name: &str| draft.states.find(name, draft.state_count).is_some();
    let is_lost = |line: &&str| {
        let ends = line.split_once(" = ").filter(|_| !kept.contains(line.trim()));
        let may_be_heading = line.trim_start().starts_with(char::is_alphabetic);
        may_be_heading
            && ends
                .is_some_and(|(source, target)| is_state(source.trim()) && is_state(target.trim()))
    };
    let Some(line) = text.lines().map(headings::without_comment).find(is_lost) else {
        return Ok(());
    };
    let doubt = "this line could be a heading, or a transition on the letter =; write headings with \
                 a colon, and transitions with arrows";
    Err(Fault::at(line, doubt).ambiguous())
}

/// Tries each form that transitions may have. Only the likeliest one's fault is reported.
fn without_header<'a>(
    text: &'a str,
    moves: &[&'a str],
    sections: &Sections<'a>,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Draft, Fault> {
    if moves.is_empty() {
        // The states may hold their own transitions.
        return of_tree(text, sections, None, options, notes);
    }
    let value = match as_rows(moves, sections)? {
        Some(rows) => Ok(rows),
        None => arrows::transitions(moves).or_else(|fault| nested(text, moves).ok_or(fault)),
    };
    let draft = match value {
        Ok(value) => of_tree(text, sections, Some(value), options, notes)?,
        Err(fault) => of_table(text, moves, sections, options, notes).map_err(|_| fault)?,
    };
    if sections.get(Role::Alphabet).is_none() {
        strays::no_notation(&draft)?;
    }
    Ok(draft)
}

/// Rows with no header need the list of letters.
fn as_rows<'a>(moves: &[&'a str], sections: &Sections<'a>) -> Result<Option<Value<'a>>, Fault> {
    let Some(letters) = sections.get(Role::Alphabet) else { return Ok(None) };
    let listed = sections.get(Role::States).filter(|states| states.count().is_none());
    let states: HashSet<&str> = listed.map(Section::names).into_iter().flatten().collect();
    let is_state = |name: &str| match listed {
        Some(_) => states.contains(name),
        None => name.chars().all(char::is_alphanumeric),
    };
    rows::parse(moves, &letters.names(), &is_state)
}

/// What a heading such as `number of final states` says must be so.
fn check_count(section: &Section<'_>, draft: &Draft) -> Result<(), Fault> {
    let heading = quoted(section.heading);
    let Some(count) = section.count() else {
        return Err(Fault::at(section.heading, format!("expected a number after {heading}")));
    };
    // States and letters may go unused, and one line may hold several transitions.
    let (found, fits) = match section.role {
        Some(Role::States) => (draft.state_count, draft.state_count <= count),
        Some(Role::Alphabet) => (draft.alphabet.labels.len(), draft.alphabet.labels.len() <= count),
        Some(Role::Transitions) => (draft.arcs.len(), draft.arcs.len() >= count),
        _ => (draft.state_outputs.len(), draft.state_outputs.len() == count),
    };
    if fits {
        return Ok(());
    }
    Err(Fault::at(section.heading, format!("{heading} says {count}, but {found} were found")))
}

/// Whether the first line heads a table: it starts with a corner, or with a word that nothing else has.
fn has_header(lines: &[&str], text: &str) -> bool {
    let Some(line) = lines.first().map(|line| line.trim()) else { return false };
    let first = line.trim_start_matches('|').split([',', ';', '|', '\t', ' ']).next().unwrap_or("");
    let is_alone = || lists::tokens(text).filter(|&token| token == first).nth(1).is_none();
    // After a corner, a sign that fills a cell is a letter.
    let is_letter = |text: &&str| cell::is_corner(first) && text.trim().chars().count() == 1;
    let mut notation = line.split([',', ';', '|', '\t']).filter(|text| !is_letter(text));
    let is_transition = notation.any(|text| text.contains([':', '=', '>', '→']))
        || line.starts_with(['-', '(', '{', '[']);
    let names_column = |role| lists::tokens(line).any(|word| roles::of_column(word) == Some(role));
    let heads_list = || names_column(Role::Source) && names_column(Role::Target) && is_alone();
    // A state may be called like a corner, and its transition then stands among others.
    let is_state = || {
        let mut later = lines[1..].iter().flat_map(|line| lists::tokens(line));
        later.any(|word| word == first) && repeats_firsts(&lines[1..])
    };
    !is_transition
        && (first.is_empty()
            || heads_list()
            || cell::is_corner(first) && !is_state()
            || is_alone() && lines.len() > 1 && !repeats_firsts(lines) && !repeats_letter(lines))
}

/// Whether the first line's second word is that of another line too and starts none, or both have a sign
/// there, as transitions would.
fn repeats_letter(lines: &[&str]) -> bool {
    let second = lists::tokens(lines[0]).nth(1);
    let repeats_word = lines[1..].iter().any(|line| lists::tokens(line).nth(1) == second)
        && lines.iter().all(|line| lists::tokens(line).next() != second);
    let sign = |line: &str| {
        let mut cells = line.split([',', ';', '|', '\t', ' ']).filter(|text| !text.is_empty());
        cells
            .nth(1)?
            .parse::<char>()
            .ok()
            .filter(|c| !c.is_alphanumeric() && !cell::is_nothing(&c.to_string()))
    };
    repeats_word || sign(lines[0]).is_some() && lines[1..].iter().any(|line| sign(line).is_some())
}

/// Whether two lines start with the same word, as no two rows of a table do.
fn repeats_firsts(lines: &[&str]) -> bool {
    let mut seen = HashSet::default();
    !lines.iter().all(|line| seen.insert(lists::tokens(line).next()))
}

fn of_tree<'a>(
    text: &'a str,
    sections: &Sections<'a>,
    moves: Option<Value<'a>>,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Draft, Fault> {
    let mut entries = Vec::new();
    for section in &sections.all {
        entries.push(Entry::new(Value::word(section.heading), section.value(text)));
    }
    if let Some(moves) = moves {
        entries.push(Entry::new(Value::named(moves.at(), "transitions"), moves));
    }
    let root = Value::object(text.trim_start(), entries);
    let mut own = Notes::new();
    let fault = match tree::read(&root, options, &mut own) {
        Ok(found) => {
            notes.extend(own);
            return Ok(found.draft);
        }
        Err(fault) => fault,
    };
    with_short_alphabet(&root, sections, options, notes).ok_or(fault)
}

/// Reads an alphabet of one word as its characters, as in `01`, or as their number, if the transitions agree.
fn with_short_alphabet<'a>(
    root: &'a Value<'a>,
    sections: &Sections<'_>,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Option<Draft> {
    let section = sections.get(Role::Alphabet)?;
    let [word] = section.names()[..] else { return None };
    let options = options.clone().field(section.heading, Role::Ignored);
    let mut draft = tree::read(root, &options, notes).ok()?.draft;
    let alphabet = &draft.alphabet;
    let used: Vec<&str> = alphabet.labels.iter().map(|label| alphabet.name(label.input)).collect();
    if used.iter().all(|name| name.chars().count() == 1 && word.contains(name)) {
        notes.guess(format!("each character of {} was read as a letter", quoted(word)));
        for letter in word.chars() {
            draft.letter(&letter.to_string());
        }
        return Some(draft);
    }
    (section.count() == Some(used.len())).then_some(draft)
}

fn of_table(
    text: &str,
    moves: &[&str],
    sections: &Sections<'_>,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Draft, Fault> {
    let names = |role: Role| {
        let section = sections.get(role)?;
        Some(Names { whole: lists::span(text, &section.lines).trim(), parts: section.names() })
    };
    let marks = Marks { initial: names(Role::Initial), finals: names(Role::Final) };
    let grid = grid::parse(lists::span(text, moves))?;
    let header = grid.header.clone();
    let draft = layouts::read(grid, options, &marks, notes)?;
    if draft.alphabet.labels.is_empty() || may_be_no_header(&header, sections, &draft) {
        let cause =
            "these lines have no header that names the letters; write transitions with arrows";
        return Err(Fault::at(moves[0], cause).ambiguous());
    }
    for section in &sections.all {
        check_section(section, &draft, notes)?;
    }
    Ok(draft)
}

/// Whether the line that was read as a table's header is as likely a state's row, or a transition.
fn may_be_no_header(header: &Row<'_>, sections: &Sections<'_>, draft: &Draft) -> bool {
    let has_row = |name: &str| draft.states.find(name, draft.state_count).is_some();
    let corner = header.cell(0);
    let has_one_letter = draft.kind == Kind::Acceptor && draft.alphabet.labels.len() == 1;
    let ends_in_state = header.cells.len() == 3 && has_row(header.cell(2));
    if ends_in_state && (has_row(corner) || has_one_letter && !corner.is_empty()) {
        return true;
    }
    let listed = sections.get(Role::States).map_or(Vec::new(), Section::names);
    let has_only_states = header.filled().all(has_row);
    !cell::is_corner(corner) && listed.contains(&corner) && (!has_row(corner) || has_only_states)
}

/// What the headings list must be what the table has.
fn check_section(section: &Section<'_>, draft: &Draft, notes: &mut Notes) -> Result<(), Fault> {
    let listed: HashSet<&str> = section.names().into_iter().collect();
    let names: Vec<String> = match section.role {
        Some(Role::Initial | Role::Final) => return Ok(()),
        Some(Role::States) if section.count().is_some_and(|count| count >= draft.state_count) => {
            return Ok(());
        }
        Some(Role::States) => {
            (0..draft.state_count as u32).map(|state| draft.states.name(state).into()).collect()
        }
        Some(Role::Alphabet) => {
            draft.alphabet.labels.iter().map(|&label| draft.alphabet.text(label).into()).collect()
        }
        _ => {
            notes.passed_over(format!("{} was passed over", quoted(section.heading)));
            return Ok(());
        }
    };
    match names.iter().find(|name| !listed.contains(name.as_str())) {
        Some(name) => {
            let cause =
                format!("the table has {}, and {} does not", quoted(name), quoted(section.heading));
            Err(Spot::of(section.heading).fault(cause))
        }
        None => Ok(()),
    }
}
