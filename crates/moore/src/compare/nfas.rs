//! Comparing NFAs.
//!
//! Antichains win where subsets explode, and minimizing both sides wins where they do not, so the two
//! take turns. All of it runs on one thread and by counted work, so the word never depends on timing.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use automata_core::{Automaton, Letter};

use super::product::{self, Operation};
use super::refutation::Searches;
use super::{glance, intersection};
use crate::nfa::alphabet::Alphabet;
use crate::nfa::bisimulation;
use crate::nfa::graph::{Edge, Graph};
use crate::nfa::pipeline::{Pipeline, minimizing_bytes};
use crate::work::budget::Budget;
use crate::work::race::Race;
use crate::{Error, ErrorKind, MAX_STATES, counterexample, dfa};

/// Antichains run alone for this much work, a few milliseconds, which settles most easy cases.
const HEAD_START: u64 = if cfg!(test) { 300 } else { 4_000_000 };

/// Automata of up to this many states are walked as they are. Minimizing larger ones keeps their product small.
const SMALL: usize = if cfg!(test) { 4 } else { 128 };

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Question {
    /// Does the second accept all that the first does?
    Inclusion,
    Equivalence,
    /// Is there no word that both accept?
    #[cfg_attr(not(feature = "named"), allow(dead_code))]
    Disjointness,
}

impl Question {
    /// Whether the answer is no if the two sides say this of some word.
    fn is_refuted(self, [left, right]: [bool; 2]) -> bool {
        match self {
            Self::Inclusion => left && !right,
            Self::Equivalence => left != right,
            Self::Disjointness => left && right,
        }
    }
}

/// A shortest word that shows that the answer is no.
pub(crate) fn answer(
    question: Question,
    graphs: [Graph; 2],
    budget: &Budget<'_>,
) -> Result<Option<Vec<Letter>>, Error> {
    if question != Question::Disjointness && graphs[0] == graphs[1] {
        return Ok(None);
    }
    let (graphs, alphabet) = over_common_classes(graphs);
    let word = over_classes(question, graphs, budget.states_or(MAX_STATES), budget)?;
    Ok(word.map(|word| word.into_iter().map(|class| Letter::new(alphabet.letter(class))).collect()))
}

/// Answers a question like [`answer`], for graphs with no tokens whose letters need no merging.
pub(crate) fn over_classes(
    question: Question,
    graphs: [Graph; 2],
    limit: usize,
    budget: &Budget<'_>,
) -> Result<Option<Vec<u32>>, Error> {
    budget.stop.check()?;
    if let Some(word) = glance::word(&graphs, |verdicts| question.is_refuted(verdicts)) {
        return Ok(Some(word));
    }
    let pipeline = Pipeline {
        budget,
        result_limit: limit,
        search_limit: limit,
        parallel: false,
        forced: None,
    };
    Ok(match [pipeline.direct(&graphs[0])?, pipeline.direct(&graphs[1])?] {
        [Some(left), Some(right)] => walk(question, [&left, &right], budget)?,
        [left, right] => {
            let [first, second] = graphs;
            let Operand { graph: first, minimal: left } = Operand::new(first, left, pipeline)?;
            let Operand { graph: second, minimal: right } = Operand::new(second, right, pipeline)?;
            match question {
                Question::Disjointness => intersection::shared_word([&first, &second], budget)?,
                _ if are_bisimilar(&first, &second, budget) => None,
                _ => race(question, &[first, second], [left, right], pipeline)?,
            }
        }
    })
}

/// For deterministic acceptors. The word is the first in letter order of the shortest ones.
pub(crate) fn deterministic(
    question: Question,
    sides: [&Automaton; 2],
    budget: &Budget<'_>,
) -> Result<Option<Vec<Letter>>, Error> {
    let operation = match question {
        Question::Equivalence => return counterexample(sides[0], sides[1]),
        Question::Inclusion => Operation::Difference,
        Question::Disjointness => Operation::Intersection,
    };
    // Most products are about as large as their sides. Only others pay for minimizing those.
    let linear = SMALL * SMALL + sides[0].state_count() + sides[1].state_count();
    match product::first_word(operation, sides, &budget.with_states_up_to(linear)) {
        Err(error) if error.state_limit().is_some() => {
            let minimal = [minimal(sides[0], budget)?, minimal(sides[1], budget)?];
            product::first_word(operation, minimal.each_ref(), budget)
        }
        result => result,
    }
}

fn walk(
    question: Question,
    sides: [&Automaton; 2],
    budget: &Budget<'_>,
) -> Result<Option<Vec<u32>>, Error> {
    Ok(deterministic(question, sides, budget)?
        .map(|word| word.into_iter().map(Letter::get).collect()))
}

