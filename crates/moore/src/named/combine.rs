//! Boolean operations by name.

use std::borrow::Cow;

use automata_core::raw::{self, NONE};
use automata_core::{Automaton, Kind};

use super::compare::aligned;
use super::{NamedAutomaton, deterministic};
use crate::compare::product::require_acceptor;
use crate::format::parts::{Inputs, NameId, Rebuilder};
use crate::format::{Document, Machine, Notes, Setting};
use crate::{Algorithm, Error, Form, Minimizer, Operation};
use automata_core::message;

/// # Boolean operations
impl NamedAutomaton {
    /// The minimal acceptor of the words that both accept. Letters are matched by name, and a word
    /// keeps the weight and the outputs that one of them gives it.
    ///
    /// # Errors
    /// If one is not an acceptor, or both have weights or label pairs; and as [`minimize`](Self::minimize) and [`Minimizer::combine`].
    pub fn intersection(&self, other: &Self) -> Result<Self, Error> {
        Minimizer::uncounted().combine_named(Operation::Intersection, self, other)
    }

    /// The minimal acceptor of the words that either accepts.
    ///
    /// # Errors
    /// If one has weights, and as [`intersection`](Self::intersection).
    pub fn union(&self, other: &Self) -> Result<Self, Error> {
        Minimizer::uncounted().combine_named(Operation::Union, self, other)
    }

    /// The minimal acceptor of the words that this one accepts and the other does not, with their weights here.
    ///
    /// # Errors
    /// If the other has weights, and as [`intersection`](Self::intersection).
    pub fn difference(&self, other: &Self) -> Result<Self, Error> {
        Minimizer::uncounted().combine_named(Operation::Difference, self, other)
    }

    /// The minimal acceptor of the words over its [`letters`](Self::letters) that this one rejects.
    /// If those are sets, as for a pattern with a class such as `.` or `\d`, it is over all characters.
    ///
    /// # Errors
    /// As [`intersection`](Self::intersection).
    pub fn complement(&self) -> Result<Self, Error> {
        Minimizer::uncounted().complement_named(self)
    }

    /// The same automaton with more letters, which are on no transition. O(n + m log k).
    ///
    /// # Errors
    /// As [`format::align`](crate::format::align).
    pub fn with_letters(
        &self,
        letters: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self, Error> {
        require_acceptor(self.kind())?;
        if !self.document.has_flags() {
            self.require_plain_acceptor()?;
        }
        let holder = letters
            .into_iter()
            .fold(Self::acceptor().initial(""), |builder, letter| builder.letter(letter))
            .build()?;
        let [wider, _] = aligned([&self.document, &holder.document])?;
        Ok(self.derived(wider.into_owned(), Notes::new()))
    }
}

/// For each of a transducer's names, the filter's letter that reads it, or `NONE`.
fn filter_letters(source: &Document, filter: &Document) -> Vec<u32> {
    let alphabet = filter.letters();
    let inputs = Inputs::new(alphabet);
    let identity = alphabet.names().find(|&name| alphabet.is_identity(name));
    let letter = |name: NameId| {
        let names = if source.letters().is_wild(name) {
            Vec::from_iter(identity)
        } else {
            inputs.matching(source.letters().name(name))
        };
        let mut letters = names.into_iter().filter_map(|name| inputs.letters(name)).flatten();
        letters.find(|&letter| alphabet.labels[letter as usize].is_plain()).unwrap_or(NONE)
    };
    source.letters().names().map(letter).collect()
}

fn is_complete(document: &Document) -> bool {
    deterministic::of(document).is_some_and(|automaton| automaton.structure().is_complete())
}

/// # By name: Boolean operations
///
/// Needs the feature `formats`.
impl Minimizer {
    /// [`NamedAutomaton::intersection`] and its like, with this minimizer's options.
    ///
    /// # Errors
    /// As those.
    pub fn combine_named(
        &mut self,
        operation: Operation,
        left: &NamedAutomaton,
        right: &NamedAutomaton,
    ) -> Result<NamedAutomaton, Error> {
        let is_weighted = |side: &NamedAutomaton| {
            side.kind() == Kind::Acceptor && side.require_plain_acceptor().is_err()
        };
        self.timed(|this| {
            let left = &*this.obeying_flags(left)?;
            let right = &*this.obeying_flags(right)?;
            match operation {
                Operation::Intersection | Operation::Difference if is_weighted(left) => {
                    this.restrict(left, right, operation)
                }
                Operation::Intersection if is_weighted(right) => {
                    this.restrict(right, left, operation)
                }
                _ => this.combine_plain(operation, left, right),
            }
        })
    }

    fn combine_plain(
        &mut self,
        operation: Operation,
        left: &NamedAutomaton,
        right: &NamedAutomaton,
    ) -> Result<NamedAutomaton, Error> {
        left.require_plain_acceptor()?;
        right.require_plain_acceptor()?;
        let documents = aligned([&left.document, &right.document])?;
        let documents =
            [self.with_needed_letters(&documents[0])?, self.with_needed_letters(&documents[1])?];
        let [first, second] = [self.operand(&documents[0])?, self.operand(&documents[1])?];
        let form = self.form_for(documents.iter().all(|document| is_complete(document)));
        let automaton = self.clone().form(form).combine(operation, &first, &second)?;
        Ok(left.minimal(documents[0].derive_acceptor(automaton), Notes::new(), form))
    }

