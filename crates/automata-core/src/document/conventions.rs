//! What a document knows of its source, beside the automaton.

use std::any::Any;
use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use super::weight::Semiring;

/// What the source says, or leaves open, about the meaning of its letters and outputs.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct Conventions {
    pub semiring: Option<Semiring>,
    /// Whether transitions that were alike were kept only once, which the log semiring forbids.
    pub lost_twins: bool,
    /// Whether weights have 32 bits.
    pub has_single_weights: bool,
    /// Whether letters are sets of valuations, named by Boolean formulas.
    pub has_formulas: bool,
    /// If words are over all characters: those to keep in a format that cannot hold sets.
    pub sample: Option<super::CharSet>,
    /// Whether words are text, as a pattern's are: no character then separates letters.
    pub is_text: bool,
    /// The numeration system of each track, if letters are tuples of digits.
    pub tracks: Option<String>,
    /// Whether the outputs 0 and 1 were only taken to mean an acceptor.
    pub may_be_sequence: bool,
    /// Whether the source wrote the empty word as 0, and whether its letter 0 may be just that.
    pub zero_was_epsilon: bool,
    pub zero_may_be_epsilon: bool,
    /// Whether a label that could be a letter was taken for the empty word.
    pub epsilon_was_guessed: bool,
    /// What the labels of a compiled file's input side and output side are called.
    pub(crate) label_names: [LabelNames; 2],
}

/// What is known of the numbers behind one side's labels.
#[derive(Clone, Debug, Default)]
pub(crate) enum LabelNames {
    /// The labels are names, with no numbers behind them.
    #[default]
    Own,
    /// The labels are the numbers of a compiled file that has no table.
    Numbers,
    /// Each symbol with its number.
    Table(Arc<Vec<(String, i64)>>),
}

/// How a format's reader found things spelled, so that its writer can suit the same tool.
pub(crate) trait Hint: Any + Debug + Send + Sync + RefUnwindSafe {}

impl<H: Any + Debug + Send + Sync + RefUnwindSafe> Hint for H {}

/// At most one hint of each type. A format keeps its own type to itself.
#[derive(Clone, Debug, Default)]
pub(crate) struct Hints(Vec<Arc<dyn Hint>>);

impl Hints {
    pub(crate) fn get<H: Hint>(&self) -> Option<&H> {
        self.0.iter().rev().find_map(|hint| (&**hint as &dyn Any).downcast_ref())
    }

    pub(crate) fn set(&mut self, hint: impl Hint) {
        self.0.push(Arc::new(hint));
    }
}

/// How the source presents its own states. An automaton that is made from it starts afresh.
#[derive(Clone, Debug, Default)]
pub(crate) struct Listing {
    /// What a drawing calls each state, if not its name. All are distinct.
    pub(crate) labels: Option<Arc<[String]>>,
    /// The states in the order of the file, if that is not the order of their numbers.
    pub(crate) order: Option<Arc<[u32]>>,
    /// The repeats of its transitions, if the machine has lost those and no others.
    pub(crate) twins: Arc<[super::twins::Twin]>,
    pub(crate) hints: Hints,
}

impl Listing {
    pub(crate) fn find(&self, label: &str) -> Option<u32> {
        Some(self.labels.as_ref()?.iter().position(|other| other == label)? as u32)
    }
}
