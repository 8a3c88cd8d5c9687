//! What labels and weights mean, in text, in a compiled file or in a drawing of either.

use crate::Kind;
use crate::document::{Draft, Fault, Label, NameId, Notes, Setting, Spot, Weight};
use crate::message;
use crate::raw::NONE;

/// What an arc's labels stand for.
#[derive(Clone, Copy, Default)]
pub(crate) struct Meaning {
    pub(crate) letter: u32,
    /// In a Mealy machine.
    pub(crate) output: u32,
}

#[derive(Default)]
pub(crate) struct Interpreter {
    has_pair: bool,
    has_arc_weight: bool,
    has_final_weight: bool,
    no_weight: Option<u32>,
    /// The state and the weights of the latest run of final lines with decreasing weights.
    run: (u32, Vec<Weight>),
}

impl Interpreter {
    #[inline]
    pub(crate) fn arc(&mut self, draft: &mut Draft, names: [NameId; 2], weight: Weight) -> Meaning {
        let [input, mut output] = names;
        let mut emitted = 0;
        if draft.kind == Kind::Mealy {
            let name = draft.alphabet.name(std::mem::replace(&mut output, input)).to_owned();
            emitted = draft.output(&name);
        }
        self.has_pair |= input != output;
        self.has_arc_weight |= weight != Weight::ZERO;
        Meaning { letter: draft.labelled(Label { input, output, weight }), output: emitted }
    }

    /// Adds a final state with no weight, mostly much quicker than [`final_state`](Self::final_state) does.
    #[inline]
    pub(crate) fn plain_final(&mut self, draft: &mut Draft, state: u32) -> Result<(), Fault> {
        match self.no_weight {
            Some(output) if !self.has_final_weight => {
                draft.state_outputs.push((state, output));
                self.run.0 = state;
                Ok(())
            }
            _ => self.final_state(draft, state, Weight::ZERO, Spot::default()),
        }
    }

    /// An infinite weight makes the state non-final.
    pub(crate) fn final_state(
        &mut self,
        draft: &mut Draft,
        state: u32,
        weight: Weight,
        spot: Spot,
    ) -> Result<(), Fault> {
        let output = match (draft.kind, weight) {
            _ if weight.value() == f64::INFINITY => {
                // The quick path for plain lines counts on a run that holds the weight 0.
                self.no_weight = None;
                self.run.1 = Vec::new();
                NONE
            }
            (Kind::Mealy, Weight::ZERO) => NONE,
            (Kind::Mealy, _) => return Err(spot.fault("a mealy machine cannot have final weights")),
            (Kind::Moore, _) => draft.output(&weight.to_string()),
            _ => draft.final_weights(self.extend_run(state, weight, spot)?.iter().copied()),
        };
        if output != NONE {
            let is_plain = weight == Weight::ZERO && self.run.1.len() <= 1;
            self.has_final_weight |= !is_plain;
            if is_plain {
                self.no_weight = Some(output);
            }
        }
        draft.state_outputs.push((state, output));
        Ok(())
    }

    /// To OpenFst a state's last final line counts. If the lines before it are for the same state
    /// and decrease, that is also the least of them, and we keep them all: it is how we write a set.
    fn extend_run(&mut self, state: u32, weight: Weight, spot: Spot) -> Result<&[Weight], Fault> {
        const MAX_WEIGHTS: usize = 1000;
        let (owner, run) = &mut self.run;
        if *owner != state || run.last().is_none_or(|last| weight.value() >= last.value()) {
            run.clear();
        }
        if run.len() >= MAX_WEIGHTS {
            let cause = format!("a state's final weights are past the limit of {MAX_WEIGHTS}");
            return Err(spot.fault(cause).limit());
        }
        *owner = state;
        run.push(weight);
        Ok(run)
    }

    pub(crate) fn has_weights(&self) -> bool {
        self.has_arc_weight || self.has_final_weight
    }

    pub(crate) fn report(&self, kind: Kind, knows_semiring: bool, notes: &mut Notes) {
        if kind == Kind::Acceptor && self.has_pair {
            let fact = "each input:output pair counts as one letter, which keeps the relation; \
                        outputs are moved only by ";
            notes.guess(message!(fact, Setting::Sequential));
        }
        if kind == Kind::Acceptor && !knows_semiring && self.has_weights() {
            notes.guess(message!(
                "the file does not name its semiring, so words keep their weights in the tropical \
                 one; ",
                Setting::Semiring.with_choice(crate::document::Semiring::Log),
                " keeps those of the log semiring"
            ));
        }
    }
}
