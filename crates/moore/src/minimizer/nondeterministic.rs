//! What a [`Minimizer`] does with NFAs.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use automata_core::{Automaton, MAX_STATES, Nfa};

use super::Minimizer;
use super::quotient;
use crate::nfa::determinize;
use crate::nfa::pipeline::{Pipeline, minimizing_bytes};
use crate::work::budget::Budget;
use crate::{
    Algorithm, DEFAULT_STATE_LIMIT, Determinized, Error, Form, Minimized, NfaRun, Progress,
    Strategy,
};

/// # NFAs, and limits on exponential work
impl Minimizer {
    /// Sets the most states that any subset construction may make.
    ///
    /// Without this, [`DEFAULT_STATE_LIMIT`] bounds an NFA's minimal automaton, and only memory
    /// bounds what is explored on the way.
    #[must_use]
    pub fn state_limit(self, state_limit: usize) -> Self {
        Self { state_limit: Some(state_limit), ..self }
    }

    /// Sets the bytes that work on an NFA may hold.
    ///
    /// The default is 70% of what the machine, the process's container and its `ulimit` leave.
    /// On other Unix systems than Linux, half of the machine's memory is taken to be left.
    #[must_use]
    pub fn memory_limit(self, bytes: usize) -> Self {
        Self { memory_limit: Some(bytes), ..self }
    }

