//! A search for cliffs: every workload in many variations, `auto` beside our best engine.

use std::hint::black_box;
use std::time::Instant;

use anyhow::{Result, ensure};
use automata_gen::stream;
use clap::ValueEnum;
use moore::{Algorithm, Automaton, Minimizer, Output};
use rand::{Rng, RngExt};

use super::header;
use super::measure::ALGORITHMS;
use super::workloads::{self, ArcList, FEW, Workload};

/// The ratio that `auto` should stay within. A case near it is measured more often.
const AIM: f64 = 1.4;
const DOUBTFUL: f64 = 1.25;
const TURNS: usize = 2;
const TURNS_IN_DOUBT: usize = 9;

/// An engine this many times slower than `auto` is not timed again.
const HOPELESS: f64 = 2.0;

/// Quick calls are repeated for this many seconds, and their mean is one timing.
const SHORTEST_TIMING: f64 = 0.003;

const ROWS_SHOWN: usize = 15;

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(super) enum Variation {
    Plain,
    /// One more transition, from the last state back to the start
    Loop,
    Shuffled,
    /// The letters in reverse order
    Swapped,
    /// One transition in ten dropped
    Dropped,
    /// One more letter, which acts like the first taken twice
    Twice,
    /// Each letter repeated, to make at least 26
    Letters26,
    /// Each transition's letter one of many, by its source's output, to make 50,000
    Letters50000,
    FewFinals,
    ManyFinals,
    /// A Moore machine, in which each final state has one of 100 outputs
    Moore,
    /// A Mealy machine that says whether its target was final
    Mealy,
}

impl Variation {
    fn apply(self, automaton: &Automaton, rng: &mut impl Rng) -> Result<Automaton> {
        let mut list = ArcList::of(automaton);
        match self {
            Self::Plain => {}
            Self::Loop => {
                let last = list.finals.len() as u32 - 1;
                list.arcs.retain(|&(source, letter, _)| (source, letter) != (last, 0));
                list.arcs.push((last, 0, 0));
            }
            Self::Shuffled => return workloads::shuffled(automaton, rng),
            Self::Swapped => {
                for (_, letter, _) in &mut list.arcs {
                    *letter = list.letters - 1 - *letter;
                }
            }
            Self::Dropped => list.arcs.retain(|arc| arc.0 == 0 || rng.random_ratio(9, 10)),
            Self::Twice => {
                let letter = list.add_letters(1).start;
                let structure = automaton.structure();
                let step = |state| structure.target(state, moore::Letter::new(0));
                let arc =
                    |state: moore::StateId| Some((state.get(), letter, step(step(state)?)?.get()));
                list.arcs.extend(structure.states().filter_map(arc));
            }
            Self::Letters26 => {
                let letters = list.letters;
                let copies = 26_u32.div_ceil(list.letters);
                let copy = |&(p, a, q): &(u32, u32, u32)| {
                    (0..copies).map(move |i| (p, a + i * letters, q))
                };
                list.arcs = list.arcs.iter().flat_map(copy).collect();
                list.letters = letters * copies;
            }
            Self::Letters50000 => {
                let stride = 50_000 / list.letters;
                for (source, letter, _) in &mut list.arcs {
                    let is_final = list.finals[*source as usize];
                    *letter =
                        *letter * stride + if is_final { rng.random_range(0..stride) } else { 0 };
                }
                list.letters = 50_000;
            }
            Self::FewFinals => list.choose_finals(FEW, rng),
            Self::ManyFinals => {
                list.choose_finals(FEW, rng);
                for is_final in list.finals.iter_mut() {
                    *is_final ^= true;
                }
            }
            Self::Moore => {
                let output =
                    |&is_final| Output::new(u32::from(is_final) * rng.random_range(1..=100));
                return Ok(Automaton::moore(
                    list.structure()?,
                    list.finals.iter().map(output).collect(),
                )?);
            }
            Self::Mealy => {
                let outputs =
                    list.arcs.iter().map(|arc| Output::new(list.finals[arc.2 as usize].into()));
                return Ok(Automaton::mealy(list.structure()?, outputs.collect())?);
            }
        }
        list.acceptor()
    }
}

