//! State numbers that may be sparse and huge, made dense without allocating for the gaps.

use crate::document::{Draft, Numbering, StateNames};

/// Marks the index of a number too large to stand for itself.
const LARGE: u32 = 1 << 31;

/// Gives provisional ids while a file is read. Most files number their states 0, 1, 2, … without
/// gaps; those numbers stand for themselves and are never hashed.
pub(crate) struct StateNumbers {
    /// Numbers below this stand for themselves.
    bound: u64,
    large: Numbering<u64>,
}

impl StateNumbers {
    /// For a text of this length, which bounds the memory that `settle` uses.
    pub(crate) fn new(text_len: usize) -> Self {
        Self { bound: (text_len as u64 / 2 + 64).min(LARGE.into()), large: Numbering::default() }
    }

    #[inline]
    pub(crate) fn id(&mut self, number: u64) -> u32 {
        if number < self.bound { number as u32 } else { LARGE | self.large.number(number) }
    }

    #[inline]
    pub(crate) fn stand_for_themselves([source, target]: [u32; 2]) -> bool {
        source | target < LARGE
    }

    /// Replaces the draft's provisional ids by ranks among the numbers that occur.
    pub(crate) fn settle(self, draft: &mut Draft) {
        if !draft.ordered.is_empty()
            && self.large.len() == 0
            && let Some(count) = count_without_gaps(draft)
        {
            draft.state_count = count;
            return;
        }
        draft.list_arcs();
        // Programs meet their states in order, which shows in one pass that there is no gap.
        let mut in_order = 0;
        let mut largest = 0;
        for_each_id(draft, |&mut id| {
            in_order += u32::from(id == in_order);
            largest = largest.max(id);
        });
        if largest < in_order {
            draft.state_count = in_order as usize;
            return;
        }
        let mut len = 0;
        for_each_id(draft, |&mut id| len = len.max(if id < LARGE { id as usize + 1 } else { 0 }));
        let mut small = vec![false; len];
        let used = &mut small[..];
        for_each_id(draft, |&mut id| {
            for used in used.get_mut(id as usize).into_iter() {
                *used = true;
            }
        });
        draft.state_count = small.len();
        if self.large.len() == 0 && !small.contains(&false) {
            return;
        }
        let mut numbers = Vec::new();
        let small_ranks: Vec<u32> = (0..)
            .zip(small)
            .map(|(number, used)| {
                let rank = numbers.len() as u32;
                if used {
                    numbers.push(number);
                }
                rank
            })
            .collect();
        let (large, large_ranks) = self.large.sorted(Ord::cmp);
        for_each_id(draft, |id| {
            *id = if *id < LARGE {
                small_ranks[*id as usize]
            } else {
                numbers.len() as u32 + large_ranks[(*id - LARGE) as usize]
            };
        });
        numbers.extend(large);
        draft.state_count = numbers.len();
        draft.states = StateNames::Numbers(numbers);
    }
}

/// The number of states of a draft with ordered arcs, if it names every one.
fn count_without_gaps(draft: &Draft) -> Option<usize> {
    let targets = draft.ordered.targets();
    let listed =
        || draft.ordered.sources().chain(draft.state_outputs.iter().map(|&(state, _)| state));
    let last = listed().max().max(targets.iter().copied().max())?;
    let mut is_named = vec![false; last as usize + 1];
    for state in listed() {
        is_named[state as usize] = true;
    }
    // Nearly every file has a line for each state, so that its targets need no look.
    if is_named.contains(&false) {
        for &target in targets {
            is_named[target as usize] = true;
        }
    }
    (!is_named.contains(&false)).then_some(is_named.len())
}

fn for_each_id(draft: &mut Draft, mut visit: impl FnMut(&mut u32)) {
    for (source, _, target) in &mut draft.arcs {
        visit(source);
        visit(target);
    }
    for (state, _) in draft.state_outputs.iter_mut() {
        visit(state);
    }
    for state in &mut draft.initial {
        visit(state);
    }
}
