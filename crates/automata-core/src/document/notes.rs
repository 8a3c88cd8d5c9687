//! What is said beside a result.

use std::fmt;

use crate::messages::message::Message;

/// What sort of thing a [`Note`] reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NoteKind {
    /// The input left something open, and this is how it was taken.
    Guess,
    /// A part of the input was not read.
    PassedOver,
    /// An option has no effect.
    NoEffect,
    /// The result has the input's meaning, and something about it may surprise.
    Remark,
    /// The result has less than the input, or than was asked for.
    Warning,
}

impl fmt::Display for NoteKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Guess => "guess",
            Self::PassedOver => "passed-over",
            Self::NoEffect => "no-effect",
            Self::Remark => "remark",
            Self::Warning => "warning",
        })
    }
}

/// A note or a warning.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Note {
    kind: NoteKind,
    message: Message,
}

impl Note {
    /// A note of this kind.
    pub fn new(kind: NoteKind, message: impl Into<Message>) -> Self {
        Self { kind, message: message.into() }
    }

    /// What sort of thing it reports.
    pub fn kind(&self) -> NoteKind {
        self.kind
    }

    /// What it says, with the options that would settle it.
    pub fn message(&self) -> &Message {
        &self.message
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message.fmt(f)
    }
}

/// Notes in the order in which they came up, each of them once.
#[derive(Clone, Debug, Default)]
pub struct Notes {
    notes: Vec<Note>,
    /// Each note as it is displayed.
    texts: Vec<String>,
    seen: foldhash::HashSet<Note>,
}

impl Notes {
    /// No notes.
    pub fn new() -> Self {
        Self::default()
    }

    /// Each note.
    pub fn iter(&self) -> std::slice::Iter<'_, Note> {
        self.notes.iter()
    }

    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.notes.is_empty()
    }

    /// Each note as it is displayed.
    pub fn texts(&self) -> &[String] {
        &self.texts
    }

    /// Adds a note, unless it is there.
    pub fn push(&mut self, note: Note) {
        if self.seen.insert(note.clone()) {
            self.texts.push(note.to_string());
            self.notes.push(note);
        }
    }

    /// Adds a [`NoteKind::Guess`].
    pub fn guess(&mut self, message: impl Into<Message>) {
        self.push(Note::new(NoteKind::Guess, message));
    }

    /// Adds a [`NoteKind::PassedOver`].
    pub fn passed_over(&mut self, message: impl Into<Message>) {
        self.push(Note::new(NoteKind::PassedOver, message));
    }

    /// Adds a [`NoteKind::NoEffect`].
    pub fn no_effect(&mut self, message: impl Into<Message>) {
        self.push(Note::new(NoteKind::NoEffect, message));
    }

    /// Adds a [`NoteKind::Remark`].
    pub fn remark(&mut self, message: impl Into<Message>) {
        self.push(Note::new(NoteKind::Remark, message));
    }

    /// Adds a [`NoteKind::Warning`].
    pub fn warn(&mut self, message: impl Into<Message>) {
        self.push(Note::new(NoteKind::Warning, message));
    }
}

impl Extend<Note> for Notes {
    fn extend<I: IntoIterator<Item = Note>>(&mut self, notes: I) {
        for note in notes {
            self.push(note);
        }
    }
}

impl IntoIterator for Notes {
    type Item = Note;
    type IntoIter = std::vec::IntoIter<Note>;

    fn into_iter(self) -> Self::IntoIter {
        self.notes.into_iter()
    }
}

impl<'a> IntoIterator for &'a Notes {
    type Item = &'a Note;
    type IntoIter = std::slice::Iter<'a, Note>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}
