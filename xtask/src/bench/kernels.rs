//! The tuned loops beside plain Moore, on one thread and with all buffers reused.

use std::hint::black_box;

use anyhow::Result;
use automata_gen::{FinalStates, Sampler, stream};
use moore::plain::PlainMoore;
use moore::{Automaton, FinalSetCounter, Minimizer};

use super::{header, in_turn};

pub(super) fn run(runs: usize) -> Result<()> {
    let mut plain = PlainMoore::new();
    let mut tuned = Minimizer::new().parallel(false);
    header(&[
        "states",
        "plain Moore, ns a state",
        "tuned Moore",
        "drawing",
        "plain ÷ tuned",
        "drawing ÷ plain",
    ]);
    for states in [1000, 5000, 1_000_000] {
        let mut sampler = Sampler::complete(states, 2)?;
        let count = (500_000 / states).max(2) as u64;
        let mut draw = |index| sampler.automaton(FinalStates::UNIFORM, &mut stream(1, &[], index));
        let automata: Vec<_> = (0..count).map(&mut draw).collect();
        let seconds = in_turn(
            3 * runs,
            [
                &mut || each(&automata, |automaton| plain.rounds(automaton)),
                &mut || each(&automata, |automaton| Ok(tuned.rounds(automaton))),
                &mut || (0..count).try_for_each(|index| Ok(_ = black_box(draw(index)))),
            ],
        )?;
        let [slow, fast, drawing] =
            seconds.map(|seconds| seconds * 1e9 / (count as f64 * states as f64));
        println!(
            "| {states} | {slow:.1} | {fast:.1} |  {drawing:.1} | {:.1} | {:.2} |",
            slow / fast,
            drawing / slow
        );
    }

    const STATES: usize = 24;
    let rng = &mut stream(1, &[], 0);
    let mut sampler = Sampler::complete(STATES, 2)?;
    let structures: Vec<_> = (0..8).map(|_| sampler.structure(rng)).collect();
    let tables: Vec<Vec<u32>> = structures
        .iter()
        .map(|structure| structure.transitions().map(|t| t.target.get()).collect())
        .collect();
    let automata: Vec<_> = structures
        .iter()
        .cycle()
        .take(40_000)
        .map(|structure| FinalStates::UNIFORM.apply(structure.clone(), rng))
        .collect();
    let mut counter = FinalSetCounter::new(STATES, 2)?;
    let [slow, fast] = in_turn(
        3 * runs,
        [&mut || each(&automata, |automaton| plain.rounds(automaton)), &mut || {
            for table in tables.iter() {
                counter.add(table, 0..counter.batch_count(), 1);
            }
            Ok(())
        }],
    )?;
    let slow = slow * 1e9 / automata.len() as f64;
    let fast = fast * 1e9 / (tables.len() << STATES) as f64;
    println!();
    header(&["states", "plain Moore, ns a final set", "bit-sliced kernel", "plain ÷ kernel"]);
    println!("| {STATES} | {slow:.0} | {fast:.2} | {:.0} |", slow / fast);
    Ok(())
}

fn each<T>(
    automata: &[Automaton],
    mut count: impl FnMut(&Automaton) -> Result<T, moore::Error>,
) -> Result<()> {
    automata.iter().try_for_each(|automaton| Ok(_ = black_box(count(automaton)?)))
}
