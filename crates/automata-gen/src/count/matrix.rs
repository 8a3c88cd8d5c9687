//! Small square matrices of weights.

use num_bigint::BigInt;

/// An entry of a quotient is at most nⁿ, which for this n still fits 64 bits.
pub(super) const MAX_STATES: usize = 13;

#[derive(Clone)]
pub(super) struct Matrix {
    pub(super) size: usize,
    pub(super) entries: [[u64; MAX_STATES]; MAX_STATES],
}

fn mix(word: u64) -> u64 {
    let product = word.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    product ^ product >> 29
}

impl Matrix {
    /// The weight of all automata on these states, reduced or not: 2ⁿ · Π (row sum)ᵏ.
    pub(super) fn weight_of_all(&self, letters: u32) -> BigInt {
        let sums = self.entries[..self.size].iter().map(|row| row[..self.size].iter().sum::<u64>());
        sums.product::<BigInt>().pow(letters) << self.size
    }

    /// Whether swapping two states leaves the matrix as it is.
    pub(super) fn are_twins(&self, p: usize, q: usize) -> bool {
        let w = &self.entries;
        let alike = |r: usize| r == p || r == q || (w[p][r], w[r][p]) == (w[q][r], w[r][q]);
        (w[p][p], w[p][q]) == (w[q][q], w[q][p]) && (0..self.size).all(alike)
    }

    /// Writes the entries, with the states in an order that seldom depends on their numbers, and
    /// returns a hash. If two orders of one matrix do get two keys, that only costs time.
    pub(super) fn write_key(&self, key: &mut Vec<u8>) -> u64 {
        let size = self.size;
        let w = &self.entries;
        let mut order = [(0u64, 0); MAX_STATES];
        for p in 0..size {
            let others = (0..size).map(|q| {
                mix(w[p][q].wrapping_mul(0x1_0000_01b3)
                    ^ w[q][p].rotate_left(31)
                    ^ w[q][q].rotate_left(47))
            });
            order[p] = (others.fold(mix(w[p][p]), u64::wrapping_add), p);
        }
        let order = &mut order[..size];
        order.sort_unstable();
        key.clear();
        for &(_, p) in &*order {
            for &(_, q) in &*order {
                // Seven bits a byte: most entries are small.
                let mut entry = w[p][q];
                while entry >= 0x80 {
                    key.push(entry as u8 | 0x80);
                    entry >>= 7;
                }
                key.push(entry as u8);
            }
        }
        order.iter().fold(0, |hash, state| mix(hash ^ state.0))
    }

    pub(super) fn from_key(key: &[u8], size: usize) -> Self {
        let mut matrix = Self { size, entries: Default::default() };
        for (cell, bytes) in key.split_inclusive(|&byte| byte < 0x80).enumerate() {
            matrix.entries[cell / size][cell % size] =
                bytes.iter().rev().fold(0, |entry, &byte| entry << 7 | u64::from(byte & 0x7f));
        }
        matrix
    }
}
