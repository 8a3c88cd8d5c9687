//! An NFA with few transitions for the language of a minimal automaton, whose pattern is short.
//!
//! The minimal automaton of `.*(cat|dog).*` is a tangle, since each state must say where the search
//! goes on after a mismatch. But if a letter leads from a state to one that accepts all that it does,
//! the state may as well keep a loop on that letter. With such loops, most other transitions are
//! needless. So we start with none, and add those of one path for each word that is still missing.

use crate::collections::search::Search;
use automata_core::raw::{self, Rows};
use automata_core::{Automaton, Nfa};
use foldhash::{HashMap, HashSet};

/// Past this many steps, which take about a fifth of a second, the attempt is given up.
const MOST_STEPS: usize = 20_000_000;

/// What a step that looks something up in a table counts for.
const LOOKUP: usize = 8;

/// A letter and a target.
type Move = (u32, u32);

struct Unraveller<'a> {
    automaton: &'a Automaton,
    rows: &'a Rows,
    /// Pairs of states of which the second accepts all that the first does.
    inclusions: HashSet<(u32, u32)>,
    /// The letters on which each state may loop, in order.
    loops: Vec<Vec<u32>>,
    /// Each state's transitions in the NFA, in order.
    kept: Vec<Vec<Move>>,
    steps_left: usize,
}

/// `None` if no state can be given a new loop, or the work is too much. The automaton must be trim.
pub(super) fn unravelled(automaton: &Automaton) -> Option<Nfa> {
    let mut this = Unraveller {
        automaton,
        rows: raw::rows(automaton.structure()),
        inclusions: HashSet::default(),
        loops: Vec::new(),
        kept: vec![Vec::new(); automaton.state_count()],
        steps_left: MOST_STEPS,
    };
    if !this.find_loops()? {
        return None;
    }
    while let Some(word) = this.missing_word()? {
        this.add_path(&word)?;
    }
    this.nfa().ok()
}

/// How a state was reached by a part of a word.
#[derive(Clone, Copy)]
struct Arrival {
    state: u32,
    /// The new transitions on the way, and then the letters that the loops on it lack.
    cost: (usize, usize),
    /// Its place among the arrivals one letter before.
    before: usize,
}

