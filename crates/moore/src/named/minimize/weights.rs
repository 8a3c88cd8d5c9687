//! Minimizing where weights are numbers: pushed, or added up in the log semiring.

use automata_core::message;

use super::{Minimization, letters};
use crate::context::Context;
use crate::format::{Document, Notes, Semiring, Setting};
use crate::named::{NamedAutomaton, deterministic};
use crate::transducer::{EXACT, Failure, Grouping, Merged, Patience, Request, Weighted};
use crate::{Error, ErrorKind, Form, dfa};

const STAY_LETTERS: &str = "determinizing with weights might not end, as they lie on a cycle, so \
                            they stay letters: each word keeps its weight, but the result is not \
                            deterministic and may not be minimal";

pub(super) fn warn_if_unpushed(merged: &Merged, notes: &mut Notes) {
    if merged.would_lose_digits {
        notes.warn(
            "the weights were not pushed, since some are so large that the others would be lost \
             beside them: each word keeps its weight, but the result may not be minimal",
        );
    }
}

pub(super) fn minimize(
    context: &mut Context<'_>,
    input: &NamedAutomaton,
) -> Result<Minimization, Error> {
    let document = input.document();
    let mut notes = Notes::new();
    let semiring = document.semiring().unwrap_or(Semiring::Tropical);
    let merged = smallest(context, document, semiring, &mut notes)?;
    warn_if_unpushed(&merged, &mut notes);
    let Merged { automaton, algorithm, iterations, .. } = merged;
    let mut small = automaton.into_document(document)?;
    if context.options.form == Form::Complete {
        match deterministic::of(&small) {
            Some(trim) => small = small.derive(dfa::completed(context, trim.clone())?),
            None => notes.no_effect(message!(
                Setting::Complete,
                " has no effect, since the result is not deterministic"
            )),
        }
    }
    Ok(Minimization {
        automaton: input.derived(small, notes),
        algorithm,
        strategy: None,
        iterations,
        images: Vec::new(),
    })
}

/// The smallest automaton that is found with the document's weights, and how it was found.
pub(in crate::named) fn smallest(
    context: &mut Context<'_>,
    document: &Document,
    semiring: Semiring,
    notes: &mut Notes,
) -> Result<Merged, Error> {
    let options = context.options.weights;
    let precision = if options.push { Some(options.precision(document)?) } else { None };
    let finish = |automaton: Weighted, context: &mut Context<'_>| match precision {
        Some(precision) => automaton.pushed(precision, context),
        None => automaton.merged(EXACT, context),
    };
    let mut automaton = Weighted::of(document, semiring)?;
    if automaton.is_deterministic() {
        return finish(automaton, context);
    }
    automaton.check_sums()?;
    if options.keep_epsilon && automaton.has_distinct_steps() {
        return finish(automaton, context);
    }
    // With weights as letters, the quick engines first take out most of the choices.
    if semiring == Semiring::Tropical && deterministic::of(document).is_none() {
        let context = &mut context.with(|options| options.form = Form::Trim);
        let letters = letters::minimize(context, &document.clone().into())?;
        // That result has a new alphabet if it kept the empty word, but each name has its old number.
        automaton = Weighted::of(letters.automaton().document(), semiring)?;
    }
    let patience = if !automaton.may_not_determinize() {
        Patience::ToTheLimits
    } else if options.push {
        Patience::Trial
    } else {
        Patience::Glance
    };
    let grouping = if options.keep_epsilon { Grouping::PairsAndEpsilon } else { Grouping::Pairs };
    let delta = precision.map_or(EXACT, |precision| precision.delta);
    let request = Request { grouping, delta, patience, never_delayed: None };
    let determinized = match automaton.determinized(request, &context.budget) {
        Ok(delayed) => Some(finish(delayed.spelled_out(), context)?),
        Err(Failure::Other(error))
            if patience == Patience::ToTheLimits || error.kind() != ErrorKind::Limit =>
        {
            return Err(error);
        }
        Err(_) => None,
    };
    match determinized {
        Some(result) if patience != Patience::Glance => Ok(result),
        // Nobody asked for it, so it is kept only if it is no larger.
        Some(result) => {
            let letters = finish(automaton, context)?;
            if result.automaton.state_count() <= letters.automaton.state_count() {
                return Ok(result);
            }
            notes.warn(STAY_LETTERS);
            Ok(letters)
        }
        None => {
            let advice = message!("; a larger ", Setting::StateLimit, " tries for longer");
            notes.warn(message!(STAY_LETTERS, advice));
            finish(automaton, context)
        }
    }
}
