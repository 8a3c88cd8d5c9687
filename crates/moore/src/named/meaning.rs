//! What a machine means, alone or beside another. Every operation matches on the answer.

use std::borrow::Cow;

use automata_core::Kind;

use super::{NamedAutomaton, deterministic};
use crate::compare::product::require_acceptor;
use crate::context::Context;
use crate::format::parts::{Seam, align_if_needed};
use crate::format::{Document, Machine, Semiring};
use crate::transducer::flags;
use crate::{Error, ErrorKind};

/// What a [`NamedAutomaton`] assigns to each word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Meaning {
    /// Acceptance or rejection.
    Language,
    /// 0 or 1, in a partial Walnut file. That is a language too, but as a sequence it has no value
    /// where a transition is missing.
    Sequence,
    /// The first rule that matches it, if any does.
    Lexer,
    /// The outputs of a Moore or a Mealy machine.
    Machine,
    /// A weight. In the log semiring, a word with several paths has one even if they have none.
    Weighted(Semiring),
    /// Output words, each with a weight.
    Transducer(Semiring),
}

impl Meaning {
    pub(super) fn of(document: &Document) -> Self {
        let semiring = document.semiring().unwrap_or(Semiring::Tropical);
        let automaton = deterministic::of(document);
        let has_gaps = automaton.is_some_and(|automaton| !automaton.structure().is_complete());
        match document.machine().kind() {
            Kind::Acceptor if document.letters().has_pairs() => Self::Transducer(semiring),
            Kind::Acceptor if document.is_transducer() => Self::Weighted(semiring),
            Kind::Acceptor if semiring == Semiring::Log && automaton.is_none() => {
                Self::Weighted(semiring)
            }
            Kind::Acceptor if document.conventions().may_be_sequence && has_gaps => Self::Sequence,
            Kind::Acceptor => Self::Language,
            Kind::Moore if document.has_sets() => Self::Lexer,
            _ => Self::Machine,
        }
    }
}

/// A machine whose flag diacritics have been obeyed, so that its meaning is all there is to it.
pub(super) struct Operand<'a> {
    pub(super) document: Cow<'a, Document>,
    pub(super) meaning: Meaning,
}

impl<'a> Operand<'a> {
    pub(super) fn of(context: &Context<'_>, input: &'a NamedAutomaton) -> Result<Self, Error> {
        let document = flags::obeyed(Cow::Borrowed(input.document()), &context.budget)?;
        let meaning = match &document {
            Cow::Borrowed(_) => input.meaning(),
            Cow::Owned(document) => Meaning::of(document),
        };
        Ok(Self { document, meaning })
    }

    /// Fails unless it is a set of words, which is all that inclusion and Boolean operations are about.
    pub(super) fn language(self) -> Result<Self, Error> {
        require_acceptor(self.document.machine().kind())?;
        self.unweighted()
    }

    /// Fails if it has weights or label pairs.
    pub(super) fn unweighted(self) -> Result<Self, Error> {
        let cause = match self.meaning {
            Meaning::Language | Meaning::Sequence | Meaning::Lexer | Meaning::Machine => {
                return Ok(self);
            }
            _ if self.document.is_transducer() => {
                "this needs an acceptor with no weights and no label pairs"
            }
            _ => PATHS_COUNT,
        };
        Err(Error::new(ErrorKind::Unsupported, cause))
    }
}

pub(super) const PATHS_COUNT: &str = "this needs an acceptor with no weights, and in the log semiring a \
                                      word with several paths has one";

/// A document for an acceptor's set of words. Fails if the acceptor is more than that.
pub(crate) fn language_of<'a>(
    context: &Context<'_>,
    input: &'a NamedAutomaton,
) -> Result<Cow<'a, Document>, Error> {
    Ok(Operand::of(context, input)?.language()?.document)
}

/// Two machines over one alphabet, and the meaning in which they are compared.
pub(super) struct OperandPair<'a> {
    documents: [Cow<'a, Document>; 2],
    pub(super) meaning: Meaning,
}

impl<'a> OperandPair<'a> {
    /// Lines up two operands that an operation has admitted.
    pub(super) fn new(operands: [Operand<'a>; 2]) -> Result<Self, Error> {
        let has = |meaning| operands.iter().any(|operand| operand.meaning == meaning);
        let has_lexer = has(Meaning::Lexer);
        let has_sequence = has(Meaning::Sequence)
            && operands.iter().all(|operand| operand.document.conventions().tracks.is_some());
        // Lining up can turn label pairs into names, and the letter 0 into the empty word.
        let documents = align_if_needed(operands.map(|operand| operand.document))?;
        let [left, right] = &documents;
        let semiring = left.semiring().or(right.semiring()).unwrap_or(Semiring::Tropical);
        let has_log = documents.iter().any(|side| side.semiring() == Some(Semiring::Log));
        let is_weighted = |side: &Cow<'_, Document>| {
            let may_differ_in_log = deterministic::of(side).is_none()
                || side.semiring() == Some(Semiring::Tropical)
                || side.conventions().lost_twins;
            side.is_transducer() || has_log && may_differ_in_log
        };
        let meaning = match left.machine().kind() {
            Kind::Acceptor if left.letters().has_pairs() => Meaning::Transducer(semiring),
            Kind::Acceptor if documents.iter().any(is_weighted) => Meaning::Weighted(semiring),
            Kind::Acceptor if has_sequence => Meaning::Sequence,
            Kind::Acceptor => Meaning::Language,
            _ if has_lexer => Meaning::Lexer,
            _ => Meaning::Machine,
        };
        Ok(Self { documents, meaning })
    }

    pub(super) fn documents(&self) -> [&Document; 2] {
        self.documents.each_ref().map(|document| &**document)
    }
}

/// Whether a document's words are text, as a pattern's are. Each then counts once, whatever its paths.
fn is_text(document: &Document) -> bool {
    document.conventions().is_text || document.has_sets()
}

/// Whether an acceptor names no semiring, and counts its paths only because the other is in the log semiring.
pub(super) fn counts_paths_beside(own: &Document, other: &Document) -> bool {
    is_open_beside_log(own, other) && !is_text(own)
}

fn is_open_beside_log(own: &Document, other: &Document) -> bool {
    own.machine().kind() == Kind::Acceptor
        && own.semiring().is_none()
        && other.semiring() == Some(Semiring::Log)
}

/// The two as operands, each in the light of the other: one that names no semiring has the other's.
pub(super) fn settled<'a>(
    context: &mut Context<'_>,
    [left, right]: [&'a NamedAutomaton; 2],
) -> Result<[Operand<'a>; 2], Error> {
    let mut settle = |input: &'a NamedAutomaton, other: &NamedAutomaton| {
        let own = input.document();
        // Obeying flags can make two transitions alike, and both of them count.
        let has_twins = || own.conventions().lost_twins || own.has_flags();
        let document = match is_open_beside_log(own, other.document()) {
            true if is_text(own) => {
                own.derive_language(Machine::Deterministic(deterministic::minimal(context, own)?))
            }
            true if has_twins() => own.in_log_semiring(),
            _ => return Operand::of(context, input),
        };
        let document = flags::obeyed(Cow::Owned(document), &context.budget)?;
        Ok(Operand { meaning: Meaning::of(&document), document })
    };
    Ok([settle(left, right)?, settle(right, left)?])
}
