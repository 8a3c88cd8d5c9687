//! Automata whose transitions read ranges of symbols, such as characters. Costs follow the ranges, not the symbols.

#[cfg(feature = "patterns")]
pub(crate) mod byte_dfa;
#[cfg(feature = "patterns")]
mod utf8;

use std::ops::RangeInclusive;

use automata_core::{Automaton, Letter, Nfa, Output, StateId};

use crate::context::Context;
use crate::dfa::letters::{self, MergedLetters};
use crate::{Error, nfa};

/// What a transition on an interval takes, with its share of determinizing.
const BYTES_PER_TRANSITION: usize = 48;

/// A nondeterministic acceptor whose transitions read ranges of symbols. A symbol is a `char`, a `u8` or any `u32`.
///
/// ```
/// // Up to ten characters, of which none is a quote.
/// let mut nfa = moore::RangeNfa::new();
/// let mut state = nfa.add_state()?;
/// nfa.add_initial(state)?;
/// nfa.add_final(state)?;
/// for _ in 0..10 {
///     let next = nfa.add_state()?;
///     nfa.add_range(state, '\0'..='!', next)?;
///     nfa.add_range(state, '#'..=char::MAX, next)?;
///     nfa.add_final(next)?;
///     state = next;
/// }
/// let dfa = nfa.minimize()?;
/// assert_eq!(dfa.automaton().structure().transition_count(), 10);
/// assert!(dfa.accepts("naïve".chars()) && !dfa.accepts(['"']));
/// # Ok::<(), moore::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct RangeNfa {
    /// The states, and the moves on the empty word. It needs a state, so it has one spare at its end.
    skeleton: Nfa,
    transitions: Vec<RangeTransition>,
}

#[derive(Clone, Debug)]
struct RangeTransition {
    source: StateId,
    symbols: RangeInclusive<u32>,
    target: StateId,
}

impl Default for RangeNfa {
    fn default() -> Self {
        Self::new()
    }
}

impl RangeNfa {
    /// An automaton with no states.
    pub fn new() -> Self {
        Self {
            skeleton: Nfa::new(1, 0).expect("one state is within the limits"),
            transitions: Vec::new(),
        }
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.skeleton.state_count() - 1
    }

    /// Adds a state that is not final and has no transitions.
    ///
    /// # Errors
    /// If there would be too many states.
    pub fn add_state(&mut self) -> Result<StateId, Error> {
        Ok(StateId::new(self.skeleton.add_state()?.get() - 1))
    }

    fn check(&self, state: StateId) -> Result<StateId, Error> {
        automata_core::raw::check_range("state", state.get(), self.state_count())?;
        Ok(state)
    }

    /// Makes a state initial.
    ///
    /// # Errors
    /// Here and below, if a state does not exist.
    pub fn add_initial(&mut self, state: StateId) -> Result<(), Error> {
        Ok(self.skeleton.add_initial(self.check(state)?)?)
    }

    /// Makes a state final, with output 1.
    pub fn add_final(&mut self, state: StateId) -> Result<(), Error> {
        self.set_output(state, Output::new(1))
    }

    /// Gives a state a token kind, as [`Nfa::set_output`] does.
    pub fn set_output(&mut self, state: StateId, output: Output) -> Result<(), Error> {
        Ok(self.skeleton.set_output(self.check(state)?, output)?)
    }

    /// Adds a move on the empty word.
    pub fn add_epsilon(&mut self, source: StateId, target: StateId) -> Result<(), Error> {
        Ok(self.skeleton.add_transition(self.check(source)?, None, self.check(target)?)?)
    }

    /// Adds a transition on each symbol of a range. Ranges may overlap.
    pub fn add_range(
        &mut self,
        source: StateId,
        symbols: RangeInclusive<impl Into<u32>>,
        target: StateId,
    ) -> Result<(), Error> {
        let (first, last) = symbols.into_inner();
        let transition = RangeTransition {
            source: self.check(source)?,
            symbols: first.into()..=last.into(),
            target: self.check(target)?,
        };
        if !transition.symbols.is_empty() {
            self.transitions.push(transition);
        }
        Ok(())
    }