impl Unraveller<'_> {
    /// This and the methods that call it give `None` once the steps have run out.
    fn spend(&mut self, steps: usize) -> Option<()> {
        self.steps_left = self.steps_left.checked_sub(steps)?;
        Some(())
    }

    fn target(&self, state: u32, letter: u32) -> Option<u32> {
        Some(self.automaton.structure().target(state.into(), letter.into())?.get())
    }

    fn is_final(&self, state: u32) -> bool {
        self.automaton.is_final(state.into())
    }

    /// Returns whether any loop is new.
    fn find_loops(&mut self) -> Option<bool> {
        let mut has_new = false;
        for state in 0..self.rows.state_count as u32 {
            let mut verdicts: HashMap<u32, bool> = HashMap::default();
            let mut letters = Vec::new();
            for (letter, target) in self.rows.row(state as usize) {
                let may_loop = match verdicts.get(&target) {
                    Some(&verdict) => verdict,
                    None => self.is_included(state, target)?,
                };
                verdicts.insert(target, may_loop);
                if may_loop {
                    letters.push(letter);
                    has_new |= target != state;
                }
            }
            self.loops.push(letters);
        }
        Some(has_new)
    }

    fn is_included(&mut self, smaller: u32, larger: u32) -> Option<bool> {
        let mut search = Search::<_>::new([(smaller, larger)]);
        while let Some((own, other)) = search.visit() {
            if own == other || self.inclusions.contains(&(own, other)) {
                continue;
            }
            self.spend(4 * LOOKUP * (1 + self.rows.slots(own as usize).len()))?;
            if self.is_final(own) && !self.is_final(other) {
                return Some(false);
            }
            for (letter, target) in self.rows.row(own as usize) {
                let Some(other_target) = self.target(other, letter) else { return Some(false) };
                search.reach((target, other_target), ());
            }
        }
        self.inclusions.extend(search.nodes());
        Some(true)
    }

    /// A shortest word that the NFA lacks, if there is one.
    fn missing_word(&mut self) -> Option<Option<Vec<u32>>> {
        // A node is a state of the automaton, and the states that the NFA is in after the same word.
        let mut search = Search::new([(0, vec![0])]);
        while let Some((state, subset)) = search.visit() {
            if self.is_final(state) && !subset.iter().any(|&member| self.is_final(member)) {
                return Some(Some(search.labels_to(search.current())));
            }
            for (letter, target) in self.rows.row(state as usize) {
                let known = search.nodes().len();
                search.reach((target, self.successors(&subset, letter)), letter);
                self.spend(1 + subset.len() + LOOKUP * (search.nodes().len() - known))?;
            }
        }
        Some(None)
    }

    fn successors(&self, subset: &[u32], letter: u32) -> Vec<u32> {
        let mut targets = Vec::new();
        for &member in subset {
            let moves = &self.kept[member as usize];
            let own = moves[moves.partition_point(|step| step.0 < letter)..].iter();
            targets.extend(own.take_while(|step| step.0 == letter).map(|step| step.1));
        }
        targets.sort_unstable();
        targets.dedup();
        targets
    }

    /// Adds the cheapest path that accepts a word. That of the automaton itself is one.
    fn add_path(&mut self, word: &[u32]) -> Option<()> {
        let mut layers = vec![vec![Arrival { state: 0, cost: (0, 0), before: 0 }]];
        for (index, &letter) in word.iter().enumerate() {
            self.spend(LOOKUP * layers[index].len())?;
            layers.push(self.arrivals(&layers[index], letter));
        }
        let ends = layers[word.len()].iter().filter(|arrival| self.is_final(arrival.state));
        let mut arrival = *ends.min_by_key(|arrival| arrival.cost)?;
        for (layer, &letter) in layers.iter().zip(word).rev() {
            let source = layer[arrival.before];
            self.keep(source.state, (letter, arrival.state));
            arrival = source;
        }
        Some(())
    }

    fn arrivals(&self, sources: &[Arrival], letter: u32) -> Vec<Arrival> {
        let mut arrivals = Vec::new();
        for (before, source) in sources.iter().enumerate() {
            let loops = &self.loops[source.state as usize];
            let stay = loops.binary_search(&letter).ok().map(|_| source.state);
            for state in stay.into_iter().chain(self.target(source.state, letter)) {
                let is_new =
                    self.kept[source.state as usize].binary_search(&(letter, state)).is_err();
                let lacking =
                    if state == source.state { self.rows.letter_count - loops.len() } else { 0 };
                let cost = (source.cost.0 + usize::from(is_new), source.cost.1 + lacking);
                arrivals.push(Arrival { state, cost, before });
            }
        }
        arrivals.sort_by_key(|arrival| (arrival.state, arrival.cost));
        arrivals.dedup_by_key(|arrival| arrival.state);
        arrivals
    }

    /// Adds a transition. A loop is added on all its letters at once.
    fn keep(&mut self, source: u32, (letter, target): Move) {
        let moves = &mut self.kept[source as usize];
        if moves.binary_search(&(letter, target)).is_ok() {
            return;
        }
        if source == target {
            moves.extend(self.loops[source as usize].iter().map(|&letter| (letter, source)));
        } else {
            moves.push((letter, target));
        }
        moves.sort_unstable();
        moves.dedup();
    }

    fn nfa(&self) -> Result<Nfa, automata_core::Error> {
        let mut nfa = Nfa::new(self.rows.state_count, self.rows.letter_count)?;
        nfa.add_initial(0.into())?;
        for (source, moves) in (0u32..).zip(&self.kept) {
            if self.is_final(source) {
                nfa.add_final(source.into())?;
            }
            for &(letter, target) in moves {
                nfa.add_transition(source.into(), Some(letter.into()), target.into())?;
            }
        }
        Ok(nfa)
    }
}
