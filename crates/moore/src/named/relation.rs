//! Running an acceptor on input words, where its letters may have outputs, weights and flags.

use std::ops::RangeInclusive;

use automata_core::raw::NONE;
use foldhash::HashMap;

use super::flags::{Flags, SettingId, Settings};
use super::lattice::{Lattice, Move, Outputs};
use crate::collections::lists::Lists;
use crate::format::parts::{Inputs, Label, NameId};
use crate::format::{Document, Semiring};
use crate::weighted::sums::{Link, NO_PATH, path_sums, plus};

/// The most places at one position beyond one for each state, which only flags can make.
const MOST_PLACES: usize = 1 << 22;

/// The most moves that are kept to find a word's outputs: about a gigabyte.
const MOST_MOVES: usize = 1 << 24;

/// A state, and the values of the flags on the way there.
type Place = (u32, SettingId);

/// What an input word is mapped to. A weight may be [`DIVERGES`](crate::weighted::sums::DIVERGES).
pub(super) struct Image<'a> {
    /// That of all its paths, or `None` if it is rejected.
    pub(super) weight: Option<f64>,
    /// There are none unless the relation writes.
    pub(super) outputs: Outputs<'a>,
    /// The states that it leads to, final or not.
    pub(super) states: Vec<u32>,
    /// How many places its paths visit.
    pub(super) work: usize,
}

/// The places at one position of a word, each with the weight of the paths to it.
#[derive(Default)]
struct Layer {
    places: Vec<Place>,
    weights: Vec<f64>,
    numbers: HashMap<Place, u32>,
    /// How many places the earlier layers have.
    offset: usize,
}

impl Layer {
    fn number(&mut self, place: Place) -> u32 {
        *self.numbers.entry(place).or_insert_with(|| {
            self.places.push(place);
            self.weights.push(NO_PATH);
            self.places.len() as u32 - 1
        })
    }

    /// A place's number among those of all layers.
    fn node(&self, number: u32) -> u32 {
        (self.offset + number as usize) as u32
    }
}

/// Whether a run finds outputs, and how many of them.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    Weight,
    Outputs { most: usize },
}

pub(super) struct Relation<'a> {
    pub(super) document: &'a Document,
    inputs: Inputs<'a>,
    flags: Flags,
    semiring: Semiring,
    /// A name that is taken for the empty word too.
    zero: Option<NameId>,
    /// The letters that read nothing.
    silent: Vec<RangeInclusive<u32>>,
}

/// One word on its way through a relation.
struct Run<'r, 'a> {
    relation: &'r Relation<'a>,
    settings: Settings<'r>,
    /// All that have been made, if outputs are wanted.
    moves: Option<Vec<Move<'a>>>,
}

impl<'a> Relation<'a> {
    pub(super) fn new(document: &'a Document, semiring: Semiring, zero: Option<NameId>) -> Self {
        let alphabet = document.letters();
        let mut this = Self {
            document,
            inputs: Inputs::new(alphabet),
            flags: Flags::new(alphabet),
            semiring,
            zero,
            silent: Vec::new(),
        };
        let silent = alphabet
            .names()
            .filter(|&name| this.is_silent(name))
            .filter_map(|name| this.inputs.letters(name));
        this.silent = silent.chain([NONE..=NONE]).collect();
        this
    }

    pub(super) fn is_silent(&self, name: NameId) -> bool {
        name == NameId::EMPTY || Some(name) == self.zero || self.flags.is_flag(name)
    }

    /// The names that some states can read.
    pub(super) fn next_inputs(&self, states: &[u32]) -> impl Iterator<Item = NameId> {
        let arcs = states.iter().flat_map(|&state| self.document.moves(state));
        arcs.map(|arc| self.document.letters().label(arc.letter).input)
            .filter(|&input| !self.is_silent(input))
    }