fn minimal(automaton: &Automaton, budget: &Budget<'_>) -> Result<Automaton, Error> {
    budget.check(minimizing_bytes(automaton))?;
    dfa::minimal_in_race(automaton)
}

/// One side, made small.
struct Operand {
    graph: Graph,
    minimal: Option<Automaton>,
}

impl Operand {
    fn new(
        graph: Graph,
        determinized: Option<Automaton>,
        pipeline: Pipeline<'_>,
    ) -> Result<Self, Error> {
        let minimal =
            determinized.map(|automaton| minimal(&automaton, pipeline.budget)).transpose()?;
        let graph =
            match minimal.as_ref().filter(|minimal| minimal.state_count() <= graph.state_count()) {
                Some(minimal) => crate::nfa::shrink::trim(&Graph::of_automaton(minimal)),
                None => pipeline.reduce(graph)?,
            };
        Ok(Self { graph, minimal })
    }
}

/// Whether the starts are bisimilar, as those of a reduced graph and of its renumbered copy are.
fn are_bisimilar(left: &Graph, right: &Graph, budget: &Budget<'_>) -> bool {
    let are_alike = |classes: Vec<u32>| {
        let starts = |graph: &Graph, offset: usize| -> std::collections::BTreeSet<u32> {
            graph.initial.iter().map(|&state| classes[offset + state as usize]).collect()
        };
        starts(left, 0) == starts(right, left.state_count())
    };
    left.size() == right.size()
        && bisimulation::classes(&side_by_side(left, right), &budget.stop).is_some_and(are_alike)
}

/// Antichains beside minimizing, with equal shares of the work. If one runs into a limit, the other goes on alone.
fn race(
    question: Question,
    graphs: &[Graph; 2],
    mut known: [Option<Automaton>; 2],
    pipeline: Pipeline<'_>,
) -> Result<Option<Vec<u32>>, Error> {
    let budget = pipeline.budget;
    let reversed = graphs.each_ref().map(Graph::reversed);
    let searches =
        Searches::new(graphs, &reversed, question == Question::Equivalence, pipeline.search_limit);
    let base = 2 * (graphs[0].bytes() + graphs[1].bytes());
    let antichains = Race::new(searches.entrants(), base);
    let granted = AtomicU64::new(HEAD_START);
    let held = AtomicUsize::new(base);
    let rival = |work: u64| {
        let has_won = antichains.advance_to(granted.fetch_add(work, Relaxed) + work, budget);
        held.store(base + antichains.bytes(), Relaxed);
        has_won
    };
    let mut minimize_both = |budget: &Budget<'_>| {
        budget.pace(0)?;
        for (graph, known) in graphs.iter().zip(&mut known).filter(|(_, known)| known.is_none()) {
            *known = Some(minimal(&Pipeline { budget, ..pipeline }.race(graph)?.0, budget)?);
        }
        walk(
            question,
            known.each_ref().map(|side| side.as_ref().expect("both are minimal")),
            budget,
        )
    };
    let first_try = minimize_both(&budget.beside(&rival, &held));
    if first_try.is_ok() {
        return first_try;
    }
    budget.stop.check()?;
    antichains.advance_to(u64::MAX, budget);
    match antichains.finish().result {
        Ok(_) => Ok(searches.word()),
        // They may have crowded the other out.
        Err(error)
            if error.kind() != ErrorKind::Stopped
                && first_try.is_err_and(|error| error.memory_limit().is_some()) =>
        {
            minimize_both(budget)
        }
        Err(error) => Err(error),
    }
}

/// One graph with the states of both, and without tokens.
fn side_by_side(left: &Graph, right: &Graph) -> Graph {
    let offset = left.state_count() as u32;

    let initial = left
        .initial
        .iter()
        .copied()
        .chain(right.initial.iter().map(|state| state + offset))
        .collect();
    let outputs = left.outputs.iter().chain(&right.outputs).map(|&output| output.min(1)).collect();
    let shifted =
        |edge: Edge| Edge { source: edge.source + offset, target: edge.target + offset, ..edge };
    Graph::new(left.letter_count.max(right.letter_count), initial, outputs, || {
        left.edges().chain(right.edges().map(shifted))
    })
}

/// Both graphs without their tokens, over the classes of letters that both treat alike.
fn over_common_classes([left, right]: [Graph; 2]) -> ([Graph; 2], Alphabet) {
    let offset = left.state_count() as u32;
    let both = side_by_side(&left, &right);
    drop((left, right));
    let (both, alphabet) = Alphabet::merge(both);
    let part = |states: std::ops::Range<u32>| {
        let own = |state: u32| {
            if states.contains(&state) { state - states.start } else { automata_core::raw::NONE }
        };
        both.image(&both.states().map(own).collect::<Vec<_>>())
    };
    ([part(0..offset), part(offset..both.state_count() as u32)], alphabet)
}
