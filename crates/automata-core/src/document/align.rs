//! Putting two documents over one alphabet, so that they can be compared.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use super::valuations::Classes;
use super::{
    Alphabet, CharSet, Document, Draft, FormatError, Label, LabelNames, NameId, View, Weight,
};
use crate::document::Setting;
use crate::message;
use crate::{Kind, Output};

/// Renumbers two machines so that letters and outputs with equal names have equal
/// numbers. O(n + m log k), apart from sorting names.
///
/// If only one has label pairs or weights, they match the other's letters by their displayed
/// names, which is how other formats write them. Sets, of characters or of valuations, become the
/// classes that both make together. A wildcard such as `@_IDENTITY_SYMBOL_@` gives up the letters
/// that only the other names.
///
/// # Errors
/// If the machines are of different kinds, only one can have sets, or the result is past a limit.
pub fn align(documents: [Document; 2]) -> Result<[Document; 2], FormatError> {
    let [left, right] = &documents;
    let kinds = [left.machine.kind(), right.machine.kind()];
    if kinds[0] != kinds[1] {
        return Err(FormatError::invalid(message!(
            format!(
                "automata of different kinds cannot be compared: {} and {}; see ",
                kinds[0], kinds[1]
            ),
            Setting::Kind
        )));
    }
    if are_aligned(left, right) {
        return Ok(documents);
    }
    let mut shared = Shared::new([left, right])?;
    let has_formulas = left.conventions.has_formulas && right.conventions.has_formulas;
    let meanings = match has_formulas {
        true => shared.classes_of_valuations()?,
        false => shared.with_wildcards(left.has_sets() || right.has_sets())?,
    };
    let views = documents.each_ref().map(View::new);
    let rebuild = |side: usize| {
        let mut draft = shared.draft(&views, side, &meanings)?;
        if left.has_sets() || right.has_sets() {
            draft.conventions.sample = Some(left.sample().or(&right.sample()));
        }
        draft.conventions.has_formulas = has_formulas;
        draft.conventions.is_text = left.conventions.is_text && right.conventions.is_text;
        draft
            .conventions
            .tracks
            .take_if(|own| views[1 - side].conventions.tracks.as_ref() != Some(own));
        draft.finish().map_err(|fault| fault.locate(""))
    };
    Ok([rebuild(0)?, rebuild(1)?])
}

/// As [`align`], but two documents that are aligned already are not copied.
///
/// # Errors
/// As `align`.
pub fn align_if_needed(
    documents: [Cow<'_, Document>; 2],
) -> Result<[Cow<'_, Document>; 2], FormatError> {
    if are_aligned(&documents[0], &documents[1]) {
        return Ok(documents);
    }
    Ok(align(documents.map(Cow::into_owned))?.map(Cow::Owned))
}

fn are_aligned(left: &Document, right: &Document) -> bool {
    left.is_aligned_with(right) && left.conventions.sample == right.conventions.sample
}

/// The other file's names for the numbers on one side of a compiled file with no table. There are none
/// if the names that the other file uses are numbers themselves.
fn by_number<'a>(
    own: &Document,
    other: &'a Document,
    column: usize,
) -> Option<HashMap<i64, &'a str>> {
    let is_acceptor = |side: &Document| !side.alphabet.has_pairs();
    let names = |side: &'a Document| &side.conventions.label_names;
    // An acceptor may have one table for both its sides.
    let shared = if is_acceptor(other) { 1 - column } else { column };
    let table = [column, shared].into_iter().find_map(|column| match &names(other)[column] {
        LabelNames::Table(entries) => Some(entries),
        _ => None,
    })?;
    let has_numbers =
        |column: usize| matches!(own.conventions.label_names[column], LabelNames::Numbers);
    if !has_numbers(column)
        || is_acceptor(own) && !has_numbers(1 - column)
        || own.machine.kind() == Kind::Mealy
    {
        return None;
    }
    let mut used = other
        .alphabet
        .labels
        .iter()
        .map(|label| other.alphabet.name([label.input, label.output][column]));
    let has_words = used.any(|name| !name.bytes().all(|byte| byte.is_ascii_digit()));
    has_words.then(|| table.iter().map(|(symbol, label)| (*label, symbol.as_str())).collect())
}

/// The new labels that each letter of a side stands for.
type Meanings = [Vec<Vec<Label>>; 2];

/// The labels of both sides, in one set of names.
struct Shared {
    names: Alphabet,
    labels: [Vec<Label>; 2],
    /// A compiled file has weights of 32 bits, and its text has them with more digits.
    narrows: bool,
}

impl Shared {
    fn new(documents: [&Document; 2]) -> Result<Self, FormatError> {
        let accepts = documents[0].machine.kind() == Kind::Acceptor;
        let narrows = accepts && documents.iter().any(|side| side.conventions.has_single_weights);
        let mut this = Self { names: Alphabet::default(), labels: Default::default(), narrows };
        for side in 0..2 {
            // Beside a file in which 0 is the empty word, so is the 0 of its text.
            let own = documents[side];
            let other = documents[1 - side];
            let drops_zero = accepts
                && own.conventions.zero_may_be_epsilon
                && other.conventions.zero_was_epsilon;
            let zero = if drops_zero { own.alphabet.find("0") } else { None };
            let ids = own.alphabet.names().map(|id| match zero == Some(id) {
                true => NameId::EMPTY,
                false => this.names.adopt(&own.alphabet, id),
            });
            let ids: Vec<NameId> = ids.collect();
            let [inputs, outputs] = [0, 1].map(|column| match by_number(own, other, column) {
                Some(symbols) => {
                    let id = |(old, &new): (NameId, &NameId)| {
                        let number = own.alphabet.name(old).parse().ok();
                        number
                            .and_then(|number| symbols.get(&number))
                            .map_or(new, |name| this.names.intern(name))
                    };
                    own.alphabet.names().zip(&ids).map(id).collect()
                }
                None => ids.clone(),
            });
            let label = |label: &Label| Label {
                input: inputs[label.input.0 as usize],
                output: outputs[label.output.0 as usize],
                weight: this.weight(label.weight),
            };
            this.labels[side] = own.alphabet.labels.iter().map(label).collect();
        }
        if !documents.iter().any(|side| side.has_sets()) {
            this.flatten_pairs();
        } else if documents.iter().any(|side| side.is_transducer()) {
            let cause = message!(
                "sets of characters cannot be lined up with weights or label pairs; ",
                Setting::Alphabet,
                " spells a pattern's letters out"
            );
            return Err(FormatError::unsupported(cause));
        }
        Ok(this)
    }

