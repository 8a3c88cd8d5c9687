//! Fast minimization of finite automata.
//!
//! # Minimize a machine in your own types
//!
//! [`explore()`] takes start states, letters, a step function and an output:
//!
//! ```
//! #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
//! enum Door { Shut, Ajar, Wide }
//!
//! let step = |door: &Door, action: &&str| match (door, *action) {
//!     (Door::Shut, "push") => Some(Door::Ajar),
//!     (Door::Shut, "kick") => Some(Door::Wide),
//!     (Door::Ajar | Door::Wide, "pull") => Some(Door::Shut),
//!     _ => None,
//! };
//! let machine = moore::explore([Door::Shut], ["push", "kick", "pull"], step, |&door| door == Door::Shut)?;
//!
//! assert_eq!(machine.state_count(), 2);
//! assert_eq!(machine.state_of(&Door::Ajar), machine.state_of(&Door::Wide));
//! # Ok::<(), moore::Error>(())
//! ```
//!
//! Several starts share their states, as a lexer's modes do. [`explore_mealy`] has outputs on transitions.
//!
//! # Minimize a table
//!
//! States and letters are numbers from 0. A table lists each state's target on each letter:
//!
//! ```
//! use moore::{Automaton, Letter, TransitionStructure};
//!
//! // Counts letter 1 modulo 4, and accepts even counts.
//! let structure = TransitionStructure::from_table(4, 2, vec![0, 1, 1, 2, 2, 3, 3, 0])?;
//! let dfa = Automaton::acceptor(structure, vec![true, false, true, false])?;
//!
//! let small = moore::minimize(&dfa);
//! assert_eq!(small.state_count(), 2);
//! assert!(small.accepts([1, 0, 1].map(Letter::new)));
//! # Ok::<(), moore::Error>(())
//! ```
//!
//! [`minimize`] picks an algorithm from the input's shape, and has no quadratic case. Its result
//! is numbered canonically. A complete input gives the complete minimal automaton, and any other the
//! trim one, which has no dead state. So equal languages give equal automata if the inputs have the same
//! number of letters, and are both complete or both partial. [`language_key`] is equal in any case.
//!
//! # Partial automata, lexers and machines
//!
//! [`TransitionStructure::from_transitions`] takes a list in which transitions may be missing, and
//! costs nothing for unused letters. [`Automaton::lexer`] keeps token kinds apart, and
//! [`Automaton::moore`] and [`Automaton::mealy_from_transitions`] attach outputs. A [`Minimizer`] has the options,
//! keeps its buffers between calls, and tells where each state went:
//!
//! ```
//! use moore::{Automaton, Minimizer, Output, StateId, TransitionStructure};
//!
//! // Letters 0 and 1 are both token 7. Letter 2 is token 9.
//! let structure = TransitionStructure::from_transitions(4, 3, [(0, 0, 1), (0, 1, 2), (0, 2, 3)])?;
//! let lexer = Automaton::lexer(structure, [0, 7, 7, 9].map(Output::new).to_vec())?;
//!
//! let result = Minimizer::new().minimize(&lexer)?;
//! assert_eq!(result.automaton().state_count(), 3);
//! assert_eq!(result.state_of(StateId::new(2)), Some(StateId::new(1)));
//! # Ok::<(), moore::Error>(())
//! ```
//!
//! # NFAs
//!
//! [`Minimizer::minimize_nfa`] races several strategies, so that the caller need not choose one:
//!
//! ```
//! use moore::{Letter, Minimizer, Nfa, StateId};
//!
//! // The last letter but one is `a`.
//! let [start, middle, end] = [0, 1, 2].map(StateId::new);
//! let [a, b] = [0, 1].map(Letter::new);
//! let mut nfa = Nfa::new(3, 2)?;
//! nfa.add_initial(start)?;
//! nfa.add_final(end)?;
//! nfa.add_transition(start, Some(a), middle)?;
//! for letter in [a, b] {
//!     nfa.add_transition(start, Some(letter), start)?;
//!     nfa.add_transition(middle, Some(letter), end)?;
//! }
//! assert_eq!(Minimizer::new().minimize_nfa(&nfa)?.state_count(), 4);
//! # Ok::<(), moore::Error>(())
//! ```
//!
//! In a [`RangeNfa`], a transition reads a whole range, such as of characters.
//!
//! # Patterns and lists of rules
//!
//! With the feature `regex`, a pattern is a `NamedAutomaton`, whose letters are characters:
//!
//! ```
//! # #[cfg(feature = "patterns")] {
//! use moore::NamedAutomaton;
//!
//! let numbers = NamedAutomaton::from_regex("[0-9]+")?;
//! let canonical = NamedAutomaton::from_regex("0|[1-9][0-9]*")?;
//! let word = numbers.word_outside(&canonical)?;
//! assert_eq!(word.and_then(|word| word.text()).as_deref(), Some("00"));
//! # }
//! # Ok::<(), moore::Error>(())
//! ```
//!
//! A `RuleSet` is an ordered list of patterns, in which the first that matches wins. Its audit
//! finds the rules that never can:
//!
//! ```
//! # #[cfg(feature = "patterns")] {
//! use moore::format::ReadOptions;
//! use moore::{RuleSet, Verdict};
//!
//! let rules = RuleSet::parse("NAME\t[a-z]+\nIF\tif\n", &ReadOptions::new())?;
//! assert!(matches!(rules.audit()?[..], [Verdict::Live { .. }, Verdict::Dead { .. }]));
//! # }
//! # Ok::<(), moore::Error>(())
//! ```
//!
//! For a lexer generator, `byte_dfa` gives a pattern or a lexer as a flat table over UTF-8.
//!
//! # Compare and explain
//!
//! [`counterexample`] and [`separating_word`] give shortest witnesses. [`Minimizer::rounds`] counts
//! the iterations of Moore's algorithm exactly, even when there are millions:
//!
//! ```
//! use moore::{Automaton, Minimizer, StateId, TransitionStructure};
//!
//! let cycle = TransitionStructure::from_table(4, 1, vec![1, 2, 3, 0])?;
//! let dfa = Automaton::acceptor(cycle, vec![false, false, false, true])?;
//!
//! let rounds = Minimizer::new().trace(true).rounds(&dfa);
//! assert_eq!(rounds.iterations(), 3);
//! assert_eq!(rounds.class_counts(), Some(&[2, 3, 4, 4][..]));
//!
//! let word = moore::separating_word(&dfa, StateId::new(0), StateId::new(1));
//! assert_eq!(word.map(|word| word.len()), Some(2));
//! # Ok::<(), moore::Error>(())
//! ```
//!
//! [`Minimizer::combine`] and [`Minimizer::complement`] give minimal automata for Boolean operations.
//! [`Minimizer::word_outside`] tests whether one NFA accepts all that another does.
//! [`Minimizer::timeout`] and [`Minimizer::cancel_on`] bound the work that can be exponential.
//!
//! # Features
//!
//! None is on by default.
//!
//! - `rayon`: one large minimization uses the current rayon pool. The result does not change.
//! - `serde`: [`Automaton`] and [`Nfa`] can be serialized, and with `patterns`, `Lexer` and `Verdict`.
//! - `patterns`: `NamedAutomaton` works with your own names for states and letters, and is made from
//!   regular expressions, routes and globs. `RuleSet` audits lists of rules, and `ByteDfa` is a table
//!   over UTF-8.
//! - `formats`: `NamedAutomaton` loads and saves the files of other tools. The `format` module is the
//!   layer below it.
//! - `regex`: both `patterns` and `formats`.

