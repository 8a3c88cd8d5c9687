//! What a format tells the rest of the crate about itself.

use std::io::Write;
use std::path::Path;

use super::ReadOptions;
use crate::document::{Document, Draft, Fault, FormatError, Notes, View};

pub(crate) struct Codec {
    /// The extensions that ask for it, the usual one first.
    pub(crate) extensions: &'static [&'static str],
    /// What it writes before the number of a state that has no name.
    pub(crate) state_prefix: &'static str,
    /// How its files are recognised. With none, it is never guessed.
    pub(crate) signs: &'static [Sign],
    pub(crate) holds: Holds,
    pub(crate) reader: Reader,
    pub(crate) writer: Writer,
}

/// What a format can hold beside a plain acceptor.
pub(crate) struct Holds {
    pub(crate) weights: bool,
    pub(crate) outputs: bool,
    /// Letters that are on no transition.
    pub(crate) alphabet: bool,
    /// Of characters.
    pub(crate) sets: bool,
}

impl Holds {
    pub(crate) const NOTHING: Self =
        Self { weights: false, outputs: false, sets: false, alphabet: false };
    pub(crate) const ALPHABET: Self = Self { alphabet: true, ..Self::NOTHING };
    pub(crate) const WEIGHTS: Self = Self { weights: true, ..Self::NOTHING };
    pub(crate) const OUTPUTS: Self = Self { outputs: true, ..Self::NOTHING };
}

/// A test of a file's start. The lowest rank that passes decides.
pub(crate) enum Sign {
    Magic(fn(&[u8]) -> bool),
    /// Of the whole text, and of what follows its leading blanks and `#` comments.
    Text(Rank, fn(&str, &str) -> bool),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rank {
    /// A header that we write ourselves.
    Header,
    /// Lines that no other format has.
    Lines,
    /// A first token that narrows down a [`Rank::Opening`].
    Token,
    Opening,
    /// The look of the first lines.
    Shape,
    /// What nearly any text may have.
    Loose,
    LastResort,
}

impl Rank {
    pub(crate) const ALL: [Self; 7] = [
        Self::Header,
        Self::Lines,
        Self::Token,
        Self::Opening,
        Self::Shape,
        Self::Loose,
        Self::LastResort,
    ];
}

type Read<T, R> = fn(&T, &ReadOptions, &mut Notes) -> Result<Vec<R>, Fault>;

pub(crate) enum Reader {
    Text(Read<str, Draft>),
    Bytes(Read<[u8], Document>),
}

pub(crate) enum Writer {
    /// What a message calls a file that can only be read.
    None(&'static str),
    One(fn(&View<'_>, &mut dyn Write, &mut Notes) -> Written),
    /// For a format whose style depends on the file's name.
    Named(fn(&View<'_>, &Path, &mut dyn Write, &mut Notes) -> Written),
    Several(fn(&[View<'_>], &mut dyn Write, &mut Notes) -> Written),
}

type Written = Result<(), FormatError>;
