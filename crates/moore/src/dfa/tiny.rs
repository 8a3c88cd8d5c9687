//! The whole pipeline for an automaton so small that its bookkeeping fits on the stack. Only the result is allocated.

use automata_core::raw::{self, Labels, Rows, SparseIndex};
use automata_core::{Automaton, Kind};

use super::results::StateMap;
use crate::collections::intern::Hasher;
use crate::{Algorithm, Form, Minimized, Rounds};

/// The states and a sink have room in arrays of this length.
pub(super) const ROOM: usize = 32;

/// The table of keys has room for eight times as many, so that few of them meet.
const SLOTS: usize = 8 * ROOM;

/// A set of states is one word of bits.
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
        if rows.sparse.is_none() && input.structure().is_canonical() {
            let order = std::array::from_fn(|state| state as u8);
            return Self { input, rows, order, len: rows.state_count, has_sink: false };
        }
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
        // Open addressing: a slot holds the first state with some key, and is mostly empty.
        let mut leaders = [DROPPED; SLOTS];
        let mut count = 0;
        for state in self.order[..self.len].iter().map(|&state| usize::from(state) % ROOM) {
            let mut slot = hash(state) as usize % SLOTS;
            while leaders[slot] != DROPPED && !are_same(leaders[slot].into(), state) {
                slot = (slot + 1) % SLOTS;
            }
            if leaders[slot] == DROPPED {
                leaders[slot] = state as u8;
                classes[state] = count as u8;
                count += 1;
            }
            classes[state] = classes[usize::from(leaders[slot]) % ROOM];
        }
        (classes, count)
    }

    fn initial_classes(&self) -> (Classes, usize) {
        if let Labels::Mealy(outputs) = raw::labels(self.input) {
            let key =
                |state| self.row(state).map(|(letter, _)| letter).zip(&outputs[self.slots(state)]);
            return self.number(|state| u32::from(state == SINK), |p, q| key(p).eq(key(q)));
        }
        if let Labels::Finals(finals) = raw::labels(self.input) {
            let is_final = |state: usize| finals.get(state).is_some_and(|&is_final| is_final);
            let first = is_final(self.order[0].into());
            let mut classes = [DROPPED; ROOM];
            let mut has_other = false;
            for state in self.order[..self.len].iter().map(|&state| usize::from(state) % ROOM) {
                let is_other = is_final(state) != first;
                classes[state] = is_other.into();
                has_other |= is_other;
            }
            return (classes, 1 + usize::from(has_other));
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

    /// A round whose keys are single words, if the rows are a table of one or two letters.
    fn packed_round(&self, old: &Classes) -> Option<(Classes, usize)> {
        match self.rows.letter_count {
            _ if self.rows.sparse.is_some() => None,
            1 => Some(self.round_on_table::<1>(old)),
            2 => Some(self.round_on_table::<2>(old)),
            _ => None,
        }
    }

    /// A key has at most 15 bits, so all keys are compared with one at once, and nothing branches.
    fn round_on_table<const LETTERS: usize>(&self, old: &Classes) -> (Classes, usize) {
        let table = self.rows.targets.as_chunks::<LETTERS>().0;
        let states = &self.order[..self.len];
        let mut keys = [-1i16; ROOM];
        for (key, &state) in keys.iter_mut().zip(states) {
            let class = |state: usize| i16::from(old[state % ROOM]);
            let add = |key: i16, &target: &u32| key * ROOM as i16 + class(target as usize);
            *key = table[usize::from(state)].iter().fold(class(state.into()), add);
        }
        // Later places are written first, so each key is left with the first place that has it.
        let mut leaders = [0i16; ROOM];
        for place in (0..self.len).rev() {
            let key = keys[place % ROOM];
            for (leader, &other) in leaders.iter_mut().zip(&keys) {
                *leader = if other == key { place as i16 } else { *leader };
            }
        }
        let mut classes = [DROPPED; ROOM];
        let mut numbers = [0; ROOM];
        let mut count = 0;
        for (place, (&state, leader)) in states.iter().zip(leaders).enumerate() {
            numbers[place % ROOM] = count as u8;
            count += usize::from(leader as usize == place);
            classes[usize::from(state) % ROOM] = numbers[leader as usize % ROOM];
        }
        (classes, count)
    }

    fn round(&self, old: &Classes) -> (Classes, usize) {
        if let Some(found) = self.packed_round(old) {
            return found;
        }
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
        let dead = if trims { states.iter().copied().find(is_dead) } else { None };
        if let Some(dead) = dead.map(|state| classes[usize::from(state)]) {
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
        let is_whole = dead.is_none() && !self.has_sink;
        let slots = if is_whole {
            count * self.rows.letter_count
        } else {
            leaders.iter().map(|leader| kept(leader).count()).sum()
        };
        let mut targets = Vec::with_capacity(slots);
        let letter_count = self.rows.letter_count;
        let mut sparse = (slots < count * letter_count).then(|| SparseIndex {
            starts: Vec::with_capacity(count + 1),
            letters: Vec::with_capacity(slots),
        });
        for leader in leaders {
            if is_whole {
                let row = &self.rows.targets[self.rows.slots(*leader as usize)];
                targets
                    .extend(row.iter().map(|&target| u32::from(classes[target as usize % ROOM])));
                continue;
            }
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