// What the rest is built from.
#[doc(hidden)]
pub mod ablation;
mod choices;
mod collections;
mod context;
mod error;
mod work;

// Deterministic automata: the textbook, the engines, and the pipeline around them.
mod dfa;
mod final_sets;
pub mod plain;
mod refine;

// Beyond one DFA.
mod compare;
mod explore;
mod key;
mod nfa;
mod ranges;
#[cfg(feature = "named")]
mod transducer;

// All of it, by name.
#[cfg(feature = "named")]
mod named;
#[cfg(feature = "named")]
mod patterns;
#[cfg(feature = "patterns")]
mod rules;

// The options for all of it.
mod minimizer;

#[cfg(feature = "named")]
pub use automata_core::format;
pub use automata_core::{
    Automaton, ClassId, Error as BuildError, ErrorKind as BuildErrorKind, FailureKind as ErrorKind,
    Kind, Letter, MAX_STATES, MAX_TRANSITIONS, Nfa, Output, Partition, StateId, Transition,
    TransitionStructure,
};
pub use choices::{Algorithm, Form, Strategy};
pub use compare::product::Operation;
pub use compare::separating::separating_words;
pub use compare::witness::{counterexample, separating_word};
pub use dfa::results::{Minimized, NfaRun, Rounds};
pub use error::Error;
pub use explore::{Explored, explore, explore_mealy};
pub use final_sets::FinalSetCounter;
pub use key::{LanguageKey, language_key};
pub use minimizer::Minimizer;
#[cfg(feature = "named")]
pub use named::{
    AlphabetDifference, Comparison, Count, Difference, Meaning, Minimization, NamedAutomaton,
    NamedBuilder, NamedTransition, Response, Speller, Spelling, Translation, Word, Words,
};
#[cfg(feature = "formats")]
pub use named::{Layout, Prepared, WriteOptions};
pub use nfa::determinize::{DEFAULT_STATE_LIMIT, Determinized, determinize};
#[cfg(feature = "named")]
pub use patterns::Matcher;
#[cfg(feature = "patterns")]
pub use ranges::byte_dfa::ByteDfa;
pub use ranges::{RangeDfa, RangeNfa};
#[cfg(feature = "patterns")]
pub use rules::{Lexer, Overlap, Rule, RuleId, RuleSet, Token, Verdict};
#[cfg(feature = "named")]
pub use transducer::DEFAULT_DELTA;
pub use work::budget::Progress;

/// The minimal automaton, in canonical numbering: complete if the input is, else trim.
///
/// Takes O(n + m log n) time and O(n + m) memory for n states and m transitions. The time is an
/// expectation over hashing; the result never depends on it.
pub fn minimize(automaton: &Automaton) -> Automaton {
    let result = Minimizer::new().count_iterations(false).minimize(automaton);
    result.expect("the default options cannot fail").into_automaton()
}
