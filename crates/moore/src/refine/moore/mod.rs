//! Moore's algorithm in gears. All of them end with the textbook's partition, and if it is asked
//! for, with the textbook's count of iterations.

mod census;
mod collapse;
mod cost;
mod filter;
mod fingerprints;
mod frontier;
mod gather;
mod hashed;
mod keys;
mod marks;
mod packed;
mod proof;
mod row_deltas;
pub(super) mod seeds;
mod unary;
mod worklist;

use self::collapse::Collapsed;
use self::fingerprints::{Fingerprints, Outcome};
use self::frontier::Frontier;
use self::hashed::Hashed;
use self::packed::Packed;
use self::proof::StatePair;
use self::row_deltas::RowDeltas;
use self::seeds::{Groups, Seed, SeedOutcome, SeedPlan};
use self::unary::Lasso;
use self::worklist::Worklist;
use super::Classes;
use crate::Rounds;
use crate::ablation::Part;
use crate::collections::intern::Interner;
use crate::refine::hopcroft;
use crate::refine::problem::{Problem, Start};
use crate::work::threads::Threads;

/// Below this many states, fingerprints, seeds and lassos cost more to set up than they save.
const FEWEST_FOR_SHORTCUTS: usize = if cfg!(test) { 4 } else { 200 };

/// A seed that has worked leaves little to do, so slow rounds after it get only this part of their usual allowance.
const ALLOWANCE_AFTER_SEED: usize = 4;

/// How far to refine, and what to record.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Goal {
    /// The final classes. The count comes with them only if it costs nothing.
    Classes,
    /// The final classes and the count of iterations.
    Count,
    /// The final classes, and the number of classes after each iteration.
    Trace,
    /// The classes after so many rounds.
    Round(usize),
}

impl Goal {
    fn last_round(self) -> usize {
        if let Self::Round(last) = self { last } else { usize::MAX }
    }
}

/// The engine's scratch space, which also holds the classes of the last run.
#[derive(Clone, Debug, Default)]
pub(crate) struct Moore {
    packed: Packed,
    fingerprints: Fingerprints,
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
    Seed(Groups),
    Classes(Classes),
}

/// Whether rounds may be skipped, or rest on hashes.
#[derive(Clone, Copy, PartialEq)]
enum Shortcuts {
    Allowed,
    Forbidden,
}

/// What a run's count of rounds is worth.
#[derive(Clone, Copy, PartialEq)]
enum Count {
    Exact,
    /// It rests on hashes. The last round told these two states apart, and no earlier one may have.
    Unproved(StatePair),
    /// Rounds were skipped, as nobody asked for it.
    Lost,
}

/// What has come of the seed of shortest words.
#[derive(Clone, Copy, PartialEq)]
enum ShortestWords {
    Finished,
    /// Most of the work is left, and doubling may do it.
    LeftWork,
    /// The words wind so much that no power of a letter would follow them either.
    Hopeless,
}

/// Where the classes are when the worklist takes over.
#[derive(Clone, Copy, PartialEq)]
enum Latest {
    Signatures,
    Hashed,
}

/// One attempt, and how far it has come.
struct Run<'a> {
    problem: &'a Problem<'a>,
    goal: Goal,
    threads: Threads,
    shortcuts: Shortcuts,
    row_deltas: Option<RowDeltas>,
    /// The last round known to split a class, and the classes that it left.
    round: usize,
    class_count: usize,
    count: Count,
    /// The rounds that were packed, unless the lasso has replaced them.
    packed_depth: Option<usize>,
    class_counts: Option<Vec<usize>>,
}

impl<'a> Run<'a> {
    fn new(problem: &'a Problem<'a>, goal: Goal, threads: Threads, shortcuts: Shortcuts) -> Self {
        Self {
            problem,
            goal,
            threads,
            shortcuts,
            row_deltas: None,
            round: 0,
            class_count: 0,
            count: Count::Exact,
            packed_depth: None,
            class_counts: None,
        }
    }

    fn is_open(&self) -> bool {
        self.round < self.goal.last_round()
            && 1 < self.class_count
            && self.class_count < self.problem.size
    }

    /// Notes the classes after a round, and returns whether it split any.
    #[inline]
    fn advance(&mut self, class_count: usize) -> bool {
        let has_split = self.class_count < class_count;
        self.class_count = class_count;
        if has_split {
            self.round += 1;
            if let Some(counts) = &mut self.class_counts {
                counts.push(class_count);
            }
        }
        has_split
    }

    /// Notes two states that the latest round told apart, if the count needs a proof.
    fn note_split(&mut self, pair: impl FnOnce() -> Option<StatePair>) {
        if let Count::Unproved(old) = self.count {
            self.count = Count::Unproved(pair().unwrap_or(old));
        }
    }
}

