//! All the ways in which two machines differ, and the letters that they share.

use std::borrow::Cow;

use automata_core::{Automaton, Kind, Letter, Output, StateId};
use foldhash::HashSet;

use super::{Difference, difference, refuse_if_only_weights_differ};
use crate::collections::search::Search;
use crate::context::Context;
use crate::format::parts::{Inputs, Label, Letters, NameId, Seam, align_if_needed};
use crate::format::{Document, Notes};
use crate::named::meaning::{self, Operand, OperandPair};
use crate::named::words::word::BYTES_PER_LETTER;
use crate::named::{Meaning, NamedAutomaton, deterministic};
use crate::work::budget::Budget;
use crate::{Error, Form, dfa};

/// A note names this many letters.
const NAMED_LETTERS: usize = 5;

/// A state of each machine. An acceptor that has met a missing transition has none.
type StatePair = [Option<StateId>; 2];

/// A shortest word for each distinct last letter and pair of last outputs, up to `most` words. The
/// search goes on past every difference.
fn words(
    automata: [&Automaton; 2],
    most: usize,
    budget: &Budget<'_>,
) -> Result<Vec<Vec<Letter>>, Error> {
    let kind = automata[0].kind();
    let mut search = Search::new([automata.map(|automaton| Some(automaton.structure().initial()))]);
    let mut endings = HashSet::default();
    let mut words = Vec::new();
    let mut word_bytes = 0;
    let first = automata.map(|automaton| automaton.output(automaton.structure().initial()));
    if kind != Kind::Mealy && first[0] != first[1] {
        words.push(Vec::new());
    }
    while words.len() < most
        && let Some(pair) = search.visit()
    {
        for letter in letters(automata, pair) {
            let targets = [0, 1].map(|side| automata[side].structure().target(pair[side]?, letter));
            let outputs =
                [0, 1].map(|side| output(automata[side], pair[side], letter, targets[side]));
            if outputs[0] != outputs[1] && endings.insert((letter, outputs)) {
                let mut word: Vec<Letter> =
                    search.labels_to(search.current()).into_iter().map(Letter::new).collect();
                word.push(letter);
                word_bytes += BYTES_PER_LETTER * word.len();
                words.push(word);
            }
            // A machine that is stuck has no later outputs to compare.
            if kind == Kind::Acceptor || !targets.contains(&None) {
                search.reach(targets, letter.get());
            }
        }
        search.check(budget, word_bytes)?;
    }
    words.truncate(most);
    Ok(words)
}

/// The letters that either state reads, in order.
fn letters(automata: [&Automaton; 2], pair: StatePair) -> Vec<Letter> {
    let mut letters = Vec::new();
    for (automaton, state) in automata.into_iter().zip(pair) {
        if let Some(state) = state {
            letters.extend(automaton.structure().transitions_from(state).map(|step| step.letter));
        }
    }
    letters.sort_unstable();
    letters.dedup();
    letters
}

fn output(
    automaton: &Automaton,
    source: Option<StateId>,
    letter: Letter,
    target: Option<StateId>,
) -> Option<Output> {
    match automaton.kind() {
        Kind::Acceptor => Some(target.map_or(Output::new(0), |target| automaton.output(target))),
        Kind::Moore => Some(automaton.output(target?)),
        _ => automaton.transition_output(source?, letter),
    }
}

/// How the alphabets of two automata differ.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AlphabetDifference {
    /// A word on which they differ has a letter that one of them lacks.
    InWitness {
        /// 0 if the first lacks it, and 1 if the second does.
        side: usize,
        /// The letter's name.
        letter: String,
    },
    /// One lacks a letter, and no such word rests on that.
    Elsewhere,
}

