//! Patterns as the `regex` crate reads them. Other dialects are first rewritten into that.

use std::convert::Infallible;

use regex_syntax::ast::{self, Ast, ClassSetItem};
use regex_syntax::hir::{self, Hir, HirKind};

use super::dialect::{self, Rewritten};
use super::expression::{Expression, Look, Parts};
use super::{Pattern, Settings, Spelled, Syntax, fault_at};
use crate::document::{CharSet, Fault, MAX_DEPTH, Notes, Setting};
use crate::message;

pub(super) fn parse(
    text: &str,
    settings: Settings<'_>,
    notes: &mut Notes,
) -> Result<Pattern, Fault> {
    let verbatim = Rewritten::verbatim(text);
    let is_plain = settings.syntax == Syntax::Standard
        && settings.epsilon.is_empty()
        && !text.contains(dialect::LOOK_GROUP);
    let (rewritten, (tree, translated)) = match is_plain.then(|| trees(text, &verbatim)) {
        Some(Ok(trees)) => (verbatim, trees),
        _ => {
            let rewritten = dialect::rewrite(text, settings, notes)?;
            let trees = trees(text, &rewritten)?;
            (rewritten, trees)
        }
    };
    let spelled = Spelled { epsilons: rewritten.epsilons.clone(), ..Spelled::default() };
    let Ok(Letters { mut spelled, has_possessive, .. }) =
        ast::visit(&tree, Letters { spelled, rewritten: &rewritten, has_possessive: false });
    if has_possessive {
        notes.guess("a + after a repetition repeats it again, as in Rust; where it is possessive, as in Java, the pattern may match fewer words");
    }
    if settings.syntax == Syntax::Standard && resembles_textbook(&rewritten.text) {
        notes.guess(message!(
            "in this syntax + repeats, and ε and ∅ are letters; for + as a choice, give ",
            Setting::Syntax.with_choice(Syntax::Textbook)
        ));
    }
    let mut flags = text
        .split("(?")
        .skip(1)
        .flat_map(|rest| rest.chars().take_while(char::is_ascii_alphabetic));
    spelled.ignores_case = flags.any(|flag| flag == 'i');
    let (mut parts, is_whole) = (Parts::default(), !settings.search);
    let expression = convert(&translated, Edges { start: is_whole, end: is_whole }, &mut parts);
    Ok(Pattern { expression, parts, spelled })
}

fn trees(source: &str, rewritten: &Rewritten) -> Result<(Ast, Hir), Fault> {
    let fault = |span: &ast::Span, cause: &dyn std::fmt::Display| {
        fault_at(source, rewritten.origin(span.start.offset), cause)
    };
    let tree = ast::parse::ParserBuilder::new()
        .nest_limit(MAX_DEPTH as u32)
        .build()
        .parse(&rewritten.text);
    let tree = tree.map_err(|error| match error.kind() {
        ast::ErrorKind::NestLimitExceeded(_) => fault(error.span(), error.kind()).limit(),
        cause => fault(error.span(), cause),
    })?;
    let translated = hir::translate::Translator::new().translate(&rewritten.text, &tree);
    Ok((tree, translated.map_err(|error| fault(error.span(), error.kind()))?))
}

fn resembles_textbook(text: &str) -> bool {
    let is_between =
        |after: &str| after.trim_start().starts_with(|c: char| c.is_alphanumeric() || c == '(');
    text.contains(['ε', 'ϵ', '∅', '∪'])
        || !text.contains(['|', '[', '\\', '{', '.'])
            && !text.contains("(?P")
            && text.split('+').skip(1).any(is_between)
}

/// Finds the letters that a pattern names.
struct Letters<'a> {
    spelled: Spelled,
    rewritten: &'a Rewritten,
    has_possessive: bool,
}