impl Moore {
    /// Refines until the goal is reached. Only for [`Goal::Classes`] may there be no count.
    pub(crate) fn refine(
        &mut self,
        problem: Problem<'_>,
        goal: Goal,
        threads: Threads,
    ) -> Option<Rounds> {
        self.transitions_read = 0;
        let mut problem = problem.with_merged_letters();
        // Row deltas make a round cheaper than reading the rows, and a deep automaton needs too many rounds.
        let collapses = matches!(goal, Goal::Classes | Goal::Count)
            && Part::Collapse.is_on()
            && collapse::suits(&problem)
            && !seeds::is_narrow(&problem.rows)
            && !RowDeltas::seem_few(&problem.rows);
        if !collapses {
            return self.refine_compact(&problem.compact(), goal, threads);
        }
        let is_counted = goal == Goal::Count;
        let Collapsed { classes, class_count, rounds, is_stable } =
            collapse::run(&problem, is_counted, threads);
        self.count_passes(&problem, rounds + 1);
        if is_stable {
            self.holder = Holder::Classes(Classes::from_labels(
                classes,
                problem.start_bound().max(class_count),
            ));
            let iterations = if class_count == 1 { 0 } else { rounds + 1 };
            return is_counted.then_some(Rounds {
                iterations,
                state_count: problem.size,
                class_count,
                class_counts: None,
            });
        }
        let bound = problem.start_bound().max(class_count);
        let mut classes = classes;
        classes.truncate(problem.rows.state_count);
        problem.start = Start::Classes { classes, bound };
        let later = self.refine_compact(&problem.compact(), goal, threads)?;
        is_counted.then_some(Rounds { iterations: rounds + later.iterations, ..later })
    }

    fn refine_compact(
        &mut self,
        problem: &Problem<'_>,
        goal: Goal,
        threads: Threads,
    ) -> Option<Rounds> {
        if matches!(goal, Goal::Classes | Goal::Count) && problem.size >= FEWEST_FOR_SHORTCUTS {
            let rounds = self.attempt(Run::new(problem, goal, threads, Shortcuts::Allowed));
            // Only colliding fingerprints can make the proof of a count fail.
            if rounds.is_some() || goal == Goal::Classes {
                return rounds;
            }
        }
        self.attempt(Run::new(problem, goal, threads, Shortcuts::Forbidden))
    }

    fn attempt(&mut self, mut run: Run<'_>) -> Option<Rounds> {
        self.shift_gears(&mut run);
        self.conclude(run)
    }

    /// The list of gears. Each is left as soon as it stops paying.
    fn shift_gears(&mut self, run: &mut Run<'_>) {
        let plan = match (run.goal, run.shortcuts) {
            (Goal::Classes, Shortcuts::Allowed) => SeedPlan::of(run.problem),
            _ => SeedPlan::Never,
        };
        let doubles_early = match plan {
            SeedPlan::Early(Seed::ShortestWords { bulk }) => {
                match self.seed_of_shortest_words(run, bulk) {
                    ShortestWords::Finished => return,
                    ShortestWords::LeftWork => true,
                    ShortestWords::Hopeless => false,
                }
            }
            SeedPlan::Early(Seed::Doubling) => true,
            SeedPlan::Late(_) | SeedPlan::Never => false,
        };

        // Packed rounds, while a state's behaviour fits in a word.
        let is_crowded = self.packed_rounds(run);

        // If most states still share a class: the lasso where there is one letter, and otherwise
        // rounds on fingerprints while classes multiply.
        let mut outcome = Outcome::Idle;
        if is_crowded && run.shortcuts == Shortcuts::Allowed {
            if self.lasso(run) || doubles_early && self.seed_by_doubling(run) {
                return;
            }
            outcome = self.fingerprint_rounds(run);
        }

        // Hashed rounds while they pay. They do not if fingerprints split slowly.
        let has_hashed = self.start_hashed(run, outcome);
        if has_hashed && (self.hashed_rounds(run, worklist_cost(run.problem)) || self.lasso(run)) {
            return;
        }
        // Its pages are cheaper to take again than fresh ones, and the peak falls.
        self.fingerprints = Fingerprints::default();

        let is_done = match plan {
            _ if census::are_many(run.class_count, run.problem.size) => false,
            SeedPlan::Late(Seed::ShortestWords { bulk }) => {
                self.seed_of_shortest_words(run, bulk) == ShortestWords::Finished
            }
            SeedPlan::Late(Seed::Doubling) => self.seed_by_doubling(run),
            SeedPlan::Early(_) | SeedPlan::Never => false,
        };
        if is_done {
            return;
        }

        // A worklist does the rest.
        let classes = if has_hashed { Latest::Hashed } else { Latest::Signatures };
        self.slow_rounds(run, classes);
    }

