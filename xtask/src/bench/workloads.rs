//! The automata that minimizers are compared on.

use std::path::Path;

use anyhow::{Context, Result};
use automata_gen::{Family, FinalStates, Sampler, stream};
use moore::format::{self, Document, Format, Machine, ReadOptions, SavedFile};
use moore::{Automaton, StateId, TransitionStructure};
use rand::seq::SliceRandom;
use rand::{Rng, RngExt};

const WORD_LIST: &str = "/usr/share/dict/american-english-huge";

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub(super) enum Workload {
    /// Uniform accessible, 10^6 states, 2 letters
    Random2,
    /// random2 with its states renumbered at random
    Shuffled,
    /// A uniform table, 10^5 states, 26 letters
    Random26,
    /// 1,250 copies of a random 1,000-state automaton, each target in a random copy
    Redundant,
    /// The trie of Debian's wamerican-huge
    Lexicon,
    /// A cycle of 832,040 states, final where the Fibonacci word has a 1
    Fibonacci,
}

impl Workload {
    pub(super) fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    pub(super) fn build(self) -> Result<Automaton> {
        let rng = &mut stream(1, &[], 0);
        match self {
            Self::Random2 => uniform(1_000_000, rng),
            Self::Shuffled => shuffled(&uniform(1_000_000, rng)?, rng),
            Self::Random26 => {
                let table = (0..2_600_000).map(|_| rng.random_range(0..100_000)).collect();
                Ok(FinalStates::UNIFORM
                    .apply(TransitionStructure::from_table(100_000, 26, table)?, rng))
            }
            Self::Redundant => {
                let core = uniform(1000, rng)?;
                let copies = (0..1250).flat_map(|_| core.structure().transitions());
                let table = copies
                    .map(|transition| transition.target.get() + 1000 * rng.random_range(0..1250))
                    .collect();
                let finals =
                    (0..1_250_000).map(|state| core.is_final(StateId::new(state % 1000))).collect();
                Ok(Automaton::acceptor(
                    TransitionStructure::from_table(1_250_000, 2, table)?,
                    finals,
                )?)
            }
            Self::Lexicon => {
                let mut options = ReadOptions::default();
                options.format = Some(Format::Words);
                deterministic(dictionary()?.join("\n").as_bytes(), &options)
            }
            Self::Fibonacci => {
                let (mut shorter, mut word) = (vec![false], vec![false, true]);
                while word.len() < 832_040 {
                    (shorter, word) = (word.clone(), [word, shorter].concat());
                }
                Ok(Automaton::acceptor(Family::Cycle.structure(word.len(), 1, rng)?, word)?)
            }
        }
    }
}

/// The words of the list that have only the letters a to z, in lower case.
pub(super) fn dictionary() -> Result<Vec<String>> {
    let text = std::fs::read_to_string(WORD_LIST)
        .context("no word list; on Debian: apt-get install wamerican-huge")?;
    let words = text.lines().filter(|word| word.bytes().all(|byte| byte.is_ascii_alphabetic()));
    Ok(words.map(str::to_lowercase).collect())
}

pub(super) fn uniform(states: usize, rng: &mut impl Rng) -> Result<Automaton> {
    Ok(Sampler::complete(states, 2)?.automaton(FinalStates::UNIFORM, rng))
}

/// The same automaton with all states but the initial one, 0, renumbered at random.
pub(super) fn shuffled(automaton: &Automaton, rng: &mut impl Rng) -> Result<Automaton> {
    let (structure, states) = (automaton.structure(), automaton.state_count());
    let mut numbers: Vec<u32> = (0..states as u32).collect();
    numbers[1..].shuffle(rng);
    let mut finals = vec![false; states];
    structure
        .states()
        .for_each(|state| finals[numbers[state.index()] as usize] = automaton.is_final(state));
    let transitions = structure
        .transitions()
        .map(|t| (numbers[t.source.index()], t.letter.get(), numbers[t.target.index()]));
    Ok(Automaton::acceptor(
        TransitionStructure::from_transitions(states, structure.letter_count(), transitions)?,
        finals,
    )?)
}

pub(super) fn deterministic(bytes: &[u8], options: &ReadOptions) -> Result<Automaton> {
    match format::read(bytes, options)?.documents[0].machine() {
        Machine::Deterministic(automaton) => Ok(automaton.clone()),
        Machine::Nondeterministic(_) => anyhow::bail!("expected a deterministic automaton"),
    }
}

/// Writes an automaton with its own numbering, and letters named 1 to k.
pub(super) fn save(automaton: Automaton, format: Format, path: &Path) -> Result<()> {
    let mut file = SavedFile::create(path)?;
    format::write(&[Document::from(automaton)], format, &mut file)?;
    Ok(file.commit()?)
}
