//! What all dialects share: choices of sequences of terms, groups and repetitions.

use regex_syntax::hir::{Capture, Hir, Repetition};

use super::assertions::Around;
use super::pairing;
use super::parser::{Branch, Flags, Parser};
use super::term::{Repeatable, Term};
use crate::document::{Fault, MAX_DEPTH, Notes};
use crate::pattern::Spelled;

pub(super) trait Dialect<'a> {
    fn parser(&mut self) -> &mut Parser<'a>;

    /// Reads one token, which is neither `|` nor `)`, into the sequence at hand.
    fn token(&mut self, terms: &mut Vec<Term>) -> Result<(), Fault>;
}

#[derive(Clone, Copy)]
pub(super) struct Count {
    pub(super) least: u32,
    pub(super) most: Option<u32>,
}

impl Count {
    pub(super) fn of_sign(sign: char) -> Self {
        Self { least: u32::from(sign == '+'), most: (sign == '?').then_some(1) }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Group {
    Plain,
    Capturing,
    Look(Around),
}

pub(super) struct Parsed {
    pub(super) tree: Hir,
    pub(super) spelled: Spelled,
    pub(super) notes: Notes,
}

/// Reads all of the text.
pub(super) fn whole<'a>(dialect: &mut impl Dialect<'a>) -> Result<Parsed, Fault> {
    let tree = choice(dialect)?.tree;
    let parser = dialect.parser();
    if !parser.rest.is_empty() {
        return Err(parser.fault("unopened group: this ) closes nothing"));
    }
    pairing::check_strays(parser)?;
    let spelled = std::mem::take(&mut parser.spelled);
    let notes = std::mem::take(&mut parser.notes);
    Ok(Parsed { tree, spelled, notes })
}

fn choice<'a>(dialect: &mut impl Dialect<'a>) -> Result<Term, Fault> {
    let choice = dialect.parser().offset();
    let mut alternatives = Vec::new();
    let mut depth = 0;
    loop {
        dialect.parser().branches.push(Branch { choice, index: alternatives.len() });
        let terms = sequence(dialect)?;
        let parser = dialect.parser();
        parser.branches.pop();
        depth = terms.iter().map(|term| term.depth).fold(depth, usize::max);
        alternatives.push(Hir::concat(pairing::paired(terms, parser)));
        if !parser.eat("|") {
            return Ok(Term { depth, ..Term::atom(Hir::alternation(alternatives)) });
        }
    }
}

fn sequence<'a>(dialect: &mut impl Dialect<'a>) -> Result<Vec<Term>, Fault> {
    let mut terms = Vec::new();
    loop {
        let parser = dialect.parser();
        parser.token = parser.offset();
        let labels = parser.settings.epsilon;
        if let Some(label) = labels.iter().find(|label| !label.is_empty() && parser.eat(label)) {
            parser.spelled.epsilons.push(label.clone());
            terms.push(Term::atom(Hir::empty()));
        } else if matches!(parser.peek(), None | Some('|' | ')')) {
            return Ok(terms);
        } else {
            dialect.token(&mut terms)?;
        }
    }
}

/// The inside of a group and its `)`, under flags that end with it.
pub(super) fn group<'a>(
    dialect: &mut impl Dialect<'a>,
    sort: Group,
    flags: Flags,
) -> Result<Term, Fault> {
    let parser = dialect.parser();
    let opening = parser.token;
    check_depth(parser, parser.branches.len())?;
    let outer_flags = std::mem::replace(&mut parser.flags, flags);
    let inside = choice(dialect)?;
    let parser = dialect.parser();
    parser.flags = outer_flags;
    parser.token = opening;
    if !parser.eat(")") {
        return Err(parser.fault("unclosed group"));
    }
    let tree = match sort {
        Group::Plain => inside.tree,
        Group::Capturing => Hir::capture(Capture { index: 0, name: None, sub: inside.tree.into() }),
        Group::Look(around) => around.of(inside.tree),
    };
    check_depth(parser, inside.depth + 1)?;
    Ok(Term { depth: inside.depth + 1, ..Term::atom(tree) })
}

/// Repeats the last term.
pub(super) fn repeat(
    parser: &mut Parser<'_>,
    terms: &mut Vec<Term>,
    count: Count,
) -> Result<(), Fault> {
    let body = match terms.pop() {
        Some(body) if body.repeatable == Repeatable::Yes => body,
        Some(body) if body.repeatable == Repeatable::NotAgain => {
            return Err(parser.fault("a repetition is repeated"));
        }
        _ => return Err(parser.fault("there is nothing to repeat")),
    };
    if count.most.is_some_and(|most| most < count.least) {
        return Err(parser.fault("the counts of this repetition run backwards"));
    }
    if let Some(halves) = &body.halves {
        parser.strays.add_alone(halves);
    }
    let depth = body.depth + 1;
    check_depth(parser, depth)?;
    let repetition =
        Repetition { min: count.least, max: count.most, greedy: true, sub: body.tree.into() };
    terms.push(Term {
        tree: Hir::repetition(repetition),
        repeatable: Repeatable::NotAgain,
        halves: None,
        depth,
    });
    Ok(())
}

pub(super) fn check_depth(parser: &Parser<'_>, depth: usize) -> Result<(), Fault> {
    if depth > MAX_DEPTH {
        let cause = format!("brackets and repetitions nest past the limit of {MAX_DEPTH}");
        return Err(parser.fault(cause).limit());
    }
    Ok(())
}
