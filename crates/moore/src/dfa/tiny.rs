//! The whole pipeline for an automaton so small that its bookkeeping fits on the stack. Only the result is allocated.

use automata_core::raw::{self, Labels, Rows, SparseIndex};
use automata_core::{Automaton, Kind};

use super::results::StateMap;
use crate::collections::intern::Hasher;
use crate::{Algorithm, Form, Minimized, Rounds};

/// The states and a sink have room in arrays of this length.
pub(super) const ROOM: usize = 32;

/// Numbering the classes takes quadratic time, which pays up to about here.
const MOST_STATES: usize = if cfg!(test) { 5 } else { ROOM - 1 };

/// The sink's place among the states.
const SINK: usize = ROOM - 1;

/// Stands for the class of a state that is unreachable or has been trimmed.
pub(super) const DROPPED: u8 = u8::MAX;

type Classes = [u8; ROOM];

struct Tiny<'a> {
    input: &'a Automaton,
    rows: &'a Rows,
    /// The accessible states in canonical order, and then the sink if there is one.
    order: [u8; ROOM],
    len: usize,
    has_sink: bool,
}

/// `None` if the automaton is too large, or the result would need a state that it does not have.
pub(super) fn minimize(input: &Automaton, form: Form) -> Option<Minimized> {
    if input.state_count() > MOST_STATES {
        return None;
    }
    let tiny = Tiny::new(input);
    if tiny.has_sink && form == Form::Complete {
        return None;
    }
    let (mut classes, mut class_count) = tiny.initial_classes();
    let mut iterations = 0;
    let mut passes = 0;
    let mut is_stable = class_count == 1;
    while !is_stable {
        iterations += 1;
        // The last iteration splits nothing, which needs no pass if every state is alone.
        if class_count == tiny.len {
            break;
        }
        passes += 1;
        let before = class_count;
        (classes, class_count) = tiny.round(&classes);
        is_stable = class_count == before;
    }
    let (automaton, map) = tiny.quotient(classes, form)?;
    Some(Minimized {
        automaton,
        input_states: input.state_count(),
        map: StateMap::Tiny(map),
        algorithm: Algorithm::Moore,
        rounds: Some(Rounds { iterations, state_count: tiny.len, class_count, class_counts: None }),
        transitions_read: Some(passes * tiny.rows.targets.len() as u64),
    })
}

impl<'a> Tiny<'a> {
    fn new(input: &'a Automaton) -> Self {
        let rows = raw::rows(input.structure());
        let initial = input.structure().initial().get();
        let mut order = [initial as u8; ROOM];
        let mut seen = 1u32 << initial;
        let mut len = 1;
        let mut has_sink = false;
        let mut done = 0;
        while done < len {
            let targets = &rows.targets[rows.slots(order[done].into())];
            has_sink |= targets.len() < rows.letter_count;
            for &target in targets {
                order[len % ROOM] = target as u8;
                len += usize::from(seen >> target & 1 == 0);
                seen |= 1 << target;
            }
            done += 1;
        }
        order[len] = SINK as u8;
        Self { input, rows, order, len: len + usize::from(has_sink), has_sink }
    }

    /// Numbers the states' keys by first occurrence, and returns how many there are.
    #[inline(always)]
    fn number(
        &self,
        hash: impl Fn(usize) -> u32,
        are_same: impl Fn(usize, usize) -> bool,
    ) -> (Classes, usize) {
        let mut classes = [DROPPED; ROOM];
        let mut hashes = [0; ROOM];
        let mut leaders = [0; ROOM];
        let mut count = 0;
        for state in self.order[..self.len].iter().map(|&state| usize::from(state) % ROOM) {
            hashes[count] = hash(state);
            leaders[count] = state as u8;
            let is_match = |&class: &usize| {
                hashes[class] == hashes[count] && are_same(leaders[class].into(), state)
            };
            let class = (0..count).find(is_match).unwrap_or(count);
            count += usize::from(class == count);
            classes[state] = class as u8;
        }
        (classes, count)
    }

