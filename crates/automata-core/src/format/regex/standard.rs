//! Patterns as the `regex` crate reads them.

use std::collections::BTreeSet;
use std::convert::Infallible;

use regex_syntax::ast::{self, Ast, ClassSetItem};
use regex_syntax::hir::{self, Hir, HirKind, Look};

use super::expression::Expression;
use super::{Pattern, fault_at};
use crate::format::MAX_DEPTH;
use crate::format::error::Fault;

pub(super) fn parse(text: &str, notes: &mut Vec<String>) -> Result<Pattern, Fault> {
    let tree = ast::parse::ParserBuilder::new().nest_limit(MAX_DEPTH as u32).build().parse(text);
    let tree = tree.map_err(|error| fault_at(text, error.span().start.offset, error.kind()))?;
    let translated = hir::translate::TranslatorBuilder::new()
        .dot_matches_new_line(true)
        .build()
        .translate(text, &tree);
    let translated =
        translated.map_err(|error| fault_at(text, error.span().start.offset, error.kind()))?;
    let Ok(Letters { literals, mut ranges, is_open }) = ast::visit(&tree, Letters::default());
    // Overlapping ranges would otherwise be listed over and over.
    ranges.sort_unstable();
    let (mut in_ranges, mut listed) = (BTreeSet::new(), char::MIN);
    for (first, last) in ranges {
        in_ranges.extend(first.max(listed)..=last);
        listed = listed.max(last);
    }
    if resembles_textbook(text) {
        notes.push("in this syntax + repeats, and ε and ∅ are letters; for + as a choice, give --syntax textbook".to_owned());
    }
    let ignores_case = text
        .split("(?")
        .skip(1)
        .any(|rest| rest.chars().take_while(char::is_ascii_alphabetic).any(|flag| flag == 'i'));
    let expression = convert(&translated, Edges { start: true, end: true })?;
    Ok(Pattern { expression, literals, in_ranges, is_open, ignores_case })
}

fn resembles_textbook(text: &str) -> bool {
    let is_between =
        |after: &str| after.trim_start().starts_with(|c: char| c.is_alphanumeric() || c == '(');
    text.contains(['ε', 'ϵ', '∅', '∪'])
        || !text.contains(['|', '[', '\\', '{', '.']) && text.split('+').skip(1).any(is_between)
}

/// The letters that a pattern names.
#[derive(Default)]
struct Letters {
    literals: BTreeSet<char>,
    ranges: Vec<(char, char)>,
    is_open: bool,
}

impl ast::Visitor for Letters {
    type Output = Self;
    type Err = Infallible;

    fn finish(self) -> Result<Self, Infallible> {
        Ok(self)
    }

    fn visit_pre(&mut self, tree: &Ast) -> Result<(), Infallible> {
        match tree {
            Ast::Literal(literal) => _ = self.literals.insert(literal.c),
            Ast::Dot(_) | Ast::ClassUnicode(_) | Ast::ClassPerl(_) => self.is_open = true,
            Ast::ClassBracketed(class) => self.is_open |= class.negated,
            _ => {}
        }
        Ok(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), Infallible> {
        match item {
            ClassSetItem::Literal(literal) => self.ranges.push((literal.c, literal.c)),
            ClassSetItem::Range(range) => self.ranges.push((range.start.c, range.end.c)),
            ClassSetItem::Ascii(_) | ClassSetItem::Unicode(_) | ClassSetItem::Perl(_) => {
                self.is_open = true
            }
            ClassSetItem::Bracketed(class) => self.is_open |= class.negated,
            _ => {}
        }
        Ok(())
    }
}

/// Whether a part of a pattern is sure to begin where the word does, and to end where it does.
#[derive(Clone, Copy)]
struct Edges {
    start: bool,
    end: bool,
}

fn convert(tree: &Hir, edges: Edges) -> Result<Expression, Fault> {
    Ok(match tree.kind() {
        HirKind::Empty => Expression::Sequence(Vec::new()),
        HirKind::Literal(literal) => Expression::Sequence(
            String::from_utf8_lossy(&literal.0).chars().map(Expression::letter).collect(),
        ),
        HirKind::Class(hir::Class::Unicode(class)) => {
            Expression::Class(class.iter().map(|range| range.start()..=range.end()).collect())
        }
        HirKind::Class(hir::Class::Bytes(class)) => Expression::Class(
            class.iter().map(|range| range.start().into()..=range.end().into()).collect(),
        ),
        HirKind::Look(Look::Start | Look::StartLF | Look::StartCRLF) if edges.start => {
            Expression::Sequence(Vec::new())
        }
        HirKind::Look(Look::End | Look::EndLF | Look::EndCRLF) if edges.end => {
            Expression::Sequence(Vec::new())
        }
        HirKind::Look(_) => {
            return Err(Fault::whole(
                "look-around such as \\b is not supported, and ^ and $ only at the ends of the pattern",
            ));
        }
        HirKind::Repetition(repetition) => {
            let edges =
                if repetition.max == Some(1) { edges } else { Edges { start: false, end: false } };
            Expression::Repeat {
                body: Box::new(convert(&repetition.sub, edges)?),
                least: repetition.min,
                most: repetition.max,
            }
        }
        HirKind::Capture(capture) => convert(&capture.sub, edges)?,
        HirKind::Concat(parts) => {
            let reads = |part: &Hir| !matches!(part.kind(), HirKind::Look(_));
            let (first, last) = (parts.iter().position(reads), parts.iter().rposition(reads));
            let own = |i| Edges {
                start: edges.start && first.is_none_or(|first| i <= first),
                end: edges.end && last.is_none_or(|last| i >= last),
            };
            Expression::Sequence(
                parts
                    .iter()
                    .enumerate()
                    .map(|(i, part)| convert(part, own(i)))
                    .collect::<Result<_, _>>()?,
            )
        }
        HirKind::Alternation(parts) => Expression::Choice(
            parts.iter().map(|part| convert(part, edges)).collect::<Result<_, _>>()?,
        ),
    })
}
