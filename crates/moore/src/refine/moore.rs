//! Moore's algorithm in gears, all of which end with the textbook's partition and count.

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
use crate::ablation::Part;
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

/// The engine's scratch space, which also holds the classes of the last run.
#[derive(Clone, Debug, Default)]
pub(crate) struct Moore {
    packed: Packed,
    prints: Prints,
    hashed: Hashed,
    holder: Holder,
    transitions_read: u64,
}

/// The gear that has the classes.
#[derive(Clone, Debug, Default)]
enum Holder {
    #[default]
    Hashed,
    Frontier(Box<Frontier>),
    Worklist(Box<Worklist>),
    Lasso(Lasso),
}

/// One attempt, and how far it has come.
struct Run<'a> {
    problem: &'a Problem<'a>,
    goal: Goal,
    threads: Threads,
    /// Whether rounds may be skipped, or rest on hashes.
    shortcuts: bool,
    echoes: Option<Echoes>,
    /// The last round known to split a class, and the classes that it left.
    round: usize,
    class_count: usize,
    /// Two states that it told apart, if that is still to be proved.
    unproved: Option<Pair>,
    class_counts: Option<Vec<usize>>,
}

impl Run<'_> {
    fn is_open(&self) -> bool {
        self.round < self.goal.last_round
            && 1 < self.class_count
            && self.class_count < self.problem.size
    }

    /// Notes the classes after a round, and returns whether it split any.
    #[inline]
    fn advance(&mut self, class_count: usize) -> bool {
        let has_split = std::mem::replace(&mut self.class_count, class_count) < class_count;
        self.round += usize::from(has_split);
        self.class_counts
            .iter_mut()
            .filter(|_| has_split)
            .for_each(|counts| counts.push(class_count));
        has_split
    }
}

impl Moore {
    pub(crate) fn refine(&mut self, problem: &Problem<'_>, goal: Goal, threads: Threads) -> Rounds {
        let shortcuts =
            !goal.trace && goal.last_round == usize::MAX && problem.size >= FEWEST_FOR_SHORTCUTS;
        let run = |shortcuts| Run {
            problem,
            goal,
            threads,
            shortcuts,
            echoes: None,
            round: 0,
            class_count: 0,
            unproved: None,
            class_counts: None,
        };
        self.transitions_read = 0;
        // Only colliding prints can make the first attempt fail.
        self.attempt(run(shortcuts))
            .or_else(|| self.attempt(run(false)))
            .expect("exact rounds need no proof")
    }

    fn attempt(&mut self, mut run: Run<'_>) -> Option<Rounds> {
        // Packed rounds, while a state's behaviour fits in a word.
        let is_crowded = self.packed_rounds(&mut run);
        let packed_depth = run.round;
        // If most states still share a class: the lasso where there is one letter, and otherwise
        // rounds on prints while classes multiply.
        let outcome = match is_crowded && run.shortcuts {
            true if self.lasso(&mut run) => return self.conclude(run, None),
            true => self.print_rounds(&mut run),
            false => Outcome::Idle,
        };
        // Hashed rounds while they pay, and then a worklist. If prints split slowly, that at once.
        if matches!(outcome, Outcome::Slow) {
            let classes = self.number_signatures(&mut run);
            self.slow_rounds(&mut run, classes, false);
        } else if !self.hashed_rounds(&mut run, outcome) && !self.lasso(&mut run) {
            let classes = self.hashed.classes(run.threads).into_numbers(run.problem.size);
            self.slow_rounds(&mut run, classes, true);
        }
        self.conclude(run, Some(packed_depth))
    }

    /// Returns whether most states may still share a class.
    fn packed_rounds(&mut self, run: &mut Run<'_>) -> bool {
        self.holder = Holder::Hashed;
        // They do not count their classes, so a trace goes without them.
        run.round = self.packed.run(
            run.problem,
            if run.goal.trace { 0 } else { run.goal.last_round },
            run.threads,
        );
        self.count_passes(run.problem, run.round);
        2 * self.hashed.screen(self.packed.signatures(), run.threads) > run.problem.size
    }

    /// Finishes the run if the automaton is a lasso.
    fn lasso(&mut self, run: &mut Run<'_>) -> bool {
        let Some(lasso) =
            (run.shortcuts && Part::Lasso.is_on()).then(|| Lasso::of(run.problem)).flatten()
        else {
            return false;
        };
        (run.round, run.class_count, run.unproved) =
            (lasso.last_round(run.problem), lasso.class_count(), None);
        self.holder = Holder::Lasso(lasso);
        self.count_passes(run.problem, 1);
        true
    }

    fn print_rounds(&mut self, run: &mut Run<'_>) -> Outcome {
        run.echoes = Part::Echoes.is_on().then(|| Echoes::of(&run.problem.rows)).flatten();
        if run.problem.rows.letter_count == 0 || !Part::Prints.is_on() {
            return Outcome::Idle;
        }
        let signatures = self.packed.signatures();
        let outcome = self.prints.run(run.problem, run.echoes.as_ref(), signatures, run.threads);
        self.count_passes(run.problem, self.prints.passes);
        outcome
    }

