//! The letters over which several patterns are compared or joined.

use std::cmp::Ordering;

use super::SymbolicNfa;
use crate::document::{CharSet, LETTER_ORDER, MAX_EXPANSION, Refinement, by_name, letter_rank};

#[doc(hidden)]
pub struct SharedAlphabet {
    /// The characters of each letter.
    pub classes: Vec<CharSet>,
    /// The character that stands for each in a word, as it would for the documents.
    pub examples: Vec<char>,
    /// For each side, the letters of each set.
    letters: Vec<Vec<Vec<u32>>>,
}

/// Documents order letters that are all characters by name, and any others by rank.
fn order(are_all_listed: bool, x: char, y: char) -> Ordering {
    if are_all_listed {
        by_name(x.encode_utf8(&mut [0; 4]), y.encode_utf8(&mut [0; 4]))
    } else {
        letter_rank(x).cmp(&letter_rank(y))
    }
}

/// In either order, the least member starts one of the set's ranges, or one of the order's.
fn least_member(class: &CharSet, are_all_listed: bool) -> Option<char> {
    let inside = LETTER_ORDER.iter().map(|range| range.0).filter(|&c| class.contains(c));
    class.ranges().map(|range| range.0).chain(inside).min_by(|&x, &y| order(are_all_listed, x, y))
}

impl SharedAlphabet {
    /// `None` if the transitions would be past a limit.
    pub fn of(sides: &[&SymbolicNfa]) -> Option<Self> {
        let unused = CharSet::default();
        let all_sets = sides.iter().flat_map(|side| side.sets.iter().zip(&side.uses));
        let mut distinct: Vec<&CharSet> = Vec::new();
        let mut numbers = foldhash::HashMap::default();
        let mut positions = Vec::new();
        for (set, &uses) in all_sets {
            let set = if uses > 0 { set } else { &unused };
            // Long lists repeat their sets, and two patterns have too few for that to pay.
            let position = if sides.len() > 2 {
                *numbers.entry(set).or_insert(distinct.len())
            } else {
                distinct.len()
            };
            if position == distinct.len() {
                distinct.push(set);
            }
            positions.push(position);
        }
        let Refinement { classes, of_set } = Refinement::new(&distinct).ok()?;
        let mut positions = positions.into_iter();
        let mut letters = Vec::new();
        let mut transitions = 0;
        for side in sides {
            let own: Vec<usize> = positions.by_ref().take(side.sets.len()).collect();
            transitions += own
                .iter()
                .zip(&side.uses)
                .map(|(&set, uses)| of_set[set].len() * uses)
                .sum::<usize>();
            if transitions > 2 * MAX_EXPANSION {
                return None;
            }
            letters.push(own.into_iter().map(|set| of_set[set].clone()).collect());
        }
        let mut shared_alphabet = Self { classes, examples: Vec::new(), letters };
        shared_alphabet.sort(sides);
        Some(shared_alphabet)
    }

    /// Finds the examples, and numbers the letters in their order.
    fn sort(&mut self, sides: &[&SymbolicNfa]) {
        let mut is_listed = vec![false; self.classes.len()];
        let mut are_all_listed = true;
        for (side, letters) in sides.iter().zip(&self.letters) {
            if !side.lists_letters() {
                are_all_listed = false;
                continue;
            }
            for &class in letters.iter().flatten() {
                is_listed[class as usize] = true;
            }
        }
        let mut sorted = Vec::new();
        for (index, class) in std::mem::take(&mut self.classes).into_iter().enumerate() {
            let least = if is_listed[index] { least_member(&class, are_all_listed) } else { None };
            sorted.push((least.unwrap_or_else(|| class.example()), index, class));
        }
        sorted.sort_by(|x, y| order(are_all_listed, x.0, y.0));
        let mut ranks = vec![0; sorted.len()];
        for (rank, (example, index, class)) in (0..).zip(sorted) {
            ranks[index] = rank;
            self.examples.push(example);
            self.classes.push(class);
        }
        for set in self.letters.iter_mut().flatten() {
            for class in set.iter_mut() {
                *class = ranks[*class as usize];
            }
            set.sort_unstable();
        }
    }

    /// One side's (source, letters, target). The empty word has no letters.
    pub fn arcs<'a>(
        &'a self,
        side: usize,
        symbolic_nfa: &'a SymbolicNfa,
    ) -> impl Iterator<Item = (u32, Option<&'a [u32]>, u32)> {
        symbolic_nfa.moves().map(move |(source, set, target)| {
            (source, set.map(|set| &self.letters[side][set][..]), target)
        })
    }
}
