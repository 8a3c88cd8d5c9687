//! Comparing NFAs without determinizing them.
//!
//! Each inclusion is searched forwards and backwards, since either can take exponentially longer
//! than the other. A breadth-first search finds a shortest word; one that takes the smallest sets
//! first is often far quicker to prove that there is none. They take turns on one thread, so the
//! word never depends on timing.

use std::sync::OnceLock;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use automata_core::{Automaton, Letter};

use super::alphabet::Alphabet;
use super::budget::Budget;
use super::graph::{Edge, Graph};
use super::inclusion::{Harvest, Inclusion, Order};
use super::meter::{Meter, unless};
use super::race::{self, Entrant, Outcome};
use super::shrink::shrink;
use super::side::{Direction, Side};
use super::subsets::Construction;
use crate::combine::{Operation, Product};
use crate::{Error, counterexample};

/// An NFA is determinized if that takes less work than this: a few milliseconds.
const DIRECT_WORK: u64 = if cfg!(test) { 300 } else { 3_000_000 };

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Question {
    /// Does the second accept all that the first does?
    Inclusion,
    Equivalence,
}

/// A shortest word that shows that the answer is no.
pub(crate) fn answer(
    question: Question,
    graphs: [Graph; 2],
    limit: usize,
    budget: &Budget<'_>,
) -> Result<Option<Vec<Letter>>, Error> {
    let (graphs, alphabet) = over_common_classes(graphs);
    let determinized = |graph: &Graph| {
        let meter = Meter::default();
        Some(
            budget
                .try_run(&meter, DIRECT_WORK, Construction::new(graph, limit).automaton(&meter))?
                .ok()?
                .0,
        )
    };
    let word =
        match determinized(&graphs[0]).and_then(|left| Some([left, determinized(&graphs[1])?])) {
            Some([left, right]) => deterministic(question, [&left, &right], budget)?
                .map(|word| word.into_iter().map(Letter::get).collect()),
            None => search(question, graphs.each_ref().map(shrink), limit, budget)?,
        };
    Ok(word.map(|word| word.into_iter().map(|class| Letter::new(alphabet.letter(class))).collect()))
}

pub(crate) fn deterministic(
    question: Question,
    sides: [&Automaton; 2],
    budget: &Budget<'_>,
) -> Result<Option<Vec<Letter>>, Error> {
    match question {
        Question::Equivalence => counterexample(sides[0], sides[1]),
        Question::Inclusion => {
            Ok(Product::explore(sides, Operation::Difference, true, None, budget)?.first_word())
        }
    }
}

/// Both graphs without their tokens, over the classes of letters that both treat alike.
fn over_common_classes([left, right]: [Graph; 2]) -> ([Graph; 2], Alphabet) {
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
    let both = Graph::new(left.letter_count.max(right.letter_count), initial, outputs, || {
        left.edges().chain(right.edges().map(shifted))
    });
    let (both, alphabet) = Alphabet::merge(both);
    let part = |states: std::ops::Range<u32>| {
        let own = |state: u32| {
            if states.contains(&state) { state - states.start } else { automata_core::raw::NONE }
        };
        both.image(&both.states().map(own).collect::<Vec<_>>())
    };
    ([part(0..offset), part(offset..both.state_count() as u32)], alphabet)
}

/// Whether one graph's words are within the other's.
struct Claim<'a> {
    /// For each direction, the first graph and the second.
    lefts: [&'a Graph; 2],
    rights: [Side<'a>; 2],
    /// A shortest word that refutes it, unless there is none below the length of another claim's.
    verdict: OnceLock<Option<Vec<u32>>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Shortest,
    Proof,
    Simulation,
}

/// Each job's share of the time, for each claim and direction.
const ROLES: [(Role, u64); 3] = [(Role::Shortest, 4), (Role::Proof, 4), (Role::Simulation, 1)];

struct Field<'a> {
    claims: Vec<Claim<'a>>,
    /// The length of the shortest word so far.
    shortest: AtomicUsize,
    limit: usize,
}

fn search(
    question: Question,
    graphs: [Graph; 2],
    limit: usize,
    budget: &Budget<'_>,
) -> Result<Option<Vec<u32>>, Error> {
    let reversed = graphs.each_ref().map(Graph::reversed);
    let claim = |left: usize| {
        let (forward, backward) = (&graphs[1 - left], &reversed[1 - left]);
        let rights = [
            Side::new(Direction::Forward, forward, backward),
            Side::new(Direction::Backward, backward, forward),
        ];
        Claim { lefts: [&graphs[left], &reversed[left]], rights, verdict: OnceLock::new() }
    };
    let claims = (0..=usize::from(question == Question::Equivalence)).map(claim).collect();
    let field = Field { claims, shortest: AtomicUsize::new(usize::MAX), limit };
    let jobs = field
        .claims
        .iter()
        .flat_map(|claim| [0, 1].map(|direction| ROLES.map(|role| (claim, direction, role))))
        .flatten();
    let meters: Vec<Meter> = jobs.clone().map(|_| Meter::default()).collect();
    let entrants = jobs.zip(&meters).map(|((claim, direction, (role, share)), meter)| Entrant {
        meter,
        share,
        can_win: role != Role::Simulation,
        job: Some(Box::pin(field.play(claim, direction, role, meter))),
    });
    race::run(entrants.collect(), 2 * (graphs[0].bytes() + graphs[1].bytes()), budget, false)
        .result?;
    Ok(field.claims.iter().filter_map(|claim| claim.verdict.get()?.clone()).min_by_key(Vec::len))
}

impl Field<'_> {
    /// Has an answer once every claim is settled.
    async fn play(
        &self,
        claim: &Claim<'_>,
        direction: usize,
        role: Role,
        meter: &Meter,
    ) -> Outcome<()> {
        let side = &claim.rights[direction];
        let is_settled = || claim.verdict.get().is_some();
        if role == Role::Simulation {
            if !side.graph.has_silent_moves() && side.graph.state_count() > 0 {
                unless(is_settled, side.simulate(meter)).await;
            }
            return Ok(None);
        }
        while !is_settled() {
            // The search starts again if simulation finishes before it.
            let (had_simulation, (right, dominance)) = (side.simulated().is_some(), side.best());
            let order = if role == Role::Shortest {
                Order::BreadthFirst(&self.shortest)
            } else {
                Order::SmallestFirst
            };
            let inclusion = Inclusion {
                left: claim.lefts[direction],
                right,
                dominance,
                relevant: None,
                order,
                limit: self.limit,
            };
            let search = inclusion.counterexamples(Harvest { words: 1, patience: 0 }, meter);
            let Some(words) =
                unless(|| is_settled() || had_simulation != side.simulated().is_some(), search)
                    .await
            else {
                continue;
            };
            let mut word = words?.pop();
            if role == Role::Proof && word.is_some() {
                return Ok(None);
            }
            word.iter_mut()
                .filter(|_| side.direction == Direction::Backward)
                .for_each(|word| word.reverse());
            self.shortest.fetch_min(word.as_ref().map_or(usize::MAX, Vec::len), Relaxed);
            _ = claim.verdict.set(word);
        }
        Ok(self.claims.iter().all(|claim| claim.verdict.get().is_some()).then_some(()))
    }
}
