//! Minimizes a DFA from `regex-automata` with its pattern ids kept apart, and times that crate's
//! own minimizer beside ours: `cargo run --release --example regex_lexer [PATTERN...]`.

use std::collections::HashMap;
use std::error::Error;
use std::time::Instant;

use moore::{Automaton, Output, TransitionStructure};
use regex_automata::dfa::{Automaton as _, StartKind, dense};
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};

type Dfa = dense::DFA<Vec<u32>>;

/// The DFA over 257 letters, the last being "end of input". Each set of patterns is one token.
fn import(dfa: &Dfa) -> Result<Automaton, Box<dyn Error>> {
    let mut queue = vec![dfa.start_state(&start::Config::new().anchored(Anchored::Yes))?];
    let mut numbers = HashMap::from([(queue[0], 0)]);
    let mut token_numbers = HashMap::from([(Vec::new(), 0)]);
    let mut table = Vec::new();
    let mut tokens = Vec::new();
    while let Some(&state) = queue.get(tokens.len()) {
        let matches = if dfa.is_match_state(state) { dfa.match_len(state) } else { 0 };
        let patterns: Vec<_> = (0..matches).map(|i| dfa.match_pattern(state, i)).collect();
        let next_token = token_numbers.len() as u32;
        tokens.push(Output::new(*token_numbers.entry(patterns).or_insert(next_token)));
        let targets = (0..=255).map(|byte| dfa.next_state(state, byte));
        for target in targets.chain([dfa.next_eoi_state(state)]) {
            table.push(*numbers.entry(target).or_insert_with(|| {
                queue.push(target);
                queue.len() as u32 - 1
            }));
        }
    }
    Ok(Automaton::lexer(TransitionStructure::from_table(tokens.len(), 257, table)?, tokens)?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut patterns: Vec<String> = std::env::args().skip(1).collect();
    if patterns.is_empty() {
        let tokens = ["if|else|while|return", r"\p{Alphabetic}\w{0,7}", r"\d+(\.\d+)?", r"\s+"];
        patterns = tokens.map(String::from).to_vec();
    }
    let build = |minimize: bool| -> Result<_, Box<dyn Error>> {
        let config =
            dense::Config::new().match_kind(MatchKind::All).start_kind(StartKind::Anchored);
        let clock = Instant::now();
        let dfa =
            dense::Builder::new().configure(config.minimize(minimize)).build_many(&patterns)?;
        Ok((dfa, clock.elapsed()))
    };
    let (dfa, build_time) = build(false)?;
    // That crate minimizes only while building, so its time is the difference of two builds.
    let (their_dfa, total_time) = build(true)?;
    let lexer = import(&dfa)?;
    let theirs = import(&their_dfa)?;

    let clock = Instant::now();
    let ours = moore::minimize(&lexer);
    let our_time = clock.elapsed();

    assert!(ours == moore::minimize(&theirs), "the two minimizers disagree");
    println!("input           {:6} states", lexer.state_count());
    println!(
        "regex-automata  {:6} states  {:10.2?}",
        theirs.state_count(),
        total_time.saturating_sub(build_time)
    );
    println!("moore           {:6} states  {our_time:10.2?}", ours.state_count());
    Ok(())
}
