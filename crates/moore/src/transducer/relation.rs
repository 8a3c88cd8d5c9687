//! Running an acceptor on input words, where its letters may have outputs, weights and flags.

use std::ops::RangeInclusive;

use automata_core::raw::NONE;

use super::flags::{Configuration, Flags, SettingId, Settings};
use super::lattice::{Lattice, Move, Outputs};
use super::sums::{self, Link, NO_PATH, Reached, plus};
use crate::collections::search::Search;
use crate::format::parts::{Inputs, Label, NameId, Seam};
use crate::format::{Document, Semiring};
use crate::work::budget::Budget;
use crate::work::meter::footprint;
use crate::{DEFAULT_STATE_LIMIT, Error};

/// What a move takes, together with its share of the lattice that is made of it.
const BYTES_PER_MOVE: usize = 4 * size_of::<Move<'_>>();

/// What an input word is mapped to. A weight may be [`DIVERGES`](crate::transducer::sums::DIVERGES).
pub(crate) struct Image<'a> {
    /// That of all its paths, or `None` if it is rejected.
    pub(crate) weight: Option<f64>,
    /// There are none unless the relation writes.
    pub(crate) outputs: Outputs<'a>,
    /// The states that it leads to, final or not.
    pub(crate) states: Vec<u32>,
    /// How many configurations its paths visit.
    pub(crate) work: usize,
}

/// The configurations at one position of a word.
struct Layer {
    reached: Reached<Configuration>,
    /// How many configurations the earlier layers have.
    offset: u32,
}

/// Whether a run finds outputs, and how many of them.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Wanted {
    Weight,
    Outputs { most: usize },
}

pub(crate) struct Relation<'a> {
    pub(crate) document: &'a Document,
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
    budget: Budget<'r>,
    /// The moves that have been made, if outputs are wanted.
    moves: Option<Vec<Move<'a>>>,
}

