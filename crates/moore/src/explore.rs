//! Minimizing a machine that is given in the caller's own types, by its step function.

use std::hash::Hash;

use automata_core::raw::{self, Labels, NONE, Rows, SparseIndex};
use automata_core::{Automaton, MAX_TRANSITIONS, StateId, TransitionStructure};

use crate::collections::lists::Lists;
use crate::collections::search::Search;
use crate::context::Context;
use crate::error::Cause;
use crate::{DEFAULT_STATE_LIMIT, Error, ErrorKind, dfa};

/// What a transition takes, with its share of minimizing.
const BYTES_PER_TRANSITION: usize = 24;

/// The minimal machine for the states that some starts lead to.
///
/// `step` gives a state's target on a letter, and `output` what is seen of a state. Two states merge if
/// every word gives the same outputs from both. No transition differs from a transition to any state;
/// [`Explored::without_dead_states`] drops an acceptor's dead ones. Each function is called once for each
/// argument, and then minimizing takes O(n + m log n) time.
///
/// ```
/// // A counter modulo 6, of which only the parity is seen.
/// let machine = moore::explore([0u8], ['+'], |&count, _| Some((count + 1) % 6), |count| count % 2 == 0)?;
/// assert_eq!(machine.state_count(), 2);
/// let odd = machine.state_of(&1).unwrap();
/// assert!(machine.members(odd).eq(&[1, 3, 5]));
/// assert_eq!(machine.next(odd, &'+'), machine.state_of(&0));
/// # Ok::<(), moore::Error>(())
/// ```
///
/// # Errors
/// If there is no start. With the kind [`ErrorKind::Stopped`], if the states pass [`DEFAULT_STATE_LIMIT`] or
/// the memory, as an endless space does; [`Minimizer::explore`](crate::Minimizer::explore) takes other limits.
pub fn explore<S: Eq + Hash, L: Eq + Hash, O: Eq + Hash>(
    starts: impl IntoIterator<Item = S>,
    letters: impl IntoIterator<Item = L>,
    step: impl FnMut(&S, &L) -> Option<S>,
    output: impl FnMut(&S) -> O,
) -> Result<Explored<S, L, O>, Error> {
    Context::with_defaults(|context| moore_machine(context, starts, letters, step, output))
}

/// As [`explore`], for a Mealy machine: `step` gives the target and the transition's output.
///
/// ```
/// // It tells whether the letter repeats the one before, and needlessly remembers one more.
/// let step = |&(_, last): &(bool, bool), &bit: &bool| Some(((last, bit), bit == last));
/// let machine = moore::explore_mealy([(false, false)], [false, true], step)?;
/// assert_eq!(machine.state_count(), 2);
/// let start = machine.state_of(&(false, false)).unwrap();
/// assert_eq!(machine.transition_output(start, &true), Some(&false));
/// # Ok::<(), moore::Error>(())
/// ```
///
/// # Errors
/// As `explore`.
pub fn explore_mealy<S: Eq + Hash, L: Eq + Hash, T: Eq + Hash>(
    starts: impl IntoIterator<Item = S>,
    letters: impl IntoIterator<Item = L>,
    step: impl FnMut(&S, &L) -> Option<(S, T)>,
) -> Result<Explored<S, L, (), T>, Error> {
    Context::with_defaults(|context| mealy_machine(context, starts, letters, step))
}

/// A minimal machine, and the way between its states and the caller's. States are of the type `S` and
/// letters of `L`. A state's output is an `O`, and in a Mealy machine a transition's is a `T`.
///
/// Its states are numbered from 0: first those of the starts, and then breadth-first. A method may panic
/// if it is given any other.
#[derive(Clone, Debug)]
pub struct Explored<S, L, O, T = ()> {
    states: Search<S>,
    letters: Search<L>,
    state_outputs: Search<O>,
    transition_outputs: Search<T>,
    quotient: Quotient,
}

/// The minimal machine by numbers.
#[derive(Clone, Debug)]
struct Quotient {
    /// Its outputs are the numbers of the caller's. If it has lost all its states, one stands in.
    automaton: Automaton,
    /// The state that each of the caller's has become, or `NONE`.
    images: Vec<u32>,
    members: Lists<u32>,
}

pub(crate) fn moore_machine<S: Eq + Hash, L: Eq + Hash, O: Eq + Hash>(
    context: &mut Context<'_>,
    starts: impl IntoIterator<Item = S>,
    letters: impl IntoIterator<Item = L>,
    step: impl FnMut(&S, &L) -> Option<S>,
    mut output: impl FnMut(&S) -> O,
) -> Result<Explored<S, L, O>, Error> {
    let letters = Search::new(letters);
    let (states, structure) = reach(context, starts, letters.nodes(), step)?;
    let mut state_outputs = Search::new([]);
    let outputs =
        states.nodes().iter().map(|state| state_outputs.reach(output(state), ())).collect();
    let quotient =
        Quotient::of(context, &raw::automaton(structure, Labels::Moore(outputs)), |_| true)?;
    Ok(Explored { states, letters, state_outputs, transition_outputs: Search::new([]), quotient })
}

