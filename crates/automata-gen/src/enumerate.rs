//! Every accessible, complete structure of a size.

use crate::symmetry::{self, Symmetries};
use crate::{Error, check_size};

/// The number of accessible, complete structures up to renaming, unless it is 2⁶⁴ or more.
///
/// ```
/// assert_eq!(automata_gen::count_structures(8, 2), Some(12_665_445_248));
/// ```
pub fn count_structures(states: usize, letters: usize) -> Option<u64> {
    match (states, letters) {
        (0, _) | (2.., 0) => return Some(0),
        (1, _) | (_, 1) => return Some(states as u64),
        // Each transition off the spanning tree has at least two choices.
        _ if states.saturating_mul(letters - 1) > 128 => return None,
        _ => {}
    }
    // `ways[s]` counts the prefixes of the table that have met s states.
    let mut ways = vec![0u128; states + 1];
    ways[1] = 1;
    for slot in 0..states * letters {
        ways[..=slot / letters].fill(0);
        for met in (1..=states).rev() {
            ways[met] = ways[met].saturating_mul(met as u128).saturating_add(ways[met - 1]);
        }
    }
    ways[states].try_into().ok()
}

/// All accessible, complete structures of one size, split into parts that can be visited apart.
///
/// A structure is given as its canonical table, as `TransitionStructure::from_table` takes it.
#[derive(Clone, Debug)]
pub struct Enumeration {
    states: usize,
    letters: usize,
    /// A part is the set of tables that start with one of these.
    prefixes: Vec<Vec<u32>>,
}

impl Enumeration {
    /// The most states that can be enumerated.
    pub const MAX_STATES: usize = symmetry::MAX_STATES;

    /// Splits the structures into parts. The split depends on the size alone.
    ///
    /// # Errors
    /// If the size is zero, or there are 2⁵⁰ structures or more.
    pub fn new(states: usize, letters: usize) -> Result<Self, Error> {
        check_size(states, letters)?;
        let count = count_structures(states, letters);
        let count =
            count.filter(|&count| count < 1 << 50 && states <= Self::MAX_STATES && letters <= 64);
        let count = count.ok_or(Error::TooMany(states, letters))?;
        let wanted = (count / 16_384).clamp(64, 1 << 19) as usize;
        let mut this = Self { states, letters, prefixes: vec![Vec::new()] };
        while this.prefixes.len() < wanted && this.prefixes[0].len() < states * letters {
            let longer = this.prefixes.iter().flat_map(|prefix| {
                let choices = this.choices(prefix.len(), last_state(prefix));
                choices.map(move |target| [prefix.as_slice(), &[target]].concat())
            });
            this.prefixes = longer.collect();
        }
        Ok(this)
    }

    /// The number of parts.
    pub fn part_count(&self) -> usize {
        self.prefixes.len()
    }

    /// Calls `visit` with each table of a part.
    ///
    /// # Panics
    /// If the part does not exist.
    pub fn for_each(&self, part: usize, mut visit: impl FnMut(&[u32])) {
        let prefix = &self.prefixes[part];
        let mut table = prefix.clone();
        table.resize(self.states * self.letters, 0);
        self.fill(&mut table, prefix.len(), last_state(prefix), &mut visit);
    }

    /// Like [`for_each`](Self::for_each), for properties that depend neither on the initial state
    /// nor on the order of the letters, such as minimality and Moore's iteration count.
    ///
    /// Tables that differ only in those are visited once over all parts, with their number.
    pub fn for_each_orbit(&self, part: usize, mut visit: impl FnMut(&[u32], u64)) {
        let symmetries = Symmetries::new(self.states, self.letters);
        self.for_each(part, |table| {
            if let Some(size) = symmetries.orbit_size_if_least(table) {
                visit(table, size);
            }
        });
    }

    /// The targets that a slot can have when the greatest state met so far is `last`.
    #[inline]
    fn choices(&self, slot: usize, last: u32) -> std::ops::Range<u32> {
        let next = last + 1;
        if next as usize == self.states {
            0..next
        } else if slot + 1 == next as usize * self.letters {
            // The next state's row starts after this slot, so it must be met now.
            next..next + 1
        } else {
            0..next + 1
        }
    }

    fn fill(&self, table: &mut [u32], slot: usize, last: u32, visit: &mut impl FnMut(&[u32])) {
        if slot == table.len() {
            return visit(table);
        }
        for target in self.choices(slot, last) {
            table[slot] = target;
            self.fill(table, slot + 1, last.max(target), visit);
        }
    }
}

fn last_state(prefix: &[u32]) -> u32 {
    prefix.iter().copied().max().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use automata_core::TransitionStructure;

    use super::*;

    #[test]
    fn each_structure_is_visited_once() {
        for (n, k, count) in
            [(1, 1, 1), (7, 1, 7), (1, 3, 1), (4, 2, 5248), (3, 3, 7965), (2, 6, 4032)]
        {
            let all = Enumeration::new(n, k).unwrap();
            let mut seen = HashSet::new();
            let mut weighted = 0;
            for part in 0..all.part_count() {
                all.for_each(part, |table| {
                    assert!(
                        TransitionStructure::from_table(n, k, table.to_vec())
                            .unwrap()
                            .is_canonical()
                    );
                    assert!(seen.insert(table.to_vec()));
                });
                all.for_each_orbit(part, |_, size| weighted += size);
            }
            assert_eq!(
                (seen.len() as u64, weighted, count_structures(n, k)),
                (count, count, Some(count))
            );
        }
    }

    #[test]
    fn hopeless_sizes_are_refused() {
        assert_eq!(count_structures(40, 2), None);
        assert!(Enumeration::new(1_000_000, 2).is_err() && Enumeration::new(0, 2).is_err());
    }
}
