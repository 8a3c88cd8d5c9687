//! Rounds that regroup only the predecessors of the states that the last round renumbered.
//!
//! This is the [`worklist`](super::worklist) for a narrow table. A predecessor has a target with a
//! new number, so it parts from every state that is not visited. A state *weighs* 1, and 1 more for
//! each transition into it. A part with more than half of its class's weight keeps the number, which
//! gives Hopcroft's bound. Only then must the states that were not visited be found, so lists of
//! members are made late, and a state that leaves is not struck from its old one.

use std::hint::black_box;
use std::ops::Range;

use automata_core::raw::{self, NONE};

use super::proof::StatePair;
use crate::collections::intern::Hasher;
use crate::refine::Classes;
use crate::refine::problem::Problem;

/// A visit reads a whole row, where the worklist reads one transition.
const MOST_LETTERS: usize = 4;
/// Heavy parts leave too, until they add up to 1 for this many transitions. That often spares the lists.
const TRANSITIONS_PER_WASTE: usize = if cfg!(test) { 4 } else { 32 };
/// Up to this many groups are searched in turn, with no hash table.
const FEW_GROUPS: usize = 4;
/// States are fetched this many at a time, which the nearest cache can hold.
const BATCH: usize = 64;

/// Set in the class of a state that this round visits. No class has so high a number.
const VISITED: u32 = 1 << 31;

/// The state's class, then its targets'.
type Key = [u32; MOST_LETTERS + 1];

#[derive(Clone, Debug, Default)]
pub(super) struct Frontier {
    classes: Vec<u32>,
    weights: Vec<u32>,
    /// The sources of the transitions into state q are `sources[starts[q]..starts[q + 1]]`.
    starts: Vec<u32>,
    sources: Vec<u32>,
    renumbered: Vec<u32>,
    /// The states that a round visits, with their groups.
    visited: Vec<Visit>,
    /// The key and the weight of each state of a batch.
    batch: Vec<(Key, u32)>,
    groups: Vec<Group>,
    /// Open addressing over `groups`.
    slots: Vec<u32>,
    /// The groups that keep their number.
    heavy: Vec<usize>,
    /// If there are lists: each class's range of `members`, which may hold former members too.
    lists: Vec<Range<u32>>,
    members: Vec<u32>,
    allowance: u32,
    /// The states that all rounds have visited.
    visits: u64,
    /// The class that the newest one left.
    last_parent: Option<u32>,
}

#[derive(Clone, Copy, Debug)]
struct Visit {
    state: u32,
    group: u32,
}

#[derive(Clone, Copy, Debug)]
struct Group {
    key: Key,
    size: u32,
    weight: u32,
    /// Its new number, or `NONE` if it keeps the old one.
    class: u32,
}

impl Frontier {
    pub(super) fn suits(problem: &Problem<'_>) -> bool {
        // Weights, and positions among the members, must fit in 32 bits.
        let fits = problem.size.saturating_mul(MOST_LETTERS + 1) <= u32::MAX as usize;
        problem.rows.sparse.is_none()
            && (1..=MOST_LETTERS).contains(&problem.rows.letter_count)
            && fits
    }

    /// Takes over from a round that ended with these classes, and made those of `new_leaders`.
    pub(super) fn new(
        problem: &Problem<'_>,
        classes: Vec<u32>,
        class_count: usize,
        new_leaders: Option<&[u32]>,
    ) -> Self {
        let (starts, sources) = match problem.rows.letter_count {
            1 => inverse::<1>(problem),
            2 => inverse::<2>(problem),
            3 => inverse::<3>(problem),
            _ => inverse::<MOST_LETTERS>(problem),
        };
        let mut weights = raw::with_capacity(problem.size);
        let mut first = 0;
        weights.resize(class_count, 0);
        for run in classes.chunk_by(|x, y| x == y) {
            weights[run[0] as usize] +=
                run.len() as u32 + starts[first + run.len()] - starts[first];
            first += run.len();
        }
        // With nothing known of the last round, every class but one counts as new.
        let mut is_new = vec![new_leaders.is_none(); class_count];
        match new_leaders {
            Some(leaders) => {
                for &q in leaders.iter() {
                    is_new[classes[q as usize] as usize] = true;
                }
            }
            None => {
                is_new[(0..class_count).max_by_key(|&class| weights[class]).unwrap_or(0)] = false
            }
        }
        let renumbered = (0..)
            .zip(&classes)
            .filter(|(_, class)| is_new[**class as usize])
            .map(|(state, _)| state)
            .collect();
        let allowance = (sources.len() / TRANSITIONS_PER_WASTE) as u32;
        Self {
            classes,
            weights,
            starts,
            sources,
            renumbered,
            batch: vec![Default::default(); BATCH],
            allowance,
            ..Self::default()
        }
    }

