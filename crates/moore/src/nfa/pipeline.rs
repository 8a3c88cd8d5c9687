//! From an NFA to its minimal automaton: a short direct attempt, then reductions, then a race.

use std::pin::pin;

use automata_core::{Automaton, MAX_STATES, Nfa};

use super::alphabet::Alphabet;
use super::graph::Graph;
use super::guess::Board;
use super::guess::learner::Learner;
use super::guess::prover::Prover;
use super::shrink::{shrink, trim};
use super::side::{Direction, Side};
use super::subsets::Construction;
use super::tiny;
use super::tokens::Tokens;
use crate::ablation::Part;
use crate::context::Context;
use crate::error::Cause;
use crate::work::budget::Budget;
use crate::work::meter::Meter;
use crate::work::race::{self, Entrant, Finish, Outcome};
use crate::{Algorithm, Error, Form, Minimized, NfaRun, Strategy, dfa};

/// The direct attempt gets this much work for each state and transition: about what reducing costs.
const DIRECT_WORK: u64 = if cfg!(test) { 2 } else { 100 };

/// And at least this much, so that a small NFA meets none of the machinery.
const DIRECT_FLOOR: u64 = if cfg!(test) { 0 } else { 1_000_000 };

/// While its queue shrinks it is near its end, and may have this many allowances.
const DIRECT_RENEWALS: u64 = 6;
/// Reducing holds up to this many copies of the graph.
const GRAPH_COPIES: usize = 5;

/// One job of the race.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Subsets,
    Reversal,
    Learner,
    Prover(Direction),
    Simulation(Direction),
}

/// Each job's share of the time. The learner and the provers wait for each other.
const ROLES: [(Role, u64); 7] = [
    (Role::Subsets, 16),
    (Role::Reversal, 12),
    (Role::Learner, 12),
    (Role::Prover(Direction::Forward), 8),
    (Role::Prover(Direction::Backward), 8),
    (Role::Simulation(Direction::Forward), 4),
    (Role::Simulation(Direction::Backward), 1),
];

