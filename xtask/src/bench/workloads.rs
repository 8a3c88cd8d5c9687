//! The automata that minimizers are compared on.

use std::ops::Range;
use std::path::Path;

use anyhow::{Context, Result};
use automata_gen::{Family, FinalStates, Sampler, stream};
use moore::format::{self, Document, Format, Machine, ReadOptions, SavedFile};
use moore::{Automaton, StateId, TransitionStructure};
use rand::seq::{IndexedRandom, SliceRandom};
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
    /// A cycle of 470,832 states that spells a Sturmian word, with a second letter back to the start
    Sturmian2,
    /// The Sturmian cycle, with a second letter that takes two steps
    Sturmian2Two,
    /// The Sturmian cycle, with a second letter that takes three steps
    Sturmian2Three,
    /// Two copies of a ring of 480,000 states that spells the Fibonacci word: a state's own letter steps forwards and the other back, each into a random copy
    Ring,
    /// The lexicon, with a space from every final state back to the start
    Lexstar,
    /// The lexicon, with digits from the start to one final state that loops on digits
    Lexnum,
    /// The complete Aho-Corasick automaton of 20,000 words of the lexicon
    Keywords,
    /// Binary numbers divisible by 1,000,003
    Divisible,
    /// random2 with 20 final states
    Fewfinals,
    /// A 1000 × 1000 torus with letters for right and down, final at (0, 0) and (0, 500)
    Grid,
    /// The grid with letters for left and up too
    Grid4,
    /// Černý's automaton with 900,001 states, of which state 0 is final
    Cerny,
    /// The complete automaton that seeks one random word of 800,000 letters, over two
    Matcher,
    /// Two counters that stop at 959, with a third letter that resets the first; the last state is final
    Counters,
}

/// The size at which the workloads are as their descriptions say.
pub(super) const FULL_SIZE: usize = 1_000_000;

impl Workload {
    pub(super) fn name(self) -> String {
        clap::ValueEnum::to_possible_value(&self)
            .map(|value| value.get_name().to_owned())
            .unwrap_or_default()
    }

    pub(super) fn build(self) -> Result<Automaton> {
        self.scaled(FULL_SIZE)
    }

