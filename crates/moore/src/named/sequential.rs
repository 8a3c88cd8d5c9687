//! Making a transducer deterministic on its input, by name.

use automata_core::message;

use super::weights::{Patience, Request, warn_if_unpushed};
use super::{Minimization, NamedAutomaton, Word, deterministic, refusal};
use crate::format::parts::{Alphabet, NameId};
use crate::format::{Document, Notes, Semiring, Setting};
use crate::weighted::{Delayed, Failure, Letters, Merged, Weighted};
use crate::{Error, ErrorKind, Form, Minimizer};

/// What subsets owe is rounded to this part of the tolerance, so that nearly all of it is left for merging.
const OWED_PART: f64 = 1.0 / 16.0;

/// # By name: sequential transducers
///
/// Needs the feature `formats`.
impl Minimizer {
    /// Asks for a result with at most one transition for each input letter, in minimizing and
    /// determinizing by name. Outputs and weights are delayed until they are certain, and an output
    /// of several letters is written along transitions that read nothing. Minimizing then
    /// [pushes](Self::push) and merges.
    ///
    /// ```
    /// use moore::{Minimizer, NamedAutomaton};
    ///
    /// let lexicon = NamedAutomaton::parse("0 1 a x\n1 3 b @0@\n0 2 a y\n2 3 c @0@\n3")?;
    /// let graph = Minimizer::new().sequential(true).minimize_named(&lexicon)?.into_automaton();
    /// assert!(graph.document().is_input_deterministic());
    /// assert_eq!(graph.run(["a", "c"])?.to_string(), "maps it to y");
    /// # Ok::<(), moore::Error>(())
    /// ```
    #[must_use]
    pub fn sequential(mut self, sequential: bool) -> Self {
        self.weights.sequential = sequential;
        self
    }

    /// Whether a document is to be made sequential, and is more than a set of words.
    pub(super) fn needs_sequential(&self, document: &Document) -> bool {
        self.weights.sequential
            && (document.is_transducer()
                || deterministic::counts_paths(document)
                || document.has_flags())
    }

    pub(super) fn determinize_sequential(
        &mut self,
        input: &NamedAutomaton,
    ) -> Result<NamedAutomaton, Error> {
        let source = self.obeying_flags(input)?;
        let automaton = self.delayed_or_refused(&source)?.spelled_out();
        self.sequential_result(automaton, &source, Notes::new())
    }

    pub(super) fn minimize_sequential(
        &mut self,
        input: &NamedAutomaton,
    ) -> Result<Minimization, Error> {
        let source = self.obeying_flags(input)?;
        let alphabet = source.document.letters();
        let delayed = self.delayed_or_refused(&source)?;
        let precision = self.precision(&source.document)?;
        // An acceptor's letters are no outputs, and a wildcard must write what it reads at once.
        let merged = if alphabet.has_pairs() && !alphabet.has_wildcard() {
            delayed.minimized(precision, self)?
        } else {
            delayed.spelled_out().pushed(precision, self)?
        };
        let mut notes = Notes::new();
        warn_if_unpushed(&merged, &mut notes);
        let Merged { automaton, algorithm, iterations, .. } = merged;
        let automaton = self.sequential_result(automaton, &source, notes)?;
        Ok(Minimization { automaton, algorithm, strategy: None, iterations, images: Vec::new() })
    }

    /// For comparing, where it may well not end. The names are those of a document.
    pub(super) fn sequential_on_trial(
        &self,
        automaton: &Weighted,
        document: &Document,
    ) -> Result<Weighted, Failure> {
        let mut result =
            self.delayed(automaton.clone(), document.letters(), Patience::Trial)?.spelled_out();
        restore_wildcards(&mut result, document.letters())?;
        Ok(result)
    }

    fn delayed(
        &self,
        mut automaton: Weighted,
        alphabet: &Alphabet,
        patience: Patience,
    ) -> Result<Delayed, Failure> {
        unite_wildcards(&mut automaton, alphabet)?;
        let letters = if alphabet.has_pairs() { Letters::Inputs } else { Letters::Pairs };
        let [identity, _] = wildcards(alphabet);
        let request = Request {
            letters,
            delta: OWED_PART * self.checked_delta()?,
            patience,
            never_owed: identity,
        };
        self.determinized(&automaton, request)
    }

