//! Why an automaton could not be built.

use std::fmt;

/// Why an automaton could not be built. The message gives what was expected and what was found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Cause);

/// The sort of an [`Error`], for callers that react to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An automaton needs at least one state.
    NoStates,
    /// A size is past a limit, or past the memory available.
    TooLarge,
    /// A state or a letter does not exist.
    OutOfRange,
    /// A list has too many or too few entries.
    WrongLength,
    /// A state has two targets for one letter.
    NotDeterministic,
    /// A class holds states that behave differently.
    NotCongruence,
    /// A partial Moore or Mealy machine cannot be completed: a sink would need an output.
    NoSink,
}

/// Why work on an automaton or a file failed, for callers that react to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum FailureKind {
    /// The operating system refused. The error's `source` is its `io::Error`.
    Io,
    /// A file or a pattern is malformed.
    Syntax,
    /// The input has several readings, and an option must choose.
    Ambiguous,
    /// The input is well formed, but this operation or format cannot take it.
    Unsupported,
    /// An argument or an option does not fit the automaton.
    Invalid,
    /// A size is past a limit, or past the memory available.
    Limit,
    /// The work was cancelled, or ran out of time.
    Stopped,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    NoStates,
    TooLarge { what: &'static str, found: u128, limit: usize },
    OutOfMemory { bytes: u128 },
    OutOfRange { what: &'static str, found: u32, count: usize },
    WrongLength { what: &'static str, expected: usize, found: usize },
    NotDeterministic { state: u32, letter: u32 },
    NotCongruence { first: u32, second: u32 },
    NoSink,
}

impl Error {
    /// The sort of error.
    pub fn kind(&self) -> ErrorKind {
        match self.0 {
            Cause::NoStates => ErrorKind::NoStates,
            Cause::TooLarge { .. } | Cause::OutOfMemory { .. } => ErrorKind::TooLarge,
            Cause::OutOfRange { .. } => ErrorKind::OutOfRange,
            Cause::WrongLength { .. } => ErrorKind::WrongLength,
            Cause::NotDeterministic { .. } => ErrorKind::NotDeterministic,
            Cause::NotCongruence { .. } => ErrorKind::NotCongruence,
            Cause::NoSink => ErrorKind::NoSink,
        }
    }
}

impl From<Cause> for Error {
    fn from(cause: Cause) -> Self {
        Self(cause)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Cause::NoStates => f.write_str("an automaton needs at least one state"),
            Cause::TooLarge { what, found, limit } => {
                write!(f, "{found} {what} are past the limit of {limit}")
            }
            Cause::OutOfMemory { bytes } => write!(f, "{bytes} bytes do not fit in memory"),
            Cause::OutOfRange { what, found, count } => {
                write!(f, "{what} {found} is out of range: expected a number below {count}")
            }
            Cause::WrongLength { what, expected, found } => {
                write!(f, "expected {expected} {what}, found {found}")
            }
            Cause::NotDeterministic { state, letter } => {
                write!(f, "not deterministic: state {state} has two targets for letter {letter}")
            }
            Cause::NotCongruence { first, second } => {
                write!(f, "states {first} and {second} share a class but behave differently")
            }
            Cause::NoSink => f.write_str(
                "a partial Moore or Mealy machine cannot be completed: a sink would need an output",
            ),
        }
    }
}

impl std::error::Error for Error {}

#[inline]
pub(crate) fn check_limit(what: &'static str, found: u128, limit: usize) -> Result<(), Error> {
    if found > limit as u128 { Err(Cause::TooLarge { what, found, limit }.into()) } else { Ok(()) }
}

/// Fails unless a number is below its count.
#[inline]
pub fn check_range(what: &'static str, found: u32, count: usize) -> Result<(), Error> {
    if (found as usize) < count {
        Ok(())
    } else {
        Err(Cause::OutOfRange { what, found, count }.into())
    }
}

#[inline]
pub(crate) fn check_length(what: &'static str, expected: usize, found: usize) -> Result<(), Error> {
    if expected == found {
        Ok(())
    } else {
        Err(Cause::WrongLength { what, expected, found }.into())
    }
}

#[inline]
pub(crate) fn check_counts(states: usize, letters: usize) -> Result<(), Error> {
    if states == 0 {
        return Err(Cause::NoStates.into());
    }
    check_limit("states", states as u128, crate::MAX_STATES)?;
    check_limit("letters", letters as u128, crate::MAX_STATES)
}
