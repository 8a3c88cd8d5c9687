//! The public [`Minimizer`]: options, and calls that each make a context and hand it to an operation.

#[cfg(feature = "named")]
mod by_name;
mod nondeterministic;
mod own_types;
mod two_languages;

use automata_core::{Automaton, Partition};

use crate::context::{Context, Options, Scratch};
use crate::work::budget::{Budget, Limits};
use crate::{Algorithm, Error, Form, Minimized, Rounds, dfa};

/// Options for minimizing, and scratch space that later calls reuse.
///
/// ```
/// use moore::{Algorithm, Automaton, Form, Minimizer, TransitionStructure};
///
/// let structure = TransitionStructure::from_table(2, 1, vec![1, 1])?;
/// let empty_word = Automaton::acceptor(structure, vec![true, false])?;
/// let mut minimizer = Minimizer::new().algorithm(Algorithm::Hopcroft).form(Form::Trim);
/// assert_eq!(minimizer.minimize(&empty_word)?.automaton().state_count(), 1);
/// # Ok::<(), moore::Error>(())
/// ```
///
/// | to | use | feature |
/// |---|---|---|
/// | minimize a DFA, a lexer or a machine | [`minimize`](Self::minimize) | |
/// | minimize a machine in your own types, or an NFA on ranges | [`explore`](Self::explore), [`minimize_ranges`](Self::minimize_ranges) | |
/// | count Moore's iterations | [`rounds`](Self::rounds), [`partition_after`](Self::partition_after) | |
/// | minimize or determinize an NFA | [`minimize_nfa`](Self::minimize_nfa), [`determinize`](Self::determinize) | |
/// | bound exponential work | [`state_limit`](Self::state_limit), [`memory_limit`](Self::memory_limit), [`timeout`](Self::timeout) | |
/// | combine or compare languages | [`combine`](Self::combine), [`word_outside`](Self::word_outside) | |
/// | do any of that to a `NamedAutomaton` | the methods that end in `_named` | `formats` |
/// | move weights and outputs | `push`, `sequential` | `formats` |
/// | audit a list of rules, or make it a lexer | `audit_rules`, `lexer_of_rules` | `regex` |
#[derive(Clone, Debug)]
pub struct Minimizer {
    options: Options,
    limits: Limits,
    scratch: Scratch,
}

impl Default for Minimizer {
    fn default() -> Self {
        Self::new()
    }
}

/// # Deterministic automata, and the options for all work
impl Minimizer {
    /// The options of [`minimize`](crate::minimize), except that iterations are counted. Allocates nothing.
    pub fn new() -> Self {
        let options = Options { counts_iterations: true, ..Options::default() };
        Self { options, limits: Limits::default(), scratch: Scratch::default() }
    }

    /// Starts the clock for one call.
    fn context(&mut self) -> Context<'_> {
        Context {
            options: self.options,
            budget: Budget::start(&self.limits),
            scratch: &mut self.scratch,
        }
    }

    /// Says whether Moore's iterations must be counted, as they are by default. The count forces states to
    /// split in Moore's order, and a deep automaton is minimized several times as fast without it.
    /// [`Minimized::rounds`] then has it only where it comes for free.
    #[must_use]
    pub fn count_iterations(mut self, counts: bool) -> Self {
        self.options.counts_iterations = counts;
        self
    }

    /// Chooses the algorithm.
    #[must_use]
    pub fn algorithm(mut self, algorithm: Algorithm) -> Self {
        self.options.algorithm = algorithm;
        self
    }

    /// Chooses between the trim and the complete minimal automaton.
    #[must_use]
    pub fn form(mut self, form: Form) -> Self {
        self.options.form = form;
        self
    }

    /// Allows or forbids threads. They are allowed by default, and need the `rayon` feature.
    #[must_use]
    pub fn parallel(mut self, parallel: bool) -> Self {
        self.options.is_single_threaded = !parallel;
        self
    }

    /// Asks for [`Rounds::class_counts`]. [`Algorithm::Auto`] then always picks Moore's algorithm.
    #[must_use]
    pub fn trace(mut self, trace: bool) -> Self {
        self.options.traces = trace;
        self
    }

    /// Minimizes a deterministic automaton.
    ///
    /// # Errors
    /// Never with the default options. Otherwise as [`Algorithm::Acyclic`],
    /// [`Algorithm::Brzozowski`] and, for [`Form::Complete`], [`Automaton::completed`] say.
    pub fn minimize(&mut self, automaton: &Automaton) -> Result<Minimized, Error> {
        let context = &mut self.context();
        let form = context.form_for(automaton.structure().is_complete());
        dfa::minimize(context, automaton, form)
    }

    /// Counts Moore's iterations without building the minimal automaton. O(n + m log n).
    pub fn rounds(&mut self, automaton: &Automaton) -> Rounds {
        dfa::rounds(&mut self.context(), automaton)
    }

    /// The partition after `round` rounds of Moore's algorithm. O(n + m log n).
    ///
    /// Two states share a class when no word of at most `round` letters tells them apart; in a
    /// Mealy machine, of at most `round + 1`. Unreachable states take part like any other.
    pub fn partition_after(&mut self, automaton: &Automaton, round: usize) -> Partition {
        dfa::partition_after(&mut self.context(), automaton, round)
    }
}
