//! Why a minimization failed.

use std::fmt;

use crate::{BuildError, BuildErrorKind, ErrorKind};

/// Why an operation of this crate failed. A [`BuildError`] converts into it with `?`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(pub(crate) Cause);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    Build(BuildError),
    TooManySubsets {
        limit: usize,
    },
    ResultTooLarge {
        limit: usize,
    },
    OutOfMemory {
        limit: usize,
    },
    TooManyTransitions,
    TimedOut(std::time::Duration),
    Cancelled,
    /// A job that ran beside this one has the answer. No caller ever sees this.
    Overtaken,
    Cyclic,
    KindsDiffer(crate::Kind, crate::Kind),
    TooManyFinalSets {
        states: usize,
    },
    NotAnAcceptor(crate::Kind),
    ProductTooLarge {
        limit: usize,
    },
    /// About a file, or about names.
    #[cfg(feature = "formats")]
    Named(ErrorKind, String),
    #[cfg(feature = "formats")]
    File(Box<FileFailure>),
}

/// A reader's or a writer's error, and what it was doing.
#[cfg(feature = "formats")]
#[derive(Clone, Debug)]
pub(crate) struct FileFailure {
    context: String,
    error: crate::format::FormatError,
}

#[cfg(feature = "formats")]
impl PartialEq for FileFailure {
    fn eq(&self, other: &Self) -> bool {
        self.context == other.context && self.error.to_string() == other.error.to_string()
    }
}

#[cfg(feature = "formats")]
impl Eq for FileFailure {}

impl Error {
    /// The sort of error.
    pub fn kind(&self) -> ErrorKind {
        match &self.0 {
            Cause::Build(error) if error.kind() == BuildErrorKind::TooLarge => ErrorKind::Limit,
            Cause::Build(_) | Cause::KindsDiffer(..) => ErrorKind::Invalid,
            Cause::TimedOut(_) | Cause::Cancelled | Cause::Overtaken => ErrorKind::Stopped,
            Cause::Cyclic | Cause::NotAnAcceptor(_) => ErrorKind::Unsupported,
            Cause::TooManySubsets { .. }
            | Cause::ResultTooLarge { .. }
            | Cause::OutOfMemory { .. }
            | Cause::TooManyTransitions
            | Cause::TooManyFinalSets { .. }
            | Cause::ProductTooLarge { .. } => ErrorKind::Limit,
            #[cfg(feature = "formats")]
            Cause::Named(kind, _) => *kind,
            #[cfg(feature = "formats")]
            Cause::File(failure) => failure.error.kind(),
        }
    }

    /// The line of a file that is at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        match &self.0 {
            #[cfg(feature = "formats")]
            Cause::File(failure) => failure.error.line(),
            _ => None,
        }
    }

    /// The same error, with a text in front if it is about a file.
    #[cfg(feature = "formats")]
    pub(crate) fn within(mut self, context: &str) -> Self {
        match &mut self.0 {
            Cause::File(failure) => failure.context.insert_str(0, context),
            Cause::Named(_, message) => message.insert_str(0, context),
            _ => {}
        }
        self
    }

    /// The state limit that an NFA ran into, if that is what happened.
    pub fn state_limit(&self) -> Option<usize> {
        match self.0 {
            Cause::TooManySubsets { limit }
            | Cause::ResultTooLarge { limit }
            | Cause::ProductTooLarge { limit } => Some(limit),
            _ => None,
        }
    }

    /// The memory limit that an NFA ran into, in bytes, if that is what happened.
    pub fn memory_limit(&self) -> Option<usize> {
        if let Cause::OutOfMemory { limit } = self.0 { Some(limit) } else { None }
    }
}

impl From<BuildError> for Error {
    fn from(error: BuildError) -> Self {
        Self(Cause::Build(error))
    }
}

#[cfg(feature = "formats")]
impl From<crate::format::FormatError> for Error {
    fn from(error: crate::format::FormatError) -> Self {
        Self(Cause::File(Box::new(FileFailure { context: String::new(), error })))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const RAISE: &str = "raise it with `Minimizer::state_limit`";
        match &self.0 {
            Cause::Build(error) => error.fmt(f),
            Cause::TooManySubsets { limit } => {
                write!(f, "the subset construction passed the limit of {limit} states; {RAISE}")
            }
            Cause::ResultTooLarge { limit } => {
                write!(f, "the minimal automaton is past the limit of {limit} states; {RAISE}")
            }
            Cause::OutOfMemory { limit } => write!(
                f,
                "ran out of memory at the limit of {:.1} MiB; if the machine has more, raise it with `Minimizer::memory_limit`",
                *limit as f64 / f64::from(1 << 20)
            ),
            Cause::TooManyTransitions => write!(
                f,
                "the subset construction passed the limit of {} transitions, which cannot be raised",
                crate::MAX_TRANSITIONS
            ),
            Cause::NotAnAcceptor(kind) => {
                write!(f, "this needs an acceptor, and was given a {kind} machine")
            }
            Cause::ProductTooLarge { limit } => {
                write!(f, "the product passed the limit of {limit} states; {RAISE}")
            }
            #[cfg(feature = "formats")]
            Cause::Named(_, message) => f.write_str(message),
            #[cfg(feature = "formats")]
            Cause::File(failure) => write!(f, "{}{}", failure.context, failure.error),
            Cause::TimedOut(limit) => {
                write!(
                    f,
                    "stopped at the time limit of {} s; raise it with `Minimizer::timeout`",
                    limit.as_secs_f64()
                )
            }
            Cause::Cancelled | Cause::Overtaken => f.write_str("the work was cancelled"),
            Cause::Cyclic => {
                f.write_str("the acyclic algorithm was given an automaton with a cycle")
            }
            Cause::KindsDiffer(left, right) => {
                write!(f, "automata of different kinds cannot be compared: {left} and {right}")
            }
            Cause::TooManyFinalSets { states } => write!(
                f,
                "all final sets can be visited for at most {} states, not {states}",
                crate::FinalSetCounter::MAX_STATES
            ),
        }
    }
}

impl std::error::Error for Error {
    /// The operating system's error, if the kind is [`ErrorKind::Io`].
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match &self.0 {
            #[cfg(feature = "formats")]
            Cause::File(failure) => failure.error.source(),
            _ => None,
        }
    }
}
