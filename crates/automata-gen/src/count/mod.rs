//! Counting minimal automata without listing them. `docs/experiments.md` has the derivation.
//!
//! The count is a sum of terms c·R(w), where R(w) weighs the automata with no two equivalent states
//! by a matrix w. Each R(w) is a closed form, less the R of w's quotients by all coarser partitions.
//! So coefficients pass down from n blocks to one, and those of equal matrices add up.

mod matrix;
mod partitions;

use std::fmt;
use std::sync::{Mutex, PoisonError};

use foldhash::HashMap;
use num_bigint::{BigInt, BigUint};

use self::matrix::{MAX_STATES, Matrix};
use crate::{Error, check_size};

/// Each size's terms are spread over this many tables, so that threads seldom wait for one.
const TABLES: usize = 256;

/// A whole number of any size.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Count(BigUint);

impl Count {
    /// The most states for which [`count_minimal`] will try.
    pub const MAX_STATES: usize = MAX_STATES;

    /// The number, unless it is 2¹²⁸ or more.
    pub fn to_u128(&self) -> Option<u128> {
        (&self.0).try_into().ok()
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The number of accessible, complete acceptors up to renaming, in O(k·n²) additions.
pub fn count_automata(states: usize, letters: usize) -> Count {
    // `ways[s]` counts the prefixes of a canonical table that have met s states.
    let mut ways = vec![BigUint::ZERO; states + 2];
    ways[1] = 1u8.into();
    for slot in 0..states * letters {
        ways[..=slot / letters].fill(BigUint::ZERO);
        for met in (1..=states).rev() {
            ways[met] = &ways[met] * met + &ways[met - 1];
        }
    }
    Count(&ways[states] << states)
}

/// The number of minimal, complete acceptors up to renaming.
///
/// Time and memory grow about tenfold with each state, and hardly with the letters. With the
/// `rayon` feature the current pool shares the work.
///
/// ```
/// assert_eq!(automata_gen::count_minimal(6, 2)?.to_string(), "286717796");
/// # Ok::<(), automata_gen::Error>(())
/// ```
///
/// # Errors
/// If the size is zero, or there are more than [`Count::MAX_STATES`] states.
pub fn count_minimal(states: usize, letters: usize) -> Result<Count, Error> {
    check_size(states, letters)?;
    let too_many = || Error::TooMany(states, letters);
    if states > MAX_STATES {
        return Err(too_many());
    }
    let terms: Vec<Terms> = (0..=states).map(|_| Terms::new()).collect();
    for cuts in 0..1u32 << (states - 1) {
        let (matrix, coefficient) = chain(states, cuts);
        terms[states].add(&matrix, coefficient, &mut Vec::new()).ok_or_else(too_many)?;
    }
    let mut total = BigInt::ZERO;
    for size in (1..=states).rev() {
        let settle = |table: &Mutex<Table>| {
            let table = std::mem::take(&mut *table.lock().unwrap_or_else(PoisonError::into_inner));
            let mut key = Vec::new();
            table.into_iter().filter(|term| term.1 != 0).try_fold(
                BigInt::ZERO,
                |sum, (stored, coefficient)| {
                    let matrix = Matrix::from_key(&stored, size);
                    partitions::for_each_quotient(&matrix, &mut |quotient, times| {
                        terms[quotient.size].add(
                            quotient,
                            coefficient.checked_mul(-i128::from(times))?,
                            &mut key,
                        )
                    })?;
                    Some(sum + matrix.weight_of_all(letters as u32) * coefficient)
                },
            )
        };
        #[cfg(feature = "rayon")]
        let sum: Option<BigInt> = {
            use rayon::prelude::*;
            terms[size].0.par_iter().with_max_len(1).map(settle).sum()
        };
        #[cfg(not(feature = "rayon"))]
        let sum: Option<BigInt> = terms[size].0.iter().map(settle).sum();
        total += sum.ok_or_else(too_many)?;
    }
    let total = total.to_biguint();
    let orders = BigUint::from(factorial(states - 1));
    let total = total
        .filter(|total| total % &orders == BigUint::ZERO)
        .expect("each automaton has (n − 1)! numberings");
    Ok(Count(total / orders))
}

fn factorial(number: usize) -> u64 {
    (1..=number as u64).product()
}

/// The matrix of a chain of closed sets, and its signed number among the chains that hold state 0.
/// Bit i of `cuts` says that a set ends after state i.
fn chain(states: usize, cuts: u32) -> (Matrix, i128) {
    let ends: Vec<usize> =
        (1..=states).filter(|&end| end == states || cuts >> (end - 1) & 1 == 1).collect();
    let mut matrix = Matrix { size: states, entries: Default::default() };
    let mut chains = factorial(states - 1);
    let mut start = 0;
    for &end in &ends {
        for row in matrix.entries[start..end].iter_mut() {
            row[..end].fill(1);
        }
        chains /= factorial(end - start.max(1));
        start = end;
    }
    (matrix, if ends.len() % 2 == 1 { chains.into() } else { -i128::from(chains) })
}

type Table = HashMap<Box<[u8]>, i128>;

/// The coefficient of each matrix of one size.
struct Terms(Vec<Mutex<Table>>);

impl Terms {
    fn new() -> Self {
        Self((0..TABLES).map(|_| Mutex::default()).collect())
    }

    /// `None` if the coefficient overflows. `key` is scratch space.
    fn add(&self, matrix: &Matrix, amount: i128, key: &mut Vec<u8>) -> Option<()> {
        let hash = matrix.write_key(key);
        let mut table =
            self.0[(hash >> 40) as usize % TABLES].lock().unwrap_or_else(PoisonError::into_inner);
        match table.get_mut(&key[..]) {
            Some(coefficient) => *coefficient = coefficient.checked_add(amount)?,
            None => _ = table.insert(key[..].into(), amount),
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::count_structures;

    #[test]
    fn the_recurrence_gives_the_census() {
        let census: [(usize, &[u128]); 4] = [
            (1, &[2, 4, 12, 30, 78, 180, 432, 978]),
            (2, &[2, 24, 1028, 56_014, 3_705_306, 286_717_796, 25_493_886_852, 2_567_534_031_190]),
            (3, &[2, 112, 41_928, 26_617_614]),
            (4, &[2, 480, 1_352_732]),
        ];
        for (letters, counts) in census {
            for (states, &count) in (1..).zip(counts) {
                assert_eq!(count_minimal(states, letters).unwrap().to_u128(), Some(count));
                let structures = u128::from(count_structures(states, letters).unwrap());
                assert_eq!(count_automata(states, letters).to_u128(), Some(structures << states));
            }
        }
        assert_eq!(count_minimal(6, 3).unwrap().to_u128(), Some(33_455_458_342_764));
    }

    #[test]
    fn counts_go_past_128_bits() {
        // With two states, an automaton is minimal when just one of them is final.
        let count = count_minimal(2, 100).unwrap();
        assert_eq!((count.to_u128(), count.0 * 2u8), (None, count_automata(2, 100).0));
        assert!(count_minimal(MAX_STATES + 1, 2).is_err() && count_minimal(0, 2).is_err());
    }
}
