//! Reading and writing the automaton files of other tools.
//!
//! A [`Document`] is an automaton with the names of its states, letters and outputs.
//!
//! `moore::NamedAutomaton` loads, minimizes and saves one in three lines. This is the layer below.
//!
//! ```
//! use moore::format::{self, Format, ReadOptions};
//!
//! let file = format::read(b"0 1 a\n1\n", &ReadOptions::default())?;
//! assert_eq!(file.format, Format::Att);
//!
//! let mut dot = Vec::new();
//! format::write(&file.documents, Format::Dot, &mut dot)?;
//! assert!(dot.starts_with(b"digraph"));
//! # Ok::<(), format::FormatError>(())
//! ```

pub use crate::FailureKind as ErrorKind;
#[doc(hidden)]
pub use crate::codec::binary::envelope;
pub use crate::codec::{Format, Labels, ReadOptions, Role};
pub use crate::document::{
    Advice, Document, FormatError, Machine, Message, Note, NoteKind, Notes, Semiring, Setting,
    Symbol, align,
};
pub use crate::draw::Drawing;
pub use crate::io::{Contents, SavedFile, Target, read, read_pattern, write, write_for};
pub use crate::pattern::Syntax;

/// The parts of a document, for this workspace's other crates. Not a stable interface.
#[doc(hidden)]
pub mod parts {
    pub use crate::codec::rules::RuleText;
    pub use crate::document::{
        Alphabet, CharSet, Conventions, DocumentBuilder, Epsilon, Flag, FlagOperation, Inputs,
        LETTER_ORDER, Label, NO_RULE, NameId, Outgoing, Rebuilder, Weight, letter_rank,
        only_character, take_escape,
    };
    pub use crate::io::{Narrowed, ParsedPattern, narrowed, read_rules, write_noting};
    pub use crate::pattern::{Matcher, Reading, SharedAlphabet, Sketch, spell};
}
