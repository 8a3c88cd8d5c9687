//! Looking for a word that refutes an inclusion, without determinizing.
//!
//! Each inclusion is searched forwards and backwards, since either can take exponentially longer
//! than the other. A breadth-first search finds a shortest word; one that takes the smallest sets
//! first is often far quicker to prove that there is none.

use std::sync::OnceLock;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use crate::nfa::graph::Graph;
use crate::nfa::inclusion::{Harvest, Inclusion, Order};
use crate::nfa::side::{Direction, Side};
use crate::work::meter::{Meter, unless};
use crate::work::race::{Entrant, Outcome};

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

pub(super) struct Searches<'a> {
    /// One for each job.
    meters: Vec<Meter>,
    claims: Vec<Claim<'a>>,
    /// The length of the shortest word so far.
    shortest: AtomicUsize,
    limit: usize,
}

impl<'a> Searches<'a> {
    /// That the first graph's words are within the second's, and if `both_ways`, the converse.
    pub(super) fn new(
        graphs: &'a [Graph; 2],
        reversed: &'a [Graph; 2],
        both_ways: bool,
        limit: usize,
    ) -> Self {
        let claim = |left: usize| {
            let forward = &graphs[1 - left];
            let backward = &reversed[1 - left];
            let rights = [
                Side::new(Direction::Forward, forward, backward),
                Side::new(Direction::Backward, backward, forward),
            ];
            Claim { lefts: [&graphs[left], &reversed[left]], rights, verdict: OnceLock::new() }
        };
        let claims: Vec<_> = (0..=usize::from(both_ways)).map(claim).collect();
        let meters = (0..2 * ROLES.len() * claims.len()).map(|_| Meter::default()).collect();
        Self { meters, claims, shortest: AtomicUsize::new(usize::MAX), limit }
    }

    pub(super) fn entrants(&self) -> Vec<Entrant<'_, ()>> {
        let jobs = self
            .claims
            .iter()
            .flat_map(|claim| [0, 1].map(|direction| ROLES.map(|role| (claim, direction, role))));
        let entrants =
            jobs.flatten().zip(&self.meters).map(|((claim, direction, (role, share)), meter)| {
                Entrant {
                    meter,
                    share,
                    can_win: role != Role::Simulation,
                    job: Some(Box::pin(self.play(claim, direction, role, meter))),
                }
            });
        entrants.collect()
    }

    /// Once an entrant has won: a shortest word that refutes a claim.
    pub(super) fn word(&self) -> Option<Vec<u32>> {
        self.claims.iter().filter_map(|claim| claim.verdict.get()?.clone()).min_by_key(Vec::len)
    }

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
            let had_simulation = side.simulated().is_some();
            let (right, dominance) = side.best();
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
            if side.direction == Direction::Backward
                && let Some(word) = &mut word
            {
                word.reverse();
            }
            self.shortest.fetch_min(word.as_ref().map_or(usize::MAX, Vec::len), Relaxed);
            _ = claim.verdict.set(word);
        }
        Ok(self.claims.iter().all(|claim| claim.verdict.get().is_some()).then_some(()))
    }
}
