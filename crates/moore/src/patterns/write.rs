//! Finding a short pattern for an acceptor.

use automata_core::Automaton;

use super::unravel::unravelled;
use crate::context::Context;
use crate::format::parts::{self, Reading, Seam};
use crate::format::{Document, Machine, Notes, Syntax};
use crate::named::{deterministic, meaning};
use crate::nfa::graph::Graph;
use crate::work::budget::Budget;
use crate::{Error, ErrorKind, NamedAutomaton};

/// The mirror language is tried if its subsets are at most this many for each state, and this many more.
const MIRROR_GROWTH: usize = 2;
const MIRROR_FLOOR: usize = 16;

/// The mirror's subsets may take this many bytes for each transition, and this many more.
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
        Context::with_defaults(|context| pattern_of(context, self, syntax, &mut Notes::new()))
    }
}

pub(crate) fn pattern_of(
    context: &mut Context<'_>,
    input: &NamedAutomaton,
    syntax: Syntax,
    notes: &mut Notes,
) -> Result<String, Error> {
    let language = meaning::language_of(context, input)?;
    let mut shortest = Shortest { syntax, found: None };
    offer_all(context, &language, &mut shortest)?;
    context.budget.stop.check()?;
    let (pattern, own) = shortest.found.expect("one was offered")?;
    notes.extend(own);
    Ok(pattern)
}

/// Offers each automaton for a document's language whose pattern may be the shortest.
fn offer_all(
    context: &mut Context<'_>,
    document: &Document,
    shortest: &mut Shortest,
) -> Result<(), Error> {
    let mut step = context.for_operand();
    if let Machine::Nondeterministic(nfa) = document.machine() {
        step.budget = step.budget.with_states_up_to(NFA_GROWTH * nfa.state_count());
    }
    let minimal = deterministic::minimal(&mut step, document);
    match &minimal {
        Ok(minimal) => {
            shortest.offer(&document.derive(minimal.clone()), Reading::Forwards);
            if shortest.length() > SHORT
                && let Some(mirror) = small_mirror(minimal, &context.budget)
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
        shortest
            .offer(&document.derive_language(Machine::Nondeterministic(nfa)), Reading::Forwards);
    }
    Ok(())
}

/// The minimal automaton of the mirrored words, unless it is much larger or its subsets are.
fn small_mirror(minimal: &Automaton, budget: &Budget<'_>) -> Option<Automaton> {
    let states =
        budget.states_or(usize::MAX).min(MIRROR_GROWTH * minimal.state_count() + MIRROR_FLOOR);
    let bytes = MIRROR_BYTES * minimal.structure().transition_count() + MIRROR_BYTES_FLOOR;
    let budget = budget.with_bytes_up_to(bytes);
    let mirrored = Graph::of_automaton(minimal).reversed().to_nfa().ok()?;
    let mirror = crate::nfa::determinize::within(&mirrored, states, &budget).ok()?;
    Some(mirror.into_automaton())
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
