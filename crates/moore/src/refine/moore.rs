//! Moore's algorithm in gears, all of which end with the textbook's partition and count.
//!
//! 1. [`packed`](super::packed): while a state's behaviour fits in 31 bits, a round is a gather.
//! 2. [`prints`](super::prints): while most states share a class and classes multiply, a round
//!    mixes hashes. The count is then [proved](super::proof).
//! 3. [`hashed`](super::hashed): later rounds visit only the states that still share a class.
//! 4. [`worklist`](super::worklist): once rounds split little, they visit only the predecessors of
//!    what the round before split off. On a narrow table [`frontier`](super::frontier) stands in for
//!    this while it pays, and with one letter [`unary`](super::unary) does.

use super::echoes::Echoes;
use super::frontier::Frontier;
use super::hashed::Hashed;
use super::packed::Packed;
use super::prints::{Outcome, Prints};
use super::proof::{self, Pair};
use super::unary::Lasso;
use super::worklist::Worklist;
use super::{Classes, cost};
use crate::Rounds;
use crate::intern::Interner;
use crate::problem::Problem;
use crate::threads::Threads;

/// Below this many states, prints and lassos cost more to set up than they save.
const FEWEST_FOR_SHORTCUTS: usize = if cfg!(test) { 4 } else { 200 };

/// How far to refine, and what to record.
#[derive(Clone, Copy)]
pub(crate) struct Goal {
    pub(crate) last_round: usize,
    pub(crate) trace: bool,
}

impl Goal {
    /// Whether only the last partition and the count matter, so that rounds may be skipped.
    pub(crate) fn allows_shortcuts(self) -> bool {
        !self.trace && self.last_round == usize::MAX
    }
}

/// The engine's scratch space, which also holds the classes of the last run.
#[derive(Clone, Debug, Default)]
pub(crate) struct Moore {
    pub(crate) packed: Packed,
    prints: Prints,
    hashed: Hashed,
    echoes: Option<Echoes>,
    gear: Gear,
}

/// What holds the classes.
#[derive(Clone, Debug, Default)]
enum Gear {
    #[default]
    Hashed,
    Frontier(Box<Frontier>),
    Worklist(Box<Worklist>),
    Lasso(Lasso),
}

impl Gear {
    /// The gear for rounds that split little. The arguments are those of [`Worklist::new`].
    fn slow(
        problem: &Problem<'_>,
        classes: Vec<u32>,
        count: usize,
        new_leaders: Option<&[u32]>,
    ) -> Self {
        if Frontier::suits(problem) {
            Self::Frontier(Box::new(Frontier::new(problem, classes, count, new_leaders)))
        } else {
            Self::Worklist(Box::new(Worklist::new(problem, &classes, count, new_leaders)))
        }
    }
}

/// The last round known to split a class, and what it left.
struct Reached {
    round: usize,
    class_count: usize,
    /// Two states that it told apart, if that is still to be proved.
    unproved: Option<Pair>,
}

impl Reached {
    /// A frontier needs a scan to name the states of its last split, so it is asked only once.
    fn catch_up(&mut self, frontier: &Frontier) {
        self.unproved = self.unproved.map(|pair| frontier.last_split().unwrap_or(pair));
    }
}

impl Moore {
    pub(crate) fn refine(&mut self, problem: &Problem<'_>, goal: Goal, threads: Threads) -> Rounds {
        let shortcuts = goal.allows_shortcuts() && problem.size >= FEWEST_FOR_SHORTCUTS;
        // Only colliding prints can make the first attempt fail.
        [shortcuts, false]
            .into_iter()
            .find_map(|shortcuts| self.attempt(problem, goal, shortcuts, threads))
            .expect("exact rounds need no proof")
    }

