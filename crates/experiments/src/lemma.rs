//! The objects in the proof of the paper's main proposition, for small structures.
//!
//! F_ℓ(p, q, p′, q′) holds the final sets under which p and q are first told apart in round ℓ, by a
//! word that takes them to p′ and q′. Its *dependency graph* joins two states if every one of those
//! sets holds both or neither. The proof finds a forest of ℓ edges in that graph, and concludes
//! that there are at most 2^(n − ℓ) such sets.
//!
//! ```
//! use automata_core::{StateId, TransitionStructure};
//! use experiments::lemma::Separations;
//!
//! let cycle = TransitionStructure::from_table(4, 1, vec![1, 2, 3, 0])?;
//! let families = Separations::new(&cycle)?.families(2, [0, 1].map(StateId::new));
//! // States 0, 1 and 2 are alike and 3 differs: {3} and its complement.
//! assert_eq!(families[0].sets().len(), 2);
//! assert_eq!(families[0].forest(), [[0, 1], [1, 2]].map(|edge| edge.map(StateId::new)));
//! # Ok::<(), experiments::Error>(())
//! ```

use automata_core::{Letter, StateId, TransitionStructure};

use crate::Error;
use crate::error::require;

/// Two states, in order or as an edge.
pub type Pair = [StateId; 2];

/// A set of final states.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FinalSet(u32);

impl FinalSet {
    /// Whether the state is final.
    pub fn contains(self, state: StateId) -> bool {
        self.0.checked_shr(state.get()).is_some_and(|bits| bits & 1 == 1)
    }

    fn separates(self, [p, q]: Pair) -> bool {
        self.contains(p) != self.contains(q)
    }
}

/// For one complete structure: the round that first tells each pair apart, under each final set.
#[derive(Clone, Debug)]
pub struct Separations {
    structure: TransitionStructure,
    /// For each set, an n × n table of rounds, with `NEVER` for equivalent states.
    rounds: Vec<u8>,
}

const NEVER: u8 = u8::MAX;

impl Separations {
    /// The most states allowed.
    pub const MAX_STATES: usize = 16;

    /// Works from the definition of i-equivalence, in O(2ⁿ·k·n³) time and 2ⁿ·n² bytes.
    ///
    /// # Errors
    /// If the structure is partial or has too many states.
    pub fn new(structure: &TransitionStructure) -> Result<Self, Error> {
        let n = structure.state_count();
        require!(structure.is_complete(), "the lemmas are about complete structures");
        require!(
            n <= Self::MAX_STATES,
            "the lemmas can be checked for at most {} states, not {n}",
            Self::MAX_STATES
        );
        let pairs: Vec<Pair> =
            structure.states().flat_map(|p| structure.states().map(move |q| [p, q])).collect();
        let successors: Vec<Vec<usize>> = pairs
            .iter()
            .map(|&pair| steps(structure, pair).map(|(_, next)| index(n, next)).collect())
            .collect();
        let mut rounds = Vec::with_capacity((n * n) << n);
        for set in (0..1 << n).map(FinalSet) {
            let mut table: Vec<u8> =
                pairs.iter().map(|&pair| if set.separates(pair) { 0 } else { NEVER }).collect();
            for round in 1.. {
                let mut changed = false;
                for (pair, successors) in successors.iter().enumerate() {
                    if table[pair] == NEVER
                        && successors.iter().any(|&next| table[next] == round - 1)
                    {
                        table[pair] = round;
                        changed = true;
                    }
                }
                if !changed {
                    break;
                }
            }
            rounds.extend(table);
        }
        Ok(Self { structure: structure.clone(), rounds })
    }

    fn tables(&self) -> impl Iterator<Item = (FinalSet, &[u8])> {
        (0..).map(FinalSet).zip(self.rounds.chunks(self.structure.state_count().pow(2)))
    }

    /// Moore's iteration count under each final set.
    pub fn iterations(&self) -> impl Iterator<Item = (FinalSet, usize)> {
        let last = |table: &[u8]| {
            table
                .iter()
                .filter(|&&round| round != NEVER)
                .max()
                .map_or(0, |&round| usize::from(round) + 1)
        };
        self.tables().map(move |(set, table)| (set, last(table)))
    }

    /// Each F_ℓ(p, q, p′, q′) that is not empty, for ℓ = `length` and (p, q) = `from`.
    ///
    /// # Panics
    /// If a state does not exist.
    pub fn families(&self, length: usize, from: Pair) -> Vec<SetFamily> {
        let n = self.structure.state_count();
        assert!(from.iter().all(|state| state.index() < n), "a state of {from:?} does not exist");
        let first_apart = |(_, table): &(FinalSet, &[u8])| {
            length < n && usize::from(table[index(n, from)]) == length
        };
        let candidates: Vec<FinalSet> =
            self.tables().filter(first_apart).map(|(set, _)| set).collect();
        if candidates.is_empty() {
            return Vec::new();
        }
        // Each layer is in the order of its words, so the first word to reach a pair is the least.
        let mut layer = vec![(Vec::new(), vec![from])];
        for _ in 0..length {
            let mut reached = vec![false; n * n];
            let mut next_layer = Vec::new();
            for (word, path) in &layer {
                for (letter, next) in steps(&self.structure, path[word.len()]) {
                    if !std::mem::replace(&mut reached[index(n, next)], true) {
                        next_layer
                            .push(([&word[..], &[letter]].concat(), [&path[..], &[next]].concat()));
                    }
                }
            }
            layer = next_layer;
        }
        let family = |(word, path): (Vec<Letter>, Vec<Pair>)| {
            let sets =
                candidates.iter().copied().filter(|set| set.separates(path[length])).collect();
            SetFamily { states: n, word, path, sets }
        };
        layer.into_iter().map(family).filter(|family| !family.sets.is_empty()).collect()
    }
}

