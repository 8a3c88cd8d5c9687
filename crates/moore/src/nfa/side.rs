//! The NFA as it is read in one direction, and what simulation makes of it.

use std::sync::OnceLock;

use automata_core::Automaton;

use super::graph::Graph;
use super::simulation::{self, Dominance, Simulated};
use super::subsets::{self, Construction};
use crate::Error;
use crate::collections::lists::Lists;
use crate::work::meter::{Meter, unless};

/// Suffixes that rule out pairs before a simulation is refined.
const SAMPLES: usize = if cfg!(test) { 2 } else { 256 };

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

pub(crate) struct Side<'a> {
    pub(crate) direction: Direction,
    /// Trim, and without tokens.
    pub(crate) graph: &'a Graph,
    /// Its reversal.
    pub(crate) opposite: &'a Graph,
    /// Set if simulation has finished and found something.
    simulated: OnceLock<Simulated>,
}

impl<'a> Side<'a> {
    pub(crate) fn new(direction: Direction, graph: &'a Graph, opposite: &'a Graph) -> Self {
        Self { direction, graph, opposite, simulated: OnceLock::new() }
    }

    pub(crate) fn simulated(&self) -> Option<&Simulated> {
        self.simulated.get()
    }

    /// The smallest graph so far, and the order on its states.
    pub(crate) fn best(&self) -> (&Graph, Option<&Dominance>) {
        let Some(Simulated { graph, dominance }) = self.simulated() else {
            return (self.graph, None);
        };
        (graph, Some(dominance).filter(|dominance| !dominance.is_empty()))
    }

    /// Computes the simulation, for a graph without empty-word moves.
    pub(crate) async fn simulate(&self, meter: &Meter) {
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
    pub(crate) async fn subsets(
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