impl Role {
    /// `None` for a job that serves them all.
    fn strategy(self) -> Option<Strategy> {
        match self {
            Self::Subsets => Some(Strategy::Subsets),
            Self::Reversal => Some(Strategy::Reversal),
            Self::Learner | Self::Prover(_) => Some(Strategy::Merging),
            Self::Simulation(_) => None,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Pipeline<'a> {
    pub(crate) budget: &'a Budget<'a>,
    /// The most states in the result,
    pub(crate) result_limit: usize,
    /// and the most sets in any one search on the way.
    pub(crate) search_limit: usize,
    pub(crate) parallel: bool,
    /// The only strategy to try.
    pub(crate) forced: Option<Strategy>,
}

impl Pipeline<'_> {
    /// The trim minimal automaton, and how it was found.
    pub(crate) fn run(
        &self,
        nfa: &Nfa,
        context: &mut Context<'_>,
    ) -> Result<(Automaton, NfaRun), Error> {
        if self.forced.is_none()
            && Part::Tiny.is_on()
            && let Some(automaton) = tiny::determinize(nfa, self.result_limit)
        {
            let Minimized { automaton, algorithm, rounds, .. } =
                dfa::minimize(context, &automaton, Form::Trim)?;
            return Ok((automaton, NfaRun { strategy: Strategy::Subsets, algorithm, rounds }));
        }
        let (graph, alphabet) = Alphabet::merge(Graph::of_nfa(nfa));
        let direct =
            if self.forced.is_none() && Part::Direct.is_on() { self.direct(&graph)? } else { None };
        let is_direct = direct.is_some();
        let (automaton, strategy) = match direct {
            Some(automaton) => (automaton, Strategy::Subsets),
            None => self.race(&self.reduce(graph)?)?,
        };
        self.budget.check(minimizing_bytes(&automaton))?;
        let Minimized { automaton: minimal, algorithm, rounds, .. } =
            dfa::minimize(context, &automaton, Form::Trim)?;
        let run = match strategy {
            _ if is_direct => NfaRun { strategy, algorithm, rounds },
            Strategy::Reversal => {
                NfaRun { strategy, algorithm: Algorithm::Brzozowski, rounds: None }
            }
            _ => NfaRun { strategy, algorithm: Algorithm::Auto, rounds: None },
        };
        drop(automaton);
        if minimal.state_count() > self.result_limit {
            return Err(Error(Cause::ResultTooLarge { limit: self.result_limit }));
        }
        self.budget.check(8 * alphabet.expanded_len(&minimal))?;
        Ok((alphabet.expand(minimal)?, run))
    }

    /// The subset construction, unless it takes longer than reducing would.
    pub(crate) fn direct(&self, graph: &Graph) -> Result<Option<Automaton>, Error> {
        let meter = Meter::default();
        let work = DIRECT_WORK * graph.size() as u64 + DIRECT_FLOOR;
        let mut job = pin!(Construction::new(graph, self.search_limit).automaton(&meter));
        let mut allowances =
            (1..=DIRECT_RENEWALS).take_while(|&count| count == 1 || meter.is_closing_in());
        let direct =
            allowances.find_map(|count| self.budget.try_run(&meter, count * work, job.as_mut()));
        self.budget.stop.check()?;
        Ok(direct.and_then(Result::ok).map(|(automaton, _)| automaton))
    }

    pub(crate) fn reduce(&self, graph: Graph) -> Result<Graph, Error> {
        self.budget.check(GRAPH_COPIES * graph.bytes())?;
        let reduced =
            if Part::Shrink.is_on() { shrink(&graph, &self.budget.stop) } else { trim(&graph) };
        self.budget.stop.check().map(|()| reduced)
    }

    /// Some deterministic automaton with a reduced graph's tokens.
    pub(crate) fn race(&self, reduced: &Graph) -> Result<(Automaton, Strategy), Error> {
        if reduced.state_count() == 0 {
            let empty = crate::dfa::quotient::empty_language(reduced.letter_count, Form::Trim)?;
            return Ok((empty, self.forced.unwrap_or(Strategy::Subsets)));
        }
        let encoding = reduced.has_tokens().then(|| Tokens::encode(reduced));
        let plain = encoding.as_ref().map_or(reduced, |(encoded, _)| encoded);
        let reversed = plain.reversed();
        let input = RaceInput {
            pipeline: self,
            reduced,
            forward: Side::new(Direction::Forward, plain, &reversed),
            backward: Side::new(Direction::Backward, &reversed, plain),
            spare_states: encoding.as_ref().map_or(0, |(_, tokens)| tokens.len()),
        };
        let (automaton, strategy) = input.solve().map_err(|error| match error.0 {
            Cause::ResultTooLarge { .. } => {
                Error(Cause::ResultTooLarge { limit: self.result_limit })
            }
            Cause::TooManySubsets { .. } => {
                Error(Cause::TooManySubsets { limit: self.search_limit })
            }
            _ => error,
        })?;
        match &encoding {
            Some((_, tokens)) if automaton.structure().letter_count() > reduced.letter_count => {
                Ok((tokens.decode(&automaton)?, strategy))
            }
            _ => Ok((automaton, strategy)),
        }
    }
}

/// What minimizing takes at worst, the input included.
pub(crate) fn minimizing_bytes(automaton: &Automaton) -> usize {
    let per_transition = if automaton.structure().is_complete() { 12 } else { 20 };
    per_transition * automaton.structure().transition_count() + 32 * automaton.state_count()
}

/// What the jobs of a race read.
struct RaceInput<'a> {
    pipeline: &'a Pipeline<'a>,
    /// With its tokens, which the sides have encoded.
    reduced: &'a Graph,
    forward: Side<'a>,
    backward: Side<'a>,
    /// The states that encoding tokens may add.
    spare_states: usize,
}

