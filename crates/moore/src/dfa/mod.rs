//! The pipeline for deterministic automata: accessible part, initial partition, refinement, quotient.

mod accessible;
pub(crate) mod letters;
pub(crate) mod quotient;
pub(crate) mod results;
mod stage;
mod tiny;

use automata_core::{Automaton, Partition};

use self::accessible::accessible;
use self::stage::{Finished, Stage};
use crate::ablation::Part;
use crate::context::{Context, Options};
use crate::error::Cause;
use crate::refine::moore::{Goal, Moore};
use crate::refine::problem::Problem;
use crate::refine::{Classes, acyclic, brzozowski, hopcroft, valmari};
use crate::work::threads::Threads;
use crate::{Algorithm, DEFAULT_STATE_LIMIT, Error, Form, Minimized, Rounds};

/// Up to this many states any algorithm is instant, and for a complete automaton `auto` is Moore's,
/// which has more to report.
const SMALL: usize = 1024;

/// Up to this many states, a bottom-up pass does not pay.
const TINY: usize = if cfg!(test) { 8 } else { 64 };

/// From this many states on, scratch space is freed before the quotient to lower peak memory.
const HUGE: usize = 1 << 25;

pub(crate) fn rounds(context: &mut Context<'_>, automaton: &Automaton) -> Rounds {
    let threads = threads_for(context, automaton);
    let (accessible, _) = accessible(automaton, threads);
    let problem = Problem::new(&accessible);
    let goal = if context.options.traces { Goal::Trace } else { Goal::Count };
    context.scratch.moore.refine(problem, goal, threads).expect("the goal has a count")
}

pub(crate) fn partition_after(
    context: &mut Context<'_>,
    automaton: &Automaton,
    round: usize,
) -> Partition {
    let problem = Problem::new(automaton);
    let threads = threads_for(context, automaton);
    let goal = if round == usize::MAX { Goal::Classes } else { Goal::Round(round) };
    context.scratch.moore.refine(problem, goal, threads);
    context.scratch.moore.classes(threads).into_partition(automaton.state_count())
}

fn goal(options: Options) -> Goal {
    match options {
        Options { traces: true, .. } => Goal::Trace,
        Options { counts_iterations: true, .. } => Goal::Count,
        _ => Goal::Classes,
    }
}

fn threads_for(context: &Context<'_>, automaton: &Automaton) -> Threads {
    Threads::new(!context.options.is_single_threaded, automaton.state_count())
}

/// The minimal automaton alone, for which no iterations need be counted.
pub(crate) fn minimal(
    context: &mut Context<'_>,
    input: &Automaton,
    form: Form,
) -> Result<Automaton, Error> {
    let context = &mut context.with(|options| options.counts_iterations = false);
    Ok(minimize(context, input, form)?.automaton)
}

/// The trim minimal automaton, for a job in a race. It has one thread and no scratch space to borrow,
/// and it takes polynomial time, for which the job's meter has paid.
pub(crate) fn minimal_in_race(input: &Automaton) -> Result<Automaton, Error> {
    Context::with_defaults(|context| {
        context.options.is_single_threaded = true;
        minimal(context, input, Form::Trim)
    })
}

/// The complete minimal acceptor, from the trim one.
pub(crate) fn completed(context: &Context<'_>, trim: Automaton) -> Result<Automaton, Error> {
    if !trim.structure().is_complete() {
        context.budget.check_table(trim.state_count(), trim.structure().letter_count())?;
    }
    quotient::complete(trim)
}