    /// Returns whether most states may still share a class.
    fn packed_rounds(&mut self, run: &mut Run<'_>) -> bool {
        self.holder = Holder::Hashed;
        // They do not count their classes, so a trace goes without them.
        let max_depth = if run.goal == Goal::Trace { 0 } else { run.goal.last_round() };
        run.round = self.packed.run(run.problem, max_depth, run.threads);
        run.packed_depth = Some(run.round);
        self.count_passes(run.problem, run.round);
        2 * self.hashed.screen(self.packed.signatures(), run.threads) > run.problem.size
    }

    /// Finishes the run if the automaton is a lasso.
    fn lasso(&mut self, run: &mut Run<'_>) -> bool {
        if run.shortcuts == Shortcuts::Forbidden || !Part::Lasso.is_on() {
            return false;
        }
        let Some(lasso) = Lasso::of(run.problem) else { return false };
        if run.goal == Goal::Classes {
            run.count = Count::Lost;
        } else {
            run.round = lasso.last_round(run.problem);
            run.count = Count::Exact;
        }
        run.class_count = lasso.class_count();
        run.packed_depth = None;
        self.holder = Holder::Lasso(lasso);
        self.count_passes(run.problem, 1);
        true
    }

    fn fingerprint_rounds(&mut self, run: &mut Run<'_>) -> Outcome {
        if Part::RowDeltas.is_on() {
            run.row_deltas = RowDeltas::of(&run.problem.rows);
        }
        if run.problem.rows.letter_count == 0 || !Part::Fingerprints.is_on() {
            return Outcome::Idle;
        }
        let outcome = self.fingerprints.run(
            run.problem,
            run.row_deltas.as_ref(),
            self.packed.signatures(),
            run.threads,
        );
        self.count_passes(run.problem, self.fingerprints.passes);
        outcome
    }

    fn seed_of_shortest_words(&mut self, run: &mut Run<'_>, bulk: u32) -> ShortestWords {
        let Some(groups) = seeds::by_shortest_words(run.problem, bulk, run.threads) else {
            return ShortestWords::Hopeless;
        };
        if self.finish_from_seed(run, SeedOutcome::Groups(groups)) {
            ShortestWords::Finished
        } else {
            ShortestWords::LeftWork
        }
    }

    fn seed_by_doubling(&mut self, run: &mut Run<'_>) -> bool {
        let outcome = seeds::by_doubling(run.problem, self.packed.signatures(), run.threads);
        outcome.is_some_and(|outcome| self.finish_from_seed(run, outcome))
    }

    /// Finishes the run, unless the seed has left most of the work. Nothing has changed then.
    fn finish_from_seed(&mut self, run: &mut Run<'_>, outcome: SeedOutcome) -> bool {
        let problem = run.problem;
        self.count_passes(problem, 1);
        run.class_count = match outcome {
            SeedOutcome::Groups(groups) if groups.is_stable(problem, run.threads) => {
                run.count = Count::Lost;
                self.holder = Holder::Seed(groups);
                return true;
            }
            SeedOutcome::Groups(groups) if !census::are_many(groups.count(), problem.size) => {
                return false;
            }
            SeedOutcome::Groups(groups) => self
                .hashed
                .start_from_leaders(groups.leaders(), self.packed.as_labels(problem.size)),
            SeedOutcome::Fingerprints(fingerprints) => {
                let labels = self.packed.as_labels(problem.size);
                self.hashed.start_from_fingerprints(problem, &fingerprints, labels, run.threads)
            }
        };
        run.count = Count::Lost;
        self.holder = Holder::Hashed;
        if !self.hashed_rounds(run, worklist_cost(problem) / ALLOWANCE_AFTER_SEED) {
            self.slow_rounds(run, Latest::Hashed);
        }
        true
    }

    fn count_passes(&mut self, problem: &Problem<'_>, passes: usize) {
        self.transitions_read += passes as u64 * problem.rows.targets.len() as u64;
    }

    /// The work of the last run.
    pub(crate) fn transitions_read(&self) -> u64 {
        self.transitions_read
    }

    /// Starts the hashed rounds from where the others have left off, and returns whether they are to run.
    fn start_hashed(&mut self, run: &mut Run<'_>, outcome: Outcome) -> bool {
        let labels = self.packed.as_labels(run.problem.size);
        run.class_count = match outcome {
            Outcome::Slow => return false,
            Outcome::Idle => self.hashed.start(labels, |_, _| true),
            Outcome::Advanced { rounds, last_split } => {
                run.round += rounds;
                run.count = if run.goal == Goal::Classes {
                    Count::Lost
                } else {
                    Count::Unproved(last_split)
                };
                self.hashed.start_from_fingerprints(
                    run.problem,
                    self.fingerprints.current(),
                    labels,
                    run.threads,
                )
            }
        };
        if run.goal == Goal::Trace {
            run.class_counts = Some(vec![run.class_count]);
        }
        true
    }

