//! Running an acceptor on input words, where its letters may have outputs and weights.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use automata_core::raw::NONE;

use crate::format::parts::{Inputs, Label, NameId};
use crate::format::{Document, Semiring};
use crate::nfa::lists::Lists;
use crate::weighted::sums::{Link, NO_PATH, path_sums, plus};

/// The steps that following moves with no input may take, beyond some for each transition. A
/// cycle of them that writes would never end.
const SPARE_STEPS: usize = 20_000;
const STEPS_PER_TRANSITION: usize = 8;

/// The most paths that write different things.
const MOST_PATHS: usize = 1 << 20;

/// A state, and what has been written on the way there.
type Place<'a> = (u32, Vec<&'a str>);

/// The total weight of the paths that some input has led to each place.
pub(super) type Paths<'a> = BTreeMap<Place<'a>, f64>;

/// What an input word is mapped to. A weight may be [`DIVERGES`](crate::weighted::sums::DIVERGES).
pub(super) type Image<'a> = BTreeMap<Vec<&'a str>, f64>;

pub(super) struct Relation<'a> {
    pub(super) document: &'a Document,
    inputs: Inputs<'a>,
    pub(super) semiring: Semiring,
    /// Whether paths are told apart by what they write.
    pub(super) writes: bool,
    /// A name that is taken for the empty word too.
    zero: Option<NameId>,
}

impl<'a> Relation<'a> {
    pub(super) fn new(
        document: &'a Document,
        semiring: Semiring,
        writes: bool,
        zero_is_epsilon: bool,
    ) -> Self {
        let zero = document.letters().find("0").filter(|_| zero_is_epsilon);
        Self { document, inputs: Inputs::new(document.letters()), semiring, writes, zero }
    }

    pub(super) fn is_silent(&self, name: NameId) -> bool {
        name == NameId::EMPTY || Some(name) == self.zero
    }

    /// The names that some of these paths can read next.
    pub(super) fn next_inputs(&self, paths: &Paths<'a>) -> impl Iterator<Item = NameId> {
        let arcs = paths.keys().flat_map(|(state, _)| self.document.moves(*state));
        arcs.map(|arc| self.document.letters().label(arc.letter).input)
            .filter(|&input| !self.is_silent(input))
    }

    /// `None` here and below means that there are too many paths to follow.
    pub(super) fn start(&self) -> Option<Paths<'a>> {
        let initial = self.document.machine().initial_states().into_iter();
        self.close(initial.map(|state| ((state.get(), Vec::new()), 0.0)).collect())
    }

    pub(super) fn read(&self, paths: &Paths<'a>, typed: &'a str) -> Option<Paths<'a>> {
        let mut next = Paths::new();
        for letters in
            self.inputs.matching(typed).into_iter().filter_map(|name| self.inputs.letters(name))
        {
            for (place, before) in paths {
                for (place, weight) in self.follow(place, letters.clone(), typed) {
                    let sum = next.entry(place).or_insert(NO_PATH);
                    *sum = plus(self.semiring, *sum, before + weight);
                }
                (next.len() <= MOST_PATHS.max(self.document.machine().state_count()))
                    .then_some(())?;
            }
        }
        self.close(next)
    }

    pub(super) fn run(&self, word: &[&'a str]) -> Option<Image<'a>> {
        Some(self.image(
            &word.iter().try_fold(self.start()?, |paths, letter| self.read(&paths, letter))?,
        ))
    }

    pub(super) fn image(&self, paths: &Paths<'a>) -> Image<'a> {
        let mut image = Image::new();
        for ((state, written), weight) in paths {
            for last in
                &*self.document.final_weights(self.document.machine().output((*state).into()))
            {
                let sum = image.entry(written.clone()).or_insert(NO_PATH);
                *sum = plus(self.semiring, *sum, weight + last.written());
            }
        }
        image
    }

    /// Where some letters lead from a place, and what they weigh. A wildcard that writes itself writes what was `typed`.
    fn follow(
        &self,
        (state, written): &Place<'a>,
        letters: RangeInclusive<u32>,
        typed: &'a str,
    ) -> impl Iterator<Item = (Place<'a>, f64)> {
        let alphabet = self.document.letters();
        let steps = self.document.moves_on(*state, letters).map(move |arc| {
            let Label { input, output, weight } = alphabet.label(arc.letter);
            let name = (self.writes && !self.is_silent(output)).then(|| {
                if input == output && alphabet.is_identity(output) {
                    typed
                } else {
                    alphabet.name(output)
                }
            });
            ((arc.target, written.iter().copied().chain(name).collect()), weight.written())
        });
        steps.filter(|(_, weight)| *weight != NO_PATH)
    }

    /// Adds the paths that go on without reading.
    fn close(&self, paths: Paths<'a>) -> Option<Paths<'a>> {
        let silent = [NameId::EMPTY]
            .into_iter()
            .chain(self.zero)
            .filter_map(|name| self.inputs.letters(name));
        let silent: Vec<_> = silent.chain([NONE..=NONE]).collect();
        let mut steps_left = SPARE_STEPS
            + STEPS_PER_TRANSITION * (self.document.machine().transition_count() + paths.len());
        let longest = paths.keys().map(|(_, written)| written.len()).max().unwrap_or(0);
        let (mut places, mut sums): (Vec<Place<'a>>, Vec<f64>) = paths.into_iter().unzip();
        let mut numbers: foldhash::HashMap<Place<'a>, u32> =
            places.iter().cloned().zip(0..).collect();
        let mut links = Lists::default();
        while let Some(source) = places.get(links.len()).cloned() {
            for (place, weight) in
                silent.iter().flat_map(|letters| self.follow(&source, letters.clone(), ""))
            {
                steps_left = steps_left.checked_sub(1 + place.1.len().saturating_sub(longest))?;
                let target = *numbers.entry(place).or_insert_with_key(|place| {
                    places.push(place.clone());
                    places.len() as u32 - 1
                });
                links.items.push(Link { weight, target });
            }
            links.end_list();
        }
        sums.resize(places.len(), NO_PATH);
        path_sums(self.semiring, &links, &mut sums);
        Some(places.into_iter().zip(sums).collect())
    }
}
