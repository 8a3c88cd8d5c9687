//! The pipeline: accessible part, initial partition, refinement, quotient.

mod nondeterministic;

use std::borrow::Cow;

use automata_core::{Automaton, Partition, raw};

use crate::error::Cause;
use crate::problem::Problem;
use crate::refine::moore::{Goal, Moore};
use crate::refine::{Classes, acyclic, brzozowski, hopcroft, valmari};
use crate::threads::Threads;
use crate::{
    Algorithm, DEFAULT_STATE_LIMIT, Error, Form, Minimized, NfaRun, Progress, Rounds, Strategy,
    quotient,
};

/// Below this many states any algorithm is instant, and Moore's has more to report.
const SMALL: usize = 1024;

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
#[derive(Clone, Debug)]
pub struct Minimizer {
    algorithm: Algorithm,
    form: Form,
    state_limit: Option<usize>,
    memory_limit: Option<usize>,
    progress: Option<Progress>,
    forced: Option<Strategy>,
    last_run: Option<NfaRun>,
    parallel: bool,
    trace: bool,
    moore: Moore,
}

impl Default for Minimizer {
    fn default() -> Self {
        Self::new()
    }
}

impl Minimizer {
    /// The options of [`minimize`](crate::minimize). Allocates nothing.
    pub fn new() -> Self {
        Self {
            algorithm: Algorithm::Auto,
            form: Form::LikeInput,
            state_limit: None,
            memory_limit: None,
            progress: None,
            forced: None,
            last_run: None,
            parallel: true,
            trace: false,
            moore: Moore::default(),
        }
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

    /// Forbids vector gathers, so that a test or a benchmark can compare the two paths.
    #[doc(hidden)]
    #[must_use]
    pub fn portable(mut self, portable: bool) -> Self {
        self.moore.packed.portable = portable;
        self
    }

    /// Minimizes a deterministic automaton.
    ///
    /// # Errors
    /// Never with the default options. Otherwise as [`Algorithm::Acyclic`],
    /// [`Algorithm::Brzozowski`] and, for [`Form::Complete`], [`Automaton::completed`] say.
    pub fn minimize(&mut self, automaton: &Automaton) -> Result<Minimized, Error> {
        let form = match self.form {
            Form::LikeInput if automaton.structure().is_complete() => Form::Complete,
            form => form,
        };
        self.minimize_to(automaton, form)
    }

    /// Counts Moore's iterations without building the minimal automaton. O(n + m log n).
    pub fn rounds(&mut self, automaton: &Automaton) -> Rounds {
        let (accessible, _) = accessible(automaton);
        let problem = Problem::new(&accessible).compact();
        self.moore.refine(&problem, self.goal(), self.threads(automaton))
    }

    /// The partition after `round` rounds of Moore's algorithm. O(n + m log n).
    ///
    /// Two states share a class when no word of at most `round` letters tells them apart; in a
    /// Mealy machine, of at most `round + 1`. Unreachable states take part like any other.
    pub fn partition_after(&mut self, automaton: &Automaton, round: usize) -> Partition {
        let problem = Problem::new(automaton).compact();
        let threads = self.threads(automaton);
        self.moore.refine(&problem, Goal { last_round: round, trace: false }, threads);
        self.moore.classes(threads).into_partition(automaton.state_count())
    }

    fn goal(&self) -> Goal {
        Goal { last_round: usize::MAX, trace: self.trace }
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
        let (accessible, numbers) = accessible(input);
        let (algorithm, classes, rounds) = self.refine(Problem::new(&accessible), threads)?;
        if input.state_count() >= HUGE {
            self.moore = Moore::default();
        }
        let (automaton, merged) =
            quotient::build(accessible, classes, form == Form::Complete, threads)?;
        let maps = numbers.into_iter().chain(merged).collect();
        Ok(Minimized { automaton, input_states: input.state_count(), maps, algorithm, rounds })
    }

    fn refine(
        &mut self,
        problem: Problem<'_>,
        threads: Threads,
    ) -> Result<(Algorithm, Classes, Option<Rounds>), Error> {
        let classes = match self.algorithm {
            Algorithm::Auto | Algorithm::Moore => {
                let try_acyclic =
                    self.algorithm == Algorithm::Auto && !self.trace && problem.size > SMALL;
                if try_acyclic && let Some(classes) = acyclic::refine(&problem) {
                    return Ok((Algorithm::Acyclic, classes, None));
                }
                let rounds = self.moore.refine(&problem.compact(), self.goal(), threads);
                return Ok((Algorithm::Moore, self.moore.classes(threads), Some(rounds)));
            }
            Algorithm::Hopcroft => hopcroft::refine(&problem.with_fewer_letters()),
            Algorithm::Valmari => valmari::refine(&problem.with_fewer_letters()),
            Algorithm::Acyclic => acyclic::refine(&problem).ok_or(Error(Cause::Cyclic))?,
            Algorithm::Brzozowski => {
                let limit = self.state_limit.unwrap_or(DEFAULT_STATE_LIMIT);
                brzozowski::refine(&problem.with_fewer_letters(), limit, &self.budget())?
            }
        };
        Ok((self.algorithm, classes, None))
    }
}

/// The accessible part in canonical numbering, and the renumbering if one was needed.
fn accessible(automaton: &Automaton) -> (Cow<'_, Automaton>, Option<Vec<u32>>) {
    if automaton.structure().is_canonical() {
        return (Cow::Borrowed(automaton), None);
    }
    let (accessible, numbers) = raw::breadth_first(automaton);
    (Cow::Owned(accessible), Some(numbers))
}
