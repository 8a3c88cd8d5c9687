//! The hardest families of structures that are known, for sizes past any search.

use automata_core::TransitionStructure;

use crate::Error;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Family {
    /// Every letter takes q to q + 1 mod n.
    Cycle,
    /// The same, but the last state goes back to the middle one.
    Lasso,
    /// The first letter is the cycle, and the others fix every state but 0.
    Cerny,
}

impl Family {
    pub(super) fn all(letters: usize) -> &'static [Self] {
        &[Self::Cycle, Self::Lasso, Self::Cerny][..if letters == 1 { 2 } else { 3 }]
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Cycle => "cycle",
            Self::Lasso => "lasso",
            Self::Cerny => "cerny",
        }
    }

    /// Its name in a sentence.
    pub(super) fn title(self) -> &'static str {
        if self == Self::Cerny {
            "Černý's family"
        } else if self == Self::Lasso {
            "the lasso"
        } else {
            "the cycle"
        }
    }

    /// Letters that act alike change no count, so the structure has each kind once.
    pub(super) fn structure(self, states: usize) -> Result<TransitionStructure, Error> {
        let last = states as u32 - 1;
        let next = |q: u32| {
            if q < last {
                q + 1
            } else if self == Self::Lasso {
                last / 2
            } else {
                0
            }
        };
        Ok(match self {
            Self::Cerny => TransitionStructure::from_table(
                states,
                2,
                (0..=last).flat_map(|q| [next(q), q.max(next(0))]).collect(),
            )?,
            _ => TransitionStructure::from_table(states, 1, (0..=last).map(next).collect())?,
        })
    }
}