fn index(states: usize, [p, q]: Pair) -> usize {
    p.index() * states + q.index()
}

fn steps(structure: &TransitionStructure, [p, q]: Pair) -> impl Iterator<Item = (Letter, Pair)> {
    structure
        .transitions_from(p)
        .zip(structure.transitions_from(q))
        .map(|(x, y)| (x.letter, [x.target, y.target]))
}

/// One set F_ℓ(p, q, p′, q′), which is not empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SetFamily {
    states: usize,
    word: Vec<Letter>,
    /// The pairs that the word's prefixes lead to, from (p, q) to (p′, q′).
    path: Vec<Pair>,
    sets: Vec<FinalSet>,
}

impl SetFamily {
    /// Its final sets.
    pub fn sets(&self) -> &[FinalSet] {
        &self.sets
    }

    /// The least word of length ℓ that takes (p, q) to (p′, q′).
    pub fn word(&self) -> &[Letter] {
        &self.word
    }

    /// The pair (p′, q′).
    pub fn end(&self) -> Pair {
        self.path[self.word.len()]
    }

    /// The ℓ edges (p·v, q·v), for the strict prefixes v of the word.
    pub fn forest(&self) -> &[Pair] {
        &self.path[..self.word.len()]
    }

    /// The edges of the dependency graph, each with its smaller state first.
    pub fn dependency_graph(&self) -> Vec<Pair> {
        let pairs =
            (0..self.states as u32).flat_map(|q| (0..q).map(move |p| [p, q].map(StateId::new)));
        pairs.filter(|&pair| !self.sets.iter().any(|set| set.separates(pair))).collect()
    }

    /// The first lemma: whether the forest's edges lie in the dependency graph and form no cycle.
    pub fn forest_is_acyclic_subgraph(&self) -> bool {
        let graph = self.dependency_graph();
        let mut components: Vec<usize> = (0..self.states).collect();
        self.forest().iter().all(|&[p, q]| {
            let kept = components[p.index()];
            let joined = components[q.index()];
            for component in components.iter_mut().filter(|component| **component == joined) {
                *component = kept;
            }
            kept != joined && graph.contains(&[p.min(q), p.max(q)])
        })
    }

    /// The second lemma's bound on the number of sets, 2^(n − ℓ).
    pub fn size_bound(&self) -> usize {
        1 << (self.states - self.word.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_forest_check_can_fail() {
        let family = |edges: &[[u32; 2]], sets| SetFamily {
            states: 4,
            word: vec![Letter::new(0); edges.len()],
            path: edges.iter().chain([&[0, 3]]).map(|edge| edge.map(StateId::new)).collect(),
            sets,
        };
        assert!(family(&[[0, 1], [2, 1]], vec![FinalSet(0b1000)]).forest_is_acyclic_subgraph());
        assert!(
            !family(&[[0, 1], [1, 2], [2, 0]], vec![FinalSet(0b1000)]).forest_is_acyclic_subgraph()
        );
        assert!(!family(&[[0, 1], [2, 1]], vec![FinalSet(0b1100)]).forest_is_acyclic_subgraph());
    }

    #[test]
    fn families_match_their_definition() {
        let structure =
            TransitionStructure::from_table(5, 2, vec![1, 2, 3, 0, 2, 4, 4, 1, 0, 3]).unwrap();
        let separations = Separations::new(&structure).unwrap();
        let words = |len: usize| {
            (0..1u32 << len).map(move |code| {
                (0..len).rev().map(|i| Letter::new(code >> i & 1)).collect::<Vec<_>>()
            })
        };
        let run = |from: Pair, word: &[Letter]| {
            from.map(|state| word.iter().fold(state, |q, &a| structure.target(q, a).unwrap()))
        };
        for (length, p, q) in (1..5).flat_map(|length| (0..25).map(move |i| (length, i / 5, i % 5)))
        {
            let from = [p, q].map(StateId::new);
            let alike = |set: &FinalSet| {
                (0..length).flat_map(words).all(|word| !set.separates(run(from, &word)))
            };
            let mut expected: Vec<(Pair, Vec<Letter>, Vec<FinalSet>)> = Vec::new();
            for word in words(length) {
                let end = run(from, &word);
                let sets: Vec<_> =
                    (0..32).map(FinalSet).filter(alike).filter(|set| set.separates(end)).collect();
                if !sets.is_empty() && expected.iter().all(|known| known.0 != end) {
                    expected.push((end, word, sets));
                }
            }
            let found: Vec<_> = separations
                .families(length, from)
                .into_iter()
                .map(|f| (f.end(), f.word, f.sets))
                .collect();
            assert_eq!(found, expected);
        }
    }
}
