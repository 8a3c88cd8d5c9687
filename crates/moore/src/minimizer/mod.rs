//! The pipeline: accessible part, initial partition, refinement, quotient.

mod accessible;
pub(crate) mod choices;
mod nondeterministic;
pub(crate) mod quotient;
pub(crate) mod results;
mod stage;
mod two_languages;

use automata_core::{Automaton, Partition};

use self::accessible::accessible;
use self::stage::{Finished, Stage};
use crate::ablation::Part;
use crate::error::Cause;
use crate::refine::moore::{Goal, Moore};
use crate::refine::problem::Problem;
use crate::refine::{Classes, acyclic, brzozowski, hopcroft, valmari};
use crate::work::stop::Stop;
use crate::work::threads::Threads;
use crate::{
    Algorithm, DEFAULT_STATE_LIMIT, Error, Form, Minimized, NfaRun, Progress, Rounds, Strategy,
};

/// Up to this many states any algorithm is instant, and for a complete automaton `auto` is Moore's,
/// which has more to report.
const SMALL: usize = 1024;

/// Up to this many states, a bottom-up pass does not pay.
const TINY: usize = if cfg!(test) { 8 } else { 64 };

/// From this many states on, scratch space is freed before the quotient to lower peak memory.
const HUGE: usize = 1 << 25;

/// Options for minimizing, and scratch space that later calls reuse.
///
/// ```
/// use moore::{Algorithm, Automaton, Form, Minimizer, TransitionStructure};
///
/// let structure = TransitionStructure::from_table(2, 1, vec![1, 1])?;
/// let empty_word = Automaton::acceptor(structure, vec![true, false])?;
/// let mut minimizer = Minimizer::new().algorithm(Algorithm::Hopcroft).form(Form::Trim);
/// assert_eq!(minimizer.minimize(&empty_word)?.automaton().state_count(), 1);
/// # Ok::<(), moore::Error>(())
/// ```
///
/// | to | use | feature |
/// |---|---|---|
/// | minimize a DFA, a lexer or a machine | [`minimize`](Self::minimize) | |
/// | count Moore's iterations | [`rounds`](Self::rounds), [`partition_after`](Self::partition_after) | |
/// | minimize or determinize an NFA | [`minimize_nfa`](Self::minimize_nfa), [`determinize`](Self::determinize) | |
/// | bound exponential work | [`state_limit`](Self::state_limit), [`memory_limit`](Self::memory_limit), [`timeout`](Self::timeout) | |
/// | combine or compare languages | [`combine`](Self::combine), [`word_outside`](Self::word_outside) | |
/// | do any of that to a `NamedAutomaton` | the methods that end in `_named` | `formats` |
/// | move weights and outputs | `push`, `sequential` | `formats` |
/// | audit a list of rules, or make it a lexer | `audit_rules`, `lexer_of_rules` | `regex` |
#[derive(Clone, Debug)]
pub struct Minimizer {
    pub(crate) algorithm: Algorithm,
    pub(crate) form: Form,
    pub(crate) state_limit: Option<usize>,
    pub(crate) memory_limit: Option<usize>,
    progress: Option<Progress>,
    stop: Stop,
    #[cfg(feature = "formats")]
    pub(crate) weights: crate::weighted::Options,
    forced: Option<Strategy>,
    last_run: Option<NfaRun>,
    pub(crate) parallel: bool,
    trace: bool,
    counts: bool,
    moore: Moore,
}

impl Default for Minimizer {
    fn default() -> Self {
        Self::new()
    }
}

/// # Deterministic automata, and the options for all work
impl Minimizer {
    /// The options of [`minimize`](crate::minimize), except that iterations are counted. Allocates nothing.
    pub fn new() -> Self {
        Self {
            algorithm: Algorithm::Auto,
            form: Form::LikeInput,
            state_limit: None,
            memory_limit: None,
            progress: None,
            stop: Stop::default(),
            #[cfg(feature = "formats")]
            weights: crate::weighted::Options::default(),
            forced: None,
            last_run: None,
            parallel: true,
            trace: false,
            counts: true,
            moore: Moore::default(),
        }
    }

