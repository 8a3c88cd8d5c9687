//! New acceptors with the names of an old one. For `moore`; not a stable interface.

use std::borrow::Cow;

use super::{
    Document, Draft, EPSILON, FormatError, Label, Listing, Machine, StateNames, View, Weight,
};
use crate::raw::NONE;

/// Collects an acceptor whose labels have a document's names. It starts in state 0.
#[doc(hidden)]
#[derive(Debug)]
pub struct Rebuilder(pub(super) Draft);

impl Rebuilder {
    pub fn new(source: &Document, transitions: usize) -> Self {
        let mut draft = Draft::new(crate::Kind::Acceptor);
        draft.conventions = source.conventions.clone();
        draft.hints = source.hints.clone();
        draft.alphabet = source.alphabet.with_names_only();
        draft.initial = vec![0];
        draft.alphabet.labels = crate::raw::with_capacity(transitions);
        draft.arcs = crate::raw::with_capacity(transitions);
        Self(draft)
    }

    /// Adds a letter that may be on no transition. A wildcard does not match it.
    pub fn letter(&mut self, label: Label) {
        self.0.labelled(label);
    }

    /// Adds the next state, which is final if it has a weight, and its transitions.
    pub fn state(&mut self, weights: &[Weight], moves: impl Iterator<Item = (Label, u32)>) {
        let state = self.0.state_count as u32;
        let draft = &mut self.0;
        draft.state_count += 1;
        if !weights.is_empty() {
            let output = draft.final_weights(weights.iter().copied());
            draft.state_outputs.push((state, output));
        }
        for (label, target) in moves {
            let letter = draft.labelled(label);
            draft.arcs.push((state, letter, target));
        }
    }

    /// The labels and targets of a state of `source`. From `NONE`, which stands for a new start, the
    /// empty word leads to each initial state.
    pub fn moves_of(source: &Document, state: u32) -> Vec<(Label, u32)> {
        let view = View::new(source);
        if state == NONE {
            return view.initial().into_iter().map(|start| (Label::EPSILON, start)).collect();
        }
        view.arcs(state).map(|arc| (source.alphabet.label(arc.letter), arc.target)).collect()
    }

    /// The document, numbered canonically if it is deterministic.
    pub fn finish(self) -> Result<Document, FormatError> {
        let mut document = self.0.finish().map_err(|fault| fault.locate(""))?;
        if let Machine::Deterministic(automaton) = &mut document.machine
            && !automaton.structure().is_canonical()
        {
            *automaton = automaton.accessible();
        }
        document.states = StateNames::Unnamed;
        document.listing = Listing::default();
        Ok(document)
    }
}

/// What a move on the empty word is taken for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Epsilon {
    /// A move that reads nothing.
    Silence,
    /// A letter like any other.
    Letter,
}

impl Document {
    /// The acceptor of a transducer's input words.
    pub(super) fn input_projection(&self) -> Result<Self, FormatError> {
        let mut source = self.clone();
        let [identity, unknown] = std::sync::Arc::make_mut(&mut source.alphabet).wildcards();
        let plain = |name| Label::plain(if name == unknown { identity } else { name });
        let mut projection = Rebuilder::new(&source, 0);
        projection.0.conventions.semiring = None;
        // A wildcard matches no symbol that is named, even as an output.
        if source.alphabet.has_wildcard() {
            for name in source.alphabet.used_names() {
                projection.letter(plain(name));
            }
        }
        let view = View::new(&source);
        // The new state 0 leads to the initial states.
        for state in [NONE].into_iter().chain(view.states()) {
            let is_final = state != NONE && view.is_final(state);
            let weights = if is_final { &[Weight::ZERO][..] } else { &[] };
            let mut moves = Rebuilder::moves_of(&source, state);
            moves.retain(|(label, _)| label.weight.value() != f64::INFINITY);
            projection.state(
                weights,
                moves.iter().map(|&(label, target)| (plain(label.input), target + 1)),
            );
        }
        projection.finish()
    }

    /// Numbers each name as a document that this one is aligned with does.
    pub(super) fn with_names_of(&self, aligned: &Self) -> Cow<'_, Self> {
        let own = &*self.alphabet;
        let other = &*aligned.alphabet;
        if own.labels == other.labels && own.names().len() == other.names().len() {
            return Cow::Borrowed(self);
        }
        Cow::Owned(Self { alphabet: aligned.alphabet.clone(), ..self.clone() })
    }

    /// Makes the empty word a letter like any other, or makes that letter the empty word again.
    pub(super) fn with_epsilon_as(&self, epsilon: Epsilon) -> Result<Self, FormatError> {
        self.relettered(|draft| {
            let mut adopt = |name| draft.alphabet.adopt(&self.alphabet, name);
            let names: Vec<_> = self.alphabet.names().map(&mut adopt).collect();
            let letter = |label: &Label| {
                let [input, output] =
                    [label.input, label.output].map(|name| names[name.0 as usize]);
                vec![draft.labelled(Label { input, output, ..*label })]
            };
            let mut letters: Vec<Vec<u32>> = self.alphabet.labels.iter().map(letter).collect();
            letters.push(vec![if epsilon == Epsilon::Letter {
                draft.alphabet.labels.len() as u32
            } else {
                EPSILON
            }]);
            if epsilon == Epsilon::Letter {
                draft.alphabet.labels.push(Label::EPSILON);
            }
            letters
        })
    }
}
