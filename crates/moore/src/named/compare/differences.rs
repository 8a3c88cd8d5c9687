//! All the ways in which two machines differ, and the letters that they share.

use automata_core::{Automaton, Kind, Letter, Output, StateId};
use foldhash::HashSet;

use super::{Difference, aligned, difference};
use crate::format::parts::{Inputs, Label, NameId};
use crate::format::{Document, Notes};
use crate::named::{NamedAutomaton, deterministic};
use crate::work::budget::Budget;
use crate::{Error, Minimizer};

/// A visit, and its entry in the set of pairs.
const BYTES_PER_PAIR: usize = 64;
/// The letters that a note names.
const NAMED_LETTERS: usize = 5;

/// A state of each machine. An acceptor that has met a missing transition has none.
type Pair = [Option<StateId>; 2];

struct Visit {
    pair: Pair,
    /// The earlier visit, and the letter that led from it.
    way: Option<(usize, Letter)>,
}

/// A breadth-first walk over the pairs of states, which goes on past every difference.
struct Walk<'a> {
    automata: [&'a Automaton; 2],
    visits: Vec<Visit>,
}

impl Walk<'_> {
    /// A shortest word for each distinct last letter and pair of last outputs, up to `most` words.
    fn words(
        automata: [&Automaton; 2],
        most: usize,
        budget: &Budget<'_>,
    ) -> Result<Vec<Vec<Letter>>, Error> {
        let kind = automata[0].kind();
        let start = automata.map(|automaton| Some(automaton.structure().initial()));
        let mut walk = Walk { automata, visits: vec![Visit { pair: start, way: None }] };
        let mut seen = HashSet::from_iter([start]);
        let mut endings = HashSet::default();
        let mut words = Vec::new();
        let first = automata.map(|automaton| automaton.output(automaton.structure().initial()));
        if kind != Kind::Mealy && first[0] != first[1] {
            words.push(Vec::new());
        }
        let mut done = 0;
        while done < walk.visits.len() && words.len() < most {
            let pair = walk.visits[done].pair;
            for letter in walk.letters(pair) {
                let targets =
                    [0, 1].map(|side| automata[side].structure().target(pair[side]?, letter));
                let outputs =
                    [0, 1].map(|side| walk.output(side, pair[side], letter, targets[side]));
                if outputs[0] != outputs[1] && endings.insert((letter, outputs)) {
                    words.push(walk.word(done, letter));
                }
                // A machine that is stuck has no later outputs to compare.
                let goes_on = kind == Kind::Acceptor || !targets.contains(&None);
                if goes_on && seen.insert(targets) {
                    walk.visits.push(Visit { pair: targets, way: Some((done, letter)) });
                }
            }
            done += 1;
            budget.check(BYTES_PER_PAIR * walk.visits.len())?;
        }
        words.truncate(most);
        Ok(words)
    }

    /// Those that either state reads, in order.
    fn letters(&self, pair: Pair) -> Vec<Letter> {
        let mut letters = Vec::new();
        for (automaton, state) in self.automata.into_iter().zip(pair) {
            if let Some(state) = state {
                letters
                    .extend(automaton.structure().transitions_from(state).map(|step| step.letter));
            }
        }
        letters.sort_unstable();
        letters.dedup();
        letters
    }

    fn output(
        &self,
        side: usize,
        source: Option<StateId>,
        letter: Letter,
        target: Option<StateId>,
    ) -> Option<Output> {
        let automaton = self.automata[side];
        match automaton.kind() {
            Kind::Acceptor => {
                Some(target.map_or(Output::new(0), |target| automaton.output(target)))
            }
            Kind::Moore => Some(automaton.output(target?)),
            _ => automaton.transition_output(source?, letter),
        }
    }

    /// The word that leads to a visit, and then one more letter.
    fn word(&self, mut visit: usize, last: Letter) -> Vec<Letter> {
        let mut word = vec![last];
        while let Some((earlier, letter)) = self.visits[visit].way {
            word.push(letter);
            visit = earlier;
        }
        word.reverse();
        word
    }
}

