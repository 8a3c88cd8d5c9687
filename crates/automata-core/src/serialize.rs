//! Serde support. Reading goes through the constructors, so it validates.
//!
//! The binary file format stores these shapes: changing one needs a new format version.

use std::borrow::Cow;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::arrays::Labels;
use crate::error::check_length;
use crate::{Automaton, Error, Letter, Nfa, Output, StateId, TransitionStructure};

#[derive(Serialize, Deserialize)]
struct StoredAutomaton<'a> {
    states: usize,
    letters: usize,
    initial: StateId,
    /// Each state's number of transitions, and each transition's letter. Absent if complete.
    sparse: Option<(Vec<u32>, Cow<'a, [u32]>)>,
    targets: Cow<'a, [u32]>,
    labels: Cow<'a, Labels>,
}

impl StoredAutomaton<'_> {
    fn build(self) -> Result<Automaton, Error> {
        let structure = match self.sparse {
            None => TransitionStructure::from_table(
                self.states,
                self.letters,
                self.targets.into_owned(),
            )?,
            Some((degrees, letters)) => {
                check_length("degrees", self.states, degrees.len())?;
                let total = degrees.iter().fold(0usize, |sum, &d| sum.saturating_add(d as usize));
                check_length("letters", total, letters.len())?;
                check_length("targets", total, self.targets.len())?;
                TransitionStructure::from_degrees(
                    self.letters,
                    &degrees,
                    letters.into_owned(),
                    self.targets.into_owned(),
                )?
            }
        };
        let labels = match self.labels.into_owned() {
            Labels::Tokens(tokens) => Labels::tokens(tokens),
            labels => labels,
        };
        Automaton::new(structure.with_initial(self.initial)?, labels)
    }
}

/// Reads the fields of a [`StoredAutomaton`] in their order, with its long lists read in bulk.
#[cfg(feature = "formats")]
pub(crate) fn read_automaton(
    payload: &mut crate::storage::payload::Payload<'_>,
) -> Result<Automaton, String> {
    let (states, letters, initial) = payload.value()?;
    let is_sparse: bool = payload.value()?;
    let sparse = if is_sparse { Some((payload.words()?, payload.words()?.into())) } else { None };
    let targets = payload.words()?.into();
    let labels = payload.value()?;
    let stored = StoredAutomaton { states, letters, initial, sparse, targets, labels };
    stored.build().map_err(|error| error.to_string())
}

impl Serialize for Automaton {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let rows = &self.structure.rows;
        let sparse = rows.sparse.as_ref().map(|index| {
            (
                index.starts.windows(2).map(|pair| pair[1] - pair[0]).collect(),
                Cow::from(&index.letters),
            )
        });
        StoredAutomaton {
            states: rows.state_count,
            letters: rows.letter_count,
            initial: self.structure.initial,
            sparse,
            targets: Cow::from(&rows.targets),
            labels: Cow::Borrowed(&self.labels),
        }
        .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Automaton {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        StoredAutomaton::deserialize(deserializer)?.build().map_err(de::Error::custom)
    }
}

#[derive(Serialize, Deserialize)]
struct StoredNfa<'a> {
    letters: usize,
    initial: Cow<'a, [StateId]>,
    outputs: Vec<Output>,
    transitions: Cow<'a, [(StateId, Option<Letter>, StateId)]>,
}

impl StoredNfa<'_> {
    fn build(self) -> Result<Nfa, Error> {
        let mut nfa = Nfa::new(self.outputs.len(), self.letters)?;
        for (state, &output) in (0..).zip(&self.outputs) {
            nfa.set_output(StateId::new(state), output)?;
        }
        for &state in self.initial.iter() {
            nfa.add_initial(state)?;
        }
        for &(p, a, q) in self.transitions.iter() {
            nfa.add_transition(p, a, q)?;
        }
        Ok(nfa)
    }
}

impl Serialize for Nfa {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        StoredNfa {
            letters: self.letter_count(),
            initial: self.initial_states().into(),
            outputs: (0..self.state_count() as u32).map(|q| self.output(StateId::new(q))).collect(),
            transitions: self.transitions().into(),
        }
        .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Nfa {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        StoredNfa::deserialize(deserializer)?.build().map_err(de::Error::custom)
    }
}
