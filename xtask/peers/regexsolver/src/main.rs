//! Reads two patterns from each line of a file, with a zero byte between them. Prints the answer and
//! the seconds for equivalence and then for inclusion, each from the patterns' texts, or `-` for a refusal.

use std::time::Instant;

use regexsolver::Term;
use regexsolver::execution_profile::ExecutionProfileBuilder;

const TIMEOUT_MILLISECONDS: u64 = 1000;

fn main() -> std::io::Result<()> {
    let pairs = std::fs::read_to_string(std::env::args().nth(1).unwrap_or_default())?;
    for (left, right) in pairs.lines().filter_map(|line| line.split_once('\0')) {
        for question in [Term::equivalent, Term::subset] {
            let profile = ExecutionProfileBuilder::new().execution_timeout(TIMEOUT_MILLISECONDS).build();
            let clock = Instant::now();
            match profile.run(|| question(&Term::from_pattern(left)?, &Term::from_pattern(right)?)) {
                Ok(answer) => println!("{answer} {}", clock.elapsed().as_secs_f64()),
                Err(_) => println!("-"),
            }
        }
    }
    Ok(())
}
