//! Writing patterns, and automata whose letters are sets.

use automata_core::Automaton;

use super::unravel::unravelled;

use super::{NamedAutomaton, deterministic};
use crate::format::parts::{self, Reading};
use crate::format::{Document, Machine, Notes, Syntax};
use crate::nfa::graph::Graph;
use crate::{Algorithm, Error, ErrorKind, Form, Minimizer};

/// The mirror language is tried if its subsets are at most this many for each state, and this many more.
const MIRROR_GROWTH: usize = 2;
const MIRROR_FLOOR: usize = 16;

/// Those subsets may take this many bytes for each transition, and this many more.
const MIRROR_BYTES: usize = 256;
const MIRROR_BYTES_FLOOR: usize = 16 << 20;

/// An NFA's own states are tried too, in the place of a minimal automaton with more than this many for each.
const NFA_GROWTH: usize = 64;

/// A pattern that is no longer than this is short enough.
const SHORT: usize = 8;

/// # Writing a pattern
impl NamedAutomaton {
    /// A pattern for this acceptor's words, of at most 100,000 characters.
    ///
    /// ```
    /// use moore::{NamedAutomaton, format::Syntax};
    ///
    /// let even = NamedAutomaton::parse("0 1 a\n1 0 a\n0 0 b\n0")?;
    /// assert_eq!(even.to_regex(Syntax::Standard)?, "(aa|b)*");
    /// # Ok::<(), moore::Error>(())
    /// ```
    ///
    /// # Errors
    /// If it has outputs, weights or label pairs, or the pattern would be past that limit.
    pub fn to_regex(&self, syntax: Syntax) -> Result<String, Error> {
        Minimizer::uncounted().pattern_noting(self, syntax, &mut Notes::new())
    }

    /// The same language, taken to be over all characters, which matters to a complement.
    #[doc(hidden)]
    #[must_use]
    pub fn over_all_characters(&self) -> Self {
        self.derived(self.document.clone().over_all_characters(), Notes::new())
    }
}

/// # By name: writing a pattern
///
/// Needs the feature `formats`.
impl Minimizer {
    /// [`NamedAutomaton::to_regex`], with this minimizer's limits. Notes on the pattern join `notes`.
    ///
    /// # Errors
    /// As that.
    pub fn pattern_of(
        &mut self,
        input: &NamedAutomaton,
        syntax: Syntax,
        notes: &mut Vec<String>,
    ) -> Result<String, Error> {
        let mut own = Notes::new();
        let pattern = self.pattern_noting(input, syntax, &mut own)?;
        notes.extend_from_slice(own.texts());
        Ok(pattern)
    }

    pub(super) fn pattern_noting(
        &mut self,
        input: &NamedAutomaton,
        syntax: Syntax,
        notes: &mut Notes,
    ) -> Result<String, Error> {
        let input = self.language_of(input)?;
        self.timed(|this| {
            let mut shortest = Shortest { syntax, found: None };
            this.offer_all(&input.document, &mut shortest)?;
            this.budget().stop.check()?;
            let (pattern, own) = shortest.found.expect("one was offered")?;
            notes.extend(own);
            Ok(pattern)
        })
    }

    /// Offers each automaton for a document's language whose pattern may be the shortest.
    fn offer_all(&self, document: &Document, shortest: &mut Shortest) -> Result<(), Error> {
        let mut minimizer =
            self.clone().algorithm(Algorithm::Auto).form(Form::Trim).count_iterations(false);
        let minimal = match document.machine() {
            Machine::Deterministic(automaton) => Ok(minimizer.minimize(automaton)?.automaton),
            Machine::Nondeterministic(nfa) => minimizer
                .state_limit(self.at_most(NFA_GROWTH * nfa.state_count()))
                .minimize_nfa(nfa),
        };
        match &minimal {
            Ok(minimal) => {
                shortest.offer(&document.derive(minimal.clone()), Reading::Forwards);
                if shortest.length() > SHORT
                    && let Some(mirror) = self.small_mirror(minimal)
                {
                    shortest.offer(&document.derive(mirror), Reading::Backwards);
                }
            }
            Err(error) if error.kind() == ErrorKind::Limit => {}
            Err(error) => return Err(error.clone()),
        }
        if deterministic::of(document).is_none() {
            shortest.offer(document, Reading::Forwards);
        }
        if let Ok(minimal) = &minimal
            && shortest.length() > SHORT
            && let Some(nfa) = unravelled(minimal)
        {
            shortest.offer(&document.derive_nfa(nfa), Reading::Forwards);
        }
        Ok(())
    }

    fn at_most(&self, states: usize) -> usize {
        self.state_limit.unwrap_or(usize::MAX).min(states)
    }

    /// The minimal automaton of the mirrored words, unless it is much larger or its subsets are.
    fn small_mirror(&self, minimal: &Automaton) -> Option<Automaton> {
        let states = self.at_most(MIRROR_GROWTH * minimal.state_count() + MIRROR_FLOOR);
        let bytes = MIRROR_BYTES * minimal.structure().transition_count() + MIRROR_BYTES_FLOOR;
        let budget =
            self.clone().memory_limit(self.memory_limit.unwrap_or(bytes).min(bytes)).budget();
        let mirrored = Graph::of_automaton(minimal).reversed().to_nfa().ok()?;
        let mirror = crate::nfa::determinize::within(&mirrored, states, &budget).ok()?;
        Some(mirror.into_automaton())
    }
}

/// The first of the shortest patterns so far, with its notes, or else the first error.
struct Shortest {
    syntax: Syntax,
    found: Option<Result<(String, Notes), Error>>,
}

impl Shortest {
    fn length(&self) -> usize {
        if let Some(Ok((pattern, _))) = &self.found { pattern.chars().count() } else { usize::MAX }
    }

    fn offer(&mut self, document: &Document, reading: Reading) {
        let mut notes = Notes::new();
        match parts::spell(document, reading, self.syntax, &mut notes) {
            Ok(pattern) if pattern.chars().count() < self.length() => {
                self.found = Some(Ok((pattern, notes)))
            }
            Err(error) if self.found.is_none() => self.found = Some(Err(error.into())),
            _ => {}
        }
    }
}
