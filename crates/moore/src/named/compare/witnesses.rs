//! Running two transducers on input words, to see whether they truly differ.

use std::collections::{BTreeSet, VecDeque};

use super::Difference;
use crate::format::parts::{NameId, Seam, Weight};
use crate::format::{Document, Semiring};
use crate::named::{Response, Word};
use crate::transducer::relation::{Image, Relation, Wanted};
use crate::transducer::sums::{DIVERGES, NO_PATH};
use crate::transducer::walk::ROUNDING;
use crate::work::budget::Budget;

/// The places and transitions that trying all short words may visit.
const SEARCH_STEPS: usize = 300_000;

/// So many of a word's outputs are compared.
const MOST_OUTPUTS: usize = 100;

/// How far apart a word's two weights must be, beside their rounding.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Margin {
    /// The tolerance for each of its letters, so that no proof of equivalence can follow.
    EachLetter,
    /// The tolerance, once such a proof has failed.
    Once,
}

pub(super) struct WitnessSearch<'a> {
    relations: [Relation<'a>; 2],
    /// If no file names the semiring, these are the relations in the log semiring, where a difference must show too.
    doubles: Option<[Relation<'a>; 2]>,
    /// The letter that each name stands for in a word, where that is not itself.
    examples: foldhash::HashMap<NameId, String>,
    wanted: Wanted,
    delta: f64,
    budget: Budget<'static>,
}

impl<'a> WitnessSearch<'a> {
    /// The documents must be aligned.
    pub(super) fn new(
        documents: [&'a Document; 2],
        semirings: [Semiring; 2],
        delta: f64,
        budget: Budget<'static>,
    ) -> Self {
        let alphabet = documents[0].letters();
        let names = alphabet.used_names();
        // Machines that differ with 0 as the empty word differ under both of its readings.
        let is_numeric =
            names.iter().all(|&name| alphabet.name(name).bytes().all(|byte| byte.is_ascii_digit()));
        let is_transducer = alphabet.has_pairs()
            || alphabet.labels.iter().any(|label| label.weight != Weight::ZERO);
        let may_be_epsilon = documents.iter().any(|side| side.conventions().zero_may_be_epsilon);
        let zero =
            if is_numeric && is_transducer && may_be_epsilon { alphabet.find("0") } else { None };
        let relation = |side: usize, semiring| Relation::new(documents[side], semiring, zero);
        let is_open = documents.iter().all(|side| side.semiring().is_none());
        let wildcards = names.iter().filter(|&&name| alphabet.is_wild(name));
        Self {
            relations: [0, 1].map(|side| relation(side, semirings[side])),
            doubles: is_open.then(|| [0, 1].map(|side| relation(side, Semiring::Log))),
            examples: wildcards.map(|&name| (name, alphabet.example(name).into_owned())).collect(),
            wanted: if alphabet.has_pairs() {
                Wanted::Outputs { most: MOST_OUTPUTS }
            } else {
                Wanted::Weight
            },
            delta,
            budget,
        }
    }

    pub(super) fn is_silent(&self, name: NameId) -> bool {
        self.relations[0].is_silent(name)
    }

    fn text(&self, name: NameId) -> &str {
        match self.examples.get(&name) {
            Some(example) => example,
            None => self.relations[0].document.letters().name(name),
        }
    }

    /// The first of some words that shows a difference. Their letters are the numbers of names.
    pub(super) fn among(&self, words: &[Vec<u32>], margin: Margin) -> Option<Difference> {
        words.iter().find_map(|names| {
            let names =
                names.iter().map(|&name| NameId(name)).filter(|&name| !self.is_silent(name));
            let word: Vec<&str> = names.map(|name| self.text(name)).collect();
            self.difference(&word, &self.images(&self.relations, &word)?, margin)
        })
    }

    fn images<'w>(
        &self,
        [left, right]: &[Relation<'w>; 2],
        word: &[&'w str],
    ) -> Option<[Image<'w>; 2]> {
        // A word with too many paths shows nothing.
        let image = |relation: &Relation<'w>| relation.run(word, self.wanted, &self.budget).ok();
        Some([image(left)?, image(right)?])
    }

    fn difference(
        &self,
        word: &[&str],
        images: &[Image<'_>; 2],
        margin: Margin,
    ) -> Option<Difference> {
        let letters = if margin == Margin::Once { 1 } else { 1 + word.len() };
        let diverges = |images: &[Image<'_>; 2]| {
            images.iter().any(|image| matches!(image.weight, Some(DIVERGES | NO_PATH)))
        };
        let differ = |images: &[Image<'_>; 2]| are_different(images, self.delta, letters as f64);
        if !differ(images) || diverges(images) {
            return None;
        }
        let in_log = self.doubles.as_ref().and_then(|doubles| self.images(doubles, word));
        if margin == Margin::EachLetter
            && in_log.is_some_and(|images| !differ(&images) && !diverges(&images))
        {
            return None;
        }
        let responses =
            [0, 1].map(|side| Response::of_image(self.relations[side].document, &images[side]));
        Some(Difference { word: word.iter().copied().collect::<Word>(), responses })
    }

    /// Tries the words that are shorter than `too_long`, breadth-first, for as long as it may.
    pub(super) fn among_short_words(&self, too_long: usize) -> Option<Difference> {
        let mut waiting: VecDeque<Vec<&str>> = VecDeque::from([Vec::new()]);
        let mut steps_left = SEARCH_STEPS;
        while let Some(word) = waiting.pop_front().filter(|word| word.len() < too_long) {
            let images = self.images(&self.relations, &word)?;
            if let Some(difference) = self.difference(&word, &images, Margin::EachLetter) {
                return Some(difference);
            }
            let mut letters = BTreeSet::new();
            for (relation, image) in self.relations.iter().zip(&images) {
                let written: usize = image.outputs.first.iter().map(|output| output.0.len()).sum();
                steps_left = steps_left.checked_sub(image.work + written)?;
                letters.extend(relation.next_inputs(&image.states).map(|name| self.text(name)));
            }
            // Each word takes a step, so any more would never be tried.
            let room = steps_left.saturating_sub(waiting.len());
            waiting.extend(
                letters.into_iter().take(room).map(|letter| [&word[..], &[letter]].concat()),
            );
        }
        None
    }
}

/// Whether two images are sure to differ, where each of some letters may be off by the tolerance.
fn are_different([left, right]: &[Image<'_>; 2], delta: f64, letters: f64) -> bool {
    let are_apart = |x: f64, y: f64| {
        x != y && (x - y).abs() > letters * (delta + ROUNDING * x.abs().min(y.abs()))
    };
    let (Some(left_weight), Some(right_weight)) = (left.weight, right.weight) else {
        return left.weight.is_some() != right.weight.is_some();
    };
    let [own, others] = [&left.outputs, &right.outputs];
    // Of endless outputs, the two may list different ones first.
    let are_aligned = own.more.is_some() && others.more.is_some();
    let mut pairs = own.first.iter().zip(&others.first);
    are_apart(left_weight, right_weight)
        || (own.more == Some(0)) != (others.more == Some(0))
        || own.first.len() != others.first.len()
        || are_aligned
            && (own.more != others.more || pairs.any(|(x, y)| x.0 != y.0 || are_apart(x.1, y.1)))
}