    /// The trim minimal automaton, with a letter for each set of symbols that it treats alike.
    ///
    /// # Errors
    /// As [`Minimizer::minimize_nfa`](crate::Minimizer::minimize_nfa).
    pub fn minimize(&self) -> Result<RangeDfa, Error> {
        Context::with_defaults(|context| minimize(context, self))
    }
}

pub(crate) fn minimize(context: &mut Context<'_>, input: &RangeNfa) -> Result<RangeDfa, Error> {
    // The ends of all ranges cut the symbols into intervals, which are the letters at first.
    let mut cuts = vec![0];
    for RangeTransition { symbols, .. } in &input.transitions {
        cuts.push(*symbols.start());
        cuts.extend(symbols.end().checked_add(1));
    }
    cuts.sort_unstable();
    cuts.dedup();
    let intervals = |symbols: &RangeInclusive<u32>| {
        interval_of(&cuts, *symbols.start())..=interval_of(&cuts, *symbols.end())
    };
    let count: usize =
        input.transitions.iter().map(|transition| intervals(&transition.symbols).count()).sum();
    context.budget.check(BYTES_PER_TRANSITION.saturating_mul(count))?;

    let skeleton = &input.skeleton;
    let mut plain = Nfa::new(skeleton.state_count(), cuts.len())?;
    for state in (0..skeleton.state_count() as u32).map(StateId::new) {
        plain.set_output(state, skeleton.output(state))?;
    }
    for &state in skeleton.initial_states() {
        plain.add_initial(state)?;
    }
    for &(source, _, target) in skeleton.transitions() {
        plain.add_transition(source, None, target)?;
    }
    for RangeTransition { source, symbols, target } in &input.transitions {
        for interval in intervals(symbols) {
            plain.add_transition(*source, Some(Letter::new(interval as u32)), *target)?;
        }
    }
    let minimal = nfa::minimize(&mut context.for_operand(), &plain)?;
    let MergedLetters { automaton, images } = letters::merge(&minimal)?;
    let mut merged: Vec<(u32, Option<Letter>)> = cuts.into_iter().zip(images).collect();
    merged.dedup_by_key(|&mut (_, letter)| letter);
    let (cuts, letters) = merged.into_iter().unzip();
    Ok(RangeDfa { automaton, cuts, letters })
}

/// The position of the last cut that is not above a symbol.
fn interval_of(cuts: &[u32], symbol: u32) -> usize {
    cuts.partition_point(|&cut| cut <= symbol) - 1
}

/// The minimal automaton of a [`RangeNfa`], and the symbols that each of its letters stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RangeDfa {
    automaton: Automaton,
    /// The first symbol of each interval, from 0 on.
    cuts: Vec<u32>,
    /// Each interval's letter, unless no state reads it.
    letters: Vec<Option<Letter>>,
}

impl RangeDfa {
    /// The trim minimal automaton.
    pub fn automaton(&self) -> &Automaton {
        &self.automaton
    }

    /// A symbol's letter, unless no state reads it. O(log ranges).
    pub fn letter_of(&self, symbol: impl Into<u32>) -> Option<Letter> {
        self.letters[interval_of(&self.cuts, symbol.into())]
    }

    /// The ranges of symbols that have a letter, in order, each with that letter.
    pub fn ranges(&self) -> impl Iterator<Item = (RangeInclusive<u32>, Letter)> {
        let lasts = self.cuts[1..].iter().map(|cut| cut - 1).chain([u32::MAX]);
        let intervals = self.cuts.iter().zip(lasts).zip(&self.letters);
        intervals.filter_map(|((&first, last), &letter)| Some((first..=last, letter?)))
    }

    /// Whether it accepts a word of symbols.
    pub fn accepts(&self, word: impl IntoIterator<Item = impl Into<u32>>) -> bool {
        let structure = self.automaton.structure();
        let step = |state, symbol| structure.target(state, self.letter_of(symbol)?);
        word.into_iter()
            .try_fold(structure.initial(), step)
            .is_some_and(|state| self.automaton.is_final(state))
    }
}
