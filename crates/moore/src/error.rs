//! Why a minimization failed.

use std::fmt;

use crate::BuildError;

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
    Named(String),
}

impl Error {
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
        Self(Cause::Named(error.to_string()))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const RAISE: &str =
            "raise it with `Minimizer::state_limit` (`--state-limit` on the command line)";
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
                "ran out of memory at the limit of {:.1} MiB; if the machine has more, raise it with `Minimizer::memory_limit` (`--memory` on the command line)",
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
            Cause::Named(message) => f.write_str(message),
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

impl std::error::Error for Error {}
