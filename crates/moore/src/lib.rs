//! Fast minimization of finite automata.
//!
//! # Minimize an automaton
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
//! is canonical: equal languages give equal automata. A complete input gives the complete minimal
//! automaton, and any other the trim one, which has no dead state.
//!
//! # Partial automata, lexers and machines
//!
//! [`TransitionStructure::from_transitions`] takes a list in which transitions may be missing, and
//! costs nothing for unused letters. [`Automaton::lexer`] keeps token kinds apart, and
//! [`Automaton::moore`] and [`Automaton::mealy`] attach outputs. A [`Minimizer`] has the options,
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
//! An [`Nfa`] goes through [`Minimizer::minimize_nfa`], which races several strategies so that
//! the caller need not choose one.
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
//! - `serde`: [`Automaton`] and [`Nfa`] can be serialized.
//! - `formats`: `NamedAutomaton` works with your own names for states and letters, and loads and
//!   saves the files of other tools. The `format` module is the layer below it.
//! - `regex`: with `formats`, regular expressions in the syntax of Rust, ECMAScript or Python.

#[doc(hidden)]
pub mod ablation;
mod accessible;
mod algorithm;
mod combine;
mod determinize;
mod error;
mod final_sets;
mod intern;
mod letters;
mod minimized;
mod minimizer;
#[cfg(feature = "formats")]
mod named;
mod nfa;
pub mod plain;
mod problem;
mod quotient;
mod refine;
mod separating;
mod threads;
#[cfg(feature = "formats")]
mod weighted;
mod witness;

pub use algorithm::{Algorithm, Form, Strategy};
#[cfg(feature = "formats")]
pub use automata_core::format;
pub use automata_core::{
    Automaton, ClassId, Error as BuildError, ErrorKind as BuildErrorKind, FailureKind as ErrorKind,
    Kind, Letter, MAX_STATES, MAX_TRANSITIONS, Nfa, Output, Partition, StateId, Transition,
    TransitionStructure,
};
pub use combine::Operation;
pub use determinize::{DEFAULT_STATE_LIMIT, Determinized, determinize};
pub use error::Error;
pub use final_sets::FinalSetCounter;
pub use minimized::{Minimized, NfaRun, Rounds};
pub use minimizer::Minimizer;
#[cfg(feature = "formats")]
pub use named::{
    Comparison, Count, Difference, Layout, Matcher, Minimization, NamedAutomaton, NamedBuilder,
    NamedTransition, Prepared, Response, Speller, Spelling, Translation, Word, Words, WriteOptions,
};
#[cfg(feature = "regex")]
pub use named::{Lexer, Overlap, Rule, RuleId, RuleSet, Token, Verdict};
pub use nfa::budget::Progress;
pub use separating::separating_words;
#[cfg(feature = "formats")]
pub use weighted::DEFAULT_DELTA;
pub use witness::{counterexample, separating_word};

/// The minimal automaton, in canonical numbering: complete if the input is, else trim.
///
/// Takes O(n + m log n) time and O(n + m) memory for n states and m transitions. The time is an
/// expectation over hashing; the result never depends on it.
pub fn minimize(automaton: &Automaton) -> Automaton {
    let result = Minimizer::uncounted().minimize(automaton);
    result.expect("the default options cannot fail").into_automaton()
}
