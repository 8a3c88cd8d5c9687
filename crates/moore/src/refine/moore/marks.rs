//! A set of states, and quick scans for the transitions that enter it.

use automata_core::raw::Rows;

use crate::work::threads::Threads;

/// A flag for each state. Their number is a power of two, so a mask replaces a bounds check.
#[derive(Clone, Debug, Default)]
pub(super) struct Marks(Vec<bool>);

impl Marks {
    /// Empties the set, and makes room for `states`.
    pub(super) fn reset(&mut self, states: usize) {
        self.0.clear();
        self.0.resize(states.next_power_of_two(), false);
    }

    #[inline]
    pub(super) fn insert(&mut self, state: u32) {
        self.0[state as usize] = true;
    }

    #[inline]
    pub(super) fn insert_if(&mut self, state: u32, condition: bool) {
        self.0[state as usize] |= condition;
    }

    #[inline]
    pub(super) fn contains(&self, state: u32) -> bool {
        self.0[state as usize]
    }

    /// The source of each transition into the set, in order. Quick if there are few.
    pub(super) fn sources(&self, rows: &Rows, threads: Threads) -> Vec<u32> {
        let piece = if threads.is_parallel() { Threads::CHUNK } else { rows.targets.len().max(1) };
        let pieces = rows.targets.chunks(piece).enumerate();
        let mut slots =
            threads.map(pieces, |(i, targets)| positions(&self.0, targets, i * piece)).concat();
        let mut source = 0;
        for slot in &mut slots {
            source = match &rows.sparse {
                None => *slot / rows.letter_count as u32,
                Some(index) => {
                    source
                        + index.starts[source as usize + 1..]
                            .iter()
                            .take_while(|&&end| end <= *slot)
                            .count() as u32
                }
            };
            *slot = source;
        }
        slots
    }
}

/// The positions, counted from `offset`, of the targets whose flags are set.
fn positions(flags: &[bool], targets: &[u32], offset: usize) -> Vec<u32> {
    const GROUP: usize = 8;
    let Some(mask) = flags.len().checked_sub(1) else { return Vec::new() };
    let is_set = |target: u32| flags[target as usize & mask];
    let mut found = Vec::new();
    let mut list = |targets: &[u32], first: usize| {
        found.extend(
            targets.iter().zip(first as u32..).filter(|&(&q, _)| is_set(q)).map(|(_, at)| at),
        );
    };
    let (groups, rest) = targets.as_chunks::<GROUP>();
    for (i, group) in groups.iter().enumerate() {
        if group.iter().fold(false, |any, &target| any | is_set(target)) {
            list(group, offset + i * GROUP);
        }
    }
    list(rest, offset + groups.len() * GROUP);
    found
}
