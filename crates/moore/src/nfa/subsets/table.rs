//! The hash table of a subset construction. Unlike a general one, it lets slots be fetched ahead.

use automata_core::raw;

/// Open addressing. A slot is a hash and a set's number plus one, or 0 if it is free.
#[derive(Debug)]
pub(super) struct Table {
    slots: Vec<u64>,
    len: usize,
}

impl Table {
    pub(super) fn new() -> Self {
        Self { slots: vec![0; 16], len: 0 }
    }

    /// Slots are in the order of their hashes, so that growing reads and writes sequentially.
    #[inline]
    fn home(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.slots.len() as u64) >> 32) as usize
    }

    /// The number in a hash's first slot, if it has that hash.
    #[inline]
    pub(super) fn peek(&self, hash: u32) -> Option<u32> {
        let slot = self.slots[self.home(hash)];
        ((slot >> 32) as u32 == hash).then_some(slot as u32)?.checked_sub(1)
    }

    /// A hash's first slot. Reading it brings it into the cache.
    #[inline]
    pub(super) fn touch(&self, hash: u32) -> u64 {
        self.slots[self.home(hash)]
    }

    /// The stored number whose set is the `same`. If there is none, stores `next`.
    #[inline(always)]
    pub(super) fn intern(
        &mut self,
        hash: u32,
        next: u32,
        mut same: impl FnMut(u32) -> bool,
    ) -> u32 {
        let mut index = self.home(hash);
        while self.slots[index] != 0 {
            let slot = self.slots[index];
            if (slot >> 32) as u32 == hash && same(slot as u32 - 1) {
                return slot as u32 - 1;
            }
            index = (index + 1) & (self.slots.len() - 1);
        }
        self.slots[index] = u64::from(hash) << 32 | u64::from(next + 1);
        self.len += 1;
        if 2 * self.len > self.slots.len() {
            self.grow();
        }
        next
    }

    #[cold]
    fn grow(&mut self) {
        let larger = raw::zeroed(2 * self.slots.len());
        for slot in std::mem::replace(&mut self.slots, larger).into_iter().filter(|&s| s != 0) {
            let mut index = self.home((slot >> 32) as u32);
            while self.slots[index] != 0 {
                index = (index + 1) & (self.slots.len() - 1);
            }
            self.slots[index] = slot;
        }
    }

    /// A table that is about to grow counts as the old one and the new one together.
    pub(super) fn bytes(&self) -> usize {
        8 * self.slots.len() * if 32 * self.len > 15 * self.slots.len() { 3 } else { 1 }
    }
}
