//! The operations of regular expressions, by name: concatenation, star and reversal.

use automata_core::{Letter, Nfa, StateId};

use super::compare::aligned;
use super::flags::{Flags, SettingId, Settings};
use super::{NamedAutomaton, arcs};
use crate::format::{Document, Notes};
use crate::weighted::sums::NO_PATH;
use crate::{Error, Kind, Minimizer};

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

/// # Emptiness, reversal, concatenation and star
impl NamedAutomaton {
    /// Whether this acceptor or transducer accepts no word at all. A machine with outputs always
    /// reads the empty word. O(n + m), unless it has flag diacritics.
    pub fn is_empty(&self) -> bool {
        let document = self.document();
        let machine = document.machine();
        if self.kind() != Kind::Acceptor {
            return false;
        }
        let flags = Flags::new(document.letters());
        let mut settings = Settings::new(&flags);
        let mut reached = foldhash::HashSet::default();
        let mut waiting: Vec<_> = machine
            .initial_states()
            .iter()
            .map(|state| (state.get(), SettingId::default()))
            .collect();
        while let Some(place @ (state, setting)) = waiting.pop() {
            if !reached.insert(place) {
                continue;
            }
            let weights = document.final_weights(machine.output(state.into()));
            if weights.iter().any(|weight| weight.value() != NO_PATH) {
                return false;
            }
            for step in document.moves(state) {
                let label = document.letters().label(step.letter);
                if label.weight.value() != NO_PATH
                    && let Some(next) = settings.after(setting, label.input)
                {
                    waiting.push((step.target, next));
                }
            }
        }
        true
    }

    /// The minimal acceptor of this one's words, written backwards.
    ///
    /// # Errors
    /// If it is not a plain acceptor, and as [`minimize`](Self::minimize).
    pub fn reversal(&self) -> Result<Self, Error> {
        Minimizer::uncounted().reversal_named(self)
    }

    /// The minimal acceptor of a word of this one followed by a word of the other.
    ///
    /// # Errors
    /// As [`reversal`](Self::reversal).
    pub fn concatenation(&self, other: &Self) -> Result<Self, Error> {
        Minimizer::uncounted().concatenation_named(self, other)
    }

    /// The minimal acceptor of any number of this one's words in a row.
    ///
    /// # Errors
    /// As [`reversal`](Self::reversal).
    pub fn star(&self) -> Result<Self, Error> {
        Minimizer::uncounted().star_named(self)
    }
}

/// # By name: reversal, concatenation and star
///
/// Needs the feature `formats`.
impl Minimizer {
    /// [`NamedAutomaton::reversal`], with this minimizer's options.
    ///
    /// # Errors
    /// As that.
    pub fn reversal_named(&mut self, input: &NamedAutomaton) -> Result<NamedAutomaton, Error> {
        let input = &*self.language_of(input)?;
        let document = self.with_needed_letters(&input.document)?;
        let mut assembly = Assembly::new(&[&document])?;
        let mut ends = assembly.copy(&document, Direction::Backwards)?;
        // With no final state to start from, the hub stands in.
        ends.initial.push(Assembly::HUB);
        self.minimal_like(input, &document, &assembly.finish(&ends)?)
    }

    /// [`NamedAutomaton::concatenation`], with this minimizer's options.
    ///
    /// # Errors
    /// As that.
    pub fn concatenation_named(
        &mut self,
        left: &NamedAutomaton,
        right: &NamedAutomaton,
    ) -> Result<NamedAutomaton, Error> {
        let left = &*self.language_of(left)?;
        let right = self.language_of(right)?;
        let [first, second] = aligned([&left.document, &right.document])?;
        let first = self.with_needed_letters(&first)?;
        let second = self.with_needed_letters(&second)?;
        let mut assembly = Assembly::new(&[&first, &second])?;
        let start = assembly.copy(&first, Direction::Forwards)?;
        let end = assembly.copy(&second, Direction::Forwards)?;
        assembly.link(&start.finals, &end.initial)?;
        let nfa = assembly.finish(&Ends { initial: start.initial, finals: end.finals })?;
        self.minimal_like(left, &first, &nfa)
    }

    /// [`NamedAutomaton::star`], with this minimizer's options.
    ///
    /// # Errors
    /// As that.
    pub fn star_named(&mut self, input: &NamedAutomaton) -> Result<NamedAutomaton, Error> {
        let input = &*self.language_of(input)?;
        let document = self.with_needed_letters(&input.document)?;
        let mut assembly = Assembly::new(&[&document])?;
        let ends = assembly.copy(&document, Direction::Forwards)?;
        assembly.link(&ends.finals, &ends.initial)?;
        let nfa =
            assembly.finish(&Ends { initial: vec![Assembly::HUB], finals: vec![Assembly::HUB] })?;
        self.minimal_like(input, &document, &nfa)
    }

    /// The minimal automaton of an NFA over a document's letters.
    fn minimal_like(
        &mut self,
        input: &NamedAutomaton,
        document: &Document,
        nfa: &Nfa,
    ) -> Result<NamedAutomaton, Error> {
        let automaton = self.clone().count_iterations(false).minimize_nfa(nfa)?;
        Ok(input.minimal(document.derive_acceptor(automaton), Notes::new(), self.form_for_nfa()))
    }
}
