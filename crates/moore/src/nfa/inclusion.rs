//! Whether one NFA accepts all that another does, by antichains (De Wulf, Doyen, Henzinger and
//! Raskin, 2006).
//!
//! A pair is a state of the left NFA, and the set of the right one's states that the same word
//! reaches. If a word leads a pair to failure, it does so from any smaller set too. So a pair is
//! skipped if one with the same state and a smaller set has been kept.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use automata_core::raw::NONE;

use super::antichain::Antichains;
use super::graph::Graph;
use super::simulation::Dominance;
use super::step::{Marks, Stepper, keep};
use crate::Error;
use crate::collections::bits::{self, Matrix};
use crate::collections::lists::Lists;
use crate::error::Cause;
use crate::work::meter::{Claim, Meter, TOO_MUCH, footprint};

/// About the most work of copying sets between two looks at the memory.
const PORTION: usize = if cfg!(test) { 4 } else { 1 << 13 };

/// The order in which pairs are visited.
#[derive(Clone, Copy)]
pub(crate) enum Order<'a> {
    /// The first word found is a shortest one. Words of at least this length are not looked for.
    BreadthFirst(&'a AtomicUsize),
    /// Few pairs are visited that a later one would have made needless.
    SmallestFirst,
}

/// The last letter of the word that leads to a pair, and the pair before it or `NONE`.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub(crate) parent: u32,
    pub(crate) letter: u32,
}

impl Link {
    pub(crate) const ROOT: Self = Self { parent: NONE, letter: 0 };

    /// The word, given the link of each pair.
    pub(crate) fn word(mut self, link: impl Fn(usize) -> Self) -> Vec<u32> {
        let mut word = Vec::new();
        while self.parent != NONE {
            word.push(self.letter);
            self = link(self.parent as usize);
        }
        word.reverse();
        word
    }
}

/// A search for words that `left` accepts and `right` does not.
#[derive(Clone, Copy)]
pub(crate) struct Inclusion<'a> {
    pub(crate) left: &'a Graph,
    pub(crate) right: &'a Graph,
    /// On the right graph's states.
    pub(crate) dominance: Option<&'a Dominance>,
    /// For each left state, the right states that accept some word that it does. Others cannot help.
    pub(crate) relevant: Option<&'a Matrix>,
    pub(crate) order: Order<'a>,
    /// The most pairs to visit.
    pub(crate) limit: usize,
}

/// When a search that has found a word stops looking for more.
#[derive(Clone, Copy)]
pub(crate) struct Harvest {
    pub(crate) words: usize,
    /// It goes on for this much work, or for a share of what it has done if that is more.
    pub(crate) patience: u64,
}

impl Harvest {
    /// The meter's reading at which to stop, for a search from `start` whose first word came `now`.
    pub(crate) fn deadline(self, start: u64, now: u64) -> u64 {
        now + self.patience.max((now - start) / 2)
    }
}

struct Search<'a> {
    task: Inclusion<'a>,
    kept: Antichains,
    /// Each pair's left state and link, and its set.
    pairs: Vec<(u32, Link)>,
    sets: Lists<u32>,
    /// The (priority, number) of the pairs to visit.
    waiting: BinaryHeap<Reverse<(u32, u32)>>,
    /// The set at hand, with all that it dominates.
    cover: Vec<u64>,
    narrowed: Vec<u32>,
    failures: Vec<Link>,
    work: usize,
    meter: &'a Meter,
    claim: Claim<'a>,
}

impl Inclusion<'_> {
    /// Some of the words, and none only if there are none.
    pub(crate) async fn counterexamples(
        self,
        harvest: Harvest,
        meter: &Meter,
    ) -> Result<Vec<Vec<u32>>, Error> {
        let Self { left, right, .. } = self;
        let mut search = Search::new(self, meter);
        let mut stepper = Stepper::new(right);
        let mut set = right.initial.clone();
        stepper.marks.close(right, &mut set);
        let mut left_marks = Marks::new(left.state_count());
        let mut states = left.initial.clone();
        left_marks.close(left, &mut states);
        search.offer(&states, &mut set, Link::ROOT).await;
        // The length of the words that the pairs before `level_end` lead to in one more step.
        let mut length = 0;
        let mut level_end = 0;
        let start = meter.work();
        let first_set = meter.sets();
        let mut deadline = u64::MAX;
        while search.failures.len() < harvest.words
            && meter.work() < deadline
            && let Some(Reverse((_, parent))) = search.waiting.pop()
        {
            if let Order::BreadthFirst(too_long) = self.order {
                if parent as usize >= level_end {
                    length += 1;
                    level_end = search.pairs.len();
                }
                if length >= too_long.load(Relaxed) {
                    break;
                }
            }
            set.clear();
            set.extend_from_slice(search.sets.get(parent));
            let state = search.pairs[parent as usize].0;
            if matches!(self.order, Order::BreadthFirst(_))
                || search.keep_if_needed(state, &mut set)
            {
                search.work += stepper.deal(right, &set);
                for moves in left.moves.get(state).chunk_by(|x, y| x.letter == y.letter) {
                    let letter = moves[0].letter;
                    search.work += stepper.close(right, letter);
                    states.clear();
                    states.extend(moves.iter().map(|next| next.target));
                    if left.has_silent_moves() {
                        search.work += left_marks.close(left, &mut states);
                    }
                    let targets = &mut stepper.targets[letter as usize];
                    search.offer(&states, targets, Link { parent, letter }).await;
                }
                meter.visit(1);
                if meter.sets() - first_set > self.limit as u64 {
                    return Err(Error(Cause::TooManySubsets { limit: self.limit }));
                }
            }
            if deadline == u64::MAX && !search.failures.is_empty() {
                deadline = harvest.deadline(start, meter.work());
            }
            search.account().await;
        }
        search.failures.truncate(harvest.words);
        Ok(search.failures.iter().map(|link| link.word(|pair| search.pairs[pair].1)).collect())
    }
}

