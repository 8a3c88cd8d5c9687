//! From an acceptor to a pattern, by eliminating its states one by one.

mod print;
mod term;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use self::term::{Term, Terms};
use super::Syntax;
use crate::Kind;
use crate::document::{CharSet, Document, FormatError, Notes, Setting, View, quoted};
use crate::message;

/// The most characters in a pattern that is written.
const MAX_LENGTH: usize = 100_000;

/// The most paths that elimination may join, beside some for each transition. That takes about a second.
const MAX_JOINS: usize = 500_000;
const JOINS_PER_TRANSITION: usize = 2;

/// Which way an automaton reads the words that the pattern is to match.
#[doc(hidden)]
#[derive(Clone, Copy, PartialEq)]
pub enum Reading {
    Forwards,
    Backwards,
}

fn too_large() -> FormatError {
    FormatError::limit(message!(
        format!(
            "the pattern would be past the limit of {MAX_LENGTH} characters, or nest too deeply \
             to be read; choose "
        ),
        Setting::OtherFormat
    ))
}

/// A pattern that matches the acceptor's words, as a whole.
#[doc(hidden)]
pub fn spell(
    document: &Document,
    reading: Reading,
    syntax: Syntax,
    notes: &mut Notes,
) -> Result<String, FormatError> {
    if document.machine.kind() != Kind::Acceptor || document.is_transducer() {
        return Err(FormatError::unsupported(
            "a pattern cannot hold outputs, weights or label pairs",
        ));
    }
    let syntax = if syntax.is_for_paths() {
        notes.remark("routes and globs can only be read, so the pattern is in the standard syntax");
        Syntax::Standard
    } else {
        syntax
    };
    let mut network = Network::new(&View::new(document), reading, notes);
    let whole = network
        .eliminate_all(MAX_JOINS + JOINS_PER_TRANSITION * document.machine.transition_count())?;
    print::pattern(&network.terms, whole, syntax)
}

/// States with a term on each edge. The last two are a new start and a new end.
struct Network {
    terms: Terms,
    leaving: Vec<BTreeMap<usize, Term>>,
    entering: Vec<BTreeSet<usize>>,
    edge_count: usize,
}

impl Network {
    fn new(view: &View<'_>, reading: Reading, notes: &mut Notes) -> Self {
        let states = view.states().len();
        let alphabet = &*view.alphabet;
        let mut this = Self {
            terms: Terms::new(),
            leaving: vec![BTreeMap::new(); states + 2],
            entering: vec![BTreeSet::new(); states + 2],
            edge_count: 0,
        };
        let [before, after] =
            if reading == Reading::Forwards { [states, states + 1] } else { [states + 1, states] };
        let add = |this: &mut Self, source: usize, term: Term, target: usize| match reading {
            Reading::Forwards => this.add(source, term, target),
            Reading::Backwards => this.add(target, term, source),
        };
        let mut long_letter = None;
        for state in view.initial().into_iter() {
            add(&mut this, before, Term::EMPTY, state as usize);
        }
        for state in view.states() {
            if view.is_final(state) {
                add(&mut this, state as usize, Term::EMPTY, after);
            }
            for bundle in view.bundles(state) {
                let mut terms = Vec::new();
                if !bundle.characters.is_empty() {
                    terms.push(this.terms.set(bundle.characters));
                }
                for letter in bundle.others {
                    // The empty word has no label.
                    let name = alphabet.labels.get(letter as usize).map(|label| label.input);
                    terms.push(match name {
                        None => Term::EMPTY,
                        Some(name) if alphabet.is_wild(name) => {
                            let named: Vec<_> = alphabet
                                .labels
                                .iter()
                                .filter_map(|x| alphabet.characters(x.input))
                                .collect();
                            this.terms
                                .set(CharSet::union(named.iter().map(AsRef::as_ref)).complement())
                        }
                        Some(name) => {
                            long_letter.get_or_insert(name);
                            this.terms.name(alphabet.name(name))
                        }
                    });
                }
                for term in terms.into_iter() {
                    add(&mut this, state as usize, term, bundle.target as usize);
                }
            }
        }
        if let Some(name) = long_letter {
            notes.remark(format!(
                "a pattern's letters are characters, so a letter such as {} is written as its \
                 text, in brackets",
                quoted(alphabet.name(name))
            ));
        }
        this
    }

