//! The NFA as it is read in one direction, and what simulation makes of it.

use std::sync::OnceLock;

use automata_core::Automaton;

use super::graph::Graph;
use super::lists::Lists;
use super::meter::{Meter, unless};
use super::simulation::{self, Dominance, Simulated};
use super::subsets::{self, Construction};
use crate::Error;

/// Suffixes that rule out pairs before a simulation is refined.
const SAMPLES: usize = if cfg!(test) { 2 } else { 256 };

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Direction {
    Forward,
    Backward,
}

pub(super) struct Side<'a> {
    pub(super) direction: Direction,
    /// Trim, and without tokens.
    pub(super) graph: &'a Graph,
    /// Its reversal.
    pub(super) opposite: &'a Graph,
    /// Set if simulation has finished and found something.
    simulated: OnceLock<Simulated>,
}

impl<'a> Side<'a> {
    pub(super) fn new(direction: Direction, graph: &'a Graph, opposite: &'a Graph) -> Self {
        Self { direction, graph, opposite, simulated: OnceLock::new() }
    }

    pub(super) fn simulated(&self) -> Option<&Simulated> {
        self.simulated.get()
    }

    /// The smallest graph so far, and the order on its states.
    pub(super) fn best(&self) -> (&Graph, Option<&Dominance>) {
        let Some(Simulated { graph, dominance }) = self.simulated() else {
            return (self.graph, None);
        };
        (graph, Some(dominance).filter(|dominance| !dominance.is_empty()))
    }

    /// Computes the simulation, for a graph without empty-word moves.
    pub(super) async fn simulate(&self, meter: &Meter) {
        let mut root = Lists::default();
        root.push(&self.opposite.initial);
        // Samples stop paying once they cost as much as clearing the matrix.
        let effort = (self.graph.state_count() as u64).pow(2);
        let samples = subsets::nearest(self.opposite, &root, SAMPLES, effort, meter).await;
        let simulated = simulation::reduce(self.graph, self.opposite, &samples, meter).await;
        if !simulated.dominance.is_empty() || simulated.graph.size() < self.graph.size() {
            meter.keep(simulated.graph.bytes() + simulated.dominance.bytes());
            _ = self.simulated.set(simulated);
        }
    }

    /// The subset construction on `first`, which starts again if simulation finishes before it.
    pub(super) async fn subsets(
        &self,
        first: &Graph,
        limit: usize,
        meter: &Meter,
    ) -> Result<Automaton, Error> {
        let plain = Construction::new(first, limit).automaton(meter);
        if let Some(result) = unless(|| self.simulated().is_some(), plain).await {
            return Ok(result?.0);
        }
        let (graph, dominance) = self.best();
        Ok(Construction { graph, dominance, limit }.automaton(meter).await?.0)
    }
}
