//! Rounds that regroup only the predecessors of the states that the last round renumbered.
//!
//! This is the [`worklist`](super::worklist) for a narrow table, with no lists of members to keep
//! in order. A predecessor has a target with a new number, so it parts from every state that is
//! not visited. Those cannot be listed, so they keep their number even if they are the fewer. That
//! breaks Hopcroft's bound, and once it has wasted linear work the worklist must take over.

use automata_core::raw::{self, NONE};

use super::Classes;
use super::proof::Pair;
use crate::intern::Hasher;
use crate::problem::Problem;

/// A visit reads a whole row, where the worklist reads one transition.
const MOST_LETTERS: usize = 4;

/// Waste breeds waste in the next rounds, so little is allowed: one read for this many transitions.
const TRANSITIONS_PER_WASTE: usize = if cfg!(test) { 4 } else { 32 };

/// The state's class, then its targets'.
type Key = [u32; MOST_LETTERS + 1];

#[derive(Clone, Debug)]
pub(super) struct Frontier {
    classes: Vec<u32>,
    sizes: Vec<u32>,
    /// The sources of the transitions into state q are `sources[starts[q]..starts[q + 1]]`.
    starts: Vec<u32>,
    sources: Vec<u32>,
    renumbered: Vec<u32>,
    /// The states that a round visits, a flag for each of all states, and each one's group.
    visited: Vec<u32>,
    is_visited: Vec<bool>,
    memberships: Vec<u32>,
    groups: Vec<Group>,
    /// Open addressing over `groups`.
    slots: Vec<u32>,
    /// The transitions that may yet be read because the larger part of a class was renumbered.
    allowance: usize,
    /// The class that the newest one left.
    last_parent: Option<u32>,
}

#[derive(Clone, Copy, Debug)]
struct Group {
    key: Key,
    size: u32,
    /// Its new number, or `NONE` if it keeps the old one.
    class: u32,
    is_larger_part: bool,
}

impl Frontier {
    pub(super) fn suits(problem: &Problem<'_>) -> bool {
        problem.rows.sparse.is_none() && (1..=MOST_LETTERS).contains(&problem.rows.letter_count)
    }

    /// Takes over from a round that ended with these classes, and made those of `new_leaders`.
    pub(super) fn new(
        problem: &Problem<'_>,
        classes: Vec<u32>,
        class_count: usize,
        new_leaders: Option<&[u32]>,
    ) -> Self {
        let mut sizes = raw::with_capacity(problem.size);
        sizes.resize(class_count, 0);
        classes.chunk_by(|x, y| x == y).for_each(|run| sizes[run[0] as usize] += run.len() as u32);
        // With nothing known of the last round, every class but one counts as new.
        let mut is_new = vec![new_leaders.is_none(); class_count];
        match new_leaders {
            Some(leaders) => {
                leaders.iter().for_each(|&q| is_new[classes[q as usize] as usize] = true)
            }
            None => is_new[(0..class_count).max_by_key(|&class| sizes[class]).unwrap_or(0)] = false,
        }
        let renumbered = (0..).zip(&classes).filter(|(_, class)| is_new[**class as usize]);
        let renumbered = renumbered.map(|(state, _)| state).collect();
        let (starts, sources) = match problem.rows.letter_count {
            1 => inverse::<1>(problem),
            2 => inverse::<2>(problem),
            3 => inverse::<3>(problem),
            _ => inverse::<MOST_LETTERS>(problem),
        };
        Self {
            classes,
            sizes,
            starts,
            sources,
            renumbered,
            visited: Vec::new(),
            is_visited: vec![false; problem.size],
            memberships: Vec::new(),
            groups: Vec::new(),
            slots: Vec::new(),
            allowance: problem.rows.targets.len().div_ceil(TRANSITIONS_PER_WASTE),
            last_parent: None,
        }
    }

