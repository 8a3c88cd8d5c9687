//! Tabakov and Vardi's random NFAs: how large is the minimal DFA, and how many accept every word?
//!
//! `cargo run --release --example tabakov_vardi -- --help` lists the options.

use std::process::ExitCode;

use experiments::{Answer, Case, Sample, Statistic, Study};
use moore::{Form, Letter, Minimizer, Nfa, StateId};
use rand::{Rng, RngExt};

/// That many different numbers below `bound`, all such sets being equally likely.
fn choose(count: usize, bound: usize, rng: &mut dyn Rng) -> Answer<Vec<u32>> {
    if count > bound {
        return Err(format!("the density is too high: it asks for {count} of {bound}").into());
    }
    let bound = u32::try_from(bound)?;
    let mut chosen = std::collections::BTreeSet::new();
    while chosen.len() < count {
        chosen.insert(rng.random_range(0..bound));
    }
    Ok(chosen.into_iter().collect())
}

/// Each letter has density · n transitions. State 0 is initial and final, as are half of all states.
fn random_nfa(case: &Case<'_>, rng: &mut dyn Rng) -> Answer<Nfa> {
    let states = case.states();
    let density: f64 = case.parameter("density")?;
    let transitions = (density * states as f64).round() as usize;
    let mut nfa = Nfa::new(states, case.letters())?;
    nfa.add_initial(StateId::new(0))?;
    nfa.add_final(StateId::new(0))?;
    for other in choose(states.div_ceil(2) - 1, states - 1, rng)? {
        nfa.add_final(StateId::new(other + 1))?;
    }
    for letter in 0..case.letters() as u32 {
        for pair in choose(transitions, states * states, rng)? {
            let source = StateId::new(pair / states as u32);
            let target = StateId::new(pair % states as u32);
            nfa.add_transition(source, Some(Letter::new(letter)), target)?;
        }
    }
    Ok(nfa)
}

fn sample(case: &Case<'_>, rng: &mut dyn Rng) -> Answer<Sample> {
    let nfa = random_nfa(case, rng)?;
    // The sweep already keeps every core busy.
    let minimizer = Minimizer::new().parallel(false).form(Form::Complete);
    let mut minimizer = minimizer.state_limit(case.parameter("state-limit")?);
    match minimizer.minimize_nfa(&nfa) {
        Ok(dfa) => {
            let states = dfa.state_count() as u64;
            // The empty word is accepted, so a single state accepts every word.
            Ok(Sample::new().whole("minimal_states", states).yes_no("universal", states == 1))
        }
        Err(error) if error.state_limit().is_some() => Ok(Sample::new()),
        Err(error) => Err(error.into()),
    }
}

fn main() -> ExitCode {
    let densities = [0.5, 1.0, 1.25, 1.5, 1.75, 2.0, 2.5, 3.0];
    Study::sampling("tabakov-vardi", "random NFAs of Tabakov and Vardi", sample)
        .parameter("density", "Transitions on each letter, for each state", densities)
        .parameter("state-limit", "The most states that a DFA may have", [2000_usize])
        .statistic("minimal_states", Statistic::Whole)
        .statistic("universal", Statistic::YesNo)
        .sizes([20, 30])
        .samples(2000)
        .main()
}
