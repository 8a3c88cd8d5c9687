//! Graphviz's DOT, as people and tools draw automata with it.

mod attributes;
mod edges;
mod graph;
mod label;
mod nodes;
mod read;
mod token;
mod write;

pub(super) use read::read;
pub(super) use write::write;

/// The graph attribute in which we record the kind, which the drawing alone may leave open.
const KIND_ATTRIBUTE: &str = "automaton";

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