    /// For callers who get only the automaton.
    pub(crate) fn uncounted() -> Self {
        Self::new().count_iterations(false)
    }

    /// Says whether Moore's iterations must be counted, as they are by default. The count forces states to
    /// split in Moore's order, and a deep automaton is minimized several times as fast without it.
    /// [`Minimized::rounds`] then has it only where it comes for free.
    #[must_use]
    pub fn count_iterations(self, counts: bool) -> Self {
        Self { counts, ..self }
    }

    /// Chooses the algorithm.
    #[must_use]
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Chooses between the trim and the complete minimal automaton.
    #[must_use]
    pub fn form(self, form: Form) -> Self {
        Self { form, ..self }
    }

    /// Allows or forbids threads. They are allowed by default, and need the `rayon` feature.
    #[must_use]
    pub fn parallel(self, parallel: bool) -> Self {
        Self { parallel, ..self }
    }

    /// Asks for [`Rounds::class_counts`]. [`Algorithm::Auto`] then always picks Moore's algorithm.
    #[must_use]
    pub fn trace(self, trace: bool) -> Self {
        Self { trace, ..self }
    }

    /// Has no effect: the rounds have only portable code.
    #[doc(hidden)]
    #[must_use]
    pub fn portable(self, _: bool) -> Self {
        self
    }

    /// Minimizes a deterministic automaton.
    ///
    /// # Errors
    /// Never with the default options. Otherwise as [`Algorithm::Acyclic`],
    /// [`Algorithm::Brzozowski`] and, for [`Form::Complete`], [`Automaton::completed`] say.
    pub fn minimize(&mut self, automaton: &Automaton) -> Result<Minimized, Error> {
        self.timed(|this| {
            this.minimize_to(automaton, this.form_for(automaton.structure().is_complete()))
        })
    }

    /// Counts Moore's iterations without building the minimal automaton. O(n + m log n).
    pub fn rounds(&mut self, automaton: &Automaton) -> Rounds {
        let (accessible, _) = accessible(automaton, self.threads(automaton));
        let problem = Problem::new(&accessible).compact();
        let goal = if self.trace { Goal::Trace } else { Goal::Count };
        self.moore.refine(&problem, goal, self.threads(automaton)).expect("the goal has a count")
    }

    /// The partition after `round` rounds of Moore's algorithm. O(n + m log n).
    ///
    /// Two states share a class when no word of at most `round` letters tells them apart; in a
    /// Mealy machine, of at most `round + 1`. Unreachable states take part like any other.
    pub fn partition_after(&mut self, automaton: &Automaton, round: usize) -> Partition {
        let problem = Problem::new(automaton).compact();
        let threads = self.threads(automaton);
        let goal = if round == usize::MAX { Goal::Classes } else { Goal::Round(round) };
        self.moore.refine(&problem, goal, threads);
        self.moore.classes(threads).into_partition(automaton.state_count())
    }

    fn goal(&self) -> Goal {
        if self.trace {
            Goal::Trace
        } else if self.counts {
            Goal::Count
        } else {
            Goal::Classes
        }
    }

    /// As [`minimize_to`](Self::minimize_to), for a caller who gets no count.
    pub(crate) fn minimal(&mut self, input: &Automaton, form: Form) -> Result<Automaton, Error> {
        let counts = std::mem::replace(&mut self.counts, false);
        let result = self.minimize_to(input, form);
        self.counts = counts;
        Ok(result?.automaton)
    }

    fn threads(&self, automaton: &Automaton) -> Threads {
        Threads::new(self.parallel, automaton.state_count())
    }

