//! A small set of words that tells all inequivalent states apart.
//!
//! These are Moore's rounds, one word at a time. A word's *answers* are what each state does with it.
//! If the word w split a class, each word a·w is tried, whose answers are those of w read backwards
//! along a. A word that splits nothing tells no more than the earlier ones, and neither do its extensions.

use std::collections::VecDeque;

use automata_core::{Automaton, Kind, Letter, StateId, raw};

/// What a state does with a word, unless it rejects it or cannot read it.
#[derive(Clone, Copy)]
struct Answer {
    state: u32,
    output: u32,
}

struct Candidate {
    word: Vec<Letter>,
    answers: Vec<Answer>,
}

/// The states that no word so far tells apart. The sink is in class 0, and gives no answers.
struct Classes {
    of_state: Vec<u32>,
    /// Without the sink.
    sizes: Vec<u32>,
}

/// What a word did to the classes.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Effect {
    Nothing,
    /// It told some states from the sink, so that its extensions may tell states apart.
    LeftSink,
    Split,
}

impl Classes {
    fn split_by(&mut self, answers: &[Answer]) -> Effect {
        let key =
            |answer: &Answer| (self.of_state[answer.state as usize], answer.output, answer.state);
        let mut keys: Vec<_> = answers.iter().map(key).collect();
        keys.sort_unstable();
        let mut effect = Effect::Nothing;
        for group in keys.chunk_by(|x, y| (x.0, x.1) == (y.0, y.1)) {
            let old = group[0].0 as usize;
            let size = group.len() as u32;
            if size < self.sizes[old] {
                effect = Effect::Split;
            } else if old != 0 {
                continue;
            } else if effect == Effect::Nothing {
                effect = Effect::LeftSink;
            }
            self.sizes[old] -= size;
            for &(_, _, state) in group {
                self.of_state[state as usize] = self.sizes.len() as u32;
            }
            self.sizes.push(size);
        }
        effect
    }
}

/// Words such that any two inequivalent states differ on one of them, shortest first. There are fewer
/// words than classes of states, and each pair's first word is a shortest one for it.
///
/// In a machine with outputs, states differ on a word if its last outputs do, or if only one can read it.
/// The time is that of sorting, for each word, the transitions into the states that accept it.
///
/// ```
/// use moore::{Automaton, TransitionStructure};
///
/// let cycle = TransitionStructure::from_table(3, 1, vec![1, 2, 0])?;
/// let dfa = Automaton::acceptor(cycle, vec![true, false, false])?;
/// let lengths: Vec<usize> = moore::separating_words(&dfa).iter().map(Vec::len).collect();
/// assert_eq!(lengths, [0, 1]);
/// # Ok::<(), moore::Error>(())
/// ```
pub fn separating_words(automaton: &Automaton) -> Vec<Vec<Letter>> {
    let Ok(words) = checked(automaton, |_| Ok::<(), std::convert::Infallible>(()));
    words
}

/// Finds separating words until `check` stops it, which is told the letters of all words so far.
pub(crate) fn checked<E>(
    automaton: &Automaton,
    check: impl Fn(usize) -> Result<(), E>,
) -> Result<Vec<Vec<Letter>>, E> {
    let mut letters = 0;
    let states = automaton.state_count();
    let rows = raw::rows(automaton.structure());
    let (starts, incoming) = raw::bucket(states, || rows.incoming());
    let mut classes = Classes { of_state: vec![0; states], sizes: vec![states as u32] };
    let mut words = Vec::new();
    let mut waiting = VecDeque::new();
    let mut candidates = first_candidates(automaton);
    loop {
        for candidate in candidates {
            let effect = classes.split_by(&candidate.answers);
            if effect == Effect::Split {
                words.push(candidate.word.clone());
                letters += candidate.word.len();
            }
            if effect > Effect::Nothing {
                waiting.push_back(candidate);
            }
        }
        check(letters)?;
        if words.len() + 1 >= states {
            return Ok(words);
        }
        let Some(known) = waiting.pop_front() else { return Ok(words) };
        let mut steps = Vec::new();
        for &Answer { state, output } in &known.answers {
            let slots = starts[state as usize] as usize..starts[state as usize + 1] as usize;
            steps.extend(
                incoming[slots].iter().map(|&(letter, state)| (letter, Answer { state, output })),
            );
        }
        candidates = by_letter(steps, &known.word);
    }
}

/// The empty word, or in a Mealy machine each letter.
fn first_candidates(automaton: &Automaton) -> Vec<Candidate> {
    let structure = automaton.structure();
    if automaton.kind() == Kind::Mealy {
        let steps = structure.transitions().filter_map(|step| {
            let output = automaton.transition_output(step.source, step.letter)?.get();
            Some((step.letter.get(), Answer { state: step.source.get(), output }))
        });
        return by_letter(steps.collect(), &[]);
    }
    let answer =
        |state: StateId| Answer { state: state.get(), output: automaton.output(state).get() };
    let mut answers: Vec<Answer> = structure.states().map(answer).collect();
    if automaton.kind() == Kind::Acceptor {
        answers.retain(|answer| answer.output != 0);
    }
    vec![Candidate { word: Vec::new(), answers }]
}

/// Each letter before the word `rest`, with its answers.
fn by_letter(mut steps: Vec<(u32, Answer)>, rest: &[Letter]) -> Vec<Candidate> {
    steps.sort_unstable_by_key(|&(letter, _)| letter);
    let candidate = |run: &[(u32, Answer)]| Candidate {
        word: [&[Letter::new(run[0].0)], rest].concat(),
        answers: run.iter().map(|&(_, answer)| answer).collect(),
    };
    steps.chunk_by(|x, y| x.0 == y.0).map(candidate).collect()
}
