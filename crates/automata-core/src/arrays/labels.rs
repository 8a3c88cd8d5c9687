//! Final states and outputs.

use super::Rows;

/// What an automaton adds to its structure.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Labels {
    /// Whether each state is final.
    Finals(Vec<bool>),
    /// An acceptor's output in each state, 0 if it rejects. At least one is above 1.
    Tokens(Vec<u32>),
    /// The output of each state.
    Moore(Vec<u32>),
    /// The output in each slot.
    Mealy(Vec<u32>),
}

impl Labels {
    /// An acceptor's labels, in the narrowest form that holds them.
    #[inline]
    pub fn tokens(tokens: Vec<u32>) -> Self {
        if tokens.iter().all(|&token| token <= 1) {
            Self::Finals(tokens.iter().map(|&token| token == 1).collect())
        } else {
            Self::Tokens(tokens)
        }
    }

    /// The labels of the listed states, and of their slots whose target is `kept`.
    pub fn select(&self, rows: &Rows, states: &[u32], kept: impl Fn(u32) -> bool) -> Self {
        fn pick<T: Copy>(values: &[T], states: &[u32]) -> Vec<T> {
            states.iter().map(|&state| values[state as usize]).collect()
        }
        match self {
            Self::Finals(finals) => Self::Finals(pick(finals, states)),
            Self::Tokens(tokens) => Self::tokens(pick(tokens, states)),
            Self::Moore(outputs) => Self::Moore(pick(outputs, states)),
            Self::Mealy(outputs) => {
                let slots = states.iter().flat_map(|&state| rows.slots(state as usize));
                let slots = slots.filter(|&slot| kept(rows.targets[slot]));
                Self::Mealy(slots.map(|slot| outputs[slot]).collect())
            }
        }
    }
}
