//! Minimizing with each label as one letter, whatever its output and its weight.

use std::borrow::Cow;

use automata_core::{Automaton, Kind, message, raw};

use super::Minimization;
use super::images::{images, merged_names};
use crate::context::Context;
use crate::format::parts::{Epsilon, Letters, Seam};
use crate::format::{Document, Machine, Notes, Setting};
use crate::named::deterministic::{self, Deterministic};
use crate::named::{Meaning, NamedAutomaton, with_needed_letters};
use crate::{Algorithm, Error, Form, Minimized, NfaRun, Rounds, Strategy, dfa, nfa};

/// What is kept of the way from the input's states to the result's.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Tracking {
    Nothing,
    Images,
    ImagesAndNames,
}

/// Runs a job on the automaton with the letters that the options ask for.
fn relettered(
    context: &mut Context<'_>,
    input: &NamedAutomaton,
    job: impl FnOnce(&mut Context<'_>, &NamedAutomaton) -> Result<Minimization, Error>,
) -> Result<Minimization, Error> {
    let keeps =
        context.options.weights.keep_epsilon && deterministic::of(input.document()).is_none();
    let mut document = with_needed_letters(context, input.document())?;
    if keeps {
        document =
            Cow::Owned(document.with_letters(Letters::Epsilon(Epsilon::Letter))?.into_owned());
    }
    let Cow::Owned(document) = document else { return job(context, input) };
    // What was not deterministic gives a trim result, whatever its new letter makes of it.
    let form = if keeps { context.form_for(false) } else { context.options.form };
    let mut result = job(
        &mut context.with(|options| options.form = form),
        &input.derived(document, Notes::new()),
    )?;
    if keeps {
        let silent =
            result.automaton.document().with_letters(Letters::Epsilon(Epsilon::Silence))?;
        result.automaton.document = silent.into_owned().into();
    }
    Ok(result)
}

pub(super) fn minimize_tracking(
    context: &mut Context<'_>,
    input: &NamedAutomaton,
    tracking: Tracking,
) -> Result<Minimization, Error> {
    relettered(context, input, |context, input| by_subsets(context, input, tracking))
}

pub(super) fn minimize(
    context: &mut Context<'_>,
    input: &NamedAutomaton,
) -> Result<Minimization, Error> {
    relettered(context, input, by_any_strategy)
}

fn by_any_strategy(
    context: &mut Context<'_>,
    input: &NamedAutomaton,
) -> Result<Minimization, Error> {
    let document = input.document();
    // The race keeps a word's least final weight. Only subsets can keep the set of them all.
    let races = matches!(context.options.algorithm, Algorithm::Auto | Algorithm::Brzozowski);
    let Machine::Nondeterministic(nfa) = document.machine() else {
        return by_subsets(context, input, Tracking::Nothing);
    };
    let has_several =
        || (0..nfa.state_count() as u32).any(|state| nfa.output(state.into()).get() > 1);
    let keeps_sets = document.semiring().is_none() || document.has_several_final_weights();
    if !races || keeps_sets && has_several() {
        return by_subsets(context, input, Tracking::Nothing);
    }
    let automaton = nfa::minimize(context, nfa)?;
    let run = context.scratch.last_nfa_run.as_ref();
    let mut notes = Notes::new();
    // Whoever writes a pattern expects it to be determinized.
    if !document.conventions().is_text {
        notes.remark(deterministic::determinizing_note(document));
    }
    Ok(Minimization {
        automaton: result(input, document.derive(automaton), notes, context.form_for(false)),
        algorithm: run.map_or(Algorithm::Auto, NfaRun::algorithm),
        strategy: run.map(NfaRun::strategy),
        iterations: run.and_then(NfaRun::rounds).map(Rounds::iterations),
        images: Vec::new(),
    })
}

fn by_subsets(
    context: &mut Context<'_>,
    input: &NamedAutomaton,
    tracking: Tracking,
) -> Result<Minimization, Error> {
    let mut notes = Notes::new();
    let deterministic = Deterministic::new(context, input.document())?;
    deterministic.note_determinizing(&mut notes);
    deterministic.note_final_weights(&mut notes);
    let automaton = deterministic.automaton();
    let form =
        context.form_for(deterministic.subsets.is_none() && automaton.structure().is_complete());
    let minimized = match input.meaning() {
        Meaning::Lexer => minimize_lexer(context, input.document(), automaton)?,
        Meaning::Sequence => minimize_sequence(context, automaton, &mut notes)?,
        _ => dfa::minimize(context, automaton, form)?,
    };
    let images = match tracking {
        Tracking::Nothing => Vec::new(),
        Tracking::Images | Tracking::ImagesAndNames => images(&deterministic, &minimized),
    };
    let is_named = tracking == Tracking::ImagesAndNames;
    let names = if is_named { merged_names(&deterministic, &minimized) } else { Vec::new() };
    let algorithm = minimized.algorithm;
    let iterations = minimized.rounds().map(Rounds::iterations);

    let mut document = deterministic.document.derive(minimized.automaton);
    if is_named {
        document = document.with_state_names(names)?;
    }
    let strategy = deterministic.subsets.as_ref().map(|_| Strategy::Subsets);
    let mut automaton = result(input, document, notes, form);
    if is_named {
        // Minimizing it again would drop the names.
        automaton.minimal = None;
    }
    Ok(Minimization { automaton, algorithm, strategy, iterations, images })
}

/// Minimizes a lexer as an acceptor with tokens, which has a trim and a complete form.
fn minimize_lexer(
    context: &mut Context<'_>,
    document: &Document,
    lexer: &Automaton,
) -> Result<Minimized, Error> {
    let form = context.form_for(lexer.structure().is_complete());
    let mut minimized = dfa::minimize(context, &deterministic::with_tokens(document, lexer), form)?;
    let minimal = &minimized.automaton;
    let no_rule = document.no_rule().map_or(0, crate::Output::get);
    let output = |state| minimal.output(state).get().checked_sub(1).unwrap_or(no_rule);
    let outputs = minimal.structure().states().map(output).collect();
    minimized.automaton = raw::automaton(minimal.structure().clone(), raw::Labels::Moore(outputs));
    Ok(minimized)
}

/// Unless a form was chosen, the result is right both as a sequence and as an acceptor.
fn minimize_sequence(
    context: &mut Context<'_>,
    automaton: &Automaton,
    notes: &mut Notes,
) -> Result<Minimized, Error> {
    let form = context.options.form;
    if form == Form::Complete {
        notes.warn(
            "completing gives the output 0 where a transition was missing, which changes the \
                 file if it is a sequence",
        );
    }
    if form != Form::LikeInput {
        return dfa::minimize(context, automaton, form);
    }
    let mut minimized = dfa::minimize(context, &deterministic::as_sequence(automaton), Form::Trim)?;
    let structure = minimized.automaton.structure().clone();
    let finals =
        structure.states().map(|state| minimized.automaton.output(state).get() != 0).collect();
    minimized.automaton = raw::automaton(structure, raw::Labels::Finals(finals));
    let trim =
        dfa::minimal(&mut context.for_operand(), &minimized.automaton, Form::Trim)?.state_count();
    if trim < minimized.automaton.state_count() {
        notes.remark(message!(
            "outputs 0 and 1 may be a sequence, where a missing transition is not 0, so the \
                 result is right both as that and as an acceptor; with ",
            Setting::Trim,
            " or ",
            Setting::Kind.with_choice(Kind::Acceptor),
            format!(" it has {trim} states")
        ));
    }
    Ok(minimized)
}

/// The result, with notes on what it may not be.
fn result(
    input: &NamedAutomaton,
    document: Document,
    mut notes: Notes,
    form: Form,
) -> NamedAutomaton {
    let before = input.document().machine();
    let after = document.machine();
    let is_final = |machine: &Machine, state: u32| machine.output(state.into()).get() != 0;
    if after.kind() == Kind::Acceptor
        && after.state_count() == 1
        && !is_final(after, 0)
        && !document.conventions().is_text
        && let Some(unreached) =
            (0..before.state_count() as u32).find(|&state| is_final(before, state))
        && let Some(&start) = before.initial_states().first()
    {
        notes.remark(message!(
            format!(
                "the language is empty, although {:?} is final: no path leads there from {:?}; \
                 that may be the wrong initial state (",
                input.document().state_label(unreached.into()),
                input.document().state_label(start)
            ),
            Setting::Initial,
            format!(
                " chooses another), a name may be misspelt, or the format may not be {}",
                input.format
            )
        ));
    }
    input.minimal(document, notes, form)
}