    /// The workload, shrunk or grown by the factor `size / FULL_SIZE`.
    pub(super) fn scaled(self, size: usize) -> Result<Automaton> {
        let rng = &mut stream(1, &[], 0);
        let scale = |count: usize| (count * size).div_ceil(FULL_SIZE);
        match self {
            Self::Random2 => uniform(size, rng),
            Self::Shuffled => shuffled(&uniform(size, rng)?, rng),
            Self::Random26 => {
                let states = scale(100_000);
                let table = (0..26 * states).map(|_| rng.random_range(0..states as u32)).collect();
                Ok(FinalStates::UNIFORM
                    .apply(TransitionStructure::from_table(states, 26, table)?, rng))
            }
            Self::Redundant => {
                let core_states = size.isqrt() as u32;
                let core = uniform(core_states as usize, rng)?;
                let copies = core_states * 5 / 4;
                let table = (0..copies)
                    .flat_map(|_| core.structure().transitions())
                    .map(|t| t.target.get() + core_states * rng.random_range(0..copies))
                    .collect();
                complete(2, table, |state| core.is_final(StateId::new(state % core_states)))
            }
            Self::Lexicon => trie(&dictionary_part(size)?),
            Self::Fibonacci => {
                let word = fibonacci_word(scale(832_040));
                Ok(Automaton::acceptor(Family::Cycle.structure(word.len(), 1, rng)?, word)?)
            }
            Self::Sturmian2 | Self::Sturmian2Two | Self::Sturmian2Three => {
                let mut shorter = vec![false];
                let mut word = vec![false, true];
                while word.len() < scale(470_832) {
                    (shorter, word) = (word.clone(), [&word[..], &word, &shorter].concat());
                }
                let states = word.len() as u32;
                let second = |q: u32| match self {
                    Self::Sturmian2 => 0,
                    Self::Sturmian2Two => (q + 2) % states,
                    _ => (q + 3) % states,
                };
                complete(
                    2,
                    (0..states).flat_map(|q| [(q + 1) % states, second(q)]).collect(),
                    |q| word[q as usize],
                )
            }
            Self::Ring => {
                let states = scale(480_000) as u32;
                let word = fibonacci_word(states as usize + 1);
                let mut table = Vec::new();
                for state in (0..2 * states).map(|state| state % states) {
                    for letter in [false, true] {
                        let step = if word[state as usize] == letter { 1 } else { states - 1 };
                        table.push((state + step) % states + states * rng.random_range(0..2));
                    }
                }
                complete(2, table, |state| word[(state % states) as usize + 1])
            }
            Self::Lexstar => {
                let mut list = ArcList::of(&Self::Lexicon.scaled(size)?);
                let space = list.add_letters(1).start;
                let ends = (0..).zip(&list.finals).filter(|(_, is_final)| **is_final);
                list.arcs.extend(ends.map(|(state, _)| (state, space, 0)));
                Ok(list.acceptor()?.accessible())
            }
            Self::Lexnum => {
                let mut list = ArcList::of(&Self::Lexicon.scaled(size)?);
                let digits = list.add_letters(10);
                let number = list.finals.len() as u32;
                list.finals.push(true);
                list.arcs
                    .extend(digits.flat_map(|digit| [(0, digit, number), (number, digit, number)]));
                Ok(list.acceptor()?.accessible())
            }
            Self::Keywords => {
                let words = dictionary()?.sample(rng, scale(20_000)).cloned().collect::<Vec<_>>();
                aho_corasick(&trie(&words)?)
            }
            Self::Divisible => {
                let modulus = size as u32 / 2 * 2 + 3;
                complete(2, (0..2 * modulus).map(|slot| slot % modulus).collect(), |state| {
                    state == 0
                })
            }
            Self::Fewfinals => {
                let mut list = ArcList::of(&uniform(size, rng)?);
                list.choose_finals(FEW, rng);
                list.acceptor()
            }
            Self::Cerny => {
                let states = scale(900_000) + 1;
                Ok(Automaton::acceptor(
                    Family::Cerny.structure(states, 2, rng)?,
                    (0..states).map(|state| state == 0).collect(),
                )?)
            }
            Self::Matcher => {
                let len = scale(800_000) as u32;
                let arcs =
                    (0..len).map(|state| (state, rng.random_range(0..2), state + 1)).collect();
                aho_corasick(
                    &ArcList {
                        letters: 2,
                        arcs,
                        finals: (0..=len).map(|state| state == len).collect(),
                    }
                    .acceptor()?,
                )
            }
            Self::Counters => {
                let side = scale(960 * 960).isqrt() as u32;
                let row = |state: u32| {
                    let [first, second] = [state / side, state % side];
                    [
                        (first + 1).min(side - 1) * side + second,
                        first * side + (second + 1).min(side - 1),
                        second,
                    ]
                };
                complete(3, (0..side * side).flat_map(row).collect(), |state| {
                    state == side * side - 1
                })
            }
            Self::Grid | Self::Grid4 => {
                let side = size.isqrt() as u32;
                let steps: &[u32] = if matches!(self, Self::Grid) { &[1] } else { &[1, side - 1] };
                let moves = |q: u32, step: u32| {
                    [(q + step * side) % (side * side), q - q % side + (q + step) % side]
                };
                let table = (0..side * side)
                    .flat_map(|q| steps.iter().flat_map(move |&step| moves(q, step)))
                    .collect();
                complete(2 * steps.len(), table, |state| state == 0 || state == side / 2)
            }
        }
    }
}

/// The number of final states that counts as few.
pub(super) const FEW: usize = 20;

/// An acceptor in a form that is easy to change. State 0 is initial.
pub(super) struct ArcList {
    pub(super) letters: u32,
    /// Each transition as (source, letter, target).
    pub(super) arcs: Vec<(u32, u32, u32)>,
    pub(super) finals: Vec<bool>,
}

impl ArcList {
    pub(super) fn of(automaton: &Automaton) -> Self {
        let structure = automaton.structure();
        Self {
            letters: structure.letter_count() as u32,
            arcs: structure
                .transitions()
                .map(|t| (t.source.get(), t.letter.get(), t.target.get()))
                .collect(),
            finals: structure.states().map(|state| automaton.is_final(state)).collect(),
        }
    }

