//! Comparing named automata.

mod differences;

pub(super) mod sketches;
mod transducers;
mod witnesses;

use std::borrow::Cow;

use automata_core::{Automaton, Kind, Letter};

use super::deterministic;
use super::{NamedAutomaton, Response, Word, refusal};
use crate::compare::nfas::{self, Question};
use crate::compare::product::require_acceptor;
use crate::format::{self, Document, Machine};
use crate::nfa::graph::Graph;
use crate::{Error, Minimizer, counterexample};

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
    /// [`Minimizer::word_outside`].
    ///
    /// # Errors
    /// If they are of different kinds, or a search passes the memory limit.
    pub fn compare(&self, other: &Self) -> Result<Comparison, Error> {
        Minimizer::uncounted().compare_named(self, other)
    }

    /// A shortest word that this acceptor accepts and the other does not, if there is one.
    ///
    /// # Errors
    /// If one is not a plain acceptor, or a search passes the memory limit.
    pub fn word_outside(&self, other: &Self) -> Result<Option<Word>, Error> {
        Minimizer::new().word_outside_named(self, other)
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
        Minimizer::new().shared_word_named(self, other)
    }

    /// Whether no word is accepted by both.
    ///
    /// # Errors
    /// As [`word_outside`](Self::word_outside).
    pub fn is_disjoint_from(&self, other: &Self) -> Result<bool, Error> {
        Ok(self.shared_word(other)?.is_none())
    }

    /// Sets of words are all that inclusion and Boolean operations are about.
    pub(super) fn require_plain_acceptor(&self) -> Result<(), Error> {
        require_acceptor(self.kind())?;
        let cause = if self.document.is_transducer() {
            "this needs an acceptor with no weights and no label pairs"
        } else if deterministic::counts_paths(&self.document) {
            "this needs an acceptor with no weights, and in the log semiring a word with several \
             paths has one"
        } else {
            return Ok(());
        };
        Err(refusal(crate::ErrorKind::Unsupported, cause))
    }
}

