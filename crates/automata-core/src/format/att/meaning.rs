//! What labels and weights mean, in text, in a compiled file or in a drawing of either.

use super::label;
use crate::Kind;
use crate::format::draft::{Draft, EPSILON};
use crate::format::error::Fault;
use crate::format::{Symbol, weights};
use crate::raw::NONE;

/// What an arc's labels stand for.
#[derive(Clone, Copy, Default)]
pub(in crate::format) struct Meaning {
    pub(in crate::format) letter: u32,
    /// In a Mealy machine.
    pub(in crate::format) output: u32,
}

#[derive(Default)]
pub(in crate::format) struct Interpreter {
    has_pair: bool,
    has_arc_weight: bool,
    has_final_weight: bool,
    no_weight: Option<u32>,
    /// The state and the weights of the latest run of final lines with decreasing weights.
    run: (u32, Vec<String>),
}

impl Interpreter {
    /// An empty name is the empty word.
    pub(in crate::format) fn arc(
        &mut self,
        draft: &mut Draft,
        [input, output]: [String; 2],
        weight: &str,
    ) -> Result<Meaning, Fault> {
        let weight = Some(label::weight(weight)?).filter(|weight| !weight.is_empty());
        let (mut symbol, mut emitted) = (Symbol { input, output: None, weight }, 0);
        if draft.kind == Kind::Mealy {
            emitted = draft.output(&output);
        } else if output != symbol.input {
            symbol.output = Some(output);
        }
        self.has_pair |= symbol.output.is_some();
        self.has_arc_weight |= symbol.weight.is_some();
        let is_epsilon = symbol.input.is_empty() && symbol.is_plain();
        Ok(Meaning {
            letter: if is_epsilon { EPSILON } else { draft.letters.number(symbol) },
            output: emitted,
        })
    }

    /// As [`final_state`](Self::final_state) with no weight, and mostly much quicker.
    #[inline]
    pub(in crate::format) fn plain_final(
        &mut self,
        draft: &mut Draft,
        state: u32,
    ) -> Result<(), Fault> {
        match self.no_weight {
            Some(output) if !self.has_final_weight => {
                draft.state_outputs.push((state, output));
                self.run.0 = state;
                Ok(())
            }
            _ => self.final_state(draft, state, "0"),
        }
    }

    pub(in crate::format) fn final_state(
        &mut self,
        draft: &mut Draft,
        state: u32,
        field: &str,
    ) -> Result<(), Fault> {
        let mut weight = label::weight(field)?;
        if draft.kind == Kind::Acceptor {
            weight = self.extend_run(state, weight, field)?;
        }
        let output = match (draft.kind, weight.as_str()) {
            (_, label::INFINITY) | (Kind::Mealy, "") => NONE,
            (Kind::Mealy, _) => {
                return Err(Fault::at(field, "a mealy machine cannot have final weights"));
            }
            (kind, "") => {
                *self.no_weight.insert(draft.output(if kind == Kind::Moore { "0" } else { "" }))
            }
            (_, weight) => {
                self.has_final_weight = true;
                draft.output(weight)
            }
        };
        draft.state_outputs.push((state, output));
        Ok(())
    }

    /// To OpenFst a state's last final line counts. If the lines before it are for the same state
    /// and decrease, that is also the least of them, and we keep them all: it is how we write a set.
    fn extend_run(&mut self, state: u32, weight: String, field: &str) -> Result<String, Fault> {
        const MAX_WEIGHTS: usize = 1000;
        let (owner, run) = &mut self.run;
        if *owner != state || run.last().is_none_or(|last| weights::by_least(&weight, last).is_ge())
        {
            run.clear();
        }
        if weight == label::INFINITY {
            // The quick path for plain lines counts on a run that holds the weight 0.
            self.no_weight = None;
            return Ok(weight);
        }
        if run.len() >= MAX_WEIGHTS {
            return Err(Fault::at(
                field,
                format!("a state's final weights are past the limit of {MAX_WEIGHTS}"),
            ));
        }
        *owner = state;
        run.push(weight);
        Ok(weights::union(run.iter().map(String::as_str)))
    }

    pub(in crate::format) fn report(&self, kind: Kind, notes: &mut Vec<String>) {
        if kind == Kind::Acceptor && self.has_pair {
            notes.push("each input:output pair counts as one letter; that keeps the relation, but outputs are not moved".to_owned());
        }
        if kind == Kind::Acceptor && (self.has_arc_weight || self.has_final_weight) {
            notes.push(
                "weights count as part of their letter or final state, which is not weighted minimization; every word keeps its weight in the tropical semiring, and in the log semiring only if no two paths have the same labels and arc weights".to_owned(),
            );
        }
    }
}
