//! Rounds that visit only the states which still share a class.
//!
//! Each state has a label, and equal labels mean the same class. A state that is alone is
//! *settled*: it keeps its label and is never visited again. A round hashes the key of each
//! unsettled state, which is its label and its targets' labels. A key whose hash is alone is
//! certainly alone; the others are compared in full.

use automata_core::raw;

use super::Classes;
use super::filter::Filter;
use crate::intern::{Hasher, Interner};
use crate::problem::Problem;
use crate::threads::Threads;

/// Marks a label that names a class by its leader, apart from any packed signature.
const NAMED: u32 = 1 << 31;

#[derive(Clone, Debug, Default)]
pub(super) struct Hashed {
    states: usize,
    /// The unsettled states in order, each with its class's least state, the *leader*.
    unsettled: Vec<Member>,
    hashes: Vec<u32>,
    grouping: Grouping,
}

#[derive(Clone, Copy, Debug, Default)]
struct Member {
    state: u32,
    leader: u32,
}

impl Hashed {
    /// Starts from the classes that `labels` give, and returns their number.
    pub(super) fn start(&mut self, labels: &[u32], threads: Threads) -> usize {
        self.states = labels.len();
        let followers = self.grouping.group(labels, |position| position, |_, _| true, threads);
        std::mem::swap(&mut self.unsettled, &mut self.grouping.members);
        self.states - followers
    }

    pub(super) fn unsettled(&self) -> usize {
        self.unsettled.len()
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
        let followers = match (&problem.rows.sparse, problem.rows.letter_count) {
            (Some(index), _) => self.split(
                &Sparse { index, targets: table, labels, sink: labels[self.states - 1] },
                threads,
            ),
            (None, 1) => {
                self.split(&Dense { labels, row: |q| &table.as_chunks::<1>().0[q] }, threads)
            }
            (None, 2) => {
                self.split(&Dense { labels, row: |q| &table.as_chunks::<2>().0[q] }, threads)
            }
            (None, 3) => {
                self.split(&Dense { labels, row: |q| &table.as_chunks::<3>().0[q] }, threads)
            }
            (None, k) => self.split(&Dense { labels, row: |q| &table[q * k..][..k] }, threads),
        };
        if followers != self.followers().count() {
            for member in &self.unsettled {
                labels[member.state as usize] = NAMED | member.state;
            }
            std::mem::swap(&mut self.unsettled, &mut self.grouping.members);
            for member in &self.unsettled {
                labels[member.state as usize] = NAMED | member.leader;
            }
        }
        self.states - followers
    }

    fn split(&mut self, keys: &impl Keys, threads: Threads) -> usize {
        let unsettled = &self.unsettled;
        let threads = threads.for_size(unsettled.len());
        let hashes = raw::scratch(&mut self.hashes, unsettled.len());
        threads.fill(hashes, |offset, chunk| {
            for (hash, member) in chunk.iter_mut().zip(&unsettled[offset..]) {
                *hash = keys.hash(member.state as usize);
            }
        });
        let state = |position: u32| unsettled[position as usize].state;
        self.grouping.group(hashes, state, |p, q| keys.same(p as usize, q as usize), threads)
    }

    fn followers(&self) -> impl Iterator<Item = &Member> {
        self.unsettled.iter().filter(|member| member.leader != member.state)
    }

    pub(super) fn classes(&self, threads: Threads) -> Classes {
        if self.unsettled.is_empty() {
            return Classes::Discrete;
        }
        // A leader's class is its number less the followers before it.
        let mut classes = raw::zeroed(self.states);
        threads.fill(&mut classes, |offset, chunk| {
            let (before, rest) = self
                .unsettled
                .split_at(self.unsettled.partition_point(|m| (m.state as usize) < offset));
            let mut skipped = before.iter().filter(|member| member.leader != member.state).count();
            let ends = rest
                .iter()
                .filter(|member| member.leader != member.state)
                .map(|m| m.state as usize);
            let (mut start, stop) = (offset, offset + chunk.len());
            for end in ends.take_while(|&end| end < stop).chain([stop]) {
                let run = chunk[start - offset..end - offset].iter_mut();
                run.zip(start..).for_each(|(class, state)| *class = (state - skipped) as u32);
                (start, skipped) = (end + 1, skipped + 1);
            }
        });
        self.followers()
            .for_each(|member| classes[member.state as usize] = classes[member.leader as usize]);
        Classes::Numbered(classes)
    }
}