pub(crate) fn mealy_machine<S: Eq + Hash, L: Eq + Hash, T: Eq + Hash>(
    context: &mut Context<'_>,
    starts: impl IntoIterator<Item = S>,
    letters: impl IntoIterator<Item = L>,
    mut step: impl FnMut(&S, &L) -> Option<(S, T)>,
) -> Result<Explored<S, L, (), T>, Error> {
    let letters = Search::new(letters);
    let mut transition_outputs = Search::new([]);
    let mut outputs = Vec::new();
    let (states, structure) = reach(context, starts, letters.nodes(), |state, letter| {
        let (target, output) = step(state, letter)?;
        outputs.push(transition_outputs.reach(output, ()));
        Some(target)
    })?;
    let quotient =
        Quotient::of(context, &raw::automaton(structure, Labels::Mealy(outputs)), |_| true)?;
    Ok(Explored { states, letters, state_outputs: Search::new([()]), transition_outputs, quotient })
}

/// Numbers the states that the starts lead to, and lists their transitions.
fn reach<S: Eq + Hash, L>(
    context: &Context<'_>,
    starts: impl IntoIterator<Item = S>,
    letters: &[L],
    mut step: impl FnMut(&S, &L) -> Option<S>,
) -> Result<(Search<S>, TransitionStructure), Error> {
    let budget = context.budget.with_states_up_to(context.budget.states_or(DEFAULT_STATE_LIMIT));
    let check = |states: &Search<S>, bytes: usize| {
        states.check(&budget, bytes).map_err(|error| match error.kind() {
            ErrorKind::Limit => Error(Cause::Unexplored(Box::new(error.0))),
            _ => error,
        })
    };
    let mut states = Search::new([]);
    for start in starts {
        states.reach(start, ());
        check(&states, 0)?;
    }
    // This fails if there is no start, or there are too many letters.
    TransitionStructure::from_transitions(states.nodes().len().min(1), letters.len(), [])?;
    let mut index = SparseIndex { starts: vec![0], letters: Vec::new() };
    let mut targets = Vec::new();
    let mut heap = HashedBytes(0);
    let mut source = 0;
    while source < states.nodes().len() {
        for (number, letter) in (0..).zip(letters) {
            if let Some(target) = step(&states.nodes()[source], letter) {
                index.letters.push(number);
                targets.push(states.reach(target, ()));
            }
        }
        if targets.len() > MAX_TRANSITIONS {
            return Err(Error(Cause::TooManyTransitions));
        }
        index.starts.push(targets.len() as u32);
        if std::mem::needs_drop::<S>() {
            states.nodes()[source].hash(&mut heap);
        }
        source += 1;
        check(&states, heap.0 + BYTES_PER_TRANSITION * targets.len())?;
    }
    Ok((states, raw::structure(Rows::from_sparse(letters.len(), index, targets))))
}

/// Counts the bytes that values hash, which is about what they own on the heap.
struct HashedBytes(usize);

impl std::hash::Hasher for HashedBytes {
    fn write(&mut self, bytes: &[u8]) {
        self.0 += bytes.len();
    }

    fn finish(&self) -> u64 {
        self.0 as u64
    }
}

impl Quotient {
    /// Merges the equivalent states, of which some are not accessible from state 0, and keeps the
    /// classes that are wanted. No transition may lead into the others.
    fn of(
        context: &mut Context<'_>,
        machine: &Automaton,
        is_wanted: impl Fn(u32) -> bool,
    ) -> Result<Self, Error> {
        let partition = dfa::partition_after(context, machine, usize::MAX);
        let mut numbers = vec![NONE; partition.class_count()];
        let mut leaders = Vec::new();
        let mut images = Vec::with_capacity(machine.state_count());
        for (state, &class) in (0..).zip(raw::classes(&partition)) {
            let number = &mut numbers[class as usize];
            if *number == NONE && is_wanted(state) {
                *number = leaders.len() as u32;
                leaders.push(state);
            }
            images.push(if is_wanted(state) { *number } else { NONE });
        }
        let members = Lists::grouped(leaders.len(), || {
            images.iter().copied().zip(0..).filter(|&(image, _)| image != NONE)
        });
        leaders.resize(leaders.len().max(1), 0);
        let rows = raw::rows(machine.structure());
        let mut index = SparseIndex { starts: vec![0], letters: Vec::new() };
        let mut targets = Vec::new();
        for &leader in &leaders {
            for (letter, target) in rows.row(leader as usize) {
                index.letters.push(letter);
                targets.push(images[target as usize]);
            }
            index.starts.push(targets.len() as u32);
        }
        context.budget.stop.check()?;
        let structure = raw::structure(Rows::from_sparse(rows.letter_count, index, targets));
        let labels = raw::labels(machine).select(rows, &leaders, |_| true);
        Ok(Self { automaton: raw::automaton(structure, labels), images, members })
    }
}

