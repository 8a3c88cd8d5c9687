//! Comparing named automata.

mod transducers;

use std::borrow::Cow;

use automata_core::{Automaton, Kind, Letter};

use super::deterministic::{self, Deterministic};
use super::{NamedAutomaton, Response, Word, refusal};
use crate::combine::require_acceptor;
use crate::format::{self, Document, Machine};
use crate::nfa::comparison::{self, Question};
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
    /// Two transducers differ in where their weights or outputs stand, and no input word was found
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

impl NamedAutomaton {
    /// Compares this automaton with another. Letters are matched by name, and one that an automaton
    /// lacks is a missing transition. Nearly linear for deterministic ones; for NFAs, see
    /// [`Minimizer::word_outside`].
    ///
    /// # Errors
    /// If they are of different kinds, or a search passes the memory limit.
    pub fn compare(&self, other: &Self) -> Result<Comparison, Error> {
        Minimizer::new().compare_named(self, other)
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

    /// Sets of words are all that inclusion and Boolean operations are about.
    pub(super) fn require_plain_acceptor(&self) -> Result<(), Error> {
        require_acceptor(self.kind())?;
        if self.document.is_transducer() {
            return Err(refusal(
                "this needs an acceptor with no weights and no label pairs; converting to dot makes each pair a plain letter",
            ));
        }
        Ok(())
    }
}

/// The two documents over one alphabet.
pub(super) fn aligned(documents: [&Document; 2]) -> Result<[Cow<'_, Document>; 2], Error> {
    if documents[0].is_aligned_with(documents[1]) {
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
        let originals = [&left.document, &right.document];
        let documents = aligned(originals)?;
        let documents = documents.each_ref().map(|document| &**document);
        if left.kind() == Kind::Acceptor
            && documents.iter().any(|document| document.is_transducer())
        {
            return self.compare_transducers(originals, documents);
        }
        let Some(automata) = both_deterministic(documents) else {
            let Some(letters) = self.answer(Question::Equivalence, documents.map(graph))? else {
                return Ok(Comparison::Equivalent);
            };
            let word = Word::of(documents[0], &letters);
            let accepts = NamedAutomaton::from(documents[0].clone()).accepts(word.letters());
            return Ok(Comparison::Different(Difference {
                word,
                responses: [accepts, !accepts].map(Response::verdict),
            }));
        };
        if let Some(word) = counterexample(automata[0], automata[1])? {
            return Ok(Comparison::Different(difference(documents, automata, &word)));
        }
        let semantics = originals.map(Document::semantics);
        if semantics.iter().all(|side| side.has_tracks)
            && semantics.iter().any(|side| side.may_be_sequence)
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

    /// [`NamedAutomaton::word_outside`], with this minimizer's limits.
    ///
    /// # Errors
    /// As that.
    pub fn word_outside_named(
        &mut self,
        left: &NamedAutomaton,
        right: &NamedAutomaton,
    ) -> Result<Option<Word>, Error> {
        [left, right].into_iter().try_for_each(NamedAutomaton::require_plain_acceptor)?;
        let documents = aligned([&left.document, &right.document])?;
        let documents = documents.each_ref().map(|document| &**document);
        let word = match both_deterministic(documents) {
            Some(automata) => {
                comparison::deterministic(Question::Inclusion, automata, &self.budget())?
            }
            None => self.answer(Question::Inclusion, documents.map(graph))?,
        };
        Ok(word.map(|word| Word::of(documents[0], &word)))
    }

    /// Transducers that agree letter for letter are equivalent. Others differ only if some input shows it.
    fn compare_transducers(
        &mut self,
        originals: [&Document; 2],
        documents: [&Document; 2],
    ) -> Result<Comparison, Error> {
        let word = if documents.into_iter().any(deterministic::has_final_weights)
            || both_deterministic(documents).is_some()
        {
            let [left, right] =
                documents.map(|document| Deterministic::new(document, self, &mut Vec::new()));
            let sides = [left?, right?];
            let sides = aligned(sides.each_ref().map(|side| &*side.document))?;
            let automata = both_deterministic(sides.each_ref().map(|side| &**side))
                .expect("both have been determinized");
            counterexample(automata[0], automata[1])?
        } else {
            self.answer(Question::Equivalence, documents.map(graph))?
        };
        // In the log semiring it matters how many paths a word has, which determinizing forgets.
        let counts_paths = originals
            .iter()
            .any(|side| side.semantics().is_log == Some(true) && deterministic::of(side).is_none());
        if word.is_none() && !counts_paths {
            return Ok(Comparison::Equivalent);
        }
        Ok(transducers::search(self, documents, word.as_deref())?
            .map_or(Comparison::Undecided, Comparison::Different))
    }
}