    pub(super) fn add_letters(&mut self, count: u32) -> Range<u32> {
        self.letters += count;
        self.letters - count..self.letters
    }

    pub(super) fn choose_finals(&mut self, count: usize, rng: &mut impl Rng) {
        self.finals.fill(false);
        let states = self.finals.len();
        for q in rand::seq::index::sample(rng, states, count.min(states)).iter() {
            self.finals[q] = true;
        }
    }

    pub(super) fn structure(&self) -> Result<TransitionStructure> {
        let arcs = self.arcs.iter().copied();
        Ok(TransitionStructure::from_transitions(self.finals.len(), self.letters as usize, arcs)?)
    }

    pub(super) fn acceptor(self) -> Result<Automaton> {
        Ok(Automaton::acceptor(self.structure()?, self.finals)?)
    }
}

/// The first Fibonacci word of at least this length.
fn fibonacci_word(least: usize) -> Vec<bool> {
    let mut shorter = vec![false];
    let mut word = vec![false, true];
    while word.len() < least {
        (shorter, word) = (word.clone(), [word, shorter].concat());
    }
    word
}

fn complete(letters: usize, table: Vec<u32>, is_final: impl Fn(u32) -> bool) -> Result<Automaton> {
    let states = table.len() / letters;
    let finals = (0..states as u32).map(is_final).collect();
    Ok(Automaton::acceptor(TransitionStructure::from_table(states, letters, table)?, finals)?)
}

fn trie(words: &[String]) -> Result<Automaton> {
    let mut options = ReadOptions::default();
    options.format = Some(Format::Words);
    deterministic(words.join("\n").as_bytes(), &options)
}

/// The automaton of the texts that end in a word of the trie.
fn aho_corasick(trie: &Automaton) -> Result<Automaton> {
    let trie = ArcList::of(&trie.accessible());
    let letters = trie.letters as usize;
    let mut finals = trie.finals;
    let mut table = vec![0; finals.len() * letters];
    let mut suffixes = vec![0; finals.len()];
    let mut arcs = trie.arcs.into_iter().peekable();
    // A state's longest proper suffix comes before it, so that row is done.
    for state in 0..finals.len() {
        let suffix = suffixes[state];
        table.copy_within(suffix * letters..(suffix + 1) * letters, state * letters);
        finals[state] |= finals[suffix];
        while let Some((_, letter, child)) = arcs.next_if(|arc| arc.0 as usize == state) {
            let cell = &mut table[state * letters + letter as usize];
            suffixes[child as usize] = std::mem::replace(cell, child) as usize;
        }
    }
    complete(letters, table, |state| finals[state as usize])
}

/// The share `size / FULL_SIZE` of the dictionary, in runs of neighbours that keep its prefixes.
fn dictionary_part(size: usize) -> Result<Vec<String>> {
    const RUN: usize = 64;
    Ok(dictionary()?.chunks(RUN).step_by(FULL_SIZE.div_ceil(size)).flatten().cloned().collect())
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

/// Renumbers all states but the initial one, 0, at random.
pub(super) fn shuffled(automaton: &Automaton, rng: &mut impl Rng) -> Result<Automaton> {
    let mut list = ArcList::of(automaton);
    let mut numbers: Vec<u32> = (0..list.finals.len() as u32).collect();
    numbers[1..].shuffle(rng);
    for state in automaton.structure().states() {
        list.finals[numbers[state.index()] as usize] = automaton.is_final(state);
    }
    for (source, _, target) in &mut list.arcs {
        *source = numbers[*source as usize];
        *target = numbers[*target as usize];
    }
    list.acceptor()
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

/// A uniform automaton in which some states merge. For the others, most of them, the quotient is a
/// plain copy, so this is the dearer case.
pub(super) fn not_minimal(states: usize, rng: &mut impl Rng) -> Result<Automaton> {
    loop {
        let automaton = uniform(states, rng)?;
        if !moore::Minimizer::new().parallel(false).rounds(&automaton).is_minimal() {
            return Ok(automaton);
        }
    }
}
