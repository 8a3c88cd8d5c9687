//! Reading Walnut's automata and word automata.

use std::collections::HashSet;

use super::tracks::{self, Track, integer};
use crate::Kind;
use crate::codec::ReadOptions;
use crate::codec::att::StateNumbers;
use crate::document::{Draft, Expansion, Fault, Notes, Spot, quoted};

/// A header alone may declare this many letters. More need a transition for every 16 of them.
const FREE_LETTERS: usize = 1 << 16;

/// Past this many tracks, the names of the letters would dwarf the file.
const MAX_TRACKS: usize = 64;

/// The lines of a file, before wildcards are expanded.
#[derive(Default)]
struct Blocks<'a> {
    /// (state, output).
    states: Vec<(u64, i64)>,
    /// (source, target, line), with one entry of `digits` for each track; `None` is `*`.
    rules: Vec<(u64, u64, &'a str)>,
    digits: Vec<Option<i64>>,
}

/// The lines that hold more than a comment.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines()
        .map(|line| line.split('#').next().unwrap_or(line).trim())
        .filter(|line| !line.is_empty())
}

/// Whether a text is Walnut's although its header is bare, as `2` and `fib` are.
pub(crate) fn resembles(text: &str) -> bool {
    const LINES: usize = 100;
    let lines: Vec<&str> = lines(text).take(LINES).collect();
    let is_block =
        |line: &&str| line.split_whitespace().map(|word| word.parse::<i64>().is_ok()).eq([true; 2]);
    let is_rule = |line: &str| {
        line.contains("->") && line.chars().all(|c| c.is_ascii_digit() || "*->/ \t".contains(c))
    };
    match lines[..] {
        ["true" | "false"] => true,
        [header, ref rest @ ..] if rest.first().is_some_and(is_block) => {
            match rest.iter().find(|line| !is_block(line)) {
                Some(line) => is_rule(line),
                None => tracks::is_shipped_by_name(header),
            }
        }
        _ => false,
    }
}

pub(crate) fn read(
    text: &str,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Vec<Draft>, Fault> {
    let mut lines = lines(text);
    let header = lines
        .next()
        .ok_or_else(|| Fault::whole("the file is empty: expected a header such as msd_2"))?;
    if header == "true" || header == "false" {
        if let Some(line) = lines.next() {
            return Err(Fault::at(line, format!("expected nothing after `{header}`")));
        }
        return Ok(vec![constant(header == "true")]);
    }
    let (mut tracks, spelling) = tracks::parse(header)?;
    if tracks.len() > MAX_TRACKS {
        return Err(Fault::at(
            header,
            format!("{} tracks are past the limit of {MAX_TRACKS}", tracks.len()),
        )
        .limit());
    }
    let blocks = parse_blocks(lines, &mut tracks)?;
    check_size(&blocks, &tracks, header)?;
    note_unknown_bases(&blocks, &tracks, notes);

    let is_boolean = blocks.states.iter().all(|state| matches!(state.1, 0 | 1));
    let accepts = is_boolean && options.kind != Some(Kind::Moore);
    let mut draft = Draft::new(if accepts { Kind::Acceptor } else { Kind::Moore });
    draft.conventions.tracks = Some(spelling);
    let mut numbers = StateNumbers::new(text.len());
    draft.initial.extend(blocks.states.first().map(|state| numbers.id(state.0)));
    for &(state, output) in &blocks.states {
        match (draft.kind, output) {
            (Kind::Acceptor, 0) => draft.state_outputs.push((numbers.id(state), crate::raw::NONE)),
            (Kind::Acceptor, _) => draft.set_output(numbers.id(state), ""),
            _ => draft.set_output(numbers.id(state), &output.to_string()),
        }
    }
    add_transitions(&blocks, &tracks, &mut numbers, &mut draft);
    numbers.settle(&mut draft);
    let names = draft.states.clone();
    let count = draft.state_count;
    draft.set_file_order(
        blocks.states.iter().filter_map(|state| names.find(&state.0.to_string(), count)),
    );
    Ok(vec![draft])
}

fn state_number(token: &str) -> Result<u64, Fault> {
    token
        .parse()
        .map_err(|_| Fault::at(token, format!("expected a state number, found {}", quoted(token))))
}

fn parse_blocks<'a>(
    lines: impl Iterator<Item = &'a str>,
    tracks: &mut [Track],
) -> Result<Blocks<'a>, Fault> {
    let mut blocks = Blocks::default();
    let mut declared = HashSet::new();
    let mut lines = lines.peekable();
    while let Some(line) = lines.next() {
        if line.contains('/') || lines.peek().is_some_and(|next| next.contains('/')) {
            let cause = "this is a Walnut transducer; only automata and word automata can be read";
            return Err(Fault::at(line, cause).unsupported());
        }
        if let Some((digits, targets)) = line.split_once("->") {
            blocks.add_rules(line, [digits, targets], tracks)?;
            continue;
        }
        let [state, output] = line.split_whitespace().collect::<Vec<_>>()[..] else {
            let cause =
                format!("expected `state output` or `digits -> state`, found {}", quoted(line));
            return Err(Fault::at(line, cause));
        };
        let number = state_number(state)?;
        if !declared.insert(number) {
            return Err(Fault::at(line, format!("state {state} has a block already")));
        }
        blocks.states.push((number, integer(output, "a whole number as output")?));
    }
    if let Some(&(_, target, line)) = blocks.rules.iter().find(|rule| !declared.contains(&rule.1)) {
        return Err(Fault::at(
            line,
            format!("state {target} has no block; is the file cut short?"),
        ));
    }
    Ok(blocks)
}

