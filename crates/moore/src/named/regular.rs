//! The operations of regular expressions, by name: concatenation, star and reversal.

use automata_core::{Letter, Nfa, StateId};

use super::meaning::language_of;
use super::{NamedAutomaton, arcs, with_needed_letters};
use crate::context::Context;
use crate::format::parts::{Seam, align_if_needed};
use crate::format::{Document, Machine, Notes};
use crate::{Error, nfa};

/// The states at which a part of an NFA is entered and left.
struct Ends {
    initial: Vec<StateId>,
    finals: Vec<StateId>,
}

/// Which way a copy's transitions point.
#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Forwards,
    Backwards,
}

/// An NFA that is put together from copies of documents, which meet at one more state.
struct Assembly {
    nfa: Nfa,
    used: u32,
}

impl Assembly {
    const HUB: StateId = StateId::new(0);

    /// With room for some documents, which have the same letters.
    fn new(parts: &[&Document]) -> Result<Self, Error> {
        let states: usize = parts.iter().map(|part| part.machine().state_count()).sum();
        Ok(Self { nfa: Nfa::new(states + 1, parts[0].letters().labels.len())?, used: 1 })
    }

    fn copy(&mut self, document: &Document, direction: Direction) -> Result<Ends, Error> {
        let machine = document.machine();
        let offset = self.used;
        let own = |state: StateId| StateId::new(offset + state.get());
        self.used += machine.state_count() as u32;
        for (source, letter, target) in arcs(machine) {
            match direction {
                Direction::Forwards => self.nfa.add_transition(own(source), letter, own(target))?,
                Direction::Backwards => {
                    self.nfa.add_transition(own(target), letter, own(source))?
                }
            }
        }
        let states = (0..machine.state_count() as u32).map(StateId::new);
        let finals = states.filter(|&state| machine.output(state).get() != 0).map(own).collect();
        let initial = machine.initial_states().into_iter().map(own).collect();
        Ok(match direction {
            Direction::Forwards => Ends { initial, finals },
            Direction::Backwards => Ends { initial: finals, finals: initial },
        })
    }

    /// Leads from some states to others on the empty word, by way of the hub.
    fn link(&mut self, sources: &[StateId], targets: &[StateId]) -> Result<(), Error> {
        for &source in sources {
            self.nfa.add_transition(source, None::<Letter>, Self::HUB)?;
        }
        for &target in targets {
            self.nfa.add_transition(Self::HUB, None, target)?;
        }
        Ok(())
    }

    fn finish(mut self, ends: &Ends) -> Result<Nfa, Error> {
        for &state in &ends.initial {
            self.nfa.add_initial(state)?;
        }
        for &state in &ends.finals {
            self.nfa.add_final(state)?;
        }
        Ok(self.nfa)
    }
}

/// # Reversal, concatenation and star
impl NamedAutomaton {
    /// The minimal acceptor of this one's words, written backwards.
    ///
    /// # Errors
    /// If it is not a plain acceptor, and as [`minimize`](Self::minimize).
    pub fn reversal(&self) -> Result<Self, Error> {
        Context::with_defaults(|context| reversal(context, self))
    }

    /// The minimal acceptor of a word of this one followed by a word of the other.
    ///
    /// # Errors
    /// As [`reversal`](Self::reversal).
    pub fn concatenation(&self, other: &Self) -> Result<Self, Error> {
        Context::with_defaults(|context| concatenation(context, [self, other]))
    }

    /// The minimal acceptor of any number of this one's words in a row.
    ///
    /// # Errors
    /// As [`reversal`](Self::reversal).
    pub fn star(&self) -> Result<Self, Error> {
        Context::with_defaults(|context| star(context, self))
    }
}

/// The minimal automaton of an NFA over a document's letters.
fn minimal_like(
    context: &mut Context<'_>,
    input: &NamedAutomaton,
    document: &Document,
    nfa: &Nfa,
) -> Result<NamedAutomaton, Error> {
    let automaton =
        nfa::minimize(&mut context.with(|options| options.counts_iterations = false), nfa)?;
    Ok(input.minimal(
        document.derive_language(Machine::Deterministic(automaton)),
        Notes::new(),
        context.form_for(false),
    ))
}

pub(crate) fn reversal(
    context: &mut Context<'_>,
    input: &NamedAutomaton,
) -> Result<NamedAutomaton, Error> {
    let language = language_of(context, input)?;
    let document = with_needed_letters(context, &language)?;
    let mut assembly = Assembly::new(&[&document])?;
    let mut ends = assembly.copy(&document, Direction::Backwards)?;
    // With no final state to start from, the hub stands in.
    ends.initial.push(Assembly::HUB);
    minimal_like(context, input, &document, &assembly.finish(&ends)?)
}

pub(crate) fn concatenation(
    context: &mut Context<'_>,
    [left, right]: [&NamedAutomaton; 2],
) -> Result<NamedAutomaton, Error> {
    let languages = [language_of(context, left)?, language_of(context, right)?];
    let [first, second] = align_if_needed(languages)?;
    let first = with_needed_letters(context, &first)?;
    let second = with_needed_letters(context, &second)?;
    let mut assembly = Assembly::new(&[&first, &second])?;
    let start = assembly.copy(&first, Direction::Forwards)?;
    let end = assembly.copy(&second, Direction::Forwards)?;
    assembly.link(&start.finals, &end.initial)?;
    let nfa = assembly.finish(&Ends { initial: start.initial, finals: end.finals })?;
    minimal_like(context, left, &first, &nfa)
}

pub(crate) fn star(
    context: &mut Context<'_>,
    input: &NamedAutomaton,
) -> Result<NamedAutomaton, Error> {
    let language = language_of(context, input)?;
    let document = with_needed_letters(context, &language)?;
    let mut assembly = Assembly::new(&[&document])?;
    let ends = assembly.copy(&document, Direction::Forwards)?;
    assembly.link(&ends.finals, &ends.initial)?;
    let nfa =
        assembly.finish(&Ends { initial: vec![Assembly::HUB], finals: vec![Assembly::HUB] })?;
    minimal_like(context, input, &document, &nfa)
}
