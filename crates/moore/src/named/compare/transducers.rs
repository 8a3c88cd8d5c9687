//! Looking for an input word on which two transducers, or two weighted acceptors, truly differ.

use std::collections::{BTreeSet, VecDeque};

use automata_core::Letter;

use super::Difference;
use crate::format::Document;
use crate::named::relation::{Image, Paths, Relation, Weight};
use crate::named::run::has_pairs;
use crate::named::{Response, Word};
use crate::nfa::comparison::Question;
use crate::nfa::graph::{Edge, Graph, SILENT};
use crate::{Error, Minimizer};

/// The paths that trying all short words may follow.
const SEARCH_STEPS: usize = 300_000;

/// Weights this close count as equal. Tools keep them in 32 bits, and print them rounded.
const TOLERANCE: f64 = 1.0 / 1024.0;

struct Rivals<'a> {
    documents: [&'a Document; 2],
    relations: [Relation<'a>; 2],
}

/// `hint` is a word of whole letters on which they differ, if there is one.
pub(super) fn search(
    minimizer: &Minimizer,
    documents: [&Document; 2],
    hint: Option<&[Letter]>,
) -> Result<Option<Difference>, Error> {
    let names =
        || documents[0].alphabet().iter().flat_map(|symbol| [symbol.input(), symbol.output()]);
    // foma's flag diacritics are conditions, and no part of a word.
    if names().any(|name| {
        name.starts_with('@') && name.ends_with('@') && name.as_bytes().get(2) == Some(&b'.')
    }) {
        return Ok(None);
    }
    // Machines that differ with 0 as the empty word differ under both of its readings.
    let is_numeric = names().all(|name| name.bytes().all(|byte| byte.is_ascii_digit()));
    let moves = documents[0]
        .alphabet()
        .iter()
        .any(|symbol| symbol.input() != symbol.output() || symbol.weight().is_some());
    let zero_is_epsilon = is_numeric
        && moves
        && documents.iter().any(|document| document.semantics().zero_may_be_epsilon);
    let rivals = Rivals {
        documents,
        relations: documents
            .map(|document| Relation::new(document, has_pairs(document), zero_is_epsilon)),
    };
    let inputs = |word: &[Letter]| -> Vec<&str> {
        let inputs = word.iter().map(|letter| documents[0].alphabet()[letter.index()].input());
        inputs.filter(|input| !(input.is_empty() || zero_is_epsilon && *input == "0")).collect()
    };
    let mut found = hint.and_then(|hint| rivals.on_word(&inputs(hint)));
    if found.is_none() {
        found = rivals.in_domains(minimizer)?;
    }
    let too_long = found.as_ref().map_or(usize::MAX, |difference| difference.word.letters().len());
    Ok(rivals.on_short_words(too_long).or(found))
}

impl<'a> Rivals<'a> {
    fn on_word(&self, word: &[&str]) -> Option<Difference> {
        self.difference(word, [self.relations[0].run(word)?, self.relations[1].run(word)?])
    }

    fn difference(&self, word: &[&str], images: [Image<'_>; 2]) -> Option<Difference> {
        let is_log = self.documents.map(|document| document.semantics().is_log);
        let are_apart = |x: f64, y: f64| (x - y).abs() > TOLERANCE * x.abs().max(y.abs()).max(1.0);
        // Where no file names the semiring, weights must differ in both, as far as they are known.
        let differ = |x: &Weight, y: &Weight| match is_log[0].or(is_log[1]) {
            Some(true) => are_apart(x.log, y.log),
            Some(false) => are_apart(x.tropical, y.tropical),
            None => {
                are_apart(x.tropical, y.tropical)
                    && (are_apart(x.log, y.log) || (x.log + y.log).is_nan())
            }
        };
        let [left, right] = &images;
        (!left.keys().eq(right.keys())
            || left.values().zip(right.values()).any(|(x, y)| differ(x, y)))
        .then(|| Difference {
            word: Word(word.iter().map(|&letter| letter.to_owned()).collect()),
            responses: [0, 1].map(|side| {
                Response::of_image(self.documents[side], &images[side], self.relations[side].writes)
            }),
        })
    }

    /// A shortest input word that only one of them accepts. This search is exact.
    fn in_domains(&self, minimizer: &Minimizer) -> Result<Option<Difference>, Error> {
        let letters: BTreeSet<&str> = self
            .relations
            .iter()
            .flat_map(Relation::inputs)
            .map(|arc| arc.1)
            .filter(|input| !input.is_empty())
            .collect();
        let letters: Vec<&str> = letters.into_iter().collect();
        let domain = |side: usize| {
            let machine = self.documents[side].machine();
            let outputs = (0..machine.state_count() as u32)
                .map(|state| machine.output(state.into()).get())
                .collect();
            let edge = |(source, input, target)| Edge {
                source,
                letter: letters.binary_search(&input).map_or(SILENT, |letter| letter as u32),
                target,
            };
            Graph::new(
                letters.len(),
                machine.initial_states().iter().map(|state| state.get()).collect(),
                outputs,
                || self.relations[side].inputs().map(edge),
            )
        };
        let Some(word) = minimizer.answer(Question::Equivalence, [0, 1].map(domain))? else {
            return Ok(None);
        };
        let word: Vec<&str> = word.iter().map(|letter| letters[letter.index()]).collect();
        // The side that accepts may have endless outputs, but the side that rejects is then known.
        Ok(self.on_word(&word).or_else(|| {
            let accepts = crate::NamedAutomaton::from(self.documents[0].clone()).accepts(&word);
            Some(Difference {
                word: Word(word.iter().map(|&letter| letter.to_owned()).collect()),
                responses: [accepts, !accepts].map(Response::verdict),
            })
        }))
    }

    /// Tries the words that are shorter than `too_long`, breadth-first, for as long as it may.
    fn on_short_words(&self, too_long: usize) -> Option<Difference> {
        let [left, right] = &self.relations;
        let mut waiting: VecDeque<(Vec<&'a str>, [Paths<'a>; 2])> =
            [(Vec::new(), [left.start()?, right.start()?])].into();
        let mut steps_left = SEARCH_STEPS;
        while let Some((word, paths)) =
            waiting.pop_front().filter(|(word, _)| word.len() < too_long)
        {
            if let Some(difference) =
                self.difference(&word, [left.image(&paths[0]), right.image(&paths[1])])
            {
                return Some(difference);
            }
            let letters: BTreeSet<&str> =
                left.next_inputs(&paths[0]).chain(right.next_inputs(&paths[1])).collect();
            for letter in letters {
                if steps_left == 0 {
                    break;
                }
                let next = (left.read(&paths[0], letter)?, right.read(&paths[1], letter)?);
                steps_left = steps_left
                    .saturating_sub((1 + next.0.len() + next.1.len()) * (1 + word.len() / 4));
                waiting.push_back(([&word[..], &[letter]].concat(), next.into()));
            }
        }
        None
    }
}