    /// The paths of a transducer whose input words a filter accepts, or for a difference, rejects.
    fn restrict(
        &mut self,
        weighted: &NamedAutomaton,
        filter: &NamedAutomaton,
        operation: Operation,
    ) -> Result<NamedAutomaton, Error> {
        filter.require_plain_acceptor()?;
        let documents = [weighted.document(), filter.document()];
        let has_wildcard = documents.iter().any(|document| document.letters().has_wildcard());
        let documents =
            if has_wildcard { aligned(documents)? } else { documents.map(Cow::Borrowed) };
        let letters = filter_letters(&documents[0], &documents[1]);
        let product =
            self.filtered(&documents[0], &self.operand(&documents[1])?, &letters, operation)?;
        let product = weighted.derived(product, Notes::new());
        let mut minimizer = self.clone().form(self.form_for_nfa());
        if minimizer.needs_arithmetic(&product.document) {
            return Ok(minimizer.minimize_weighted(&product)?.automaton);
        }
        Ok(NamedAutomaton {
            notes: Notes::new(),
            ..minimizer.minimize_letters(&product)?.automaton
        })
    }

    /// The product, in which the filter's state is `NONE` once it has rejected.
    fn filtered(
        &self,
        source: &Document,
        filter: &Automaton,
        letters: &[u32],
        operation: Operation,
    ) -> Result<Document, Error> {
        /// With what minimizing the product will take.
        const BYTES_PER_PAIR: usize = 96;
        const BYTES_PER_TRANSITION: usize = 64;
        let rows = raw::rows(filter.structure());
        let keeps_accepted = operation == Operation::Intersection;
        let follow = |state: u32, input: NameId| match input {
            NameId::EMPTY => state,
            _ => rows
                .slot(state as usize, letters[input.0 as usize])
                .map_or(NONE, |slot| rows.targets[slot]),
        };
        let mut product = Rebuilder::new(source, 0);
        if source.letters().has_wildcard() {
            for &label in &source.letters().labels {
                product.letter(label);
            }
        }
        let start =
            if let [only] = source.machine().initial_states()[..] { only.get() } else { NONE };
        let mut pairs = vec![[start, 0]];
        let mut numbers = foldhash::HashMap::from_iter([(pairs[0], 0)]);
        let budget = self.budget();
        let mut moves = Vec::new();
        let mut transitions = 0;
        let mut done = 0;
        while let Some(&[state, other]) = pairs.get(done) {
            for (label, target) in super::flags::leaving(source, state) {
                let pair = [target, follow(other, label.input)];
                if keeps_accepted && pair[1] == NONE {
                    continue;
                }
                let number = *numbers.entry(pair).or_insert_with(|| {
                    pairs.push(pair);
                    pairs.len() as u32 - 1
                });
                moves.push((label, number));
            }
            let is_accepted = other != NONE && filter.is_final(other.into());
            let output = if state != NONE && is_accepted == keeps_accepted {
                source.machine().output(state.into())
            } else {
                0.into()
            };
            transitions += moves.len();
            product.state(&source.final_weights(output), moves.drain(..));
            done += 1;
            if let Some(limit) = self.state_limit.filter(|&limit| pairs.len() > limit) {
                return Err(Error(crate::error::Cause::ProductTooLarge { limit }));
            }
            budget.check(BYTES_PER_PAIR * pairs.len() + BYTES_PER_TRANSITION * transitions)?;
        }
        Ok(product.finish()?)
    }

    /// [`NamedAutomaton::complement`], with this minimizer's options.
    ///
    /// # Errors
    /// As that.
    pub fn complement_named(&mut self, input: &NamedAutomaton) -> Result<NamedAutomaton, Error> {
        let input = self.language_of(input)?;
        let document = &*input.document.with_all_letters()?;
        let mut notes = Notes::new();
        let operand = self.timed(|this| this.operand(document))?;
        let form = self.form_for(is_complete(document));
        let complement = self.clone().form(form).complement(&operand)?;
        if !is_complete(document) && !document.has_sets() {
            notes.remark(message!(
                format!(
                    "the complement is over the automaton's own {} letters; ",
                    document.letters().labels.len()
                ),
                Setting::Alphabet,
                " adds others"
            ));
        }
        Ok(input.minimal(document.derive_acceptor(complement), notes, form))
    }

    /// A small deterministic acceptor for a document's language.
    pub(super) fn operand(&self, document: &Document) -> Result<Automaton, Error> {
        let mut minimizer =
            self.clone().algorithm(Algorithm::Auto).form(Form::Trim).count_iterations(false);
        Ok(match document.machine() {
            Machine::Deterministic(automaton) => minimizer.minimize(automaton)?.automaton,
            Machine::Nondeterministic(nfa) => minimizer.minimize_nfa(nfa)?,
        })
    }
}
