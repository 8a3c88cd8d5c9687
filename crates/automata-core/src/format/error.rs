//! Why a file could not be read or written.

use std::{fmt, io};

/// Why a file could not be read or written. The message names the line, where there is one.
#[derive(Debug)]
pub struct FormatError {
    line: Option<usize>,
    message: String,
    io: Option<io::ErrorKind>,
}

impl FormatError {
    pub(super) fn new(message: impl Into<String>) -> Self {
        Self { line: None, message: message.into(), io: None }
    }

    /// An error at the end of `before`, which is the file up to that point.
    pub(super) fn after(before: &[u8], message: impl Into<String>) -> Self {
        Self {
            line: Some(1 + before.iter().filter(|&&byte| byte == b'\n').count()),
            ..Self::new(message)
        }
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// What the operating system reported, if writing failed.
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        self.io
    }
}

impl From<io::Error> for FormatError {
    fn from(error: io::Error) -> Self {
        Self { io: Some(error.kind()), ..Self::new(error.to_string()) }
    }
}

impl fmt::Display for FormatError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for FormatError {}

/// A place in the text being read: the address of a slice of it. Readers never count lines.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Spot(usize);

impl Spot {
    pub(super) fn of(slice: &str) -> Self {
        Self(slice.as_ptr().addr())
    }

    pub(super) fn after(self, bytes: usize) -> Self {
        Self(self.0 + bytes)
    }

    /// The start of a line, counted from 1, for parsers that report lines themselves.
    pub(super) fn of_line(text: &str, line: usize) -> Self {
        Self::of(text.split('\n').take(line.max(1)).last().unwrap_or(text))
    }

    pub(super) fn fault(self, message: impl Into<String>) -> Fault {
        Fault { spot: self, message: message.into() }
    }
}

/// An error whose line has not been counted yet.
#[derive(Debug)]
pub(super) struct Fault {
    spot: Spot,
    message: String,
}

impl Fault {
    /// A fault at a slice of the text being read.
    pub(super) fn at(slice: &str, message: impl Into<String>) -> Self {
        Spot::of(slice).fault(message)
    }

    /// A fault of the file as a whole.
    pub(super) fn whole(message: impl Into<String>) -> Self {
        Spot::default().fault(message)
    }

    pub(super) fn placed(self, spot: Spot) -> Self {
        Self { spot, ..self }
    }

    /// The same fault, with a remark in brackets.
    pub(super) fn adding(self, remark: &str) -> Self {
        Self { message: format!("{} ({remark})", self.message), ..self }
    }

    pub(super) fn locate(self, text: &str) -> FormatError {
        match self
            .spot
            .0
            .checked_sub(Spot::of(text).0)
            .filter(|_| !text.is_empty())
            .and_then(|offset| text.as_bytes().get(..offset))
        {
            Some(before) => FormatError::after(before, self.message),
            None => FormatError::new(self.message),
        }
    }
}

impl From<crate::Error> for Fault {
    fn from(error: crate::Error) -> Self {
        Self::whole(error.to_string())
    }
}

/// A user's text for a message: quoted, with control characters escaped, and cut if long.
pub(super) fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}
