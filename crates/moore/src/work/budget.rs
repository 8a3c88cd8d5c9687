//! A call's limits on states, memory and time, and the report of its progress.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU64, AtomicUsize};
use std::sync::{Arc, OnceLock};

use automata_core::{MAX_STATES, raw};

use super::meter::Meter;
use super::stop::Stop;
use crate::Error;
use crate::error::Cause;

/// Work between two looks at the memory and at who should run: a fifth of a millisecond.
pub(crate) const TURN: u64 = if cfg!(test) { 150 } else { 200_000 };

/// How far a long job on an NFA has come. Clones share their figures, so another thread can watch.
///
/// See [`Minimizer::progress`](crate::Minimizer::progress).
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<Figures>);

#[derive(Debug, Default)]
struct Figures {
    subsets: AtomicU64,
    bytes: AtomicUsize,
    rules: AtomicUsize,
}

impl Progress {
    /// Figures that start at 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// The sets of states visited so far, by all strategies together.
    pub fn subsets(&self) -> u64 {
        self.0.subsets.load(Relaxed)
    }

    /// The rules of a list that have been dealt with.
    pub fn rules(&self) -> usize {
        self.0.rules.load(Relaxed)
    }

    /// The memory that counts against the limit now.
    pub fn bytes(&self) -> usize {
        self.0.bytes.load(Relaxed)
    }
}

/// Gets the work that was just done, does its own share, and says whether it has the answer.
pub(crate) type Rival<'a> = &'a (dyn Fn(u64) -> bool + Sync);

/// The limits that a caller has set.
#[derive(Clone, Debug, Default)]
pub(crate) struct Limits {
    pub(crate) states: Option<usize>,
    /// Without this, the limit comes from the machine.
    pub(crate) bytes: Option<usize>,
    pub(crate) stop: Stop,
    pub(crate) progress: Option<Progress>,
}

/// The limits of one call, whose clock is running. All memory is counted against them here.
#[derive(Clone, Default)]
pub(crate) struct Budget<'a> {
    pub(crate) state_limit: Option<usize>,
    limit: OnceLock<usize>,
    progress: Option<Progress>,
    pub(crate) stop: Stop,
    /// A job that takes turns with this one, and what it holds.
    rival: Option<(Rival<'a>, &'a AtomicUsize)>,
}

impl Budget<'_> {
    /// Starts the clock.
    pub(crate) fn start(limits: &Limits) -> Self {
        Self {
            state_limit: limits.states,
            limit: limits.bytes.map_or_else(OnceLock::new, OnceLock::from),
            progress: limits.progress.clone(),
            stop: limits.stop.started(),
            rival: None,
        }
    }

    /// Returns the limits, for a later call.
    #[cfg(feature = "named")]
    pub(crate) fn limits(&self) -> Limits {
        Limits {
            states: self.state_limit,
            bytes: self.limit.get().copied(),
            stop: self.stop.clone(),
            progress: self.progress.clone(),
        }
    }

    pub(crate) fn memory_limit(&self) -> usize {
        *self.limit.get_or_init(raw::default_memory_limit)
    }

    /// Returns a budget for a step that may hold at most so many bytes.
    #[cfg(feature = "named")]
    pub(crate) fn with_bytes_up_to(&self, most: usize) -> Self {
        Self { limit: self.limit.get().map_or(most, |&own| own.min(most)).into(), ..self.clone() }
    }

    /// Returns a budget for a step that may make at most so many states.
    pub(crate) fn with_states_up_to(&self, most: usize) -> Self {
        Self { state_limit: Some(self.states_or(most).min(most)), ..self.clone() }
    }

    /// The state limit, or a default if none was set.
    pub(crate) fn states_or(&self, default: usize) -> usize {
        self.state_limit.unwrap_or(default)
    }

    /// Returns a budget that is shared with a rival.
    pub(crate) fn beside<'b>(&'b self, rival: Rival<'b>, held: &'b AtomicUsize) -> Budget<'b> {
        Budget { rival: Some((rival, held)), ..self.clone() }
    }

    /// Fails if a product has too many states.
    #[inline]
    pub(crate) fn check_states(&self, states: usize) -> Result<(), Error> {
        let limit = self.states_or(MAX_STATES).min(MAX_STATES);
        if states > limit { Err(Error(Cause::ProductTooLarge { limit })) } else { Ok(()) }
    }

    /// To be called after some work. Fails if the job must end.
    pub(crate) fn pace(&self, work: u64) -> Result<(), Error> {
        self.stop.check()?;
        if self.rival.is_some_and(|(rival, _)| rival(work)) {
            Err(Error(Cause::Overtaken))
        } else {
            Ok(())
        }
    }

    /// Fails if this many bytes are too many, or the job must end.
    pub(crate) fn check(&self, bytes: usize) -> Result<(), Error> {
        self.stop.check().and_then(|()| self.check_memory(bytes))
    }

    pub(crate) fn check_memory(&self, bytes: usize) -> Result<(), Error> {
        let bytes = bytes.saturating_add(self.rival.map_or(0, |(_, held)| held.load(Relaxed)));
        if bytes <= raw::SURELY_FREE && self.limit.get().is_none() {
            return Ok(());
        }
        let limit = self.memory_limit();
        if bytes > limit { Err(Error(Cause::OutOfMemory { limit })) } else { Ok(()) }
    }

    /// Fails if the table of a complete automaton would be too large.
    pub(crate) fn check_table(&self, states: usize, letters: usize) -> Result<(), Error> {
        /// The table, its copy and what renumbering or minimizing it takes.
        const BYTES_PER_CELL: usize = 16;
        self.check_memory((states + 1).saturating_mul(letters).saturating_mul(BYTES_PER_CELL))
    }

    pub(crate) fn report(&self, more_subsets: u64, bytes: usize) {
        if let Some(Progress(figures)) = &self.progress {
            figures.subsets.fetch_add(more_subsets, Relaxed);
            figures.bytes.store(bytes, Relaxed);
        }
    }

    #[cfg(feature = "patterns")]
    pub(crate) fn report_rule(&self) {
        if let Some(Progress(figures)) = &self.progress {
            figures.rules.fetch_add(1, Relaxed);
        }
    }

    /// Runs a job alone. `None` if it needs more than `work`.
    pub(crate) fn try_run<T>(
        &self,
        meter: &Meter,
        work: u64,
        job: impl Future<Output = Result<T, Error>>,
    ) -> Option<Result<T, Error>> {
        let mut job = std::pin::pin!(job);
        while meter.work() < work {
            let before = meter.sets();
            let done = meter.work();
            if let std::task::Poll::Ready(result) = meter.turn(job.as_mut(), TURN.min(work)) {
                return Some(result);
            }
            self.report(meter.sets() - before, meter.bytes());
            if let Err(error) =
                self.check_memory(meter.bytes()).and_then(|()| self.pace(meter.work() - done))
            {
                return Some(Err(error));
            }
        }
        None
    }

    /// Runs a job alone, to its end.
    pub(crate) fn run<T>(
        &self,
        meter: &Meter,
        job: impl Future<Output = Result<T, Error>>,
    ) -> Result<T, Error> {
        self.try_run(meter, u64::MAX, job).expect("no job lasts 2⁶⁴ nanoseconds")
    }
}
