//! The algorithms that race, and what a tally keeps of each.

use std::hint::black_box;
use std::time::Duration;

use automata_core::Automaton;
use cpu_time::ThreadTime;
use moore::plain::PlainMoore;
use moore::{Algorithm, Minimized, Minimizer};

use crate::Error;
use crate::statistics::Estimate;
use crate::sweep::Tally;

// The keys of a tally's sums. A contender has two for each measure: a sum, and a sum of squares.
const FIRST_TIME: u32 = 0;
/// The automata on which the contenders differ.
pub(super) const DISAGREEMENTS: u32 = 6;
const FIRST_WORK: u32 = 7;
/// The automata whose work was counted. An older checkpoint has none, and times by the wall clock.
const COUNTED: u32 = 13;

/// The cost of reading the clock is the least of this many tries.
const CLOCK_TRIES: usize = 32;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Contender {
    PlainMoore,
    TunedMoore,
    Hopcroft,
}

/// A contender's columns.
pub(super) struct Columns {
    pub(super) time: &'static str,
    pub(super) time_error: &'static str,
    pub(super) work: &'static str,
}

impl Contender {
    pub(super) const ALL: [Self; 3] = [Self::PlainMoore, Self::TunedMoore, Self::Hopcroft];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::PlainMoore => "plain Moore",
            Self::TunedMoore => "tuned Moore",
            Self::Hopcroft => "Hopcroft",
        }
    }

    pub(super) fn columns(self) -> Columns {
        match self {
            Self::PlainMoore => Columns {
                time: "plain_moore_microseconds",
                time_error: "plain_moore_standard_error",
                work: "plain_moore_reads",
            },
            Self::TunedMoore => Columns {
                time: "tuned_moore_microseconds",
                time_error: "tuned_moore_standard_error",
                work: "tuned_moore_reads",
            },
            Self::Hopcroft => Columns {
                time: "hopcroft_microseconds",
                time_error: "hopcroft_standard_error",
                work: "hopcroft_reads",
            },
        }
    }

    /// The mean processor time, in nanoseconds.
    pub(super) fn time(self, tally: &Tally) -> Estimate {
        self.estimate(tally, FIRST_TIME, tally.iterations.total())
    }

    /// The mean number of transitions read, if that was counted for every automaton.
    pub(super) fn work(self, tally: &Tally) -> Option<Estimate> {
        let samples = tally.iterations.total();
        let is_counted = tally.sum(COUNTED) == u128::from(samples);
        is_counted.then(|| self.estimate(tally, FIRST_WORK, samples))
    }

    fn estimate(self, tally: &Tally, first: u32, samples: u64) -> Estimate {
        let key = first + 2 * self as u32;
        Estimate::from_sums(samples, tally.sum(key), tally.sum(key + 1))
    }

    pub(super) fn add_time(self, tally: &mut Tally, nanoseconds: u128) {
        self.add(tally, FIRST_TIME, nanoseconds);
    }

    fn add(self, tally: &mut Tally, first: u32, value: u128) {
        let key = first + 2 * self as u32;
        tally.add_to(key, value);
        tally.add_to(key + 1, value * value);
    }
}

/// One thread's contenders, with their scratch space.
pub(super) struct Race {
    plain: PlainMoore,
    tuned: Minimizer,
    hopcroft: Minimizer,
    /// Reading a thread's clock is a system call, which takes as long as a small automaton does.
    clock_cost: Duration,
}

impl Race {
    pub(super) fn new() -> Self {
        let minimizer = |algorithm| Minimizer::new().algorithm(algorithm).parallel(false);
        let readings = (0..CLOCK_TRIES).map(|_| ThreadTime::now().elapsed());
        Self {
            plain: PlainMoore::new(),
            tuned: minimizer(Algorithm::Moore),
            hopcroft: minimizer(Algorithm::Hopcroft),
            clock_cost: readings.min().unwrap_or_default(),
        }
    }

    /// Runs all contenders on the sample with this number.
    pub(super) fn run(
        &mut self,
        automaton: &Automaton,
        number: u64,
        tally: &mut Tally,
    ) -> Result<(), Error> {
        // The order turns, so that no contender always finds the caches warm.
        let mut order = Contender::ALL;
        order.rotate_left((number % 3) as usize);
        let mut results = Vec::with_capacity(order.len());
        for contender in order {
            let clock = ThreadTime::now();
            let result = black_box(self.minimize(contender, automaton)?);
            let time = clock.elapsed().saturating_sub(self.clock_cost);
            contender.add_time(tally, time.as_nanos());
            contender.add(tally, FIRST_WORK, result.transitions_read().unwrap_or(0).into());
            if contender == Contender::PlainMoore
                && let Some(rounds) = result.rounds()
            {
                tally.count(rounds.iterations(), rounds.is_minimal());
            }
            results.push(result.into_automaton());
        }
        let differ = results.iter().any(|result| *result != results[0]);
        tally.add_to(DISAGREEMENTS, differ.into());
        tally.add_to(COUNTED, 1);
        Ok(())
    }

    fn minimize(
        &mut self,
        contender: Contender,
        automaton: &Automaton,
    ) -> Result<Minimized, moore::Error> {
        match contender {
            Contender::PlainMoore => self.plain.minimize(automaton),
            Contender::TunedMoore => self.tuned.minimize(automaton),
            Contender::Hopcroft => self.hopcroft.minimize(automaton),
        }
    }
}

#[cfg(test)]
mod tests {
    use automata_core::TransitionStructure;

    use super::*;

    #[test]
    fn work_is_the_transitions_that_are_read() {
        let cycle = TransitionStructure::from_table(4, 1, vec![1, 2, 3, 0]).unwrap();
        let automaton = Automaton::acceptor(cycle, vec![false, false, false, true]).unwrap();
        let mut tally = Tally::default();
        Race::new().run(&automaton, 0, &mut tally).unwrap();
        let work = |contender: Contender| contender.work(&tally).unwrap().mean;
        // Three rounds over four transitions; and the inverse, then two splitters of one transition.
        assert_eq!([Contender::PlainMoore, Contender::Hopcroft].map(work), [12.0, 6.0]);

        tally.count(3, true);
        assert!(Contender::Hopcroft.work(&tally).is_none());
    }
}
