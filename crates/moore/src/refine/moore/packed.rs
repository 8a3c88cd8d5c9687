//! The first rounds, without hashing or sorting.
//!
//! A state's *signature* at depth d is its initial class in the low bits, then the signatures at
//! depth d − 1 of its targets, letter by letter. Two states are d-equivalent exactly when their
//! signatures are equal. For two letters and two classes they take 1, 3, 7, 15 and 31 bits. Each
//! depth is stored in the narrowest integers that hold it, so that its gathers stay in cache.

use std::mem::{swap, take};

use automata_core::raw;

use super::gather::{self, Layout, Word};
use crate::ablation::Part;
use crate::collections::intern::{Hasher, Interner};
use crate::refine::problem::{Problem, Start};
use crate::work::threads::Threads;

/// The top bit is left for the labels of hashed rounds.
const MAX_BITS: u32 = 31;

#[derive(Clone, Debug, Default)]
pub(super) struct Packed {
    /// For each width, the latest signatures of that width and a spare array.
    bytes: [Vec<u8>; 2],
    halves: [Vec<u16>; 2],
    words: [Vec<u32>; 2],
    states: usize,
    letters: usize,
    /// The width in bits of the signatures at each depth so far.
    widths: Vec<u32>,
    recent: Vec<u32>,
    seen: Interner,
}

impl Packed {
    /// Computes signatures to a depth of at most `max_depth`, and returns that depth.
    pub(super) fn run(
        &mut self,
        problem: &Problem<'_>,
        max_depth: usize,
        threads: Threads,
    ) -> usize {
        self.states = problem.size;
        self.letters = problem.rows.letter_count;
        self.plan(
            problem,
            if problem.rows.sparse.is_some() || !Part::Packed.is_on() { 0 } else { max_depth },
        );
        let depth = self.widths.len() - 1;
        // The last depth is stored in words whatever its width, as later rounds need.
        let size = |widths: &[u32], d: usize| if d == depth { 4 } else { widths[d].div_ceil(8) };
        let len = self.states;
        match size(&self.widths, 0) {
            0..=1 => write_start(problem, raw::scratch(&mut self.bytes[0], len), threads),
            2 => write_start(problem, raw::scratch(&mut self.halves[0], len), threads),
            _ => write_start(problem, raw::scratch(&mut self.words[0], len), threads),
        }
        for d in 0..depth {
            let step = Step {
                table: &problem.rows.targets,
                states: self.states,
                layout: Layout {
                    letters: self.letters,
                    own_bits: self.widths[0],
                    target_bits: self.widths[d],
                },
                threads,
            };
            match (size(&self.widths, d), size(&self.widths, d + 1)) {
                (1, 1) => step.within(&mut self.bytes),
                (1, 2) => step.run(&self.bytes[0], &mut self.halves[0]),
                (1, _) => step.run(&self.bytes[0], &mut self.words[0]),
                (2, 2) => step.within(&mut self.halves),
                (2, _) => step.run(&self.halves[0], &mut self.words[0]),
                _ => step.within(&mut self.words),
            }
        }
        depth
    }

    fn plan(&mut self, problem: &Problem<'_>, max_depth: usize) {
        let own_bits = problem.start_bound().next_power_of_two().ilog2();
        // With this many bits, random signatures are all distinct and more depth would be idle.
        let enough = 2 * self.states.ilog2() + 2;
        self.widths.clear();
        self.widths.push(own_bits);
        let mut bits = own_bits;
        while self.widths.len() <= max_depth && bits < enough {
            let next = u64::from(own_bits) + self.letters as u64 * u64::from(bits);
            if next > u64::from(MAX_BITS) || next == u64::from(bits) {
                break;
            }
            bits = next as u32;
            self.widths.push(bits);
        }
    }

    pub(super) fn signatures(&self) -> &[u32] {
        &self.words[0][..self.states]
    }

