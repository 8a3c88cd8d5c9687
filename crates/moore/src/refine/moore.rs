//! Moore's algorithm in three gears, each of which computes exactly the textbook's rounds.
//!
//! 1. [`packed`](super::packed): while a state's behaviour fits in 31 bits, a round is a gather.
//! 2. [`hashed`](super::hashed): later rounds visit only the states that still share a class.
//! 3. [`worklist`](super::worklist): once rounds split little, they visit only the predecessors of
//!    what the round before split off.

use super::Classes;
use super::hashed::Hashed;
use super::packed::Packed;
use super::worklist::Worklist;
use crate::Rounds;
use crate::problem::Problem;
use crate::threads::Threads;

/// How far to refine, and what to record.
#[derive(Clone, Copy)]
pub(crate) struct Goal {
    pub(crate) last_round: usize,
    pub(crate) trace: bool,
}

/// The engine's scratch space, which also holds the classes of the last run.
#[derive(Clone, Debug, Default)]
pub(crate) struct Moore {
    pub(crate) packed: Packed,
    hashed: Hashed,
    /// Present if the last run reached the third gear.
    worklist: Option<Worklist>,
}

impl Moore {
    pub(crate) fn refine(&mut self, problem: &Problem<'_>, goal: Goal, threads: Threads) -> Rounds {
        let states = problem.size;
        // Packed rounds do not count their classes, so a trace goes without them.
        let depth = self.packed.run(problem, if goal.trace { 0 } else { goal.last_round }, threads);
        let mut class_count = self.hashed.start(self.packed.signatures(), threads);
        let mut class_counts = goal.trace.then(|| vec![class_count]);
        self.worklist = None;

        // A hashed round pays if it settles a quarter of the unsettled states, or doubles the most
        // classes that those have formed. Each happens O(log n) times. All other rounds share a
        // linear allowance.
        let mut allowance = 3 * (states + problem.rows.targets.len());
        let mut most_classes = self.hashed.unsettled() + class_count - states;
        let mut round = depth;
        while round < goal.last_round && 1 < class_count && class_count < states {
            let count = if let Some(worklist) = &mut self.worklist {
                worklist.round()
            } else {
                let before = self.hashed.unsettled();
                let work = self.hashed.work(problem);
                let count = self.hashed.round(problem, self.packed.signatures_mut(), threads);
                let after = self.hashed.unsettled();
                let classes = after + count - states;
                if classes >= 2 * most_classes {
                    most_classes = classes;
                } else if 4 * after > 3 * before {
                    allowance = allowance.saturating_sub(work);
                }
                count
            };
            if count == class_count {
                break;
            }
            (round, class_count) = (round + 1, count);
            class_counts.iter_mut().for_each(|counts| counts.push(count));
            if allowance == 0 && self.worklist.is_none() {
                let classes = self.hashed.classes(threads).into_numbers(states);
                self.worklist =
                    Some(Worklist::new(problem, &classes, count, self.hashed.new_leaders()));
            }
        }

        let iterations = match class_count {
            1 => 0,
            // Nothing split after the packed rounds, so some of those may have been idle too.
            _ if round == depth => self.packed.first_stable_depth(class_count) + 1,
            _ => round + 1,
        };
        class_counts.iter_mut().for_each(|counts| counts.resize(iterations + 1, class_count));
        Rounds { iterations, state_count: states, class_count, class_counts }
    }

    /// The classes that the last run ended with.
    pub(crate) fn classes(&mut self, threads: Threads) -> Classes {
        self.worklist.take().map_or_else(|| self.hashed.classes(threads), Worklist::into_classes)
    }
}
