//! Look-around in a tree, and the anchors and boundaries that are defined by it.

use regex_syntax::hir::{Capture, Hir, Look, Repetition};

use super::members::{ASCII_SHORTHANDS, all_but, class_tree, defined};
use super::parser::Parser;
use crate::document::CharSet;

/// The tree has no node for look-around. It is a group with one of these numbers, and any other group has 0.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Around {
    Ahead = 1,
    NotAhead,
    Behind,
    NotBehind,
}

use Around::{Ahead, Behind, NotAhead, NotBehind};

const OPENINGS: [(&str, Around); 4] =
    [("?=", Ahead), ("?!", NotAhead), ("?<=", Behind), ("?<!", NotBehind)];

impl Around {
    /// After `(`.
    pub(super) fn read(parser: &mut Parser<'_>) -> Option<Self> {
        OPENINGS.into_iter().find(|(opening, _)| parser.eat(opening)).map(|(_, around)| around)
    }

    pub(super) fn of_group(group: &Capture) -> Option<Self> {
        [Ahead, NotAhead, Behind, NotBehind]
            .into_iter()
            .find(|&around| around as u32 == group.index)
    }

    pub(super) fn is_behind(self) -> bool {
        matches!(self, Behind | NotBehind)
    }

    pub(super) fn holds(self) -> bool {
        matches!(self, Ahead | Behind)
    }

    pub(super) fn of(self, body: Hir) -> Hir {
        Hir::capture(Capture { index: self as u32, name: None, sub: body.into() })
    }

    pub(super) fn of_set(self, set: &CharSet) -> Hir {
        self.of(class_tree(set))
    }
}

fn between(behind: Around, ahead: Around, word: &CharSet) -> Hir {
    Hir::concat(vec![behind.of_set(word), ahead.of_set(word)])
}

pub(super) fn boundary(word: &CharSet) -> Hir {
    Hir::alternation(vec![between(Behind, NotAhead, word), between(NotBehind, Ahead, word)])
}

pub(super) fn no_boundary(word: &CharSet) -> Hir {
    Hir::alternation(vec![between(Behind, Ahead, word), between(NotBehind, NotAhead, word)])
}

/// At the end, or before a line feed that ends the word.
pub(super) fn before_last_line_feed() -> Hir {
    let line_feed =
        Repetition { min: 0, max: Some(1), greedy: true, sub: Hir::literal(*b"\n").into() };
    Ahead.of(Hir::concat(vec![Hir::repetition(line_feed), Hir::look(Look::End)]))
}

pub(super) fn not_in_empty_word() -> Hir {
    NotAhead.of(Hir::concat(vec![Hir::look(Look::Start), Hir::look(Look::End)]))
}

/// What one of Rust's assertions means, in terms of look-around and the word's two ends.
pub(super) fn definition(look: Look) -> Hir {
    let word = || {
        let is_ascii = regex_syntax::hir::LookSet::singleton(look).contains_word_ascii();
        if is_ascii { ASCII_SHORTHANDS.word().clone() } else { defined(r"\w") }
    };
    let outside_crlf = |line_edge: Around| {
        let inside = Hir::concat(vec![Behind.of(Hir::literal(*b"\r")), Hir::literal(*b"\n")]);
        Hir::concat(vec![line_edge.of_set(&all_but("\r\n")), NotAhead.of(inside)])
    };
    match look {
        Look::Start | Look::End => Hir::look(look),
        Look::StartLF => NotBehind.of_set(&all_but("\n")),
        Look::EndLF => NotAhead.of_set(&all_but("\n")),
        Look::StartCRLF => outside_crlf(NotBehind),
        Look::EndCRLF => outside_crlf(NotAhead),
        Look::WordAscii | Look::WordUnicode => boundary(&word()),
        Look::WordAsciiNegate | Look::WordUnicodeNegate => no_boundary(&word()),
        Look::WordStartAscii | Look::WordStartUnicode => between(NotBehind, Ahead, &word()),
        Look::WordEndAscii | Look::WordEndUnicode => between(Behind, NotAhead, &word()),
        Look::WordStartHalfAscii | Look::WordStartHalfUnicode => NotBehind.of_set(&word()),
        Look::WordEndHalfAscii | Look::WordEndHalfUnicode => NotAhead.of_set(&word()),
    }
}