    /// The signatures' array, in which later rounds keep their labels. Before any run, it is only room.
    pub(super) fn as_labels(&mut self, states: usize) -> &mut [u32] {
        raw::scratch(&mut self.words[0], states)
    }

    pub(super) fn take_signatures(&mut self) -> Vec<u32> {
        let mut signatures = take(&mut self.words[0]);
        signatures.truncate(self.states);
        signatures
    }

    /// The least depth with as many classes as the last, which has `class_count`.
    pub(super) fn first_stable_depth(&mut self, class_count: usize) -> usize {
        let mut low = 0;
        let mut high = self.widths.len() - 1;
        while low < high {
            // The answer is nearly always the last depth or the one before, so try those first.
            let probe = if high + 2 >= self.widths.len() { high - 1 } else { low.midpoint(high) };
            if class_count <= 1 << self.widths[probe] && !self.splits_after(probe) {
                high = probe;
            } else {
                low = probe + 1;
            }
        }
        low
    }

    /// The bits of a signature at `depth` that make up the signature at the depth `shallow`.
    fn mask(&self, depth: usize, shallow: usize) -> u32 {
        let own = (1 << self.widths[0]) - 1;
        (depth - shallow..depth).fold(own, |below, d| {
            let shifts =
                (0..self.letters as u32).map(|letter| self.widths[0] + letter * self.widths[d]);
            shifts.fold(own, |mask, shift| mask | below << shift)
        })
    }

    /// Whether two states agree at the depth `shallow` but not at the last.
    fn splits_after(&mut self, shallow: usize) -> bool {
        const RECENT_BITS: u32 = 10;
        let mask = self.mask(self.widths.len() - 1, shallow);
        let mut recent = take(&mut self.recent);
        let signatures = &self.words[0][..self.states];
        let is_witness = |x: u32, y: u32| x != y && (x ^ y) & mask == 0;
        // Such a pair usually turns up within √(2^bits) states, in a small table that forgets.
        // What is left in it from other runs still names some state, so it needs no clearing.
        let slots = raw::scratch(&mut recent, 1 << RECENT_BITS);
        let found = (0..).zip(signatures).any(|(state, &signature)| {
            let slot =
                &mut slots[(Hasher::new(signature & mask).finish() >> (32 - RECENT_BITS)) as usize];
            let other = std::mem::replace(slot, state) as usize;
            is_witness(signature, signatures[other.min(signatures.len() - 1)])
        });
        self.recent = recent;
        found || {
            self.seen.reset(signatures.len());
            signatures.iter().any(|&signature| {
                signature != self.seen.intern(signature & mask, signature, |_| true)
            })
        }
    }
}

fn write_start<W: Word>(problem: &Problem<'_>, signatures: &mut [W], threads: Threads) {
    fn convert<T: Copy + Into<u32> + Sync, W: Word>(
        classes: &[T],
        signatures: &mut [W],
        threads: Threads,
    ) {
        // The sink, if there is one, comes last.
        signatures[classes.len()..].fill(W::default());
        threads.fill(&mut signatures[..classes.len()], |offset, chunk| {
            for (signature, &class) in chunk.iter_mut().zip(&classes[offset..]) {
                *signature = W::truncate(class.into());
            }
        });
    }
    match &problem.start {
        Start::Finals(finals) => convert(finals, signatures, threads),
        Start::Classes { classes, .. } => convert(classes, signatures, threads),
    }
}

/// One round, from the signatures of one depth to the next.
struct Step<'a> {
    table: &'a [u32],
    states: usize,
    layout: Layout,
    threads: Threads,
}

impl Step<'_> {
    fn run<I: Word, O: Word>(&self, old: &[I], new: &mut Vec<O>) {
        let new = raw::scratch(new, self.states);
        self.threads.fill(new, |first, chunk| {
            gather::deepen(self.table, old, first, chunk, self.layout);
        });
    }

    fn within<W: Word>(&self, [old, new]: &mut [Vec<W>; 2]) {
        self.run(old, new);
        swap(old, new);
    }
}
