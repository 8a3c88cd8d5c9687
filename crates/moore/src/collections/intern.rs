//! Finding earlier equal keys, when the keys themselves live elsewhere.
//!
//! Hashes only choose what to compare. Equality is always decided on the real keys.

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

const ODD: u64 = 0x9e37_79b9_7f4a_7c15;

/// A fast hash of a sequence of words.
#[derive(Clone, Copy)]
pub(crate) struct Hasher(u64);

impl Hasher {
    #[inline]
    pub(crate) fn new(first: u32) -> Self {
        Self(u64::from(first).wrapping_mul(ODD))
    }

    #[inline]
    pub(crate) fn add(self, word: u32) -> Self {
        Self((self.0.rotate_left(29) ^ u64::from(word)).wrapping_mul(ODD))
    }

    #[inline]
    pub(crate) fn add_pair(self, (first, second): (u32, u32)) -> Self {
        self.add(first).add(second)
    }

    #[inline]
    pub(crate) fn add_wide(self, word: u64) -> Self {
        // Folding the product keeps a word's high bits, which a plain product would barely spread.
        let product = u128::from(self.0 ^ word) * u128::from(ODD);
        Self(product as u64 ^ (product >> 64) as u64)
    }

    /// A hash of a bit set. On a wide one, four chains of multiplications run side by side.
    #[inline(always)]
    pub(crate) fn of_bits(set: &[u64]) -> u32 {
        let (groups, rest) = set.as_chunks::<4>();
        let mut hasher = Self::new(1);
        if !groups.is_empty() {
            let add = |[a, b, c, d]: [Self; 4], &[w, x, y, z]: &[u64; 4]| {
                [a.add_wide(w), b.add_wide(x), c.add_wide(y), d.add_wide(z)]
            };
            hasher = groups
                .iter()
                .fold([hasher; 4], add)
                .iter()
                .fold(hasher, |sum, lane| sum.add_wide(lane.0));
        }
        rest.iter().copied().fold(hasher, Self::add_wide).add(0).finish()
    }

    /// A hash that does not depend on the order of the members.
    #[inline]
    pub(crate) fn of_set(members: &[u32]) -> u32 {
        let term = |&member: &u32| Self(ODD).add_wide(member.into()).0;
        Self(members.iter().map(term).fold(0, u64::wrapping_add)).add(0).finish()
    }

    #[inline]
    pub(crate) fn finish(self) -> u32 {
        let hash = (self.0 >> 32) as u32;
        #[cfg(test)]
        let hash = hash & HASH_MASK.get();
        hash
    }

    pub(crate) fn of(words: impl Iterator<Item = u32>) -> u32 {
        words.fold(Self::new(1), Self::add).finish()
    }

    #[inline]
    pub(crate) fn of_key(key: &impl std::hash::Hash) -> u32 {
        let mut hasher = Self::new(1);
        key.hash(&mut hasher);
        hasher.finish()
    }
}

impl std::hash::Hasher for Hasher {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        let (words, rest) = bytes.as_chunks();
        *self = words.iter().fold(*self, |hasher, &word| hasher.add(u32::from_le_bytes(word)));
        if !rest.is_empty() {
            *self = self.add(rest.iter().fold(0, |word, &byte| word << 8 | u32::from(byte)));
        }
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

#[cfg(test)]
thread_local! {
    /// Tests clear bits of this to make hashes collide.
    pub(crate) static HASH_MASK: std::cell::Cell<u32> = const { std::cell::Cell::new(u32::MAX) };
}

/// A hash in the form that `hashbrown` wants, with good bits at both ends.
#[inline]
pub(crate) fn spread(hash: u32) -> u64 {
    let product = u64::from(hash).wrapping_mul(ODD);
    product ^ (product >> 32)
}

/// A 64-bit hash that keeps 0, and loses nothing else.
#[inline]
pub(crate) fn scramble(word: u64) -> u64 {
    let product = (word ^ word >> 32).wrapping_mul(ODD);
    let hash = product ^ product >> 29;
    #[cfg(test)]
    let hash = hash
        & match HASH_MASK.get() {
            u32::MAX => u64::MAX,
            mask => u64::from(mask) << 40,
        };
    hash
}

/// A set of ids, each standing for a key.
#[derive(Clone, Debug, Default)]
pub(crate) struct Interner(HashTable<(u32, u32)>);

impl Interner {
    pub(crate) fn with_capacity(ids: usize) -> Self {
        Self(HashTable::with_capacity(ids))
    }

    /// The stored id whose key is the `same` as the key of `id`. If there is none, stores `id`.
    #[inline]
    pub(crate) fn intern(&mut self, hash: u32, id: u32, mut same: impl FnMut(u32) -> bool) -> u32 {
        match self.0.entry(
            spread(hash),
            |&(h, other)| h == hash && same(other),
            |&(h, _)| spread(h),
        ) {
            Entry::Occupied(entry) => entry.get().1,
            Entry::Vacant(entry) => entry.insert((hash, id)).get().1,
        }
    }

    /// The stored id whose key has this hash, and `is_wanted`.
    #[inline(always)]
    pub(crate) fn find(&self, hash: u32, is_wanted: impl Fn(u32) -> bool) -> Option<u32> {
        self.0.find(spread(hash), |&(h, other)| h == hash && is_wanted(other)).map(|entry| entry.1)
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    /// Empties the set before at most `ids` are stored, in time proportional to that number.
    pub(crate) fn reset(&mut self, ids: usize) {
        if self.0.capacity() > 16 * ids + 4096 {
            self.0 = HashTable::new();
        }
        self.0.clear();
    }
}
