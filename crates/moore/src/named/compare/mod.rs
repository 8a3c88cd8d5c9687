//! Comparing named automata.

pub(crate) mod differences;
mod transducers;
mod witnesses;

use std::borrow::Cow;

use automata_core::{Automaton, Letter};

use super::meaning::{self, Operand, OperandPair, PATHS_COUNT};
use super::{Meaning, NamedAutomaton, Response, Word, deterministic};
use crate::compare::nfas::{self, Question};
use crate::context::Context;
use crate::format::parts::align_if_needed;
use crate::format::{Document, Machine, Semiring};
use crate::nfa::graph::Graph;
use crate::patterns::questions::{self, Witness};
use crate::{Error, ErrorKind, counterexample};

/// Whether two automata do the same.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Comparison {
    /// They do the same with every word.
    Equivalent,
    /// Two Walnut files accept the same words. As sequences they differ, where one has the output 0
    /// and the other has no transition.
    EquivalentAsAcceptors(Difference),
    /// They differ on an input word.
    Different(Difference),
    /// Two transducers could be neither made sequential nor matched, and no input word was found
    /// on which they do different things. In general that cannot be decided.
    Undecided,
}

/// A word, and what each of two automata does with it. Apart from transducers, it is a shortest one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Difference {
    /// The input word.
    pub word: Word,
    /// What the first automaton does, and what the second does.
    pub responses: [Response; 2],
}

/// # Comparing
impl NamedAutomaton {
    /// Compares this automaton with another. Letters are matched by name, and one that an automaton
    /// lacks is a missing transition. Nearly linear for deterministic ones; for NFAs, see
    /// [`Minimizer::word_outside`](crate::Minimizer::word_outside).
    ///
    /// # Errors
    /// If they are of different kinds, or a search passes the memory limit.
    pub fn compare(&self, other: &Self) -> Result<Comparison, Error> {
        Context::with_defaults(|context| compare(context, [self, other]))
    }

    /// A shortest word that this acceptor accepts and the other does not, if there is one.
    ///
    /// # Errors
    /// If one is not a plain acceptor, or a search passes the memory limit.
    pub fn word_outside(&self, other: &Self) -> Result<Option<Word>, Error> {
        Context::with_defaults(|context| ask(context, Question::Inclusion, [self, other]))
    }

    /// Whether the other acceptor accepts all that this one does.
    ///
    /// # Errors
    /// As [`word_outside`](Self::word_outside).
    pub fn is_subset_of(&self, other: &Self) -> Result<bool, Error> {
        Ok(self.word_outside(other)?.is_none())
    }

    /// A shortest word that both acceptors accept, if there is one.
    ///
    /// # Errors
    /// As [`word_outside`](Self::word_outside).
    pub fn shared_word(&self, other: &Self) -> Result<Option<Word>, Error> {
        Context::with_defaults(|context| ask(context, Question::Disjointness, [self, other]))
    }

    /// Whether no word is accepted by both.
    ///
    /// # Errors
    /// As [`word_outside`](Self::word_outside).
    pub fn is_disjoint_from(&self, other: &Self) -> Result<bool, Error> {
        Ok(self.shared_word(other)?.is_none())
    }
}

fn both_deterministic([left, right]: [&Document; 2]) -> Option<[&Automaton; 2]> {
    Some([deterministic::of(left)?, deterministic::of(right)?])
}

fn graph(document: &Document) -> Graph {
    match document.machine() {
        Machine::Deterministic(automaton) => Graph::of_automaton(automaton),
        Machine::Nondeterministic(nfa) => Graph::of_nfa(nfa),
    }
}

/// What two deterministic automata do with a word.
fn difference(documents: [&Document; 2], automata: [&Automaton; 2], word: &[Letter]) -> Difference {
    let letters: Vec<_> = word.iter().copied().map(Some).collect();
    let respond = |side: usize| {
        Response::of_run(
            documents[side],
            automata[side],
            automata[side].structure().initial(),
            &letters,
        )
    };
    Difference { word: Word::of(documents[0], word), responses: [0, 1].map(respond) }
}