    fn weight(&self, weight: Weight) -> Weight {
        if self.narrows { weight.narrowed() } else { weight }
    }

    /// Turns pairs and weights into names, if one side is from a format that writes them so.
    fn flatten_pairs(&mut self) {
        let writes_pairs = |labels: &Vec<Label>| {
            labels.iter().all(|label| label.is_plain())
                && labels.iter().any(|label| self.names.name(label.input).contains([':', '/']))
        };
        if self.labels.iter().any(writes_pairs) {
            for labels in &mut self.labels {
                let texts: Vec<String> =
                    labels.iter().map(|&x| self.names.text(x).into()).collect();
                if texts.iter().collect::<HashSet<_>>().len() == texts.len() {
                    *labels =
                        texts.iter().map(|text| Label::plain(self.names.intern(text))).collect();
                }
            }
        }
    }

    /// Each letter itself, and for a wildcard also what it covers of the other side's.
    fn with_wildcards(&mut self, has_sets: bool) -> Result<Meanings, FormatError> {
        let sides = |labels: &Vec<Label>| {
            labels.iter().flat_map(|x| [x.input, x.output]).collect::<HashSet<_>>()
        };
        let mut meanings = Meanings::default();
        for (side, meanings) in meanings.iter_mut().enumerate() {
            let labels = &self.labels[side];
            let names = &mut self.names;
            let wild =
                labels.iter().filter(|x| names.is_wild(x.input) || names.is_wild(x.output)).count();
            if wild == 0 {
                *meanings = labels.iter().map(|&label| vec![label]).collect();
                continue;
            }
            let own = sides(labels);
            let mut new = Vec::from_iter(sides(&self.labels[1 - side]).difference(&own).copied());
            new.retain(|&name| {
                name != NameId::EMPTY && !names.is_wild(name) && names.flag(name).is_none()
            });
            if has_sets {
                let named: Vec<_> = own.iter().filter_map(|&name| names.characters(name)).collect();
                let others = CharSet::union(named.iter().map(AsRef::as_ref)).complement();
                new.retain(|&name| names.characters(name).is_none());
                new.push(names.intern_set(others));
            }
            let has_two = |x: &Label| {
                names.is_wild(x.input) && names.name(x.output) == super::alphabet::UNKNOWN
            };
            let each = if labels.iter().any(has_two) {
                new.len().saturating_mul(new.len())
            } else {
                new.len()
            };
            if each.saturating_mul(wild) > super::MAX_EXPANSION {
                let cause =
                    format!("wildcards expand past the limit of {} letters", super::MAX_EXPANSION);
                return Err(FormatError::limit(cause));
            }
            // Beside sets, the set of all other characters takes the wildcard's place.
            let kept = |mut all: Vec<Label>| all.split_off(usize::from(has_sets && all.len() > 1));
            *meanings = labels.iter().map(|&label| kept(names.harmonized(label, &new))).collect();
        }
        Ok(meanings)
    }

    /// For two alphabets of formulas, each letter's share of the classes that both make together.
    fn classes_of_valuations(&mut self) -> Result<Meanings, FormatError> {
        let formulas: Vec<&str> =
            self.labels.iter().flatten().map(|x| self.names.name(x.input)).collect();
        let classes =
            Classes::new(&formulas).map_err(|refusal| FormatError::limit(refusal.cause))?;
        let mut label =
            |&class: &u32| Label::plain(self.names.intern(&classes.names[class as usize]));
        let mut meanings = classes.of_label.iter().map(|all| all.iter().map(&mut label).collect());
        Ok(self.labels.each_ref().map(|labels| meanings.by_ref().take(labels.len()).collect()))
    }

    /// One side, with the letters and outputs of both.
    fn draft(
        &self,
        views: &[View<'_>; 2],
        side: usize,
        meanings: &Meanings,
    ) -> Result<Draft, FormatError> {
        let mut draft = Draft::like(&views[side]);
        draft.alphabet = self.names.clone();
        let output = |draft: &mut Draft, view: &View<'_>, output: Output| match view.kind() {
            Kind::Acceptor => {
                draft.final_weights(view.final_weights(output).iter().map(|&x| self.weight(x)))
            }
            _ => draft.output(&view.output_name(output)),
        };
        let other = &views[1 - side];
        for used in other.used_outputs().into_iter() {
            output(&mut draft, other, used);
        }
        for &label in meanings[1 - side].iter().flatten() {
            draft.labelled(label);
        }
        let letters =
            |labels: &Vec<Label>| labels.iter().map(|&label| draft.labelled(label)).collect();
        let letters: Vec<Vec<u32>> = meanings[side].iter().map(letters).collect();
        draft
            .copy_moves(&views[side], &letters, |draft, used| output(draft, &views[side], used))?;
        Ok(draft)
    }
}
