//! One step of a set of states, on all letters at once, with no sorting of states.

use super::graph::Graph;

/// A set of states that is emptied in constant time.
#[derive(Debug)]
pub(crate) struct Marks {
    stamps: Vec<u32>,
    current: u32,
}

impl Marks {
    pub(crate) fn new(states: usize) -> Self {
        Self { stamps: vec![0; states], current: 1 }
    }

    #[inline]
    pub(crate) fn clear(&mut self) {
        if self.current == u32::MAX {
            *self = Self::new(self.stamps.len());
        }
        self.current += 1;
    }

    /// Returns whether the state is new.
    #[inline]
    pub(crate) fn insert(&mut self, state: u32) -> bool {
        std::mem::replace(&mut self.stamps[state as usize], self.current) != self.current
    }

    #[inline]
    pub(crate) fn contains(&self, state: u32) -> bool {
        self.stamps[state as usize] == self.current
    }

    /// Drops a list's repeats, adds what empty-word moves reach, and marks exactly the result.
    /// Returns the work done.
    #[inline]
    pub(crate) fn close(&mut self, graph: &Graph, set: &mut Vec<u32>) -> usize {
        self.clear();
        let mut work = set.len();
        keep(set, |state| self.insert(state));
        let mut closed = if graph.has_silent_moves() { 0 } else { set.len() };
        while let Some(&state) = set.get(closed) {
            let targets = graph.silent(state);
            set.extend(targets.iter().filter(|&&target| self.insert(target)));
            closed += 1;
            work += 3 + targets.len();
        }
        work
    }
}

/// `Vec::retain` without its branch, which would be a coin toss here.
#[inline]
pub(crate) fn keep(set: &mut Vec<u32>, mut wanted: impl FnMut(u32) -> bool) {
    let items = &mut set[..];
    let mut kept = 0;
    for index in 0..items.len() {
        let state = items[index];
        items[kept] = state;
        kept += usize::from(wanted(state));
    }
    set.truncate(kept);
}

/// The targets of a set's transitions, dealt out by letter.
#[derive(Debug)]
pub(crate) struct Stepper {
    /// The letters that have targets, in order.
    pub(crate) letters: Vec<u32>,
    /// For each letter, its targets with repeats.
    pub(crate) targets: Vec<Vec<u32>>,
    pub(crate) marks: Marks,
}

impl Stepper {
    pub(crate) fn new(graph: &Graph) -> Self {
        Self {
            letters: Vec::new(),
            targets: vec![Vec::new(); graph.letter_count],
            marks: Marks::new(graph.state_count()),
        }
    }

    /// Replaces the targets by those of `set`, and returns the work done.
    #[inline]
    pub(crate) fn deal(&mut self, graph: &Graph, set: &[u32]) -> usize {
        let targets = &mut self.targets[..];
        for letter in self.letters.drain(..) {
            targets[letter as usize].clear();
        }
        let mut work = 10 + 5 * set.len();
        for &state in set {
            let moves = graph.moves.get(state);
            work += 2 * moves.len();
            for next in moves {
                let list = &mut targets[next.letter as usize];
                if list.is_empty() {
                    self.letters.push(next.letter);
                }
                list.push(next.target);
            }
        }
        self.letters.sort_unstable();
        work
    }

    /// Turns a letter's targets into a closed set, which is marked. Returns the work done.
    #[inline]
    pub(crate) fn close(&mut self, graph: &Graph, letter: u32) -> usize {
        self.marks.close(graph, &mut self.targets[letter as usize])
    }
}

impl Graph {
    #[cfg(feature = "named")]
    pub(crate) fn accepts(&self, word: &[u32]) -> bool {
        let mut marks = Marks::new(self.state_count());
        let mut set = self.initial.clone();
        marks.close(self, &mut set);
        for &letter in word {
            set = set
                .iter()
                .flat_map(|&state| self.on(state, letter))
                .map(|next| next.target)
                .collect();
            marks.close(self, &mut set);
        }
        set.into_iter().any(|state| self.is_final(state))
    }
}
