//! One member of a sequence in a pattern, as the grammar sees it.

use regex_syntax::hir::Hir;

use super::halves::Halves;

/// Whether a repetition may follow a term.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Repeatable {
    Yes,
    No,
    /// It is a repetition itself.
    NotAgain,
}

pub(super) struct Term {
    pub(super) tree: Hir,
    pub(super) repeatable: Repeatable,
    /// If it stands for halves of surrogate pairs and nothing else.
    pub(super) halves: Option<Halves>,
    /// How many groups and repetitions nest in it.
    pub(super) depth: usize,
}

impl Term {
    pub(super) fn atom(tree: Hir) -> Self {
        Self { tree, repeatable: Repeatable::Yes, halves: None, depth: 0 }
    }

    /// An assertion, or a change of flags.
    pub(super) fn fixed(tree: Hir) -> Self {
        Self { repeatable: Repeatable::No, ..Self::atom(tree) }
    }
}