impl ast::Visitor for Letters<'_> {
    type Output = Self;
    type Err = Infallible;

    fn finish(self) -> Result<Self, Infallible> {
        Ok(self)
    }

    fn visit_pre(&mut self, tree: &Ast) -> Result<(), Infallible> {
        match tree {
            _ if self.rewritten.is_unspelled(tree.span().start.offset) => {
                self.spelled.is_open |= self.rewritten.has_classes
            }
            Ast::Literal(literal) => self.spelled.literals.push(literal.c),
            Ast::Dot(_) | Ast::ClassUnicode(_) | Ast::ClassPerl(_) => self.spelled.is_open = true,
            Ast::ClassBracketed(class) => self.spelled.is_open |= class.negated,
            Ast::Repetition(outer) => {
                self.has_possessive |= outer.op.kind == ast::RepetitionKind::OneOrMore
                    && matches!(*outer.ast, Ast::Repetition(_));
            }
            _ => {}
        }
        Ok(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), Infallible> {
        let spelled = &mut self.spelled;
        match item {
            _ if self.rewritten.is_unspelled(item.span().start.offset) => {
                spelled.is_open |= self.rewritten.has_classes
            }
            ClassSetItem::Literal(literal) => spelled.ranges.push((literal.c, literal.c)),
            ClassSetItem::Range(range) => spelled.ranges.push((range.start.c, range.end.c)),
            ClassSetItem::Ascii(_) | ClassSetItem::Unicode(_) | ClassSetItem::Perl(_) => {
                spelled.is_open = true
            }
            ClassSetItem::Bracketed(class) => spelled.is_open |= class.negated,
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

const INSIDE: Edges = Edges { start: false, end: false };

fn convert(tree: &Hir, edges: Edges, parts: &mut Parts) -> Expression {
    use hir::Look::{End, EndCRLF, EndLF, Start, StartCRLF, StartLF};
    match tree.kind() {
        HirKind::Empty => Expression::Sequence(Vec::new()),
        HirKind::Literal(literal) => Expression::Sequence(
            String::from_utf8_lossy(&literal.0).chars().map(|c| parts.letter(c)).collect(),
        ),
        HirKind::Class(hir::Class::Unicode(class)) => Expression::Class(
            parts.set(CharSet::of_ranges(class.iter().map(|x| (x.start(), x.end())))),
        ),
        HirKind::Class(hir::Class::Bytes(class)) => Expression::Class(
            parts.set(CharSet::of_ranges(class.iter().map(|x| (x.start().into(), x.end().into())))),
        ),
        HirKind::Look(Start | StartLF | StartCRLF) if edges.start => {
            Expression::Sequence(Vec::new())
        }
        HirKind::Look(End | EndLF | EndCRLF) if edges.end => Expression::Sequence(Vec::new()),
        HirKind::Look(Start) => parts.test(Look::Start, true),
        HirKind::Look(End) => parts.test(Look::End, true),
        HirKind::Look(look) => {
            let definition = regex_syntax::parse(&dialect::as_look_around(*look));
            convert(&definition.expect("the definitions are well formed"), INSIDE, parts)
        }
        HirKind::Repetition(repetition) => {
            let edges = if repetition.max == Some(1) { edges } else { INSIDE };
            let body = Box::new(convert(&repetition.sub, edges, parts));
            Expression::Repeat { body, least: repetition.min, most: repetition.max }
        }
        HirKind::Capture(capture) => match capture.name.as_deref().and_then(dialect::look_of_group)
        {
            None => convert(&capture.sub, edges, parts),
            Some(dialect::LookAround { is_behind, holds }) => {
                let body = convert(&capture.sub, INSIDE, parts);
                parts.test(if is_behind { Look::Behind(body) } else { Look::Ahead(body) }, holds)
            }
        },
        HirKind::Concat(all) => {
            let reads = |part: &Hir| !matches!(part.kind(), HirKind::Look(_));
            let (first, last) = (all.iter().position(reads), all.iter().rposition(reads));
            let own = |i| Edges {
                start: edges.start && first.is_none_or(|first| i <= first),
                end: edges.end && last.is_none_or(|last| i >= last),
            };
            Expression::Sequence(
                all.iter().enumerate().map(|(i, part)| convert(part, own(i), parts)).collect(),
            )
        }
        HirKind::Alternation(all) => {
            Expression::Choice(all.iter().map(|part| convert(part, edges, parts)).collect())
        }
    }
}
