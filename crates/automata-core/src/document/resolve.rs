//! Which letters a typed one is.

use std::ops::RangeInclusive;

use super::characters::only_character;
use super::{Alphabet, NameId};

/// Finds the letters that read a name. Making it takes time in proportion to the alphabet.
#[doc(hidden)]
#[derive(Debug)]
pub struct Inputs<'a> {
    alphabet: &'a Alphabet,
    /// By name: the letters that read it, which are consecutive.
    letters: Vec<Option<RangeInclusive<u32>>>,
    sets: Vec<NameId>,
    wildcards: Vec<NameId>,
}

impl<'a> Inputs<'a> {
    pub fn new(alphabet: &'a Alphabet) -> Self {
        let mut letters = vec![None; alphabet.names().len()];
        for (letter, label) in (0..).zip(&alphabet.labels) {
            let range: &mut Option<RangeInclusive<u32>> = &mut letters[label.input.0 as usize];
            *range = Some(range.as_ref().map_or(letter, |range| *range.start())..=letter);
        }
        let read = || alphabet.names().filter(|name| letters[name.0 as usize].is_some());
        let sets = read().filter(|&name| alphabet.set(name).is_some()).collect();
        let wildcards = read().filter(|&name| alphabet.is_wild(name)).collect();
        Self { alphabet, letters, sets, wildcards }
    }

    /// The letters whose input is this name.
    pub fn letters(&self, name: NameId) -> Option<RangeInclusive<u32>> {
        self.letters[name.0 as usize].clone()
    }

    /// The inputs that match a typed letter: its own name, a set that holds it, or else the wildcards.
    pub fn matching(&self, typed: &str) -> Vec<NameId> {
        let holds = |c: char| {
            self.sets
                .iter()
                .copied()
                .find(|&name| self.alphabet.set(name).is_some_and(|set| set.contains(c)))
        };
        match only_character(typed).and_then(holds).or_else(|| self.alphabet.find(typed)) {
            Some(NameId::EMPTY) => Vec::new(),
            Some(name) => vec![name],
            None => self.wildcards.clone(),
        }
    }

    /// The first letter that reads a typed one.
    pub fn letter(&self, typed: &str) -> Option<u32> {
        self.matching(typed).into_iter().find_map(|name| Some(*self.letters(name)?.start()))
    }
}
