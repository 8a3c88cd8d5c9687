//! What a [`Minimizer`] does with NFAs.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use automata_core::{Automaton, Nfa};

use super::Minimizer;
#[cfg(doc)]
use crate::{Algorithm, DEFAULT_STATE_LIMIT, Form};
use crate::{Determinized, Error, NfaRun, Progress, Strategy, nfa};

/// # NFAs, and limits on exponential work
impl Minimizer {
    /// Sets the most states that any subset construction or product may make.
    ///
    /// Without this, [`DEFAULT_STATE_LIMIT`] bounds an NFA's minimal automaton, and only memory
    /// bounds what is explored on the way.
    #[must_use]
    pub fn state_limit(mut self, state_limit: usize) -> Self {
        self.limits.states = Some(state_limit);
        self
    }

    /// Sets the bytes that work on an NFA may hold.
    ///
    /// The default is 70% of what the machine, the process's container and its `ulimit` leave.
    /// On other Unix systems than Linux, half of the machine's memory is taken to be left.
    #[must_use]
    pub fn memory_limit(mut self, bytes: usize) -> Self {
        self.limits.bytes = Some(bytes);
        self
    }

    /// Sets the time that each call may take. One that takes longer fails with
    /// [`ErrorKind::Stopped`](crate::ErrorKind::Stopped), and leaves the minimizer fit for the next.
    ///
    /// All work that can be exponential looks at the clock every millisecond or so. A linear pass
    /// over an automaton, or the minimization of a deterministic one, is finished first. On
    /// `wasm32-unknown-unknown`, which has no clock, such work fails with the kind `Unsupported`.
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
        self.limits.stop.timeout = Some(timeout);
        self
    }

    /// Stops a call as [`timeout`](Self::timeout) does, once the flag is set. Clear it for the next call.
    #[must_use]
    pub fn cancel_on(mut self, flag: Arc<AtomicBool>) -> Self {
        self.limits.stop.flag = Some(flag);
        self
    }

    /// Keeps `progress` up to date during work on an NFA.
    #[must_use]
    pub fn progress(mut self, progress: &Progress) -> Self {
        self.limits.progress = Some(progress.clone());
        self
    }

    /// Allows only one strategy, so that a test or a benchmark can compare them.
    #[doc(hidden)]
    #[must_use]
    pub fn force(mut self, strategy: Strategy) -> Self {
        self.options.forced = Some(strategy);
        self
    }

    /// How the last call of [`minimize_nfa`](Self::minimize_nfa) went, if it succeeded.
    pub fn last_nfa_run(&self) -> Option<&NfaRun> {
        self.scratch.last_nfa_run.as_ref()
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
        nfa::minimize(&mut self.context(), nfa)
    }

    /// [`determinize()`](crate::determinize()), under this minimizer's limits.
    ///
    /// # Errors
    /// If the [state limit](Self::state_limit) or the [memory limit](Self::memory_limit) is passed.
    pub fn determinize(&mut self, nfa: &Nfa) -> Result<Determinized, Error> {
        nfa::determinize(&mut self.context(), nfa)
    }
}