impl<S: Eq + Hash, L: Eq + Hash, O: Eq + Hash, T: Eq + Hash> Explored<S, L, O, T> {
    /// The number of states of the minimal machine.
    pub fn state_count(&self) -> usize {
        self.quotient.members.len()
    }

    /// The states of the minimal machine, in order.
    pub fn states(&self) -> impl ExactSizeIterator<Item = StateId> + use<S, L, O, T> {
        (0..self.state_count() as u32).map(StateId::new)
    }

    /// The letters, in the order given and without repeats.
    pub fn letters(&self) -> &[L] {
        self.letters.nodes()
    }

    /// The state that one of the caller's has become, unless no start leads to it or it was dropped. O(1).
    pub fn state_of(&self, state: &S) -> Option<StateId> {
        let image = self.quotient.images[self.states.find(state)? as usize];
        (image != NONE).then_some(StateId::new(image))
    }

    /// The caller's states that a state merges, in the order in which they were found.
    pub fn members(&self, state: StateId) -> impl ExactSizeIterator<Item = &S> {
        self.quotient
            .members
            .get(state.get())
            .iter()
            .map(|&member| &self.states.nodes()[member as usize])
    }

    /// A state's output.
    pub fn output(&self, state: StateId) -> &O {
        &self.state_outputs.nodes()[self.quotient.automaton.output(state).index()]
    }

    /// A state's target on a letter, if it has one. O(log k).
    pub fn next(&self, state: StateId, letter: &L) -> Option<StateId> {
        self.quotient.automaton.structure().target(state, self.letters.find(letter)?.into())
    }

    /// The output of a Mealy machine's transition, if it has that. O(log k).
    pub fn transition_output(&self, state: StateId, letter: &L) -> Option<&T> {
        let output =
            self.quotient.automaton.transition_output(state, self.letters.find(letter)?.into())?;
        Some(&self.transition_outputs.nodes()[output.index()])
    }
}

impl<S: Eq + Hash, L: Eq + Hash, O: Eq + Hash> Explored<S, L, O> {
    /// The minimal machine without the states from which no output that `accepts` can be reached.
    /// Those become missing transitions, so more states may merge. A start may be dropped too.
    ///
    /// ```
    /// // Only "ab" is accepted, and `None` is a trap.
    /// let step = |read: &Option<usize>, letter: &u8| {
    ///     Some(read.filter(|&len| b"ab".get(len) == Some(letter)).map(|len| len + 1))
    /// };
    /// let machine = moore::explore([Some(0)], *b"ab", step, |&read| read == Some(2))?;
    /// assert_eq!(machine.state_count(), 4);
    /// assert_eq!(machine.without_dead_states(|&accepts| accepts).state_count(), 3);
    /// # Ok::<(), moore::Error>(())
    /// ```
    #[must_use]
    pub fn without_dead_states(mut self, accepts: impl FnMut(&O) -> bool) -> Self {
        let accepting: Vec<bool> = self.state_outputs.nodes().iter().map(accepts).collect();
        let Quotient { automaton, images, members } = &self.quotient;
        let rows = raw::rows(automaton.structure());
        let is_final = |state: u32| {
            (state as usize) < members.len() && accepting[automaton.output(state.into()).index()]
        };
        let is_live = rows.coaccessible(is_final);
        let kept = automaton.structure().transitions().filter(|step| is_live[step.target.index()]);
        let triples = kept.map(|step| (step.source.get(), step.letter.get(), step.target.get()));
        let smaller = Context::with_defaults(|context| {
            let structure = TransitionStructure::from_transitions(
                rows.state_count,
                rows.letter_count,
                triples,
            )?;
            let trimmed = raw::automaton(structure, raw::labels(automaton).clone());
            Quotient::of(context, &trimmed, |state| is_live[state as usize])
        });
        let smaller = smaller.expect("a part of a machine is within all limits");
        let image = |&old: &u32| smaller.images.get(old as usize).copied().unwrap_or(NONE);
        let images: Vec<u32> = images.iter().map(image).collect();
        let members = Lists::grouped(smaller.members.len(), || {
            images.iter().copied().zip(0..).filter(|&(image, _)| image != NONE)
        });
        self.quotient = Quotient { automaton: smaller.automaton, images, members };
        self
    }
}
