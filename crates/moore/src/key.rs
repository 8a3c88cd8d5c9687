//! A value that stands for a language.

use automata_core::{Automaton, Kind, raw};

use crate::context::Context;
use crate::{Form, dfa};

/// Equal exactly when two languages are, whatever their automata's unused letters, dead states or numbering.
/// It holds the minimal automaton, so nothing rests on a hash, and it can be the key of a map.
///
/// ```
/// use moore::{Automaton, TransitionStructure, language_key};
///
/// let partial = TransitionStructure::from_transitions(2, 1, [(0, 0, 1)])?;
/// let wider = TransitionStructure::from_table(3, 2, vec![1, 2, 2, 2, 2, 2])?;
/// let partial = Automaton::acceptor(partial, vec![false, true])?;
/// let wider = Automaton::acceptor(wider, vec![false, true, false])?;
/// assert_ne!(moore::minimize(&partial), moore::minimize(&wider));
/// assert_eq!(language_key(&partial), language_key(&wider));
/// # Ok::<(), moore::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct LanguageKey {
    pub(crate) kind: Kind,
    /// For letters that have names: those that are no characters, in order.
    pub(crate) names: Option<Vec<String>>,
    /// Each state's output, its number of transitions, and those.
    pub(crate) states: Vec<u32>,
}

/// The key of an automaton's language, with letters by number. A lexer's tokens and a machine's outputs count,
/// so two keys are equal exactly if [`counterexample`](crate::counterexample) finds no word. O(n + m log n).
pub fn language_key(automaton: &Automaton) -> LanguageKey {
    let minimal = Context::with_defaults(|context| dfa::minimal(context, automaton, Form::Trim));
    let minimal = minimal.expect("the default options cannot fail");
    let rows = raw::rows(minimal.structure());
    let mut states = Vec::new();
    for state in minimal.structure().states() {
        states.extend([minimal.output(state).get(), rows.slots(state.index()).len() as u32]);
        for (letter, target) in rows.row(state.index()) {
            states.extend([letter, target]);
            states.extend(minimal.transition_output(state, letter.into()).map(u32::from));
        }
    }
    LanguageKey { kind: minimal.kind(), names: None, states }
}
