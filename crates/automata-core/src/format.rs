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
pub use crate::codec::{Format, Labels, ReadOptions, Role, Symbols};
pub use crate::document::{
    Advice, Document, FormatError, Machine, Message, Note, NoteKind, Notes, Semiring, Setting,
    Symbol, align, parse_alphabet,
};
pub use crate::draw::Drawing;
pub use crate::io::{
    Contents, SavedFile, Target, read, read_in_pieces, read_pattern, write, write_for,
};
pub use crate::pattern::Syntax;

/// The seam between this crate and `moore`. It is not a stable interface.
#[doc(hidden)]
pub mod parts {
    // What a document's letters mean, and new documents with its names.
    pub use crate::document::{
        Alphabet, Conventions, DocumentBuilder, Epsilon, FlagOperation, Inputs, Label, Letters,
        NameId, Outgoing, Rebuilder, Seam, Weight, align_if_needed,
    };
    // Sets of characters, and lexers.
    pub use crate::document::{
        CharSet, LETTER_ORDER, NO_RULE, letter_rank, lexer_document, only_character,
    };
    // Patterns, before they are documents and after.
    pub use crate::pattern::{Matcher, Reading, SharedAlphabet, SymbolicNfa, spell};
    // Files.
    pub use crate::codec::rules::RuleText;
    pub use crate::io::{Narrowed, ParsedPattern, narrowed, needs_table, read_rules, write_noting};
}
