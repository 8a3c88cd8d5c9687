//! Rounds on a wide automaton whose classes are few, as those of a subset automaton mostly are.
//!
//! A class fits in 16 bits. So a state's key is a few words, all distinct keys stay in the cache, and a
//! round reads the rows once, in order, whether they are a table or sparse.
//!
//! If no count is asked for, the first rounds sum each row to a hash. A collision can only leave two
//! classes together, which the exact rounds that follow then split.

use automata_core::raw::{self, Rows};

use crate::collections::intern::{Hasher, Interner, scramble};
use crate::refine::problem::Problem;
use crate::work::threads::Threads;

/// Narrower rows gain more from the packed rounds and the fingerprints.
const FEWEST_LETTERS: usize = if cfg!(test) { 3 } else { 12 };

/// Smaller automata stay in the cache in any gear.
const FEWEST_STATES: usize = if cfg!(test) { 4 } else { 2000 };

/// Classes are few while there is at most one for this many states.
const STATES_PER_CLASS: usize = if cfg!(test) { 1 } else { 3 };

/// A round is slow if it adds less than one class for this many, and so many rounds may be slow: about
/// what a worklist costs to set up.
const SLOW_GROWTH: usize = 4;
const SLOW_ROUNDS: usize = if cfg!(test) { 2 } else { 8 };

/// So many states are sampled to see whether the keys of the first round repeat.
const SAMPLE: usize = 256;

/// The hashed rounds end with one that adds less than one class for this many.
const LAST_HASHED_GROWTH: usize = 8;

type Class = u16;

const CLASSES_PER_WORD: usize = 4;

/// The classes after some rounds. If there is a sink, its class is 0.
pub(super) struct Collapsed {
    pub(super) classes: Vec<u32>,
    pub(super) class_count: usize,
    /// The rounds that split a class. They are the textbook's only if they were counted.
    pub(super) rounds: usize,
    pub(super) is_stable: bool,
}

/// Whether the rows are wide and mostly full, and a sample of them shows few classes after one round.
pub(super) fn suits(problem: &Problem<'_>) -> bool {
    let rows = &*problem.rows;
    let is_wide = rows.letter_count >= FEWEST_LETTERS
        && rows.state_count >= FEWEST_STATES
        && !problem.stays_sparse();
    if !is_wide || problem.start_bound() > most_classes(problem) {
        return false;
    }
    let key = |index: usize| {
        let state = (scramble(index as u64 + 1) % rows.state_count as u64) as usize;
        Hasher::of(rows.row(state).map(|(_, target)| problem.start_class(target as usize)))
    };
    let mut keys: Vec<u32> = (0..SAMPLE).map(key).collect();
    keys.sort_unstable();
    keys.dedup();
    10 * keys.len() < 9 * SAMPLE
}

fn most_classes(problem: &Problem<'_>) -> usize {
    (problem.size / STATES_PER_CLASS).min(Class::MAX.into())
}

/// Runs rounds until they split nothing, or the classes are many, or grow slowly.
pub(super) fn run(problem: &Problem<'_>, is_counted: bool, threads: Threads) -> Collapsed {
    // With a power of two for their length, a mask replaces the bounds check.
    let [mut old, mut new] =
        [(); 2].map(|()| raw::untouched::<Class>(problem.size.next_power_of_two()));
    let mut is_used = vec![false; problem.start_bound()];
    for (state, class) in old[..problem.size].iter_mut().enumerate() {
        *class = problem.start_class(state) as Class;
        is_used[usize::from(*class)] = true;
    }
    let mut class_count = is_used.into_iter().filter(|&is_used| is_used).count();
    let mut rounds = 0;
    let mut slow_rounds = 0;
    let mut is_stable = class_count == 1;
    let mut keys = if is_counted { Keys::Exact } else { Keys::hashed(problem.rows.letter_count) };
    while !is_stable
        && slow_rounds < SLOW_ROUNDS
        && let Some(count) = round(problem, &keys, &old, &mut new, threads)
    {
        std::mem::swap(&mut old, &mut new);
        is_stable = count == class_count && matches!(keys, Keys::Exact);
        rounds += usize::from(count != class_count);
        if LAST_HASHED_GROWTH * (count - class_count) < class_count {
            keys = Keys::Exact;
        }
        slow_rounds += usize::from(SLOW_GROWTH * (count - class_count) < class_count);
        class_count = count;
    }
    let classes = old[..problem.size].iter().map(|&class| class.into()).collect();
    Collapsed { classes, class_count, rounds, is_stable }
}

/// The number of classes after a round, unless they are too many.
fn round(
    problem: &Problem<'_>,
    keys: &Keys,
    old: &[Class],
    new: &mut [Class],
    threads: Threads,
) -> Option<usize> {
    let rows = &*problem.rows;
    let piece_len = rows.state_count.div_ceil(threads.count());
    let pieces = new[..rows.state_count].chunks_mut(piece_len).enumerate();
    let tables = threads
        .map(pieces, |(index, piece)| classify(problem, keys, old, index * piece_len, piece));
    let mut tables = tables.into_iter();
    let mut all = tables.next()??;
    for (table, piece) in tables.zip(new[..rows.state_count].chunks_mut(piece_len).skip(1)) {
        let numbers = table?
            .keys
            .chunks_exact(all.width)
            .map(|key| all.number(key))
            .collect::<Option<Vec<Class>>>()?;
        for class in piece {
            *class = numbers[usize::from(*class)];
        }
    }
    Some(all.seen.len())
}

