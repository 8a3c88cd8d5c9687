//! Boolean operations by name.

use std::borrow::Cow;

use automata_core::raw::{self, NONE};
use automata_core::{Automaton, message};

use super::meaning::{Operand, OperandPair, language_of};
use super::minimize::Method;
use super::{Meaning, NamedAutomaton, deterministic, with_needed_letters};
use crate::collections::search::Search;
use crate::compare::product::{self, require_acceptor};
use crate::context::Context;
use crate::format::parts::{Inputs, Letters, NameId, Rebuilder, Seam, align_if_needed};
use crate::format::{Document, Machine, Notes, Setting};
use crate::transducer::WeightOptions;
use crate::{Error, Operation};

/// # Boolean operations
impl NamedAutomaton {
    /// The minimal acceptor of the words that both accept. Letters are matched by name, and a word
    /// keeps the weight and the outputs that one of them gives it.
    ///
    /// # Errors
    /// If one is not an acceptor, or both have weights or label pairs; and as [`minimize`](Self::minimize) and [`Minimizer::combine`](crate::Minimizer::combine).
    pub fn intersection(&self, other: &Self) -> Result<Self, Error> {
        Context::with_defaults(|context| combine(context, Operation::Intersection, [self, other]))
    }

    /// The minimal acceptor of the words that either accepts.
    ///
    /// # Errors
    /// If one has weights, and as [`intersection`](Self::intersection).
    pub fn union(&self, other: &Self) -> Result<Self, Error> {
        Context::with_defaults(|context| combine(context, Operation::Union, [self, other]))
    }

    /// The minimal acceptor of the words that this one accepts and the other does not, with their weights here.
    ///
    /// # Errors
    /// If the other has weights, and as [`intersection`](Self::intersection).
    pub fn difference(&self, other: &Self) -> Result<Self, Error> {
        Context::with_defaults(|context| combine(context, Operation::Difference, [self, other]))
    }

    /// The minimal acceptor of the words over its [`letters`](Self::letters) that this one rejects.
    /// If those are sets, as for a pattern with a class such as `.` or `\d`, it is over all characters.
    ///
    /// # Errors
    /// As [`intersection`](Self::intersection).
    pub fn complement(&self) -> Result<Self, Error> {
        Context::with_defaults(|context| complement(context, self))
    }

    /// Adds letters that are on no transition. O(n + m log k).
    ///
    /// # Errors
    /// As [`format::align`](crate::format::align).
    pub fn with_letters(
        &self,
        letters: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self, Error> {
        require_acceptor(self.kind())?;
        if !self.document().has_flags() {
            Context::with_defaults(|context| language_of(context, self))?;
        }
        let holder = letters
            .into_iter()
            .fold(Self::acceptor().initial(""), |builder, letter| builder.letter(letter))
            .build()?;
        let [wider, _] = align_if_needed([self.document(), holder.document()].map(Cow::Borrowed))?;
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

pub(crate) fn combine(
    context: &mut Context<'_>,
    operation: Operation,
    [left, right]: [&NamedAutomaton; 2],
) -> Result<NamedAutomaton, Error> {
    let first = Operand::of(context, left)?;
    let second = Operand::of(context, right)?;
    match (operation, first.meaning, second.meaning) {
        (
            Operation::Intersection | Operation::Difference,
            Meaning::Weighted(_) | Meaning::Transducer(_),
            _,
        ) => restrict(context, operation, left, [first, second.language()?]),
        (Operation::Intersection, _, Meaning::Weighted(_) | Meaning::Transducer(_)) => {
            restrict(context, operation, right, [second, first.language()?])
        }
        _ => {
            let pair = OperandPair::new([first.language()?, second.language()?])?;
            let [first, second] = pair.documents();
            let first = with_needed_letters(context, first)?;
            let second = with_needed_letters(context, second)?;
            let automata = [
                deterministic::minimal(context, &first)?,
                deterministic::minimal(context, &second)?,
            ];
            let form = context.form_for(is_complete(&first) && is_complete(&second));
            let automaton = product::combine(context, operation, automata.each_ref(), form)?;
            Ok(left.minimal(
                first.derive_language(Machine::Deterministic(automaton)),
                Notes::new(),
                form,
            ))
        }
    }
}

pub(crate) fn complement(
    context: &mut Context<'_>,
    input: &NamedAutomaton,
) -> Result<NamedAutomaton, Error> {
    let language = language_of(context, input)?;
    let document = &*language.with_letters(Letters::Exhaustive)?;
    let minimal = deterministic::minimal(context, document)?;
    let form = context.form_for(is_complete(document));
    let complement = product::complement(context, &minimal, form)?;
    let mut notes = Notes::new();
    if !is_complete(document) && !document.has_sets() {
        let letters = document.letters().labels.len();
        let fact = format!("the complement is over the automaton's own {letters} letters; ");
        notes.remark(message!(fact, Setting::Alphabet, " adds others"));
    }
    Ok(input.minimal(document.derive_language(Machine::Deterministic(complement)), notes, form))
}

/// The paths of a transducer whose input words a filter accepts, or for a difference, rejects.
fn restrict(
    context: &mut Context<'_>,
    operation: Operation,
    input: &NamedAutomaton,
    [transducer, filter]: [Operand<'_>; 2],
) -> Result<NamedAutomaton, Error> {
    let mut documents = [transducer.document, filter.document];
    if documents.iter().any(|document| document.letters().has_wildcard()) {
        documents = align_if_needed(documents)?;
    }
    let [transducer, filter] = &documents;
    let letters = filter_letters(transducer, filter);
    let filter = deterministic::minimal(context, filter)?;
    let product = filtered(context, transducer, &filter, &letters, operation)?;
    let product = input.derived(product, Notes::new());
    let form = context.form_for(false);
    let context = &mut context.with(|options| options.form = form);
    let method =
        Method::of(&product, WeightOptions { sequential: false, ..context.options.weights });
    let mut result = method.apply(context, &product)?.into_automaton();
    if method == Method::Letters {
        // The result's notes are about the product, which the caller has never seen.
        result.notes = Notes::new();
    }
    Ok(result)
}

/// The product, in which the filter's state is `NONE` once it has rejected.
fn filtered(
    context: &Context<'_>,
    source: &Document,
    filter: &Automaton,
    letters: &[u32],
    operation: Operation,
) -> Result<Document, Error> {
    /// A transition's share of the product, and of what minimizing it will take.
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
    let start = if let [only] = source.machine().initial_states()[..] { only.get() } else { NONE };
    let mut search = Search::<_>::new([[start, 0]]);
    let mut moves = Vec::new();
    let mut transitions = 0;
    while let Some([state, other]) = search.visit() {
        for (label, target) in Rebuilder::moves_of(source, state) {
            let pair = [target, follow(other, label.input)];
            if keeps_accepted && pair[1] == NONE {
                continue;
            }
            moves.push((label, search.reach(pair, ())));
        }
        let is_accepted = other != NONE && filter.is_final(other.into());
        let output = if state != NONE && is_accepted == keeps_accepted {
            source.machine().output(state.into())
        } else {
            0.into()
        };
        transitions += moves.len();
        product.state(&source.final_weights(output), moves.drain(..));
        search.check(&context.budget, BYTES_PER_TRANSITION * transitions)?;
    }
    Ok(product.finish()?)
}
