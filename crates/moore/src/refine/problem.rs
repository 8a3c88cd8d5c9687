//! What the engines refine: transitions and an initial partition, whatever the automaton's kind.

use std::borrow::Cow;

use automata_core::raw::{self, Labels, NONE, Rows};
use automata_core::{Automaton, Kind};

use super::letters;
use crate::collections::intern::{Hasher, Interner};

/// The states of the completed automaton, to be split into classes.
///
/// If the automaton is partial, a sink takes its missing transitions. The sink is the last state,
/// and starts in class 0. Sparse rows leave the sink's own row out.
pub(crate) struct Problem<'a> {
    pub(crate) rows: Cow<'a, Rows>,
    /// The number of states, the sink included.
    pub(crate) size: usize,
    pub(crate) start: Start<'a>,
}

/// The initial class of each state but the sink.
pub(crate) enum Start<'a> {
    Finals(&'a [bool]),
    Classes { classes: Vec<u32>, bound: usize },
}

impl<'a> Problem<'a> {
    pub(crate) fn new(automaton: &'a Automaton) -> Self {
        let rows = raw::rows(automaton.structure());
        let partial = rows.sparse.is_some();
        let states = rows.state_count;
        let start = match raw::labels(automaton) {
            Labels::Finals(finals) => Start::Finals(finals),
            Labels::Tokens(outputs) | Labels::Moore(outputs) => {
                let accepts = automaton.kind() == Kind::Acceptor;
                number_outputs(outputs, partial || accepts, accepts)
            }
            Labels::Mealy(outputs) => {
                let letters =
                    |state| rows.sparse.as_ref().map(|index| &index.letters[rows.slots(state)]);
                let key = |state| [letters(state).unwrap_or_default(), &outputs[rows.slots(state)]];
                classify(states, partial, |_| false, key)
            }
        };
        Self { rows: Cow::Borrowed(rows), size: states + usize::from(partial), start }
    }

    /// Uses a full table if it would be little larger than the sparse rows.
    pub(crate) fn compact(mut self) -> Self {
        if self.rows.sparse.is_some() && !self.stays_sparse() {
            self.rows = Cow::Owned(self.rows.with_sink());
        }
        self
    }

    /// Uses fewer letters if many are unused, or alike in a table or in rows that are mostly full.
    pub(crate) fn with_merged_letters(mut self) -> Self {
        if self.stays_sparse() {
            return self.with_fewer_letters();
        }
        if let Some(table) = letters::merge_columns(&self.rows) {
            self.rows = Cow::Owned(table);
        }
        self
    }

    /// Whether a full table would be much larger than sparse rows.
    pub(crate) fn stays_sparse(&self) -> bool {
        let cells = self.size as u64 * self.rows.letter_count as u64;
        let entries = (self.size + self.rows.targets.len()) as u64;
        cells > (3 * entries).min(crate::MAX_TRANSITIONS as u64)
    }

    pub(crate) fn with_fewer_letters(mut self) -> Self {
        if let Some(rows) = letters::reduce(&self.rows) {
            self.rows = Cow::Owned(rows);
        }
        self
    }

    /// The sink, if the transitions into it are left out of the rows.
    pub(crate) fn implicit_sink(&self) -> Option<u32> {
        (self.size > self.rows.state_count).then_some(self.rows.state_count as u32)
    }

    /// A state's initial class, which is below `start_bound`.
    #[inline]
    pub(crate) fn start_class(&self, state: usize) -> u32 {
        match &self.start {
            Start::Finals(finals) => finals.get(state).map_or(0, |&flag| flag.into()),
            Start::Classes { classes, .. } => classes.get(state).copied().unwrap_or(0),
        }
    }

    pub(crate) fn start_bound(&self) -> usize {
        match self.start {
            Start::Finals(_) => 2,
            Start::Classes { bound, .. } => bound,
        }
    }
}

/// Numbers the classes by one output a state. If the machine `accepts`, the output 0 is like the sink.
fn number_outputs(outputs: &[u32], has_sink: bool, accepts: bool) -> Start<'static> {
    let most = outputs.iter().fold(0, |most, &output| most.max(output)) as usize;
    if most > outputs.len() {
        let like_sink = |q: usize| accepts && outputs[q] == 0;
        return classify(outputs.len(), has_sink, like_sink, |q| [&[], &outputs[q..=q]]);
    }
    let mut numbers = raw::filled(most + 1, NONE);
    let mut bound = u32::from(has_sink);
    numbers[0] = if accepts { 0 } else { NONE };
    let mut classes = raw::with_capacity(outputs.len());
    classes.extend(outputs.iter().map(|&output| {
        let number = &mut numbers[output as usize];
        *number = bound.min(*number);
        bound += u32::from(*number == bound);
        *number
    }));
    Start::Classes { classes, bound: bound as usize }
}

/// Numbers the states' keys. With `has_sink`, class 0 is kept for the states `like_sink`.
fn classify<'k>(
    states: usize,
    has_sink: bool,
    like_sink: impl Fn(usize) -> bool,
    key: impl Fn(usize) -> [&'k [u32]; 2],
) -> Start<'static> {
    // Word by word: keys are too short for a call to pay.
    let are_equal =
        |x: &[u32], y: &[u32]| x.len() == y.len() && x.iter().zip(y).all(|(x, y)| x == y);
    let mut seen = Interner::default();
    let mut classes = raw::zeroed(states);
    let mut bound = usize::from(has_sink);
    for state in (0..states).filter(|&state| !like_sink(state)) {
        let [letters, outputs] = key(state);
        let same = |other: u32| {
            let [other_letters, other_outputs] = key(other as usize);
            are_equal(outputs, other_outputs) && are_equal(letters, other_letters)
        };
        let hash = Hasher::of(letters.iter().chain(outputs).copied());
        let first = seen.intern(hash, state as u32, same) as usize;
        classes[state] = if first == state { bound as u32 } else { classes[first] };
        bound += usize::from(first == state);
    }
    Start::Classes { classes, bound }
}