impl<'a> Blocks<'a> {
    /// Adds a line's transitions to the last block.
    fn add_rules(
        &mut self,
        line: &'a str,
        [digits, targets]: [&str; 2],
        tracks: &mut [Track],
    ) -> Result<(), Fault> {
        let Some(&(source, _)) = self.states.last() else {
            return Err(Fault::at(line, "this transition comes before any state"));
        };
        let tokens: Vec<&str> = digits.split_whitespace().collect();
        if tokens.len() != tracks.len() || targets.is_empty() {
            let count = tracks.len();
            let cause =
                format!("expected {count} digits, `->` and a state, found {}", quoted(line));
            return Err(Fault::at(line, cause));
        }
        let mut digits = Vec::with_capacity(tokens.len());
        for (token, track) in tokens.into_iter().zip(tracks) {
            let digit = if token == "*" { None } else { Some(integer(token, "a digit or *")?) };
            if digit.is_some_and(|digit| !track.admit(digit)) {
                return Err(Fault::at(line, format!("{token} is not a digit of its track")));
            }
            digits.push(digit);
        }
        for target in targets.split_whitespace() {
            self.rules.push((source, state_number(target)?, line));
            self.digits.extend(&digits);
        }
        Ok(())
    }
}

/// Refuses, before anything is allocated for them, too many letters or expanded transitions.
fn check_size(blocks: &Blocks<'_>, tracks: &[Track], header: &str) -> Result<(), Fault> {
    let mut expansion = Expansion::default();
    let mut transitions = 0usize;
    for (rule, digits) in blocks.rules.iter().zip(blocks.digits.chunks(tracks.len())) {
        let wild = tracks.iter().zip(digits).filter(|(_, digit)| digit.is_none());
        let count = wild.fold(1usize, |count, (track, _)| count.saturating_mul(track.len()));
        if count == 0 {
            return Err(Fault::at(
                rule.2,
                "`*` stands for no digit: the base is unknown, and none is ever written",
            ));
        }
        expansion.add(count, Spot::of(rule.2))?;
        transitions += count;
    }
    // An empty track counts as one digit, so that it cannot hide the size of the others.
    let letters =
        tracks.iter().fold(1usize, |count, track| count.saturating_mul(track.len().max(1)));
    let limit = FREE_LETTERS.max(16 * transitions).min(16 * FREE_LETTERS + blocks.rules.len());
    if letters > limit {
        return Err(Fault::at(
            header,
            format!(
                "the header declares more letters than the limit of {limit} for a file of this \
                 size"
            ),
        )
        .limit());
    }
    Ok(())
}

/// Letters are numbered in a mixed radix, with the first track as the highest digit.
fn add_transitions(
    blocks: &Blocks<'_>,
    tracks: &[Track],
    numbers: &mut StateNumbers,
    draft: &mut Draft,
) {
    let tracks: Vec<Vec<i64>> = tracks.iter().map(Track::digits).collect();
    let names = tracks.iter().fold(vec![String::new()], |names, digits| {
        names
            .iter()
            .flat_map(|name| digits.iter().map(move |digit| format!("{name} {digit}")))
            .collect()
    });
    for name in names.iter() {
        draft.letter(&name[1..]);
    }
    let mut letters = Vec::new();
    let mut longer = Vec::new();
    for (&(source, target, line), digits) in
        blocks.rules.iter().zip(blocks.digits.chunks(tracks.len()))
    {
        letters.clear();
        letters.push(0);
        for (track, digit) in tracks.iter().zip(digits) {
            let position = digit.map(|digit| track.partition_point(|&other| other < digit));
            let positions = position.map_or(0..track.len(), |position| position..position + 1);
            longer.extend(letters.drain(..).flat_map(|letter| {
                positions.clone().map(move |position| letter * track.len() + position)
            }));
            std::mem::swap(&mut letters, &mut longer);
        }
        let source = numbers.id(source);
        let target = numbers.id(target);
        for &letter in letters.iter() {
            draft.add_arc((source, letter as u32, target), 0, Spot::of(line));
        }
    }
}

/// The automaton of a file that is just `true` or `false`.
fn constant(is_true: bool) -> Draft {
    let mut draft = Draft::new(Kind::Acceptor);
    draft.state_count = 1;
    draft.initial = vec![0];
    if is_true {
        draft.set_output(0, "");
    }
    draft
}

fn note_unknown_bases(blocks: &Blocks<'_>, tracks: &[Track], notes: &mut Notes) {
    for (index, track) in tracks.iter().enumerate() {
        let has_wildcard =
            || blocks.digits.iter().skip(index).step_by(tracks.len()).any(Option::is_none);
        if let Track::Seen { system, digits } = track {
            let digits: Vec<String> = digits.iter().take(20).map(i64::to_string).collect();
            let effect = if has_wildcard() { ", and `*` covers only them" } else { "" };
            notes.guess(format!(
                "the base {} is not one that Walnut ships, so its digits were taken to be those \
                 in the file, {{{}}}{effect}; a header such as {{0,1,2}} lists others",
                quoted(system),
                digits.join(",")
            ));
        }
    }
}