/// The two documents over one alphabet.
pub(super) fn aligned(documents: [&Document; 2]) -> Result<[Cow<'_, Document>; 2], Error> {
    if documents[0].is_aligned_with(documents[1])
        && documents[0].conventions().sample == documents[1].conventions().sample
    {
        return Ok(documents.map(Cow::Borrowed));
    }
    Ok(format::align(documents.map(Document::clone))?.map(Cow::Owned))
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

/// Of two acceptors, just one accepts the word.
fn verdicts(word: Word, first_accepts: bool) -> Comparison {
    Comparison::Different(Difference {
        word,
        responses: [first_accepts, !first_accepts].map(Response::verdict),
    })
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

/// As acceptors with tokens, so that a missing transition is like any other way to match no rule.
fn compare_lexers(documents: [&Document; 2]) -> Result<Comparison, Error> {
    let automata = both_deterministic(documents).expect("a machine with outputs is deterministic");
    let [left, right] =
        [0, 1].map(|side| deterministic::with_tokens(documents[side], automata[side]));
    Ok(match counterexample(&left, &right)? {
        Some(word) => Comparison::Different(difference(documents, automata, &word)),
        None => Comparison::Equivalent,
    })
}

/// # By name: comparing
///
/// Needs the feature `formats`.
impl Minimizer {
    /// [`NamedAutomaton::compare`], with this minimizer's limits.
    ///
    /// # Errors
    /// As that.
    pub fn compare_named(
        &mut self,
        left: &NamedAutomaton,
        right: &NamedAutomaton,
    ) -> Result<Comparison, Error> {
        if let Some(answer) = self.ask_patterns(Question::Equivalence, [left, right]) {
            return Ok(answer?.map_or(Comparison::Equivalent, |found| {
                verdicts(found.word, found.first_accepts)
            }));
        }
        self.timed(|this| {
            // Two with the same flags in the same places need not have them worked out.
            if left.document.has_flags()
                && right.document.has_flags()
                && this.have_same_labels([left, right])
            {
                return Ok(Comparison::Equivalent);
            }
            let sides = [this.obeying_flags(left)?, this.obeying_flags(right)?];
            let left = this.counting_once(&sides[0], &sides[1])?;
            let right = this.counting_once(&sides[1], &sides[0])?;
            this.compare_documents([&left, &right])
        })
    }

    /// Beside a file in the log semiring, a pattern still has each of its words just once.
    fn counting_once<'a>(
        &self,
        own: &'a NamedAutomaton,
        other: &NamedAutomaton,
    ) -> Result<Cow<'a, Document>, Error> {
        let document = own.document();
        if own.format != format::Format::Regex || !deterministic::is_log(&other.document) {
            return Ok(Cow::Borrowed(document));
        }
        Ok(Cow::Owned(document.derive_acceptor(self.operand(document)?)))
    }

    /// Whether their paths spell the same sequences of labels, which is enough unless paths are counted.
    fn have_same_labels(&mut self, sides: [&NamedAutomaton; 2]) -> bool {
        let originals = sides.map(NamedAutomaton::document);
        let Ok(documents) = aligned(originals) else { return false };
        !originals.into_iter().any(deterministic::is_log)
            && self.letter_difference([&documents[0], &documents[1]]) == Ok(None)
    }

    fn compare_documents(&mut self, originals: [&Document; 2]) -> Result<Comparison, Error> {
        let documents = aligned(originals)?;
        let documents = documents.each_ref().map(|document| &**document);
        if originals.into_iter().any(Document::is_lexer) {
            return compare_lexers(documents);
        }
        if documents[0].machine().kind() == Kind::Acceptor && transducers::have_weights(documents) {
            return self.compare_transducers(documents);
        }
        let Some(automata) = both_deterministic(documents) else {
            let Some(letters) = self.answer(Question::Equivalence, documents.map(graph))? else {
                return Ok(Comparison::Equivalent);
            };
            let accepts = graph(documents[0])
                .accepts(&Vec::from_iter(letters.iter().map(|letter| letter.get())));
            return Ok(verdicts(Word::of(documents[0], &letters), accepts));
        };
        if let Some(word) = counterexample(automata[0], automata[1])? {
            return Ok(Comparison::Different(difference(documents, automata, &word)));
        }
        if originals.iter().all(|side| side.conventions().tracks.is_some())
            && originals.into_iter().any(deterministic::may_be_sequence)
        {
            let sequences = automata.map(deterministic::as_sequence);
            if let Some(word) = counterexample(&sequences[0], &sequences[1])? {
                return Ok(Comparison::EquivalentAsAcceptors(difference(
                    documents,
                    sequences.each_ref(),
                    &word,
                )));
            }
        }
        Ok(Comparison::Equivalent)
    }

    /// An acceptor as a set of words, with its flags obeyed. Fails if it is more than that.
    pub(super) fn language_of<'a>(
        &self,
        input: &'a NamedAutomaton,
    ) -> Result<Cow<'a, NamedAutomaton>, Error> {
        let language = self.obeying_flags(input)?;
        language.require_plain_acceptor()?;
        Ok(language)
    }

    /// [`NamedAutomaton::word_outside`], with this minimizer's limits.
    ///
    /// # Errors
    /// As that.
    pub fn word_outside_named(
        &mut self,
        left: &NamedAutomaton,
        right: &NamedAutomaton,
    ) -> Result<Option<Word>, Error> {
        self.ask(Question::Inclusion, left, right)
    }

    /// [`NamedAutomaton::shared_word`], with this minimizer's limits.
    ///
    /// # Errors
    /// As that.
    pub fn shared_word_named(
        &mut self,
        left: &NamedAutomaton,
        right: &NamedAutomaton,
    ) -> Result<Option<Word>, Error> {
        self.ask(Question::Disjointness, left, right)
    }

    fn ask(
        &mut self,
        question: Question,
        left: &NamedAutomaton,
        right: &NamedAutomaton,
    ) -> Result<Option<Word>, Error> {
        if let Some(answer) = self.ask_patterns(question, [left, right]) {
            return Ok(answer?.map(|found| found.word));
        }
        self.timed(|this| {
            let left = this.language_of(left)?;
            let right = this.language_of(right)?;
            let documents = aligned([&left.document, &right.document])?;
            let documents = documents.each_ref().map(|document| &**document);
            let word = match both_deterministic(documents) {
                Some(automata) => nfas::deterministic(question, automata, &this.budget())?,
                None => this.answer(question, documents.map(graph))?,
            };
            Ok(word.map(|word| Word::of(documents[0], &word)))
        })
    }
}