/// # Listing differences
impl NamedAutomaton {
    /// For each distinct letter and pair of unequal outputs, a shortest word that ends so: shortest
    /// first, and at most `most` of them. An acceptor's output is whether it accepts, and a missing
    /// transition counts as an output of its own. The walk may visit every pair of states.
    ///
    /// # Errors
    /// If they are of different kinds or are transducers, or at the memory limit.
    pub fn differences(&self, other: &Self, most: usize) -> Result<Vec<Difference>, Error> {
        Minimizer::uncounted().differences_named(self, other, most)
    }

    /// This automaton and the other, each with only the letters that both have. The first has a
    /// note on the letters that are left out.
    ///
    /// # Errors
    /// As [`format::align`](crate::format::align).
    pub fn on_shared_letters(&self, other: &Self) -> Result<[Self; 2], Error> {
        let sides = [Minimizer::new().obeying_flags(self)?, Minimizer::new().obeying_flags(other)?];
        let originals = sides.each_ref().map(|side| side.document());
        let [left, right] = aligned(originals)?;
        let inputs = originals.map(|document| Inputs::new(document.letters()));
        let is_shared = |document: &Document, label: Label| {
            let name = document.letters().example(label.input);
            // Formulas are about all valuations.
            label.input == NameId::EMPTY
                || document.conventions().has_formulas
                || inputs.iter().all(|own| own.letter(&name).is_some())
        };
        let alphabet = left.letters();
        let mut lost: Vec<NameId> = alphabet
            .labels
            .iter()
            .filter(|&&label| !is_shared(&left, label))
            .map(|label| label.input)
            .collect();
        lost.dedup();
        let mut notes = Notes::new();
        if lost.is_empty() {
            notes.no_effect("the two have the same letters, so none was left out");
        } else {
            let mut names: Vec<String> = lost
                .iter()
                .take(NAMED_LETTERS)
                .map(|&name| format!("{:?}", alphabet.name(name)))
                .collect();
            if lost.len() > NAMED_LETTERS {
                names.push(format!("and {} more", lost.len() - NAMED_LETTERS));
            }
            notes.passed_over(format!("left out, since only one has them: {}", names.join(", ")));
        }
        Ok([
            self.derived(left.keeping_letters(|label| is_shared(&left, label))?, notes),
            other.derived(right.keeping_letters(|label| is_shared(&right, label))?, Notes::new()),
        ])
    }
}

/// # By name: listing differences
///
/// Needs the feature `formats`.
impl Minimizer {
    /// [`NamedAutomaton::differences`], with this minimizer's limits.
    ///
    /// # Errors
    /// As that.
    pub fn differences_named(
        &mut self,
        left: &NamedAutomaton,
        right: &NamedAutomaton,
        most: usize,
    ) -> Result<Vec<Difference>, Error> {
        let left = self.obeying_flags(left)?;
        let right = self.obeying_flags(right)?;
        let documents = aligned([&left.document, &right.document])?;
        let documents = [&*documents[0], &*documents[1]];
        if left.kind() == Kind::Acceptor {
            left.require_plain_acceptor()?;
            right.require_plain_acceptor()?;
        }
        self.timed(|this| {
            let minimal = |document: &Document| match deterministic::of(document) {
                Some(automaton) => Ok(crate::minimize(automaton)),
                None => this.operand(document),
            };
            let automata = [minimal(documents[0])?, minimal(documents[1])?];
            let words = if left.document.is_lexer() || right.document.is_lexer() {
                let tokens = [0, 1].map(|side| {
                    crate::minimize(&deterministic::with_tokens(documents[side], &automata[side]))
                });
                Walk::words(tokens.each_ref(), most, &this.budget())?
            } else {
                Walk::words(automata.each_ref(), most, &this.budget())?
            };
            Ok(words.iter().map(|word| difference(documents, automata.each_ref(), word)).collect())
        })
    }
}
