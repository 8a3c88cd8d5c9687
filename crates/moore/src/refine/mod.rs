//! The engines. Each splits the states of a [`Problem`](crate::refine::problem::Problem) into the coarsest
//! classes that respect its initial partition and its transitions.

pub(crate) mod acyclic;
mod blocks;
pub(crate) mod brzozowski;
pub(crate) mod hopcroft;
pub(crate) mod letters;
pub(crate) mod moore;
pub(crate) mod order;
pub(crate) mod problem;
mod splitter;
#[cfg(test)]
mod tests;
pub(crate) mod valmari;

use automata_core::Partition;
use automata_core::raw::{self, NONE};

/// An engine's answer.
#[derive(Clone, Debug)]
pub(crate) enum Classes {
    /// Every state is alone, as in most random automata. No array is needed to say so.
    Discrete,
    /// The class of each state, numbered by first occurrence.
    Numbered(Vec<u32>),
}

impl Classes {
    /// From any labels below `bound`.
    pub(crate) fn from_labels(mut labels: Vec<u32>, bound: usize) -> Self {
        let mut numbers = raw::filled(bound, NONE);
        let mut found = 0;
        for label in &mut labels {
            let number = &mut numbers[*label as usize];
            *number = found.min(*number);
            found += u32::from(*number == found);
            *label = *number;
        }
        if found as usize == labels.len() { Self::Discrete } else { Self::Numbered(labels) }
    }

    #[inline]
    pub(crate) fn of(&self, state: u32) -> u32 {
        match self {
            Self::Discrete => state,
            Self::Numbered(classes) => classes[state as usize],
        }
    }

    /// How many classes the first `states` states have.
    pub(crate) fn count(&self, states: usize) -> usize {
        match self {
            Self::Discrete => states,
            Self::Numbered(classes) => {
                classes[..states].iter().max().map_or(0, |&last| last as usize + 1)
            }
        }
    }

    /// The classes of the first `states` states, which leaves the sink out.
    pub(crate) fn into_numbers(self, states: usize) -> Vec<u32> {
        match self {
            Self::Discrete => (0..states as u32).collect(),
            Self::Numbered(mut classes) => {
                classes.truncate(states);
                classes
            }
        }
    }

    pub(crate) fn into_partition(self, states: usize) -> Partition {
        let count = self.count(states);
        raw::partition(self.into_numbers(states), count)
    }
}
