//! Graphviz's DOT, with the conventions of LearnLib, AALpy and PySimpleAutomata.

mod graph;
mod label;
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
