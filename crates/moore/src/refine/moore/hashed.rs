//! Rounds that visit only the states which still share a class.
//!
//! Each state has a label, and equal labels mean the same class. A state that is alone is
//! *settled*, and is never visited again. A class's least state is its *leader*. In a round, a
//! state whose key is its leader's stays. The others *leave*, and are grouped by the hashes of
//! their keys: a hash that is alone means a key that is alone, and the rest are compared in full.

use automata_core::raw;

use super::cost;
use super::filter::Filter;
use super::keys::{self, Keys, Sparse};
use super::marks::Marks;
use super::proof::StatePair;
use super::row_deltas::RowDeltas;
use crate::ablation::Part;
use crate::collections::intern::Interner;
use crate::refine::Classes;
use crate::refine::problem::Problem;
use crate::work::threads::Threads;

/// Marks a label that names a class by its leader, apart from any packed signature.
const NAMED: u32 = 1 << 31;

/// Stands in place of a hash for a state that stays. Real hashes are made odd.
const STAYS: u32 = 0;

/// A round is quiet if at most one state in this many leaves.
const QUIET: usize = if cfg!(test) { 4 } else { 32 };

/// And if at least one state in this many is unsettled; fewer are quicker to visit than to scan for.
const CROWDED: usize = 8;

#[derive(Clone, Debug, Default)]
pub(super) struct Hashed {
    states: usize,
    class_count: usize,
    /// The unsettled states, in order.
    unsettled: Vec<Member>,
    /// The last round's leavers: their positions in `unsettled` as it then was, and their hashes.
    leavers: Vec<u32>,
    hashes: Vec<u32>,
    /// The leaders of the classes that the last round made.
    new_leaders: Vec<u32>,
    /// Two states that the last round told apart, if it split a class.
    last_split: StatePair,
    /// One bit for each state, all clear between uses.
    followed: Vec<u64>,
    /// Whether the last round had so few leavers that a scan for their predecessors pays. Only
    /// those can split next.
    is_quiet: bool,
    marks: Marks,
    filter: Filter,
    suspects: Vec<u32>,
    /// Whether screening left every state a suspect. They are then not listed.
    suspects_all: bool,
    seen: Interner,
}

#[derive(Clone, Copy, Debug, Default)]
struct Member {
    state: u32,
    leader: u32,
}

impl Member {
    fn follows(&self) -> bool {
        self.leader != self.state
    }
}

impl Hashed {
    /// Finds the states whose labels may be shared, and returns their number.
    pub(super) fn screen(&mut self, labels: &[u32], threads: Threads) -> usize {
        self.suspects_all = self.filter.mostly_repeats(labels);
        if self.suspects_all {
            return labels.len();
        }
        self.filter.sift(labels, &mut self.suspects, threads);
        self.suspects.len()
    }

    /// Starts from the classes of equal fingerprints, writes their labels, and returns their number.
    pub(super) fn start_from_fingerprints(
        &mut self,
        problem: &Problem<'_>,
        fingerprints: &[u64],
        labels: &mut [u32],
        threads: Threads,
    ) -> usize {
        threads.fill(labels, |offset, chunk| {
            for (label, &fingerprint) in chunk.iter_mut().zip(&fingerprints[offset..]) {
                *label = (fingerprint >> 32) as u32;
            }
        });
        self.screen(labels, threads);
        // No collision may join two initial classes, since rounds only look at targets.
        self.start(labels, |p, q| {
            fingerprints[p] == fingerprints[q] && problem.start_class(p) == problem.start_class(q)
        });
        threads.fill(labels, |offset, chunk| {
            for (label, state) in chunk.iter_mut().zip(offset as u32..) {
                *label = NAMED | state;
            }
        });
        for member in self.unsettled.iter() {
            labels[member.state as usize] = NAMED | member.leader;
        }
        self.class_count
    }

    /// Starts from each state's leader, writes the labels, and returns the number of classes.
    pub(super) fn start_from_leaders(&mut self, leaders: &[u32], labels: &mut [u32]) -> usize {
        self.states = labels.len();
        self.is_quiet = false;
        self.class_count = 0;
        self.unsettled = raw::with_capacity(self.states);
        for (state, (label, &leader)) in (0..).zip(labels.iter_mut().zip(leaders)) {
            *label = NAMED | leader;
            self.class_count += usize::from(leader == state);
            self.unsettled.push(Member { state, leader });
        }
        self.drop_settled();
        self.class_count
    }

