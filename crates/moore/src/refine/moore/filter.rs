//! Finding, among many keys, the few that may occur twice.
//!
//! A pass through a bitmap costs a fraction of a hash-table insertion. It can report a key that is
//! in fact alone, but never misses one that is not.

use automata_core::raw;
use multiversion::multiversion;

use crate::ablation::Part;
use crate::work::threads::Threads;

/// With more keys than this the bitmap would leave the cache, so they are first dealt into buckets.
const DIRECT: usize = if cfg!(test) { 200 } else { 1 << 21 };

/// If most of this many first keys repeat, filtering the rest would not pay.
const SAMPLE: usize = if cfg!(test) { 16 } else { 1 << 14 };

/// Unrelated odd multipliers, so that one pass's false alarms are not the next one's.
const MULTIPLIERS: [u32; 4] = [0x9e37_79b1, 0x85eb_ca6b, 0xc2b2_ae35, 0x27d4_eb2f];

#[derive(Clone, Debug, Default)]
pub(super) struct Filter {
    bitmap: Vec<u32>,
    repeats: Vec<u32>,
    dealt: Vec<u32>,
}

impl Filter {
    /// Lists, in order, the positions of all keys that occur twice, and of a few others.
    pub(super) fn suspects(&mut self, keys: &[u32], suspects: &mut Vec<u32>, threads: Threads) {
        if !self.mostly_repeats(keys) {
            return self.sift(keys, suspects, threads);
        }
        suspects.clear();
        if suspects.capacity() < keys.len() {
            *suspects = raw::with_capacity(keys.len());
        }
        suspects.extend(0..keys.len() as u32);
    }

    /// Finds the [`suspects`](Self::suspects) among keys that have been sampled already.
    pub(super) fn sift(&mut self, keys: &[u32], suspects: &mut Vec<u32>, threads: Threads) {
        suspects.clear();
        if keys.len() <= DIRECT && !threads.is_parallel() {
            self.find_repeats(keys);
        } else {
            self.repeats = self.repeats_by_bucket(keys, threads);
        }
        if 2 * self.repeats.len() > keys.len() {
            return suspects.extend(0..keys.len() as u32);
        }
        let repeated = Bitmap::of(&mut self.bitmap, &self.repeats, keys.len(), MULTIPLIERS[1]);
        if !threads.is_parallel() {
            return repeated.find(keys, 0, suspects);
        }
        let found = threads.map(keys.chunks(Threads::CHUNK).enumerate(), |(i, chunk)| {
            let mut found = Vec::new();
            repeated.find(chunk, i * Threads::CHUNK, &mut found);
            found
        });
        suspects.extend(found.into_iter().flatten());
    }

    fn find_repeats(&mut self, keys: &[u32]) {
        self.repeats.clear();
        Bitmap::new(&mut self.bitmap, keys.len(), MULTIPLIERS[0]).insert(keys, &mut self.repeats);
    }

    /// Whether there are many keys, and a sample shows that filtering them would not pay.
    pub(super) fn mostly_repeats(&mut self, keys: &[u32]) -> bool {
        !Part::Filter.is_on()
            || keys.len() > 4 * SAMPLE && {
                self.find_repeats(&keys[..SAMPLE]);
                2 * self.repeats.len() > SAMPLE
            }
    }

    /// Each chunk deals its keys into buckets in its own part of `dealt`; then each bucket is
    /// searched alone, with a bitmap that fits the cache. Neither step shares anything writable.
    fn repeats_by_bucket(&mut self, keys: &[u32], threads: Threads) -> Vec<u32> {
        let bucket_bits = (2 * keys.len() / Threads::CHUNK).max(2).ilog2().min(8);
        let bucket =
            |key: u32| (key.wrapping_mul(MULTIPLIERS[2]) >> (32 - bucket_bits)) as u8 as usize;
        let chunk_len = 4 * Threads::CHUNK;
        let dealt = raw::scratch(&mut self.dealt, keys.len());
        let ends = threads.map(
            keys.chunks(chunk_len).zip(dealt.chunks_mut(chunk_len)),
            |(keys, dealt)| {
                let mut cursors = [0u32; 256];
                for &key in keys.iter() {
                    cursors[bucket(key)] += 1;
                }
                let mut start = 0;
                for cursor in cursors.iter_mut() {
                    (*cursor, start) = (start, start + *cursor);
                }
                for &key in keys {
                    let cursor = &mut cursors[bucket(key)];
                    dealt[*cursor as usize] = key;
                    *cursor += 1;
                }
                cursors
            },
        );
        let repeats = threads.map(0..1usize << bucket_bits, |bucket| {
            let parts = dealt.chunks(chunk_len).zip(&ends).map(|(dealt, ends)| {
                &dealt[bucket.checked_sub(1).map_or(0, |before| ends[before] as usize)
                    ..ends[bucket] as usize]
            });
            let mut bitmap = Vec::new();
            let mut repeats = Vec::new();
            let mut seen = Bitmap::new(&mut bitmap, keys.len() >> bucket_bits, MULTIPLIERS[3]);
            for part in parts {
                seen.insert(part, &mut repeats);
            }
            repeats
        });
        repeats.concat()
    }
}