    fn add(&mut self, source: usize, term: Term, target: usize) {
        let before = self.leaving[source].get(&target).copied();
        self.edge_count += usize::from(before.is_none());
        let term = before.map_or(term, |before| self.terms.or(before, term));
        self.leaving[source].insert(target, term);
        self.entering[target].insert(source);
    }

    /// By how much eliminating a state would lengthen the terms, and how long its own are.
    fn cost(&self, state: usize) -> (u64, u64) {
        /// A state with more edges than this is left for later, without a look at each.
        const MOST_EDGES: usize = 256;
        let edges = self.entering[state].len() + self.leaving[state].len();
        if edges > MOST_EDGES {
            return (u64::MAX, edges as u64);
        }
        let size = |source: usize, target: usize| {
            self.leaving[source].get(&target).map_or(0, |&term| self.terms.size(term) as u64)
        };
        let sources = self.entering[state]
            .iter()
            .filter(|&&other| other != state)
            .map(|&other| size(other, state));
        let targets = self.leaving[state]
            .keys()
            .filter(|&&other| other != state)
            .map(|&other| size(state, other));
        let ins = sources.clone().count() as u64;
        let outs = targets.clone().count() as u64;
        let before = sources.sum::<u64>();
        let after = targets.sum::<u64>();
        let copies = |count: u64| count.saturating_sub(1);
        (
            before * copies(outs) + after * copies(ins) + size(state, state) * copies(ins * outs),
            before + after,
        )
    }

    /// The term from the start to the end, if there is a path.
    fn eliminate_all(&mut self, mut joins_left: usize) -> Result<Option<Term>, FormatError> {
        let states = self.leaving.len() - 2;
        let mut costs: Vec<Option<(u64, u64)>> =
            (0..states).map(|state| Some(self.cost(state))).collect();
        let mut waiting: BinaryHeap<_> =
            costs.iter().enumerate().map(|(state, &cost)| (Reverse(cost), state)).collect();
        while let Some((Reverse(cost), state)) = waiting.pop() {
            if costs[state].take_if(|current| Some(*current) == cost).is_none() {
                continue;
            }
            let mut sources = std::mem::take(&mut self.entering[state]);
            let mut targets = std::mem::take(&mut self.leaving[state]);
            sources.remove(&state);
            self.edge_count -= sources.len() + targets.len();
            let turns =
                targets.remove(&state).map_or(Term::EMPTY, |turn| self.terms.repeat(turn, 0, None));
            joins_left =
                joins_left.checked_sub(sources.len() * targets.len()).ok_or_else(too_large)?;
            // Even the cheapest state adds edges, and there is one for each character that is allowed.
            if sources.len() * targets.len() > sources.len() + targets.len()
                && self.edge_count > MAX_LENGTH
            {
                return Err(too_large());
            }
            for &target in targets.keys() {
                self.entering[target].remove(&state);
            }
            for &source in &sources {
                let way_in = self.leaving[source].remove(&state).unwrap_or(Term::EMPTY);
                let way_in = self.terms.then(way_in, turns);
                for (&target, &way_out) in &targets {
                    let way = self.terms.then(way_in, way_out);
                    self.add(source, way, target);
                    if !self.terms.is_within_limits(self.leaving[source][&target]) {
                        return Err(too_large());
                    }
                }
            }
            for &neighbour in sources.iter().chain(targets.keys()).filter(|&&other| other < states)
            {
                costs[neighbour] = Some(self.cost(neighbour));
                waiting.push((Reverse(costs[neighbour]), neighbour));
            }
        }
        Ok(self.leaving[states].get(&(states + 1)).copied())
    }
}
