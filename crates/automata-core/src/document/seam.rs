//! The seam between this crate and `moore`: all that the operations may do to a [`Document`] beyond
//! its public methods. They read what its letters mean, and they derive documents with other letters.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use super::rebuild::Epsilon;
use super::twins;
use super::{Alphabet, Conventions, Document, FormatError, Label, Machine, Outgoing, View, Weight};
use crate::Output;

/// What `moore` sees of a document. It is not a stable interface.
pub trait Seam {
    /// The input, the output and the weight that each letter stands for.
    fn letters(&self) -> &Alphabet;

    /// What the source says, or leaves open, about the machine's meaning.
    fn conventions(&self) -> &Conventions;

    /// A state's transitions by increasing letter, with the moves on the empty word last.
    fn moves(&self, state: u32) -> impl ExactSizeIterator<Item = Outgoing>;

    /// A state's transitions on some letters. `u32::MAX` is the empty word.
    fn moves_on(&self, state: u32, letters: RangeInclusive<u32>) -> impl Iterator<Item = Outgoing>;

    /// The weights behind an acceptor's output, in decreasing order. Output 0 has none.
    fn final_weights(&self, output: Output) -> Cow<'_, [Weight]>;

    /// The output of a lexer's states at which no rule matches. With all its letters, a lexer has one.
    fn no_rule(&self) -> Option<Output>;

    /// A document for a set of words over this one's letters, with no final weights.
    fn derive_language(&self, machine: Machine) -> Document;

    /// Returns the machine with other letters.
    fn with_letters(&self, change: Letters<'_>) -> Result<Cow<'_, Document>, FormatError>;

    /// Returns the acceptor in the log semiring, where a transition that its file repeats counts each time.
    fn in_log_semiring(&self) -> Document;
}

/// A change to a document's letters.
#[derive(Clone, Copy)]
pub enum Letters<'a> {
    /// If letters are sets of characters or of valuations, one more covers all that no other does.
    Exhaustive,
    /// A wildcard becomes the set of the characters that it matches.
    WildcardsAsSets,
    /// Only these letters stay, with their transitions.
    Only(&'a dyn Fn(Label) -> bool),
    /// The empty word becomes a letter like any other, or stops being one.
    Epsilon(Epsilon),
    /// Each name has the number that it has in this document, which must be aligned with ours.
    NumberedAs(&'a Document),
    /// Outputs and weights go, which leaves the acceptor of the input words.
    Inputs,
}

impl Seam for Document {
    #[inline]
    fn letters(&self) -> &Alphabet {
        &self.alphabet
    }

    fn conventions(&self) -> &Conventions {
        &self.conventions
    }

    #[inline]
    fn moves(&self, state: u32) -> impl ExactSizeIterator<Item = Outgoing> {
        View::new(self).arcs(state)
    }

    fn moves_on(&self, state: u32, letters: RangeInclusive<u32>) -> impl Iterator<Item = Outgoing> {
        View::new(self).arcs_on(state, letters)
    }

    fn final_weights(&self, output: Output) -> Cow<'_, [Weight]> {
        // The private method of this name comes before the trait's.
        Document::final_weights(self, output)
    }

    fn no_rule(&self) -> Option<Output> {
        let position = self.outputs.iter().position(|name| name.text() == super::NO_RULE)?;
        Some(Output::new(position as u32))
    }

    fn derive_language(&self, machine: Machine) -> Document {
        let mut language = Self { outputs: [].into(), ..self.with_machine(machine) };
        language.conventions.lost_twins = false;
        language
    }

    fn with_letters(&self, change: Letters<'_>) -> Result<Cow<'_, Document>, FormatError> {
        let changed = match change {
            Letters::Exhaustive => return self.with_all_letters(),
            Letters::NumberedAs(aligned) => return Ok(self.with_names_of(aligned)),
            Letters::WildcardsAsSets => {
                self.clone().over_all_characters().with_all_letters()?.into_owned()
            }
            Letters::Only(keeps) => self.keeping_letters(keeps)?,
            Letters::Epsilon(epsilon) => self.with_epsilon_as(epsilon)?,
            Letters::Inputs => self.input_projection()?,
        };
        Ok(Cow::Owned(changed))
    }

    fn in_log_semiring(&self) -> Document {
        twins::counted(self.clone())
    }
}
