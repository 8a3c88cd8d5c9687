//! Why an experiment could not run.

use std::fmt::Display;
use std::path::Path;

/// Why an experiment could not run. The message names the option or the file, and the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

impl Error {
    pub(crate) fn new(message: impl Display) -> Self {
        Self(crate::flags::with_flags(&message.to_string()))
    }

    /// For `map_err`: an error about a file.
    pub(crate) fn at<E: Display>(path: &Path) -> impl FnOnce(E) -> Self {
        move |cause| Self::new(format_args!("{}: {cause}", path.display()))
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
convert!(
    automata_core::Error,
    automata_core::format::FormatError,
    automata_gen::Error,
    moore::Error
);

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