    /// Runs one round, and returns the number of classes.
    #[inline]
    pub(super) fn round(&mut self, problem: &Problem<'_>) -> usize {
        self.list_predecessors();
        self.visits += self.visited.len() as u64;
        match problem.rows.letter_count {
            1 => self.group::<1>(&problem.rows.targets),
            2 => self.group::<2>(&problem.rows.targets),
            3 => self.group::<3>(&problem.rows.targets),
            _ => self.group::<MOST_LETTERS>(&problem.rows.targets),
        }
        self.number_groups();
        self.renumber();
        self.weights.len()
    }

    fn list_predecessors(&mut self) {
        let starts = &self.starts[..];
        let sources = &self.sources[..];
        let classes = &mut self.classes[..];
        self.visited.clear();
        for batch in self.renumbered.chunks(BATCH) {
            if batch.len() > FEW_GROUPS {
                // Reads that nothing waits for overlap their cache misses.
                let first = |&state: &u32| {
                    sources
                        .get(starts[state as usize] as usize)
                        .map_or(0, |&source| classes[source as usize])
                };
                black_box(batch.iter().map(first).fold(0, u32::wrapping_add));
            }
            for &state in batch {
                for &state in
                    &sources[starts[state as usize] as usize..starts[state as usize + 1] as usize]
                {
                    let class = &mut classes[state as usize];
                    if *class < VISITED {
                        *class |= VISITED;
                        self.visited.push(Visit { state, group: NONE });
                    }
                }
            }
        }
        self.renumbered.clear();
    }

    fn group<const K: usize>(&mut self, table: &[u32]) {
        let table = table.as_chunks::<K>().0;
        let classes = &self.classes[..];
        let starts = &self.starts[..];
        let slots = &mut self.slots;
        let groups = &mut self.groups;
        let bits = (4 * self.visited.len()).max(2).ilog2().min(31);
        let slot_of = |key: &Key, slots: &[u32], groups: &[Group]| {
            let mut slot = (Hasher::of(key[..=K].iter().copied()) >> (32 - bits)) as usize;
            while groups
                .get(slots[slot] as usize)
                .is_some_and(|group| !is_same::<K>(&group.key, key))
            {
                slot = (slot + 1) & (slots.len() - 1);
            }
            slot
        };
        groups.clear();
        for visits in self.visited.chunks_mut(BATCH) {
            // The keys are read first, so that their cache misses overlap.
            for (visit, (key, weight)) in visits.iter().zip(&mut self.batch) {
                let state = visit.state as usize;
                key[0] = classes[state] & !VISITED;
                key[1..=K].copy_from_slice(&table[state].map(|q| classes[q as usize] & !VISITED));
                *weight = 1 + starts[state + 1] - starts[state];
            }
            for (visit, &(ref key, weight)) in visits.iter_mut().zip(&self.batch) {
                let number = if groups.len() <= FEW_GROUPS {
                    groups
                        .iter()
                        .position(|group| is_same::<K>(&group.key, key))
                        .unwrap_or(groups.len())
                } else {
                    let slot = slot_of(key, slots, groups);
                    slots[slot] = slots[slot].min(groups.len() as u32);
                    slots[slot] as usize
                };
                visit.group = number as u32;
                if let Some(group) = groups.get_mut(number) {
                    group.size += 1;
                    group.weight += weight;
                    continue;
                }
                groups.push(Group { key: *key, size: 1, weight, class: NONE });
                if number == FEW_GROUPS {
                    slots.clear();
                    slots.resize(1 << bits, NONE);
                    for (number, group) in (0..).zip(&*groups) {
                        let slot = slot_of(&group.key, slots, groups);
                        slots[slot] = number;
                    }
                }
            }
        }
    }

