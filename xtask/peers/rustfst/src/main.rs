//! Times rustfst's minimization of an AT&T file with numeric labels and start state 0.

#[path = "../../../src/bench/peak.rs"]
mod peak;

use std::error::Error;
use std::io::BufRead;

use rustfst::prelude::*;

fn main() -> Result<(), Box<dyn Error>> {
    let file = std::fs::File::open(std::env::args().nth(1).ok_or("expected a file")?)?;
    let mut automaton = VectorFst::<TropicalWeight>::new();
    for line in std::io::BufReader::new(file).lines() {
        let fields = line?.split('\t').map(str::parse).collect::<Result<Vec<u32>, _>>()?;
        let states = fields.iter().take(2).max().map_or(0, |&state| state as usize + 1);
        automaton.add_states(states.saturating_sub(automaton.num_states()));
        match fields[..] {
            [source, target, label, ..] => {
                automaton.add_tr(source, Tr::new(label, label, TropicalWeight::one(), target))?
            }
            _ => automaton.set_final(fields[0], TropicalWeight::one())?,
        }
    }
    automaton.set_start(0)?;
    peak::reset();
    let clock = std::time::Instant::now();
    minimize(&mut automaton)?;
    let seconds = clock.elapsed().as_secs_f64();
    println!("{seconds:.6} {} {}", automaton.num_states(), peak::kilobytes());
    Ok(())
}
