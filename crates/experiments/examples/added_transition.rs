//! How large is the minimal automaton, once one random transition is added to a random DFA?
//!
//! `cargo run --release --example added_transition -- --help` lists the options.

use std::process::ExitCode;

use experiments::{Answer, Law, Study};
use moore::{Automaton, Letter, Minimizer, Nfa, StateId};
use rand::{Rng, RngExt};

fn minimal_states(dfa: &Automaton, rng: &mut dyn Rng) -> Answer<u64> {
    let structure = dfa.structure();
    let states = structure.state_count();
    let letters = structure.letter_count();
    let mut nfa = Nfa::new(states, letters)?;
    nfa.add_initial(structure.initial())?;
    for state in structure.states().filter(|&state| dfa.is_final(state)) {
        nfa.add_final(state)?;
    }
    for transition in structure.transitions() {
        nfa.add_transition(transition.source, Some(transition.letter), transition.target)?;
    }

    let [source, target] = [(); 2].map(|()| StateId::new(rng.random_range(0..states as u32)));
    let letter = Letter::new(rng.random_range(0..letters as u32));
    nfa.add_transition(source, Some(letter), target)?;

    // The sweep already keeps every core busy.
    Ok(Minimizer::new().parallel(false).minimize_nfa(&nfa)?.state_count() as u64)
}

fn main() -> ExitCode {
    Study::new("added-transition", "states of the minimal automaton", minimal_states)
        .laws([Law::UNIFORM, Law::Bernoulli(0.1), Law::Exactly(1)])
        .sizes([4, 8, 12, 16, 20, 24])
        .samples(2000)
        .main()
}
