//! State diagrams as SVG, laid out here or by Graphviz.

mod diagram;
mod graphviz;
mod layout;
mod svg;

use std::collections::BTreeMap;

use self::diagram::Diagram;
use crate::document::{Document, FormatError};
use crate::{Letter, StateId};

/// A state diagram of a document.
#[derive(Clone, Debug)]
pub struct Drawing<'a> {
    document: &'a Document,
    groups: BTreeMap<StateId, usize>,
    bold: Vec<(StateId, Letter)>,
}

impl<'a> Drawing<'a> {
    /// The most states that can be drawn.
    pub const MAX_STATES: usize = diagram::MAX_STATES;

    /// A plain diagram.
    pub fn new(document: &'a Document) -> Self {
        Self { document, groups: BTreeMap::new(), bold: Vec::new() }
    }

    /// Gives the states of each group one colour, and the group's number in brackets.
    #[must_use]
    pub fn groups(mut self, groups: &[Vec<StateId>]) -> Self {
        self.groups = groups
            .iter()
            .enumerate()
            .flat_map(|(i, group)| group.iter().map(move |&state| (state, i)))
            .collect();
        self
    }

    /// Draws these transitions in bold.
    #[must_use]
    pub fn bold(mut self, transitions: &[(StateId, Letter)]) -> Self {
        self.bold = transitions.to_vec();
        self
    }

    /// The SVG text, by the built-in layout, which is the same on every machine.
    ///
    /// # Errors
    /// If there are too many states or arrows for a readable picture.
    pub fn to_svg(&self) -> Result<String, FormatError> {
        Ok(svg::render(&self.diagram()?))
    }

    /// The SVG text as Graphviz's `dot` lays it out, or `None` if that is not installed.
    ///
    /// # Errors
    /// As [`to_svg`](Self::to_svg), and if `dot` fails. After ten seconds it is stopped, and the kind is
    /// [`Stopped`](crate::format::ErrorKind::Stopped).
    pub fn to_svg_by_graphviz(&self) -> Result<Option<String>, FormatError> {
        graphviz::render(&self.diagram()?)
    }

    fn diagram(&self) -> Result<Diagram, FormatError> {
        Diagram::new(self.document, &self.groups, &self.bold)
    }
}
