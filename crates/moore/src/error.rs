//! Why a minimization failed.

use std::fmt;

#[cfg(feature = "named")]
use crate::format::{Message, Setting};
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
    /// A time limit was set on a system with no clock.
    NoClock,
    /// A job that ran beside this one has the answer. No caller ever sees this.
    Overtaken,
    Cyclic,
    KindsDiffer(crate::Kind, crate::Kind),
    TooManyFinalSets {
        states: usize,
        limit: usize,
    },
    NotAnAcceptor(crate::Kind),
    ProductTooLarge {
        limit: usize,
    },
    /// A caller's own state space has met this limit on states or memory, and may be endless.
    Unexplored(Box<Cause>),
    /// About a file, or about names.
    #[cfg(feature = "named")]
    Named(ErrorKind, Message),
    #[cfg(feature = "named")]
    File(Box<FileFailure>),
}

/// A reader's or a writer's error, and what it was doing.
#[cfg(feature = "named")]
#[derive(Clone, Debug)]
pub(crate) struct FileFailure {
    context: String,
    /// The line of a rule, of which the reader of its pattern knows nothing.
    line: Option<usize>,
    error: crate::format::FormatError,
}

#[cfg(feature = "named")]
impl PartialEq for FileFailure {
    fn eq(&self, other: &Self) -> bool {
        self.context == other.context && self.error.to_string() == other.error.to_string()
    }
}

#[cfg(feature = "named")]
impl Eq for FileFailure {}

impl Error {
    /// An error about a file, or about names.
    #[cfg(feature = "named")]
    pub(crate) fn new(kind: ErrorKind, message: impl Into<Message>) -> Self {
        Self(Cause::Named(kind, message.into()))
    }

    /// The sort of error.
    pub fn kind(&self) -> ErrorKind {
        match &self.0 {
            Cause::Build(error) if error.kind() == BuildErrorKind::TooLarge => ErrorKind::Limit,
            Cause::Build(_) | Cause::KindsDiffer(..) => ErrorKind::Invalid,
            Cause::NoClock => ErrorKind::Unsupported,
            Cause::TimedOut(_) | Cause::Cancelled | Cause::Overtaken | Cause::Unexplored(_) => {
                ErrorKind::Stopped
            }
            Cause::Cyclic | Cause::NotAnAcceptor(_) => ErrorKind::Unsupported,
            Cause::TooManySubsets { .. }
            | Cause::ResultTooLarge { .. }
            | Cause::OutOfMemory { .. }
            | Cause::TooManyTransitions
            | Cause::TooManyFinalSets { .. }
            | Cause::ProductTooLarge { .. } => ErrorKind::Limit,
            #[cfg(feature = "named")]
            Cause::Named(kind, _) => *kind,
            #[cfg(feature = "named")]
            Cause::File(failure) => failure.error.kind(),
        }
    }

    /// The line of a file that is at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        match &self.0 {
            #[cfg(feature = "named")]
            Cause::File(failure) => failure.line.or(failure.error.line()),
            _ => None,
        }
    }

    /// What it says, with the options that would settle it as data. Needs the feature `formats`.
    #[cfg(feature = "named")]
    pub fn message(&self) -> Message {
        match &self.0 {
            Cause::Named(_, message) => message.clone(),
            Cause::File(failure) => Message::from(&*failure.context).and(failure.error.message()),
            cause => {
                let fact = Message::from(cause.to_string());
                match cause.limit() {
                    Some(limit) => fact.and(limit.lead()).and(limit.setting()),
                    None => fact,
                }
            }
        }
    }

    /// Puts a text in front of an error that is about a file.
    #[cfg(feature = "named")]
    pub(crate) fn within(mut self, context: &str) -> Self {
        match &mut self.0 {
            Cause::File(failure) => failure.context.insert_str(0, context),
            Cause::Named(_, message) => *message = Message::from(context).and(message.clone()),
            _ => {}
        }
        self
    }

    /// Says on which line of a file the faulty pattern stands.
    #[cfg(feature = "patterns")]
    pub(crate) fn on_line(mut self, line: usize) -> Self {
        if let Cause::File(failure) = &mut self.0 {
            failure.line = Some(line);
        }
        self
    }

    /// The state limit that was met, if that is what happened.
    pub fn state_limit(&self) -> Option<usize> {
        match *self.0.innermost() {
            Cause::TooManySubsets { limit }
            | Cause::ResultTooLarge { limit }
            | Cause::ProductTooLarge { limit } => Some(limit),
            _ => None,
        }
    }

    /// The memory limit that was met, in bytes, if that is what happened.
    pub fn memory_limit(&self) -> Option<usize> {
        if let Cause::OutOfMemory { limit } = *self.0.innermost() { Some(limit) } else { None }
    }
}

