//! Why an experiment could not run.

use std::fmt::Display;
use std::path::Path;

use automata_core::format::{FormatError, Message};

/// Why an experiment could not run. The message names the option or the file, and the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(Message);

impl Error {
    pub(crate) fn new(message: impl Display) -> Self {
        Self(message.to_string().into())
    }

    /// For `map_err`: an error about a file.
    pub(crate) fn at<E: Display>(path: &Path) -> impl FnOnce(E) -> Self {
        move |cause| Self::new(cause).within(path)
    }

    /// Says which file the error is about.
    pub(crate) fn within(self, path: &Path) -> Self {
        Self(Message::from(format!("{}: ", path.display())).and(self.0))
    }

    #[cfg(feature = "formats")]
    pub(crate) fn and(self, more: &str) -> Self {
        Self(self.0.and(more))
    }

    /// What it says, with the options of the library that it points to as data.
    pub fn message(&self) -> &Message {
        &self.0
    }
}

impl From<FormatError> for Error {
    fn from(error: FormatError) -> Self {
        Self(error.message())
    }
}

macro_rules! convert {
    ($($source:ty),*) => {$(
        impl From<$source> for Error {
            fn from(error: $source) -> Self {
                Self::new(error)
            }
        }
    )*};
}
convert!(automata_core::Error, automata_gen::Error, moore::Error);

/// Returns an error with this message unless the condition holds.
macro_rules! require {
    ($condition:expr, $($message:tt)*) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::Error::new(format_args!($($message)*)));
        }
    };
}
pub(crate) use require;
