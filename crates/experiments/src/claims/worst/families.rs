//! The hardest families of structures that are known, for sizes past any search.

use automata_core::TransitionStructure;
use automata_gen::stream;

use crate::{Error, Law};

/// A family's number is part of its random streams' keys, so a new one goes last.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Family {
    /// Every letter takes q to q + 1 mod n.
    Cycle,
    /// The same, but the last state goes back to the middle one.
    Lasso,
    /// The first letter is the cycle, and the others fix every state but 0.
    Cerny,
    /// Many short cycles, whose lengths suit the law.
    Comb,
}

impl Family {
    pub(super) fn all(letters: usize) -> &'static [Self] {
        if letters == 1 {
            &[Self::Cycle, Self::Lasso]
        } else {
            &[Self::Cycle, Self::Lasso, Self::Cerny, Self::Comb]
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Cycle => "cycle",
            Self::Lasso => "lasso",
            Self::Cerny => "cerny",
            Self::Comb => "comb",
        }
    }

    /// Letters that act alike change no count, so the structure has each kind once.
    pub(super) fn structure(self, states: usize, law: Law) -> Result<TransitionStructure, Error> {
        let named = match self {
            Self::Cycle => automata_gen::Family::Cycle,
            Self::Cerny => automata_gen::Family::Cerny,
            Self::Comb => automata_gen::Family::Comb,
            Self::Lasso => {
                let last = states as u32 - 1;
                let table = (1..=last).chain([last / 2]).collect();
                return Ok(TransitionStructure::from_table(states, 1, table)?);
            }
        };
        let unused = &mut stream(0, &[], 0);
        Ok(named.structure_for(states, named.default_letters(), law.share(states), unused)?)
    }
}
