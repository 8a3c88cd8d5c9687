//! Graphviz's DOT, as people and tools draw automata with it.

mod attributes;
mod edges;
mod exits;
mod graph;
mod label;
mod nodes;
mod read;
mod token;
mod weighted;
mod write;

use super::{Codec, Holds, Rank, Reader, Sign, Writer, detect, table};

pub(super) const CODEC: Codec = Codec {
    extensions: &["dot", "gv"],
    state_prefix: "s",
    signs: &[
        Sign::Text(Rank::Opening, |_, rest| rest.starts_with('/')),
        Sign::Text(Rank::Opening, |text, rest| {
            ["digraph", "strict", "graph"].contains(&&*detect::first_word(rest))
                && (!table::resembles(text)
                    || rest.contains(['[', ';']) && rest.trim_end().ends_with('}'))
        }),
    ],
    holds: Holds { sets: true, weights: true, ..Holds::OUTPUTS },
    reader: Reader::Text(read::read),
    writer: Writer::Several(write::write),
};

/// The graph attribute in which we record the kind, which the drawing alone may leave open.
const KIND_ATTRIBUTE: &str = "automaton";

/// The graph attribute, and its value, by which we say that a label such as `[^a]` is a set.
const CLASSES_ATTRIBUTE: [&str; 2] = ["letters", "classes"];

/// Whether a node is LearnLib's mark for an initial state.
fn is_start_marker(name: &str) -> bool {
    name.strip_prefix("__start")
        .is_some_and(|number| number.bytes().all(|byte| byte.is_ascii_digit()))
}

/// Who wrote a graph, which decides how its labels are read.
#[derive(Clone, Copy, PartialEq)]
enum Author {
    /// This project. Nothing is guessed, so that a stored file always reads the same.
    Moore,
    /// fstdraw or pyfoma: labels are `input:output/weight`.
    Fst,
    /// ragel: labels are lists of bytes.
    Ragel,
    /// dk.brics or Lucene: a label is one character or one range.
    Brics,
    Anyone,
}