    /// Starts from the classes of the states that are the `same` and have equal labels, which have
    /// been screened. Returns their number.
    pub(super) fn start(&mut self, labels: &[u32], same: impl Fn(usize, usize) -> bool) -> usize {
        self.states = labels.len();
        self.is_quiet = false;
        let count = if self.suspects_all { self.states } else { self.suspects.len() };
        self.seen.reset(count);
        if self.unsettled.capacity() < count {
            self.unsettled = raw::with_capacity(count);
        }
        let member = |state: u32| Member {
            state,
            leader: self.seen.intern(labels[state as usize], state, |other| {
                same(other as usize, state as usize)
            }),
        };
        self.unsettled.clear();
        if self.suspects_all {
            self.unsettled.extend((0..count as u32).map(member));
        } else {
            self.unsettled.extend(self.suspects.iter().copied().map(member));
        }
        self.class_count = self.states - count + self.seen.len();
        self.drop_settled();
        self.class_count
    }

    pub(super) fn unsettled(&self) -> usize {
        self.unsettled.len()
    }

    pub(super) fn last_split(&self) -> StatePair {
        self.last_split
    }

    pub(super) fn new_leaders(&self) -> &[u32] {
        &self.new_leaders
    }

    /// What the next round will cost.
    pub(super) fn work(&self, problem: &Problem<'_>) -> usize {
        let rows = &problem.rows;
        let members = self.unsettled.len();
        if self.is_quiet {
            return cost::quiet_round(members, rows.targets.len());
        }
        if rows.sparse.is_none() {
            return cost::dense_round(members, members * rows.letter_count);
        }
        let states = self.unsettled.iter().map(|member| member.state as usize);
        let states = states.filter(|&state| state < rows.state_count);
        cost::sparse_round(members, states.map(|state| rows.slots(state).len()).sum())
    }

    /// Runs one round, and returns the number of classes. If none splits, no label changes.
    pub(super) fn round(
        &mut self,
        problem: &Problem<'_>,
        row_deltas: Option<&RowDeltas>,
        labels: &mut [u32],
        threads: Threads,
    ) -> usize {
        if self.is_quiet {
            self.mark_sources(problem, row_deltas, threads);
        }
        self.split_by_shape(problem, labels, threads);
        self.relabel(problem, labels)
    }

    /// Replaces the marks on the last round's leavers by marks on their predecessors.
    fn mark_sources(
        &mut self,
        problem: &Problem<'_>,
        row_deltas: Option<&RowDeltas>,
        threads: Threads,
    ) {
        if let Some(row_deltas) = row_deltas {
            self.marks = row_deltas.sources(&problem.rows, &self.marks);
            return;
        }
        let sources = self.marks.sources(&problem.rows, threads);
        self.marks.reset(self.states);
        for source in sources {
            self.marks.insert(source);
        }
    }

    /// Calls [`split`](Self::split) with keys whose loops unroll.
    fn split_by_shape(&mut self, problem: &Problem<'_>, labels: &[u32], threads: Threads) {
        let table = &problem.rows.targets[..];
        match (&problem.rows.sparse, problem.rows.letter_count) {
            (Some(index), _) => {
                self.split(&Sparse { index, targets: table, labels }, labels, threads)
            }
            (None, 1) => self.split(&keys::narrow::<1>(table, labels), labels, threads),
            (None, 2) => self.split(&keys::narrow::<2>(table, labels), labels, threads),
            (None, 3) => self.split(&keys::narrow::<3>(table, labels), labels, threads),
            (None, 4) => self.split(&keys::narrow::<4>(table, labels), labels, threads),
            (None, letters) => self.split(&keys::wide(table, letters, labels), labels, threads),
        }
    }

