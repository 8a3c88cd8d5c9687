//! The NFAs that are measured when no folder is given.

use anyhow::Result;
use automata_gen::stream;
use moore::{Letter, Nfa, StateId};
use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};
use regex_automata::nfa::thompson::{self, State};
use regex_automata::util::syntax;

use crate::bench::workloads::dictionary;

pub(crate) struct Generated {
    pub(crate) name: &'static str,
    pub(crate) build: fn() -> Result<Nfa>,
}

pub(crate) const ALL: [Generated; 7] = [
    Generated { name: "regex-rules", build: intrusion_rules },
    Generated { name: "regex-window", build: || regex(r"(?s).*[a-m].{11}[0-9]") },
    Generated { name: "projection-2", build: || projection(90, 2) },
    Generated { name: "projection-8", build: || projection(22, 8) },
    Generated { name: "tabakov-vardi-1.25", build: || tabakov_vardi(140, 1.25) },
    Generated { name: "tabakov-vardi-2", build: || tabakov_vardi(300, 2.0) },
    Generated { name: "lexicon-epsilon", build: lexicon },
];

fn add(nfa: &mut Nfa, source: usize, letter: Option<u32>, target: usize) -> Result<()> {
    Ok(nfa.add_transition(source.try_into()?, letter.map(Letter::new), target.try_into()?)?)
}

/// Thompson's NFA of a pattern over bytes.
fn regex(pattern: &str) -> Result<Nfa> {
    let syntax = syntax::Config::new().unicode(false).utf8(false);
    let config = thompson::Config::new().utf8(false).which_captures(thompson::WhichCaptures::None);
    let source = thompson::Compiler::new().syntax(syntax).configure(config).build(pattern)?;
    let mut nfa = Nfa::new(source.states().len(), 256)?;
    nfa.add_initial(source.start_anchored().as_u32().into())?;
    for (index, state) in source.states().iter().enumerate() {
        let (ranges, silent) = match state {
            State::ByteRange { trans } => (vec![*trans], Vec::new()),
            State::Sparse(sparse) => (sparse.transitions.to_vec(), Vec::new()),
            State::Union { alternates } => (Vec::new(), alternates.to_vec()),
            State::BinaryUnion { alt1, alt2 } => (Vec::new(), vec![*alt1, *alt2]),
            State::Match { .. } => {
                (nfa.add_final(index.try_into()?).map(|()| Vec::new())?, Vec::new())
            }
            other => anyhow::bail!("the pattern needs {other:?}"),
        };
        for range in ranges {
            for byte in range.start..=range.end {
                add(&mut nfa, index, Some(byte.into()), range.next.as_usize())?;
            }
        }
        for target in silent.iter() {
            add(&mut nfa, index, None, target.as_usize())?;
        }
    }
    Ok(nfa)
}

/// A search for any of some rules, each two words with a gap on one line.
fn intrusion_rules() -> Result<Nfa> {
    let words = dictionary()?;
    let rng = &mut stream(1, &[], 0);
    let mut word = || words.choose(rng).cloned().unwrap_or_default();
    let rules: Vec<String> =
        (0..6).map(|_| format!(r"{}[^\n]*{}=[0-9]+", word(), word())).collect();
    regex(&format!("(?s).*({})", rules.join("|")))
}

fn with_random_finals(
    states: usize,
    letters: usize,
    share: f64,
    rng: &mut impl Rng,
) -> Result<Nfa> {
    let mut nfa = Nfa::new(states, letters)?;
    nfa.add_initial(StateId::new(0))?;
    for state in (0..states as u32).filter(|_| rng.random_bool(share)) {
        nfa.add_final(state.into())?;
    }
    Ok(nfa)
}

/// A random partial DFA over pairs of a letter and a bit, with the bit forgotten.
fn projection(states: usize, letters: u32) -> Result<Nfa> {
    let rng = &mut stream(1, &[], 0);
    let mut nfa = with_random_finals(states, letters as usize, 0.2, rng)?;
    for (source, pair) in
        (0..states).flat_map(|state| (0..2 * letters).map(move |pair| (state, pair)))
    {
        if rng.random_bool(0.7) {
            add(&mut nfa, source, Some(pair / 2), rng.random_range(0..states))?;
        }
    }
    Ok(nfa)
}

/// Tabakov and Vardi's model: two letters, each on `density` random transitions a state.
pub(crate) fn tabakov_vardi(states: usize, density: f64) -> Result<Nfa> {
    let rng = &mut stream(1, &[], 0);
    let mut nfa = with_random_finals(states, 2, 0.5, rng)?;
    for letter in 0..2 {
        add(&mut nfa, 0, Some(letter), rng.random_range(0..states))?;
        for pair in
            rand::seq::index::sample(rng, states * states, (density * states as f64) as usize)
        {
            add(&mut nfa, pair / states, Some(letter), pair % states)?;
        }
    }
    Ok(nfa)
}

/// A chain for each word, with empty-word moves from the start and to the end.
fn lexicon() -> Result<Nfa> {
    let words = dictionary()?;
    let mut nfa = Nfa::new(2 + words.iter().map(|word| word.len() + 1).sum::<usize>(), 26)?;
    nfa.add_initial(StateId::new(0))?;
    nfa.add_final(StateId::new(1))?;
    let mut state = 2;
    for word in &words {
        add(&mut nfa, 0, None, state)?;
        for byte in word.bytes() {
            add(&mut nfa, state, Some((byte - b'a').into()), state + 1)?;
            state += 1;
        }
        add(&mut nfa, state, None, 1)?;
        state += 1;
    }
    Ok(nfa)
}