impl<'a> Search<'a> {
    fn new(task: Inclusion<'a>, meter: &'a Meter) -> Self {
        let left_states = task.left.state_count();
        let right_states = task.right.state_count();
        Self {
            task,
            kept: Antichains::new(left_states, right_states),
            pairs: Vec::new(),
            sets: Lists::default(),
            waiting: BinaryHeap::new(),
            cover: vec![0; right_states.div_ceil(64).max(1)],
            narrowed: Vec::new(),
            failures: Vec::new(),
            work: 10 * left_states,
            meter,
            claim: meter.claim(),
        }
    }

    async fn account(&mut self) {
        let held = self.kept.bytes() + self.sets.bytes() + 2 * footprint(&self.pairs);
        self.claim.hold(if self.pairs.len() > crate::MAX_STATES { TOO_MUCH } else { held }).await;
        self.meter
            .spend(std::mem::take(&mut self.work) + std::mem::take(&mut self.kept.work))
            .await;
    }

    /// Prunes a set, and makes it the set at hand.
    fn take_up(&mut self, set: &mut Vec<u32>) {
        if let Some(dominance) = self.task.dominance {
            self.work += dominance.prune(set, &mut self.cover);
        }
        for &state in set.iter() {
            bits::insert(&mut self.cover, state);
        }
        self.work += 20 + 3 * set.len();
    }

    fn put_down(&mut self, set: &[u32]) {
        for &state in set.iter() {
            self.cover[state as usize / 64] = 0;
        }
    }

    /// Queues the pairs of some left states with one set, unless they fail or are needless.
    async fn offer(&mut self, states: &[u32], set: &mut Vec<u32>, link: Link) {
        let Inclusion { left, right, relevant, order, .. } = self.task;
        self.take_up(set);
        for &state in states {
            if self.kept.has_subset(state, &self.cover) {
                continue;
            }
            if left.is_final(state) && !set.iter().any(|&member| right.is_final(member)) {
                self.failures.push(link);
                continue;
            }
            self.narrowed.clone_from(set);
            if let Some(relevant) = relevant {
                keep(&mut self.narrowed, |member| bits::contains(relevant.row(state), member));
            }
            let mut priority = self.narrowed.len() as u32;
            if matches!(order, Order::BreadthFirst(_)) {
                self.kept.insert(state, &self.narrowed);
                priority = 0;
            }
            self.waiting.push(Reverse((priority, self.pairs.len() as u32)));
            self.pairs.push((state, link));
            self.sets.push(&self.narrowed);
            self.work += 100 + 2 * set.len();
            // Each left state gets a copy of the set, so a single step can be quadratic.
            if self.work > PORTION {
                self.account().await;
            }
        }
        self.put_down(set);
    }

    /// Keeps a pair, unless a smaller one has been kept since it was queued.
    fn keep_if_needed(&mut self, state: u32, set: &mut Vec<u32>) -> bool {
        self.take_up(set);
        let is_needed = !self.kept.has_subset(state, &self.cover);
        self.put_down(set);
        if is_needed {
            self.kept.insert(state, set);
        }
        is_needed
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::nfa::graph::Edge;
    use crate::work::budget::Budget;

    const STATES: u32 = 1000;

    /// All states are final. State 0 leads to 1, and 1 to each.
    fn fan(initial: Vec<u32>) -> Graph {
        let edge = |source, target| Edge { source, letter: 0, target };
        let edges = || (0..STATES).map(|target| edge(1, target)).chain([edge(0, 1)]);
        Graph::new(1, initial, vec![1; STATES as usize], edges)
    }

    #[test]
    fn a_large_set_that_is_needless_for_many_states_costs_linear_work() {
        let left = &fan((2..STATES).chain([0]).collect());
        let right = &fan(vec![0]);
        let too_long = AtomicUsize::new(usize::MAX);
        let meter = Meter::default();
        let order = Order::BreadthFirst(&too_long);
        let task =
            Inclusion { left, right, dominance: None, relevant: None, order, limit: 1 << 20 };
        let search = task.counterexamples(Harvest { words: 1, patience: 0 }, &meter);
        let words = Budget::default().try_run(&meter, u64::MAX, search);
        assert!(words.unwrap().unwrap().is_empty());
        assert!(meter.work() < u64::from(STATES * STATES), "{}", meter.work());
    }
}
