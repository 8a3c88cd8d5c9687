//! Putting two documents over one alphabet, so that they can be compared.

use std::collections::HashSet;

use super::draft::{Draft, EPSILON};
use super::error::Spot;
use super::view::View;
use super::{Document, FormatError, ReadOptions, Symbol};
use crate::Kind;

/// The same two machines, renumbered so that letters and outputs with equal names have equal
/// numbers. O(n + m log k), apart from sorting names.
///
/// If only one has label pairs or weights, they match the other's letters by their displayed
/// names, which is how other formats write them.
///
/// # Errors
/// If the machines are of different kinds, or one has letters for which the other has only a
/// wildcard such as `@_IDENTITY_SYMBOL_@`.
pub fn align(documents: [Document; 2]) -> Result<[Document; 2], FormatError> {
    let [left, right] = &documents;
    if left.machine.kind() != right.machine.kind() {
        let (left, right) = (left.machine.kind(), right.machine.kind());
        return Err(FormatError::new(format!(
            "automata of different kinds cannot be compared: {left} and {right}; see --kind"
        )));
    }
    if (&left.alphabet, &left.outputs) == (&right.alphabet, &right.outputs) {
        return Ok(documents);
    }
    let mut alphabets = documents.each_ref().map(|document| document.alphabet.clone());
    if alphabets.iter().flatten().any(Symbol::is_wildcard)
        && sides(&alphabets[0]) != sides(&alphabets[1])
    {
        return Err(FormatError::new(
            "the alphabets differ, so @_IDENTITY_SYMBOL_@ and @_UNKNOWN_SYMBOL_@ mean something else in each; harmonize them first",
        ));
    }
    if alphabets.iter().any(|alphabet| alphabet.iter().all(Symbol::is_plain)) {
        for alphabet in &mut alphabets {
            let flat: Vec<Symbol> =
                alphabet.iter().map(|symbol| Symbol::plain(symbol.to_string())).collect();
            if flat.iter().collect::<HashSet<_>>().len() == flat.len() {
                *alphabet = flat;
            }
        }
    }
    let views = documents.each_ref().map(View::new);
    let outputs: Vec<_> = views
        .iter()
        .flat_map(|view| view.used_outputs().into_iter().map(|output| view.output_name(output)))
        .collect();
    let rebuild = |side: usize| {
        let view = &views[side];
        let mut draft = Draft::new(view.kind());
        alphabets[1 - side].iter().for_each(|symbol| _ = draft.letters.number(symbol.clone()));
        outputs.iter().for_each(|name| _ = draft.output(name));
        let letters: Vec<u32> =
            alphabets[side].iter().map(|symbol| draft.letters.number(symbol.clone())).collect();
        (draft.state_count, draft.states, draft.initial) =
            (view.states().len(), view.states.clone(), view.initial());
        for state in view.states() {
            if view.kind() == Kind::Moore || view.is_final(state) {
                draft.set_output(state, &view.output_name(view.output(state)));
            }
            for arc in view.arcs(state) {
                let output = if view.kind() == Kind::Mealy {
                    draft.output(&view.output_name(arc.output))
                } else {
                    0
                };
                let letter = letters.get(arc.letter as usize).copied().unwrap_or(EPSILON);
                draft.add_arc((state, letter, arc.target), output, Spot::default());
            }
        }
        draft.finish(&ReadOptions::default()).map_err(|fault| fault.locate(""))
    };
    Ok([rebuild(0)?, rebuild(1)?])
}

/// The symbols on either side of the pairs, which is what a wildcard excludes.
fn sides(alphabet: &[Symbol]) -> HashSet<&String> {
    let sides =
        alphabet.iter().flat_map(|symbol| [&symbol.input].into_iter().chain(&symbol.output));
    sides.filter(|side| !side.is_empty() && !Symbol::plain(*side).is_wildcard()).collect()
}