    /// Returns whether the run is finished.
    ///
    /// A round pays if it settles a quarter of the unsettled states, or doubles the most classes
    /// that those have formed. Each happens O(log n) times. All other rounds share the `allowance`.
    fn hashed_rounds(&mut self, run: &mut Run<'_>, mut allowance: usize) -> bool {
        let problem = run.problem;
        let states = problem.size;
        let labels = self.packed.as_labels(states);
        let mut most_classes = (self.hashed.unsettled() + run.class_count).saturating_sub(states);
        while run.is_open() && allowance > 0 {
            let before = self.hashed.unsettled();
            let work = self.hashed.work(problem);
            let cells = before as u64 * problem.rows.letter_count as u64;
            self.transitions_read += cells.min(problem.rows.targets.len() as u64);
            if !run.advance(self.hashed.round(
                problem,
                run.row_deltas.as_ref(),
                labels,
                run.threads,
            )) {
                return true;
            }
            run.note_split(|| Some(self.hashed.last_split()));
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
        self.hashed = Hashed::default();
        let mut seen = Interner::default();
        let mut classes = self.packed.take_signatures();
        for same in classes.chunk_by_mut(|x, y| x == y) {
            same.fill(seen.intern(same[0], seen.len() as u32, |_| true));
        }
        run.class_count = seen.len();
        classes
    }

    /// Finishes the run by rounds that visit only the predecessors of what the round before split off.
    fn slow_rounds(&mut self, run: &mut Run<'_>, latest: Latest) {
        let has_hashed = latest == Latest::Hashed;
        let problem = run.problem;
        let classes = if has_hashed {
            self.hashed.classes(run.threads).into_numbers(problem.size)
        } else {
            self.number_signatures(run)
        };
        let leaders = has_hashed.then(|| self.hashed.new_leaders());
        if run.goal == Goal::Classes
            && run.shortcuts == Shortcuts::Allowed
            && Part::HopcroftOrder.is_on()
        {
            // With no count to keep, small splitters may come first, and they cut the large ones down.
            let found = hopcroft::refine_from(problem, run.class_count, |state| classes[state]);
            run.count = Count::Lost;
            self.transitions_read += found.transitions_read;
            self.holder = Holder::Classes(found.classes);
        } else if Frontier::suits(problem) && Part::Frontier.is_on() {
            let mut frontier = Frontier::new(problem, classes, run.class_count, leaders);
            while run.is_open() && run.advance(frontier.round(problem)) {}
            run.note_split(|| frontier.last_split());
            self.transitions_read += frontier.transitions_read(problem);
            self.holder = Holder::Frontier(Box::new(frontier));
        } else {
            let first_round = run.round;
            let mut worklist = Worklist::new(problem, &classes, run.class_count, leaders);
            drop(classes);
            while run.is_open() && run.advance(worklist.round()) {}
            let has_split = run.round > first_round;
            run.note_split(|| has_split.then(|| worklist.last_split()));
            self.transitions_read += worklist.transitions_read();
            self.holder = Holder::Worklist(Box::new(worklist));
        }
    }

    /// `None` if the count is lost, or rests on hashes and cannot be proved.
    fn conclude(&mut self, run: Run<'_>) -> Option<Rounds> {
        let Run { problem, round, class_count, mut class_counts, .. } = run;
        let is_known = match run.count {
            Count::Exact => true,
            Count::Unproved(pair) => proof::agree_below(problem, pair, round),
            Count::Lost => false,
        };
        if !is_known {
            return None;
        }
        let iterations = if class_count == 1 {
            0
        } else if Some(round) == run.packed_depth {
            // Nothing split after the packed rounds, so some of those may have been idle too.
            self.packed.first_stable_depth(class_count) + 1
        } else {
            round + 1
        };
        if let Some(counts) = &mut class_counts {
            counts.resize(iterations + 1, class_count);
        }
        Some(Rounds { iterations, state_count: problem.size, class_count, class_counts })
    }

    /// The classes that the last run ended with.
    pub(crate) fn classes(&mut self, threads: Threads) -> Classes {
        match std::mem::take(&mut self.holder) {
            Holder::Hashed => self.hashed.classes(threads),
            Holder::Frontier(frontier) => frontier.into_classes(),
            Holder::Worklist(worklist) => worklist.into_classes(),
            Holder::Lasso(lasso) => lasso.into_classes(),
            Holder::Seed(groups) => groups.into_classes(),
            Holder::Classes(classes) => classes,
        }
    }
}

fn worklist_cost(problem: &Problem<'_>) -> usize {
    cost::worklist(problem.size, problem.rows.targets.len())
}
