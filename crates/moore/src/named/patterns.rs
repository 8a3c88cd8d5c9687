//! Writing patterns, and automata whose letters are sets.

use automata_core::Nfa;

use super::{NamedAutomaton, deterministic};
use crate::format::parts::{self, Reading};
use crate::format::{Document, Machine, Notes, Syntax};
use crate::nfa::graph::Graph;
use crate::{Algorithm, Error, ErrorKind, Form, Minimizer};

/// The mirror language is tried if its subsets are at most this many for each state, and this many more.
const MIRROR_GROWTH: usize = 2;
const MIRROR_FLOOR: usize = 16;

/// An NFA's own states are tried too, in the place of a minimal automaton with more than this many for each.
const NFA_GROWTH: usize = 64;

/// A pattern that is no longer than this is short enough.
const SHORT: usize = 8;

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
        Minimizer::new().pattern_noting(self, syntax, &mut Notes::new())
    }

    /// The same language, taken to be over all characters, which matters to a complement.
    #[doc(hidden)]
    #[must_use]
    pub fn over_all_characters(&self) -> Self {
        self.derived(self.document.clone().over_all_characters(), Notes::new())
    }
}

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
        input.require_plain_acceptor()?;
        self.timed(|this| {
            let document = &input.document;
            let mut minimizer = this.clone().algorithm(Algorithm::Auto).form(Form::Trim);
            let limit = |states: usize| this.state_limit.unwrap_or(usize::MAX).min(states);
            let minimal = match document.machine() {
                Machine::Deterministic(automaton) => Ok(minimizer.minimize(automaton)?.automaton),
                Machine::Nondeterministic(nfa) => minimizer
                    .clone()
                    .state_limit(limit(NFA_GROWTH * nfa.state_count()))
                    .minimize_nfa(nfa),
            };
            let mut candidates = Vec::new();
            let mut offer = |document: &Document, reading| {
                let mut notes = Notes::new();
                let pattern =
                    parts::spell(document, reading, syntax, &mut notes).map_err(Error::from);
                let is_short = pattern.as_ref().is_ok_and(|pattern| pattern.len() <= SHORT);
                candidates.push(pattern.map(|pattern| (pattern, notes)));
                is_short
            };
            match minimal {
                Ok(minimal) if !offer(&document.derive(minimal.clone()), Reading::Forwards) => {
                    let most = limit(MIRROR_GROWTH * minimal.state_count() + MIRROR_FLOOR);
                    if let Ok(mirror) =
                        crate::determinize::within(&mirrored(&minimal)?, most, &this.budget())
                    {
                        offer(&document.derive(mirror.into_automaton()), Reading::Backwards);
                    }
                }
                Err(error) if error.kind() != ErrorKind::Limit => return Err(error),
                _ => {}
            }
            if deterministic::of(document).is_none() {
                offer(document, Reading::Forwards);
            }
            this.budget().stop.check()?;
            let length = |candidate: &Result<(String, _), _>| {
                candidate.as_ref().map_or(usize::MAX, |x| x.0.chars().count())
            };
            let (pattern, own) =
                candidates.into_iter().min_by_key(length).expect("one was offered")?;
            notes.extend(own);
            Ok(pattern)
        })
    }
}

fn mirrored(automaton: &crate::Automaton) -> Result<Nfa, Error> {
    let graph = Graph::of_automaton(automaton).reversed();
    let mut nfa = Nfa::new(graph.state_count(), graph.letter_count)?;
    graph.initial.iter().try_for_each(|&state| nfa.add_initial(state.into()))?;
    graph.finals().into_iter().try_for_each(|state| nfa.add_final(state.into()))?;
    graph.edges().try_for_each(|edge| {
        nfa.add_transition(edge.source.into(), Some(edge.letter.into()), edge.target.into())
    })?;
    Ok(nfa)
}
