//! Why a minimization failed.

use std::fmt;

use crate::BuildError;

/// Why an operation of this crate failed. A [`BuildError`] converts into it with `?`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(pub(crate) Cause);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    Build(BuildError),
    TooManySubsets { limit: usize },
    SubsetsTooLarge { limit: usize },
    Cyclic,
    KindsDiffer(crate::Kind, crate::Kind),
    TooManyFinalSets { states: usize },
}

impl Error {
    /// The state limit that the subset construction ran into, if that is what happened.
    pub fn state_limit(&self) -> Option<usize> {
        match self.0 {
            Cause::TooManySubsets { limit } | Cause::SubsetsTooLarge { limit } => Some(limit),
            _ => None,
        }
    }
}

impl From<BuildError> for Error {
    fn from(error: BuildError) -> Self {
        Self(Cause::Build(error))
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
            Cause::SubsetsTooLarge { limit } => write!(
                f,
                "the subset construction passed the memory allowed by the limit of {limit} states; {RAISE}"
            ),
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
