//! Nondeterministic acceptors.

use crate::error::{check_counts, check_limit, check_range};
use crate::raw::NONE;
use crate::{Automaton, Error, Letter, MAX_TRANSITIONS, Output, StateId};

/// A nondeterministic acceptor, with empty-word moves and any number of initial states.
///
/// ```
/// # use moore::{Letter, Nfa, StateId};
/// let [start, end] = [0, 1].map(StateId::new);
/// let mut nfa = Nfa::new(2, 1)?;
/// nfa.add_initial(start)?;
/// nfa.add_transition(start, Some(Letter::new(0)), start)?;
/// nfa.add_transition(start, None, end)?;
/// nfa.add_final(end)?;
/// assert_eq!(nfa.transitions().len(), 2);
/// # Ok::<(), moore::BuildError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Nfa {
    letter_count: usize,
    pub(crate) initial: Vec<StateId>,
    outputs: Vec<Output>,
    pub(crate) transitions: Vec<(StateId, Option<Letter>, StateId)>,
}

impl From<&Automaton> for Nfa {
    /// Copies the states and transitions, with the outputs of an acceptor's or a Moore machine's states.
    /// A Mealy machine's outputs are dropped, so that nothing is accepted.
    fn from(automaton: &Automaton) -> Self {
        let structure = automaton.structure();
        Self {
            letter_count: structure.letter_count(),
            initial: vec![structure.initial()],
            outputs: structure.states().map(|state| automaton.output(state)).collect(),
            transitions: structure
                .transitions()
                .map(|t| (t.source, Some(t.letter), t.target))
                .collect(),
        }
    }
}

impl Nfa {
    /// An automaton with no transitions, no initial state and no final state.
    ///
    /// # Errors
    /// If there are no states, or a size is past its limit.
    pub fn new(states: usize, letters: usize) -> Result<Self, Error> {
        check_counts(states, letters)?;
        let outputs = vec![Output::new(0); states];
        Ok(Self { letter_count: letters, initial: Vec::new(), outputs, transitions: Vec::new() })
    }

    /// Adds a state that is not final and has no transitions.
    ///
    /// # Errors
    /// If there would be too many states.
    pub fn add_state(&mut self) -> Result<StateId, Error> {
        check_counts(self.state_count() + 1, self.letter_count)?;
        self.outputs.push(Output::new(0));
        Ok(StateId::new(self.state_count() as u32 - 1))
    }

    /// Makes a state initial.
    ///
    /// # Errors
    /// If the state does not exist.
    pub fn add_initial(&mut self, state: StateId) -> Result<(), Error> {
        check_range("initial state", state.get(), self.state_count())?;
        self.initial.push(state);
        Ok(())
    }

    /// Makes a state final, with output 1.
    ///
    /// # Errors
    /// If the state does not exist.
    pub fn add_final(&mut self, state: StateId) -> Result<(), Error> {
        self.set_output(state, Output::new(1))
    }

    /// Gives a state a token kind; 0 rejects. A word that reaches several final states gets the
    /// least of their outputs, as the earliest rule wins in a lexer.
    ///
    /// # Errors
    /// If the state does not exist.
    pub fn set_output(&mut self, state: StateId, output: Output) -> Result<(), Error> {
        check_range("state", state.get(), self.state_count())?;
        self.outputs[state.index()] = output;
        Ok(())
    }

    /// Adds a transition. With no letter, it reads the empty word.
    ///
    /// # Errors
    /// If a state or the letter does not exist, or there are too many transitions.
    pub fn add_transition(
        &mut self,
        source: StateId,
        letter: Option<Letter>,
        target: StateId,
    ) -> Result<(), Error> {
        check_range("source", source.get(), self.state_count())?;
        check_range("target", target.get(), self.state_count())?;
        if let Some(letter) = letter {
            check_range("letter", letter.get(), self.letter_count)?;
        }
        check_limit("transitions", self.transitions.len() as u128 + 1, MAX_TRANSITIONS)?;
        self.transitions.push((source, letter, target));
        Ok(())
    }

    /// Whether some path reads the word and ends in a final state. A letter that does not exist
    /// rejects. O(n + m) for each letter, with no subset construction.
    pub fn accepts(&self, word: impl IntoIterator<Item = Letter>) -> bool {
        let (starts, moves) = crate::raw::bucket(self.state_count(), || {
            let letter = |letter: Option<Letter>| letter.map_or(NONE, Letter::get);
            self.transitions.iter().map(move |&(p, a, q)| (p.get(), (letter(a), q.get())))
        });
        let targets = |state: u32, letter: u32| {
            let row = &moves[starts[state as usize] as usize..starts[state as usize + 1] as usize];
            row.iter().filter(move |step| step.0 == letter).map(|step| step.1)
        };
        let mut is_reached = vec![false; self.state_count()];
        let mut close = |mut waiting: Vec<u32>| {
            let mut reached = Vec::new();
            while let Some(state) = waiting.pop() {
                if !std::mem::replace(&mut is_reached[state as usize], true) {
                    reached.push(state);
                    waiting.extend(targets(state, NONE));
                }
            }
            for &state in &reached {
                is_reached[state as usize] = false;
            }
            reached
        };
        let mut current = close(self.initial.iter().map(|state| state.get()).collect());
        for letter in word {
            if letter.index() >= self.letter_count {
                return false;
            }
            current =
                close(current.iter().flat_map(|&state| targets(state, letter.get())).collect());
        }
        current.iter().any(|&state| self.outputs[state as usize].get() != 0)
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.outputs.len()
    }

    /// The number of letters.
    pub fn letter_count(&self) -> usize {
        self.letter_count
    }

    /// The initial states, as they were added.
    pub fn initial_states(&self) -> &[StateId] {
        &self.initial
    }

    /// A state's output, which is 0 unless it is final.
    ///
    /// # Panics
    /// If the state does not exist.
    pub fn output(&self, state: StateId) -> Output {
        self.outputs[state.index()]
    }

    /// The transitions as `(source, letter, target)`, as they were added.
    pub fn transitions(&self) -> &[(StateId, Option<Letter>, StateId)] {
        &self.transitions
    }
}