    /// Any form but `Complete` means trim here.
    pub(crate) fn minimize_to(
        &mut self,
        input: &Automaton,
        form: Form,
    ) -> Result<Minimized, Error> {
        let threads = self.threads(input);
        let merges_first = matches!(self.algorithm, Algorithm::Auto | Algorithm::Moore)
            && !self.trace
            && input.state_count() > TINY;
        let mut stage = Stage::new(input, threads);
        if merges_first && Part::BottomUp.is_on() {
            stage.merge_bottom_up()?;
        }
        stage.make_canonical();
        // Merging equivalent states has changed no round of Moore's algorithm.
        let needs_rounds =
            self.algorithm == Algorithm::Moore || (stage.is_complete() && stage.size() <= SMALL);
        let mut refined = if merges_first && !needs_rounds {
            self.refine_unless_acyclic(&stage)?
        } else {
            self.refine(&stage)?
        };
        if let Some(rounds) = &mut refined.rounds {
            rounds.state_count = stage.size();
        }
        if input.state_count() >= HUGE {
            self.moore = Moore::default();
        }
        let Refined { algorithm, classes, rounds, transitions_read } = refined;
        if form == Form::Complete && !stage.is_complete() {
            let automaton = stage.automaton();
            self.budget().check_table(
                classes.count(automaton.state_count()),
                automaton.structure().letter_count(),
            )?;
        }
        let Finished { automaton, maps } = stage.finish(classes, form == Form::Complete)?;
        Ok(Minimized {
            automaton,
            input_states: input.state_count(),
            maps,
            algorithm,
            rounds,
            transitions_read,
        })
    }

    fn refine_unless_acyclic(&mut self, stage: &Stage<'_>) -> Result<Refined, Error> {
        if stage.is_minimal() {
            return Ok(Refined::acyclic(Classes::Discrete));
        }
        let problem = Problem::new(stage.automaton());
        if Part::Acyclic.is_on()
            && let Some(classes) = acyclic::refine(&problem)
        {
            return Ok(Refined::acyclic(classes));
        }
        self.refine_problem(problem, self.threads(stage.automaton()))
    }

    fn refine(&mut self, stage: &Stage<'_>) -> Result<Refined, Error> {
        self.refine_problem(Problem::new(stage.automaton()), self.threads(stage.automaton()))
    }

    fn refine_problem(&mut self, problem: Problem<'_>, threads: Threads) -> Result<Refined, Error> {
        let classes = match self.algorithm {
            Algorithm::Auto | Algorithm::Moore => {
                let rounds = self.moore.refine(&problem.compact(), self.goal(), threads);
                return Ok(Refined {
                    algorithm: Algorithm::Moore,
                    classes: self.moore.classes(threads),
                    rounds,
                    transitions_read: Some(self.moore.transitions_read()),
                });
            }
            Algorithm::Hopcroft => {
                let found = hopcroft::refine(&problem.with_fewer_letters());
                return Ok(Refined {
                    algorithm: Algorithm::Hopcroft,
                    classes: found.classes,
                    rounds: None,
                    transitions_read: Some(found.transitions_read),
                });
            }
            Algorithm::Valmari => valmari::refine(&problem.with_fewer_letters()),
            Algorithm::Acyclic => acyclic::refine(&problem).ok_or(Error(Cause::Cyclic))?,
            Algorithm::Brzozowski => {
                let limit = self.state_limit.unwrap_or(DEFAULT_STATE_LIMIT);
                brzozowski::refine(&problem.with_fewer_letters(), limit, &self.budget())?
            }
        };
        Ok(Refined { algorithm: self.algorithm, classes, rounds: None, transitions_read: None })
    }
}

/// What an engine found.
struct Refined {
    algorithm: Algorithm,
    classes: Classes,
    rounds: Option<Rounds>,
    transitions_read: Option<u64>,
}

impl Refined {
    fn acyclic(classes: Classes) -> Self {
        Self { algorithm: Algorithm::Acyclic, classes, rounds: None, transitions_read: None }
    }
}
