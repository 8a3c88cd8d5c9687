//! Making a document from names.

use super::{Document, Draft, FormatError, Names, Spot};
use crate::Kind;

/// Collects an automaton by the names of its states and letters. For `moore::NamedBuilder`; not a
/// stable interface.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct DocumentBuilder {
    draft: Draft,
    states: Names<'static>,
}

impl DocumentBuilder {
    pub fn new(kind: Kind) -> Self {
        Self { draft: Draft::new(kind), states: Names::default() }
    }

    pub fn state(&mut self, name: &str) -> u32 {
        self.states.get(name).unwrap_or_else(|| self.states.number(name.to_owned().into()))
    }

    /// The empty name is the empty word.
    pub fn letter(&mut self, name: &str) -> u32 {
        self.draft.letter(name)
    }

    pub fn initial(&mut self, name: &str) {
        let state = self.state(name);
        self.draft.initial.push(state);
    }

    /// In an acceptor, the empty output makes the state final.
    pub fn output(&mut self, name: &str, output: &str) {
        let state = self.state(name);
        self.draft.set_output(state, output);
    }

    pub fn transition(&mut self, [source, letter, target]: [&str; 3], output: Option<&str>) {
        let arc = (self.state(source), self.letter(letter), self.state(target));
        let output = output.map_or(0, |name| self.draft.output(name));
        self.draft.add_arc(arc, output, Spot::default());
    }

    pub fn finish(mut self) -> Result<Document, FormatError> {
        if self.draft.initial.is_empty() {
            return Err(FormatError::invalid("no state was made initial"));
        }
        self.draft.name_states(self.states);
        self.draft.finish().map_err(|fault| fault.locate(""))
    }
}
