//! A document's automaton, determinized if need be.

use std::borrow::Cow;

use automata_core::{Automaton, StateId, raw};

use crate::format::{Document, Machine};
use crate::{Determinized, Error, Minimizer};

/// The automaton, if the document's is deterministic.
pub(super) fn of(document: &Document) -> Option<&Automaton> {
    if let Machine::Deterministic(automaton) = document.machine() { Some(automaton) } else { None }
}

/// Whether some state has a final weight, so that only the subset construction can determinize.
pub(super) fn has_final_weights(document: &Document) -> bool {
    let machine = document.machine();
    let outputs = (0..machine.state_count() as u32).map(|state| machine.output(state.into()));
    outputs
        .filter(|output| output.get() != 0)
        .any(|output| !document.output_name(output).is_empty())
}

/// An acceptor as a sequence: a Moore machine, in which a missing transition is not a rejection.
pub(super) fn as_sequence(acceptor: &Automaton) -> Automaton {
    let outputs = acceptor.structure().states().map(|state| acceptor.output(state).get()).collect();
    raw::automaton(acceptor.structure().clone(), raw::Labels::Moore(outputs))
}

pub(super) struct Deterministic<'a> {
    /// As the file has it.
    pub(super) source: &'a Document,
    /// The source itself, if that is deterministic.
    pub(super) document: Cow<'a, Document>,
    /// The source's states behind each of ours, if it is not.
    pub(super) subsets: Option<Determinized>,
}

impl<'a> Deterministic<'a> {
    pub(super) fn new(
        source: &'a Document,
        minimizer: &mut Minimizer,
        notes: &mut Vec<String>,
    ) -> Result<Self, Error> {
        let Machine::Nondeterministic(nfa) = source.machine() else {
            return Ok(Self { source, document: Cow::Borrowed(source), subsets: None });
        };
        let subsets = minimizer.determinize(nfa)?;
        let (before, after) = (nfa.state_count(), subsets.automaton().state_count());
        notes.push(format!("{}, from {before} states to {after}", determinizing_note(source)));
        let document = source.derive_subsets(subsets.automaton(), |state| subsets.subset(state));
        let mut outputs =
            subsets.automaton().structure().states().map(|state| document.machine().output(state));
        if outputs.any(|output| document.output_name(output).contains(' ')) {
            notes.push("some words end with several final weights; all are kept, and written with the least last, which is the one that OpenFst reads".to_owned());
        }
        Ok(Self { source, document: Cow::Owned(document), subsets: Some(subsets) })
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

pub(super) fn determinizing_note(document: &Document) -> String {
    format!(
        "not deterministic, since {}, so it was determinized",
        document.nondeterminism().unwrap_or_default()
    )
}
