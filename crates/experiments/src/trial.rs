//! The unit of a sampled sweep: draw a structure, draw its final states, and observe the automaton.

use automata_core::{Automaton, TransitionStructure};
use automata_gen::stream;
use moore::Minimizer;
use rand::Rng;

use crate::sweep::{Tally, Worker};
use crate::{Error, Law};

pub(crate) struct Trial {
    pub(crate) seed: u64,
    /// Names the point's random streams.
    pub(crate) key: Vec<u64>,
    pub(crate) law: Law,
}

impl Trial {
    pub(crate) fn worker<'a>(
        self,
        mut structure: impl FnMut(&mut dyn Rng) -> Result<TransitionStructure, Error> + 'a,
        mut observe: impl FnMut(&Automaton, &mut dyn Rng, &mut Tally) -> Result<(), Error> + 'a,
    ) -> Worker<'a> {
        Box::new(move |index, tally| {
            let rng = &mut stream(self.seed, &self.key, index);
            observe(&self.law.apply(structure(rng)?, rng)?, rng, tally)
        })
    }

    /// Observes the number of Moore's iterations.
    pub(crate) fn iterations<'a>(
        self,
        structure: impl FnMut(&mut dyn Rng) -> Result<TransitionStructure, Error> + 'a,
    ) -> Worker<'a> {
        let mut minimizer = Minimizer::new().parallel(false);
        self.worker(structure, move |automaton, _, tally| {
            let rounds = minimizer.rounds(automaton);
            tally.count(rounds.iterations(), rounds.is_minimal());
            Ok(())
        })
    }
}