impl<'a> Relation<'a> {
    pub(crate) fn new(document: &'a Document, semiring: Semiring, zero: Option<NameId>) -> Self {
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

    pub(crate) fn is_silent(&self, name: NameId) -> bool {
        name == NameId::EMPTY || Some(name) == self.zero || self.flags.is_flag(name)
    }

    /// The names that some states can read.
    pub(crate) fn next_inputs(&self, states: &[u32]) -> impl Iterator<Item = NameId> {
        let arcs = states.iter().flat_map(|&state| self.document.moves(state));
        arcs.map(|arc| self.document.letters().label(arc.letter).input)
            .filter(|&input| !self.is_silent(input))
    }

    /// Follows all paths for a word, position by position. The state limit holds for each position.
    pub(crate) fn run(
        &self,
        word: &[&'a str],
        wanted: Wanted,
        budget: &Budget<'_>,
    ) -> Result<Image<'a>, Error> {
        let machine = self.document.machine();
        // Only flags can make more configurations than there are states.
        let mut budget = budget.clone();
        budget.state_limit =
            Some(budget.states_or(DEFAULT_STATE_LIMIT).saturating_add(machine.state_count()));
        let moves = (wanted != Wanted::Weight).then(Vec::new);
        let mut run = Run { relation: self, settings: Settings::new(&self.flags), budget, moves };
        let mut layer = Layer { reached: Reached::new(), offset: 0 };
        for state in machine.initial_states() {
            layer.reached.add(self.semiring, (state.get(), SettingId::default()), 0.0);
        }
        let starts = layer.reached.sums.len();
        run.close(&mut layer)?;
        for &typed in word {
            layer = run.read(&layer, typed);
            run.close(&mut layer)?;
        }

        let Reached { search, sums } = layer.reached;
        let states: Vec<u32> = search.nodes().iter().map(|&(state, _)| state).collect();
        let work = layer.offset as usize + states.len();
        let mut weight = None;
        let mut ends = Vec::new();
        for ((node, &state), sum) in (layer.offset..).zip(&states).zip(sums) {
            for last in &*self.document.final_weights(machine.output(state.into())) {
                weight = Some(plus(self.semiring, weight.unwrap_or(NO_PATH), sum + last.written()));
                ends.push(Link { weight: last.written(), target: node });
            }
        }
        let outputs = match (wanted, run.moves) {
            (Wanted::Outputs { most }, Some(moves)) if weight.is_some() => {
                Lattice::new(self.semiring, work, starts, &moves, &ends).outputs(most)
            }
            _ => Outputs::none(),
        };
        Ok(Image { weight, outputs, states, work })
    }

    /// Whether some path accepts this word, or with `None`, any word. The search is depth-first, so
    /// it seldom meets all the settings of the flags if there is such a path.
    pub(crate) fn has_path(
        &self,
        word: Option<&[&str]>,
        budget: &Budget<'_>,
    ) -> Result<bool, Error> {
        let machine = self.document.machine();
        let mut settings = Settings::new(&self.flags);
        let starts = machine.initial_states();
        let mut seen =
            Search::<_>::new(starts.iter().map(|start| (start.get(), SettingId::default(), 0)));
        let mut waiting = seen.nodes().to_vec();
        while let Some((state, setting, position)) = waiting.pop() {
            let typed = word.and_then(|word| word.get(position));
            let weights = self.document.final_weights(machine.output(state.into()));
            if typed.is_none() && weights.iter().any(|weight| weight.value() != NO_PATH) {
                return Ok(true);
            }
            let free = if word.is_some() { &self.silent[..] } else { &[0..=NONE] };
            let reading = typed.map_or(Vec::new(), |typed| self.letters_reading(typed));
            let known = seen.nodes().len();
            for (letters, next) in [(free, position), (&reading, position + 1)] {
                for (label, target) in self.leaving(state, letters) {
                    if let Some(setting) = settings.after(setting, label.input) {
                        seen.reach((target, setting, next), ());
                    }
                }
            }
            waiting.extend_from_slice(&seen.nodes()[known..]);
            seen.check(budget, settings.bytes())?;
        }
        Ok(false)
    }

    fn letters_reading(&self, typed: &str) -> Vec<RangeInclusive<u32>> {
        let names =
            self.inputs.matching(typed).into_iter().filter(|&name| !self.flags.is_flag(name));
        names.filter_map(|name| self.inputs.letters(name)).collect()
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
        let letters = relation.letters_reading(typed);
        let Reached { search, sums } = &layer.reached;
        let mut next = Layer { reached: Reached::new(), offset: layer.offset + sums.len() as u32 };
        for ((source, &(state, setting)), sum) in (layer.offset..).zip(search.nodes()).zip(sums) {
            for (label, target) in relation.leaving(state, &letters) {
                let weight = label.weight.written();
                let target = next.offset
                    + next.reached.add(relation.semiring, (target, setting), sum + weight);
                if let Some(moves) = &mut self.moves {
                    moves.push(Move {
                        source,
                        output: relation.written(label, typed),
                        weight,
                        target,
                    });
                }
            }
        }
        next
    }

    /// Adds the paths that go on without reading.
    fn close(&mut self, layer: &mut Layer) -> Result<(), Error> {
        let relation = self.relation;
        let Layer { reached: Reached { search, sums }, offset } = layer;
        sums::close(relation.semiring, sums, |source, links| {
            let (state, setting) = search.nodes()[source as usize];
            for (label, target) in relation.leaving(state, &relation.silent) {
                let Some(setting) = self.settings.after(setting, label.input) else { continue };
                let weight = label.weight.written();
                let target = search.reach((target, setting), ());
                links.push(Link { weight, target });
                if let Some(moves) = &mut self.moves {
                    let output = relation.written(label, "");
                    moves.push(Move {
                        source: *offset + source,
                        output,
                        weight,
                        target: *offset + target,
                    });
                }
            }
            let moves = self.moves.as_ref().map_or(0, Vec::len);
            search.check(
                &self.budget,
                self.settings.bytes() + footprint(links) + BYTES_PER_MOVE * moves,
            )
        })
    }
}
