//! From NFAs to minimal automata. [`pipeline`] has the plan, and `docs/architecture.md` the reasons.

pub(crate) mod alphabet;
mod antichain;
pub(crate) mod bisimulation;
mod chains;
pub(crate) mod determinize;
pub(crate) mod graph;
mod guess;
pub(crate) mod inclusion;
pub(crate) mod pipeline;
pub(crate) mod shrink;
pub(crate) mod side;
pub(crate) mod simulation;
pub(crate) mod step;
pub(crate) mod subsets;
#[cfg(test)]
mod tests;
mod tiny;
mod tokens;

use automata_core::{Automaton, MAX_STATES, Nfa};

use self::determinize::{DEFAULT_STATE_LIMIT, Determinized};
use self::pipeline::{Pipeline, minimizing_bytes};
use crate::context::Context;
use crate::{Algorithm, Error, Form, Minimized, NfaRun, Strategy, dfa};

/// The minimal automaton, which is trim unless the options ask for the complete one. The scratch
/// space keeps how it was found.
pub(crate) fn minimize(context: &mut Context<'_>, nfa: &Nfa) -> Result<Automaton, Error> {
    context.scratch.last_nfa_run = None;
    let (mut automaton, run) = match context.options.algorithm {
        Algorithm::Auto => race(context, nfa, context.options.forced)?,
        Algorithm::Brzozowski => race(context, nfa, Some(Strategy::Reversal))?,
        _ => {
            let deterministic = determinize(context, nfa)?.into_automaton();
            context.budget.check(minimizing_bytes(&deterministic))?;
            let Minimized { automaton, algorithm, rounds, .. } =
                dfa::minimize(context, &deterministic, Form::Trim)?;
            (automaton, NfaRun { strategy: Strategy::Subsets, algorithm, rounds })
        }
    };
    if context.options.form == Form::Complete {
        automaton = dfa::completed(context, automaton)?;
    }
    context.scratch.last_nfa_run = Some(run);
    Ok(automaton)
}

pub(crate) fn determinize(context: &mut Context<'_>, nfa: &Nfa) -> Result<Determinized, Error> {
    match determinize::within(nfa, context.budget.states_or(DEFAULT_STATE_LIMIT), &context.budget) {
        // The race tells far sooner than this construction whether the result is too large.
        Err(error) if error.state_limit().is_some() && context.budget.state_limit.is_none() => {
            race(context, nfa, None)?;
            determinize::within(nfa, MAX_STATES, &context.budget)
        }
        result => result,
    }
}

fn race(
    context: &mut Context<'_>,
    nfa: &Nfa,
    forced: Option<Strategy>,
) -> Result<(Automaton, NfaRun), Error> {
    let budget = &context.budget.clone();
    let pipeline = Pipeline {
        budget,
        result_limit: budget.states_or(DEFAULT_STATE_LIMIT),
        search_limit: budget.states_or(MAX_STATES),
        parallel: !context.options.is_single_threaded,
        forced,
    };
    pipeline.run(nfa, &mut context.with(|options| options.algorithm = Algorithm::Auto))
}
