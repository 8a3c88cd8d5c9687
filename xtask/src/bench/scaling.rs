//! Time and memory for each state as automata grow, beside the least that a round could cost.

use std::hint::black_box;

use anyhow::Result;
use automata_gen::stream;
use rand::RngExt;

use super::measure::{self, Sample};
use super::{header, in_turn};

pub(super) fn run() -> Result<()> {
    header(&[
        "states",
        "minimize, ns a state",
        "one gather pass, ns a state",
        "ratio",
        "peak bytes a state",
    ]);
    for power in 3..=8 {
        let states = 10usize.pow(power);
        let sample = Sample::take(&mut measure::command(&["uniform", &states.to_string()])?)?;
        let ours = sample.seconds * 1e9 / states as f64;
        let gather = gather_nanoseconds(states)?;
        // Below this the process's own few megabytes hide the automaton's.
        let peak = if states >= 1_000_000 {
            format!("{:.1}", sample.peak_bytes / states as f64)
        } else {
            String::new()
        };
        println!("| 10^{power} | {ours:.1} | {gather:.1} | {:.1} | {peak} |", ours / gather);
    }
    Ok(())
}

/// One pass that reads the 4-byte labels of each state's two random targets, and writes one.
fn gather_nanoseconds(states: usize) -> Result<f64> {
    let rng = &mut stream(2, &[], 0);
    let table: Vec<[u32; 2]> =
        (0..states).map(|_| [(); 2].map(|()| rng.random_range(0..states as u32))).collect();
    let labels: Vec<u32> = (0..states as u32).collect();
    let mut next = vec![1; states];
    let passes = (10_000_000 / states).max(1);
    let [seconds] = in_turn(
        3,
        [&mut || {
            for _ in 0..passes {
                for (next, &[a, b]) in next.iter_mut().zip(&table) {
                    *next = labels[a as usize] ^ labels[b as usize] << 1;
                }
                black_box(&mut next);
            }
            Ok(())
        }],
    )?;
    Ok(seconds * 1e9 / (passes * states) as f64)
}
