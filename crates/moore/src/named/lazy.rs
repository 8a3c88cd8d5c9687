//! A named automaton's document and meaning, each made when it is first needed. A question about two
//! patterns needs neither.

use std::sync::{Arc, OnceLock};

use super::Meaning;
use crate::format::Document;
use crate::format::parts::{ParsedPattern, SymbolicNfa};

#[derive(Clone, Debug, Default)]
pub(super) struct LazyDocument {
    document: OnceLock<Document>,
    meaning: OnceLock<Meaning>,
    pattern: Option<Arc<ParsedPattern>>,
}

impl From<Document> for LazyDocument {
    fn from(document: Document) -> Self {
        Self { document: document.into(), ..Self::default() }
    }
}

impl LazyDocument {
    /// The pattern must be one whose document cannot fail to be made.
    pub(super) fn of_pattern(pattern: ParsedPattern) -> Self {
        Self { pattern: Some(Arc::new(pattern)), ..Self::default() }
    }

    pub(super) fn symbolic_nfa(&self) -> Option<&SymbolicNfa> {
        Some(&self.pattern.as_ref()?.symbolic_nfa)
    }

    #[inline]
    pub(super) fn get(&self) -> &Document {
        self.document.get_or_init(|| self.make())
    }

    pub(super) fn meaning(&self) -> Meaning {
        *self.meaning.get_or_init(|| Meaning::of(self.get()))
    }

    pub(super) fn into_document(mut self) -> Document {
        self.document.take().unwrap_or_else(|| self.make())
    }

    fn make(&self) -> Document {
        let contents = self.pattern.as_ref().and_then(|pattern| pattern.contents().ok());
        contents
            .and_then(|mut all| all.documents.pop())
            .expect("only a pattern within the limits waits")
    }
}
