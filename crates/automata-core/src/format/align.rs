//! Putting two documents over one alphabet, so that they can be compared.

use std::borrow::Cow;
use std::collections::HashSet;

use super::draft::{Draft, EPSILON};
use super::error::Spot;
use super::mata::Classes;
use super::view::View;
use super::{Document, FormatError, ReadOptions, Symbol};
use crate::Kind;

/// The same two machines, renumbered so that letters and outputs with equal names have equal
/// numbers. O(n + m log k), apart from sorting names.
///
/// If only one has label pairs or weights, they match the other's letters by their displayed
/// names, which is how other formats write them. Two alphabets of Boolean formulas become the
/// classes of valuations that both make together.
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
    if left.is_aligned_with(right) {
        return Ok(documents);
    }
    let formulas = documents.iter().all(|document| document.dialect.habits.formulas);
    let mut alphabets = documents.each_ref().map(|document| document.alphabet.clone());
    if alphabets.iter().flatten().any(Symbol::is_wildcard)
        && sides(&alphabets[0]) != sides(&alphabets[1])
    {
        return Err(FormatError::new(
            "the alphabets differ, so @_IDENTITY_SYMBOL_@ and @_UNKNOWN_SYMBOL_@ mean something else in each; harmonize them first",
        ));
    }
    // Beside a file in which 0 is the empty word, such as a compiled one, so is the 0 of its text.
    for (side, alphabet) in alphabets.iter_mut().enumerate() {
        if documents[side].dialect.hints.zero_may_be_epsilon
            && documents[1 - side].dialect.epsilon.as_deref() == Some("0")
            && left.machine.kind() == Kind::Acceptor
        {
            alphabet
                .iter_mut()
                .flat_map(|symbol| [&mut symbol.input].into_iter().chain(&mut symbol.output))
                .filter(|name| *name == "0")
                .for_each(String::clear);
        }
    }
    // A compiled file has weights of 32 bits, and its text has them with more digits.
    let is_compiled = documents.iter().any(|document| document.dialect.habits.compiled.is_some());
    let rounded = |weights: &str| match is_compiled && left.machine.kind() == Kind::Acceptor {
        true => weights.split(' ').map(in_32_bits).collect::<Vec<_>>().join(" "),
        false => weights.to_owned(),
    };
    alphabets
        .iter_mut()
        .flatten()
        .flat_map(|symbol| &mut symbol.weight)
        .for_each(|weight| *weight = rounded(weight));
    // Only a format that has no pairs writes them as names.
    let writes_pairs = |side: usize| {
        alphabets[side].iter().all(Symbol::is_plain)
            && alphabets[side].iter().any(|symbol| symbol.input.contains([':', '/']))
    };
    if writes_pairs(0) || writes_pairs(1) {
        for alphabet in &mut alphabets {
            let flat: Vec<Symbol> =
                alphabet.iter().map(|symbol| Symbol::plain(symbol.to_string())).collect();
            if flat.iter().collect::<HashSet<_>>().len() == flat.len() {
                *alphabet = flat;
            }
        }
    }
    // The new letters that each old one stands for.
    let meanings = if formulas {
        common_classes(&alphabets)?
    } else {
        alphabets.map(|alphabet| alphabet.into_iter().map(|symbol| vec![symbol]).collect())
    };
    let views = documents.each_ref().map(View::new);
    let outputs: Vec<_> = views
        .iter()
        .flat_map(|view| {
            view.used_outputs().into_iter().map(|output| rounded(&view.output_name(output)))
        })
        .collect();
    let is_epsilon = |symbol: &Symbol| symbol.is_plain() && symbol.input.is_empty();
    let rebuild = |side: usize| {
        let view = &views[side];
        let mut draft = Draft::new(view.kind());
        meanings[1 - side]
            .iter()
            .flatten()
            .filter(|symbol| !is_epsilon(symbol))
            .for_each(|symbol| _ = draft.letters.number(symbol.clone()));
        outputs.iter().for_each(|name| _ = draft.output(name));
        let mut number = |symbol: &Symbol| {
            if is_epsilon(symbol) { EPSILON } else { draft.letters.number(symbol.clone()) }
        };
        let letters: Vec<Vec<u32>> = meanings[side]
            .iter()
            .map(|symbols| symbols.iter().map(&mut number).collect())
            .collect();
        draft.dialect = view.dialect.clone();
        draft.dialect.habits.formulas = formulas;
        draft
            .dialect
            .tracks
            .take_if(|tracks| views[1 - side].dialect.tracks.as_ref() != Some(tracks));
        (draft.state_count, draft.states, draft.initial) =
            (view.states().len(), view.states.clone(), view.initial());
        for state in view.states() {
            if view.kind() == Kind::Moore || view.is_final(state) {
                draft.set_output(state, &rounded(&view.output_name(view.output(state))));
            }
            for arc in view.arcs(state) {
                let output = if view.kind() == Kind::Mealy {
                    draft.output(&view.output_name(arc.output))
                } else {
                    0
                };
                for &letter in
                    letters.get(arc.letter as usize).map_or(&[EPSILON][..], Vec::as_slice)
                {
                    draft.add_arc((state, letter, arc.target), output, Spot::default());
                }
            }
        }
        draft.finish(&ReadOptions::default()).map_err(|fault| fault.locate(""))
    };
    Ok([rebuild(0)?, rebuild(1)?])
}

impl Document {
    /// With a letter for the valuations that no formula covers, if letters are formulas.
    #[doc(hidden)]
    pub fn with_all_valuations(&self) -> Result<Cow<'_, Self>, FormatError> {
        if !self.dialect.habits.formulas {
            return Ok(Cow::Borrowed(self));
        }
        let all = super::read(b"@NFA-bits\n%Initial q\nq \\true q\n", &ReadOptions::new())?
            .documents
            .remove(0);
        let [wider, _] = align([self.clone(), all])?;
        Ok(Cow::Owned(wider))
    }

    /// Whether [`align`] would have nothing to do.
    #[doc(hidden)]
    pub fn is_aligned_with(&self, other: &Self) -> bool {
        (self.machine.kind(), &self.alphabet, &self.outputs)
            == (other.machine.kind(), &other.alphabet, &other.outputs)
    }
}

fn in_32_bits(weight: &str) -> String {
    let single = weight.parse::<f32>().ok().filter(|single| single.is_normal());
    single
        .and_then(|single| super::att::label::weight(&single.to_string()).ok())
        .unwrap_or_else(|| weight.to_owned())
}

/// For two alphabets of formulas, each letter's share of the classes that both make together.
fn common_classes(alphabets: &[Vec<Symbol>; 2]) -> Result<[Vec<Vec<Symbol>>; 2], FormatError> {
    let formulas: Vec<&str> = alphabets.iter().flatten().map(|symbol| &*symbol.input).collect();
    let classes = Classes::new(&formulas).map_err(|refusal| FormatError::new(refusal.cause))?;
    let symbol = |&class: &u32| Symbol::plain(&classes.names[class as usize]);
    let mut meanings = classes.of_label.iter().map(|members| members.iter().map(symbol).collect());
    Ok(alphabets.each_ref().map(|alphabet| meanings.by_ref().take(alphabet.len()).collect()))
}

/// The symbols on either side of the pairs, which is what a wildcard excludes.
fn sides(alphabet: &[Symbol]) -> HashSet<&String> {
    let sides =
        alphabet.iter().flat_map(|symbol| [&symbol.input].into_iter().chain(&symbol.output));
    sides.filter(|side| !side.is_empty() && !Symbol::plain(*side).is_wildcard()).collect()
}