pub(crate) fn compare(
    context: &mut Context<'_>,
    sides: [&NamedAutomaton; 2],
) -> Result<Comparison, Error> {
    if let Some(answer) = ask_patterns(context, Question::Equivalence, sides) {
        return Ok(answer?.map_or(Comparison::Equivalent, refuted_by));
    }
    if have_same_flags(context, sides) {
        return Ok(Comparison::Equivalent);
    }
    let pair = OperandPair::new(meaning::settled(context, sides)?)?;
    let documents = pair.documents();
    let first_difference = |compared: [&Automaton; 2], shown: [&Automaton; 2]| {
        let word = counterexample(compared[0], compared[1])?;
        Ok::<_, Error>(word.map(|word| difference(documents, shown, &word)))
    };
    let found = match (pair.meaning, both_deterministic(documents)) {
        (Meaning::Weighted(_) | Meaning::Transducer(_), _) => {
            return transducers::compare(context, documents);
        }
        (_, None) => {
            let found = nfas::answer(Question::Equivalence, documents.map(graph), &context.budget)?;
            let Some(letters) = found else { return Ok(Comparison::Equivalent) };
            let numbers: Vec<u32> = letters.iter().map(|letter| letter.get()).collect();
            let first_accepts = graph(documents[0]).accepts(&numbers);
            return Ok(refuted_by(Witness {
                word: Word::of(documents[0], &letters),
                first_accepts,
            }));
        }
        (Meaning::Language | Meaning::Machine, Some(automata)) => {
            first_difference(automata, automata)?
        }
        // With tokens, a missing transition is like any other way to match no rule.
        (Meaning::Lexer, Some(automata)) => {
            let tokens =
                [0, 1].map(|side| deterministic::with_tokens(documents[side], automata[side]));
            first_difference(tokens.each_ref(), automata)?
        }
        (Meaning::Sequence, Some(automata)) => {
            let as_acceptors = first_difference(automata, automata)?;
            let sequences = automata.map(deterministic::as_sequence);
            if as_acceptors.is_none()
                && let Some(found) = first_difference(sequences.each_ref(), sequences.each_ref())?
            {
                return Ok(Comparison::EquivalentAsAcceptors(found));
            }
            as_acceptors
        }
    };
    Ok(found.map_or(Comparison::Equivalent, Comparison::Different))
}

fn refuted_by(Witness { word, first_accepts }: Witness) -> Comparison {
    let responses = [first_accepts, !first_accepts].map(Response::verdict);
    Comparison::Different(Difference { word, responses })
}

/// Whether both have flags, and their paths spell the same sequences of labels. Unless paths are
/// counted, they are then equivalent, and the flags need not be worked out.
fn have_same_flags(context: &mut Context<'_>, sides: [&NamedAutomaton; 2]) -> bool {
    let originals = sides.map(NamedAutomaton::document);
    let may_be_same = |side: &Document| side.has_flags() && side.semiring() != Some(Semiring::Log);
    if !originals.into_iter().all(may_be_same) {
        return false;
    }
    let Ok([left, right]) = align_if_needed(originals.map(Cow::Borrowed)) else { return false };
    transducers::letter_difference(context, [&left, &right]) == Ok(None)
}

/// A shortest word that shows that the answer to a question about two languages is no.
pub(crate) fn ask(
    context: &mut Context<'_>,
    question: Question,
    sides @ [left, right]: [&NamedAutomaton; 2],
) -> Result<Option<Word>, Error> {
    if let Some(answer) = ask_patterns(context, question, sides) {
        return Ok(answer?.map(|found| found.word));
    }
    let pair = OperandPair::new([
        Operand::of(context, left)?.language()?,
        Operand::of(context, right)?.language()?,
    ])?;
    let documents = pair.documents();
    let word = match both_deterministic(documents) {
        Some(automata) => nfas::deterministic(question, automata, &context.budget)?,
        None => nfas::answer(question, documents.map(graph), &context.budget)?,
    };
    if word.is_none() && question == Question::Inclusion {
        refuse_if_only_weights_differ(context, sides)?;
    }
    Ok(word.map(|word| Word::of(documents[0], &word)))
}

/// Two languages can still differ as a pair, since beside a file in the log semiring paths count.
/// An operation on sets of words must not call them alike then.
fn refuse_if_only_weights_differ(
    context: &mut Context<'_>,
    sides: [&NamedAutomaton; 2],
) -> Result<(), Error> {
    let [left, right] = sides.map(NamedAutomaton::document);
    if !meaning::counts_paths_beside(left, right) && !meaning::counts_paths_beside(right, left) {
        return Ok(());
    }
    match compare(context, sides) {
        Ok(Comparison::Different(found)) if found.responses.iter().all(Response::is_accepted) => {
            Err(Error::new(ErrorKind::Unsupported, PATHS_COUNT))
        }
        Err(error) if error.kind() == ErrorKind::Stopped => Err(error),
        _ => Ok(()),
    }
}

/// `None` unless both are patterns that can be compared without their documents.
fn ask_patterns(
    context: &Context<'_>,
    question: Question,
    [left, right]: [&NamedAutomaton; 2],
) -> Option<Result<Option<Witness>, Error>> {
    let nfas = [left.document.symbolic_nfa()?, right.document.symbolic_nfa()?];
    questions::ask(question, nfas, &context.budget)
}
