//! What a sample says of the classes that some fingerprints or labels form.

use multiversion::multiversion;

use super::proof::StatePair;
use crate::collections::intern::scramble;

/// The mask of fingerprints that are a hash and nothing else.
pub(super) const WHOLE: u64 = u64::MAX;

/// Classes are many when there is one for this many states.
const MANY: usize = 8;

/// States are few when they are at most one in this many.
pub(super) const FEW: usize = 16;

/// The share of the states that may be sampled, as distinct fingerprints, and bounds on their number.
/// The error is about one over its square root.
const STATES_PER_SAMPLE: usize = 32;
const FEWEST: usize = 32;
const MOST: usize = 1024;

pub(super) struct Estimate {
    pub(super) classes: usize,
    /// The states that are alone in their class.
    pub(super) alone: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Census {
    /// Open addressing, at most half full.
    slots: Vec<Slot>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    fingerprint: u64,
    /// The states with this fingerprint: 0, 1, or 2 for more.
    states: u8,
}

impl Census {
    /// Counts the fingerprints in a slice of the hash space. Only the bits of `mask` count. `expected` is a guess at the number of classes, which only affects the speed.
    pub(super) fn take(&mut self, fingerprints: &[u64], expected: usize, mask: u64) -> Estimate {
        let room =
            (fingerprints.len() / STATES_PER_SAMPLE).clamp(FEWEST, MOST).next_power_of_two() * 2;
        // One fingerprint in 2^thinning is sampled.
        let mut thinning = (4 * expected / room).max(1).ilog2();
        while !self.sample(fingerprints, mask, u64::MAX >> thinning, room) {
            thinning += 1;
        }
        let count = |keep: fn(u8) -> bool| {
            self.slots.iter().filter(|slot| keep(slot.states)).count() << thinning
        };
        Estimate { classes: count(|states| states > 0), alone: count(|states| states == 1) }
    }

    /// Counts the fingerprints up to `limit`, unless there are more than `room` distinct ones.
    fn sample(&mut self, fingerprints: &[u64], mask: u64, limit: u64, mut room: usize) -> bool {
        self.slots.clear();
        self.slots.resize(2 * room, Slot::default());
        let last = self.slots.len() - 1;
        let mut wanted = Vec::new();
        for block in fingerprints.chunks(1 << 10) {
            up_to(block, limit, &mut wanted);
            for fingerprint in wanted.iter().map(|fingerprint| fingerprint & mask) {
                let mut index = (fingerprint >> 32) as usize & last;
                while self.slots[index].states != 0 && self.slots[index].fingerprint != fingerprint
                {
                    index = (index + 1) & last;
                }
                let states = self.slots[index].states;
                if states == 0 {
                    let Some(less) = room.checked_sub(1) else { return false };
                    room = less;
                }
                self.slots[index] = Slot { fingerprint, states: (states + 1).min(2) };
            }
        }
        true
    }
}

/// The fingerprints up to `limit`, but for 0: that is the fingerprint of the bulk, and must cost no lookups.
#[multiversion(targets("x86_64+avx2"))]
fn up_to(fingerprints: &[u64], limit: u64, wanted: &mut Vec<u64>) {
    let is_wanted = |fingerprint: u64| fingerprint.wrapping_sub(1) < limit;
    wanted.clear();
    for group in fingerprints.chunks(16) {
        if group.iter().fold(false, |any, &fingerprint| any | is_wanted(fingerprint)) {
            let mut hits = [0; 16];
            let mut count = 0;
            for &fingerprint in group {
                hits[count % 16] = fingerprint;
                count += usize::from(is_wanted(fingerprint));
            }
            wanted.extend_from_slice(&hits[..count]);
        }
    }
}

pub(super) fn are_many(classes: usize, states: usize) -> bool {
    classes * MANY >= states
}

/// The label that all but a few states seem to have.
pub(super) fn commonest(states: usize, label: impl Fn(usize) -> u32) -> Option<u32> {
    const SAMPLE: usize = 32;
    // Even steps would meet the very states that stand out in an arithmetic automaton.
    let mut sample: [u32; SAMPLE] =
        std::array::from_fn(|index| label((scramble(index as u64 + 1) % states as u64) as usize));
    sample.sort_unstable();
    let median = sample[SAMPLE / 2];
    let others = sample.iter().filter(|&&other| other != median).count();
    (FEW * others <= SAMPLE).then_some(median)
}

/// Two states with the same old fingerprint and different new ones. A small table that forgets finds
/// such a pair at once if there are many, and may miss a few. Only the bits of `mask` count.
pub(super) fn find_split(old: &[u64], new: &[u64], mask: u64) -> Option<StatePair> {
    const SLOTS: usize = 1 << 10;
    let mut recent = [0u32; SLOTS];
    for state in 0..old.len() {
        let slot = &mut recent[(old[state] >> 40) as usize % SLOTS];
        let other = std::mem::replace(slot, state as u32) as usize;
        let agree = |fingerprints: &[u64]| (fingerprints[other] ^ fingerprints[state]) & mask == 0;
        if agree(old) & !agree(new) {
            return Some([other as u32, state as u32]);
        }
    }
    None
}
