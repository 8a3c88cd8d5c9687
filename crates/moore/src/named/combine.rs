//! Boolean operations by name.

use automata_core::raw::{self, NONE};
use automata_core::{Automaton, Kind};

use super::compare::aligned;
use super::{NamedAutomaton, deterministic};
use crate::format::parts::{Inputs, Label, NameId, Rebuilder};
use crate::format::{Document, Machine, Notes, Setting};
use crate::{Algorithm, Error, Form, Minimizer, Operation};
use automata_core::message;

impl NamedAutomaton {
    /// The minimal acceptor of the words that both accept. Letters are matched by name, and a word
    /// keeps the weight that one of them gives it.
    ///
    /// # Errors
    /// If one is not an acceptor or has label pairs, or both have weights; and as [`minimize`](Self::minimize) and [`Minimizer::combine`].
    pub fn intersection(&self, other: &Self) -> Result<Self, Error> {
        Minimizer::new().combine_named(Operation::Intersection, self, other)
    }

    /// The minimal acceptor of the words that either accepts.
    ///
    /// # Errors
    /// If one has weights, and as [`intersection`](Self::intersection).
    pub fn union(&self, other: &Self) -> Result<Self, Error> {
        Minimizer::new().combine_named(Operation::Union, self, other)
    }

    /// The minimal acceptor of the words that this one accepts and the other does not, with their weights here.
    ///
    /// # Errors
    /// If the other has weights, and as [`intersection`](Self::intersection).
    pub fn difference(&self, other: &Self) -> Result<Self, Error> {
        Minimizer::new().combine_named(Operation::Difference, self, other)
    }

    /// The minimal acceptor of the words over its [`letters`](Self::letters) that this one rejects.
    /// If those are sets, as for a pattern with a class such as `.` or `\d`, it is over all characters.
    ///
    /// # Errors
    /// As [`intersection`](Self::intersection).
    pub fn complement(&self) -> Result<Self, Error> {
        Minimizer::new().complement_named(self)
    }