    /// Gives the leavers their new labels, and returns the number of classes.
    fn relabel(&mut self, problem: &Problem<'_>, labels: &mut [u32]) -> usize {
        self.new_leaders.clear();
        // Transitions into an implicit sink are not stored, so no scan would find them.
        let sink_left = self.leavers.last().is_some_and(|&last| {
            Some(self.unsettled[last as usize].state) == problem.implicit_sink()
        });
        self.is_quiet = QUIET * self.leavers.len() <= self.unsettled.len()
            && CROWDED * self.unsettled.len() > self.states
            && !sink_left
            && Part::Quiet.is_on();
        if self.is_quiet {
            self.marks.reset(self.states);
            for &position in self.leavers.iter() {
                self.marks.insert(self.unsettled[position as usize].state);
            }
        }
        for &position in &self.leavers {
            let member = self.unsettled[position as usize];
            labels[member.state as usize] = NAMED | member.leader;
            if !member.follows() {
                self.new_leaders.push(member.state);
            }
        }
        // A quiet round settles too few to be worth a pass.
        if !self.is_quiet && !self.leavers.is_empty() {
            self.drop_settled();
        }
        self.class_count += self.new_leaders.len();
        self.class_count
    }

    /// Lists the leavers, and gives each its new leader.
    fn split(&mut self, keys: &impl Keys, labels: &[u32], threads: Threads) {
        let unsettled = &mut self.unsettled;
        let is_calm = |member: &Member| {
            self.is_quiet
                && !(self.marks.contains(member.state) | self.marks.contains(member.leader))
        };
        let hashes = raw::scratch(&mut self.hashes, unsettled.len());
        threads.for_size(hashes.len()).fill(hashes, |offset, chunk| {
            for (hash, member) in chunk.iter_mut().zip(&unsettled[offset..]) {
                let state = member.state as usize;
                let leader = member.leader as usize;
                *hash = if is_calm(member) || keys.same_targets(state, leader) {
                    STAYS
                } else {
                    keys.hash(state) | 1
                };
            }
        });
        self.leavers.clear();
        for position in 0..hashes.len() {
            if hashes[position] != STAYS {
                hashes[self.leavers.len()] = hashes[position];
                self.leavers.push(position as u32);
                self.last_split = [unsettled[position].leader, unsettled[position].state];
                unsettled[position].leader = unsettled[position].state;
            }
        }
        let hashes = &hashes[..self.leavers.len()];
        self.filter.suspects(hashes, &mut self.suspects, threads.for_size(hashes.len()));
        self.seen.reset(self.suspects.len());
        for &suspect in &self.suspects {
            let member = &mut unsettled[self.leavers[suspect as usize] as usize];
            let state = member.state as usize;
            let same = |other: u32| {
                labels[other as usize] == labels[state] && keys.same_targets(other as usize, state)
            };
            member.leader = self.seen.intern(hashes[suspect as usize], member.state, same);
        }
    }

    /// Drops the leaders that no state follows.
    fn drop_settled(&mut self) {
        let followed = raw::scratch(&mut self.followed, self.states.div_ceil(64));
        for member in self.unsettled.iter().filter(|member| member.follows()) {
            let word = &mut followed[member.leader as usize / 64];
            let bit = 1 << (member.leader % 64);
            // Testing first spares a chain of stores when many states follow one leader.
            if *word & bit == 0 {
                *word |= bit;
            }
        }
        self.unsettled.retain(|member| {
            member.follows() || {
                let word = &mut followed[member.state as usize / 64];
                let bit = 1 << (member.state % 64);
                std::mem::replace(word, *word & !bit) & bit != 0
            }
        });
    }

    pub(super) fn classes(&self, threads: Threads) -> Classes {
        if self.class_count == self.states {
            return Classes::Discrete;
        }
        // A leader's class is its number less the followers before it.
        let mut classes = raw::zeroed(self.states);
        threads.for_size(self.states - self.unsettled.len()).fill(&mut classes, |offset, chunk| {
            let (before, rest) = self.unsettled.split_at(
                self.unsettled.partition_point(|member| (member.state as usize) < offset),
            );
            let mut next =
                (offset - before.iter().filter(|member| member.follows()).count()) as u32;
            let mut done = 0;
            let followers = rest
                .iter()
                .filter(|member| member.follows())
                .map(|member| member.state as usize - offset);
            let len = chunk.len();
            for follower in followers.take_while(|&follower| follower < len).chain([len]) {
                if done < follower {
                    for (class, number) in chunk[done..follower].iter_mut().zip(next..) {
                        *class = number;
                    }
                    next += (follower - done) as u32;
                }
                done = follower + 1;
            }
        });
        for member in &self.unsettled {
            classes[member.state as usize] = classes[member.leader as usize];
        }
        Classes::Numbered(classes)
    }
}