impl From<BuildError> for Error {
    fn from(error: BuildError) -> Self {
        Self(Cause::Build(error))
    }
}

#[cfg(feature = "named")]
impl From<crate::format::FormatError> for Error {
    fn from(error: crate::format::FormatError) -> Self {
        Self(Cause::File(Box::new(FileFailure { context: String::new(), line: None, error })))
    }
}

/// A limit that an option raises.
#[derive(Clone, Copy)]
enum Limit {
    States,
    Memory,
    Time,
}

impl Limit {
    /// What stands between the fact and the option.
    fn lead(self) -> &'static str {
        match self {
            Self::Memory => "; if the machine has more, raise it with ",
            Self::States | Self::Time => "; raise it with ",
        }
    }

    fn method(self) -> &'static str {
        match self {
            Self::States => "state_limit",
            Self::Memory => "memory_limit",
            Self::Time => "timeout",
        }
    }

    #[cfg(feature = "named")]
    fn setting(self) -> Setting {
        match self {
            Self::States => Setting::StateLimit,
            Self::Memory => Setting::MemoryLimit,
            Self::Time => Setting::Timeout,
        }
    }
}

impl Cause {
    fn innermost(&self) -> &Self {
        if let Self::Unexplored(cause) = self { cause } else { self }
    }

    fn limit(&self) -> Option<Limit> {
        match self.innermost() {
            Self::TooManySubsets { .. }
            | Self::ResultTooLarge { .. }
            | Self::ProductTooLarge { .. } => Some(Limit::States),
            Self::OutOfMemory { .. } => Some(Limit::Memory),
            Self::TimedOut(_) => Some(Limit::Time),
            _ => None,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)?;
        match self.0.limit() {
            Some(limit) => write!(f, "{}`Minimizer::{}`", limit.lead(), limit.method()),
            None => Ok(()),
        }
    }
}

/// What happened, without the limit to raise.
impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Cause::Build(error) => error.fmt(f),
            Cause::Unexplored(cause) => match **cause {
                Cause::ProductTooLarge { limit } => {
                    write!(f, "the states may be endless: they passed the limit of {limit}")
                }
                ref other => write!(f, "the states may be endless: {other}"),
            },
            Cause::TooManySubsets { limit } => {
                write!(f, "the subset construction passed the limit of {limit} states")
            }
            Cause::ResultTooLarge { limit } => {
                write!(f, "the minimal automaton is past the limit of {limit} states")
            }
            Cause::OutOfMemory { limit } => write!(
                f,
                "ran out of memory at the limit of {:.1} MiB",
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
                write!(f, "the product passed the limit of {limit} states")
            }
            #[cfg(feature = "named")]
            Cause::Named(_, message) => message.fmt(f),
            #[cfg(feature = "named")]
            Cause::File(failure) => write!(f, "{}{}", failure.context, failure.error),
            Cause::TimedOut(limit) => {
                write!(f, "stopped at the time limit of {} s", limit.as_secs_f64())
            }
            Cause::NoClock => {
                f.write_str("this system has no clock, so a time limit cannot be kept")
            }
            Cause::Cancelled | Cause::Overtaken => f.write_str("the work was cancelled"),
            Cause::Cyclic => {
                f.write_str("the acyclic algorithm was given an automaton with a cycle")
            }
            Cause::KindsDiffer(left, right) => {
                write!(f, "automata of different kinds cannot be compared: {left} and {right}")
            }
            Cause::TooManyFinalSets { states, limit } => {
                write!(f, "all final sets can be visited for at most {limit} states, not {states}")
            }
        }
    }
}

impl std::error::Error for Error {
    /// The operating system's error, if the kind is [`ErrorKind::Io`].
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match &self.0 {
            #[cfg(feature = "named")]
            Cause::File(failure) => failure.error.source(),
            _ => None,
        }
    }
}