    fn delayed_or_refused(&self, source: &NamedAutomaton) -> Result<Delayed, Error> {
        let document = source.document();
        let automaton = Weighted::of(document, document.semiring().unwrap_or(Semiring::Tropical))?;
        self.delayed(automaton, document.letters(), Patience::ToTheLimits).map_err(|failure| {
            match failure {
                Failure::TwoOutputs(names) => no_function(source, &names),
                Failure::EndlessDelay => {
                    let fact = "determinizing does not end: two paths that read the same drift \
                                ever further apart in their outputs or weights, which is past the \
                                limit for a transducer of this size; ";
                    refusal(
                        ErrorKind::Limit,
                        message!(
                            fact,
                            Setting::Push,
                            " minimizes it with each pair of labels as a letter"
                        ),
                    )
                }
                Failure::DelayedCopy => delayed_copy(),
                Failure::Other(error) if error.state_limit().is_some() => refusal(
                    ErrorKind::Limit,
                    error.message().and(", unless the transducer cannot be determinized at all"),
                ),
                Failure::Other(error) => error,
            }
        })
    }

    fn sequential_result(
        &self,
        mut automaton: Weighted,
        source: &NamedAutomaton,
        mut notes: Notes,
    ) -> Result<NamedAutomaton, Error> {
        restore_wildcards(&mut automaton, source.document.letters())?;
        if self.form == Form::Complete {
            notes.no_effect(message!(
                Setting::Complete,
                " has no effect together with ",
                Setting::Sequential
            ));
        }
        if self.weights.keep_epsilon {
            notes.no_effect(message!(
                Setting::KeepEpsilon,
                " has no effect together with ",
                Setting::Sequential
            ));
        }
        Ok(source.derived(automaton.into_document(&source.document)?, notes))
    }
}

fn no_function(source: &NamedAutomaton, names: &[u32]) -> Error {
    let alphabet = source.document.letters();
    let word =
        Word(names.iter().map(|&name| alphabet.example(NameId(name)).into_owned()).collect());
    let shown = source
        .run(word.letters())
        .map_or("has two outputs for it".to_owned(), |response| response.to_string());
    refusal(
        ErrorKind::Unsupported,
        format!(
            "the transducer is no function, so it cannot be made sequential: on the input {word}, \
             it {shown}"
        ),
    )
}

/// The wildcard that writes what it reads, and the other, as far as they are named.
fn wildcards(alphabet: &Alphabet) -> [Option<u32>; 2] {
    let find = |is_identity: bool| {
        alphabet
            .names()
            .find(|&name| alphabet.is_wild(name) && alphabet.is_identity(name) == is_identity)
    };
    [true, false].map(|is_identity| find(is_identity).map(|name| name.0))
}

/// Both wildcards read the same symbols, so as inputs they are one letter.
fn unite_wildcards(automaton: &mut Weighted, alphabet: &Alphabet) -> Result<(), Error> {
    let [identity, Some(unknown)] = wildcards(alphabet) else { return Ok(()) };
    for step in &mut automaton.steps.items {
        if step.pair.output == unknown {
            let cause = "the transducer is no function, so it cannot be made sequential: a \
                         wildcard writes any symbol";
            return Err(refusal(ErrorKind::Unsupported, cause));
        }
        if Some(step.pair.input) == identity {
            step.pair.input = unknown;
        }
    }
    Ok(())
}

/// Fails unless each symbol that a wildcard copies is written by the step that reads it.
fn restore_wildcards(automaton: &mut Weighted, alphabet: &Alphabet) -> Result<(), Error> {
    let [Some(identity), unknown] = wildcards(alphabet) else { return Ok(()) };
    for step in automaton.steps.items.iter_mut().filter(|step| step.pair.output == identity) {
        if step.pair.input != unknown.unwrap_or(identity) {
            return Err(delayed_copy());
        }
        step.pair.input = identity;
    }
    Ok(())
}

fn delayed_copy() -> Error {
    let cause = "it cannot be made sequential: a symbol that a wildcard copies would have to be \
                 written later than it is read";
    refusal(ErrorKind::Unsupported, cause)
}
