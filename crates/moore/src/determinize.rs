//! The subset construction, under a limit.

use automata_core::raw::{self, Labels, Rows, SparseIndex};
use automata_core::{Automaton, MAX_STATES, MAX_TRANSITIONS, Nfa, StateId};

use crate::Error;
use crate::error::Cause;
use crate::intern::{Hasher, Interner};

/// The most states that a subset construction makes unless told otherwise.
pub const DEFAULT_STATE_LIMIT: usize = 4_000_000;

/// Subsets and transitions together may take this many 4-byte words for each state allowed.
const WORDS_PER_STATE: usize = 48;

/// A deterministic acceptor whose states are sets of an [`Nfa`]'s states.
#[derive(Clone, Debug)]
pub struct Determinized {
    automaton: Automaton,
    subsets: Subsets,
}

impl Determinized {
    /// The acceptor. It is in canonical numbering, and has no transition to the empty set.
    pub fn automaton(&self) -> &Automaton {
        &self.automaton
    }

    /// The acceptor, by value.
    pub fn into_automaton(self) -> Automaton {
        self.automaton
    }

    /// The NFA's states that a state stands for, in order.
    ///
    /// # Panics
    /// If the state does not exist.
    pub fn subset(&self, state: StateId) -> impl ExactSizeIterator<Item = StateId> {
        self.subsets.get(state.index()).iter().map(|&member| StateId::new(member))
    }
}

/// A deterministic acceptor for an NFA's language, from its reachable subsets.
///
/// # Errors
/// If it has more than `state_limit` states, or its subsets and transitions take more than 192
/// bytes for each state allowed (with a floor of 4 MB). [`DEFAULT_STATE_LIMIT`] thus stops at
/// about 1 GB.
pub fn determinize(nfa: &Nfa, state_limit: usize) -> Result<Determinized, Error> {
    let initial = nfa.initial_states().iter().map(|state| state.get()).collect();
    let (rows, subsets) = Moves::of(nfa, false).explore([initial], state_limit)?;
    let token = |subset: &[u32]| {
        let outputs = subset.iter().map(|&state| nfa.output(StateId::new(state)).get());
        outputs.filter(|&output| output != 0).min().unwrap_or(0)
    };
    let labels = Labels::tokens(subsets.iter().map(token).collect());
    Ok(Determinized { automaton: raw::automaton(raw::canonical_structure(rows), labels), subsets })
}

/// Sorted sets of states, stored end to end.
#[derive(Clone, Debug)]
pub(crate) struct Subsets {
    starts: Vec<usize>,
    members: Vec<u32>,
}

impl Subsets {
    fn len(&self) -> usize {
        self.starts.len() - 1
    }

    fn get(&self, index: usize) -> &[u32] {
        &self.members[self.starts[index]..self.starts[index + 1]]
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[u32]> {
        (0..self.len()).map(|index| self.get(index))
    }
}

/// Nondeterministic transitions, grouped by source.
pub(crate) struct Moves {
    letter_count: usize,
    /// Row starts, and (letter, target) pairs.
    reading: (Vec<u32>, Vec<(u32, u32)>),
    /// Row starts, and the targets of empty-word moves.
    silent: (Vec<u32>, Vec<u32>),
}

fn row<T>((starts, items): &(Vec<u32>, Vec<T>), state: u32) -> &[T] {
    &items[starts[state as usize] as usize..starts[state as usize + 1] as usize]
}

impl Moves {
    pub(crate) fn new<I>(states: usize, letter_count: usize, transitions: impl Fn() -> I) -> Self
    where
        I: Iterator<Item = (u32, Option<u32>, u32)>,
    {
        Self {
            letter_count,
            reading: raw::bucket(states, || {
                transitions().filter_map(|(p, a, q)| Some((p, (a?, q))))
            }),
            silent: raw::bucket(states, || {
                transitions().filter_map(|(p, a, q)| a.is_none().then_some((p, q)))
            }),
        }
    }

    pub(crate) fn of(nfa: &Nfa, reversed: bool) -> Self {
        Self::new(nfa.state_count(), nfa.letter_count(), || {
            nfa.transitions().iter().map(move |&(p, letter, q)| {
                let (p, q) = if reversed { (q, p) } else { (p, q) };
                (p.get(), letter.map(|letter| letter.get()), q.get())
            })
        })
    }

    /// The subsets reachable from the roots, numbered breadth-first, and their transitions.
    pub(crate) fn explore(
        &self,
        roots: impl IntoIterator<Item = Vec<u32>>,
        limit: usize,
    ) -> Result<(Rows, Subsets), Error> {
        let mut found = Found {
            subsets: Subsets { starts: vec![0], members: Vec::new() },
            seen: Interner::default(),
            in_subset: vec![false; self.silent.0.len() - 1],
            limit: limit.min(MAX_STATES),
            words_left: limit.saturating_mul(WORDS_PER_STATE).clamp(1 << 20, MAX_TRANSITIONS),
        };
        for root in roots {
            found.number(self, root.into_iter())?;
        }
        let mut index = SparseIndex { starts: vec![0], letters: Vec::new() };
        let (mut targets, mut leaving) = (Vec::new(), Vec::new());
        while index.starts.len() <= found.subsets.len() {
            leaving.clear();
            for &state in found.subsets.get(index.starts.len() - 1) {
                leaving.extend(
                    row(&self.reading, state)
                        .iter()
                        .map(|&(a, q)| u64::from(a) << 32 | u64::from(q)),
                );
            }
            leaving.sort_unstable();
            for same_letter in leaving.chunk_by(|x, y| x >> 32 == y >> 32) {
                index.letters.push((same_letter[0] >> 32) as u32);
                targets.push(found.number(self, same_letter.iter().map(|&pair| pair as u32))?);
            }
            index.starts.push(targets.len() as u32);
        }
        Ok((Rows::from_sparse(self.letter_count, index, targets), found.subsets))
    }
}

/// The subsets met so far.
struct Found {
    subsets: Subsets,
    seen: Interner,
    /// All false between calls.
    in_subset: Vec<bool>,
    limit: usize,
    words_left: usize,
}

impl Found {
    /// The number of the closure of `seeds` under empty-word moves, which is added if it is new.
    fn number(&mut self, moves: &Moves, seeds: impl Iterator<Item = u32>) -> Result<u32, Error> {
        let members = &mut self.subsets.members;
        let start = members.len();
        let mut is_new =
            |state: &u32| !std::mem::replace(&mut self.in_subset[*state as usize], true);
        members.extend(seeds.filter(&mut is_new));
        let mut closed = start;
        while let Some(&state) = members.get(closed) {
            members.extend(row(&moves.silent, state).iter().copied().filter(&mut is_new));
            closed += 1;
        }
        members[start..].iter().for_each(|&state| self.in_subset[state as usize] = false);
        members[start..].sort_unstable();

        let (next, subset) = (self.subsets.len(), &self.subsets.members[start..]);
        let same = |other: u32| self.subsets.get(other as usize) == subset;
        let number = self.seen.intern(Hasher::of(subset.iter().copied()), next as u32, same);
        if number as usize != next {
            self.subsets.members.truncate(start);
        } else if next >= self.limit {
            return Err(Error(Cause::TooManySubsets { limit: self.limit }));
        } else {
            self.subsets.starts.push(self.subsets.members.len());
        }
        // Each call stands for one transition, of two words.
        let words = 2 + self.subsets.members.len() - start;
        let too_large = Error(Cause::SubsetsTooLarge { limit: self.limit });
        self.words_left = self.words_left.checked_sub(words).ok_or(too_large)?;
        Ok(number)
    }
}
