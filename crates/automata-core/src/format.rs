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
#[cfg(feature = "formats")]
pub use crate::codec::Symbols;
#[cfg(feature = "documents")]
pub use crate::codec::{Format, Labels, ReadOptions, Role};
#[cfg(feature = "documents")]
pub use crate::contents::{Contents, read_pattern};
#[cfg(feature = "documents")]
pub use crate::document::{
    Document, Machine, Note, NoteKind, Notes, Semiring, Symbol, align, parse_alphabet,
};
#[cfg(feature = "formats")]
pub use crate::draw::Drawing;
#[cfg(feature = "formats")]
pub use crate::io::{Target, read, read_in_pieces, write, write_for};
pub use crate::messages::error::FormatError;
pub use crate::messages::message::{Advice, Message, Setting};
#[cfg(feature = "documents")]
pub use crate::pattern::Syntax;
#[cfg(feature = "storage")]
#[doc(hidden)]
pub use crate::storage::envelope;
#[cfg(feature = "storage")]
pub use crate::storage::save::SavedFile;

#[cfg(feature = "documents")]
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
    pub use crate::contents::{ParsedPattern, RuleText};
    pub use crate::pattern::{Matcher, Reading, SharedAlphabet, SymbolicNfa, spell};
    // Files.
    #[cfg(feature = "formats")]
    pub use crate::io::{Narrowed, narrowed, needs_table, read_rules, write_noting};
}
