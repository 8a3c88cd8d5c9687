//! Running two transducers on input words, to see whether they truly differ.

use std::collections::{BTreeSet, VecDeque};

use super::Difference;
use crate::format::parts::{NameId, Weight, is_flag};
use crate::format::{Document, Semiring};
use crate::named::relation::{Image, Paths, Relation};
use crate::named::{Response, Word};
use crate::weighted::compare::ROUNDING;
use crate::weighted::sums::DIVERGES;

/// The paths and transitions that trying all short words may follow.
const SEARCH_STEPS: usize = 300_000;

pub(super) struct Rivals<'a> {
    relations: [Relation<'a>; 2],
    /// If no file names the semiring: the same in the log semiring, where a difference must show too.
    doubles: Option<[Relation<'a>; 2]>,
    /// The letter that each name stands for in a word, where that is not itself.
    examples: foldhash::HashMap<NameId, String>,
    /// foma's flag diacritics are conditions, and no part of a word. Runs know nothing of them.
    has_flags: bool,
    delta: f64,
}

impl<'a> Rivals<'a> {
    /// The documents must be aligned.
    pub(super) fn new(documents: [&'a Document; 2], semirings: [Semiring; 2], delta: f64) -> Self {
        let (alphabet, names) = (documents[0].letters(), documents[0].letters().used_names());
        // Machines that differ with 0 as the empty word differ under both of its readings.
        let is_numeric =
            names.iter().all(|&name| alphabet.name(name).bytes().all(|byte| byte.is_ascii_digit()));
        let moves = alphabet
            .labels
            .iter()
            .any(|label| label.input != label.output || label.weight != Weight::ZERO);
        let zero_is_epsilon =
            is_numeric && moves && documents.iter().any(|side| side.traits().zero_may_be_epsilon);
        let relation = |side: usize, semiring| {
            Relation::new(
                documents[side],
                semiring,
                documents[side].letters().has_pairs(),
                zero_is_epsilon,
            )
        };
        let is_open = documents.iter().all(|side| side.semiring().is_none());
        let wildcards = names.iter().filter(|&&name| alphabet.is_wild(name));
        Self {
            relations: [0, 1].map(|side| relation(side, semirings[side])),
            doubles: is_open.then(|| [0, 1].map(|side| relation(side, Semiring::Log))),
            examples: wildcards.map(|&name| (name, alphabet.example(name).into_owned())).collect(),
            has_flags: names.iter().any(|&name| is_flag(alphabet, name)),
            delta,
        }
    }

    pub(super) fn is_silent(&self, name: NameId) -> bool {
        self.relations[0].is_silent(name)
    }

    fn text(&self, name: NameId) -> &str {
        self.examples
            .get(&name)
            .map_or_else(|| self.relations[0].document.letters().name(name), String::as_str)
    }

    fn spelled(&self, names: impl Iterator<Item = NameId>) -> Vec<&str> {
        names.filter(|&name| !self.is_silent(name)).map(|name| self.text(name)).collect()
    }

    /// The first of some words that shows a difference. If a mismatch `is_sure`, weights that are
    /// further apart than the tolerance have been seen, of which a word may show only a part.
    pub(super) fn on_suspects(&self, words: &[Vec<u32>], is_sure: bool) -> Option<Difference> {
        let first = |is_sure| {
            words.iter().find_map(|word| self.on_names(word.iter().copied().map(NameId), is_sure))
        };
        first(false).or_else(|| is_sure.then(|| first(true))?)
    }

    pub(super) fn on_names(
        &self,
        names: impl Iterator<Item = NameId>,
        is_sure: bool,
    ) -> Option<Difference> {
        let word = self.spelled(names);
        self.difference(
            &word,
            [self.relations[0].run(&word)?, self.relations[1].run(&word)?],
            is_sure,
        )
    }

    fn difference(
        &self,
        word: &[&str],
        images: [Image<'_>; 2],
        is_sure: bool,
    ) -> Option<Difference> {
        // Each weight along a path may be off by the tolerance.
        let tolerance =
            if is_sure { self.delta / 4.0 } else { self.delta * (1 + word.len()) as f64 };
        let are_apart = |(&x, &y): (&f64, &f64)| {
            x != y
                && (x.min(y) == DIVERGES
                    || (x - y).abs() > tolerance + ROUNDING * x.abs().max(y.abs()))
        };
        let differ = |[left, right]: &[Image<'_>; 2]| {
            !left.keys().eq(right.keys()) || left.values().zip(right.values()).any(are_apart)
        };
        let differ_in_log = |[left, right]: &[Relation<'a>; 2]| {
            let images = left.run(word).zip(right.run(word)).map(<[_; 2]>::from);
            images.is_none_or(|images| {
                differ(&images) || images.iter().flat_map(Image::values).any(|&sum| sum == DIVERGES)
            })
        };
        let is_known =
            !self.has_flags && images.iter().flat_map(Image::values).all(|&sum| sum != DIVERGES);
        (is_known && differ(&images) && self.doubles.as_ref().is_none_or(differ_in_log)).then(
            || Difference {
                word: Word(word.iter().map(|&letter| letter.to_owned()).collect()),
                responses: [0, 1].map(|side| {
                    Response::of_image(
                        self.relations[side].document,
                        &images[side],
                        self.relations[side].writes,
                    )
                }),
            },
        )
    }

    /// For a word that only one of them accepts. That one may have endless outputs for it.
    pub(super) fn in_one_domain(
        &self,
        names: impl Iterator<Item = NameId> + Clone,
    ) -> Option<Difference> {
        self.on_names(names.clone(), false).or_else(|| {
            let word = self.spelled(names);
            let accepts =
                crate::NamedAutomaton::from(self.relations[0].document.clone()).accepts(&word);
            let word = Word(word.iter().map(|&letter| letter.to_owned()).collect());
            (!self.has_flags)
                .then(|| Difference { word, responses: [accepts, !accepts].map(Response::verdict) })
        })
    }

    /// Tries the words that are shorter than `too_long`, breadth-first, for as long as it may.
    pub(super) fn on_short_words(&self, too_long: usize) -> Option<Difference> {
        let [left, right] = &self.relations;
        let mut waiting: VecDeque<(Vec<&str>, [Paths<'_>; 2])> =
            [(Vec::new(), [left.start()?, right.start()?])].into();
        let mut steps_left = SEARCH_STEPS;
        while let Some((word, paths)) =
            waiting.pop_front().filter(|(word, _)| word.len() < too_long)
        {
            if let Some(difference) =
                self.difference(&word, [left.image(&paths[0]), right.image(&paths[1])], false)
            {
                return Some(difference);
            }
            if steps_left == 0 {
                continue;
            }
            let names = left.next_inputs(&paths[0]).chain(right.next_inputs(&paths[1]));
            let letters: BTreeSet<&str> = names
                .inspect(|_| steps_left = steps_left.saturating_sub(1))
                .map(|name| self.text(name))
                .collect();
            for letter in letters {
                if steps_left == 0 {
                    break;
                }
                let next = [left.read(&paths[0], letter)?, right.read(&paths[1], letter)?];
                let work = paths.iter().chain(&next).map(Paths::len).sum::<usize>();
                steps_left = steps_left.saturating_sub(work * (1 + word.len() / 4));
                waiting.push_back(([&word[..], &[letter]].concat(), next));
            }
        }
        None
    }
}