    /// The same automaton with more letters, which are on no transition. O(n + m log k).
    ///
    /// # Errors
    /// As [`format::align`](crate::format::align).
    pub fn with_letters(
        &self,
        letters: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self, Error> {
        self.require_plain_acceptor()?;
        let holder = letters
            .into_iter()
            .fold(Self::acceptor().initial(""), |builder, letter| builder.letter(letter))
            .build()?;
        let [wider, _] = aligned([&self.document, &holder.document])?;
        Ok(self.derived(wider.into_owned(), Notes::new()))
    }
}

fn is_complete(document: &Document) -> bool {
    deterministic::of(document).is_some_and(|automaton| automaton.structure().is_complete())
}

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
        self.timed(|this| match operation {
            Operation::Intersection | Operation::Difference if is_weighted(left) => {
                this.restrict(left, right, operation)
            }
            Operation::Intersection if is_weighted(right) => this.restrict(right, left, operation),
            _ => this.combine_plain(operation, left, right),
        })
    }

    fn combine_plain(
        &mut self,
        operation: Operation,
        left: &NamedAutomaton,
        right: &NamedAutomaton,
    ) -> Result<NamedAutomaton, Error> {
        [left, right].into_iter().try_for_each(NamedAutomaton::require_plain_acceptor)?;
        let documents = aligned([&left.document, &right.document])?;
        let documents =
            [self.with_needed_letters(&documents[0])?, self.with_needed_letters(&documents[1])?];
        let [first, second] = [self.operand(&documents[0])?, self.operand(&documents[1])?];
        let form = self.form_for(documents.iter().all(|document| is_complete(document)));
        let automaton = self.clone().form(form).combine(operation, &first, &second)?;
        Ok(left.minimal(documents[0].derive_acceptor(automaton), Notes::new(), form))
    }

    /// The paths of a weighted acceptor whose words a filter accepts, or for a difference, rejects.
    fn restrict(
        &mut self,
        weighted: &NamedAutomaton,
        filter: &NamedAutomaton,
        operation: Operation,
    ) -> Result<NamedAutomaton, Error> {
        /// With what minimizing the product will take.
        const BYTES_PER_PAIR: usize = 96;
        const BYTES_PER_TRANSITION: usize = 64;
        filter.require_plain_acceptor()?;
        if weighted.document.letters().has_pairs() {
            return Err(super::refusal(
                crate::ErrorKind::Unsupported,
                "this needs an acceptor, and one has label pairs",
            ));
        }
        let documents = match filter.document.has_sets() {
            true => [weighted.document(), filter.document()].map(std::borrow::Cow::Borrowed),
            false => aligned([&weighted.document, &filter.document])?,
        };
        let (source, automaton, inputs) =
            (&*documents[0], self.operand(&documents[1])?, Inputs::new(documents[1].letters()));
        let plain = |name: NameId| {
            let matching = inputs
                .matching(source.letters().name(name))
                .into_iter()
                .filter_map(|name| inputs.letters(name));
            matching
                .flatten()
                .find(|&letter| documents[1].letters().labels[letter as usize].is_plain())
                .unwrap_or(NONE)
        };
        let letters: Vec<u32> = source.letters().names().map(plain).collect();
        let (rows, keeps_accepted, budget) =
            (raw::rows(automaton.structure()), operation == Operation::Intersection, self.budget());
        let follow = |state: u32, input: NameId| match input {
            NameId::EMPTY => state,
            _ => rows
                .slot(state as usize, letters[input.0 as usize])
                .map_or(NONE, |slot| rows.targets[slot]),
        };
        let (mut product, mut numbers, mut transitions) =
            (Rebuilder::new(source, 0), foldhash::HashMap::default(), 0);
        let initial = source.machine().initial_states();
        let mut pairs = vec![[if let [only] = initial[..] { only.get() } else { NONE }, 0]];
        numbers.insert(pairs[0], 0);
        for done in 0.. {
            let Some(&[state, other]) = pairs.get(done) else { break };
            let moves: Vec<(Label, u32)> = match state {
                NONE => initial.iter().map(|start| (Label::EPSILON, start.get())).collect(),
                _ => source
                    .moves(state)
                    .map(|arc| (source.letters().label(arc.letter), arc.target))
                    .collect(),
            };
            transitions += moves.len();
            let moves = moves
                .into_iter()
                .map(|(label, target)| (label, [target, follow(other, label.input)]));
            let moves = moves.filter(|(_, pair)| !keeps_accepted || pair[1] != NONE).map(
                |(label, pair)| {
                    let number = *numbers.entry(pair).or_insert(pairs.len() as u32);
                    pairs.extend((number as usize == pairs.len()).then_some(pair));
                    (label, number)
                },
            );
            let is_kept = state != NONE
                && keeps_accepted == (other != NONE && automaton.is_final(other.into()));
            product.state(
                &source.final_weights(if is_kept {
                    source.machine().output(state.into())
                } else {
                    0.into()
                }),
                moves,
            );
            if let Some(limit) = self.state_limit.filter(|&limit| pairs.len() > limit) {
                return Err(Error(crate::error::Cause::ProductTooLarge { limit }));
            }
            budget.check(BYTES_PER_PAIR * pairs.len() + BYTES_PER_TRANSITION * transitions)?;
        }
        let (product, mut minimizer) = (
            weighted.derived(product.finish()?, Notes::new()),
            self.clone().form(self.form_for(false)),
        );
        let result = match minimizer.needs_arithmetic(&product.document) {
            true => minimizer.minimize_weighted(&product)?.automaton,
            false => NamedAutomaton {
                notes: Notes::new(),
                ..minimizer.minimize_letters(&product)?.automaton
            },
        };
        Ok(result)
    }

    /// [`NamedAutomaton::complement`], with this minimizer's options.
    ///
    /// # Errors
    /// As that.
    pub fn complement_named(&mut self, input: &NamedAutomaton) -> Result<NamedAutomaton, Error> {
        input.require_plain_acceptor()?;
        let (document, mut notes) = (&*input.document.with_all_letters()?, Notes::new());
        let (operand, form) =
            (self.timed(|this| this.operand(document))?, self.form_for(is_complete(document)));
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
        let mut minimizer = self.clone().algorithm(Algorithm::Auto).form(Form::Trim);
        Ok(match document.machine() {
            Machine::Deterministic(automaton) => minimizer.minimize(automaton)?.automaton,
            Machine::Nondeterministic(nfa) => minimizer.minimize_nfa(nfa)?,
        })
    }
}