    /// Sets the time that each call may take. One that takes longer fails with
    /// [`ErrorKind::Stopped`](crate::ErrorKind::Stopped), and leaves the minimizer fit for the next.
    ///
    /// All work that can be exponential looks at the clock every millisecond or so. A linear pass
    /// over an automaton, or the minimization of a deterministic one, is finished first.
    ///
    /// ```
    /// # use moore::{ErrorKind, Minimizer, Nfa, StateId};
    /// // The 30th letter from the end is letter 0.
    /// let mut nfa = Nfa::new(31, 2)?;
    /// for (source, letter) in (0..30).flat_map(|source| [(source, 0), (source, 1)]) {
    ///     let target = if (source, letter) == (0, 1) { 0 } else { source + 1 };
    ///     nfa.add_transition(source.into(), Some(letter.into()), target.into())?;
    /// }
    /// nfa.add_transition(StateId::new(0), Some(0.into()), StateId::new(0))?;
    /// nfa.add_initial(StateId::new(0))?;
    /// nfa.add_final(StateId::new(30))?;
    /// let mut minimizer = Minimizer::new().timeout(std::time::Duration::from_millis(5));
    /// assert_eq!(minimizer.minimize_nfa(&nfa).unwrap_err().kind(), ErrorKind::Stopped);
    /// # Ok::<(), moore::Error>(())
    /// ```
    #[must_use]
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.stop.timeout = Some(timeout);
        self
    }

    /// Stops a call as [`timeout`](Self::timeout) does, once the flag is set. Clear it for the next call.
    #[must_use]
    pub fn cancel_on(mut self, flag: Arc<AtomicBool>) -> Self {
        self.stop.flag = Some(flag);
        self
    }

    /// Runs a caller's call. The clock starts with the outermost one.
    pub(crate) fn timed<T>(&mut self, call: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.stop.start;
        self.stop.start = outer.or_else(|| self.stop.timeout.map(|_| Instant::now()));
        let result = call(self);
        self.stop.start = outer;
        result
    }

    /// Keeps `progress` up to date during work on an NFA.
    #[must_use]
    pub fn progress(self, progress: &Progress) -> Self {
        Self { progress: Some(progress.clone()), ..self }
    }

    /// Allows only one strategy, so that a test or a benchmark can compare them.
    #[doc(hidden)]
    #[must_use]
    pub fn force(self, strategy: Strategy) -> Self {
        Self { forced: Some(strategy), ..self }
    }

    /// How the last call of [`minimize_nfa`](Self::minimize_nfa) went, if it succeeded.
    pub fn last_nfa_run(&self) -> Option<&NfaRun> {
        self.last_run.as_ref()
    }

    /// Minimizes a nondeterministic acceptor. The result is trim unless [`Form::Complete`] was chosen.
    ///
    /// [`Algorithm::Auto`] shrinks the NFA and races every [`Strategy`], so it takes a small
    /// multiple of the best one's time, which is exponential at worst. [`Algorithm::Brzozowski`]
    /// is double reversal alone. Any other algorithm runs after [`determinize`](Self::determinize).
    ///
    /// ```
    /// use moore::{Letter, Minimizer, Nfa, StateId};
    ///
    /// // The last letter is letter 0.
    /// let [start, end] = [0, 1].map(StateId::new);
    /// let [a, b] = [0, 1].map(Letter::new);
    /// let mut nfa = Nfa::new(2, 2)?;
    /// for (letter, target) in [(a, start), (b, start), (a, end)] {
    ///     nfa.add_transition(start, Some(letter), target)?;
    /// }
    /// nfa.add_initial(start)?;
    /// nfa.add_final(end)?;
    /// assert!(Minimizer::new().minimize_nfa(&nfa)?.accepts([b, a]));
    /// # Ok::<(), moore::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the [state limit](Self::state_limit) or the [memory limit](Self::memory_limit) is
    /// passed, and as [`minimize`](Self::minimize).
    pub fn minimize_nfa(&mut self, nfa: &Nfa) -> Result<Automaton, Error> {
        self.timed(|this| this.run_on_nfa(nfa))
    }

    fn run_on_nfa(&mut self, nfa: &Nfa) -> Result<Automaton, Error> {
        self.last_run = None;
        let (automaton, run) = match self.algorithm {
            Algorithm::Auto => self.race(nfa, self.forced)?,
            Algorithm::Brzozowski => self.race(nfa, Some(Strategy::Reversal))?,
            _ => {
                let deterministic = self.determinize(nfa)?.into_automaton();
                self.budget().check(minimizing_bytes(&deterministic))?;
                let Minimized { automaton, algorithm, rounds, .. } =
                    self.minimize_to(&deterministic, Form::Trim)?;
                (automaton, NfaRun { strategy: Strategy::Subsets, algorithm, rounds })
            }
        };
        let automaton =
            if self.form == Form::Complete { self.completed(automaton)? } else { automaton };
        self.last_run = Some(run);
        Ok(automaton)
    }

    /// [`determinize()`](crate::determinize()), under this minimizer's limits.
    ///
    /// # Errors
    /// If the [state limit](Self::state_limit) or the [memory limit](Self::memory_limit) is passed.
    pub fn determinize(&mut self, nfa: &Nfa) -> Result<Determinized, Error> {
        let limit = self.state_limit.unwrap_or(DEFAULT_STATE_LIMIT);
        self.timed(|this| match determinize::within(nfa, limit, &this.budget()) {
            // The race tells far sooner than this construction whether the result is too large.
            Err(error) if error.state_limit().is_some() && this.state_limit.is_none() => {
                this.race(nfa, None)?;
                determinize::within(nfa, MAX_STATES, &this.budget())
            }
            result => result,
        })
    }

    /// The complete minimal acceptor, from the trim one.
    pub(crate) fn completed(&self, trim: Automaton) -> Result<Automaton, Error> {
        if !trim.structure().is_complete() {
            self.budget().check_table(trim.state_count(), trim.structure().letter_count())?;
        }
        quotient::complete(trim)
    }

    pub(crate) fn budget(&self) -> Budget<'static> {
        Budget::new(self.memory_limit, self.progress.as_ref()).stopping(&self.stop)
    }

    fn race(&mut self, nfa: &Nfa, forced: Option<Strategy>) -> Result<(Automaton, NfaRun), Error> {
        let pipeline = Pipeline {
            budget: &self.budget(),
            result_limit: self.state_limit.unwrap_or(DEFAULT_STATE_LIMIT),
            search_limit: self.state_limit.unwrap_or(MAX_STATES),
            parallel: self.parallel,
            forced,
        };
        let algorithm = std::mem::take(&mut self.algorithm);
        let result = pipeline.run(nfa, self);
        self.algorithm = algorithm;
        result
    }
}
