//! How the source spelled things, so that its own tool reads what we write back.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::openfst::SymbolTable;
use super::table::Style;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Dialect {
    /// AT&T's empty word.
    pub(super) epsilon: Option<String>,
    /// Whether AT&T labels hold real spaces, as foma's do, and not `@_SPACE_@`.
    pub(super) bare_spaces: bool,
    /// Walnut's header.
    pub(super) tracks: Option<String>,
    pub(super) habits: Habits,
    pub(super) hints: Hints,
}

impl Dialect {
    /// Without what describes the file's own states.
    pub(super) fn for_new_states(&self) -> Self {
        let hints = Hints {
            state_labels: None,
            file_order: None,
            target_lists: false,
            ..self.hints.clone()
        };
        Self { hints, ..self.clone() }
    }

    pub(super) fn find_label(&self, label: &str) -> Option<u32> {
        self.hints
            .state_labels
            .as_ref()?
            .iter()
            .position(|other| other == label)
            .map(|state| state as u32)
    }
}

/// The part of a dialect that version 1 of the binary format has no room for.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Habits {
    /// Whether letters are named by Boolean formulas, as in Mata's `@NFA-bits`.
    pub(super) formulas: bool,
    /// For a compiled OpenFst file.
    pub(super) compiled: Option<Compiled>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Compiled {
    /// Whether the arc type is `log`, and not `standard`.
    pub(super) is_log: bool,
    pub(super) input_symbols: Option<SymbolTable>,
    pub(super) output_symbols: Option<SymbolTable>,
}

impl Compiled {
    /// The tables that name input and output labels. An acceptor may have one table for both.
    pub(super) fn tables(&self, is_acceptor: bool) -> [Option<&SymbolTable>; 2] {
        let (input, output) = (self.input_symbols.as_ref(), self.output_symbols.as_ref());
        if is_acceptor { [input.or(output), output.or(input)] } else { [input, output] }
    }
}

/// What one reading learnt about its file. None of it is stored, or makes documents unequal.
#[derive(Clone, Debug, Default)]
pub(super) struct Hints {
    /// Whether `--acceptor` was given, and whether `--kind` was.
    pub(super) acceptor_columns: bool,
    pub(super) kind_was_given: bool,
    /// Whether AT&T arcs had one label and no weight.
    pub(super) three_columns: bool,
    /// Whether AT&T text had spellings that only foma and HFST write, and `@_SPACE_@` among them.
    pub(super) from_foma_or_hfst: bool,
    pub(super) escaped_spaces: bool,
    /// Whether the letter 0 may be OpenFst's empty word.
    pub(super) zero_may_be_epsilon: bool,
    /// Whether JSON targets were lists, as in an NFA.
    pub(super) target_lists: bool,
    pub(super) table_style: Option<Style>,
    /// What a drawing calls each state, if not its name. All are distinct.
    pub(super) state_labels: Option<Arc<[String]>>,
    /// The states in the order of the file, if that is not the order of their numbers.
    pub(super) file_order: Option<Arc<[u32]>>,
}

impl PartialEq for Hints {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Hints {}

/// What a file leaves open about the meaning of its automaton. For `moore`; not a stable interface.
#[derive(Clone, Copy, Debug)]
pub struct Semantics {
    /// A partial Walnut file with outputs 0 and 1: an acceptor, or a sequence with gaps.
    pub may_be_sequence: bool,
    /// Whether it came from Walnut.
    pub has_tracks: bool,
    /// Whether weights add in the log semiring, and not the tropical one, if the file says.
    pub is_log: Option<bool>,
    /// Whether the letter 0 may be OpenFst's empty word.
    pub zero_may_be_epsilon: bool,
}