    /// Each group leaves its class, unless it is heavy or all that is left of it.
    fn number_groups(&mut self) {
        if self.members.len() + self.visited.len() > 2 * self.classes.len() {
            self.lists.clear();
        }
        self.heavy.clear();
        // A class only loses weight, so once it has a heavy group it gets no other.
        for number in 0..self.groups.len() {
            let Group { key: [old, ..], weight, .. } = self.groups[number];
            match self.weights[old as usize] {
                all if weight <= all / 2 => self.leave(number),
                all if weight < all => self.heavy.push(number),
                _ => {}
            }
        }
        for index in 0..if self.allowance > 0 { self.heavy.len() } else { 0 } {
            let Group { key, weight, .. } = self.groups[self.heavy[index]];
            if weight < self.weights[key[0] as usize] {
                self.allowance = self.allowance.saturating_sub(weight);
                if self.allowance > 0 {
                    self.leave(self.heavy[index]);
                }
            }
        }
    }

    #[inline]
    fn leave(&mut self, number: usize) {
        let Group { key: [old, ..], size, weight, .. } = self.groups[number];
        self.groups[number].class = self.split(old, weight);
        if !self.lists.is_empty() {
            let start = self.members.len();
            self.lists.push(start as u32..start as u32);
            self.members.resize(start + size as usize, 0);
        }
    }

    /// The number of a new class, which takes some weight from an old one.
    #[inline]
    fn split(&mut self, old: u32, weight: u32) -> u32 {
        self.weights[old as usize] -= weight;
        self.weights.push(weight);
        self.last_parent = Some(old);
        self.weights.len() as u32 - 1
    }

    fn renumber(&mut self) {
        for &Visit { state, group } in &self.visited {
            let class = self.groups[group as usize].class;
            if class != NONE {
                self.classes[state as usize] = class;
                self.renumbered.push(state);
                if let Some(list) = self.lists.get_mut(class as usize) {
                    self.members[list.end as usize] = state;
                    list.end += 1;
                }
            }
        }
        let has_stayers = self.renumbered.len() < self.visited.len();
        for index in 0..self.heavy.len() {
            let Group { key: [old, ..], weight, class, .. } = self.groups[self.heavy[index]];
            if class == NONE && weight < self.weights[old as usize] {
                self.expel_unvisited(old, self.weights[old as usize] - weight);
            }
        }
        if has_stayers {
            for visit in self.visited.iter() {
                self.classes[visit.state as usize] &= !VISITED;
            }
        }
    }

    /// The states of a class that were not visited, and have this weight, become a class.
    fn expel_unvisited(&mut self, old: u32, weight: u32) {
        if self.lists.is_empty() {
            self.members = Vec::new();
            let (starts, members) = raw::bucket(self.weights.len(), || {
                self.classes.iter().map(|class| class & !VISITED).zip(0..)
            });
            self.lists.extend(starts.windows(2).map(|ends| ends[0]..ends[1]));
            self.members = members;
        }
        let new = self.split(old, weight);
        let Range { start, end } = self.lists[old as usize].clone();
        let list = &mut self.members[start as usize..end as usize];
        let first = self.renumbered.len();
        let mut kept = 0;
        for index in 0..list.len() {
            let state = list[index];
            if self.classes[state as usize] == old | VISITED {
                list[kept] = state;
                kept += 1;
            } else if self.classes[state as usize] == old {
                self.classes[state as usize] = new;
                self.renumbered.push(state);
            }
        }
        let expelled = &self.renumbered[first..];
        let middle = start + kept as u32;
        list[kept..][..expelled.len()].copy_from_slice(expelled);
        self.lists[old as usize].end = middle;
        self.lists.push(middle..middle + expelled.len() as u32);
    }

    /// Two states that the last split told apart, if there was one. O(n).
    pub(super) fn last_split(&self) -> Option<StatePair> {
        let member = |class| self.classes.iter().position(|&other| other == class);
        Some([member(self.last_parent?)? as u32, member(self.weights.len() as u32 - 1)? as u32])
    }

    /// All of them once, for the inverse, and then a row for each visit.
    pub(super) fn transitions_read(&self, problem: &Problem<'_>) -> u64 {
        self.sources.len() as u64 + self.visits * problem.rows.letter_count as u64
    }

    pub(super) fn into_classes(self) -> Classes {
        if self.weights.len() == self.classes.len() {
            return Classes::Discrete;
        }
        Classes::from_labels(self.classes, self.weights.len())
    }
}

/// Word by word: a wider load of words that were just stored would stall.
#[inline]
fn is_same<const K: usize>(x: &Key, y: &Key) -> bool {
    (0..=K).all(|index| x[index] == y[index])
}

fn inverse<const K: usize>(problem: &Problem<'_>) -> (Vec<u32>, Vec<u32>) {
    let slots = || problem.rows.targets.iter().enumerate();
    raw::bucket(problem.size, || slots().map(|(slot, &target)| (target, (slot / K) as u32)))
}