/// The minimal automaton, which is trim in any form but `Complete`.
pub(crate) fn minimize(
    context: &mut Context<'_>,
    input: &Automaton,
    form: Form,
) -> Result<Minimized, Error> {
    if context.options.algorithm == Algorithm::Auto
        && !context.options.traces
        && Part::Tiny.is_on()
        && let Some(minimized) = tiny::minimize(input, form)
    {
        return Ok(minimized);
    }
    let threads = threads_for(context, input);
    let merges_first = matches!(context.options.algorithm, Algorithm::Auto | Algorithm::Moore)
        && !context.options.traces
        && input.state_count() > TINY;
    let mut stage = Stage::new(input, threads);
    if merges_first && Part::BottomUp.is_on() {
        stage.merge_bottom_up()?;
    }
    stage.make_canonical();
    // Merging equivalent states has changed no round of Moore's algorithm.
    let needs_rounds = context.options.algorithm == Algorithm::Moore
        || (stage.is_complete() && stage.size() <= SMALL);
    let mut refined = if merges_first && !needs_rounds {
        refine_unless_acyclic(context, &stage)?
    } else {
        refine_stage(context, &stage)?
    };
    if let Some(rounds) = &mut refined.rounds {
        rounds.state_count = stage.size();
    }
    if input.state_count() >= HUGE {
        context.scratch.moore = Moore::default();
    }
    let Refined { algorithm, classes, rounds, transitions_read } = refined;
    if form == Form::Complete && !stage.is_complete() {
        let automaton = stage.automaton();
        context.budget.check_table(
            classes.count(automaton.state_count()),
            automaton.structure().letter_count(),
        )?;
    }
    let Finished { automaton, maps } = stage.finish(classes, form == Form::Complete)?;
    Ok(Minimized {
        automaton,
        input_states: input.state_count(),
        map: results::StateMap::Steps(maps),
        algorithm,
        rounds,
        transitions_read,
    })
}

fn refine_unless_acyclic(context: &mut Context<'_>, stage: &Stage<'_>) -> Result<Refined, Error> {
    if stage.is_minimal() {
        return Ok(Refined::acyclic(Classes::Discrete));
    }
    let problem = Problem::new(stage.automaton());
    if Part::Acyclic.is_on()
        && let Some(classes) = acyclic::refine(&problem)
    {
        return Ok(Refined::acyclic(classes));
    }
    refine_problem(context, problem, threads_for(context, stage.automaton()))
}

fn refine_stage(context: &mut Context<'_>, stage: &Stage<'_>) -> Result<Refined, Error> {
    refine_problem(
        context,
        Problem::new(stage.automaton()),
        threads_for(context, stage.automaton()),
    )
}

fn refine_problem(
    context: &mut Context<'_>,
    problem: Problem<'_>,
    threads: Threads,
) -> Result<Refined, Error> {
    let classes = match context.options.algorithm {
        Algorithm::Auto | Algorithm::Moore => {
            let goal = goal(context.options);
            let rounds = context.scratch.moore.refine(problem, goal, threads);
            return Ok(Refined {
                algorithm: Algorithm::Moore,
                classes: context.scratch.moore.classes(threads),
                rounds,
                transitions_read: Some(context.scratch.moore.transitions_read()),
            });
        }
        Algorithm::Hopcroft => {
            let found = hopcroft::refine(&problem.with_fewer_letters());
            return Ok(Refined {
                algorithm: Algorithm::Hopcroft,
                classes: found.classes,
                rounds: None,
                transitions_read: Some(found.transitions_read),
            });
        }
        Algorithm::Valmari => valmari::refine(&problem.with_fewer_letters()),
        Algorithm::Acyclic => acyclic::refine(&problem).ok_or(Error(Cause::Cyclic))?,
        Algorithm::Brzozowski => {
            let limit = context.budget.states_or(DEFAULT_STATE_LIMIT);
            brzozowski::refine(&problem.with_fewer_letters(), limit, &context.budget)?
        }
    };
    Ok(Refined {
        algorithm: context.options.algorithm,
        classes,
        rounds: None,
        transitions_read: None,
    })
}

/// What an engine found.
struct Refined {
    algorithm: Algorithm,
    classes: Classes,
    rounds: Option<Rounds>,
    transitions_read: Option<u64>,
}

impl Refined {
    fn acyclic(classes: Classes) -> Self {
        Self { algorithm: Algorithm::Acyclic, classes, rounds: None, transitions_read: None }
    }
}
