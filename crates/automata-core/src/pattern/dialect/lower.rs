//! From a dialect's tree to an expression over numbered sets and conditions.

use regex_syntax::hir::{self, Hir, HirKind};

use super::assertions::{self, Around};
use crate::document::CharSet;
use crate::pattern::expression::{Expression, Look, Parts};
use crate::pattern::{Pattern, Spelled};

/// Whether a part of a pattern is sure to begin where the word does, and to end where it does.
/// An anchor there always holds, and is left out.
#[derive(Clone, Copy)]
struct Edges {
    start: bool,
    end: bool,
}

const INSIDE: Edges = Edges { start: false, end: false };

pub(super) fn pattern(tree: &Hir, spelled: Spelled, search: bool) -> Pattern {
    let mut parts = Parts::default();
    let expression = lower(tree, Edges { start: !search, end: !search }, &mut parts);
    Pattern { expression, parts, spelled }
}

fn lower(tree: &Hir, edges: Edges, parts: &mut Parts) -> Expression {
    use hir::Look::{End, EndCRLF, EndLF, Start, StartCRLF, StartLF};
    match tree.kind() {
        HirKind::Empty => Expression::EMPTY,
        HirKind::Literal(literal) => {
            let text = String::from_utf8_lossy(&literal.0);
            Expression::Sequence(text.chars().map(|c| parts.letter(c)).collect())
        }
        HirKind::Class(class) => Expression::Class(parts.set(characters(class))),
        HirKind::Look(Start | StartLF | StartCRLF) if edges.start => Expression::EMPTY,
        HirKind::Look(End | EndLF | EndCRLF) if edges.end => Expression::EMPTY,
        HirKind::Look(Start) => parts.test(Look::Start, true),
        HirKind::Look(End) => parts.test(Look::End, true),
        HirKind::Look(look) => lower(&assertions::definition(*look), INSIDE, parts),
        HirKind::Repetition(repetition) => {
            let edges = if repetition.max == Some(1) { edges } else { INSIDE };
            let body = Box::new(lower(&repetition.sub, edges, parts));
            Expression::Repeat { body, least: repetition.min, most: repetition.max }
        }
        HirKind::Capture(group) => {
            let Some(around) = Around::of_group(group) else {
                return lower(&group.sub, edges, parts);
            };
            let body = lower(&group.sub, INSIDE, parts);
            let look = if around.is_behind() { Look::Behind(body) } else { Look::Ahead(body) };
            parts.test(look, around.holds())
        }
        HirKind::Concat(all) => sequence(all, edges, parts),
        HirKind::Alternation(all) => {
            Expression::Choice(all.iter().map(|part| lower(part, edges, parts)).collect())
        }
    }
}

fn sequence(all: &[Hir], edges: Edges, parts: &mut Parts) -> Expression {
    let reads = |part: &Hir| !matches!(part.kind(), HirKind::Look(_));
    let first = all.iter().position(reads).unwrap_or(all.len());
    let last = all.iter().rposition(reads).unwrap_or(0);
    let mut lowered = Vec::with_capacity(all.len());
    for (index, part) in all.iter().enumerate() {
        let own = Edges { start: edges.start && index <= first, end: edges.end && index >= last };
        lowered.push(lower(part, own, parts));
    }
    Expression::Sequence(lowered)
}

pub(super) fn characters(class: &hir::Class) -> CharSet {
    match class {
        hir::Class::Unicode(class) => {
            CharSet::of_ranges(class.iter().map(|x| (x.start(), x.end())))
        }
        hir::Class::Bytes(class) => {
            CharSet::of_ranges(class.iter().map(|x| (x.start().into(), x.end().into())))
        }
    }
}