/// A set of keys that may claim to hold others too.
struct Bitmap<'a> {
    words: &'a mut [u32],
    multiplier: u32,
    shift: u32,
}

impl<'a> Bitmap<'a> {
    /// An empty set with 24 to 48 bits for each of `keys` keys.
    fn new(storage: &'a mut Vec<u32>, keys: usize, multiplier: u32) -> Self {
        let bits = (24 * keys as u64).clamp(1 << 8, 1 << 31).next_power_of_two();
        let words = raw::scratch(storage, (bits / 32) as usize);
        words.fill(0);
        Self { words, multiplier, shift: 32 - bits.ilog2() }
    }

    /// The set of `keys`, roomy enough to be asked `queries` times with few false alarms.
    fn of(storage: &'a mut Vec<u32>, keys: &[u32], queries: usize, multiplier: u32) -> Self {
        let this = Self::new(storage, (8 * keys.len()).min(queries), multiplier);
        for &key in keys {
            let bit = key.wrapping_mul(multiplier) >> this.shift;
            this.words[bit as usize / 32] |= 1 << (bit % 32);
        }
        this
    }

    /// Adds keys, and lists those that seemed to be there already.
    fn insert(&mut self, keys: &[u32], repeats: &mut Vec<u32>) {
        insert(self.words, self.multiplier, self.shift, keys, repeats);
    }

    /// Lists the positions, counted from `offset`, of the keys that seem to be there.
    fn find(&self, keys: &[u32], offset: usize, positions: &mut Vec<u32>) {
        find(self.words, self.multiplier, self.shift, keys, offset, positions);
    }
}

/// Both loops collect a block's hits in a register. A branch on each would be mispredicted, and a
/// store whose place depends on a cache miss holds up the loads after it.
const BLOCK: usize = u64::BITS as usize;

/// The positions in a block of `len` keys whose hits were shifted into a word, in order.
fn hit_positions(hits: u64, len: usize) -> impl Iterator<Item = usize> {
    crate::collections::bits::ones((hits << (BLOCK - len)).reverse_bits())
        .map(|position| position as usize)
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2"))]
fn insert(words: &mut [u32], multiplier: u32, shift: u32, keys: &[u32], repeats: &mut Vec<u32>) {
    for block in keys.chunks(BLOCK) {
        let mut hits = 0;
        for &key in block {
            let bit = key.wrapping_mul(multiplier) >> shift;
            let word = &mut words[bit as usize / 32];
            hits = hits << 1 | u64::from(*word >> (bit % 32) & 1);
            *word |= 1 << (bit % 32);
        }
        if hits != 0 {
            repeats.extend(hit_positions(hits, block.len()).map(|position| block[position]));
        }
    }
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2"))]
fn find(
    words: &[u32],
    multiplier: u32,
    shift: u32,
    keys: &[u32],
    offset: usize,
    positions: &mut Vec<u32>,
) {
    for (block, first) in keys.chunks(BLOCK).zip((offset..).step_by(BLOCK)) {
        let hits = block.iter().fold(0, |hits, key| {
            let bit = key.wrapping_mul(multiplier) >> shift;
            hits << 1 | u64::from(words[bit as usize / 32] >> (bit % 32) & 1)
        });
        if hits != 0 {
            positions
                .extend(hit_positions(hits, block.len()).map(|position| (first + position) as u32));
        }
    }
}
