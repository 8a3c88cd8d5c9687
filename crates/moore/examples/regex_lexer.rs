//! Minimizes a dense DFA of `regex-automata` with its patterns kept apart:
//! `cargo run --release --example regex_lexer`.

use regex_automata::dfa::{Automaton as _, StartKind, dense};
use regex_automata::util::primitives::StateID;
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let patterns = ["if|else|while|return", r"\p{Alphabetic}\w{0,3}", r"\d+(\.\d+)?", r"\s+"];
    let config = dense::Config::new().match_kind(MatchKind::All).start_kind(StartKind::Anchored);
    let dfa = dense::Builder::new().configure(config).build_many(&patterns)?;
    let start = dfa.start_state(&start::Config::new().anchored(Anchored::Yes))?;

    // `None` is the end of the input.
    let letters = (0..=u8::MAX).map(Some).chain([None]);
    let step = |&state: &StateID, letter: &Option<u8>| match *letter {
        Some(byte) => Some(dfa.next_state(state, byte)),
        None => Some(dfa.next_eoi_state(state)),
    };
    let matches = |&state: &StateID| {
        let count = if dfa.is_match_state(state) { dfa.match_len(state) } else { 0 };
        Vec::from_iter((0..count).map(|index| dfa.match_pattern(state, index)))
    };
    let machine = moore::explore([start], letters, step, matches)?;

    let before: usize = machine.states().map(|state| machine.members(state).len()).sum();
    println!("{before} states become {}", machine.state_count());
    assert!(machine.state_count() < before);
    Ok(())
}