impl<'a> RaceInput<'a> {
    /// Races all strategies. If none wins, those that were short of memory try again alone.
    fn solve(&self) -> Result<(Automaton, Strategy), Error> {
        // Guesses need a graph without empty-word moves.
        let forced = self.pipeline.forced.map(|strategy| match strategy {
            Strategy::Merging if self.reduced.has_silent_moves() => Strategy::Subsets,
            strategy => strategy,
        });
        let (mut result, mut again) =
            self.race(|role| role.strategy().zip(forced).is_none_or(|(x, y)| x == y));
        while result.as_ref().is_err_and(|error| !matches!(error.0, Cause::ResultTooLarge { .. }))
            && let Some(strategy) = again.pop()
        {
            again.retain(|&other| other != strategy);
            result = self.race(|role| role.strategy() == Some(strategy)).0;
        }
        result
    }

    /// The result, and the strategies that others crowded out.
    fn race(
        &self,
        is_entered: impl Fn(Role) -> bool,
    ) -> (Result<(Automaton, Strategy), Error>, Vec<Strategy>) {
        let can_run = |role| match role {
            Role::Subsets => true,
            Role::Reversal => Part::Reversal.is_on(),
            _ if self.reduced.has_silent_moves() => false,
            Role::Learner | Role::Prover(_) => Part::Merging.is_on(),
            Role::Simulation(_) => Part::Simulation.is_on(),
        };
        let roles: Vec<_> =
            ROLES.into_iter().filter(|&(role, _)| is_entered(role) && can_run(role)).collect();
        let board = Board::default();
        let meters = ROLES.map(|_| Meter::default());
        let entrants = roles.iter().zip(&meters).map(|(&(role, share), meter)| Entrant {
            meter,
            share,
            can_win: matches!(role, Role::Subsets | Role::Reversal | Role::Prover(_)),
            job: Some(Box::pin(self.play(role, &board, meter))),
        });
        let Pipeline { budget, parallel, .. } = *self.pipeline;
        let Finish { result, crowded_out } =
            race::run(entrants.collect(), 3 * self.reduced.bytes(), budget, parallel);
        let strategy = |index: usize| roles[index].0.strategy();
        let result = result
            .map(|(index, automaton)| (automaton, strategy(index).unwrap_or(Strategy::Subsets)));
        (result, crowded_out.into_iter().filter_map(strategy).collect())
    }

    fn side(&self, direction: Direction) -> &Side<'a> {
        if direction == Direction::Forward { &self.forward } else { &self.backward }
    }

    async fn play(&self, role: Role, board: &Board, meter: &Meter) -> Outcome<Automaton> {
        let limit = self.pipeline.search_limit;
        match role {
            Role::Subsets => self.forward.subsets(self.reduced, limit, meter).await.map(Some),
            Role::Reversal => self.reverse_twice(meter).await.map(Some),
            Role::Learner => {
                let Side { graph, opposite: reversed, .. } = self.forward;
                Err(Learner { graph, reversed, board, limit: self.result_limit() }.run(meter).await)
            }
            Role::Prover(direction) => {
                Prover { side: self.side(direction), board, limit }.run(meter).await
            }
            Role::Simulation(direction) => {
                if self.side(direction).simulated().is_none() {
                    self.side(direction).simulate(meter).await;
                }
                Ok(None)
            }
        }
    }

    fn result_limit(&self) -> usize {
        self.pipeline.result_limit.saturating_add(self.spare_states).min(MAX_STATES)
    }

    /// Brzozowski's algorithm. The second pass makes only minimal states, so if it passes the
    /// limit, every strategy would.
    async fn reverse_twice(&self, meter: &Meter) -> Result<Automaton, Error> {
        let limit = self.pipeline.search_limit.saturating_add(self.spare_states);
        let mirror = self.backward.subsets(self.backward.graph, limit, meter).await?;
        let mut claim = meter.claim();
        claim.hold(minimizing_bytes(&mirror)).await;
        let work = 50 * mirror.state_count() + 10 * mirror.structure().transition_count();
        meter.spend(work).await;
        let minimal = dfa::minimal_in_race(&mirror)?;
        let graph = Graph::of_automaton(&minimal).reversed();
        drop((mirror, minimal));
        claim.hold(graph.bytes()).await;
        let second = Construction::new(&graph, self.result_limit()).automaton(meter).await;
        second.map(|(automaton, _)| automaton).map_err(|error| match error.0 {
            Cause::TooManySubsets { limit } => Error(Cause::ResultTooLarge { limit }),
            _ => error,
        })
    }
}
