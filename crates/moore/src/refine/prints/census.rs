//! An estimate of how many classes some prints form, from those in a slice of the hash space.

use multiversion::multiversion;

/// The share of the states that may be sampled, as distinct prints, and bounds on their number.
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
    print: u64,
    /// The states with this print: 0, 1, or 2 for more.
    states: u8,
}

impl Census {
    /// Only the bits of `mask` count. `expected` is a guess at the number of classes, which only affects the speed.
    pub(super) fn take(&mut self, prints: &[u64], expected: usize, mask: u64) -> Estimate {
        let room = (prints.len() / STATES_PER_SAMPLE).clamp(FEWEST, MOST).next_power_of_two() * 2;
        // One print in 2^thinning is sampled.
        let mut thinning = (4 * expected / room).max(1).ilog2();
        while !self.sample(prints, mask, u64::MAX >> thinning, room) {
            thinning += 1;
        }
        let count = |keep: fn(u8) -> bool| {
            self.slots.iter().filter(|slot| keep(slot.states)).count() << thinning
        };
        Estimate { classes: count(|states| states > 0), alone: count(|states| states == 1) }
    }

    /// Counts the prints up to `limit`, unless there are more than `room` distinct ones.
    fn sample(&mut self, prints: &[u64], mask: u64, limit: u64, mut room: usize) -> bool {
        self.slots.clear();
        self.slots.resize(2 * room, Slot::default());
        let last = self.slots.len() - 1;
        let mut wanted = Vec::new();
        for block in prints.chunks(1 << 10) {
            up_to(block, limit, &mut wanted);
            for print in wanted.iter().map(|print| print & mask) {
                let mut index = (print >> 32) as usize & last;
                while self.slots[index].states != 0 && self.slots[index].print != print {
                    index = (index + 1) & last;
                }
                let states = self.slots[index].states;
                if states == 0 {
                    let Some(less) = room.checked_sub(1) else { return false };
                    room = less;
                }
                self.slots[index] = Slot { print, states: (states + 1).min(2) };
            }
        }
        true
    }
}

/// The prints up to `limit`, but for 0: that is the print of the bulk, and must cost no lookups.
#[multiversion(targets("x86_64+avx2"))]
fn up_to(prints: &[u64], limit: u64, wanted: &mut Vec<u64>) {
    let is_wanted = |print: u64| print.wrapping_sub(1) < limit;
    wanted.clear();
    for group in prints.chunks(16) {
        if group.iter().fold(false, |any, &print| any | is_wanted(print)) {
            let mut hits = [0; 16];
            let mut count = 0;
            for &print in group {
                hits[count % 16] = print;
                count += usize::from(is_wanted(print));
            }
            wanted.extend_from_slice(&hits[..count]);
        }
    }
}
