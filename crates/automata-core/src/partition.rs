//! Partitions of a set of states.

use std::collections::HashMap;
use std::hash::Hash;

use crate::{ClassId, StateId};

/// A partition of the states `0..n` into classes.
///
/// Classes are numbered in the order of their least states, so equal partitions compare equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Partition {
    pub(crate) classes: Vec<u32>,
    pub(crate) class_count: usize,
}

impl Partition {
    /// The partition that puts states with equal keys together, from one key for each state.
    ///
    /// ```
    /// # use moore::Partition;
    /// assert_eq!(Partition::from_keys("aba".chars()), Partition::from_keys([7, 3, 7]));
    /// ```
    pub fn from_keys<K: Hash + Eq>(keys: impl IntoIterator<Item = K>) -> Self {
        let mut numbers = HashMap::new();
        let number = |key| {
            let next = numbers.len() as u32;
            *numbers.entry(key).or_insert(next)
        };
        let classes = keys.into_iter().map(number).collect();
        Self { classes, class_count: numbers.len() }
    }

    /// The number of states.
    #[inline]
    pub fn state_count(&self) -> usize {
        self.classes.len()
    }

    /// The number of classes.
    #[inline]
    pub fn class_count(&self) -> usize {
        self.class_count
    }

    /// The class of a state. O(1).
    ///
    /// # Panics
    /// If the state does not exist.
    #[inline]
    pub fn class_of(&self, state: StateId) -> ClassId {
        ClassId::new(self.classes[state.index()])
    }

    /// The states of each class, in order. O(n).
    #[inline]
    pub fn classes(&self) -> Vec<Vec<StateId>> {
        let mut members = vec![Vec::new(); self.class_count];
        for (state, &class) in (0..).zip(&self.classes) {
            members[class as usize].push(StateId::new(state));
        }
        members
    }
}