    /// Runs one round, and returns the number of classes.
    pub(super) fn round(&mut self, problem: &Problem<'_>) -> usize {
        self.list_predecessors();
        match problem.rows.letter_count {
            1 => self.group::<1>(&problem.rows.targets),
            2 => self.group::<2>(&problem.rows.targets),
            3 => self.group::<3>(&problem.rows.targets),
            _ => self.group::<MOST_LETTERS>(&problem.rows.targets),
        }
        self.renumber();
        self.sizes.len()
    }

    fn list_predecessors(&mut self) {
        let (starts, is_visited) = (&self.starts[..], &mut self.is_visited[..]);
        self.visited.clear();
        for &state in &self.renumbered {
            let slots = starts[state as usize] as usize..starts[state as usize + 1] as usize;
            for &source in &self.sources[slots] {
                if !std::mem::replace(&mut is_visited[source as usize], true) {
                    self.visited.push(source);
                }
            }
        }
    }

    fn group<const K: usize>(&mut self, table: &[u32]) {
        let (table, classes) = (table.as_chunks::<K>().0, &self.classes[..]);
        let bits = (4 * self.visited.len()).max(2).ilog2().min(31);
        self.slots.clear();
        self.slots.resize(1 << bits, NONE);
        self.groups.clear();
        self.memberships.clear();
        let (slots, groups) = (&mut self.slots[..], &mut self.groups);
        self.memberships.extend(self.visited.iter().map(|&state| {
            let mut key = [classes[state as usize]; MOST_LETTERS + 1];
            key[1..=K].copy_from_slice(&table[state as usize].map(|q| classes[q as usize]));
            let mut slot = (Hasher::of(key[..=K].iter().copied()) >> (32 - bits)) as usize;
            loop {
                match groups.get_mut(slots[slot] as usize) {
                    Some(group) if group.key[..=K] == key[..=K] => break group.size += 1,
                    Some(_) => slot = (slot + 1) & (slots.len() - 1),
                    None => {
                        slots[slot] = groups.len() as u32;
                        break groups.push(Group {
                            key,
                            size: 1,
                            class: NONE,
                            is_larger_part: false,
                        });
                    }
                }
            }
            slots[slot]
        }));
    }

    /// Each group leaves its class, unless it is all that is left of it.
    fn renumber(&mut self) {
        for group in &mut self.groups {
            let rest = self.sizes[group.key[0] as usize] - group.size;
            if rest > 0 {
                self.sizes[group.key[0] as usize] = rest;
                (group.class, group.is_larger_part) = (self.sizes.len() as u32, group.size > rest);
                self.sizes.push(group.size);
                self.last_parent = Some(group.key[0]);
            }
        }
        self.renumbered.clear();
        for (&state, &group) in self.visited.iter().zip(&self.memberships) {
            let (state, group) = (state as usize, &self.groups[group as usize]);
            self.is_visited[state] = false;
            if group.class != NONE {
                self.classes[state] = group.class;
                self.renumbered.push(state as u32);
                if group.is_larger_part {
                    let cost = 1 + self.starts[state + 1] - self.starts[state];
                    self.allowance = self.allowance.saturating_sub(cost as usize);
                }
            }
        }
    }

    /// Whether the worklist must take over.
    pub(super) fn is_spent(&self) -> bool {
        self.allowance == 0
    }

    pub(super) fn classes(&self) -> &[u32] {
        &self.classes
    }

    /// Two states that the last split told apart, if there was one. O(n).
    pub(super) fn last_split(&self) -> Option<Pair> {
        let member = |class| self.classes.iter().position(|&other| other == class);
        Some([member(self.last_parent?)? as u32, member(self.sizes.len() as u32 - 1)? as u32])
    }

    pub(super) fn into_classes(self) -> Classes {
        if self.sizes.len() == self.classes.len() {
            return Classes::Discrete;
        }
        Classes::from_labels(self.classes, self.sizes.len())
    }
}

fn inverse<const K: usize>(problem: &Problem<'_>) -> (Vec<u32>, Vec<u32>) {
    let slots = || problem.rows.targets.iter().enumerate();
    raw::bucket(problem.size, || slots().map(|(slot, &target)| (target, (slot / K) as u32)))
}
