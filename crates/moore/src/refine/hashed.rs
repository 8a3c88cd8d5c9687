//! Rounds that visit only the states which still share a class.
//!
//! Each state has a label, and equal labels mean the same class. A state that is alone is
//! *settled*, and is never visited again. A class's least state is its *leader*. In a round, a
//! state whose key is its leader's stays. The others *leave*, and are grouped by the hashes of
//! their keys: a hash that is alone means a key that is alone, and the rest are compared in full.

use automata_core::raw;

use super::Classes;
use super::filter::Filter;
use super::keys::{Dense, Keys, Sparse};
use crate::intern::Interner;
use crate::problem::Problem;
use crate::threads::Threads;

/// Marks a label that names a class by its leader, apart from any packed signature.
const NAMED: u32 = 1 << 31;

/// Stands in place of a hash for a state that stays. Real hashes are made odd.
const STAYS: u32 = 0;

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
    /// One bit for each state, all clear between uses.
    followed: Vec<u64>,
    filter: Filter,
    suspects: Vec<u32>,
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
    /// Starts from the classes that `labels` give, and returns their number.
    pub(super) fn start(&mut self, labels: &[u32], threads: Threads) -> usize {
        self.states = labels.len();
        self.filter.suspects(labels, &mut self.suspects, threads);
        self.seen.reset(self.suspects.len());
        if self.unsettled.capacity() < self.suspects.len() {
            self.unsettled = raw::with_capacity(self.suspects.len());
        }
        let member = |&state: &u32| Member {
            state,
            leader: self.seen.intern(labels[state as usize], state, |_| true),
        };
        self.unsettled.clear();
        self.unsettled.extend(self.suspects.iter().map(member));
        self.class_count = self.states - self.suspects.len() + self.seen.len();
        self.drop_settled();
        self.class_count
    }

    pub(super) fn unsettled(&self) -> usize {
        self.unsettled.len()
    }

    pub(super) fn new_leaders(&self) -> &[u32] {
        &self.new_leaders
    }

    /// The states and transitions that the next round will visit.
    pub(super) fn work(&self, problem: &Problem<'_>) -> usize {
        let rows = &problem.rows;
        if rows.sparse.is_none() {
            return self.unsettled.len() * (1 + rows.letter_count);
        }
        let states = self.unsettled.iter().map(|member| member.state as usize);
        states
            .filter(|&state| state < rows.state_count)
            .map(|state| 1 + rows.slots(state).len())
            .sum()
    }

    /// Runs one round, and returns the number of classes. If none splits, no label changes.
    pub(super) fn round(
        &mut self,
        problem: &Problem<'_>,
        labels: &mut [u32],
        threads: Threads,
    ) -> usize {
        let table = &problem.rows.targets[..];
        match (&problem.rows.sparse, problem.rows.letter_count) {
            (Some(index), _) => {
                self.split(&Sparse { index, targets: table, labels }, labels, threads)
            }
            (None, 1) => self.split(
                &Dense { labels, row: |q| &table.as_chunks::<1>().0[q] },
                labels,
                threads,
            ),
            (None, 2) => self.split(
                &Dense { labels, row: |q| &table.as_chunks::<2>().0[q] },
                labels,
                threads,
            ),
            (None, 3) => self.split(
                &Dense { labels, row: |q| &table.as_chunks::<3>().0[q] },
                labels,
                threads,
            ),
            (None, k) => {
                self.split(&Dense { labels, row: |q| &table[q * k..][..k] }, labels, threads)
            }
        }
        self.new_leaders.clear();
        for &position in &self.leavers {
            let member = self.unsettled[position as usize];
            labels[member.state as usize] = NAMED | member.leader;
            self.new_leaders.extend((!member.follows()).then_some(member.state));
        }
        if !self.leavers.is_empty() {
            self.drop_settled();
        }
        self.class_count += self.new_leaders.len();
        self.class_count
    }

    /// Lists the leavers, and gives each its new leader.
    fn split(&mut self, keys: &impl Keys, labels: &[u32], threads: Threads) {
        let unsettled = &mut self.unsettled;
        let hashes = raw::scratch(&mut self.hashes, unsettled.len());
        threads.for_size(hashes.len()).fill(hashes, |offset, chunk| {
            for (hash, member) in chunk.iter_mut().zip(&unsettled[offset..]) {
                let (state, leader) = (member.state as usize, member.leader as usize);
                *hash = if keys.same_targets(state, leader) { STAYS } else { keys.hash(state) | 1 };
            }
        });
        self.leavers.clear();
        for position in 0..hashes.len() {
            if hashes[position] != STAYS {
                hashes[self.leavers.len()] = hashes[position];
                self.leavers.push(position as u32);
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
            let (word, bit) =
                (&mut followed[member.leader as usize / 64], 1 << (member.leader % 64));
            // Testing first spares a chain of stores when many states follow one leader.
            if *word & bit == 0 {
                *word |= bit;
            }
        }
        self.unsettled.retain(|member| {
            member.follows() || {
                let (word, bit) =
                    (&mut followed[member.state as usize / 64], 1 << (member.state % 64));
                std::mem::replace(word, *word & !bit) & bit != 0
            }
        });
    }

    pub(super) fn classes(&self, threads: Threads) -> Classes {
        if self.unsettled.is_empty() {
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
                    chunk[done..follower]
                        .iter_mut()
                        .zip(next..)
                        .for_each(|(class, number)| *class = number);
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
