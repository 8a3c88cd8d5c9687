//! Why a file could not be read or written.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::{fmt, io};

use super::message::{Advice, Message};
use crate::FailureKind;

/// Why a file could not be read or written. The message names the line, where there is one.
#[derive(Clone, Debug)]
pub struct FormatError {
    kind: FailureKind,
    line: Option<usize>,
    message: Message,
    io: Option<Arc<AssertUnwindSafe<io::Error>>>,
}

/// For each kind: a constructor of errors, and a method that gives it to a fault.
macro_rules! kinds {
    ($($name:ident: $kind:ident),*) => {$(
        impl FormatError {
            #[allow(dead_code, reason = "not every kind has both uses")]
            pub(crate) fn $name(message: impl Into<Message>) -> Self {
                Self { kind: FailureKind::$kind, line: None, message: message.into(), io: None }
            }
        }

        impl Fault {
            #[allow(dead_code, reason = "not every kind has both uses")]
            pub(crate) fn $name(mut self) -> Self {
                self.error.kind = FailureKind::$kind;
                self
            }
        }
    )*};
}

kinds!(
    syntax: Syntax,
    ambiguous: Ambiguous,
    unsupported: Unsupported,
    invalid: Invalid,
    limit: Limit,
    stopped: Stopped
);

impl FormatError {
    /// An error at the end of `before`, which is the file up to that point.
    pub(crate) fn after(before: &[u8], message: impl Into<Message>) -> Self {
        let line = 1 + memchr::memchr_iter(b'\n', before).count();
        Self { line: Some(line), ..Self::syntax(message) }
    }

    /// The sort of error.
    pub fn kind(&self) -> FailureKind {
        self.kind
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// What it says, with the options that would settle it. That is also how it is displayed.
    pub fn message(&self) -> Message {
        match self.line {
            Some(line) => Message::from(format!("line {line}: ")).and(self.message.clone()),
            None => self.message.clone(),
        }
    }

    /// What the operating system reported, if writing failed.
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        self.io.as_ref().map(|error| error.kind())
    }
}

impl From<io::Error> for FormatError {
    fn from(error: io::Error) -> Self {
        let message = error.to_string().into();
        let io = Some(Arc::new(AssertUnwindSafe(error)));
        Self { kind: FailureKind::Io, line: None, message, io }
    }
}

impl fmt::Display for FormatError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message().fmt(f)
    }
}

impl std::error::Error for FormatError {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(&self.io.as_ref()?.0)
    }
}

/// A place in the text being read: the address of a slice of it. Readers never count lines.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Spot(usize);

impl Spot {
    pub(crate) fn of(slice: &str) -> Self {
        Self(slice.as_ptr().addr())
    }

    pub(crate) fn after(self, bytes: usize) -> Self {
        Self(self.0 + bytes)
    }

    /// The start of a line, counted from 1, for parsers that report lines themselves.
    pub(crate) fn of_line(text: &str, line: usize) -> Self {
        Self::of(text.split('\n').take(line.max(1)).last().unwrap_or(text))
    }

    pub(crate) fn fault(self, message: impl Into<Message>) -> Fault {
        Fault::from(FormatError::syntax(message)).placed(self)
    }
}

/// An error whose line has not been counted yet.
#[derive(Debug)]
pub(crate) struct Fault {
    spot: Spot,
    error: FormatError,
    /// A small file in the format's plain form, which ends the message.
    example: Option<&'static str>,
    /// The options that may settle it, and that have not been added to the message yet.
    pub(crate) offers: Vec<Offer>,
}

/// An option that may settle a fault, and what it does, as in `chooses the first`.
#[derive(Debug)]
pub(crate) struct Offer {
    pub(crate) advice: Advice,
    effect: &'static str,
}

impl Fault {
    /// A fault at a slice of the text being read.
    pub(crate) fn at(slice: &str, message: impl Into<Message>) -> Self {
        Spot::of(slice).fault(message)
    }

    /// A fault of the file as a whole.
    pub(crate) fn whole(message: impl Into<Message>) -> Self {
        Spot::default().fault(message)
    }

    pub(crate) fn placed(self, spot: Spot) -> Self {
        Self { spot, ..self }
    }

    /// Gives it a place, unless it has one.
    pub(crate) fn or_placed(self, spot: Spot) -> Self {
        if self.spot.0 == 0 { self.placed(spot) } else { self }
    }

    pub(crate) fn kind(&self) -> FailureKind {
        self.error.kind
    }

    /// Makes the fault a doubt, which an option may settle. Reading tries the option before it is shown.
    pub(crate) fn offering(mut self, advice: Advice, effect: &'static str) -> Self {
        self.offers.push(Offer { advice, effect });
        self.ambiguous()
    }

    fn word_offers(&mut self) {
        let mut message = std::mem::take(&mut self.error.message);
        for Offer { advice, effect } in self.offers.drain(..) {
            message = message.and("; ").and(advice).and(" ").and(effect);
        }
        self.error.message = message;
    }

    /// Adds a remark in brackets.
    pub(crate) fn adding(mut self, remark: impl Into<Message>) -> Self {
        self.word_offers();
        self.error.message = self.error.message.and(" (").and(remark).and(")");
        self
    }

    /// Adds an example of what is read, unless the fault is about a limit or an option.
    pub(crate) fn showing(mut self, example: &'static str) -> Self {
        if ![FailureKind::Limit, FailureKind::Invalid].contains(&self.kind()) {
            self.example = Some(example);
        }
        self
    }

    pub(crate) fn locate(mut self, text: &str) -> FormatError {
        self.word_offers();
        if let Some(example) = self.example {
            let lines: String = example.lines().map(|line| format!("\n    {line}")).collect();
            self.error.message = self.error.message.and(format!("\n  The plain form is:{lines}"));
        }
        let offset =
            if !text.is_empty() { self.spot.0.checked_sub(Spot::of(text).0) } else { None };
        let before = offset.and_then(|offset| text.as_bytes().get(..offset));
        let line = before.and_then(|before| FormatError::after(before, "").line);
        FormatError { line, ..self.error }
    }
}

impl From<FormatError> for Fault {
    fn from(error: FormatError) -> Self {
        Self { spot: Spot::default(), error, example: None, offers: Vec::new() }
    }
}

impl From<crate::Error> for Fault {
    fn from(error: crate::Error) -> Self {
        let fault = Self::whole(error.to_string());
        if error.kind() == crate::ErrorKind::TooLarge { fault.limit() } else { fault }
    }
}
