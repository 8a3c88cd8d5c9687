//! A file's automaton, determinized if need be.

use std::borrow::Cow;

use anyhow::{Context, Result};
use moore::format::{Document, Machine};
use moore::{Automaton, Determinized, Minimizer, StateId};

use crate::console::Console;

pub(crate) struct Deterministic<'a> {
    /// As the file has it.
    pub(crate) source: &'a Document,
    /// The source itself, if that is deterministic.
    pub(crate) document: Cow<'a, Document>,
    /// The source's states behind each of ours, if it is not.
    pub(crate) subsets: Option<Determinized>,
}

impl<'a> Deterministic<'a> {
    /// `name` is the file's, for messages.
    pub(crate) fn new(
        source: &'a Document,
        name: &str,
        minimizer: Minimizer,
        console: &Console,
    ) -> Result<Self> {
        let Machine::Nondeterministic(nfa) = source.machine() else {
            return Ok(Self { source, document: Cow::Borrowed(source), subsets: None });
        };
        let subsets = console
            .watch(name, minimizer, |minimizer| minimizer.determinize(nfa))
            .with_context(|| name.to_owned())?;
        let (before, after) = (nfa.state_count(), subsets.automaton().state_count());
        console.note(format_args!(
            "{name}: not deterministic, so it was determinized, from {before} states to {after}"
        ));
        let document = source.derive_subsets(subsets.automaton(), |state| subsets.subset(state));
        let mut outputs =
            subsets.automaton().structure().states().map(|state| document.machine().output(state));
        if outputs.any(|output| document.output_name(output).contains(' ')) {
            console.note("some words end with several final weights; all are kept, and written with the least last, which is the one that OpenFst reads");
        }
        Ok(Self { source, document: Cow::Owned(document), subsets: Some(subsets) })
    }

    pub(crate) fn automaton(&self) -> &Automaton {
        automaton(&self.document)
    }

    /// A state's name, which for a subset lists its members.
    pub(crate) fn state_name(&self, state: StateId) -> Cow<'a, str> {
        let Some(subsets) = &self.subsets else { return self.source.state_name(state) };
        let members: Vec<_> =
            subsets.subset(state).map(|member| self.source.state_name(member)).collect();
        format!("[{}]", members.join(",")).into()
    }
}

/// The automaton of a document that came from a [`Deterministic`].
pub(crate) fn automaton(document: &Document) -> &Automaton {
    match document.machine() {
        Machine::Deterministic(automaton) => automaton,
        Machine::Nondeterministic(_) => unreachable!("the document has been determinized"),
    }
}