/// # Listing differences
impl NamedAutomaton {
    /// Whether one of two automata lacks a letter of the other's, given what comparing them has found.
    /// That is not asked of those with sets, wildcards or flags, whose letters are no list of all that they read.
    pub fn alphabet_difference(
        &self,
        other: &Self,
        found: &[Difference],
    ) -> Option<AlphabetDifference> {
        let is_open =
            |side: &Document| side.has_sets() || side.letters().has_wildcard() || side.has_flags();
        if is_open(self.document()) || is_open(other.document()) {
            return None;
        }
        for (side, automaton) in [self, other].into_iter().enumerate() {
            let speller = automaton.speller();
            let mut letters = found.iter().flat_map(|difference| difference.word.letters());
            if !automaton.document().conventions().has_formulas
                && let Some(letter) = letters.find(|letter| !speller.has_letter(letter))
            {
                return Some(AlphabetDifference::InWitness { side, letter: letter.clone() });
            }
        }
        let differ = !self.document().is_transducer() && !self.letters().eq(other.letters());
        differ.then_some(AlphabetDifference::Elsewhere)
    }

    /// For each distinct letter and pair of unequal outputs, a shortest word that ends so: shortest
    /// first, and at most `most` of them. An acceptor's output is whether it accepts, and a missing
    /// transition counts as an output of its own. The walk may visit every pair of states.
    ///
    /// # Errors
    /// If they are of different kinds or are transducers, or at the memory limit.
    pub fn differences(&self, other: &Self, most: usize) -> Result<Vec<Difference>, Error> {
        Context::with_defaults(|context| differences(context, [self, other], most))
    }

    /// This automaton and the other, each with only the letters that both have. The first has a
    /// note on the letters that are left out.
    ///
    /// # Errors
    /// As [`format::align`](crate::format::align).
    pub fn on_shared_letters(&self, other: &Self) -> Result<[Self; 2], Error> {
        Context::with_defaults(|context| on_shared_letters(context, [self, other]))
    }
}

pub(crate) fn differences(
    context: &mut Context<'_>,
    sides @ [left, right]: [&NamedAutomaton; 2],
    most: usize,
) -> Result<Vec<Difference>, Error> {
    let pair = OperandPair::new([
        Operand::of(context, left)?.unweighted()?,
        Operand::of(context, right)?.unweighted()?,
    ])?;
    let documents = pair.documents();
    let mut minimal = |document: &Document| match deterministic::of(document) {
        Some(complete) if complete.structure().is_complete() => {
            dfa::minimal(&mut context.for_operand(), complete, Form::Complete)
        }
        _ => deterministic::minimal(context, document),
    };
    let automata = [minimal(documents[0])?, minimal(documents[1])?];
    let words = match pair.meaning {
        Meaning::Lexer => {
            let mut tokens = |side: usize| {
                let tokens = deterministic::with_tokens(documents[side], &automata[side]);
                let context = &mut context.for_operand();
                let form =
                    if tokens.structure().is_complete() { Form::Complete } else { Form::Trim };
                dfa::minimal(context, &tokens, form)
            };
            words([&tokens(0)?, &tokens(1)?], most, &context.budget)?
        }
        _ => words(automata.each_ref(), most, &context.budget)?,
    };
    if words.is_empty() {
        refuse_if_only_weights_differ(context, sides)?;
    }
    Ok(words.iter().map(|word| difference(documents, automata.each_ref(), word)).collect())
}

pub(crate) fn on_shared_letters(
    context: &mut Context<'_>,
    sides: [&NamedAutomaton; 2],
) -> Result<[NamedAutomaton; 2], Error> {
    let operands = meaning::settled(context, sides)?;
    let originals = operands.each_ref().map(|operand| &*operand.document);
    let [left, right] = align_if_needed(originals.map(Cow::Borrowed))?;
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
    let narrowed = |document: &Document| {
        let keeps = |label| is_shared(document, label);
        document.with_letters(Letters::Only(&keeps)).map(Cow::into_owned)
    };
    Ok([
        sides[0].derived(narrowed(&left)?, notes),
        sides[1].derived(narrowed(&right)?, Notes::new()),
    ])
}
