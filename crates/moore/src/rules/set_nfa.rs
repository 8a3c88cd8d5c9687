//! A rule's NFA, whose letters are its own sets of characters. They may overlap.

use std::collections::VecDeque;

use foldhash::HashMap;

use crate::Error;
use crate::format::parts::{CharSet, SymbolicNfa};
use crate::nfa::graph::{Edge, Graph, SILENT};
use crate::work::budget::Budget;

pub(super) const START: u32 = SymbolicNfa::ENDS[0];
pub(super) const END: u32 = SymbolicNfa::ENDS[1];

#[derive(Clone, Debug)]
pub(super) struct SetNfa {
    pub(super) graph: Graph,
    pub(super) sets: Vec<Set>,
}

/// Most questions about a set are about its ASCII characters, which are bits here.
#[derive(Clone, Debug)]
pub(super) struct Set {
    ascii: u128,
    /// Only if it has others.
    all: Option<CharSet>,
}

impl Set {
    fn new(characters: &CharSet) -> Self {
        let ascii = characters
            .characters()
            .take_while(char::is_ascii)
            .fold(0, |bits, c| bits | 1 << u32::from(c));
        let has_others = characters.ranges().any(|(_, last)| !last.is_ascii());
        Self { ascii, all: has_others.then(|| characters.clone()) }
    }

    #[inline]
    pub(super) fn contains(&self, c: char) -> bool {
        if c.is_ascii() {
            self.ascii >> u32::from(c) & 1 == 1
        } else {
            self.all.as_ref().is_some_and(|all| all.contains(c))
        }
    }

    /// A character of both, the easiest to read.
    fn shared(&self, other: &Self) -> Option<char> {
        const fn bits(first: u8, last: u8) -> u128 {
            (u128::MAX << first) & (u128::MAX >> (127 - last))
        }
        const PREFERRED: [u128; 4] =
            [bits(b'0', b'9'), bits(b'a', b'z'), bits(b'!', b'~'), bits(b' ', b' ')];
        let both = self.ascii & other.ascii;
        let least = |bits: u128| (bits != 0).then(|| char::from(bits.trailing_zeros() as u8));
        if let Some(c) = PREFERRED.iter().find_map(|preferred| least(both & preferred)) {
            return Some(c);
        }
        let (Some(own), Some(others)) = (&self.all, &other.all) else { return least(both) };
        let both = own.and(others);
        (!both.is_empty()).then(|| both.example())
    }
}

/// The pair of states before, and the character that was read since.
type Origin = ([u32; 2], Option<char>);

impl SetNfa {
    pub(super) fn new(symbolic_nfa: &SymbolicNfa) -> Self {
        let edge = |(source, set, target): (u32, Option<usize>, u32)| Edge {
            source,
            letter: set.map_or(SILENT, |set| set as u32),
            target,
        };
        let graph = Graph::new(
            symbolic_nfa.sets().len(),
            vec![START],
            vec![0; symbolic_nfa.state_count()],
            || symbolic_nfa.moves().map(edge),
        );
        Self { graph, sets: symbolic_nfa.sets().iter().map(Set::new).collect() }
    }

    /// Accepts every text.
    pub(super) fn universal() -> Self {
        let edges = [
            Edge { source: START, letter: SILENT, target: END },
            Edge { source: END, letter: 0, target: END },
        ];
        Self {
            graph: Graph::new(1, vec![START], vec![0; 2], || edges.into_iter()),
            sets: vec![Set::new(&CharSet::all())],
        }
    }

    /// A shortest word of both, by a breadth-first search of their product.
    pub(super) fn shared_word(
        &self,
        other: &Self,
        budget: &Budget<'_>,
    ) -> Result<Option<String>, Error> {
        const BYTES_PER_PAIR: usize = 96;
        /// Pairs between two looks at the limits.
        const STRIDE: usize = 1024;
        let mut origins: HashMap<[u32; 2], Origin> = HashMap::default();
        // What reads nothing goes to the front, so that pairs leave in the order of their distances.
        let mut waiting: VecDeque<([u32; 2], Origin)> =
            VecDeque::from([([START; 2], ([START; 2], None))]);
        while let Some((pair @ [left, right], origin)) = waiting.pop_front() {
            let std::collections::hash_map::Entry::Vacant(entry) = origins.entry(pair) else {
                continue;
            };
            entry.insert(origin);
            if pair == [END; 2] {
                return Ok(Some(word_to(pair, &origins)));
            }
            for &target in self.graph.silent(left) {
                waiting.push_front(([target, right], (pair, None)));
            }
            for &target in other.graph.silent(right) {
                waiting.push_front(([left, target], (pair, None)));
            }
            for own in self.graph.moves.get(left) {
                for others in other.graph.moves.get(right) {
                    if let Some(c) =
                        self.sets[own.letter as usize].shared(&other.sets[others.letter as usize])
                    {
                        waiting.push_back(([own.target, others.target], (pair, Some(c))));
                    }
                }
            }
            if origins.len().is_multiple_of(STRIDE) || waiting.len() > STRIDE {
                budget.check_states(origins.len())?;
                budget.check(BYTES_PER_PAIR * (origins.len() + waiting.len()))?;
            }
        }
        Ok(None)
    }
}

fn word_to(mut pair: [u32; 2], origins: &HashMap<[u32; 2], Origin>) -> String {
    let mut letters = Vec::new();
    while pair != [START; 2] {
        let (before, letter) = origins[&pair];
        letters.extend(letter);
        pair = before;
    }
    letters.into_iter().rev().collect()
}