    /// `None` here and below means that there are too many paths to follow.
    pub(super) fn run(&self, word: &[&'a str], wanted: Wanted) -> Option<Image<'a>> {
        let moves = (wanted != Wanted::Weight).then(Vec::new);
        let mut run = Run { relation: self, settings: Settings::new(&self.flags), moves };
        let mut layer = Layer::default();
        for state in self.document.machine().initial_states() {
            let number = layer.number((state.get(), SettingId::default()));
            layer.weights[number as usize] = 0.0;
        }
        let starts = layer.places.len();
        run.close(&mut layer)?;
        for &typed in word {
            layer = run.read(&layer, typed);
            run.close(&mut layer)?;
        }

        let work = layer.offset + layer.places.len();
        let mut weight = None;
        let mut ends = Vec::new();
        for (number, &(state, _)) in (0..).zip(&layer.places) {
            for last in &*self.document.final_weights(self.document.machine().output(state.into()))
            {
                let own = layer.weights[number as usize] + last.written();
                weight = Some(plus(self.semiring, weight.unwrap_or(NO_PATH), own));
                ends.push(Link { weight: last.written(), target: layer.node(number) });
            }
        }
        let outputs = match (wanted, run.moves) {
            (Wanted::Outputs { most }, Some(moves)) if weight.is_some() => {
                Lattice::new(self.semiring, work, starts, &moves, &ends).outputs(most)
            }
            _ => Outputs::none(),
        };
        Some(Image {
            weight,
            outputs,
            states: layer.places.iter().map(|place| place.0).collect(),
            work,
        })
    }

    /// What a label writes. A wildcard that writes itself writes what was `typed`.
    fn written(&self, Label { input, output, .. }: Label, typed: &'a str) -> Option<&'a str> {
        let alphabet = self.document.letters();
        if self.is_silent(output) {
            None
        } else if input == output && alphabet.is_identity(output) {
            Some(typed)
        } else {
            Some(alphabet.name(output))
        }
    }

    /// The labels and targets of a state's transitions on some letters.
    fn leaving(
        &self,
        state: u32,
        letters: &[RangeInclusive<u32>],
    ) -> impl Iterator<Item = (Label, u32)> {
        let arcs =
            letters.iter().flat_map(move |letters| self.document.moves_on(state, letters.clone()));
        let labelled = arcs.map(|arc| (self.document.letters().label(arc.letter), arc.target));
        labelled.filter(|(label, _)| label.weight.value() != NO_PATH)
    }
}

impl<'a> Run<'_, 'a> {
    fn read(&mut self, layer: &Layer, typed: &'a str) -> Layer {
        let relation = self.relation;
        let names = relation
            .inputs
            .matching(typed)
            .into_iter()
            .filter(|&name| !relation.flags.is_flag(name));
        let letters: Vec<_> = names.filter_map(|name| relation.inputs.letters(name)).collect();
        let mut next = Layer { offset: layer.offset + layer.places.len(), ..Layer::default() };
        for (source, &(state, setting)) in (0..).zip(&layer.places) {
            for (label, target) in relation.leaving(state, &letters) {
                let weight = label.weight.written();
                let target = next.number((target, setting));
                let sum = &mut next.weights[target as usize];
                *sum = plus(relation.semiring, *sum, layer.weights[source as usize] + weight);
                if let Some(moves) = &mut self.moves {
                    moves.push(Move {
                        source: layer.node(source),
                        output: relation.written(label, typed),
                        weight,
                        target: next.node(target),
                    });
                }
            }
        }
        next
    }

    /// Adds the paths that go on without reading.
    fn close(&mut self, layer: &mut Layer) -> Option<()> {
        let relation = self.relation;
        let mut links = Lists::default();
        while let Some(&(state, setting)) = layer.places.get(links.len()) {
            for (label, target) in relation.leaving(state, &relation.silent) {
                let Some(setting) = self.settings.after(setting, label.input) else { continue };
                let weight = label.weight.written();
                let target = layer.number((target, setting));
                links.items.push(Link { weight, target });
                if let Some(moves) = &mut self.moves {
                    let source = layer.node(links.len() as u32);
                    moves.push(Move {
                        source,
                        output: relation.written(label, ""),
                        weight,
                        target: layer.node(target),
                    });
                }
            }
            links.end_list();
            let is_too_wide =
                layer.places.len() > MOST_PLACES + relation.document.machine().state_count();
            if is_too_wide || self.moves.as_ref().is_some_and(|moves| moves.len() > MOST_MOVES) {
                return None;
            }
        }
        path_sums(relation.semiring, &links, &mut layer.weights);
        Some(())
    }
}
