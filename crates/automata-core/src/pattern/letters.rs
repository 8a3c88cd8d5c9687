//! Choosing a pattern's letters: its characters one by one if it spells them out, and otherwise sets.

use super::expression::{Graph, Step};
use super::{Settings, Spelled, SymbolicNfa};
use crate::Kind;
use crate::document::{CharSet, Draft, EPSILON, Fault, MAX_EXPANSION, Setting, quoted};
use crate::message;

pub(crate) fn draft(symbolic_nfa: &SymbolicNfa, settings: Settings<'_>) -> Result<Draft, Fault> {
    let SymbolicNfa { graph, uses, spelled, .. } = symbolic_nfa;
    let mut sets = symbolic_nfa.sets.clone();
    let alphabet = settings.alphabet.map(|letters| CharSet::from_iter(letters.iter().copied()));
    if let Some(alphabet) = &alphabet {
        let foreign =
            spelled.literals.iter().filter(|&&c| !spelled.ignores_case && !alphabet.contains(c));
        if let Some(letter) = foreign.min() {
            let letter = quoted(&letter.to_string());
            let cause = message!(
                format!("the pattern has the letter {letter}, which is not in "),
                Setting::Alphabet
            );
            return Err(Fault::whole(cause).invalid());
        }
        for set in sets.iter_mut() {
            *set = set.and(alphabet);
        }
    }
    let lists_letters = alphabet.is_some() || symbolic_nfa.lists_letters();
    if lists_letters && symbolic_nfa.spelled_out(&sets) > MAX_EXPANSION {
        let cause = format!(
            "over its alphabet, the pattern is past the limit of {MAX_EXPANSION} transitions"
        );
        return Err(Fault::whole(cause).limit());
    }
    let mut draft = Draft::new(Kind::Acceptor);
    draft.conventions.is_text = !settings.is_jflap;
    for c in alphabet.iter().flat_map(CharSet::characters) {
        draft.character(c);
    }
    if !lists_letters {
        draft.conventions.sample = Some(sample(spelled, settings.more_letters));
    }
    let letters = |(set, uses): (CharSet, usize)| match lists_letters {
        _ if uses == 0 || set.is_empty() => Vec::new(),
        true => set.characters().map(|c| draft.character(c)).collect(),
        false => vec![draft.set_letter(set)],
    };
    let letters: Vec<Vec<u32>> = sets.into_iter().zip(uses.iter().copied()).map(letters).collect();
    draft.state_count = graph.state_count as usize;
    draft.initial = vec![Graph::START];
    draft.set_output(Graph::END, "");
    for edge in &graph.edges {
        let letters =
            if let Step::Read(set) = edge.step { &letters[set.index()][..] } else { &[EPSILON] };
        draft.arcs.extend(letters.iter().map(|&letter| (edge.source, letter, edge.target)));
    }
    Ok(draft)
}

/// The characters that a format with no sets is to hold.
fn sample(spelled: &Spelled, more_letters: &[char]) -> CharSet {
    let single = |text: String| crate::document::only_character(&text);
    let mut sample = CharSet::of_ranges(
        spelled.ranges.iter().copied().chain(spelled.literals.iter().map(|&c| (c, c))),
    );
    if spelled.ignores_case {
        let cased = sample.characters().filter(|c| c.is_lowercase() || c.is_uppercase());
        let cases =
            cased.flat_map(|c| [c.to_lowercase().to_string(), c.to_uppercase().to_string()]);
        sample = sample.or(&cases.filter_map(single).collect());
    }
    match spelled.is_open {
        true => CharSet::union([
            &sample,
            &CharSet::printable_ascii(),
            &more_letters.iter().copied().collect(),
        ]),
        false => sample,
    }
}