    fn attempt(
        &mut self,
        problem: &Problem<'_>,
        goal: Goal,
        shortcuts: bool,
        threads: Threads,
    ) -> Option<Rounds> {
        let states = problem.size;
        // Packed rounds do not count their classes, so a trace goes without them.
        let depth = self.packed.run(problem, if goal.trace { 0 } else { goal.last_round }, threads);
        let mut reached = self.start(problem, depth, shortcuts, threads);
        let mut class_counts = goal.trace.then(|| vec![reached.class_count]);

        // A hashed round pays if it settles a quarter of the unsettled states, or doubles the most
        // classes that those have formed. Each happens O(log n) times. All other rounds share an
        // allowance of what the worklist would cost.
        let mut allowance = cost::worklist(states, problem.rows.targets.len());
        let mut most_classes =
            (self.hashed.unsettled() + reached.class_count).saturating_sub(states);
        while reached.round < goal.last_round
            && 1 < reached.class_count
            && reached.class_count < states
        {
            let (count, split) = match &mut self.gear {
                Gear::Lasso(_) => break,
                Gear::Frontier(frontier) => (frontier.round(problem), None),
                Gear::Worklist(worklist) => (worklist.round(), Some(worklist.last_split())),
                Gear::Hashed => {
                    let (before, work) = (self.hashed.unsettled(), self.hashed.work(problem));
                    let count = self.hashed.round(
                        problem,
                        self.echoes.as_ref(),
                        self.packed.signatures_mut(),
                        threads,
                    );
                    let after = self.hashed.unsettled();
                    let classes = after + count - states;
                    if classes >= 2 * most_classes {
                        most_classes = classes;
                    } else if 4 * after > 3 * before {
                        allowance = allowance.saturating_sub(work);
                    }
                    (count, Some(self.hashed.last_split()))
                }
            };
            if count == reached.class_count {
                break;
            }
            reached = Reached {
                round: reached.round + 1,
                class_count: count,
                unproved: reached.unproved.map(|pair| split.unwrap_or(pair)),
            };
            class_counts.iter_mut().for_each(|counts| counts.push(count));
            if allowance == 0 && matches!(self.gear, Gear::Hashed) {
                if shortcuts && let Some(end) = self.finish_lasso(problem) {
                    reached = end;
                    break;
                }
                let classes = self.hashed.classes(threads).into_numbers(states);
                self.gear = Gear::slow(problem, classes, count, Some(self.hashed.new_leaders()));
            }
            if let Gear::Frontier(frontier) = &self.gear
                && frontier.is_spent()
            {
                reached.catch_up(frontier);
                let worklist = Worklist::new(problem, frontier.classes(), count, None);
                self.gear = Gear::Worklist(Box::new(worklist));
            }
        }
        if let Gear::Frontier(frontier) = &self.gear {
            reached.catch_up(frontier);
        }

        let Reached { round, class_count, unproved } = reached;
        if unproved.is_some_and(|pair| !proof::agree_below(problem, pair, round)) {
            return None;
        }
        let iterations = match class_count {
            1 => 0,
            // Nothing split after the packed rounds, so some of those may have been idle too.
            _ if round == depth && !matches!(self.gear, Gear::Lasso(_)) => {
                self.packed.first_stable_depth(class_count) + 1
            }
            _ => round + 1,
        };
        class_counts.iter_mut().for_each(|counts| counts.resize(iterations + 1, class_count));
        Some(Rounds { iterations, state_count: states, class_count, class_counts })
    }

    /// Chooses the gear that follows the packed rounds, which reached `depth`.
    fn start(
        &mut self,
        problem: &Problem<'_>,
        depth: usize,
        shortcuts: bool,
        threads: Threads,
    ) -> Reached {
        (self.gear, self.echoes) = (Gear::Hashed, None);
        let exact = |class_count| Reached { round: depth, class_count, unproved: None };
        let sharing = self.hashed.screen(self.packed.signatures(), threads);
        if shortcuts && 2 * sharing > problem.size && problem.rows.letter_count > 0 {
            if let Some(end) = self.finish_lasso(problem) {
                return end;
            }
            self.echoes = Echoes::of(&problem.rows);
            match self.prints.run(problem, self.echoes.as_ref(), self.packed.signatures(), threads)
            {
                Outcome::Idle => {}
                Outcome::Slow => {
                    // Their pages are cheaper to take again than fresh ones, and the peak falls.
                    (self.prints, self.hashed) = Default::default();
                    // A later round splits a class, so the signatures are not asked for again.
                    let (mut seen, mut classes) =
                        (Interner::default(), self.packed.take_signatures());
                    for run in classes.chunk_by_mut(|x, y| x == y) {
                        run.fill(seen.intern(run[0], seen.len() as u32, |_| true));
                    }
                    let class_count = seen.len();
                    self.gear = Gear::slow(problem, classes, class_count, None);
                    return exact(class_count);
                }
                Outcome::Advanced { rounds, last_split } => {
                    let (prints, labels) = (self.prints.current(), self.packed.signatures_mut());
                    let class_count =
                        self.hashed.start_from_prints(problem, prints, labels, threads);
                    return Reached {
                        round: depth + rounds,
                        class_count,
                        unproved: Some(last_split),
                    };
                }
            }
        }
        exact(self.hashed.start(self.packed.signatures(), |_, _| true))
    }

    fn finish_lasso(&mut self, problem: &Problem<'_>) -> Option<Reached> {
        let lasso = Lasso::of(problem)?;
        let end = Reached {
            round: lasso.last_round(problem),
            class_count: lasso.class_count(),
            unproved: None,
        };
        self.gear = Gear::Lasso(lasso);
        Some(end)
    }

    /// The classes that the last run ended with.
    pub(crate) fn classes(&mut self, threads: Threads) -> Classes {
        match std::mem::take(&mut self.gear) {
            Gear::Hashed => self.hashed.classes(threads),
            Gear::Frontier(frontier) => frontier.into_classes(),
            Gear::Worklist(worklist) => worklist.into_classes(),
            Gear::Lasso(lasso) => lasso.into_classes(),
        }
    }
}
