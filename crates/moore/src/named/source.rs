//! A named automaton's document. That of a pattern is made when it is first needed, which a
//! question about two patterns never does.

use std::sync::{Arc, OnceLock};

use crate::format::Document;
use crate::format::parts::{ParsedPattern, Sketch};

/// It is not `Clone`, so that `clone` gives the document.
#[derive(Debug)]
pub(super) struct Source {
    document: OnceLock<Document>,
    pattern: Option<Arc<ParsedPattern>>,
}

impl From<Document> for Source {
    fn from(document: Document) -> Self {
        Self { document: document.into(), pattern: None }
    }
}

impl Source {
    /// For a pattern that can wait.
    pub(super) fn of_pattern(pattern: ParsedPattern) -> Self {
        Self { document: OnceLock::new(), pattern: Some(Arc::new(pattern)) }
    }

    pub(super) fn sketch(&self) -> Option<&Sketch> {
        Some(&self.pattern.as_ref()?.sketch)
    }

    pub(super) fn copy(&self) -> Self {
        Self { document: self.document.clone(), pattern: self.pattern.clone() }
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

impl std::ops::Deref for Source {
    type Target = Document;

    #[inline]
    fn deref(&self) -> &Document {
        self.document.get_or_init(|| self.make())
    }
}
