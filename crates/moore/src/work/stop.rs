//! When long work must end.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use crate::Error;
use crate::error::Cause;

#[derive(Clone, Debug, Default)]
pub(crate) struct Stop {
    pub(crate) timeout: Option<Duration>,
    /// When the caller's call began, while it lasts.
    pub(crate) start: Option<Instant>,
    pub(crate) flag: Option<Arc<AtomicBool>>,
}

/// Whether the system has a clock. On WebAssembly with no host interface, asking for the time traps.
const HAS_CLOCK: bool = !cfg!(all(target_family = "wasm", target_os = "unknown"));

impl Stop {
    /// Starts the clock, if there is a time limit.
    pub(crate) fn started(&self) -> Self {
        Self { start: self.timeout.filter(|_| HAS_CLOCK).map(|_| Instant::now()), ..self.clone() }
    }

    #[inline]
    pub(crate) fn check(&self) -> Result<(), Error> {
        match self.timeout.zip(self.start) {
            _ if self.flag.as_ref().is_some_and(|flag| flag.load(Relaxed)) => {
                Err(Error(Cause::Cancelled))
            }
            Some((timeout, start)) if start.elapsed() >= timeout => {
                Err(Error(Cause::TimedOut(timeout)))
            }
            None if !HAS_CLOCK && self.timeout.is_some() => Err(Error(Cause::NoClock)),
            _ => Ok(()),
        }
    }

    pub(crate) fn is_due(&self) -> bool {
        self.check().is_err()
    }
}
