//! Names, words and behaviour, as a person reads them.

use moore::format::Document;
use moore::{Automaton, Kind, Letter, StateId};

/// A name, in quotes if it could be taken for several or for none, or would disturb a terminal.
pub(crate) fn name(text: &str) -> String {
    let unclear = text.is_empty()
        || text == "ε"
        || text.contains(|c: char| c.is_whitespace() || c.is_control() || c == '"');
    if unclear { format!("{text:?}") } else { text.to_owned() }
}

pub(crate) fn letter(document: &Document, letter: Letter) -> String {
    name(&document.alphabet()[letter.index()].to_string())
}

pub(crate) fn word(document: &Document, word: &[Letter]) -> String {
    if word.is_empty() {
        return "ε (the empty word)".to_owned();
    }
    word.iter().map(|&a| letter(document, a)).collect::<Vec<_>>().join(" ")
}

/// A number with its noun, such as `1 state` or `2 classes`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    let ending = if number == 1 {
        ""
    } else if noun.ends_with('s') {
        "es"
    } else {
        "s"
    };
    format!("{number} {noun}{ending}")
}

/// What an automaton does with a word from a state, as the rest of a sentence.
pub(crate) fn behaviour(
    document: &Document,
    automaton: &Automaton,
    start: StateId,
    word: &[Letter],
) -> String {
    let run = |word: &[Letter]| {
        word.iter().try_fold(start, |state, &letter| automaton.structure().target(state, letter))
    };
    let output = match (automaton.kind(), word.split_last()) {
        (Kind::Mealy, Some((&last, before))) => {
            run(before).and_then(|state| automaton.transition_output(state, last))
        }
        _ => run(word).map(|state| automaton.output(state)),
    };
    match (automaton.kind(), output.map(|output| (output.get(), document.output_name(output)))) {
        (Kind::Acceptor, None | Some((0, _))) => "rejects it".to_owned(),
        (Kind::Acceptor, Some((_, weight))) if weight.is_empty() => "accepts it".to_owned(),
        (Kind::Acceptor, Some((_, weight))) => format!("accepts it with final weight {weight}"),
        (_, Some((_, output))) => format!("ends with the output {}", name(&output)),
        (_, None) => "has no transition for its last letter".to_owned(),
    }
}
