//! A document's automaton, determinized if need be.

use std::borrow::Cow;

use automata_core::{Automaton, StateId, raw};

use crate::context::Context;
use crate::format::parts::NO_RULE;
use crate::format::{Document, Machine, Notes, Semiring};
use crate::{Determinized, Error, Form, dfa, nfa};

/// The automaton, if the document's is deterministic.
pub(crate) fn of(document: &Document) -> Option<&Automaton> {
    if let Machine::Deterministic(automaton) = document.machine() { Some(automaton) } else { None }
}

/// The trim minimal automaton of a document's machine.
pub(crate) fn minimal(context: &mut Context<'_>, document: &Document) -> Result<Automaton, Error> {
    let context = &mut context.for_operand();
    match document.machine() {
        Machine::Deterministic(automaton) => dfa::minimal(context, automaton, Form::Trim),
        Machine::Nondeterministic(nfa) => nfa::minimize(context, nfa),
    }
}

/// An acceptor as a sequence: a Moore machine, in which a missing transition is not a rejection.
pub(super) fn as_sequence(acceptor: &Automaton) -> Automaton {
    let outputs = acceptor.structure().states().map(|state| acceptor.output(state).get()).collect();
    raw::automaton(acceptor.structure().clone(), raw::Labels::Moore(outputs))
}

/// A lexer as an acceptor, whose tokens are one more than its outputs.
pub(super) fn with_tokens(document: &Document, lexer: &Automaton) -> Automaton {
    let token = |state| match lexer.output(state) {
        output if document.output_name(output) == NO_RULE => 0,
        output => output.get() + 1,
    };
    let tokens = lexer.structure().states().map(token).collect();
    raw::automaton(lexer.structure().clone(), raw::Labels::tokens(tokens))
}

pub(super) struct Deterministic<'a> {
    /// The document as the file has it.
    pub(super) source: &'a Document,
    /// The source itself, if that is deterministic.
    pub(super) document: Cow<'a, Document>,
    /// The source's states behind each of ours, if it is not.
    pub(super) subsets: Option<Determinized>,
}

impl<'a> Deterministic<'a> {
    pub(super) fn new(context: &mut Context<'_>, source: &'a Document) -> Result<Self, Error> {
        let Machine::Nondeterministic(nfa) = source.machine() else {
            return Ok(Self { source, document: Cow::Borrowed(source), subsets: None });
        };
        if source.semiring() == Some(Semiring::Log) {
            let cause = format!(
                "{}, and in the log semiring subsets would lose the number of paths; only \
                 minimizing keeps the weights, and it cannot name or map the states",
                not_deterministic(source)
            );
            return Err(Error::new(crate::ErrorKind::Unsupported, cause));
        }
        Ok(Self::of_subsets(source, nfa::determinize(context, nfa)?))
    }

    pub(super) fn note_determinizing(&self, notes: &mut Notes) {
        if self.subsets.is_some() {
            let before = self.source.machine().state_count();
            let after = self.automaton().state_count();
            notes.remark(format!(
                "{}, from {before} states to {after}",
                determinizing_note(self.source)
            ));
        }
    }

    pub(super) fn note_final_weights(&self, notes: &mut Notes) {
        if of(self.source).is_none() && self.document.has_several_final_weights() {
            notes.remark(
                "some words end with several final weights; all are kept, and written with the \
                 least last, which is the one that OpenFst reads",
            );
        }
    }

    pub(super) fn of_subsets(source: &'a Document, subsets: Determinized) -> Self {
        let document = source.derive_subsets(subsets.automaton(), |state| subsets.subset(state));
        Self { source, document: Cow::Owned(document), subsets: Some(subsets) }
    }

    pub(super) fn automaton(&self) -> &Automaton {
        of(&self.document).expect("the document has been determinized")
    }

    /// A state's name, which for a subset lists its members between these brackets.
    pub(super) fn state_name(&self, state: StateId, [open, close]: [char; 2]) -> Cow<'a, str> {
        let Some(subsets) = &self.subsets else { return self.source.state_label(state) };
        let members: Vec<_> =
            subsets.subset(state).map(|member| self.source.state_label(member)).collect();
        format!("{open}{}{close}", members.join(",")).into()
    }
}

pub(super) fn not_deterministic(document: &Document) -> String {
    format!("not deterministic, since {}", document.nondeterminism().unwrap_or_default())
}

pub(super) fn determinizing_note(document: &Document) -> String {
    not_deterministic(document) + ", so it was determinized"
}