/// Numbers the keys of the states from `first` on.
fn classify(
    problem: &Problem<'_>,
    keys: &Keys,
    old: &[Class],
    first: usize,
    new: &mut [Class],
) -> Option<KeyTable> {
    let rows = &*problem.rows;
    let width = match keys {
        // A state's own class comes after those of its targets.
        Keys::Exact => rows.letter_count / CLASSES_PER_WORD + 1,
        Keys::Hashed(_) => 1,
    };
    let mut key = vec![0; width];
    let mut table = KeyTable {
        width: key.len(),
        most: most_classes(problem),
        keys: Vec::new(),
        seen: Interner::default(),
    };
    if problem.implicit_sink().is_some() {
        table.number(&key);
    }
    if let Keys::Hashed(factors) = keys {
        for (state, class) in (first..).zip(new) {
            *class = table.number(&[hashed_key(rows, factors, old, state)])?;
        }
        return Some(table);
    }
    // Most classes no longer split, so a state's key is mostly that of the last state of its class.
    let mut latest: Vec<Class> = vec![0; most_classes(problem) + 1];
    for (state, class) in (first..).zip(new) {
        write_key(rows, old, state, &mut key);
        let likely = &mut latest[usize::from(old[state])];
        if !table.has((*likely).into(), &key) {
            *likely = table.number(&key)?;
        }
        *class = *likely;
    }
    Some(table)
}

/// What tells a state from the others in a round.
enum Keys {
    Exact,
    /// A row is summed, with one of these factors for each letter. Their number is a power of two.
    Hashed(Vec<u64>),
}

impl Keys {
    fn hashed(letter_count: usize) -> Self {
        let letters = 1..=letter_count.next_power_of_two() as u64;
        Self::Hashed(letters.map(|letter| scramble(scramble(letter))).collect())
    }
}

/// The state's own class, exactly, beside a hash of its targets' classes.
#[inline(always)]
fn hashed_key(rows: &Rows, factors: &[u64], old: &[Class], state: usize) -> u64 {
    let Some(mask) = old.len().checked_sub(1) else { return 0 };
    let Some(letter_mask) = factors.len().checked_sub(1) else { return 0 };
    let class = |target: u32| u64::from(old[target as usize & mask]);
    let add = |sum: u64, factor: u64, target| sum.wrapping_add(factor.wrapping_mul(class(target)));
    let slots = rows.slots(state);
    let targets = &rows.targets[slots.clone()];
    let sum = match &rows.sparse {
        // A missing transition adds nothing, like one into the sink's class.
        Some(index) if targets.len() < rows.letter_count => {
            let steps = index.letters[slots].iter().zip(targets);
            steps.fold(0, |sum, (&letter, &target)| {
                add(sum, factors[letter as usize & letter_mask], target)
            })
        }
        _ => {
            factors.iter().zip(targets).fold(0, |sum, (&factor, &target)| add(sum, factor, target))
        }
    };
    sum << Class::BITS | class(state as u32)
}

#[inline(always)]
fn write_key(rows: &Rows, old: &[Class], state: usize, key: &mut [u64]) {
    let Some(mask) = old.len().checked_sub(1) else { return };
    let class = |target: u32| u64::from(old[target as usize & mask]);
    let slots = rows.slots(state);
    let targets = &rows.targets[slots.clone()];
    let own = class(state as u32) << (Class::BITS * 3);
    match &rows.sparse {
        // A missing transition leads to the sink, whose class is 0.
        Some(index) if targets.len() < rows.letter_count => {
            key.fill(0);
            key[key.len() - 1] = own;
            for (&letter, &target) in index.letters[slots].iter().zip(targets) {
                key[letter as usize / CLASSES_PER_WORD] |=
                    class(target) << (Class::BITS * (letter % CLASSES_PER_WORD as u32));
            }
        }
        _ => {
            let pack = |targets: &[u32]| {
                targets.iter().rev().fold(0, |word, &target| word << Class::BITS | class(target))
            };
            let (groups, rest) = targets.as_chunks::<CLASSES_PER_WORD>();
            for (word, group) in key.iter_mut().zip(groups) {
                *word = pack(group);
            }
            key[groups.len()] = own | pack(rest);
        }
    }
}

/// The distinct keys, end to end.
struct KeyTable {
    width: usize,
    most: usize,
    keys: Vec<u64>,
    seen: Interner,
}

impl KeyTable {
    /// Whether a key has this number.
    #[inline(always)]
    fn has(&self, number: u32, key: &[u64]) -> bool {
        let start = number as usize * key.len();
        let Some(known) = self.keys.get(start..start + key.len()) else { return false };
        known.iter().zip(key).fold(0, |differences, (x, y)| differences | (x ^ y)) == 0
    }

    /// Nearly every key is a known one, so only the search for it is inlined.
    #[inline(always)]
    fn number(&mut self, key: &[u64]) -> Option<Class> {
        let hash = Hasher::of_bits(key);
        match self.seen.find(hash, |other| self.has(other, key)) {
            Some(number) => Some(number as Class),
            None => self.add(hash, key),
        }
    }

    /// The number of a new key, unless the keys are then too many.
    #[cold]
    fn add(&mut self, hash: u32, key: &[u64]) -> Option<Class> {
        let number = self.seen.intern(hash, self.seen.len() as u32, |_| false);
        self.keys.extend_from_slice(key);
        (self.seen.len() <= self.most).then_some(number as Class)
    }
}
