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

impl Stop {
    #[inline]
    pub(crate) fn check(&self) -> Result<(), Error> {
        match self.timeout.zip(self.start) {
            _ if self.flag.as_ref().is_some_and(|flag| flag.load(Relaxed)) => {
                Err(Error(Cause::Cancelled))
            }
            Some((timeout, start)) if start.elapsed() >= timeout => {
                Err(Error(Cause::TimedOut(timeout)))
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn is_due(&self) -> bool {
        self.check().is_err()
    }
}
