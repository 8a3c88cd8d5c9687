//! An automaton on its way to being minimal, and the renumberings that led to it.

use std::borrow::Cow;

use automata_core::Automaton;
use automata_core::raw::{self, NONE};

use super::accessible::accessible;
use super::quotient;
use crate::Error;
use crate::refine::acyclic::{self, Merged};
use crate::refine::problem::Problem;
use crate::refine::{Classes, order};
use crate::work::threads::Threads;

pub(super) struct Stage<'a> {
    automaton: Cow<'a, Automaton>,
    maps: Vec<Vec<u32>>,
    /// The states of the input's accessible part and its sink, once some have been merged.
    size_before_merging: Option<usize>,
    /// The position in `maps` of the one that merged them.
    merging: Option<usize>,
    is_minimal: bool,
    threads: Threads,
}

impl<'a> Stage<'a> {
    pub(super) fn new(input: &'a Automaton, threads: Threads) -> Self {
        Self {
            automaton: Cow::Borrowed(input),
            maps: Vec::new(),
            size_before_merging: None,
            merging: None,
            is_minimal: false,
            threads,
        }
    }

    pub(super) fn automaton(&self) -> &Automaton {
        &self.automaton
    }

    pub(super) fn is_complete(&self) -> bool {
        self.automaton.structure().is_complete()
    }

    /// Whether no two states are known to be left that could merge.
    pub(super) fn is_minimal(&self) -> bool {
        self.is_minimal
    }

    /// The states that Moore's algorithm would have refined, with nothing merged before.
    pub(super) fn size(&self) -> usize {
        self.size_before_merging
            .unwrap_or(self.automaton.state_count() + usize::from(!self.is_complete()))
    }

    pub(super) fn make_canonical(&mut self) {
        let threads = self.threads.for_size(self.automaton.state_count());
        if let (Cow::Owned(canonical), numbers) = accessible(&self.automaton, threads) {
            self.automaton = Cow::Owned(canonical);
            self.maps.extend(numbers);
        }
    }

    /// Shrinks an automaton that is nearly a tree. A trie is taken in its own numbering, so that
    /// only what is left of it needs a search.
    pub(super) fn merge_bottom_up(&mut self) -> Result<(), Error> {
        let structure = self.automaton.structure();
        if !structure.is_canonical()
            && (structure.initial().get() != 0 || !order::grows_from_zero(raw::rows(structure)))
        {
            self.make_canonical();
        }
        let Some(Merged { classes, is_exact }) = acyclic::merge(&Problem::new(&self.automaton))
        else {
            return Ok(());
        };
        // The empty language would keep a dead state that no longer passes for the sink.
        if !self.is_complete() && classes.of(0) == classes.of(self.automaton.state_count() as u32) {
            return Ok(());
        }
        self.size_before_merging = Some(self.size());
        self.is_minimal = is_exact;
        if let Classes::Numbered(_) = classes {
            let (smaller, map) = quotient::build(
                Cow::Borrowed(&self.automaton),
                classes,
                self.is_complete(),
                self.threads,
            )?;
            self.automaton = Cow::Owned(smaller);
            if let Some(map) = map {
                self.merging = Some(self.maps.len());
                self.maps.push(map);
            }
        }
        Ok(())
    }

    /// The quotient of a canonical stage.
    pub(super) fn finish(mut self, classes: Classes, complete: bool) -> Result<Finished, Error> {
        let threads = self.threads.for_size(self.automaton.state_count());
        let (automaton, map) = quotient::build(self.automaton, classes, complete, threads)?;
        self.maps.extend(map);
        // Dead states that merging dropped belong to the sink, which the empty language keeps too.
        let may_have_sink = complete || automaton.state_count() == 1;
        if let Some(merging) = self.merging
            && may_have_sink
            && self.maps[merging].contains(&NONE)
        {
            let sink = sink_of(&automaton).unwrap_or(NONE);
            let later = self.maps.split_off(merging + 1);
            for state in &mut self.maps[merging] {
                *state = if *state == NONE {
                    sink
                } else {
                    later.iter().fold(*state, |q, map| map[q as usize])
                };
            }
        }
        Ok(Finished { automaton, maps: self.maps })
    }
}

pub(super) struct Finished {
    pub(super) automaton: Automaton,
    /// The renumberings from the input's states to its own, in order.
    pub(super) maps: Vec<Vec<u32>>,
}

/// The state that rejects and is never left.
fn sink_of(automaton: &Automaton) -> Option<u32> {
    let rows = raw::rows(automaton.structure());
    let stays = |state: u32| rows.row(state as usize).all(|(_, target)| target == state);
    (0..rows.state_count as u32).find(|&state| !automaton.is_final(state.into()) && stays(state))
}
