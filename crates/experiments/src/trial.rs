//! The unit of a sweep over final sets: draw a structure and its final states, and count iterations.

use automata_core::TransitionStructure;
use automata_gen::stream;
use moore::Minimizer;
use rand::Rng;

use crate::sweep::Worker;
use crate::{Error, Law};

pub(crate) struct Trial {
    pub(crate) seed: u64,
    /// Names the point's random streams.
    pub(crate) key: Vec<u64>,
    pub(crate) law: Law,
}

impl Trial {
    pub(crate) fn iterations<'a>(
        self,
        mut structure: impl FnMut(&mut dyn Rng) -> Result<TransitionStructure, Error> + 'a,
    ) -> Worker<'a> {
        let mut minimizer = Minimizer::new().parallel(false);
        Box::new(move |index, tally| {
            let rng = &mut stream(self.seed, &self.key, index);
            let automaton = self.law.apply(structure(rng)?, rng)?;
            let rounds = minimizer.rounds(&automaton);
            tally.count(rounds.iterations(), rounds.is_minimal());
            Ok(())
        })
    }
}