pub(super) struct Search<'a> {
    pub(super) workloads: &'a [Workload],
    pub(super) variations: &'a [Variation],
    pub(super) sizes: &'a [usize],
}

impl Search<'_> {
    /// Builds each shape in turn, and names it.
    pub(super) fn for_each(
        &self,
        mut visit: impl FnMut(String, &Automaton) -> Result<()>,
    ) -> Result<()> {
        for &size in self.sizes {
            for &workload in self.workloads {
                let plain = workload.scaled(size)?;
                for &variation in self.variations {
                    let automaton = variation.apply(&plain, &mut stream(3, &[], 0))?;
                    visit(format!("{}, {variation:?}", workload.name()), &automaton)?;
                }
            }
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
struct Timing {
    algorithm: Algorithm,
    /// The least of all turns, since noise only ever adds.
    seconds: f64,
}

struct Case {
    name: String,
    states: usize,
    auto: f64,
    best: Timing,
}

impl Case {
    fn ratio(&self) -> f64 {
        self.auto / self.best.seconds
    }
}

pub(super) fn run(search: &Search<'_>) -> Result<()> {
    let mut cases = Vec::new();
    search.for_each(|name, automaton| measure(name, automaton).map(|case| cases.push(case)))?;
    cases.sort_by(|x, y| y.ratio().total_cmp(&x.ratio()));
    let over = cases.iter().filter(|case| case.ratio() > AIM).count();
    header(&["shape", "states", "auto", "best other engine", "its time", "auto ÷ that"]);
    for case in cases.iter().take(ROWS_SHOWN.max(over)) {
        let Case { name, states, auto, best: Timing { algorithm, seconds } } = case;
        let auto = 1e3 * auto;
        let best = 1e3 * seconds;
        let ratio = case.ratio();
        println!("| {name} | {states} | {auto:.3} ms | {algorithm} | {best:.3} ms | {ratio:.2} |");
    }
    println!("\n{over} of {} shapes are over {AIM}.", cases.len());
    Ok(())
}

fn measure(name: String, automaton: &Automaton) -> Result<Case> {
    let minimize = |algorithm| {
        Minimizer::new()
            .parallel(false)
            .count_iterations(false)
            .algorithm(algorithm)
            .minimize(automaton)
    };
    let expected = minimize(Algorithm::Auto)?.into_automaton();
    let mut timings: Vec<Timing> =
        ALGORITHMS.map(|algorithm| Timing { algorithm, seconds: f64::INFINITY }).into();
    let best = |timings: &[Timing]| {
        timings[1..]
            .iter()
            .copied()
            .min_by(|x, y| x.seconds.total_cmp(&y.seconds))
            .unwrap_or(timings[0])
    };
    for turn in 0..TURNS_IN_DOUBT {
        let auto = timings[0].seconds;
        if turn >= TURNS && auto < DOUBTFUL * best(&timings).seconds {
            break;
        }
        for timing in timings.iter_mut().filter(|timing| timing.seconds <= HOPELESS * auto) {
            let clock = Instant::now();
            let mut calls = 1.0;
            // Only the acyclic engine can refuse.
            let Ok(first) = minimize(timing.algorithm) else { continue };
            while clock.elapsed().as_secs_f64() < SHORTEST_TIMING {
                black_box(minimize(timing.algorithm)?);
                calls += 1.0;
            }
            timing.seconds = timing.seconds.min(clock.elapsed().as_secs_f64() / calls);
            ensure!(*first.automaton() == expected, "{name}: {} and auto differ", timing.algorithm);
        }
    }
    Ok(Case {
        name,
        states: automaton.state_count(),
        auto: timings[0].seconds,
        best: best(&timings),
    })
}
