//! Transitions that come by increasing source, as programs write them. They go straight into the arrays
//! of a structure, and those of a full table need no room for their letters.

use crate::MAX_TRANSITIONS;
use crate::arrays::{self, Rows, SparseIndex};

#[derive(Clone, Debug, Default)]
pub(crate) struct OrderedArcs {
    /// The first slot of each source, up to the latest.
    starts: Vec<u32>,
    targets: Vec<u32>,
    /// The letter in each slot. It stays empty while the letters run through a cycle from 0.
    letters: Vec<u32>,
    /// The length of that cycle, or 0 until it has come round once.
    period: u32,
    /// The letter that would go on with the cycle, unless it starts again.
    next_letter: u32,
}

impl OrderedArcs {
    /// Room that stays unused is never touched.
    pub(crate) fn with_capacity(arcs: usize) -> Self {
        Self {
            starts: arrays::with_capacity(arcs / 2),
            targets: arrays::with_capacity(arcs),
            ..Self::default()
        }
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        for array in [&mut self.starts, &mut self.letters, &mut self.targets] {
            array.shrink_to_fit();
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.targets.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.targets.is_empty()
    }

    /// Adds a transition, unless its source comes too late. The caller must bound the source.
    #[inline(always)]
    pub(crate) fn push(&mut self, source: u32, letter: u32, target: u32) -> bool {
        if source as usize + 1 != self.starts.len() {
            if (source as usize) < self.starts.len() || self.len() > MAX_TRANSITIONS {
                return false;
            }
            while self.starts.len() <= source as usize {
                self.starts.push(self.targets.len() as u32);
            }
        }
        if !self.letters.is_empty() {
            self.letters.push(letter);
        } else if letter == self.next_letter {
            self.next_letter = if letter + 1 == self.period { 0 } else { letter + 1 };
        } else {
            self.leave_first_cycle(letter);
        }
        self.targets.push(target);
        true
    }

    #[cold]
    fn leave_first_cycle(&mut self, letter: u32) {
        if letter == 0 && self.period == 0 {
            self.period = self.next_letter;
            self.next_letter = 1 % self.period;
            return;
        }
        self.list_letters();
        self.letters.push(letter);
    }

    fn list_letters(&mut self) {
        if self.letters.is_empty() {
            let cycle = 0..self.cycle_len();
            self.letters = arrays::with_capacity(self.targets.capacity());
            self.letters.extend(cycle.cycle().take(self.targets.len()));
        }
    }

    fn cycle_len(&self) -> u32 {
        if self.period == 0 { self.next_letter } else { self.period }
    }

    /// The states that have transitions, in order.
    pub(crate) fn sources(&self) -> impl Iterator<Item = u32> {
        (0..self.starts.len())
            .filter(|&state| !self.slots(state).is_empty())
            .map(|state| state as u32)
    }

    pub(crate) fn targets(&self) -> &[u32] {
        &self.targets
    }

    fn slots(&self, state: usize) -> std::ops::Range<usize> {
        let end = self.starts.get(state + 1).map_or(self.len(), |&end| end as usize);
        self.starts[state] as usize..end
    }

    /// Replaces each letter by its entry in `letters`, or by `u32::MAX` if it has none.
    pub(crate) fn rename_letters(&mut self, letters: &[u32]) {
        if letters.iter().copied().eq(0..letters.len() as u32) {
            return;
        }
        self.list_letters();
        for letter in &mut self.letters {
            *letter = letters.get(*letter as usize).copied().unwrap_or(u32::MAX);
        }
    }

    /// Each transition as (source, letter, target).
    pub(crate) fn into_triples(mut self) -> Vec<(u32, u32, u32)> {
        self.list_letters();
        let mut triples = arrays::with_capacity(self.targets.capacity());
        for state in 0..self.starts.len() {
            triples.extend(
                self.slots(state)
                    .map(|slot| (state as u32, self.letters[slot], self.targets[slot])),
            );
        }
        triples
    }

    /// The rows, unless a state has a letter twice or a letter is out of range. All sources and targets must
    /// be below `state_count`.
    pub(crate) fn into_rows(
        mut self,
        state_count: usize,
        letter_count: usize,
    ) -> Result<Rows, Self> {
        if self.len() > MAX_TRANSITIONS {
            return Err(self);
        }
        self.starts.resize(state_count + 1, self.len() as u32);
        let is_full = |row: &[u32]| (row[1] - row[0]) as usize == letter_count;
        let is_table = self.letters.is_empty()
            && self.cycle_len() as usize == letter_count
            && self.starts.windows(2).all(is_full);
        if !is_table {
            self.list_letters();
            let is_in_range = self
                .letters
                .iter()
                .copied()
                .max()
                .is_none_or(|last| (last as usize) < letter_count);
            if !is_in_range
                || !arrays::rows_increase(&self.starts, &self.letters) && !self.sort_rows()
            {
                return Err(self);
            }
        }
        self.shrink_to_fit();
        let Self { starts, letters, targets, .. } = self;
        Ok(Rows::from_sparse(letter_count, SparseIndex { starts, letters }, targets))
    }

    /// Returns whether no row has a letter twice.
    fn sort_rows(&mut self) -> bool {
        let mut row = Vec::new();
        for state in 0..self.starts.len() {
            let slots = self.slots(state);
            if self.letters[slots.clone()].is_sorted_by(|x, y| x < y) {
                continue;
            }
            row.clear();
            row.extend(slots.clone().map(|slot| (self.letters[slot], self.targets[slot])));
            row.sort_unstable();
            if row.windows(2).any(|pair| pair[0].0 == pair[1].0) {
                return false;
            }
            for (slot, &(letter, target)) in slots.zip(&row) {
                self.letters[slot] = letter;
                self.targets[slot] = target;
            }
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::TransitionStructure;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn rows_are_those_of_the_triples(rows in prop::collection::vec("012|012|012|[0-3]{0,3}", 1..5), letters in 1..4usize) {
            let mut ordered = OrderedArcs::default();
            let mut triples = Vec::new();
            for (source, row) in (0..).zip(&rows) {
                for letter in row.bytes().map(|digit| u32::from(digit - b'0')) {
                    triples.push((source, letter, (source + letter) % rows.len() as u32));
                    prop_assert!(ordered.push(source, letter, triples[triples.len() - 1].2));
                }
            }
            let expected = TransitionStructure::from_triples(rows.len(), letters, &triples);
            match ordered.into_rows(rows.len(), letters) {
                Ok(found) => prop_assert_eq!(found, expected.unwrap().rows),
                Err(ordered) => {
                    prop_assert!(!expected.is_ok_and(|structure| structure.transition_count() == triples.len()));
                    let mut found = ordered.into_triples();
                    found.sort_unstable();
                    triples.sort_unstable();
                    prop_assert_eq!(found, triples);
                }
            }
        }
    }
}