    fn count_passes(&mut self, problem: &Problem<'_>, passes: usize) {
        self.transitions_read += passes as u64 * problem.rows.targets.len() as u64;
    }

    /// The work of the last run.
    pub(crate) fn transitions_read(&self) -> u64 {
        self.transitions_read
    }

    /// Goes on from the prints, or else from the packed rounds. Returns whether the run is finished.
    fn hashed_rounds(&mut self, run: &mut Run<'_>, prints: Outcome) -> bool {
        let (problem, states, labels) =
            (run.problem, run.problem.size, self.packed.signatures_mut());
        if let Outcome::Advanced { rounds, last_split } = prints {
            (run.round, run.unproved) = (run.round + rounds, Some(last_split));
            run.class_count =
                self.hashed.start_from_prints(problem, self.prints.current(), labels, run.threads);
        } else {
            run.class_count = self.hashed.start(labels, |_, _| true);
        }
        run.class_counts = run.goal.trace.then(|| vec![run.class_count]);
        // A round pays if it settles a quarter of the unsettled states, or doubles the most classes
        // that those have formed. Each happens O(log n) times. All other rounds share an allowance
        // of what the worklist would cost.
        let mut allowance = cost::worklist(states, problem.rows.targets.len());
        let mut most_classes = (self.hashed.unsettled() + run.class_count).saturating_sub(states);
        while run.is_open() && allowance > 0 {
            let (before, work) = (self.hashed.unsettled(), self.hashed.work(problem));
            let cells = before as u64 * problem.rows.letter_count as u64;
            self.transitions_read += cells.min(problem.rows.targets.len() as u64);
            if !run.advance(self.hashed.round(problem, run.echoes.as_ref(), labels, run.threads)) {
                return true;
            }
            run.unproved = run.unproved.map(|_| self.hashed.last_split());
            let classes = self.hashed.unsettled() + run.class_count - states;
            if classes >= 2 * most_classes {
                most_classes = classes;
            } else if 4 * self.hashed.unsettled() > 3 * before {
                allowance = allowance.saturating_sub(work);
            }
        }
        !run.is_open()
    }

    /// The classes after the packed rounds. A later round splits one, so no signature is asked for again.
    fn number_signatures(&mut self, run: &mut Run<'_>) -> Vec<u32> {
        // Their pages are cheaper to take again than fresh ones, and the peak falls.
        (self.prints, self.hashed) = Default::default();
        let (mut seen, mut classes) = (Interner::default(), self.packed.take_signatures());
        for same in classes.chunk_by_mut(|x, y| x == y) {
            same.fill(seen.intern(same[0], seen.len() as u32, |_| true));
        }
        run.class_count = seen.len();
        classes
    }

    /// Finishes the run by rounds that visit only the predecessors of what the round before split off.
    fn slow_rounds(&mut self, run: &mut Run<'_>, classes: Vec<u32>, follows_hashed: bool) {
        let (problem, leaders) = (run.problem, follows_hashed.then(|| self.hashed.new_leaders()));
        let round = run.round;
        if Frontier::suits(problem) && Part::Frontier.is_on() {
            let mut frontier = Frontier::new(problem, classes, run.class_count, leaders);
            while run.is_open() && run.advance(frontier.round(problem)) {}
            run.unproved = run.unproved.map(|pair| frontier.last_split().unwrap_or(pair));
            self.transitions_read += frontier.transitions_read(problem);
            self.holder = Holder::Frontier(Box::new(frontier));
        } else {
            let mut worklist = Worklist::new(problem, &classes, run.class_count, leaders);
            drop(classes);
            while run.is_open() && run.advance(worklist.round()) {}
            run.unproved = run
                .unproved
                .map(|pair| if run.round > round { worklist.last_split() } else { pair });
            self.transitions_read += worklist.transitions_read();
            self.holder = Holder::Worklist(Box::new(worklist));
        }
    }

    /// `None` if a count that rests on hashes cannot be proved.
    fn conclude(&mut self, run: Run<'_>, packed_depth: Option<usize>) -> Option<Rounds> {
        let Run { problem, round, class_count, mut class_counts, .. } = run;
        if run.unproved.is_some_and(|pair| !proof::agree_below(problem, pair, round)) {
            return None;
        }
        let iterations = match class_count {
            1 => 0,
            // Nothing split after the packed rounds, so some of those may have been idle too.
            _ if Some(round) == packed_depth => self.packed.first_stable_depth(class_count) + 1,
            _ => round + 1,
        };
        class_counts.iter_mut().for_each(|counts| counts.resize(iterations + 1, class_count));
        Some(Rounds { iterations, state_count: problem.size, class_count, class_counts })
    }

    /// The classes that the last run ended with.
    pub(crate) fn classes(&mut self, threads: Threads) -> Classes {
        match std::mem::take(&mut self.holder) {
            Holder::Hashed => self.hashed.classes(threads),
            Holder::Frontier(frontier) => frontier.into_classes(),
            Holder::Worklist(worklist) => worklist.into_classes(),
            Holder::Lasso(lasso) => lasso.into_classes(),
        }
    }
}
