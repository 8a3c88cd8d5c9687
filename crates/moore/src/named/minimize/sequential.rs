//! Making a transducer deterministic on its input, by name.

use std::borrow::Cow;

use automata_core::message;

use super::Minimization;
use super::weights::warn_if_unpushed;
use crate::context::Context;
use crate::format::parts::{Alphabet, NameId, Seam};
use crate::format::{Document, Notes, Semiring, Setting};
use crate::named::{NamedAutomaton, Word, run};
use crate::transducer::{
    Delayed, Failure, Grouping, Merged, Patience, Request, Weighted, flags, wildcards,
};
use crate::{Error, ErrorKind, Form};

/// Residual weights are rounded to this part of the tolerance, so that nearly all of it is left for merging.
const RESIDUAL_PART: f64 = 1.0 / 16.0;

pub(in crate::named) fn determinize(
    context: &mut Context<'_>,
    input: &NamedAutomaton,
) -> Result<NamedAutomaton, Error> {
    let source = without_flags(context, input)?;
    let automaton = delayed_or_refused(context, &source)?.spelled_out();
    let mut notes = Notes::new();
    Ok(input.derived(finished(context, automaton, &source, &mut notes)?, notes))
}

pub(super) fn minimize(
    context: &mut Context<'_>,
    input: &NamedAutomaton,
) -> Result<Minimization, Error> {
    let source = without_flags(context, input)?;
    let alphabet = source.letters();
    let delayed = delayed_or_refused(context, &source)?;
    let precision = context.options.weights.precision(&source)?;
    // An acceptor's letters are no outputs, and a wildcard must write what it reads at once.
    let merged = if alphabet.has_pairs() && !alphabet.has_wildcard() {
        delayed.minimized(precision, context)?
    } else {
        delayed.spelled_out().pushed(precision, context)?
    };
    let mut notes = Notes::new();
    warn_if_unpushed(&merged, &mut notes);
    let Merged { automaton, algorithm, iterations, .. } = merged;
    let automaton = input.derived(finished(context, automaton, &source, &mut notes)?, notes);
    Ok(Minimization { automaton, algorithm, strategy: None, iterations, images: Vec::new() })
}

/// Obeys the flags. A result could not keep those that stand on the output side alone.
fn without_flags<'a>(
    context: &Context<'_>,
    input: &'a NamedAutomaton,
) -> Result<Cow<'a, Document>, Error> {
    if input.document().letters().has_output_flags() {
        let cause = message!(
            "some flags stand on the output side alone, and ",
            Setting::Sequential,
            " would erase them, which changes what foma accepts; without it they are kept"
        );
        return Err(Error::new(ErrorKind::Unsupported, cause));
    }
    flags::obeyed(Cow::Borrowed(input.document()), &context.budget)
}

/// For comparing, where it may well not end. The names are those of a document.
pub(in crate::named) fn on_trial(
    context: &Context<'_>,
    automaton: &Weighted,
    document: &Document,
) -> Result<Weighted, Failure> {
    let mut result =
        delayed(context, automaton.clone(), document.letters(), Patience::Trial)?.spelled_out();
    wildcards::restore(&mut result, document.letters())?;
    Ok(result)
}

fn delayed(
    context: &Context<'_>,
    mut automaton: Weighted,
    alphabet: &Alphabet,
    patience: Patience,
) -> Result<Delayed, Failure> {
    wildcards::unite(&mut automaton, alphabet)?;
    let grouping = if alphabet.has_pairs() { Grouping::Inputs } else { Grouping::Pairs };
    let [identity, _] = wildcards::names(alphabet);
    let request = Request {
        grouping,
        delta: RESIDUAL_PART * context.options.weights.checked_delta()?,
        patience,
        never_delayed: identity,
    };
    automaton.determinized(request, &context.budget)
}

fn delayed_or_refused(context: &Context<'_>, document: &Document) -> Result<Delayed, Error> {
    let automaton = Weighted::of(document, document.semiring().unwrap_or(Semiring::Tropical))?;
    delayed(context, automaton, document.letters(), Patience::ToTheLimits).map_err(|failure| {
        match failure {
            Failure::TwoOutputs(names) => no_function(context, document, &names),
            Failure::EndlessDelay => {
                let fact = "determinizing does not end: two paths that read the same drift \
                                ever further apart in their outputs or weights, which is past the \
                                limit for a transducer of this size; ";
                Error::new(
                    ErrorKind::Limit,
                    message!(
                        fact,
                        Setting::Push,
                        " minimizes it with each pair of labels as a letter"
                    ),
                )
            }
            Failure::DelayedCopy => wildcards::delayed_copy(),
            Failure::Other(error) if error.state_limit().is_some() => Error::new(
                ErrorKind::Limit,
                error.message().and(", unless the transducer cannot be determinized at all"),
            ),
            Failure::Other(error) => error,
        }
    })
}

fn finished(
    context: &Context<'_>,
    mut automaton: Weighted,
    source: &Document,
    notes: &mut Notes,
) -> Result<Document, Error> {
    wildcards::restore(&mut automaton, source.letters())?;
    if context.options.form == Form::Complete {
        notes.no_effect(message!(
            Setting::Complete,
            " has no effect together with ",
            Setting::Sequential
        ));
    }
    if context.options.weights.keep_epsilon {
        notes.no_effect(message!(
            Setting::KeepEpsilon,
            " has no effect together with ",
            Setting::Sequential
        ));
    }
    automaton.into_document(source)
}

fn no_function(context: &Context<'_>, source: &Document, names: &[u32]) -> Error {
    let alphabet = source.letters();
    let word =
        Word(names.iter().map(|&name| alphabet.example(NameId(name)).into_owned()).collect());
    let shown = run::through_relation(
        source,
        &word.letters().iter().map(String::as_str).collect::<Vec<_>>(),
        &context.budget,
    )
    .map_or("has two outputs for it".to_owned(), |response| response.to_string());
    Error::new(
        ErrorKind::Unsupported,
        format!(
            "the transducer is no function, so it cannot be made sequential: on the input {word}, \
             it {shown}"
        ),
    )
}