    fn initial_classes(&self) -> (Classes, usize) {
        if let Labels::Mealy(outputs) = raw::labels(self.input) {
            let key =
                |state| self.row(state).map(|(letter, _)| letter).zip(&outputs[self.slots(state)]);
            return self.number(|state| u32::from(state == SINK), |p, q| key(p).eq(key(q)));
        }
        // In a machine with outputs, the sink is like no state.
        let sink = (self.input.kind() == Kind::Acceptor).then_some(0);
        let output = |state: usize| {
            if state == SINK { sink } else { Some(self.input.output((state as u32).into()).get()) }
        };
        self.number(|state| output(state).unwrap_or(0), |p, q| output(p) == output(q))
    }

    fn slots(&self, state: usize) -> std::ops::Range<usize> {
        if state == SINK { 0..0 } else { self.rows.slots(state) }
    }

    fn row(&self, state: usize) -> impl Iterator<Item = (u32, u32)> {
        self.rows.row(if state == SINK { 0 } else { state }).take(self.slots(state).len())
    }

    fn round(&self, old: &Classes) -> (Classes, usize) {
        let class = |target: u32| u32::from(old[target as usize % ROOM]);
        let own = |state: usize| Hasher::new(old[state].into());
        if !self.has_sink {
            let key = |state| {
                self.rows.targets[self.rows.slots(state)].iter().map(|&target| class(target))
            };
            let hash = |state| key(state).fold(own(state), Hasher::add).finish();
            return self.number(hash, |p, q| old[p] == old[q] && key(p).eq(key(q)));
        }
        // A transition into the sink's class counts as missing.
        let key = |state| {
            let steps = self.row(state).map(|(letter, target)| (letter, class(target)));
            steps.filter(|&(_, class)| class != u32::from(old[SINK]))
        };
        let hash = |state| key(state).fold(own(state), Hasher::add_pair).finish();
        self.number(hash, |p, q| old[p] == old[q] && key(p).eq(key(q)))
    }

    /// The minimal automaton and each state's number in it, unless it is the trim one of the empty language.
    fn quotient(&self, mut classes: Classes, form: Form) -> Option<(Automaton, Classes)> {
        let states = &self.order[..self.len - usize::from(self.has_sink)];
        let is_dead = |&state: &u8| {
            let stays =
                |(_, target): (u32, u32)| classes[target as usize] == classes[usize::from(state)];
            !self.input.is_final(u32::from(state).into()) && self.row(state.into()).all(stays)
        };
        let trims = form != Form::Complete && self.input.kind() == Kind::Acceptor;
        let dead = if trims { states.iter().find(|state| is_dead(state)) } else { None };
        if let Some(dead) = dead.map(|&state| classes[usize::from(state)]) {
            for class in classes.iter_mut().filter(|class| **class != DROPPED) {
                *class = if *class == dead { DROPPED } else { *class - u8::from(*class > dead) };
            }
        }
        let is_kept = |target: u32| classes[target as usize] != DROPPED;
        let mut leaders = [0; ROOM];
        let mut count = 0;
        for &state in states {
            leaders[count] = state.into();
            count += usize::from(usize::from(classes[usize::from(state)]) == count);
        }
        let leaders = leaders.get(..count).filter(|leaders| !leaders.is_empty())?;
        let kept =
            |&leader: &u32| self.rows.row(leader as usize).filter(|&(_, target)| is_kept(target));
        let slots = leaders.iter().map(|leader| kept(leader).count()).sum();
        let mut targets = Vec::with_capacity(slots);
        let letter_count = self.rows.letter_count;
        let mut sparse = (slots < count * letter_count).then(|| SparseIndex {
            starts: Vec::with_capacity(count + 1),
            letters: Vec::with_capacity(slots),
        });
        for leader in leaders {
            if let Some(index) = &mut sparse {
                index.starts.push(targets.len() as u32);
                index.letters.extend(kept(leader).map(|(letter, _)| letter));
            }
            targets.extend(kept(leader).map(|(_, target)| u32::from(classes[target as usize])));
        }
        if let Some(index) = &mut sparse {
            index.starts.push(slots as u32);
        }
        let structure =
            raw::canonical_structure(Rows { state_count: count, letter_count, targets, sparse });
        let labels = raw::labels(self.input).select(self.rows, leaders, is_kept);
        Some((raw::automaton(structure, labels), classes))
    }
}