/// Scratch space for grouping states by key.
#[derive(Clone, Debug, Default)]
struct Grouping {
    filter: Filter,
    suspects: Vec<u32>,
    seen: Interner,
    followed: Vec<bool>,
    /// The result: the states that share their key, in order.
    members: Vec<Member>,
}

impl Grouping {
    /// Groups the states whose keys have these hashes. Returns how many follow a leader.
    fn group(
        &mut self,
        hashes: &[u32],
        state_at: impl Fn(u32) -> u32,
        same: impl Fn(u32, u32) -> bool,
        threads: Threads,
    ) -> usize {
        self.filter.suspects(hashes, &mut self.suspects, threads);
        let suspects = self.suspects.len();
        self.seen.reset(suspects);
        let followed = raw::scratch(&mut self.followed, suspects);
        followed.fill(false);
        if self.members.capacity() < suspects {
            self.members = raw::with_capacity(suspects);
        }
        self.members.clear();
        for (index, &position) in (0..).zip(&self.suspects) {
            let (state, members) = (state_at(position), &self.members);
            let first = self.seen.intern(hashes[position as usize], index, |i| {
                same(members[i as usize].state, state)
            });
            followed[first as usize] = first != index;
            let leader = members.get(first as usize).map_or(state, |member| member.state);
            self.members.push(Member { state, leader });
        }
        let mut followed = followed.iter();
        self.members
            .retain(|member| (followed.next() == Some(&true)) | (member.leader != member.state));
        suspects - self.seen.len()
    }
}

/// The keys of one round.
trait Keys: Sync {
    fn hash(&self, state: usize) -> u32;
    fn same(&self, p: usize, q: usize) -> bool;
}

/// Keys from a full table. `row` has a constant length for small alphabets, so that loops unroll.
struct Dense<'a, F> {
    labels: &'a [u32],
    row: F,
}

impl<R: AsRef<[u32]>, F: Fn(usize) -> R + Sync> Keys for Dense<'_, F> {
    #[inline]
    fn hash(&self, state: usize) -> u32 {
        let add = |hasher: Hasher, &target: &u32| hasher.add(self.labels[target as usize]);
        (self.row)(state).as_ref().iter().fold(Hasher::new(self.labels[state]), add).finish()
    }

    #[inline]
    fn same(&self, p: usize, q: usize) -> bool {
        let alike = |(&x, &y): (&u32, &u32)| self.labels[x as usize] == self.labels[y as usize];
        self.labels[p] == self.labels[q]
            && (self.row)(p).as_ref().iter().zip((self.row)(q).as_ref()).all(alike)
    }
}

/// Keys from sparse rows. A transition into the sink's class counts as missing.
struct Sparse<'a> {
    index: &'a raw::SparseIndex,
    targets: &'a [u32],
    labels: &'a [u32],
    sink: u32,
}

impl Sparse<'_> {
    #[inline]
    fn row(&self, state: usize) -> impl Iterator<Item = (u32, u32)> {
        // The sink comes after the last row, and has none of its own.
        let (letters, slots) = (&self.index.letters, &self.index.starts[state..]);
        let slots = slots[0] as usize..*slots.get(1).unwrap_or(&slots[0]) as usize;
        let labels = self.targets[slots.clone()].iter().map(|&target| self.labels[target as usize]);
        letters[slots].iter().copied().zip(labels).filter(|&(_, label)| label != self.sink)
    }
}

impl Keys for Sparse<'_> {
    #[inline]
    fn hash(&self, state: usize) -> u32 {
        self.row(state).fold(Hasher::new(self.labels[state]), Hasher::add_pair).finish()
    }

    #[inline]
    fn same(&self, p: usize, q: usize) -> bool {
        self.labels[p] == self.labels[q] && self.row(p).eq(self.row(q))
    }
}
