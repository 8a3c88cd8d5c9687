//! OpenFst's compiled files.
//!
//! A header, up to two symbol tables, and the states. Numbers are little-endian, and a string is a
//! 4-byte length and its bytes. An arc is an input label, an output label, a weight and a target,
//! of 4 bytes each. A `vector` file has each state's final weight, number of arcs and arcs in turn.
//! A `const` file has all the states, and then all the arcs.

mod cursor;
mod properties;
mod read;
mod symbols;
mod write;

use serde::{Deserialize, Serialize};

pub(crate) use self::read::read_in_pieces;
use self::symbols::SymbolTable;
pub use self::symbols::Symbols;

use super::{Codec, Holds, ReadOptions, Reader, Sign, Writer};
use crate::document::{Conventions, Hints, LabelNames};

pub(super) const CODEC: Codec = Codec {
    extensions: &[],
    state_prefix: "",
    signs: &[Sign::Magic(has_magic)],
    holds: Holds::WEIGHTS,
    reader: Reader::Bytes(read::read),
    writer: Writer::One(write::write),
};

/// What a compiled file had beside its automaton.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Compiled {
    /// Whether the arc type is `log`, and not `standard`.
    pub(super) is_log: bool,
    input_symbols: Option<SymbolTable>,
    output_symbols: Option<SymbolTable>,
}

impl Compiled {
    /// The tables that the options give to the input side and the output side.
    pub(super) fn given(options: &ReadOptions) -> [Option<&Symbols>; 2] {
        [options.input_symbols.as_ref(), options.output_symbols.as_ref()]
    }

    /// Puts the tables that the options give in the place of the file's own.
    pub(super) fn with_given(self, options: &ReadOptions) -> Self {
        let [input, output] = Self::given(options).map(|table| Some(table?.0.clone()));
        Self {
            input_symbols: input.or(self.input_symbols),
            output_symbols: output.or(self.output_symbols),
            ..self
        }
    }

    /// Records the tables for writing, and for matching the labels with another file's.
    pub(super) fn keep(self, conventions: &mut Conventions, hints: &mut Hints) {
        conventions.label_names = self.tables(false).map(|table| match table {
            Some(table) => LabelNames::Table(table.entries.clone()),
            None => LabelNames::Numbers,
        });
        hints.set(self);
    }

    /// How each side prints label 0, if there is any table.
    pub(super) fn epsilons(&self, is_acceptor: bool) -> Option<[&str; 2]> {
        self.input_symbols.as_ref().or(self.output_symbols.as_ref())?;
        Some(
            self.tables(is_acceptor)
                .map(|table| table.map_or("0", |table| table.epsilon().unwrap_or("<eps>"))),
        )
    }

    /// The tables that name input and output labels. An acceptor may have one table for both.
    fn tables(&self, is_acceptor: bool) -> [Option<&SymbolTable>; 2] {
        let input = self.input_symbols.as_ref();
        let output = self.output_symbols.as_ref();
        if is_acceptor { [input.or(output), output.or(input)] } else { [input, output] }
    }
}

const MAGIC: [u8; 4] = [0xd6, 0xfd, 0xb2, 0x7e];

/// Bits of the header's flags.
const HAS_INPUT_SYMBOLS: i32 = 1;
const HAS_OUTPUT_SYMBOLS: i32 = 2;
const IS_ALIGNED: i32 = 4;

/// The version of `vector` files, and of `const` files that are not aligned.
const VERSION: i32 = 2;

const ARC_BYTES: usize = 16;

/// Whether the bytes start as a compiled file does, even one that is cut inside its magic number.
fn has_magic(bytes: &[u8]) -> bool {
    bytes.starts_with(&MAGIC) || (bytes.len() > 1 && MAGIC.starts_with(bytes))
}
